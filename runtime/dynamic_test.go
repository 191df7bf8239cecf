package detpar

import (
	"bytes"
	"crypto/hmac"
	"crypto/md5"
	"crypto/sha1"
	"crypto/sha256"
	"crypto/sha512"
	"fmt"
	"hash"
	"hash/adler32"
	"hash/crc32"
	"hash/crc64"
	"hash/fnv"
	"hash/maphash"
	"image/color"
	"math"
	"reflect"
	"runtime"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
)

type (
	shape  interface{ area() int }
	square struct{ side int }
	circle struct{ radius *int } // an interface holds it directly
	point  struct{}
)

func (s square) area() int { return s.side * s.side }
func (c circle) area() int { return 3 * *c.radius * *c.radius }
func (point) area() int    { return 0 }

func everyOf[T any](list ...T) *Footprint {
	l := &Loop{trips: len(list)}
	return l.At(list, l.Iteration())
}

func TestValueIsACopy(t *testing.T) {
	l, s, xs := &Loop{trips: 2}, square{3}, []int{1, 2}
	f := l.Value(s)
	s.side++
	assert.Equal(t, 3, f.Field(0).Values().Value())
	assert.False(t, Disjoint(l.Value(xs).AllRows(), l.Variable(&xs[1])))
	assert.False(t, Disjoint(l.Value(&s).Pointees(), l.Variable(&s.side)))
	assert.True(t, Disjoint(l.Value(s), l.Variable(&s)))
}

func TestHolds(t *testing.T) {
	shapes := everyOf[shape](square{}, nil, circle{}, square{}, &square{})
	assert.True(t, shapes.Holds((*square)(nil), (*circle)(nil), (**square)(nil)))
	assert.False(t, shapes.Holds((*square)(nil), (*circle)(nil)))

	many := everyOf[any](0, "", 0.0, true, 'a', 0, uint(0), 0)
	types := []any{new(int), new(string), new(float64), new(bool), new(rune), new(uint)}
	assert.True(t, many.Holds(types...))
	assert.False(t, many.Holds(types[:5]...), "more types than are remembered")

	l := &Loop{trips: 2}
	assert.True(t, l.Interface(nil).Holds())
	assert.True(t, l.Interface(shape(point{})).Holds(new(point)))
	assert.False(t, l.Interface((*square)(nil)).Holds(new(square)))
	assert.True(t, l.At([]any{1, 2, ""}, l.Iteration()).Holds(new(int)), "the loop does not get to the string")
}

func TestAs(t *testing.T) {
	radius, big := 5, &square{7}
	shapes := everyOf[shape](square{300}, circle{&radius}, nil, big, point{}, (*square)(nil))
	assert.Equal(t, 300, shapes.As(new(square)).Field(0).Values().Value())
	assert.Equal(t, 5, shapes.As(new(circle)).Field(0).Pointees().Values().Value())
	assert.Equal(t, 7, shapes.As(new(*square)).Pointees().Field(0).Values().Value())
	assert.False(t, Disjoint(shapes.As(new(*square)).Pointees(), shapes.loop.Variable(&big.side)))
	assert.True(t, Disjoint(shapes.As(new(*square)).Pointees(), shapes.loop.Variable(&radius)))
	assert.Equal(t, 2, everyOf[any]("abc", []int{1, 2}).As(new([]int)).Lengths().Value())
	assert.Panics(t, func() { shapes.As(new(int)) })
	assert.Panics(t, func() { everyOf[any](big).As(new(shape)) }, "no value's type is an interface")

	distinct, twice := everyOf[shape](big, &square{}).As(new(*square)).Pointees(), everyOf[shape](big, big).As(new(*square)).Pointees()
	assert.True(t, independent(distinct, distinct))
	assert.False(t, independent(twice, twice))
}

func plainHashes() []hash.Hash {
	return []hash.Hash{
		md5.New(), sha1.New(), sha256.New(), sha256.New224(), sha512.New(), sha512.New384(), adler32.New(),
		crc32.NewIEEE(), crc64.New(crc64.MakeTable(crc64.ISO)), fnv.New32(), fnv.New64a(), fnv.New128(),
	}
}

func TestHoldsHash(t *testing.T) {
	assert.True(t, everyOf(append(plainHashes(), nil)...).HoldsHash())
	for _, other := range []any{hmac.New(sha256.New, nil), new(maphash.Hash), struct{ hash.Hash }{md5.New()}, new(bytes.Buffer), crc32.IEEETable} {
		assert.False(t, everyOf[any](md5.New(), other).HoldsHash(), "%T", other)
	}
}

func ownModel(c color.Color) color.Color { return c }

