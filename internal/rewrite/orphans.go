package rewrite

import (
	"go/parser"
	"go/token"

	"github.com/detpar/detpar/internal/buildtag"
	"github.com/detpar/detpar/internal/layout"
)

// dropOrphans takes out the twins, or else the hooks and their code, that belong to
// this build or to nothing. What belongs to another build stays, unless a file of that
// build has been removed, renamed or given another constraint.
func (w wishes) dropOrphans(built map[string]bool, twins bool) {
	for _, dir := range w.sourceDirs() {
		whole := map[string]bool{} // by constraint
		for _, name := range w.GoFiles[dir] {
			source := layout.SourceOf(name)
			if w.Generated[name] == nil || layout.IsTwins(name) != twins || built[source] {
				continue
			}
			c := constraintOf("generated.go", w.Generated[name])
			sound, seen := whole[c]
			whole[c] = (sound || !seen) && w.Sources[source] != nil && constraintOf(source, w.Sources[source].Disk) == c
		}
		for _, name := range w.GoFiles[dir] {
			if text := w.Generated[name]; text != nil {
				if layout.IsTwins(name) == twins && (built[layout.SourceOf(name)] || !whole[constraintOf("generated.go", text)]) {
					w.files[name] = nil
				}
			} else if src := w.Sources[name]; !twins && src.Hooked() && (built[name] || !whole[constraintOf(name, src.Disk)]) {
				w.files[name] = src.Text
			}
		}
	}
}

// sourceDirs returns the scope, less the runtime's folders.
func (w wishes) sourceDirs() (dirs []string) {
	for _, dir := range w.Scope {
		if !layout.Within(w.ModuleOf(dir).RuntimeDir(), dir) || !w.OnlyGenerated(dir) {
			dirs = append(dirs, dir)
		}
	}
	return dirs
}

func constraintOf(name string, text []byte) string {
	f, _ := parser.ParseFile(token.NewFileSet(), name, text, parser.ImportsOnly|parser.ParseComments) // there is always a tree
	return buildtag.Of(name, f)
}
