package rewrite

import (
	"bytes"
	"fmt"
	"go/ast"
	"go/parser"
	"go/scanner"
	"go/token"
	"maps"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"github.com/detpar/detpar/internal/layout"
	"github.com/detpar/detpar/internal/load"
	"github.com/detpar/detpar/internal/plan"
	"github.com/detpar/detpar/internal/twins"
)

// Undo returns what takes out all that detpar wrote, for every build. The code need not
// compile. A package's twins stay while hand-written code calls one; kept says where.
func Undo(t *load.Tree) (changes []Change, kept []plan.Note, err error) {
	w := newWishes(t)
	declared := map[string][]string{} // the folders that have a twin of each name
	for _, dir := range w.sourceDirs() {
		for _, name := range t.GoFiles[dir] {
			if src := t.Sources[name]; src != nil {
				if err := checkStripped(name, src); err != nil {
					return nil, nil, err
				}
				w.files[name] = src.Text
			} else if w.files[name] = nil; layout.IsTwins(name) {
				for _, twin := range twinNames(t.Generated[name]) {
					declared[twin] = append(declared[twin], dir)
				}
			}
		}
	}
	kept = w.keepCalledTwins(declared)
	for _, m := range w.modulesInScope() {
		if w.dropUnusedRuntime(m); layout.Profiled(m.Dir) && !w.keepsHooks(m) {
			w.files[filepath.Join(m.RuntimeDir(), layout.ProfileMarker)] = nil
		}
	}
	changes, err = w.changes()
	return changes, kept, err
}

var hookTraces = regexp.MustCompile(`//detpar:hook|\bdetpar[A-Z]`)

// checkStripped finds a file whose hooks could not be taken out.
func checkStripped(name string, src *load.Source) error {
	if !bytes.Contains(bytes.ReplaceAll(src.Text, []byte{0}, nil), []byte("detpar")) {
		return nil
	}
	if bytes.IndexByte(src.Text, 0) >= 0 {
		return fmt.Errorf("%s: %s", name, load.EncodingAdvice)
	}
	if _, err := parser.ParseFile(token.NewFileSet(), name, src.Text, parser.SkipObjectResolution); err != nil && hookTraces.Match(src.Text) {
		return fmt.Errorf("%w; hooks can be taken out only of a file that parses", err)
	}
	return nil
}

func twinNames(generated []byte) (names []string) {
	f, _ := parser.ParseFile(token.NewFileSet(), "", generated, parser.SkipObjectResolution) // there is always a tree
	for _, decl := range f.Decls {
		if fn, ok := decl.(*ast.FuncDecl); ok && strings.HasSuffix(fn.Name.Name, twins.Suffix) {
			names = append(names, fn.Name.Name)
		}
	}
	return names
}

// keepCalledTwins goes by names alone, so it errs towards keeping.
func (w wishes) keepCalledTwins(declared map[string][]string) (kept []plan.Note) {
	if len(declared) == 0 {
		return nil
	}
	var dirs []string
	for name, text := range w.afterwards() {
		if w.Generated[name] != nil || !bytes.Contains(text, []byte(twins.Suffix)) {
			continue
		}
		var s scanner.Scanner
		file := token.NewFileSet().AddFile(name, -1, len(text))
		s.Init(file, text, nil, 0)
		for pos, tok, lit := s.Scan(); tok != token.EOF; pos, tok, lit = s.Scan() {
			if at := file.PositionFor(pos, false); tok == token.IDENT && declared[lit] != nil {
				dirs = append(dirs, declared[lit]...)
				kept = append(kept, plan.Note{
					Pos:  plan.Position{File: name, Line: at.Line, Column: at.Column},
					Text: fmt.Sprintf("%s is used here, so it was kept; use %s instead, and undo again", lit, strings.TrimSuffix(lit, twins.Suffix)),
				})
			}
		}
	}
	maps.DeleteFunc(w.files, func(name string, _ []byte) bool {
		return w.Generated[name] != nil && layout.IsTwins(name) && slices.Contains(dirs, filepath.Dir(name))
	})
	return kept
}

func (w wishes) keepsHooks(m *load.Module) bool {
	for name := range w.Generated {
		if _, goes := w.files[name]; !goes && w.ModuleOf(name) == m && layout.IsForHooks(name) {
			return true
		}
	}
	return false
}
