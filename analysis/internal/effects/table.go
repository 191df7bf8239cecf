package effects

import (
	"go/types"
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

	slices   bool // the results may point into argument 0
	writes   bool // it may write the elements of argument 0, up to the capacity
	sink     bool // argument 0 is a writer, and is written to
	prints   bool // it writes to stdout
	formats  bool // the last argument is a list for fmt, which calls methods
	sized    bool // argument 1 says how much it allocates
	fusible  bool // once inlined, it may add an argument or return a product
	total    bool // it never panics
	failure  bool // it returns an error that is never nil
	noReturn bool
}

func (e *entry) readOnly() bool {
	return !e.writes && !e.sink && !e.prints && !e.formats && !e.noReturn
}

// summary returns the facts that need no call to apply them to.
func (e *entry) summary() *Summary {
	sum := &Summary{Cost: e.cost, Total: e.total, PlainErrors: true, Inline: 1, Floats: Floats{Products: e.fusible, Adds: e.fusible}}
	if e.cost.Ops > divideOps {
		sum.Inline = 0
	}
	if e.sized {
		sum.BoundedBy = []int{1}
	}
	return sum
}

var (
	quick = Cost{Ops: 2}
	short = Cost{Ops: 30}
	long  = Cost{Ops: 150}
	scan  = Cost{Ops: 100, Open: true}
)

// The functions that strings and bytes have in common.
const (
	textTests  = "Compare Contains ContainsAny ContainsRune EqualFold HasPrefix HasSuffix Index IndexAny IndexByte IndexRune LastIndex LastIndexAny LastIndexByte"
	textParts  = "Cut CutPrefix CutSuffix Trim TrimLeft TrimPrefix TrimRight TrimSpace TrimSuffix"
	textSplits = "Fields Split SplitAfter SplitAfterN SplitN"
	textCopies = "Clone Join ToLower ToTitle ToUpper ToValidUTF8"
	textScans  = "Count Replace ReplaceAll"
)

