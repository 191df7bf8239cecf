package gocmd

import (
	"flag"
	"fmt"
	"slices"
	"strconv"
	"strings"
)

// A kind of flag, as a set of bits.
type kind int

const (
	valued  kind = 1 << iota // it takes a value, perhaps as the next argument
	selects                  // it affects which files are built
	forTest                  // go test passes it to the test binary
	known
)

var kinds = func() map[string]kind {
	m := map[string]kind{}
	for k, names := range map[kind]string{
		0:       "a n v x work cover buildvcs json linkshared trimpath c",
		selects: "race msan asan modcacherw",
		valued: "C o p covermode coverpkg coverprofile asmflags buildmode gccgoflags gcflags installsuffix ldflags overlay pgo pkgdir toolexec " +
			"exec vet debug-actiongraph debug-runtime-trace debug-trace",
		valued | selects: "compiler mod modfile tags",
		forTest:          "artifacts benchmem failfast fullpath short",
		valued | forTest: "bench benchtime blockprofile blockprofilerate count cpu cpuprofile fuzz fuzzminimizetime fuzztime list memprofile " +
			"memprofilerate mutexprofile mutexprofilefraction outputdir parallel run shuffle skip timeout trace",
	} {
		for name := range strings.FieldsSeq(names) {
			m[name] = k | known
		}
	}
	return m
}()

// A Flag is one of the go command's.
type Flag struct{ Name, Value string }

func (f Flag) String() string { return "-" + f.Name + "=" + f.Value }

// ForTest reports whether go test would pass the flag on to the test binary.
func (f Flag) ForTest() bool { return kinds[f.Name]&forTest != 0 }

// Args are the arguments of go build, go run or go test.
type Args struct {
	Verb     string
	Flags    []Flag
	Packages []string
	Rest     []string // for the program or the test

	raw      []string // as typed, less what detpar takes for itself
	defaults []Flag   // from GOFLAGS
}

// Parse divides arguments as the go command would. Before the packages, the flags in
// own are detpar's.
func Parse(verb string, args []string, own *flag.FlagSet) (*Args, error) {
	a := &Args{Verb: verb}
	listed := false // the list of packages is over
	for len(args) > 0 {
		if !isFlag(args[0]) {
			if listed {
				break
			}
			n := a.countPackages(args)
			a.Packages, a.raw, args, listed = args[:n], append(a.raw, args[:n]...), args[n:], true
			if verb != "test" {
				break
			}
			continue
		}
		if args[0] == "--" && verb != "test" {
			n := a.countPackages(args[1:])
			a.Packages, a.raw, args = args[1:1+n], append(a.raw, args[:1+n]...), args[1+n:]
			break
		}

		f, hasValue := split(args[0])
		mine := own.Lookup(f.Name)
		if listed {
			mine = nil
		}
		switch {
		case f.Name == "h" || f.Name == "help":
			return nil, flag.ErrHelp
		case verb == "test" && (f.Name == "args" || args[0] == "--"):
			a.raw, a.Rest = append(a.raw, args...), append(a.Rest, args[1:]...)
			return a, nil
		case mine == nil && kinds[f.Name] == 0 && verb == "test":
			// It is the test's own, and so is any value after it.
			n := 1
			if !hasValue && len(args) > 1 && !isFlag(args[1]) {
				n = 2
			}
			a.raw, a.Rest, args, listed = append(a.raw, args[:n]...), append(a.Rest, args[:n]...), args[n:], true
			continue
		}
		n := 1
		if !hasValue && (mine == nil && kinds[f.Name]&valued != 0 || mine != nil && !isBool(mine)) {
			if len(args) < 2 {
				return nil, fmt.Errorf("flag needs an argument: -%s", f.Name)
			}
			f.Value, n = args[1], 2
		}
		if mine != nil {
			if err := own.Set(f.Name, f.Value); err != nil {
				return nil, fmt.Errorf("invalid value %q for flag -%s: %w", f.Value, f.Name, err)
			}
		} else if a.Flags = append(a.Flags, f); f.Name != "overlay" && f.Name != "C" {
			a.raw = append(a.raw, args[:n]...)
		}
		args = args[n:]
	}
	a.raw, a.Rest = append(a.raw, args...), append(a.Rest, args...)
	return a, nil
}

