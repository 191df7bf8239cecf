package effects

import (
	"go/types"
	"slices"

	"golang.org/x/tools/go/ssa"
)

var (
	makesOne = entry{cost: short, hash: true}
	makesCRC = entry{cost: short, hash: true, roles: roles{kept}} // its table must not be modified
)

var hashRows = []row{
	{"crypto/md5.", "New", makesOne},
	{"crypto/sha1.", "New", makesOne},
	{"crypto/sha256.", "New New224", makesOne},
	{"crypto/sha512.", "New New384 New512_224 New512_256", makesOne},
	{"hash/adler32.", "New", makesOne},
	{"hash/crc32.", "NewIEEE", makesOne},
	{"hash/crc32.", "New", makesCRC},
	{"hash/crc64.", "New", makesCRC},
	{"hash/fnv.", "New32 New32a New64 New64a New128 New128a", makesOne},
}

// A standard hash's state counts as one cell, which nothing else can be.
var hashCell = Cell{"hash/", "hash"}

func isHash(t types.Type) bool {
	return slices.Contains([]string{"hash.Hash", "hash.Hash32", "hash.Hash64"}, typeName(t))
}

func makesHash(v ssa.Value) bool {
	call := maker(unboxed(v))
	return call != nil && entryOf(&call.Call) != nil && entryOf(&call.Call).hash
}

func hashCost(method string) Cost {
	switch method {
	case "Write":
		return scan
	case "Sum":
		return long
	}
	return quick
}

// useHash records an access to a hash, and reports false unless that is, or a guard
// can show it to be, a standard one.
func (s *solver) useHash(h ssa.Value, write bool) bool {
	s.touch(s.refsOf(h), Access{Cell: hashCell, Write: write}, nil)
	cause := s.pkg.cause(s.current, "uses a hash whose type is not known", nil)
	return s.dispatch(s.operands([]ssa.Value{h})[0], request{kind: StandardHash, cause: cause})
}

func (s *solver) hashMethod(call *ssa.CallCommon) bool {
	name := call.Method.Name()
	switch name {
	case "Write":
		s.useElements(call.Args[0], false)
	case "Sum":
		s.useElements(call.Args[0], false)
		s.appendTo(call.Args[0])
		s.yield(s.refsOf(call.Args[0]))
		s.yield(s.fresh())
	}
	return s.useHash(unboxed(call.Value), name == "Write" || name == "Reset")
}
