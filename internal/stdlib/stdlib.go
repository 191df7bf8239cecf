// Package stdlib says which parts of the standard library the analysis reads, so
// that the loader can skip the function bodies of the rest.
package stdlib

import (
	"os"
	"path/filepath"
	"slices"
	"strings"

	"golang.org/x/tools/go/analysis"
)

// Holds reports whether a pass is over a standard package. Those have no module, but
// nor has a list of files on the command line.
func Holds(pass *analysis.Pass) bool {
	if pass.Module != nil && pass.Module.Path != "" {
		return false
	}
	for _, f := range pass.Files {
		dir := filepath.Dir(pass.Fset.Position(f.Package).Filename)
		if src, ok := strings.CutSuffix(dir, filepath.FromSlash(pass.Pkg.Path())); ok {
			_, err := os.Stat(filepath.Join(src, "builtin", "builtin.go"))
			return err == nil
		}
	}
	return false
}

// Inferred reports whether a standard package is summarised from its source. These
// only compute, and keep to their documentation on every system.
func Inferred(path string) bool {
	return slices.Contains([]string{
		"bytes", "cmp", "container/list", "encoding/ascii85", "encoding/base32", "encoding/base64", "encoding/binary",
		"encoding/hex", "hash/adler32", "image", "image/color", "internal/byteorder", "maps", "math/bits", "math/cmplx",
		"slices", "sort", "strings", "unicode", "unicode/utf16", "unicode/utf8",
	}, path)
}