var tableRows = []struct {
	prefix, names string
	entry         entry
}{
	{"math.", "Abs Ceil Copysign Float32bits Float32frombits Float64bits Float64frombits Floor FMA Inf IsInf IsNaN " +
		"Max Min NaN Round RoundToEven Signbit Sqrt Trunc", entry{cost: Cost{Ops: 4}, total: true}},
	{"math.", "Acos Acosh Asin Asinh Atan Atan2 Atanh Cbrt Cos Cosh Erf Erfc Erfinv Exp Exp2 Expm1 Frexp " +
		"Gamma Hypot Ilogb J0 J1 Ldexp Lgamma Log Log1p Logb Mod Modf Nextafter Nextafter32 Pow " +
		"Remainder Sin Sincos Sinh Tan Tanh Y0 Y1", entry{cost: Cost{Ops: 40}, total: true}},
	{"math.", "Dim Erfcinv Log10 Log2 Pow10", entry{cost: Cost{Ops: 40}, total: true, fusible: true}},
	{"math/bits.", "Div Div32 Div64 Rem Rem32 Rem64", entry{cost: Cost{Ops: divideOps}}},

	{"strings.", textTests + " " + textParts + " " + textCopies, entry{cost: short}},
	{"strings.", textSplits + " " + textScans, entry{cost: scan}},
	{"strings.", "Repeat", entry{cost: short, sized: true}},
	{"strings.Builder.", "Write WriteByte WriteRune WriteString Reset", entry{cost: Cost{Ops: 10}, sink: true}},
	{"strings.Builder.", "Grow", entry{cost: short, sink: true, sized: true}},
	{"strings.Builder.", "Cap Len String", entry{cost: quick}},
	{"bytes.", textTests + " Equal " + textCopies, entry{cost: short}},
	{"bytes.", textParts, entry{cost: short, slices: true}},
	{"bytes.", textSplits, entry{cost: scan, slices: true}},
	{"bytes.", textScans, entry{cost: scan}},
	{"bytes.", "Repeat", entry{cost: short, sized: true}},
	{"bytes.Buffer.", "Write WriteByte WriteRune WriteString", entry{cost: Cost{Ops: 10}, sink: true}},

	{"strconv.", "Atoi FormatBool FormatInt FormatUint Itoa ParseBool ParseFloat ParseInt ParseUint Quote QuoteRune Unquote",
		entry{cost: short}},
	{"strconv.", "FormatFloat", entry{cost: long}},
	{"strconv.", "AppendBool AppendFloat AppendInt AppendQuote AppendUint", entry{cost: short, writes: true, slices: true}},

	{"sort.", "Float64s Ints Strings", entry{cost: scan, writes: true}},
	{"crypto/md5.", "Sum", entry{cost: scan}},
	{"crypto/sha1.", "Sum", entry{cost: scan}},
	{"crypto/sha256.", "Sum224 Sum256", entry{cost: scan}},
	{"crypto/sha512.", "Sum384 Sum512", entry{cost: scan}},
	{"hash/crc32.", "ChecksumIEEE", entry{cost: scan}},

	{"regexp.", "MustCompile QuoteMeta", entry{cost: long}},

	{"errors.", "New", entry{cost: short, failure: true}},
	{"fmt.", "Errorf", entry{cost: long, formats: true, failure: true}},
	{"fmt.", "Sprint Sprintf Sprintln", entry{cost: long, formats: true}},
	{"fmt.", "Append Appendf Appendln", entry{cost: long, formats: true, writes: true, slices: true}},
	{"fmt.", "Print Printf Println", entry{cost: long, formats: true, prints: true}},
	{"fmt.", "Fprint Fprintf Fprintln", entry{cost: long, formats: true, sink: true}},
	{"io.", "WriteString", entry{cost: short, sink: true}},
	{"os.File.", "Write WriteString", entry{cost: long, sink: true}},

	{"os.", "Exit", entry{noReturn: true}},
	{"runtime.", "Goexit", entry{noReturn: true}},
	{"log.", "Fatal Fatalf Fatalln Panic Panicf Panicln", entry{noReturn: true}},
	{"log.Logger.", "Fatal Fatalf Fatalln Panic Panicf Panicln", entry{noReturn: true}},
}

var table = func() map[string]*entry {
	m := map[string]*entry{}
	for i, row := range tableRows {
		for name := range strings.FieldsSeq(row.names) {
			m[row.prefix+name] = &tableRows[i].entry
		}
	}
	return m
}()

func lookup(obj *types.Func) *entry {
	if obj == nil || obj.Pkg() == nil {
		return nil
	}
	return table[obj.Pkg().Path()+"."+FuncName(obj)]
}

func tableEntry(fn *ssa.Function) *entry {
	if fn.Blocks != nil && fn.Syntax() == nil {
		return nil // a wrapper, whose arguments are not the method's
	}
	obj, _ := fn.Object().(*types.Func)
	return lookup(obj)
}

// NeverReturns reports whether obj ends the process or the goroutine, or panics.
func NeverReturns(obj *types.Func) bool { return lookup(obj) != nil && lookup(obj).noReturn }

// whyOpaque says what is wrong with a function that has no summary.
func (p *Package) whyOpaque(obj *types.Func) string {
	if obj == nil || obj.Pkg() == nil {
		return "is not known"
	}
	switch path, name := obj.Pkg().Path(), FuncName(obj); {
	case path == "sync" || path == "sync/atomic":
		return "synchronises with other goroutines"
	case path == "time" && (name == "Now" || name == "Since" || name == "Until"):
		return "reads the clock; overlapping iterations would change what it measures"
	case path == "time" && name == "Sleep":
		return "paces the loop"
	case path == "runtime" && strings.HasPrefix(name, "Caller"):
		return "looks at its callers"
	case layout.IsTwins(p.Position(obj.Pos()).File):
		return "is already parallel"
	}
	return "has effects that detpar does not know"
}
