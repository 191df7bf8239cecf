package effects

import (
	"go/types"
	"slices"
	"strings"

	"golang.org/x/tools/go/ssa"

	"github.com/detpar/detpar/internal/layout"
)

// An entry describes a function of the standard library whose source defeats the
// analysis, with assembly, unsafe, pools or reflection. Unless it says otherwise,
// the function reads all that its arguments reach, keeps none of it, and returns
// fresh memory. Argument 0 of a method is its receiver.
type entry struct {
	cost Cost

	roles   roles    // what else it does with each argument
	needs   needs    // what must be known about each argument
	methods []string // that it calls on an encoded, decoded or sorted argument

	slices    bool // the results may point into argument 0
	writes    bool // it may write the elements of argument 0; with slices, up to the capacity
	sink      bool // argument 0 is a writer, and is written to
	resets    bool // it empties that writer
	wraps     bool // its first result reads from or writes to argument 0
	prints    bool // it writes to stdout
	formats   bool // the last argument is a list for fmt, which calls methods
	scans     bool // the last argument is a list of pointers, which fmt fills in
	joins     bool // the last argument is a list of errors, which the result holds
	sized     bool // argument 1 says how much it allocates
	unbounded bool // a small argument may make it run or allocate without end
	fusible   bool // once inlined, it may add an argument or return a product
	outOfLine bool // its callback is never inlined into the caller
	total     bool // it never panics
	failure   bool // it returns an error that is never nil
	hash      bool // its result keeps to the contract of hash.Hash
	logs      bool // it writes to the standard logger
	lists     bool // it looks at files without opening one
	opens     bool // it returns a file that is open for reading
	seeded    bool // it draws from the generator of package math/rand
	random    bool // its result cannot be told from any other that it might give
	noReturn  bool
	fence     bool
}

func (e *entry) readOnly() bool {
	acts := func(r role) bool { return r.has(changed | runsCode | opened | peeked) }
	return !e.writes && !e.sink && !e.prints && !e.formats && !e.noReturn && !e.lists && !e.seeded && !e.random && e.needs == nil && !slices.ContainsFunc(e.roles, acts)
}

// summary returns the facts that need no call to apply them to.
func (e *entry) summary() *Summary {
	sum := &Summary{Cost: e.cost, Total: e.total, Checked: e.total, PlainErrors: true, Inline: 1, Floats: Floats{Products: e.fusible, Adds: e.fusible}}
	sum.Steady = !e.cost.Open && !e.formats && !e.random && !slices.ContainsFunc(e.roles, func(r role) bool { return r.has(runsCode) })
	if e.cost.Ops > divideOps {
		sum.Inline = 0
	}
	for i := range max(len(e.roles), 2) {
		if e.role(i).has(size) {
			sum.BoundedBy = append(sum.BoundedBy, i)
		}
	}
	if e.unbounded {
		sum.Endless = &Cause{Text: "may do a huge amount of work on a small input"}
	}
	return sum
}

var (
	quick = Cost{Ops: 2}
	short = Cost{Ops: 30}
	long  = Cost{Ops: 150}
	scan  = Cost{Ops: 100, Open: true}
	bulk  = Cost{Ops: 1000, Open: true}
)

// A row gives one entry to several functions of a package, or methods of a type.
type row struct {
	prefix, names string
	entry         entry
}

func allRows() []row {
	return slices.Concat(numberRows, textRows, collectionRows, dataRows, processRows, randomRows, hashRows)
}

var table = map[string]*entry{}

// Rows refer to functions that consult the table, so an initialiser would be a cycle.
func init() {
	for _, row := range allRows() {
		for name := range strings.FieldsSeq(row.names) {
			table[row.prefix+name] = &row.entry
		}
	}
}

func lookup(obj *types.Func) *entry {
	if obj == nil || obj.Pkg() == nil {
		return nil
	}
	if isNodeMethod(obj) {
		return &nodeMethod
	}
	return table[obj.Pkg().Path()+"."+funcName(obj)]
}

func tableEntry(fn *ssa.Function) *entry {
	if fn.Blocks != nil && fn.Syntax() == nil {
		return nil // a wrapper, whose arguments are not the method's
	}
	obj, _ := fn.Object().(*types.Func)
	return lookup(obj)
}

// entryOf returns the entry for the function that a call runs, or nil.
func entryOf(call *ssa.CallCommon) *entry {
	if callee := Callee(call); callee != nil {
		return tableEntry(callee)
	}
	return nil
}

// NeverReturns reports whether obj ends the process or the goroutine, or panics.
func NeverReturns(obj *types.Func) bool { return lookup(obj) != nil && lookup(obj).noReturn }

const (
	readsClock = "reads the clock; overlapping iterations would change what it measures"
	paces      = "paces the loop"
)

// Timed reports whether the text of a cause is about time, which no directive should waive lightly.
func Timed(text string) bool {
	return strings.HasSuffix(text, readsClock) || strings.HasSuffix(text, paces)
}

// whyOpaque says what is wrong with a function that has no summary.
func (p *Package) whyOpaque(obj *types.Func) string {
	if obj == nil || obj.Pkg() == nil {
		return "is not known"
	}
	switch path, name := obj.Pkg().Path(), funcName(obj); {
	case path == "sync" || path == "sync/atomic":
		return "synchronises with other goroutines"
	case path == "time" && (name == "Now" || name == "Since" || name == "Until"):
		return readsClock
	case path == "time" && name == "Sleep":
		return paces
	case path == "runtime" && strings.HasPrefix(name, "Caller"):
		return "looks at its callers"
	case layout.IsTwins(p.Position(obj.Pos()).File):
		return "is already parallel"
	}
	return "has effects that detpar does not know"
}
