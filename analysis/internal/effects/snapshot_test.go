package effects

import (
	"fmt"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
)

// A snapshot holds the contents and the addresses of all that some values reach.
type snapshot struct {
	text  strings.Builder
	spans []span
	seen  map[span]bool
}

type span struct{ from, to uintptr }

// These change, or are shared, only behind their own synchronisation.
var synchronised = []string{"*os.File", "*strings.Replacer", "*time.Location", "atomic.Pointer[go/token.File]"}

func snapshotOf(values ...reflect.Value) *snapshot {
	s := &snapshot{seen: map[span]bool{}}
	for _, v := range values {
		s.add(v)
	}
	return s
}

func (s *snapshot) String() string { return s.text.String() }

func (s *snapshot) overlaps(other *snapshot) bool {
	return slices.ContainsFunc(s.spans, func(a span) bool {
		return slices.ContainsFunc(other.spans, func(b span) bool { return a.from < b.to && b.from < a.to })
	})
}

// enter notes a piece of memory, and reports whether it is new and not empty.
func (s *snapshot) enter(at, size uintptr) bool {
	fmt.Fprintf(&s.text, "@%x ", at)
	piece := span{at, at + size}
	if at == 0 || size == 0 || s.seen[piece] {
		return false
	}
	s.seen[piece], s.spans = true, append(s.spans, piece)
	return true
}

func (s *snapshot) add(v reflect.Value) {
	if !v.IsValid() || slices.Contains(synchronised, v.Type().String()) {
		return
	}
	switch v.Kind() {
	case reflect.Pointer:
		if s.enter(v.Pointer(), v.Type().Elem().Size()) {
			s.add(v.Elem())
		}
	case reflect.Slice:
		if fmt.Fprint(&s.text, v.Len()); s.enter(v.Pointer(), uintptr(v.Cap())*v.Type().Elem().Size()) {
			s.addElements(v.Slice(0, v.Cap()))
		}
	case reflect.Array:
		s.addElements(v)
	case reflect.Map:
		if s.enter(v.Pointer(), 1) {
			keys := v.MapKeys()
			slices.SortFunc(keys, func(a, b reflect.Value) int { return strings.Compare(fmt.Sprint(a), fmt.Sprint(b)) })
			for _, key := range keys {
				s.add(key)
				s.add(v.MapIndex(key))
			}
		}
	case reflect.Struct:
		for _, field := range v.Fields() {
			s.add(field)
		}
	case reflect.Interface:
		s.add(v.Elem())
	default:
		fmt.Fprintf(&s.text, "%#v ", v)
	}
}

func (s *snapshot) addElements(v reflect.Value) {
	// The tables of a compressor are large, and are never an argument that is only read.
	const most = 1 << 12
	if v.Len() > most {
		return
	}
	if v.Kind() == reflect.Slice && v.Type().Elem().Kind() == reflect.Uint8 {
		s.text.Write(v.Bytes())
		return
	}
	for i := range v.Len() {
		s.add(v.Index(i))
	}
}

func TestSnapshotSeesSpareCapacityAndSharing(t *testing.T) {
	type holder struct{ hidden []int }
	whole := []int{1, 2, 3}
	v := reflect.ValueOf(&holder{whole[:1]})
	before := snapshotOf(v)
	assert.Equal(t, before.String(), snapshotOf(v).String())
	whole[2]++
	assert.NotEqual(t, before.String(), snapshotOf(v).String())
	assert.True(t, before.overlaps(snapshotOf(reflect.ValueOf(whole[2:]))))
	assert.False(t, before.overlaps(snapshotOf(reflect.ValueOf(slices.Clone(whole)))))
}
