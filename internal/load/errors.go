package load

import (
	"errors"
	"fmt"
	"os"
	"os/exec"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"golang.org/x/tools/go/packages"

	"github.com/detpar/detpar/internal/plan"
)

// maxErrors is as many as the compiler shows.
const maxErrors = 10

// check returns what the compiler would say about the packages, if anything.
func (p *Program) check(roots []*packages.Package) error {
	var lines []string
	for pkg := range packages.Postorder(roots) {
		pkg.IllTyped = false
		if pkg.Module == nil && len(pkg.GoFiles) > 0 && pkg.PkgPath != adHoc {
			continue // a standard package misses the bodies that were dropped
		}
		// The earliest phase to object has the cause; later ones have its results.
		for _, kind := range []packages.ErrorKind{packages.ParseError, packages.ListError, packages.TypeError, packages.UnknownError} {
			before := len(lines)
			for _, e := range pkg.Errors {
				if e.Kind == kind {
					lines = append(lines, p.describe(e))
				}
				if encodingPattern.MatchString(e.Msg) {
					return errors.New(p.describe(e) + "; the file may be UTF-16 or in a legacy code page, and Go source must be saved as UTF-8")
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
			return errors.New(strings.Join(lines, "\n"))
		}
	}
	for _, pkg := range roots {
		switch {
		case pkg.PkgPath == adHoc:
			return errors.New("name packages, such as . or ./..., not files")
		case pkg.Module == nil || !pkg.Module.Main:
			return fmt.Errorf("%s is not in the main module, so its source is not yours to rewrite", pkg.PkgPath)
		}
	}
	return nil
}

var (
	positionPattern = regexp.MustCompile(`^(.*):(\d+):(\d+)$`)
	encodingPattern = regexp.MustCompile(`(unexpected|illegal character) NUL|illegal UTF-8|illegal byte order|U\+FFFD`)
)

func (p *Program) describe(e packages.Error) string {
	if m := positionPattern.FindStringSubmatch(e.Pos); m != nil {
		line, _ := strconv.Atoi(m[2])
		column, _ := strconv.Atoi(m[3])
		return p.Sources.OnDisk(plan.Position{File: m[1], Line: line, Column: column}).String() + ": " + e.Msg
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
	cmd := exec.Command("go", "env", "GOMOD", "GOWORK")
	cmd.Dir = dir
	out, err := cmd.Output()
	if errors.Is(err, exec.ErrNotFound) {
		return errors.New("the go command is not on the PATH")
	}
	mod, work, _ := strings.Cut(string(out), "\n")
	if work = strings.TrimSpace(work); err == nil && (mod == "" || mod == os.DevNull) && (work == "" || work == "off") {
		return errors.New("no go.mod here or in any parent folder; run detpar in a module, or make one with go mod init")
	}
	return nil
}
