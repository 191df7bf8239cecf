//go:build unix

package main

import (
	"bufio"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"syscall"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

// The second signal is a marker: all that is to come has come before it.
const listener = `package main

import (
	"os"
	"os/signal"
	"syscall"
)

func main() {
	signals := make(chan os.Signal, 9)
	signal.Notify(signals, syscall.SIGINT, syscall.SIGTERM, syscall.SIGUSR1)
	os.Stdout.WriteString("ready\n")
	for s := range signals {
		os.Stdout.WriteString(s.String() + "\n")
		if s != syscall.SIGINT {
			return
		}
	}
}
`

func TestSignals(t *testing.T) {
	t.Parallel()
	dir := t.TempDir()
	require.NoError(t, os.WriteFile(filepath.Join(dir, "go.mod"), []byte("module example.com/app\ngo 1.24\n"), 0o644))
	require.NoError(t, os.WriteFile(filepath.Join(dir, "main.go"), []byte(listener), 0o644))

	for name, c := range map[string]struct {
		signal        syscall.Signal
		group         bool
		heard, ending string
	}{
		"interrupt":           {syscall.SIGINT, false, "interrupt\n", "exit status 1"},
		"interrupt the group": {syscall.SIGINT, true, "interrupt\n", "exit status 1"},
		"terminate":           {syscall.SIGTERM, false, "terminated\n", "signal: terminated"},
		"kill":                {syscall.SIGKILL, false, "", "signal: killed"},
	} {
		t.Run(name, func(t *testing.T) {
			temp := t.TempDir()
			r, w, err := os.Pipe()
			require.NoError(t, err)
			cmd := exec.Command("detpar", "run", ".")
			cmd.Dir, cmd.Stdout, cmd.Env = dir, w, append(os.Environ(), "TMPDIR="+temp)
			cmd.SysProcAttr = &syscall.SysProcAttr{Setsid: true} // away from any terminal
			require.NoError(t, cmd.Start())
			require.NoError(t, w.Close())
			require.NoError(t, r.SetReadDeadline(time.Now().Add(3*time.Minute)))
			out := bufio.NewReader(r)
			line, _ := out.ReadString('\n')
			require.Equal(t, "ready\n", line)

			target := cmd.Process.Pid
			if c.group {
				target = -target
			}
			require.NoError(t, syscall.Kill(target, c.signal))
			line, _ = out.ReadString('\n')
			assert.Equal(t, c.heard, line)
			want := ""
			if c.signal == syscall.SIGINT {
				want = syscall.SIGUSR1.String() + "\n"
				require.NoError(t, cmd.Process.Signal(syscall.SIGUSR1))
			}
			rest, err := io.ReadAll(out) // which ends only once the program has
			require.NoError(t, err)
			assert.Equal(t, want, string(rest))
			assert.EqualError(t, cmd.Wait(), c.ending)

			left, err := filepath.Glob(filepath.Join(temp, "detpar-*"))
			require.NoError(t, err)
			assert.Equal(t, c.signal == syscall.SIGKILL, len(left) > 0, "temporary files")
		})
	}
}
