package detpar

import (
	"io"
	"io/fs"
	"os"
	"reflect"
	"slices"
	"unsafe"
)

// The guards here follow a stream to its end through fields that are not exported. They
// name types by text, so that the runtime imports none of them. Should a release of Go
// rename a field, they fail.

// typeName returns a name such as "bufio.Writer" for a pointer that is not nil, or "".
func typeName(v reflect.Value) string {
	if v.Kind() != reflect.Pointer || v.IsNil() {
		return ""
	}
	t := v.Type().Elem()
	return t.PkgPath() + "." + t.Name()
}

// field returns a field of what v points to, in a form that can be read and set.
func field(v reflect.Value, name string) reflect.Value {
	f := v.Elem().FieldByName(name)
	return reflect.NewAt(f.Type(), unsafe.Pointer(f.UnsafeAddr())).Elem()
}

// A sink is where a chain of writers ends: a regular file, or the array of a bytes.Buffer.
type sink struct {
	file  fs.FileInfo
	array []byte
}

// Sink reports whether writing to w runs only code of the standard library, and notes
// where the bytes end up.
func (l *Loop) Sink(w any) bool {
	if w == io.Discard {
		return true
	}
	next := func(name string) bool { return l.Sink(field(reflect.ValueOf(w), name).Interface()) }
	switch v := reflect.ValueOf(w); typeName(v) {
	case "bufio.Writer":
		return next("wr")
	case "archive/tar.Writer", "compress/gzip.Writer", "compress/zlib.Writer", "encoding/csv.Writer", "encoding/json.Encoder":
		return next("w")
	case "text/tabwriter.Writer":
		return next("output")
	case "log.Logger":
		return l.Sink(w.(interface{ Writer() io.Writer }).Writer())
	case "io.multiWriter":
		return !slices.ContainsFunc(field(v, "writers").Interface().([]io.Writer), func(w io.Writer) bool { return !l.Sink(w) })
	case "strings.Builder":
	case "bytes.Buffer":
		array := field(v, "buf").Bytes()
		l.sinks = append(l.sinks, sink{array: array[:cap(array)]})
	case "os.File":
		if f := w.(*os.File); f != os.Stdout && f != os.Stderr {
			if info, err := f.Stat(); err == nil && info.Mode().IsRegular() {
				l.sinks = append(l.sinks, sink{file: info})
			}
		}
	default:
		return w != nil && isStandardHash(v)
	}
	return true
}

// Spared reports whether no sink so far writes to a footprint.
func (l *Loop) Spared(f *Footprint) bool {
	return !slices.ContainsFunc(l.sinks, func(s sink) bool { return len(s.array) > 0 && !Disjoint(l.Anywhere(s.array), f) })
}

// Unbuffered reports whether no sink so far writes to an array that the program may know.
func (l *Loop) Unbuffered() bool {
	return !slices.ContainsFunc(l.sinks, func(s sink) bool { return len(s.array) > 0 })
}

func (l *Loop) isSink(file fs.FileInfo) bool {
	return slices.ContainsFunc(l.sinks, func(s sink) bool { return s.file != nil && os.SameFile(s.file, file) })
}

func (l *Loop) writesAFile() bool {
	return slices.ContainsFunc(l.sinks, func(s sink) bool { return s.file != nil })
}

// Generator reports whether a Rand of math/rand or math/rand/v2 draws from one of their sources.
func Generator(r any) bool {
	switch v := reflect.ValueOf(r); typeName(v) {
	case "math/rand.Rand", "math/rand/v2.Rand":
		return Generator(field(v, "src").Interface())
	case "math/rand.rngSource", "math/rand/v2.PCG", "math/rand/v2.ChaCha8":
		return true
	}
	return false
}
