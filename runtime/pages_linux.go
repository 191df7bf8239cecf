package detpar

import (
	"syscall"
	"unsafe"
)

// mapPages returns at least size bytes outside the heap, or nil. Huge pages take a fifth of the
// time to fault in, and a copy that is kept there brings no garbage collection forward.
func mapPages(size uintptr) []byte {
	const hugePage = 2 << 20
	if size < hugePage/2 || size > MaxIndex {
		return nil
	}
	pages, err := syscall.Mmap(-1, 0, Steps(int(size), hugePage)*hugePage, syscall.PROT_READ|syscall.PROT_WRITE, syscall.MAP_ANON|syscall.MAP_PRIVATE)
	if err != nil {
		return nil
	}
	_ = syscall.Madvise(pages, syscall.MADV_HUGEPAGE) // small ones will do
	return pages
}

func unmapPages(pages []byte) { _ = syscall.Munmap(pages) } // it is a whole mapping

// populate gives some memory its pages in one call, which takes two thirds of the time of their
// faults. It reports false before Linux 5.14, or if the memory cannot be written.
func populate(p unsafe.Pointer, size uintptr) bool {
	const populateWrite = 23
	before := uintptr(p) % uintptr(syscall.Getpagesize())
	_, _, errno := syscall.Syscall(syscall.SYS_MADVISE, uintptr(p)-before, size+before, populateWrite)
	return errno == 0
}
