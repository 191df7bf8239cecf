//go:build !linux

package detpar

import "unsafe"

// mapPages returns nil, so that the heap is used.
func mapPages(uintptr) []byte { return nil }

func unmapPages([]byte) {}

func populate(unsafe.Pointer, uintptr) bool { return false }
