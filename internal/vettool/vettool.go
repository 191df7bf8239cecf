// Package vettool serves go vet -vettool.
package vettool

import (
	"crypto/sha256"
	"encoding/json"
	"fmt"
	"go/build"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"golang.org/x/tools/go/analysis/unitchecker"

	"github.com/detpar/detpar/analysis"
	"github.com/detpar/detpar/internal/layout"
)

// Invoked reports whether these are arguments that go vet gives its tool.
func Invoked(args []string) bool {
	if len(args) == 1 && (args[0] == "-V=full" || args[0] == "-flags") {
		return true
	}
	return len(args) > 0 && filepath.Base(args[len(args)-1]) == "vet.cfg"
}

// Main answers go vet. Unless it fails or is asked for the version, it ends the process.
func Main() error {
	last := len(os.Args) - 1
	switch os.Args[last] {
	case "-V=full":
		return printVersion()
	case "-flags":
	default:
		var err error
		if os.Args[last], err = keepOutOfCache(os.Args[last]); err != nil {
			return err
		}
	}
	unitchecker.Main(analysis.Analyzer)
	return nil
}

// printVersion gives the key of go vet's cache. What is reported also depends on
// whether a profile chose the sites, which changes no package.
func printVersion() error {
	name, err := os.Executable()
	if err != nil {
		return err
	}
	binary, err := os.ReadFile(name)
	if err != nil {
		return err
	}
	dir, err := os.Getwd()
	if err != nil {
		return err
	}
	for !layout.Profiled(dir) && dir != filepath.Dir(dir) {
		dir = filepath.Dir(dir)
	}
	fmt.Printf("detpar version devel buildID=%x\n", sha256.Sum256(fmt.Append(binary, layout.Profiled(dir))))
	return nil
}

// facts is the file in a folder that stands in for vet's output.
const facts = "facts"

// keepOutOfCache returns the configuration to run with.
//
// The go command caches a package under one key whether it was named or only imported,
// and in the second case there are no diagnostics. Named later, it would seem clean.
// So such a package's facts go in a folder, which the go command hands to importers but
// cannot store. Nor can it hash one, so the importers stay out of the cache too.
func keepOutOfCache(name string) (string, error) {
	text, err := os.ReadFile(name)
	if err != nil {
		return "", err
	}
	var cfg unitchecker.Config
	if err := json.Unmarshal(text, &cfg); err != nil {
		return "", fmt.Errorf("%s: %w", name, err)
	}
	keepOut := cfg.VetxOnly && cfg.ModulePath != "" && cfg.ModuleVersion == "" && sharesKey(cfg)
	for path, file := range cfg.PackageVetx {
		if info, err := os.Stat(file); err == nil && info.IsDir() {
			cfg.PackageVetx[path], keepOut = filepath.Join(file, facts), true
		}
	}
	if !keepOut {
		return name, nil
	}
	if err := os.Mkdir(cfg.VetxOutput, 0o777); err != nil {
		return "", err
	}
	name, cfg.VetxOutput = filepath.Join(cfg.VetxOutput, "vet.cfg"), filepath.Join(cfg.VetxOutput, facts)
	if text, err = json.Marshal(cfg); err != nil {
		return "", err
	}
	return name, os.WriteFile(name, text, 0o666)
}

// sharesKey reports whether this is the unit that is vetted when the package is named.
// If it has tests of its own, the unit with those is.
func sharesKey(cfg unitchecker.Config) bool {
	if slices.ContainsFunc(cfg.GoFiles, func(name string) bool { return strings.HasSuffix(name, "_test.go") }) {
		return true
	}
	pkg, err := build.ImportDir(cfg.Dir, 0)
	return err != nil || len(pkg.TestGoFiles) == 0
}
