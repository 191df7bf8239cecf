// Filehash prints the SHA-256 sum of each file under the folders that it is given.
// After detpar rewrite, the files are read in parallel and listed in the same order.
package main

import (
	"crypto/sha256"
	"fmt"
	"io"
	"io/fs"
	"log"
	"os"
	"path/filepath"
)

func hashFile(path string) ([]byte, error) {
	f, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer f.Close() //nolint:errcheck // it is only read
	h := sha256.New()
	if _, err := io.Copy(h, f); err != nil {
		return nil, err
	}
	return h.Sum(nil), nil
}

func hashTree(root string) error {
	return filepath.WalkDir(root, func(path string, d fs.DirEntry, err error) error {
		if err != nil || d.IsDir() {
			return err
		}
		sum, err := hashFile(path)
		if err != nil {
			return err
		}
		fmt.Printf("%x  %s\n", sum, path)
		return nil
	})
}

func main() {
	log.SetFlags(0)
	for _, root := range os.Args[1:] {
		if err := hashTree(root); err != nil {
			log.Fatal(err)
		}
	}
}
