// Package stdlib says which parts of the standard library the analysis reads, so
// that the loader can skip the function bodies of the rest.
package stdlib

import "slices"

// Inferred reports whether a standard package is summarised from its source. These
// only compute, and keep to their documentation on every system.
func Inferred(path string) bool {
	return slices.Contains([]string{
		"bytes", "cmp", "container/list", "encoding/base64", "encoding/binary", "encoding/hex", "hash/adler32",
		"image", "image/color", "maps", "math/bits", "math/cmplx", "slices", "sort", "strings",
		"unicode", "unicode/utf16", "unicode/utf8",
	}, path)
}
