package main

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"strings"

	"github.com/detpar/detpar/internal/report"
	"github.com/detpar/detpar/internal/rewrite"
)

func explainCommand(in *invocation, args []string) error {
	asJSON, page := in.flags.Bool("json", false, ""), in.flags.String("html", "", "")
	in.chooseSites()
	if err := in.parse(args); err != nil {
		return err
	}
	var write *rewrite.Change
	var err error
	if in.given("html") != "" {
		if write, err = pageChange(*page); err != nil {
			return err
		}
	}
	in.Suggest, in.Standard = true, true
	r, err := in.analyse()
	if err != nil {
		return err
	}
	if err := rewrite.Rehearse(r.Program); err != nil {
		return err
	}
	in.warn(r.Warnings())

	if write != nil {
		if write.New, err = r.HTML(); err != nil {
			return err
		}
		if err := rewrite.Write(*write); err != nil {
			return err
		}
	}
	switch {
	case *asJSON:
		return r.JSON(os.Stdout)
	case write != nil:
		fmt.Printf("%s%s; see %s\n", r.Shares(), r.Tally(), *page)
	default:
		fmt.Print(r.Explain())
	}
	return nil
}

// pageChange checks, before the slow part, that the page would replace nothing but another.
func pageChange(name string) (*rewrite.Change, error) {
	if name == "" || name[0] == '-' || strings.HasSuffix(name, "...") {
		return nil, misuse{fmt.Errorf("-html needs the name of a file, not %q", name)}
	}
	if _, err := os.Stat(filepath.Dir(name)); err != nil {
		return nil, fmt.Errorf("cannot write %s: %w", name, err)
	}
	if info, err := os.Stat(name); errors.Is(err, fs.ErrNotExist) {
		return &rewrite.Change{Name: name}, nil
	} else if err == nil && !info.Mode().IsRegular() {
		return nil, misuse{fmt.Errorf("-html needs the name of a regular file, and %s is not one", name)}
	}
	old, err := os.ReadFile(name)
	if err == nil && len(old) > 0 && !report.IsPage(old) {
		err = fmt.Errorf("%s exists, and detpar did not write it; choose another name", name)
	}
	return &rewrite.Change{Name: name, Old: old}, err
}
