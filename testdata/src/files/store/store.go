// Package store uses files where another package's loop cannot see the paths.
package store

import "os"

func Load(name string) []byte {
	data, _ := os.ReadFile(name)
	return data
}

func Save(name string, data []byte) { os.WriteFile(name, data, 0o644) }
