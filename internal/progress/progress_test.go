package progress

import (
	"os"
	"path/filepath"
	"strings"
	"testing"
	"testing/synctest"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func TestLine(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		var out strings.Builder
		l := start(&out, 24)
		after := func(d time.Duration) string {
			time.Sleep(d)
			synctest.Wait()
			l.mu.Lock()
			defer l.mu.Unlock()
			defer out.Reset()
			return out.String()
		}
		l.Set("loading")
		assert.Empty(t, after(patience-1))
		assert.Equal(t, "\rdetpar: loading (1s)", after(1))
		l.Set("a text that is too long for the line")
		assert.Equal(t, "\rdetpar: a text that is ", after(refresh))
		l.Set("done")
		assert.Equal(t, "\rdetpar: done (1s)      ", after(refresh))
		l.Clear()
		assert.Equal(t, "\r"+strings.Repeat(" ", 23)+"\r", after(time.Minute))
	})
}

func TestNothingForAFile(t *testing.T) {
	f, err := os.Create(filepath.Join(t.TempDir(), "log"))
	require.NoError(t, err)
	assert.Nil(t, Start(f))
	require.NoError(t, f.Close())
}
