package effects

import (
	"log"
	"maps"
	"os"
	"path/filepath"
	"reflect"
	"runtime"
	"slices"
	"strings"
	"sync"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

// Every entry is called from several goroutines, which share each argument that it
// claims only to read. The race detector sees a write that is later undone; a
// snapshot sees one in assembly. Results must not lead to arguments unannounced.
func TestEntriesAgreeWithCalls(t *testing.T) {
	out, err := os.Create(filepath.Join(t.TempDir(), "out"))
	require.NoError(t, err)
	defer func() { assert.NoError(t, out.Close()) }()

	defer log.SetOutput(log.Writer())
	log.SetOutput(out)
	funcs := callables()
	for _, name := range slices.Sorted(maps.Keys(table)) {
		if table[name].noReturn {
			continue
		}
		t.Run(name, func(t *testing.T) {
			fn, ok := funcs[name]
			require.True(t, ok, "add it to tableFuncs, or its type to tableTypes")
			defer func(stdout *os.File) { os.Stdout = stdout }(os.Stdout)
			os.Stdout = out
			for variant := range variants {
				callTogether(t, table[name], fn, samples{name: name, variant: variant, file: out, dir: t.TempDir()})
			}
		})
	}
}

// callables returns functions and method expressions by their names in the table.
func callables() map[string]reflect.Value {
	funcs := map[string]reflect.Value{}
	for _, f := range tableFuncs {
		fn := reflect.ValueOf(f)
		funcs[runtime.FuncForPC(fn.Pointer()).Name()] = fn
	}
	for name, f := range genericFuncs {
		funcs[name] = reflect.ValueOf(f)
	}
	for _, t := range tableTypes {
		for _, receiver := range []reflect.Type{reflect.PointerTo(t), t} { // the declared one wins
			for method := range receiver.Methods() {
				funcs[t.PkgPath()+"."+t.Name()+"."+method.Name] = method.Func
			}
		}
	}
	return funcs
}

func callTogether(t *testing.T, e *entry, fn reflect.Value, s samples) {
	const goroutines = 3
	private := func(i int) bool { return e.role(i).has(changed|sorted) || e.scans && i == fn.Type().NumIn()-1 }
	shared := s.args(e, fn.Type())
	before := make([]*snapshot, len(shared))
	for i, arg := range shared {
		before[i] = snapshotOf(arg)
	}

	var args, results [goroutines][]reflect.Value
	for g := range args {
		args[g] = s.args(e, fn.Type())
		for i := range shared {
			if !private(i) {
				args[g][i] = shared[i]
			}
		}
	}
	var wg sync.WaitGroup
	for g := range args {
		wg.Go(func() {
			assert.NotPanics(t, func() {
				if fn.Type().IsVariadic() {
					results[g] = fn.CallSlice(args[g])
				} else {
					results[g] = fn.Call(args[g])
				}
			})
		})
	}
	wg.Wait()

	made := slices.Clone(results[0])
	for i, arg := range args[0] {
		if private(i) {
			made = append(made, arg)
		}
	}
	for i, arg := range shared {
		r := e.role(i)
		if private(i) {
			continue
		}
		assert.Equal(t, before[i].String(), snapshotOf(arg).String(), "argument %d is changed", i)
		keeps := r.has(returned|exposed|picked|copied|kept|iterated) || e.failure || e.joins || e.role(1).has(assigned)
		assert.True(t, keeps || !snapshotOf(made...).overlaps(before[i]), "argument %d is kept", i)
	}
	for i, arg := range args[0] {
		if r := e.role(i); private(i) && !r.has(returned|kept) {
			assert.False(t, snapshotOf(results[0]...).overlaps(snapshotOf(arg)), "argument %d is returned", i)
		}
	}
	for _, result := range results[0] {
		// A call that fails early would show nothing.
		if result.Type() == reflect.TypeFor[error]() && !strings.HasPrefix(s.name, "errors.") {
			assert.Equal(t, e.failure, !result.IsNil(), "it returns %v", result)
		}
	}
}
