//go:build unix

package rewrite_test

import (
	"strings"
	"syscall"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/detpar/detpar/internal/rewrite"
)

// A limit on the size of files fails a write half way, as a full disk does. The source
// is the last file to be written, and the only one that is too large.
func TestAFullDiskChangesNothing(t *testing.T) {
	const limit = 1 << 20
	dir := module(t, map[string]string{"p.go": clean + "\n// " + strings.Repeat("x", limit) + "\n"})
	before := contents(t, dir)
	prog, list := planned(t, dir)

	var old syscall.Rlimit
	require.NoError(t, syscall.Getrlimit(syscall.RLIMIT_FSIZE, &old))
	require.NoError(t, syscall.Setrlimit(syscall.RLIMIT_FSIZE, &syscall.Rlimit{Cur: limit, Max: old.Max}))
	err := rewrite.Apply(prog.Tree, list)
	require.NoError(t, syscall.Setrlimit(syscall.RLIMIT_FSIZE, &old))

	require.ErrorContains(t, err, "p.go: file too large; nothing was written")
	assert.Equal(t, before, contents(t, dir))
}