func TestPlainModel(t *testing.T) {
	for i, m := range []color.Model{
		color.RGBAModel, color.RGBA64Model, color.NRGBAModel, color.NRGBA64Model, color.AlphaModel, color.Alpha16Model,
		color.GrayModel, color.Gray16Model, color.CMYKModel, color.YCbCrModel, color.NYCbCrAModel,
	} {
		assert.True(t, PlainModel(m), i)
	}
	own := color.ModelFunc(ownModel)
	for i, m := range []any{nil, own, color.ModelFunc(own.Convert), color.ModelFunc(nil), color.Palette{}, &color.Palette{}} {
		assert.False(t, PlainModel(m), i)
	}
}

func double(n int) int    { return 2 * n }
func quadruple(n int) int { return double(double(n)) } // it starts with an inlined call
func same[T any](x T) T   { return x }

func adder(by int) func(int) int { return func(n int) int { return n + by } }

//go:noinline
func scaler(by int) (outer, nested func(int) int) {
	return func(n int) int { return n * by },
		func() func(int) int {
			defer func() {}() // so that it is not inlined
			return func(n int) int { return n * by * by }
		}()
}

//go:noinline
func shifter(by int) func(int) int { return func(n int) int { return n << by } }

// These methods have the names of functions.

func (s square) double(n int) int { return n * s.side }

//go:noinline
func (s square) adder() func(int) int { return func(n int) int { return n + s.side } }

//go:noinline
func (c *circle) adder() func(int) int { return func(n int) int { return n + *c.radius } }

func TestCalls(t *testing.T) {
	const file, here = "dynamic_test.go", "github.com/detpar/detpar/runtime."
	outer, nested := scaler(2)
	code := runtime.FuncForPC(reflect.ValueOf(adder).Pointer())
	_, adderLine := code.FileLine(code.Entry())
	adders, addersInLines := Func{Name: "adder", File: file, Literal: true}, Func{"adder", file, true, adderLine, adderLine}
	for name, tc := range map[string]struct {
		value any
		fn    Func
		want  bool
	}{
		"function":              {double, Func{Name: "double", File: file}, true},
		"another function":      {quadruple, Func{Name: "double", File: file}, false},
		"inlined start":         {quadruple, Func{Name: "quadruple", File: file}, true},
		"another file":          {double, Func{Name: "double", File: "loop.go"}, false},
		"imported":              {strings.ToUpper, Func{Name: "strings.ToUpper"}, true},
		"another package":       {bytes.ToUpper, Func{Name: "strings.ToUpper"}, false},
		"intrinsic":             {math.Sqrt, Func{Name: "math.Sqrt"}, true},
		"nil":                   {(func())(nil), Func{Name: "math.Sqrt"}, true},
		"method value":          {square{}.double, Func{Name: "double", File: file}, false},
		"method expression":     {square.double, Func{Name: "double", File: file}, false},
		"instance":              {same[int], Func{Name: "double", File: file}, false},
		"literal":               {shifter(1), Func{Name: "shifter", File: file, Literal: true}, true},
		"first literal":         {outer, Func{Name: "scaler", File: file, Literal: true}, true},
		"nested literal":        {nested, Func{Name: "scaler", File: file, Literal: true}, true},
		"inlined literal":       {adder(1), addersInLines, true},
		"not the literal":       {shifter(1), Func{Name: "shifter", File: file}, false},
		"not its maker":         {adder, adders, false},
		"other lines":           {adder(1), Func{"adder", file, true, adderLine + 1, adderLine + 9}, false},
		"not where it's put":    {adder(1), Func{Name: "TestCalls", File: file, Literal: true}, false},
		"in a namesake":         {square{}.adder(), adders, false},
		"in a pointer's":        {new(circle).adder(), adders, false},
		"namesake's lines":      {square{}.adder(), addersInLines, false},
		"imported literal":      {shifter(1), Func{Name: here + "shifter", Literal: true}, true},
		"not an imported maker": {shifter, Func{Name: here + "shifter", Literal: true}, false},
		"made by reflection":    {reflect.MakeFunc(reflect.TypeOf(double), nil).Interface(), Func{Name: "double", File: file}, false},
	} {
		assert.Equal(t, tc.want, (&Loop{trips: 2}).Value(tc.value).Calls(tc.fn), fmt.Sprint(name, identify(reflect.ValueOf(tc.value).Pointer())))
	}

	list := everyOf(double, nil, shifter(1), shifter(2), quadruple)
	known := []Func{{Name: "double", File: file}, {Name: "shifter", File: file, Literal: true}, {Name: "quadruple", File: file}}
	assert.True(t, list.Calls(known...))
	assert.False(t, list.Calls(known[:2]...))
}