func isFlag(arg string) bool { return len(arg) > 1 && arg[0] == '-' }

func isBool(f *flag.Flag) bool {
	b, ok := f.Value.(interface{ IsBoolFlag() bool })
	return ok && b.IsBoolFlag()
}

func split(arg string) (f Flag, hasValue bool) {
	if f.Name, f.Value, hasValue = strings.Cut(strings.TrimPrefix(arg[1:], "-"), "="); !hasValue {
		f.Value = "true"
	}
	if short, ok := strings.CutPrefix(f.Name, "test."); ok && kinds[short] != 0 {
		f.Name = short
	}
	return f, hasValue
}

func (a *Args) countPackages(args []string) int {
	ends := isFlag
	switch {
	case a.Verb == "build" || len(args) == 0:
		return len(args)
	case a.Verb == "run" && !strings.HasSuffix(args[0], ".go"):
		return 1
	case a.Verb == "run":
		ends = func(arg string) bool { return !strings.HasSuffix(arg, ".go") }
	}
	if n := slices.IndexFunc(args, ends); n >= 0 {
		return n
	}
	return len(args)
}

// ReadDefaults takes GOFLAGS into account.
func (a *Args) ReadDefaults(dir string) error {
	out, err := Output(dir, "env", "GOFLAGS")
	for arg := range strings.FieldsSeq(string(out)) {
		if arg = strings.Trim(arg, `"'`); isFlag(arg) {
			f, _ := split(arg)
			a.defaults = append(a.defaults, f)
		}
	}
	return err
}

// Value returns a flag's value, or "" if it is not set.
func (a *Args) Value(name string) string {
	for _, f := range slices.Backward(slices.Concat(a.defaults, a.Flags)) {
		if f.Name == name {
			return f.Value
		}
	}
	return ""
}

// On reports whether a boolean flag is set.
func (a *Args) On(name string) bool {
	on, _ := strconv.ParseBool(a.Value(name))
	return on
}

// Covers reports whether coverage is asked for.
func (a *Args) Covers() bool {
	return a.On("cover") || a.Value("covermode")+a.Value("coverpkg") != "" || a.Verb == "test" && a.Value("coverprofile") != ""
}

// Selecting returns the flags that affect which files are built.
func (a *Args) Selecting() (flags []string) {
	for _, f := range a.Flags {
		if kinds[f.Name]&selects != 0 {
			flags = append(flags, f.String())
		}
	}
	return flags
}

// Patterns returns the packages, or the default.
func (a *Args) Patterns() []string {
	if len(a.Packages) == 0 {
		return []string{"."}
	}
	return a.Packages
}

// Line returns the arguments for the go command, with some flags first. -C and
// -overlay are left out.
func (a *Args) Line(flags ...string) []string { return slices.Concat([]string{a.Verb}, flags, a.raw) }

// WithoutVet makes Line turn off go test's vet step, and returns the arguments of a
// go vet that does the same checks, or nil if there are none to do.
func (a *Args) WithoutVet(flags ...string) (vet []string) {
	checks := a.Value("vet")
	for i := 0; i < len(a.raw) && a.raw[i] != "-args" && a.raw[i] != "--args" && a.raw[i] != "--"; i++ {
		if !isFlag(a.raw[i]) {
			continue
		}
		switch f, hasValue := split(a.raw[i]); {
		case f.Name == "vet" && hasValue:
			a.raw[i] = "-vet=off"
		case f.Name == "vet":
			a.raw[i+1] = "off"
		case !hasValue && kinds[f.Name]&valued != 0:
			i++
		}
	}
	a.raw = slices.Insert(a.raw, 0, "-vet=off")

	vet = slices.Concat([]string{"vet"}, flags, a.Selecting())
	switch checks {
	case "off":
		return nil
	case "":
		checks = "atomic,bools,buildtag,directive,errorsas,ifaceassert,nilfunc,printf,slog,stringintconv,tests"
	case "all":
		return append(vet, a.Patterns()...)
	}
	for check := range strings.SplitSeq(checks, ",") {
		vet = append(vet, "-"+check)
	}
	return append(vet, a.Patterns()...)
}
