package detpar

import (
	"reflect"
	"unsafe"
)

// Ends reports whether following a field from one node to the next comes to nil.
func Ends(first any, field int) bool {
	v := reflect.ValueOf(first)
	offset := v.Type().Elem().Field(field).Offset

	// A ring comes back to the mark once that is on it and stays for long enough.
	var mark unsafe.Pointer
	for node, steps := v.UnsafePointer(), uint64(1); node != nil; node, steps = loadPointer(unsafe.Add(node, offset)), steps+1 {
		if node == mark {
			return false
		} else if steps&(steps-1) == 0 {
			mark = node
		}
	}
	return true
}
