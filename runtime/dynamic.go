package detpar

import (
	"path"
	"reflect"
	"runtime"
	"slices"
	"strings"
	"sync"
	"unsafe"
)

// Value describes a copy of a value, so that a guard can look at it or follow it.
func (l *Loop) Value(x any) *Footprint {
	cell := reflect.New(reflect.TypeOf(x))
	cell.Elem().Set(reflect.ValueOf(x))
	return l.Variable(cell.Interface())
}

// Interface is Value for an interface, which may be nil.
func (l *Loop) Interface(x any) *Footprint { return l.Variable(&x) }

// all reports whether a test holds for what is in every cell. Cells with the same
// key give the same answer.
func (f *Footprint) all(key func(cell unsafe.Pointer) unsafe.Pointer, test func(reflect.Value) bool) bool {
	ok, size := true, f.elem.Size()
	var passed [4]unsafe.Pointer
	next := 0
	f.runs(0, f.loop.trips, func(first unsafe.Pointer, count int) {
		for i := uintptr(0); ok && i < uintptr(count); i++ {
			// Calling nil panics, and does no more.
			if cell := unsafe.Add(first, i*size); key(cell) != nil && !slices.Contains(passed[:], key(cell)) {
				ok = test(copyOf(f.part, cell))
				passed[next], next = key(cell), (next+1)%len(passed)
			}
		}
	})
	return ok
}

func copyOf(t reflect.Type, cell unsafe.Pointer) reflect.Value {
	v := reflect.New(t)
	layoutOf(t).copy(v.UnsafePointer(), cell, 1)
	return v.Elem()
}

// Holds reports whether each interface in f is nil or holds one of the types, which
// are given as pointers to them.
func (f *Footprint) Holds(types ...any) bool {
	return f.all(loadPointer, func(v reflect.Value) bool {
		return slices.ContainsFunc(types, func(t any) bool { return reflect.TypeOf(t).Elem() == v.Elem().Type() })
	})
}

// As describes the values in those of f's interfaces that hold a type, which is given
// as a pointer to it.
func (f *Footprint) As(pointer any) *Footprint {
	t := reflect.TypeOf(pointer).Elem()
	if t.Kind() == reflect.Interface {
		panic("detpar: the type is not concrete")
	}
	sample := reflect.New(f.part)
	sample.Elem().Set(reflect.Zero(t))
	tag, direct := loadPointer(sample.UnsafePointer()), loadPointer(unsafe.Add(sample.UnsafePointer(), word)) == nil
	return f.follow(t, Index{}, func(cell unsafe.Pointer) array {
		// A type that is linked twice, or made at run time, has a second tag.
		if own := loadPointer(cell); own != tag && (own == nil || typeIn(f.part, own) != t) {
			return array{}
		} else if direct {
			return single(unsafe.Add(cell, word))
		}
		return single(loadPointer(unsafe.Add(cell, word)))
	})
}

// typeIn returns the type that an interface holds if its first word is tag.
func typeIn(iface reflect.Type, tag unsafe.Pointer) reflect.Type {
	words := [2]unsafe.Pointer{tag, tag}
	return reflect.NewAt(iface, unsafe.Pointer(&words)).Elem().Elem().Type()
}

// HoldsHash reports whether each interface in f is nil or holds a hash of the standard
// library that keeps all its state in one struct.
func (f *Footprint) HoldsHash() bool {
	return f.all(loadPointer, func(v reflect.Value) bool { return isStandardHash(v.Elem()) })
}

func isStandardHash(v reflect.Value) bool {
	_, isHash := v.Interface().(interface{ Sum([]byte) []byte })
	return isHash && v.Kind() == reflect.Pointer && slices.Contains([]string{
		"crypto/md5", "crypto/sha1", "crypto/sha256", "crypto/sha512", "crypto/internal/fips140/sha256",
		"crypto/internal/fips140/sha512", "hash/adler32", "hash/crc32", "hash/crc64", "hash/fnv",
	}, v.Type().Elem().PkgPath())
}

// PlainModel reports whether a color.Model is one that image/color declares.
func PlainModel(model any) bool {
	v := reflect.ValueOf(model)
	if v.Kind() != reflect.Pointer || v.Type().Elem().PkgPath() != "image/color" || v.Type().Elem().Name() != "modelFunc" {
		return false
	}
	name := identify(v.Elem().Field(0).Pointer()).name
	return strings.HasPrefix(name, "image/color.") && strings.HasSuffix(name, "Model")
}

// A Func names a function without referring to it, which could change the order of
// initialisation.
type Func struct {
	// Name has a package's path before it, unless File is set.
	Name string
	// File is the base name of a file in the caller's own package.
	File string
	// Literal means the func literals within the function Name. If Last is set, they
	// must be within these lines. If not, those of inlined calls are refused, since
	// their names look like those in a method Name.
	Literal     bool
	First, Last int
}

// Calls reports whether each func value in f is nil or one of the functions.
func (f *Footprint) Calls(funcs ...Func) bool {
	_, caller, _, _ := runtime.Caller(1)
	code := func(cell unsafe.Pointer) unsafe.Pointer {
		if closure := loadPointer(cell); closure != nil {
			return loadPointer(closure)
		}
		return nil
	}
	return f.all(code, func(v reflect.Value) bool {
		id := identify(v.Pointer())
		return slices.ContainsFunc(funcs, func(fn Func) bool {
			if fn.File == "" {
				return id.outer == fn.Name && id.literal == fn.Literal && (fn.Last == 0 || id.within(fn))
			}
			return id.file == path.Join(path.Dir(caller), fn.File) && id.declared == fn.Name && id.literal == fn.Literal &&
				(fn.Last == 0 && !id.qualified || id.within(fn))
		})
	})
}

// An identity is what the symbol table says about a function.
type identity struct {
	name, file string
	line       int
	declared   string // the function that it is, or is in
	outer      string // the same, with all that comes before it in name
	qualified  bool   // that includes a receiver or a caller
	literal    bool
}

func (id identity) within(fn Func) bool {
	return fn.Last != 0 && fn.First <= id.line && id.line <= fn.Last
}

var identities sync.Map // by address

func identify(entry uintptr) identity {
	if known, ok := identities.Load(entry); ok {
		return known.(identity)
	}
	// The first instructions may be those of an inlined callee.
	var id identity
	for pc := entry; runtime.FuncForPC(pc) != nil && runtime.FuncForPC(pc).Entry() == entry; pc++ {
		if frame, _ := runtime.CallersFrames([]uintptr{pc + 1}).Next(); frame.Func != nil && frame.Entry == entry {
			id = identity{name: frame.Function, file: frame.File, line: frame.Line}
			break
		}
	}
	// A literal is "F.func1" or "F.func1.2", and "G.F.func3" where F was inlined.
	dir, base := path.Split(id.name)
	parts := strings.Split(base, ".")
	for len(parts) > 2 && isNumber(strings.TrimPrefix(parts[len(parts)-1], "func")) {
		parts, id.literal = parts[:len(parts)-1], true
	}
	id.outer, id.qualified = dir+strings.Join(parts, "."), len(parts) > 2
	if id.literal || len(parts) == 2 {
		id.declared = parts[len(parts)-1]
	}
	identities.Store(entry, id)
	return id
}

func isNumber(text string) bool { return text != "" && strings.Trim(text, "0123456789") == "" }
