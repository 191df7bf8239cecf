// Package layout says where generated files go in a user's module.
package layout

import (
	"os"
	"path/filepath"
	"strings"
)

const (
	// Runtime is the folder of a module's copy of the runtime.
	Runtime = "internal/detpar"
	// OverlayRuntime is the same for an overlay. Patterns such as ./... skip it.
	OverlayRuntime = "internal/_detpar"

	// ProfileMarker is in the runtime's folder while a profile chooses the sites.
	ProfileMarker = "profiled.go"

	// Suffix ends the name of every file that is generated for a source file.
	Suffix = "_detpar.go"
	// twinsSuffix ends the name of those that detpar generate writes.
	twinsSuffix = ".twins" + Suffix
)

// TwinsName returns the file that holds the twins of a source file's functions.
func TwinsName(source string) string { return strings.TrimSuffix(source, ".go") + twinsSuffix }

// IsTwins reports whether a generated file holds twins.
func IsTwins(name string) bool { return strings.HasSuffix(name, twinsSuffix) }

// IsForHooks reports whether a generated file holds what hooks call.
func IsForHooks(name string) bool { return strings.HasSuffix(name, Suffix) && !IsTwins(name) }

// SourceOf returns the file that a generated one was made from.
func SourceOf(generated string) string {
	if IsTwins(generated) {
		return strings.TrimSuffix(generated, twinsSuffix) + ".go"
	}
	return strings.TrimSuffix(generated, Suffix) + ".go"
}

// Profiled reports whether a module was last rewritten with a profile, so that a
// site without a hook was left that way on purpose.
func Profiled(moduleDir string) bool {
	_, err := os.Stat(filepath.Join(moduleDir, Runtime, ProfileMarker))
	return err == nil
}

// Within reports whether name is dir or lies below it.
func Within(dir, name string) bool {
	rel, err := filepath.Rel(dir, name)
	return err == nil && filepath.IsLocal(rel)
}

// Temporary is the pattern for the name of a file that is about to replace another.
const Temporary = ".detpar-*.tmp"

// IsTemporary reports whether a base name fits Temporary.
func IsTemporary(base string) bool {
	number, found := strings.CutPrefix(base, ".detpar-")
	return found && strings.TrimLeft(number, "0123456789") == ".tmp"
}
