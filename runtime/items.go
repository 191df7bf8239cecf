package detpar

import (
	"reflect"
	"sync"
)

// spareItems holds empty slices of any type. A pool keeps each near the core that used it last.
var spareItems sync.Pool

// Items returns an empty slice, of the same type as like, with room for an element for each
// iteration. It is used again once the task has ended.
func (t *Task) Items(like any) any {
	kind := reflect.TypeOf(like)
	if t.items = spareItems.Get(); reflect.TypeOf(t.items) != kind || reflect.ValueOf(t.items).Cap() < t.Len() {
		t.items = reflect.MakeSlice(kind, 0, t.Len()+t.Len()/2).Interface()
	}
	return t.items
}

func (t *Task) releaseItems() {
	if t.items == nil {
		return
	}
	if items := reflect.ValueOf(t.items); layoutOf(items.Type().Elem()).pointers != nil {
		items.Slice(0, t.Len()).Clear() // or it would keep the user's values alive
	}
	spareItems.Put(t.items)
	t.items = nil
}
