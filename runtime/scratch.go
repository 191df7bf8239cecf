package detpar

import (
	"bytes"
	"reflect"
	"strings"
	"unsafe"
)

// Deref is the step of a scratch part's path that follows a pointer. The others are
// the numbers of fields.
const Deref = -1

// A Scratch is a variable with parts that every iteration resets before it reads them.
// Each task gets a copy in which those parts, and the structs on the way to them, are
// its own. The values that the last iteration leaves are copied back.
//
// After an exit or panic in an ordered stage the parts may hold a later iteration's
// values. Nothing here checks that they share no memory with each other or the rest.
type Scratch struct {
	original reflect.Value
	number   int
	parts    []part
}

type part struct {
	path []int
	// detach makes a copied cell share nothing with the original, and keep gives the
	// original the value of the copy.
	detach func(cell reflect.Value)
	keep   func(original, cell reflect.Value)
	// unready, if set, reports that a copy could be told from the original.
	unready func(original reflect.Value) bool
}

// Scratch declares the variable that a pointer points to as scratch.
func (l *Loop) Scratch(pointer any) *Scratch {
	s := &Scratch{original: reflect.ValueOf(pointer).Elem(), number: len(l.scratch)}
	l.scratch = append(l.scratch, s)
	return s
}

func (s *Scratch) add(p part) *Scratch {
	cellAt(s.original, p.path, nil) // a nil pointer panics now, and fails the guard
	s.parts = append(s.parts, p)
	return s
}

// Overwritten adds a part that is assigned to as a whole.
func (s *Scratch) Overwritten(path ...int) *Scratch {
	return s.add(part{path: path, detach: func(reflect.Value) {}, keep: reflect.Value.Set})
}

// Filled adds a slice or array whose first n elements are assigned to. Any others are
// only read.
func (s *Scratch) Filled(n int, path ...int) *Scratch {
	return s.add(part{
		path: path,
		detach: func(cell reflect.Value) {
			if cell.Kind() == reflect.Slice && !cell.IsNil() {
				own := reflect.MakeSlice(cell.Type(), cell.Len(), cell.Cap())
				layoutOf(cell.Type().Elem()).copy(own.UnsafePointer(), cell.UnsafePointer(), cell.Cap())
				cell.Set(own)
			}
		},
		keep: func(original, cell reflect.Value) {
			n := max(0, min(n, cell.Cap()))
			reflect.Copy(original.Slice(0, n), cell.Slice(0, n))
		},
	})
}

// Emptied adds a slice that is cut to length 0.
func (s *Scratch) Emptied(path ...int) *Scratch {
	return s.add(part{
		path:    path,
		detach:  func(cell reflect.Value) { cell.Set(reflect.MakeSlice(cell.Type(), 0, cell.Cap())) },
		keep:    reflect.Value.Set,
		unready: reflect.Value.IsNil, // it stays nil until something is appended
	})
}

// Cleared adds a map whose entries are all deleted.
func (s *Scratch) Cleared(path ...int) *Scratch {
	return s.add(part{
		path: path,
		detach: func(cell reflect.Value) {
			if !cell.IsNil() {
				cell.Set(reflect.MakeMap(cell.Type()))
			}
		},
		keep: func(original, cell reflect.Value) {
			original.Clear()
			for entry := cell.MapRange(); entry.Next(); {
				original.SetMapIndex(entry.Key(), entry.Value())
			}
		},
	})
}

// Reset adds a bytes.Buffer, a strings.Builder, or an interface that passes HoldsHash.
func (s *Scratch) Reset(path ...int) *Scratch {
	return s.add(part{
		path: path,
		detach: func(cell reflect.Value) {
			switch own := cell.Addr().Interface().(type) {
			case *strings.Builder:
				own.Reset()
			case *bytes.Buffer:
				*own = *bytes.NewBuffer(make([]byte, 0, own.Cap()))
			default:
				if !cell.IsNil() {
					cell.Set(copyOf(cell.Elem().Type().Elem(), cell.Elem().UnsafePointer()).Addr())
				}
			}
		},
		keep: func(original, cell reflect.Value) {
			switch to := original.Addr().Interface().(type) {
			case *strings.Builder: // it may not be copied
				to.Reset()
				to.WriteString(cell.Addr().Interface().(*strings.Builder).String())
			case *bytes.Buffer:
				original.Set(cell)
			default:
				if !cell.IsNil() {
					original.Elem().Elem().Set(cell.Elem().Elem())
				}
			}
		},
		unready: func(original reflect.Value) bool { // Bytes would return nil
			buffer, ok := original.Addr().Interface().(*bytes.Buffer)
			return ok && buffer.Bytes() == nil
		},
	})
}

// cellAt follows a path. If owned is not nil, it first points each pointer on the way
// at a copy, unless that has been done.
func cellAt(cell reflect.Value, path []int, owned map[unsafe.Pointer]bool) reflect.Value {
	for _, step := range path {
		if step != Deref {
			field := cell.Field(step)
			cell = reflect.NewAt(field.Type(), field.Addr().UnsafePointer()).Elem() // it may be unexported
			continue
		}
		if owned != nil && !owned[cell.UnsafePointer()] {
			cell.Set(copyOf(cell.Type().Elem(), cell.UnsafePointer()).Addr())
			owned[cell.UnsafePointer()] = true
		}
		if cell = cell.Elem(); !cell.IsValid() {
			panic("detpar: scratch is behind a nil pointer")
		}
	}
	return cell
}

// A workspace is a copy of each of a loop's scratch variables.
type workspace []reflect.Value

func (l *Loop) newWorkspace() (w workspace) {
	for _, s := range l.scratch {
		own, owned := copyOf(s.original.Type(), s.original.Addr().UnsafePointer()), map[unsafe.Pointer]bool{}
		for _, p := range s.parts {
			p.detach(cellAt(own, p.path, owned))
		}
		w = append(w, own)
	}
	return w
}

// keep copies a workspace, which may be nil, back to the originals.
func (l *Loop) keep(w workspace) {
	for i, own := range w {
		for _, p := range l.scratch[i].parts {
			p.keep(cellAt(l.scratch[i].original, p.path, nil), cellAt(own, p.path, nil))
		}
	}
}

func (l *Loop) scratchIsReady() bool {
	for _, s := range l.scratch {
		for _, p := range s.parts {
			if p.unready != nil && p.unready(cellAt(s.original, p.path, nil)) {
				return false
			}
		}
	}
	return true
}

// Own returns a pointer to the task's copy of a scratch variable.
func (t *Task) Own(s *Scratch) any {
	if t.workspace == nil {
		t.workspace = t.team.loop.newWorkspace()
	}
	return t.workspace[s.number].Addr().Interface()
}

func (m *team) lendWorkspace(t *Task) {
	if t.previous, m.last = m.last, t; t.previous != nil {
		t.previous.next = t
	}
	if n := len(m.unused); n > 0 {
		t.workspace, m.unused = m.unused[n-1], m.unused[:n-1]
	}
}

// reclaimWorkspaces notes that t ended without a stop. A task's workspace may have to
// be kept until the next task has done so too.
func (m *team) reclaimWorkspaces(t *Task) {
	t.succeeded = true
	for _, u := range []*Task{t.previous, t} {
		if u != nil && u.succeeded && u.next != nil && u.next.succeeded {
			m.unused = append(m.unused, u.workspace)
			u.workspace, u.next.previous, u.next = nil, nil, nil
		}
	}
}
