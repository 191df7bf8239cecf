package rewrite_test

import (
	"fmt"
	"go/format"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/detpar/detpar/internal/gocmd"
	"github.com/detpar/detpar/internal/load"
	"github.com/detpar/detpar/internal/plan"
	"github.com/detpar/detpar/internal/rewrite"
)

const clean = `package p

func mix(x int) int {
	for r := 0; r < 200; r++ {
		x = x*31 + r
	}
	return x
}

func total(xs []int) (sum int) {
	for _, x := range xs {
		sum += mix(x)
	}
	return sum
}
`

func module(t *testing.T, files map[string]string) string {
	base, err := filepath.EvalSymlinks(t.TempDir())
	require.NoError(t, err)
	dir := filepath.Join(base, "my módule")
	files["go.mod"] = "module example.com/p\n\ngo 1.24\n"
	for name, text := range files {
		require.NoError(t, os.MkdirAll(filepath.Dir(filepath.Join(dir, name)), 0o755))
		require.NoError(t, os.WriteFile(filepath.Join(dir, name), []byte(text), 0o644))
	}
	return dir
}

func changes(t *testing.T, dir string) []rewrite.Change {
	_, list := planned(t, dir)
	return list
}

func planned(t *testing.T, dir string) (*load.Program, []rewrite.Change) {
	prog, err := load.Load(load.Config{Dir: dir, Patterns: []string{"./..."}})
	require.NoError(t, err)
	list, err := rewrite.InPlace(prog)
	require.NoError(t, err)
	require.Empty(t, prog.Faults)
	return prog, list
}

func undone(t *testing.T, dir string) (*load.Tree, []rewrite.Change) {
	tree, err := load.Files(load.Config{Dir: dir, Patterns: []string{"./..."}})
	require.NoError(t, err)
	list, _, err := rewrite.Undo(tree)
	require.NoError(t, err)
	return tree, list
}

// contents returns every file's text, and "" for a folder.
func contents(t *testing.T, dir string) map[string]string {
	files := map[string]string{}
	require.NoError(t, fs.WalkDir(os.DirFS(dir), ".", func(name string, d fs.DirEntry, err error) error {
		if files[name] = ""; err == nil && !d.IsDir() {
			files[name] = read(t, dir, name)
		}
		return err
	}))
	return files
}

func read(t *testing.T, path ...string) string {
	text, err := os.ReadFile(filepath.Join(path...))
	require.NoError(t, err)
	return string(text)
}

func formatted(text string) bool {
	out, err := format.Source([]byte(text))
	return err == nil && string(out) == text
}

func TestFilesAsPeopleSaveThem(t *testing.T) {
	const loop = "for _, x := range xs {\n\t\tsum += mix(x)\n\t}"
	with := func(text string) string { return strings.Replace(clean, loop, text, 1) }
	variants := []string{
		clean,
		strings.ReplaceAll(clean, "\n", "\r\n"),
		"\ufeff" + clean,
		strings.TrimSpace(clean),
		strings.ReplaceAll(clean, "\t", "  "),
		strings.ReplaceAll(clean, "sum", "größe"),
		with("sum = 1; for _, x := range xs { sum += mix(x) }; sum++"),
		with("if true { for _, x := range xs { sum += mix(x) }}"),
		with("switch { case true: for _, x := range xs { sum += mix(x) }; default: }"),
		with("switch {\n\tcase true:\n\t\tfor _, x := range xs {\n\t\t\tsum += mix(x)\n\t\t}\n\n\tdefault:\n\t}"),
		with("if true {\n\t\tfor _, x := range xs {\n\t\t\tsum += mix(x)\n\t\t}\n\n\t}"),
		with("if true {\n\t\tfor _, x := range xs {\n\t\t\tsum += mix(x)\n\t\t}\n\t\t// the end\n\t}"),
		with("sum = 1                // aligned\n\tfor _, x := range xs { // comments\n\t\tsum += mix(x)\n\t} // more\n\t// and more"),
		with(loop + " /* a\n\tblock */"),
		with("all:\n\t" + strings.Replace(loop, "mix(x)", "mix(x) + len(`a\n%s\n`)\n\t\tcontinue all", 1)),
		with("\n//line other.y:100\n\t" + loop),
	}
	files := map[string]string{}
	for i, text := range variants {
		files[fmt.Sprintf("p%d/p.go", i)] = text
	}
	dir := module(t, files)
	before := contents(t, dir)
	buildsInOverlay(t, dir)
	require.NoError(t, rewrite.Write(changes(t, dir)...))
	assert.Empty(t, changes(t, dir))

	for i, text := range variants {
		hooked := read(t, dir, fmt.Sprint("p", i), "p.go")
		assert.Equal(t, 1, strings.Count(hooked, "//detpar:hook"), hooked)
		assert.True(t, formatted(hooked) || !formatted(text), hooked)
		if strings.Contains(text, "\r") {
			assert.Equal(t, strings.Count(hooked, "\n"), strings.Count(hooked, "\r\n"))
		}
	}
	require.NoError(t, rewrite.Apply(undone(t, dir)))
	assert.Equal(t, before, contents(t, dir))
}

