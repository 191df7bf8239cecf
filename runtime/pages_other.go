//go:build !linux

package detpar

// mapPages returns nil, so that the heap is used.
func mapPages(uintptr) []byte { return nil }

func unmapPages([]byte) {}
