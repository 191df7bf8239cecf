package hunt

import (
	"fmt"
	"maps"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/aymanbagabas/go-udiff"

	"github.com/detpar/detpar/internal/hunt/gen"
	"github.com/detpar/detpar/internal/load"
	"github.com/detpar/detpar/internal/plan"
	"github.com/detpar/detpar/internal/testenv"
)

// A leg is a way to build a program, and the schedules to run that under.
type leg struct {
	name      string
	worlds    string   // "all", or "some" where goroutines cost much
	env       []string // of the original's build too
	flags     []string
	schedules []schedule
}

var (
	plainLeg = leg{name: "plain", worlds: "all", schedules: []schedule{{"force", 2}, {"chaos:1", 4}}}
	raceLeg  = leg{name: "race", worlds: "some", flags: []string{"-race"}, schedules: []schedule{{"force", 2}}}
	fusedLeg = leg{name: "fused", worlds: "all", env: []string{"GOAMD64=v3"}, schedules: []schedule{{"off", 2}, {"force", 2}}}
)

// A trial holds a generated program against its rewrite.
type trial struct {
	module
	gen.Program
	barrier plan.Barrier
	legs    []leg

	findings map[int]string // the first for each case
	parallel int            // cases whose site really ran so
}

// run returns an error for what it cannot blame on a case.
func (t *trial) run() error {
	t.findings = map[int]string{}
	files := t.Files()
	if err := t.writeAll(files); err != nil {
		return err
	}
	wants := map[string][]string{}
	for _, l := range t.legs {
		if key := fmt.Sprint(l.env); wants[key] == nil {
			err := t.with(l.env...).build("_original_"+l.name, ".")
			if err == nil {
				wants[key], err = t.runs("_original_"+l.name, "all", nil)
			}
			if err != nil {
				return fmt.Errorf("the generator is at fault: %w", err)
			}
		}
	}

	prog, err := t.rewrite(t.barrier)
	if err != nil {
		return err
	}
	for _, fault := range faultsOf(prog) {
		i := slices.IndexFunc(t.indices(), func(i int) bool { return strings.HasPrefix(fault, t.path(t.File(i))) })
		if i < 0 {
			return fmt.Errorf("%s", fault)
		}
		t.found(i, fault)
	}
	for _, l := range t.legs {
		if err := t.compare(l, wants[fmt.Sprint(l.env)]); err != nil {
			return err
		}
	}
	return t.count(prog, files)
}

func (t *trial) indices() (list []int) {
	for i := range t.Cases {
		list = append(list, i)
	}
	return list
}

func (t *trial) found(i int, text string) {
	if t.findings[i] == "" {
		t.findings[i] = text
	}
}

func (t *trial) failed() []int { return slices.Sorted(maps.Keys(t.findings)) }

func (t *trial) compare(l leg, want []string) error {
	if err := t.with(l.env...).build("_"+l.name, append(slices.Clip(l.flags), ".")...); err != nil {
		return err
	}
	for _, s := range l.schedules {
		got, err := t.runs("_"+l.name, l.worlds, append(s.env(t.path("trace")), "GORACE=halt_on_error=1 atexit_sleep_ms=0"))
		if err != nil {
			return err
		}
		for n := range want {
			if got[n] != want[n] && !strings.HasPrefix(got[n], "left out") {
				diff := udiff.Unified("original", "rewritten", want[n], got[n])
				t.found(n/gen.Worlds, fmt.Sprintf("run %d (world %d) differs in the %s build under %v:\n%.3000s", n, n%gen.Worlds, l.name, s, diff))
			}
		}
	}
	return nil
}

var runMark = regexp.MustCompile(`\n=== run \d+\n`)

// runs returns all that each run did. It starts the program again after one that ended it.
func (t *trial) runs(folder, worlds string, env []string) (all []string, err error) {
	for len(all) < len(t.Cases)*gen.Worlds {
		b, err := observe(10*time.Minute, t.path(folder+"/m"), env, strconv.Itoa(len(all)), worlds)
		if err != nil {
			return nil, err
		}
		stdout, stderr := runMark.Split(b.Stdout, -1)[1:], runMark.Split(b.Stderr, -1)[1:]
		if len(stdout) == 0 || len(stdout) != len(stderr) {
			return nil, fmt.Errorf("%s stopped between runs, after run %d: %.2000s", folder, len(all), b.Stderr)
		}
		for i := range stdout {
			all = append(all, stdout[i]+"stderr:\n"+stderr[i])
		}
		if env == nil && (b.Status == 2 || b.Hung) {
			return nil, fmt.Errorf("%s crashes or hangs: %s", t.File((len(all)-1)/gen.Worlds), stderr[len(stderr)-1])
		}
		if b.Status != 0 {
			all[len(all)-1] += fmt.Sprintln("exit status", b.Status)
		}
	}
	return all, nil
}

// count does not credit a case with the loops in or around its site.
func (t *trial) count(prog *load.Program, files map[string][]byte) error {
	ran, byFunc := traced(t.path("trace")), map[string][]*plan.Site{}
	for _, pkg := range prog.Packages {
		for _, site := range pkg.Plan.Sites {
			byFunc[site.Func] = append(byFunc[site.Func], site)
		}
	}
	for i := range t.Cases {
		lines := strings.Split(string(files[t.File(i)]), "\n")
		for _, site := range byFunc[t.Host(i)] {
			line, err := testenv.TraceLine(site)
			if err != nil {
				return err
			}
			if ran[line] && (site.What != plan.ALoop || strings.HasSuffix(lines[site.Pos.Line-1], gen.Marker)) {
				t.parallel++
				break
			}
		}
	}
	return nil
}
