package verify

import (
	"io"
	"regexp"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func TestCompare(t *testing.T) {
	for name, c := range map[string]struct {
		log                  bool
		first, second, third string // two sequential runs, and a parallel one
		want                 string
	}{
		"the same":              {false, "a\nb\n", "a\nb\n", "a\nb\n", ""},
		"the first of two":      {false, "a\nb\nc\n", "a\nb\nc\n", "a\nx\ny\n", `line 2:|sequential: "b"|parallel: "x"`},
		"a line too many":       {false, "a\n", "a\n", "a\nb\n", `line 2:|sequential: nothing|parallel: "b"`},
		"no final newline":      {false, "a\n", "a\n", "a", `sequential: "a\n"|parallel: "a"`},
		"an escape sequence":    {false, "a\n", "a\n", "\x1b[2J\n", `parallel: "\x1b[2J"`},
		"far into a line":       {false, strings.Repeat("a", 999) + "b", strings.Repeat("a", 999) + "b", strings.Repeat("a", 999) + "c", `parallel: ..."aaa`},
		"a time that varies":    {false, "7 in 1.5s\n", "7 in 90ms\n", "7 in 1m2s\n", ""},
		"a result beside it":    {false, "7 in 1.5s\n", "7 in 90ms\n", "8 in 1m2s\n", "line 1"},
		"a computed duration":   {false, "due in 5s\n", "due in 5s\n", "due in 6s\n", "line 1"},
		"output that varies":    {false, "1\n", "2\n", "1\n", `two sequential runs differ`},
		"ignored lines":         {false, "skip\na\n", "a\n", "skip\nskip\nb\n", `line 3:|sequential: "a"`},
		"a log's clock":         {true, "10:00:01 a\n", "10:00:01 a\n", "10:00:02 a\n", ""},
		"a log's numbers":       {true, "sum 1\n", "sum 1\n", "sum 2\n", "line 1"},
		"beside a varying line": {true, "pid 1\nsum 1\n", "pid 2\nsum 1\n", "pid 3\nsum 2\n", "line 2"},
		"before a log varies":   {true, "sum 1\nretry\n", "sum 1\n", "sum 2\n", "line 1"},
		"after a log varies":    {true, "sum 1\nretry\nend\n", "sum 1\nend\n", "sum 1\nretry\nretry\nend\n", ""},
	} {
		run := func(text string) *outcome { return &outcome{parts: []part{{name: "out", text: text, log: c.log}}} }
		b := &baseline{ignore: regexp.MustCompile(`^skip$`), runs: []*outcome{run(c.first), run(c.second)}}
		got := b.unstable()
		if got == "" {
			got = b.compare(run(c.third))
		}
		assert.Equal(t, c.want == "", got == "", "%s: %s", name, got)
		for want := range strings.SplitSeq(c.want, "|") {
			assert.Contains(t, strings.Join(strings.Fields(got), " "), want, name)
		}
	}
}

func TestTapeReplaysWhileInputIsOpen(t *testing.T) {
	r, w := io.Pipe()
	tape, ended := newTape(r), make(chan bool)
	go func() { _, _ = io.WriteString(w, "typed") }()
	first, ok := tape.chunk(0)
	require.True(t, ok)
	go func() {
		for i := 1; ; i++ {
			if _, ok := tape.chunk(i); !ok {
				close(ended)
				return
			}
		}
	}()
	again, _ := tape.chunk(0)
	assert.Equal(t, []string{"typed", "typed"}, []string{string(first), string(again)})
	require.NoError(t, w.Close())
	<-ended
}
