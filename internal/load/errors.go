package load

import (
	"bytes"
	"errors"
	"os"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"golang.org/x/tools/go/packages"

	"github.com/detpar/detpar/internal/gocmd"
	"github.com/detpar/detpar/internal/plan"
)

// EncodingAdvice is for a file that is not UTF-8.
const EncodingAdvice = "the file may be UTF-16 or in a legacy code page, and Go source must be saved as UTF-8"

// maxErrors is as many as the compiler shows.
const maxErrors = 10

// A SourceError is a fault in the user's packages that the go command would report too.
type SourceError struct{ text string }

func (e *SourceError) Error() string { return e.text }

var errFiles = errors.New("name packages, such as . or ./..., not files")

// check returns what the compiler would say about the packages, if anything.
func (p *Program) check(roots []*packages.Package, standIns map[string][]byte) error {
	var lines []string
	for pkg := range packages.Postorder(roots) {
		pkg.IllTyped = false
		if isStandard(pkg) {
			continue // a standard package misses the bodies that were dropped
		}
		forgive(pkg, standIns)
		// The earliest phase to object has the cause; later ones have its results.
		for _, kind := range []packages.ErrorKind{packages.ParseError, packages.ListError, packages.TypeError, packages.UnknownError} {
			before := len(lines)
			for _, e := range pkg.Errors {
				if e.Kind == kind {
					lines = append(lines, p.describe(e))
				}
				if encodingPattern.MatchString(e.Msg) {
					return errors.New(p.describe(e) + "; " + EncodingAdvice)
				}
				if p.lacksLineFeeds(e) {
					return errors.New(p.describe(e) + "; the file's lines end in CR alone, and Go needs LF or CRLF")
				}
			}
			if len(lines) > before {
				break
			}
		}
		if lines != nil {
			lines = slices.Compact(lines)
			if len(lines) > maxErrors {
				lines = append(lines[:maxErrors], "too many errors")
			}
			return &SourceError{strings.Join(lines, "\n")}
		}
	}
	return nil
}

func (p *Program) lacksLineFeeds(e packages.Error) bool {
	f := p.Sources[positionOf(e).File]
	return f != nil && bytes.ContainsRune(f.Text, '\r') && !bytes.ContainsRune(f.Text, '\n')
}

// forgive drops the errors that stand-ins are bound to have.
func forgive(pkg *packages.Package, standIns map[string][]byte) {
	for _, soft := range pkg.TypeErrors {
		if at := soft.Fset.Position(soft.Pos); soft.Soft && standIns[at.Filename] != nil {
			pkg.Errors = slices.DeleteFunc(pkg.Errors, func(e packages.Error) bool { return e.Pos == at.String() })
		}
	}
	// The others repeat one in the marked function, and would be found first.
	repeats := func(e packages.Error) bool { return standIns[positionOf(e).File] != nil }
	if rest := slices.DeleteFunc(slices.Clone(pkg.Errors), repeats); len(rest) > 0 {
		pkg.Errors = rest
	}
}

var (
	positionPattern = regexp.MustCompile(`^(.*):(\d+):(\d+)$`)
	encodingPattern = regexp.MustCompile(`(unexpected|illegal character) NUL|illegal UTF-8|illegal byte order|U\+FFFD`)
)

// positionOf returns the zero position for an error with no line and column.
func positionOf(e packages.Error) plan.Position {
	m := positionPattern.FindStringSubmatch(e.Pos)
	if m == nil {
		return plan.Position{}
	}
	line, _ := strconv.Atoi(m[2])
	column, _ := strconv.Atoi(m[3])
	return plan.Position{File: m[1], Line: line, Column: column}
}

func (p *Program) describe(e packages.Error) string {
	if pos := positionOf(e); pos.File != "" {
		return p.Sources.OnDisk(pos).String() + ": " + e.Msg
	}
	if e.Pos == "" || e.Pos == "-" {
		return e.Msg
	}
	return e.Pos + ": " + e.Msg
}

// goError takes the go command's own message out of the wrapping it comes in.
func goError(err error) error {
	if _, stderr, ok := strings.Cut(err.Error(), "stderr: "); ok {
		return errors.New(strings.TrimSpace(stderr))
	}
	return err
}

func needModule(dir string) error {
	out, err := gocmd.Output(dir, "env", "GOMOD", "GOWORK")
	mod, work, _ := strings.Cut(string(out), "\n")
	if work = strings.TrimSpace(work); err == nil && (mod == "" || mod == os.DevNull) && (work == "" || work == "off") {
		return errors.New("no go.mod here or in any parent folder; run detpar in a module, or make one with go mod init")
	}
	return err
}
