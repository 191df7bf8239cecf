package effects

import (
	"go/parser"
	"go/types"
	"slices"
	"strings"

	"golang.org/x/tools/go/ssa"

	"github.com/detpar/detpar/analysis/internal/flow"
)

// A Paletted or Uniform image holds colours of any type, so it is not among these.
var plainImages = strings.Fields("Alpha Alpha16 CMYK Gray Gray16 NRGBA NRGBA64 NYCbCrA RGBA RGBA64 YCbCr")

// standardImage needs an image whose methods run no code of the user's.
func standardImage(_ *Package, v ssa.Value) string {
	v = unboxed(v)
	name, standard := strings.CutPrefix(typeName(v.Type()), "*image.")
	call := maker(v)
	if standard && slices.Contains(plainImages, name) ||
		isCallOf(call, "image/gif.Decode", "image/jpeg.Decode", "image/png.Decode") && confined(v, anyField) {
		return ""
	}
	return "calls methods of an image whose type or colours are not known"
}

// standardPaint also takes what only drawing can use: nil, or one colour without end.
func standardPaint(p *Package, v ssa.Value) string {
	if paint := unboxed(v); isNil(v) || typeName(paint.Type()) == "*image.Uniform" && standardUniform(paint) {
		return ""
	}
	return standardImage(p, v)
}

// standardUniform reports whether v is made in view, and keeps a standard colour.
func standardUniform(v ssa.Value) bool {
	_, made := v.(*ssa.Alloc)
	if call := maker(v); isCallOf(call, "image.NewUniform") {
		made = standardColour(call.Call.Args[0])
	}
	return made && confined(v, func(field *ssa.FieldAddr) bool {
		return !slices.ContainsFunc(*field.Referrers(), func(user ssa.Instruction) bool {
			store, ok := user.(*ssa.Store)
			return !flow.IsDebugRef(user) && !(ok && standardColour(store.Val))
		})
	})
}

func standardColour(v ssa.Value) bool {
	t := unboxed(v).Type()
	return strings.HasPrefix(typeName(t), "image/color.") && !HasPointers(t)
}

// noOptions needs the options of gif.Encode to be nil.
func noOptions(_ *Package, v ssa.Value) string {
	if !isNil(v) {
		return "may call a quantizer or drawer from its options"
	}
	return ""
}

// standardOrder needs one of the byte orders of encoding/binary.
func standardOrder(_ *Package, v ssa.Value) string {
	if t := unboxed(v).Type(); types.IsInterface(t) || !strings.HasPrefix(typeName(t), "encoding/binary.") {
		return "calls methods of a byte order whose type is not known"
	}
	return ""
}

// freshRecords needs a csv.Reader that does not hand out one record again and again.
func freshRecords(_ *Package, v ssa.Value) string {
	other := func(f *ssa.FieldAddr) bool { return flow.FieldOf(f.X.Type(), f.Field).Name() != "ReuseRecord" }
	if wrappedBy(v) != nil && !confined(v, other) { // a guard looks at any other
		return "may return a record that it later overwrites"
	}
	return ""
}

// standardSplit needs a function by which package bufio splits its input.
func standardSplit(_ *Package, v ssa.Value) string {
	if fn, ok := unconverted(v).(*ssa.Function); !ok || fn.Object() == nil || fn.Object().Pkg().Path() != "bufio" {
		return "has the scanner call a function whose effects are not known"
	}
	return ""
}

// sourceText needs a string or a byte slice, or nil for the file itself.
func sourceText(_ *Package, v ssa.Value) string {
	t := unboxed(v).Type()
	if !isNil(v) && !types.Identical(t, types.Typ[types.String]) && !types.Identical(t, types.NewSlice(types.Typ[types.Byte])) {
		return "may read a stream, as it is not given a string or a byte slice"
	}
	return ""
}

// quietMode needs a parser mode that prints no trace.
func quietMode(_ *Package, v ssa.Value) string {
	if mode, constant := flow.IntConst(v); !constant || parser.Mode(mode)&parser.Trace != 0 {
		return "may print a trace, unless its mode is a constant without Trace"
	}
	return ""
}
