// Package detpar holds the source of the runtime, which the detpar command copies
// into the modules that it rewrites. The command is in cmd/detpar.
package detpar

import (
	"embed"
	"io/fs"
)

//go:embed runtime/*.go runtime/summary/*.go
var source embed.FS

// Source returns the runtime's files, tests included, under "runtime/".
func Source() fs.FS { return source }
