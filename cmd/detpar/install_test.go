package main

import (
	"bytes"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"golang.org/x/mod/module"
	"golang.org/x/mod/zip"
)

const oldProgram = `package main

func main() {
	sum := 0
	for i := 0; i < 500; i++ {
		x := i
		for r := 0; r < 200; r++ {
			x = (x*31 + r) % 100003
		}
		sum += x
	}
	println(sum)
}
`

// The binary has to do without the source that it was built from, and without a network.
func TestSlowInstall(t *testing.T) {
	needSlow(t)
	run := func(t *testing.T, dir string, env []string, args ...string) string {
		cmd := exec.Command(args[0], args[1:]...)
		cmd.Dir, cmd.Env = dir, append(os.Environ(), env...)
		out, err := cmd.CombinedOutput()
		require.NoError(t, err, "%v: %s", args, out)
		return strings.TrimSpace(string(out))
	}
	write := func(t *testing.T, name, text string) {
		require.NoError(t, os.MkdirAll(filepath.Dir(name), 0o755))
		require.NoError(t, os.WriteFile(name, []byte(text), 0o644))
	}
	url := func(dir string) string { return "file://" + filepath.ToSlash(dir) }
	root := run(t, ".", nil, "git", "rev-parse", "--show-toplevel")
	run(t, root, nil, "go", "mod", "download")
	dependencies := url(filepath.Join(run(t, ".", nil, "go", "env", "GOMODCACHE"), "cache", "download"))

	for name, how := range map[string]func(t *testing.T, work, bin string){
		"clone": func(t *testing.T, work, bin string) {
			run(t, work, nil, "git", "clone", "--quiet", url(root), "detpar")
			run(t, filepath.Join(work, "detpar"), []string{"GOBIN=" + bin, "GOPROXY=off"}, "go", "install", "./cmd/detpar")
		},
		"proxy": func(t *testing.T, work, bin string) {
			v := module.Version{Path: "github.com/detpar/detpar", Version: "v0.1.0"}
			run(t, work, nil, "git", "clone", "--quiet", url(root), "detpar")
			var archive bytes.Buffer
			require.NoError(t, zip.CreateFromVCS(&archive, v, filepath.Join(work, "detpar"), "HEAD", ""))
			files := filepath.Join(work, "proxy", v.Path, "@v")
			write(t, filepath.Join(files, "list"), v.Version+"\n")
			write(t, filepath.Join(files, v.Version+".info"), `{"Version":"`+v.Version+`"}`)
			write(t, filepath.Join(files, v.Version+".mod"), run(t, root, nil, "git", "show", "HEAD:go.mod")+"\n")
			write(t, filepath.Join(files, v.Version+".zip"), archive.String())
			run(t, work, []string{
				"GOBIN=" + bin, "GOMODCACHE=" + filepath.Join(work, "cache"), "GOFLAGS=-modcacherw", "GOSUMDB=off", "GONOPROXY=none",
				"GOPROXY=" + url(filepath.Join(work, "proxy")) + "," + dependencies,
			}, "go", "install", v.Path+"/cmd/detpar@"+v.Version)
			assert.Contains(t, run(t, work, nil, filepath.Join(bin, "detpar"), "version"), v.Version)
		},
	} {
		t.Run(name, func(t *testing.T) {
			work, bin, app := t.TempDir(), t.TempDir(), t.TempDir()
			how(t, work, bin)
			require.NoError(t, os.RemoveAll(work))

			const mod = "module example.com/old\n\ngo 1.16"
			write(t, filepath.Join(app, "go.mod"), mod)
			write(t, filepath.Join(app, "main.go"), oldProgram)
			offline := []string{"GOPROXY=off", "GOMODCACHE=" + t.TempDir(), "DETPAR=force", "DETPAR_TRACE=trace"}
			want := run(t, app, offline, "go", "run", ".")
			assert.Contains(t, run(t, app, offline, filepath.Join(bin, "detpar"), "rewrite", "./..."), "1 site parallel")
			assert.Equal(t, want, run(t, app, offline, "go", "run", "."))
			assert.FileExists(t, filepath.Join(app, "trace"))
			after, err := os.ReadFile(filepath.Join(app, "go.mod"))
			require.NoError(t, err)
			assert.Equal(t, mod, string(after))
		})
	}
}
