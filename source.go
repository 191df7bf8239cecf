// Package detpar holds the source of the runtime, which the detpar command copies
// into the modules that it rewrites. The command is in cmd/detpar.
package detpar

import (
	"embed"
	"io/fs"
)

//go:embed runtime/*.go runtime/chain/*.go runtime/forward/*.go runtime/summary/*.go runtime/internal/latch/*.go
var source embed.FS

// Source returns the files of the runtime and of the packages that it imports, tests
// included, under "runtime/".
func Source() fs.FS { return source }
