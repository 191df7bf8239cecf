package detpar_test

import (
	"bufio"
	"bytes"
	"context"
	"crypto/sha256"
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/detpar/detpar/internal/testenv"
)

var modes = []string{"auto", "off", "force", "chaos:1", "chaos:2"}

// command is killed if it hangs.
func command(t *testing.T, mode string, args ...string) *exec.Cmd {
	ctx, cancel := context.WithTimeout(t.Context(), 2*time.Minute)
	t.Cleanup(cancel)
	cmd := exec.CommandContext(ctx, args[0], args[1:]...)
	cmd.Env = append(os.Environ(), "DETPAR="+mode, "DETPAR_WORKERS=")
	return cmd
}

func outcome(cmd *exec.Cmd) testenv.Behaviour {
	b, _ := testenv.Capture(cmd) // the status says it
	return b
}

func traced(t *testing.T, cmd *exec.Cmd) (ran func() string) {
	name := filepath.Join(t.TempDir(), "trace")
	cmd.Env = append(cmd.Env, "DETPAR_TRACE="+name)
	return func() string {
		text, _ := os.ReadFile(name)
		return string(text)
	}
}

func TestFileHasher(t *testing.T) {
	t.Parallel()
	e := copyExample(t, "filehash", "1 site parallel, 1 left sequential")
	binary, tree := build(t, e.dir), t.TempDir()
	for i := range 10_000 {
		dir := filepath.Join(tree, fmt.Sprint(i/1000))
		require.NoError(t, os.MkdirAll(dir, 0o755))
		require.NoError(t, os.WriteFile(filepath.Join(dir, fmt.Sprint(i)), fmt.Append(nil, i), 0o644))
	}
	limited := func(mode, binary string) *exec.Cmd {
		cmd := command(t, mode, "sh", "-c", `ulimit -n 64 && exec "$@"`, "sh", binary, tree)
		cmd.Env = append(cmd.Env, "GOMAXPROCS=128")
		return cmd
	}

	t.Run("10,000 files with 64 descriptors", func(t *testing.T) {
		want := outcome(limited("", e.original))
		require.Equal(t, 10_000, strings.Count(want.Stdout, "\n"))
		for _, mode := range []string{"auto", "chaos:1"} {
			cmd := limited(mode, binary)
			ran := traced(t, cmd)
			assert.Equal(t, want, outcome(cmd), mode)
			assert.Contains(t, ran(), "main.hashTree")
		}
	})

	// Opening the pipe would block for ever, since nothing writes to it.
	t.Run("a missing file before a named pipe", func(t *testing.T) {
		require.NoError(t, os.Symlink("nowhere", filepath.Join(tree, "0", "5.link")))
		require.NoError(t, syscall.Mkfifo(filepath.Join(tree, "0", "5.pipe"), 0o644))
		want := outcome(limited("", e.original))
		require.Contains(t, want.Stderr, "5.link: no such file")
		for _, mode := range modes {
			assert.Equal(t, want, outcome(limited(mode, binary)), mode)
		}
	})
}

func orders(from, to, padding int) []byte {
	var text []byte
	for i := from; i < to; i++ {
		text = fmt.Appendf(text, `{"id": "o%d", "note": "%s", "items": [{"cents": %[1]d, "count": 100}]}`+"\n", i, strings.Repeat("x", padding))
	}
	return text
}

// The second is as the first, but a bad line panics. So its reads may go ahead of the work.
var filters = map[string][]string{
	"with exits": nil,
	"without": {
		`return fmt.Errorf("line %d: %w", n, err)`, `panic(fmt.Sprintf("line %d: %v", n, err))`,
		"cents%100); err != nil {\n\t\t\treturn err", "cents%100); err != nil {\n\t\t\tpanic(err)",
	},
}