func buildsInOverlay(t *testing.T, dir string) {
	prog, err := load.Load(load.Config{Dir: dir, Patterns: []string{"./..."}, Build: true})
	require.NoError(t, err)
	files, err := rewrite.Overlay(prog)
	require.NoError(t, err)
	for _, pkg := range prog.Packages {
		assert.Contains(t, string(files[pkg.GoFiles[0]]), "detparLoopTotal")
	}
	flag, err := gocmd.WriteOverlay(t.TempDir(), files)
	require.NoError(t, err)
	_, err = gocmd.Output(dir, "build", flag, "./...")
	require.NoError(t, err)
}

// A kill leaves the first few changes made, and a temporary file.
func TestAnInterruptedRunIsFinishedByTheNext(t *testing.T) {
	dir := module(t, map[string]string{"a/p.go": clean, "b/p.go": clean})
	original := contents(t, dir)
	redo := func() {
		prog, list := planned(t, dir)
		require.NoError(t, rewrite.Apply(prog.Tree, list))
	}
	undo := func() { require.NoError(t, rewrite.Apply(undone(t, dir))) }
	interrupt := func(list []rewrite.Change, done int) {
		require.NoError(t, rewrite.Write(list[:done]...))
		require.NoError(t, os.WriteFile(filepath.Join(dir, "b", ".detpar-123.tmp"), []byte("half"), 0o644))
	}
	forward := changes(t, dir)
	redo()
	rewritten := contents(t, dir)
	_, backward := undone(t, dir)

	for _, done := range []int{1, len(forward) / 2, len(forward) - 1} {
		interrupt(backward, done)
		redo()
		require.Equal(t, rewritten, contents(t, dir))
		interrupt(backward, done)
		undo()
		require.Equal(t, original, contents(t, dir))

		interrupt(forward, done)
		undo()
		require.Equal(t, original, contents(t, dir))
		interrupt(forward, done)
		redo()
		require.Equal(t, rewritten, contents(t, dir))
	}
}

func TestWriteKeepsModesAndLinks(t *testing.T) {
	dir := module(t, map[string]string{"real/p.txt": clean})
	target := filepath.Join(dir, "real", "p.txt")
	require.NoError(t, os.Chmod(target, 0o750))
	if err := os.Symlink(target, filepath.Join(dir, "p.go")); err != nil {
		t.Skip("no symbolic links here:", err)
	}
	require.NoError(t, rewrite.Write(changes(t, dir)...))

	assert.Contains(t, read(t, target), "//detpar:hook")
	info, err := os.Stat(target)
	require.NoError(t, err)
	assert.Equal(t, os.FileMode(0o750), info.Mode().Perm())
}

func TestWriteChangesNothingIfItCannotWriteAll(t *testing.T) {
	for message, spoil := range map[string]func(name string) error{
		"changed while it was being analysed": func(name string) error { return os.WriteFile(name, []byte("package p\n"), 0o644) },
		"is read-only":                        func(name string) error { return os.Chmod(name, 0o444) },
	} {
		dir := module(t, map[string]string{"p.go": clean})
		list := changes(t, dir)
		require.NoError(t, spoil(filepath.Join(dir, "p.go")))
		require.ErrorContains(t, rewrite.Write(list...), message)
		entries, err := os.ReadDir(dir)
		require.NoError(t, err)
		assert.Len(t, entries, 2)
	}
}

func TestASiteThatDoesNotCompileIsLeftAlone(t *testing.T) {
	second := strings.Replace(clean[strings.Index(clean, "func total"):], "total", "other", 1)
	dir := module(t, map[string]string{"p.go": clean + "\n" + second})
	prog, err := load.Load(load.Config{Dir: dir, Patterns: []string{"."}})
	require.NoError(t, err)
	spoilt := prog.Packages[0].Plan.Sites[1]
	spoilt.Loop.Estimate.Cost = "undefined"

	list, err := rewrite.InPlace(prog)
	require.NoError(t, err)
	require.NoError(t, rewrite.Write(list...))
	assert.Equal(t, plan.Fault, spoilt.Refusal.Kind)
	assert.Len(t, prog.Faults, 1)
	assert.NotContains(t, read(t, dir, "p.go"), "detparLoopTotal")
	assert.Contains(t, read(t, dir, "p.go"), "detparLoopOther")
}
