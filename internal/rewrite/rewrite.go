// Package rewrite works out which files a rewrite changes, and changes them safely.
package rewrite

import (
	"bytes"
	"errors"
	"fmt"
	"io/fs"
	"maps"
	"os"
	"path/filepath"
	"slices"

	"github.com/detpar/detpar/inject"
	"github.com/detpar/detpar/internal/load"
	"github.com/detpar/detpar/internal/plan"
)

// runtimeDir is where a module's copy of the runtime goes.
const runtimeDir = "internal/detpar"

// A Change replaces a file. Old is nil if it is new, and New is nil if it goes.
type Change struct {
	Name     string
	Old, New []byte
}

// Changes returns what brings the tree up to date, in an order that keeps as much
// as possible compiling. A site whose code does not type-check is turned into a
// refusal in the program's plan.
func Changes(prog *load.Program, barrier plan.Barrier) ([]Change, error) {
	if err := keepInitOrder(prog); err != nil {
		return nil, err
	}
	wanted, modules := map[string][]byte{}, map[string]string{}
	for _, pkg := range prog.Packages {
		runtime := pkg.Module.Path + "/" + runtimeDir
		pkg.Plan.Barrier = barrier
		files, err := checkedFiles(prog, pkg, runtime)
		if err != nil {
			return nil, err
		}
		if len(files) > 0 {
			modules[pkg.Module.Dir] = runtime
		}
		for _, name := range pkg.GoFiles {
			if !isRuntime(pkg) {
				wanted[name] = prog.Sources[name].Text // nil removes a generated file
			}
		}
		maps.Copy(wanted, files)
	}
	for dir, importPath := range modules {
		if err := addRuntime(wanted, filepath.Join(dir, runtimeDir), importPath); err != nil {
			return nil, err
		}
	}

	var generated, edited, removed []Change
	for _, name := range slices.Sorted(maps.Keys(wanted)) {
		c := Change{Name: name, New: wanted[name]}
		if src := prog.Sources[name]; src != nil && !src.Generated {
			if ours, _ := inject.Generated(c.New); ours {
				return nil, inTheWay(name)
			}
			if c.Old = src.Disk; !bytes.Equal(c.Old, c.New) {
				edited = append(edited, c)
			}
			continue
		}
		var err error
		switch c.Old, err = readGenerated(name); {
		case err != nil:
			return nil, err
		case c.New == nil:
			removed = append(removed, c)
		case !bytes.Equal(bytes.ReplaceAll(c.Old, []byte("\r\n"), []byte("\n")), c.New): // git may convert line ends
			generated = append(generated, c)
		}
	}
	return slices.Concat(generated, edited, removed), nil
}

func isRuntime(pkg *load.Package) bool {
	rel, err := filepath.Rel(filepath.Join(pkg.Module.Dir, runtimeDir), pkg.Dir)
	return err == nil && filepath.IsLocal(rel)
}

// addRuntime asks for the runtime's files, and for any others of ours there to go.
func addRuntime(wanted map[string][]byte, dir, importPath string) error {
	err := filepath.WalkDir(dir, func(name string, d fs.DirEntry, err error) error {
		if err == nil && !d.IsDir() && filepath.Ext(name) == ".go" {
			wanted[name] = nil
			_, err = readGenerated(name)
		}
		return err
	})
	if err != nil && !errors.Is(err, fs.ErrNotExist) {
		return err
	}
	files, err := inject.Runtime(importPath)
	for name, text := range files {
		wanted[filepath.Join(dir, filepath.FromSlash(name))] = text
	}
	return err
}

// readGenerated returns a file that detpar may replace, or nil if there is none.
func readGenerated(name string) ([]byte, error) {
	text, err := os.ReadFile(name)
	if errors.Is(err, fs.ErrNotExist) {
		return nil, nil
	} else if err != nil {
		return nil, err
	}
	switch ours, err := inject.Generated(text); {
	case err != nil:
		return nil, fmt.Errorf("%s: %w", name, err)
	case !ours:
		return nil, inTheWay(name)
	}
	return text, nil
}

func inTheWay(name string) error {
	return fmt.Errorf("%s is in the way of generated code, and detpar did not write it; rename or move it", name)
}
