package gen

import (
	"embed"
	"fmt"
	"go/format"
	"go/version"
	"path"
	"regexp"
	"slices"
	"strings"
)

//go:embed text
var texts embed.FS

// Worlds is the number of inputs that each case runs on, as in text/driver.txt.
const Worlds = 12

// perPackage keeps the func literals of one case from crowding out those of another
// among a guard's candidates.
const perPackage = 50

// A Program is many cases for one build. Run n of its main package is case n/Worlds.
type Program struct {
	Module, Version string
	Cases           []Case
}

func packageOf(i int) string { return fmt.Sprint("p", i/perPackage) }

func nameOf(i int) string { return fmt.Sprintf("case%d_", i) }

// File returns the name of a case's file.
func (p Program) File(i int) string { return fmt.Sprintf("%s/case%d.go", packageOf(i), i) }

// Host returns the function that a case's site is in, as DETPAR_TRACE names it.
func (p Program) Host(i int) string {
	return packageOf(i) + "." + strings.ReplaceAll(p.Cases[i].host, self, nameOf(i))
}

// Files returns the module's Go files.
func (p Program) Files() map[string][]byte {
	files := map[string][]byte{"lib/lib.go": p.text("lib")}
	var imports, lists string
	for i, c := range p.Cases {
		pkg := packageOf(i)
		files[p.File(i)] = []byte(strings.ReplaceAll(string(source(pkg, nameOf(i), c)), "MODULE", p.Module))
		if i%perPackage > 0 {
			continue
		}
		imports += fmt.Sprintf("\t%q\n", p.Module+"/"+pkg)
		lists += fmt.Sprintf("\tcases = append(cases, %s.Cases...)\n", pkg)
		list := "package " + pkg + "\n\nvar Cases = []func(int){\n"
		for j := i; j < min(i+perPackage, len(p.Cases)); j++ {
			list += fmt.Sprintf("\tfunc(kind int) { run(%srun, kind) },\n", nameOf(j))
		}
		files[pkg+"/cases.go"] = []byte(list + "}\n")
		for _, name := range []string{"prelude", "driver", "generic"} {
			if name != "generic" || version.Compare("go"+p.Version, "go1.18") >= 0 {
				files[pkg+"/"+name+".go"] = p.text(name, "PACKAGE", pkg)
			}
		}
	}
	files["main.go"] = p.text("main", "IMPORTS\n", imports, "CASES\n", lists)
	return files
}

func (p Program) text(name string, replacements ...string) []byte {
	text, err := texts.ReadFile("text/" + name + ".txt")
	if err != nil {
		panic(err)
	}
	return []byte(strings.NewReplacer(append(replacements, "MODULE", p.Module)...).Replace(string(text)))
}

var (
	importable = []string{
		"bufio", "bytes", "encoding/binary", "encoding/json", "fmt", "hash", "hash/crc32", "hash/fnv", "io", "log", "math/big", "math/rand",
		"os", "runtime", "slices", "sort", "strconv", "strings", "sync", "sync/atomic", "MODULE/lib",
	}
	qualifier  = regexp.MustCompile(`\b[a-z0-9]+\.[A-Z]`)
	emptyLines = regexp.MustCompile(`\n\n+([^f/])`)
)

// source returns a case's file.
func source(pkg, name string, c Case) []byte {
	text, used := "package "+pkg+"\n\n", qualifier.FindAllString(c.text, -1)
	for _, imported := range importable {
		if slices.ContainsFunc(used, func(q string) bool { return q[:len(q)-2] == path.Base(imported) }) {
			text += fmt.Sprintf("import %q\n", imported)
		}
	}
	text += "\n" + strings.ReplaceAll(emptyLines.ReplaceAllString(c.text, "\n$1"), self, name)
	if formatted, err := format.Source([]byte(text)); err == nil {
		return formatted
	}
	return []byte(text) // the compiler will say what is wrong
}
