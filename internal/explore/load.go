package explore

import (
	"bytes"
	"errors"
	"fmt"
	"go/types"
	"os"
	"path/filepath"

	"golang.org/x/tools/go/packages"
	"golang.org/x/tools/go/ssa"
	"golang.org/x/tools/go/ssa/ssautil"

	"github.com/detpar/detpar/internal/explore/machine"
)

// An Edit replaces text that occurs exactly once in a file of the runtime.
type Edit struct{ File, Old, New string }

// A Barrier is a package's code, ready to be explored.
type Barrier struct {
	program *machine.Program
	create  *machine.Func
	methods [numOps]*machine.Func // nil where it has none
}

// Load compiles the named barrier from the runtime in dir. The edits are made in
// memory, after those that set the width and cut spinning to one look.
func Load(dir, name string, width int, edits ...Edit) (*Barrier, error) {
	dir, err := filepath.Abs(dir)
	if err != nil {
		return nil, err
	}
	overlay, err := edited(dir, append([]Edit{
		{"summary/word.go", "const width = 64", fmt.Sprint("const width = ", width)},
		{"internal/latch/latch.go", "const Spins = 2000", "const Spins = 1"},
	}, edits...))
	if err != nil {
		return nil, err
	}
	pkgs, err := packages.Load(&packages.Config{Dir: dir, Mode: packages.LoadSyntax, Overlay: overlay}, "./"+name, "./internal/latch")
	if err != nil {
		return nil, err
	}
	for _, pkg := range pkgs {
		if len(pkg.Errors) > 0 {
			return nil, pkg.Errors[0]
		}
	}
	prog, built := ssautil.Packages(pkgs, ssa.InstantiateGenerics)
	prog.Build()
	for _, pkg := range built {
		if create := pkg.Func("New"); create != nil && pkg.Pkg.Name() == name {
			return compile(create)
		}
	}
	return nil, errors.New(name + " has no function New")
}

func edited(dir string, edits []Edit) (map[string][]byte, error) {
	files := map[string][]byte{}
	for _, e := range edits {
		name := filepath.Join(dir, filepath.FromSlash(e.File))
		if files[name] == nil {
			text, err := os.ReadFile(name)
			if err != nil {
				return nil, err
			}
			files[name] = text
		}
		if n := bytes.Count(files[name], []byte(e.Old)); n != 1 {
			return nil, fmt.Errorf("%s has %q %d times, not once", e.File, e.Old, n)
		}
		files[name] = bytes.Replace(files[name], []byte(e.Old), []byte(e.New), 1)
	}
	return files, nil
}

func compile(create *ssa.Function) (*Barrier, error) {
	var methods [numOps]*ssa.Function
	roots, set := []*ssa.Function{create}, types.NewMethodSet(create.Signature.Results().At(0).Type())
	for o := range numOps {
		if m := set.Lookup(nil, o.String()); m != nil {
			methods[o] = create.Prog.MethodValue(m)
			roots = append(roots, methods[o])
		}
	}
	program, err := machine.Compile(roots...)
	if err != nil {
		return nil, err
	}
	b := &Barrier{program: program, create: program.Func(create)}
	for o, m := range methods {
		b.methods[o] = program.Func(m)
	}
	return b, nil
}
