package detpar

import (
	"os"
	"syscall"
	"unsafe"
)

// readable reports whether a read from a pipe, a socket or a terminal would not block.
func readable(f *os.File) bool {
	conn, err := f.SyscallConn()
	if err != nil {
		return false
	}
	var waiting int32
	err = conn.Control(func(fd uintptr) {
		// If this fails, waiting stays 0.
		_, _, _ = syscall.Syscall(syscall.SYS_IOCTL, fd, syscall.TIOCINQ, uintptr(unsafe.Pointer(&waiting)))
	})
	return err == nil && waiting > 0
}