func TestLineFilter(t *testing.T) {
	for name, edits := range filters {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			e := copyExample(t, "linefilter", "1 site parallel, 1 left sequential", edits...)
			binary := build(t, e.dir)
			for _, mode := range modes {
				converse(t, command(t, mode, binary))
			}
			if edits != nil {
				return
			}

			// Standard input is a file, whose offset the next process would see.
			input := filepath.Join(t.TempDir(), "orders")
			require.NoError(t, os.WriteFile(input, bytes.Join([][]byte{orders(0, 3000, 9), orders(0, 9000, 9)}, []byte("bad\n")), 0o644))
			run := func(mode, binary string) (testenv.Behaviour, int64) {
				f, err := os.Open(input)
				require.NoError(t, err)
				defer func() { assert.NoError(t, f.Close()) }()
				cmd := command(t, mode, binary)
				cmd.Stdin = f
				got := outcome(cmd)
				offset, err := f.Seek(0, io.SeekCurrent)
				require.NoError(t, err)
				return got, offset
			}
			want, offset := run("", e.original)
			require.Contains(t, want.Stderr, "line 3001")
			for _, mode := range modes {
				got, at := run(mode, binary)
				assert.Equal(t, want, got, mode)
				assert.Equal(t, offset, at, mode)
			}
		})
	}
}

func TestSlowLineFilterMemory(t *testing.T) {
	if !*slow {
		t.Skip("needs -slow")
	}
	for name, edits := range filters {
		t.Run(name, func(t *testing.T) {
			floods(t, build(t, copyExample(t, "linefilter", "1 site parallel, 1 left sequential", edits...).dir))
		})
	}
}

// converse sends lines, singly and in bursts, and waits for their answers. It ends with a
// bad one, and leaves the pipe open.
func converse(t *testing.T, cmd *exec.Cmd) {
	in, err := cmd.StdinPipe()
	require.NoError(t, err)
	out, err := cmd.StdoutPipe()
	require.NoError(t, err)
	var stderr strings.Builder
	cmd.Stderr = &stderr
	require.NoError(t, cmd.Start())
	answers, sent := bufio.NewScanner(out), 0
	for _, burst := range []int{1, 1, 1, 300, 1, 2, 1, 300, 1} {
		_, err := in.Write(orders(sent, sent+burst, 0))
		require.NoError(t, err)
		for range burst {
			require.True(t, answers.Scan(), "no answer to line %d with %v", sent+1, cmd.Env[len(cmd.Env)-2])
			assert.Equal(t, fmt.Sprintf("o%d %[1]d.00", sent), answers.Text())
			sent++
		}
	}
	_, err = in.Write(append(orders(0, 1, 0), "bad\n"...))
	require.NoError(t, err)
	assert.True(t, answers.Scan())
	assert.False(t, answers.Scan())
	require.Error(t, cmd.Wait())
	assert.Positive(t, cmd.ProcessState.ExitCode(), "it was held up, and killed")
	assert.Contains(t, stderr.String(), fmt.Sprint("line ", sent+2))
}

// floods pipes in a gigabyte, and stalls as a reader of the output.
func floods(t *testing.T, binary string) {
	const lines, rounds = 1000, 1000
	block := orders(0, lines, 1000)
	var input []io.Reader
	want, got := sha256.New(), sha256.New()
	for range rounds {
		input = append(input, bytes.NewReader(block))
		for i := range lines {
			_, _ = fmt.Fprintf(want, "o%d %[1]d.00\n", i)
		}
	}
	cmd := command(t, "auto", binary)
	ran := traced(t, cmd)
	cmd.Stdin = io.MultiReader(input...)
	out, err := cmd.StdoutPipe()
	require.NoError(t, err)
	require.NoError(t, cmd.Start())
	time.Sleep(2 * time.Second)

	// The peak is read just before the end, since that of wait4 starts from this process's.
	_, err = io.CopyN(got, out, 11*lines*rounds)
	require.NoError(t, err)
	status, err := os.ReadFile(fmt.Sprintf("/proc/%d/status", cmd.Process.Pid))
	require.NoError(t, err)
	_, err = io.Copy(got, out)
	require.NoError(t, err)
	require.NoError(t, cmd.Wait())

	var peak int
	_, line, _ := strings.Cut(string(status), "VmHWM:")
	_, err = fmt.Sscan(line, &peak)
	require.NoError(t, err)
	t.Logf("peak: %d KiB", peak)
	assert.Less(t, peak, 64<<10)
	assert.Equal(t, want.Sum(nil), got.Sum(nil))
	assert.Contains(t, ran(), "main.filter")
}
