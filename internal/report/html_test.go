package report_test

import (
	"context"
	"encoding/json"
	"html"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/detpar/detpar/internal/load"
	"github.com/detpar/detpar/internal/report"
)

const (
	heavy = `package p

// </code></div><script>document.title = "run"</script> &amp; {{.}} größe
const markup = "<img src=x onerror='alert(1)'>"

func total(xs []int) (sum int) {
	for _, x := range xs {
		y := mix(x)
		sum += y
	}
	return sum
}

func mix(x int) int {
	for r := 0; r < 200; r++ {
		x = x*31 + r
	}
	return x
}`
	fenced = `package p

func send(out chan int) {
	for i := range 10 {
		out <- mix(i)
	}
}`
	oddName = "a&b <i>.go"
)

func TestPageInABrowser(t *testing.T) {
	browser, err := exec.LookPath("chromium")
	if err != nil {
		require.Empty(t, os.Getenv("CI"), "CI must have chromium")
		t.Skip("chromium is not on the PATH")
	}
	dir, err := filepath.EvalSymlinks(t.TempDir())
	require.NoError(t, err)
	for name, text := range map[string]string{
		"go.mod": "module example.com/p\ngo 1.24\n", "p.go": "\ufeff" + strings.ReplaceAll(heavy, "\n", "\r\n"), oddName: fenced,
	} {
		require.NoError(t, os.WriteFile(filepath.Join(dir, name), []byte(text), 0o644))
	}
	prog, err := load.Load(load.Config{Dir: dir, Patterns: []string{"."}})
	require.NoError(t, err)
	page, err := report.Report{Program: prog, Dir: dir}.HTML()
	require.NoError(t, err)
	require.True(t, report.IsPage(page))
	require.NoError(t, os.WriteFile(filepath.Join(dir, "page.html"), page, 0o644))
	require.NoError(t, os.CopyFS(dir, os.DirFS("testdata")))

	seen := browse(t, browser, filepath.Join(dir, "harness.html"))
	const parallel, fence = "loop in p.total, 2 stages", "loop in p.send does something that nothing may move across"
	assert.Equal(t, []string{parallel, fence, "loop in p.mix does too little to be worth sharing"}, seen["sites"])
	assert.Subset(t, seen["picture"], []string{"parallel", "Wait", "in order", "Signal"})
	assert.Equal(t, []string{"\t\tsum += y"}, seen["ordered"])
	assert.Empty(t, seen["links"], "links that lead nowhere")

	assert.Equal(t, fenced+"\n"+heavy, strings.Join(seen["source"], "\n"))
	assert.Equal(t, []string{oddName, "p.go"}, seen["files"])
	assert.Equal(t, []string{"script"}, seen["intruders"], "only the page's own")

	assert.Equal(t, []string{parallel}, seen["parallel"])
	assert.Equal(t, []string{"parallel: " + parallel}, seen["marks"])
	assert.Equal(t, []string{fence, "1 of 3 shown", oddName}, seen["fence"])
	assert.Equal(t, seen["sites"], seen["again"])
}

// browse returns what the harness wrote.
func browse(t *testing.T, browser, harness string) (seen map[string][]string) {
	// Not t.TempDir: the browser's helpers may still be writing as the test ends.
	profile, err := os.MkdirTemp("", "chromium-")
	require.NoError(t, err)
	defer func() { _ = os.RemoveAll(profile) }()
	args := []string{
		"--headless", "--disable-gpu", "--disable-quic", "--no-first-run", "--disable-background-networking", "--disable-component-update",
		"--disable-sync", "--user-data-dir=" + profile, "--allow-file-access-from-files", "--dump-dom",
	}
	if os.Geteuid() == 0 {
		args = append(args, "--no-sandbox") // or it does not start
	}
	ctx, cancel := context.WithTimeout(t.Context(), 2*time.Minute)
	defer cancel()
	dom, err := exec.CommandContext(ctx, browser, append(args, "file://"+filepath.ToSlash(harness))...).Output()
	require.NoError(t, err)
	result := regexp.MustCompile(`<pre>(.+)</pre>`).FindSubmatch(dom)
	require.NotNil(t, result, "the harness did not finish")
	require.NoError(t, json.Unmarshal([]byte(html.UnescapeString(string(result[1]))), &seen))
	return seen
}
