package gocmd

import (
	"flag"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func parse(t *testing.T, line string) (*Args, bool) {
	own := flag.NewFlagSet("", flag.ContinueOnError)
	all := own.Bool("all", false, "")
	words := strings.Fields(line)
	a, err := Parse(words[0], words[1:], own)
	require.NoError(t, err, line)
	return a, *all
}

func TestParse(t *testing.T) {
	for _, c := range []struct {
		line, packages, selecting, passed string
		all                               bool
	}{
		{line: "build", passed: "build"},
		{"build -o x -race --tags a,b ./a ./b", "./a ./b", "-race=true -tags=a,b", "build -o x -race --tags a,b ./a ./b", false},
		{"build -C d -all -overlay o.json -- .", ".", "", "build -- .", true},
		{"build -ldflags -all .", ".", "", "build -ldflags -all .", false},
		{"run . -all -tags x", ".", "", "run . -all -tags x", false},
		{"run -all a.go b.go c -race", "a.go b.go", "", "run a.go b.go c -race", true},
		{"run ./a b.go", "./a", "", "run ./a b.go", false},
		{"test -run X ./a ./b -tags=x -v", "./a ./b", "-tags=x", "test -run X ./a ./b -tags=x -v", false},
		{"test -test.run X ./a -all", "./a", "", "test -test.run X ./a -all", false},
		{"test -custom ./a -race", "", "-race=true", "test -custom ./a -race", false},
		{"test ./a -v positional -race", "./a", "", "test ./a -v positional -race", false},
		{"test ./a -args -race -overlay x", "./a", "", "test ./a -args -race -overlay x", false},
	} {
		a, all := parse(t, c.line)
		assert.Equal(t, c.packages, strings.Join(a.Packages, " "), c.line)
		assert.Equal(t, c.selecting, strings.Join(a.Selecting(), " "), c.line)
		assert.Equal(t, c.passed, strings.Join(a.Line(), " "), c.line)
		assert.Equal(t, c.all, all, c.line)
	}
}

func TestCovers(t *testing.T) {
	for line, want := range map[string]bool{
		"test -cover": true, "build -coverpkg ./...": true, "test . -test.coverprofile=c": true,
		"test -cover=false": false, "run . -cover": false, "test . -args -cover": false, "test -run -cover": false,
	} {
		a, _ := parse(t, line)
		assert.Equal(t, want, a.Covers(), line)
	}
}

func TestWithoutVet(t *testing.T) {
	for _, c := range []struct{ line, test, vet string }{
		{"test -vet printf,bools -tags x ./a", "test -vet=off -vet off -tags x ./a", "vet -tags=x -printf -bools ./a"},
		{"test -run -vet -vet=all", "test -vet=off -run -vet -vet=off", "vet ."},
		{"test -vet=off . -args -vet=x", "test -vet=off -vet=off . -args -vet=x", ""},
	} {
		a, _ := parse(t, c.line)
		assert.Equal(t, c.vet, strings.Join(a.WithoutVet(), " "))
		assert.Equal(t, c.test, strings.Join(a.Line(), " "))
	}
}
