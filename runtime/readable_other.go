//go:build !linux

package detpar

import "os"

// readable reports whether a read from a pipe, a socket or a terminal is known not to block.
func readable(*os.File) bool { return false }
