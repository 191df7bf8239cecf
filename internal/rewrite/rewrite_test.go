package rewrite_test

import (
	"fmt"
	"go/format"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/detpar/detpar/inject"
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
	prog, err := load.Load(load.Config{Dir: dir, Patterns: []string{"./..."}})
	require.NoError(t, err)
	list, err := rewrite.InPlace(prog)
	require.NoError(t, err)
	require.Empty(t, prog.Faults)
	return list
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
	require.NoError(t, rewrite.Write(changes(t, dir)...))
	assert.Empty(t, changes(t, dir))

	for i, text := range variants {
		hooked := read(t, dir, fmt.Sprint("p", i), "p.go")
		assert.Equal(t, 1, strings.Count(hooked, "//detpar:hook"), hooked)
		assert.True(t, formatted(hooked) || !formatted(text), hooked)
		if strings.Contains(text, "\r") {
			assert.Equal(t, strings.Count(hooked, "\n"), strings.Count(hooked, "\r\n"))
		}
		back, _, err := inject.Strip([]byte(hooked))
		require.NoError(t, err)
		assert.Equal(t, text, string(back))
	}
}

func TestApplyKeepsModesAndLinks(t *testing.T) {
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

func TestApplyWritesNothingIfItCannotWriteAll(t *testing.T) {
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
