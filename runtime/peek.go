package detpar

import (
	"reflect"
	"sync"
	"unsafe"
)

// A footprint may take in cells that the loop skips, and that another goroutine is
// using. What is read from those is never used, so the reads here are kept from the
// race detector. Each is of one word at most, so a pointer is never torn.

//go:norace
func loadPointer(cell unsafe.Pointer) unsafe.Pointer { return *(*unsafe.Pointer)(cell) }

//go:norace
func loadSlice(cell unsafe.Pointer) array { return *(*array)(cell) }

//go:norace
func loadLength(cell unsafe.Pointer) int { return *(*int)(unsafe.Add(cell, word)) }

// loadInt returns MaxInt, which makes an index wild, for what an int cannot hold.
//
//go:norace
func loadInt[T int | int8 | int16 | int32 | int64 | uint | uint8 | uint16 | uint32 | uint64](cell unsafe.Pointer) int {
	if x := *(*T)(cell); T(int(x)) == x && (int(x) < 0) == (x < 0) {
		return int(x)
	}
	return MaxInt
}

const word = unsafe.Sizeof(uintptr(0))

// A layout is where a type keeps its pointers.
type layout struct {
	size     uintptr
	pointers []uintptr
}

var layouts sync.Map // by reflect.Type

func layoutOf(t reflect.Type) *layout {
	known, ok := layouts.Load(t)
	if !ok {
		known, _ = layouts.LoadOrStore(t, &layout{t.Size(), pointersIn(t)})
	}
	return known.(*layout)
}

func pointersIn(t reflect.Type) (list []uintptr) {
	add := func(offsets []uintptr, at uintptr) {
		for _, offset := range offsets {
			list = append(list, at+offset)
		}
	}
	switch kind := t.Kind(); {
	case kind == reflect.Array:
		offsets := pointersIn(t.Elem())
		for i := 0; offsets != nil && i < t.Len(); i++ {
			add(offsets, uintptr(i)*t.Elem().Size())
		}
	case kind == reflect.Struct:
		for i := range t.NumField() {
			add(pointersIn(t.Field(i).Type), t.Field(i).Offset)
		}
	case kind == reflect.Interface:
		return []uintptr{0, word}
	case kind > reflect.Complex128:
		return []uintptr{0}
	}
	return list
}

// copy copies n adjacent values.
//
//go:norace
func (l *layout) copy(to, from unsafe.Pointer, n int) {
	done, end := uintptr(0), uintptr(n)*l.size
	for value := uintptr(0); l.pointers != nil && value < end; value += l.size {
		for _, offset := range l.pointers {
			at := value + offset
			copyBytes(unsafe.Add(to, done), unsafe.Add(from, done), at-done)
			*(*unsafe.Pointer)(unsafe.Add(to, at)) = *(*unsafe.Pointer)(unsafe.Add(from, at))
			done = at + word
		}
	}
	if done < end {
		copyBytes(unsafe.Add(to, done), unsafe.Add(from, done), end-done)
	}
}

// copyBytes moves blocks, since the race detector would see the built-in copy.
//
//go:norace
func copyBytes(to, from unsafe.Pointer, size uintptr) {
	const block, piece = 64, 4
	at := uintptr(0)
	for ; at+block <= size; at += block {
		*(*[block]byte)(unsafe.Add(to, at)) = *(*[block]byte)(unsafe.Add(from, at))
	}
	for ; at+piece <= size; at += piece {
		*(*[piece]byte)(unsafe.Add(to, at)) = *(*[piece]byte)(unsafe.Add(from, at))
	}
	for ; at < size; at++ {
		*(*byte)(unsafe.Add(to, at)) = *(*byte)(unsafe.Add(from, at))
	}
}

//go:norace
func sameBytes(a, b unsafe.Pointer, size uintptr) bool {
	for at := range size {
		if *(*byte)(unsafe.Add(a, at)) != *(*byte)(unsafe.Add(b, at)) {
			return false
		}
	}
	return true
}

//go:norace
func allZero(p unsafe.Pointer, size uintptr) bool {
	var zero [512]byte
	at := uintptr(0)
	for ; at+uintptr(len(zero)) <= size; at += uintptr(len(zero)) {
		if *(*[len(zero)]byte)(unsafe.Add(p, at)) != zero {
			return false
		}
	}
	return at == size || sameBytes(unsafe.Add(p, at), unsafe.Pointer(&zero), size-at)
}
