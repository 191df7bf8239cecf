package inject

import (
	"bytes"
	"fmt"
	"go/format"
	"io/fs"
	"strings"

	"github.com/detpar/detpar"
)

const (
	runtimeImport = "github.com/detpar/detpar/runtime"

	// The constraint sets the files' language version, whatever the module's is.
	runtimeConstraint = "//go:build go1.22"
)

// ProfileMarker returns the file that is added to the runtime's copy while a profile
// chooses the sites.
func ProfileMarker() []byte {
	return []byte(generatedHeader + "\npackage detpar\n\n// A CPU profile chose the loops to rewrite, so go vet does not suggest the others.\n")
}

// Runtime returns the runtime's files, by slash-separated name, as they are to be
// placed in the folder with the given import path.
func Runtime(importPath string) (map[string][]byte, error) {
	files := map[string][]byte{}
	err := fs.WalkDir(detpar.Source(), "runtime", func(name string, d fs.DirEntry, err error) error {
		if err != nil || d.IsDir() || strings.HasSuffix(name, "_test.go") {
			return err
		}
		text, err := fs.ReadFile(detpar.Source(), name)
		if err != nil {
			return err
		}
		text = bytes.ReplaceAll(text, []byte(`"`+runtimeImport), []byte(`"`+importPath))
		constraint := runtimeConstraint
		if own, ok := bytes.CutPrefix(text, []byte("//go:build ")); ok {
			own, text, _ = bytes.Cut(own, []byte("\n"))
			constraint += " && (" + string(own) + ")"
		}
		files[strings.TrimPrefix(name, "runtime/")], err = format.Source(fmt.Appendf(nil, "%s\n%s\n\n%s", generatedHeader, constraint, text))
		return err
	})
	if err != nil {
		return nil, fmt.Errorf("copying the runtime: %w", err)
	}
	return files, nil
}
