package guard

import (
	"fmt"
	"go/types"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"github.com/detpar/detpar/analysis/internal/symbolic"
	"github.com/detpar/detpar/internal/plan"
)

// A Writer spells out what its scope has accepted, with the placeholders of plan.Guards.
type Writer struct {
	*Scope
	Out *plan.Guards

	Loads  []*symbolic.Expr // the addresses that its text reads
	Inputs []int            // that its text names

	variants map[string]string
}

// define returns the placeholder for a value, which is computed once.
func (w *Writer) define(name, value string) string {
	i := slices.IndexFunc(w.Out.Definitions, func(d plan.Definition) bool { return d.Value == value })
	if i < 0 {
		i, w.Out.Definitions = len(w.Out.Definitions), append(w.Out.Definitions, plan.Definition{Name: name, Value: value})
	}
	return "$" + strconv.Itoa(i)
}

// Code returns the text of some code, and notes its imports.
func (w *Writer) Code(c plan.Code) string {
	w.Out.Imports = append(w.Out.Imports, c.Imports...)
	return c.Text
}

func (w *Writer) root(e *symbolic.Expr) Name {
	if e.Op == symbolic.Input {
		e, w.Inputs = symbolic.NewInput(e.N), append(w.Inputs, e.N)
	}
	name := w.Name(e)
	w.Code(name.Code)
	return name
}

func (w *Writer) reads(load *symbolic.Expr) *symbolic.Expr {
	addr := load.Args[0]
	if !slices.ContainsFunc(w.Loads, addr.Equal) {
		w.Loads = append(w.Loads, addr)
	}
	return addr
}

// stored reports whether a pointer is held somewhere, and is not just taken.
func (w *Writer) stored(e *symbolic.Expr) bool {
	return e.Op == symbolic.Load || e.Op == symbolic.Input && !w.root(e).Variable
}

// Value returns a plain leaf or address.
func (w *Writer) Value(e *symbolic.Expr) string {
	switch {
	case !w.stored(e):
		return "&" + w.variable(e)
	case e.Op == symbolic.Load:
		return w.variable(w.reads(e))
	}
	return strings.Join(append([]string{w.root(e).Text}, symbolic.Steps(e.Name)...), ".")
}

// variable returns what is at a plain address.
func (w *Writer) variable(addr *symbolic.Expr) string {
	switch {
	case w.stored(addr):
		return "(*" + w.Value(addr) + ")"
	case addr.Op == symbolic.Field:
		return w.holder(addr.Args[0]) + "." + addr.Name
	case addr.Op == symbolic.Elem:
		return w.holder(addr.Args[0]) + "[" + w.Int(addr.Args[1]) + "]"
	}
	return w.root(addr).Text
}

// holder returns what a selector or an index may follow.
func (w *Writer) holder(e *symbolic.Expr) string {
	if w.stored(e) {
		return w.Value(e)
	}
	return w.variable(e)
}

// Footprint returns the cells at an address. The role goes into its name.
func (w *Writer) Footprint(addr *symbolic.Expr, role string) string {
	words := strings.FieldsFunc(strings.ReplaceAll(w.Label(addr), "[_]", ""), func(r rune) bool { return r != '_' && !unicode.IsLetter(r) && !unicode.IsDigit(r) })
	return w.define(words[len(words)-1]+role, w.footprint(addr))
}

// footprint returns a new one, which Field may change.
func (w *Writer) footprint(addr *symbolic.Expr) string {
	switch {
	case addr.Op == symbolic.Elem:
		return w.elements(addr.Args[0], addr.Args[1])
	case addr.Op == symbolic.Field && (Slice(addr) != nil || !w.Plain(addr)):
		return fmt.Sprintf("%s.Field(%d)", w.footprint(addr.Args[0]), w.Field(addr))
	case w.Plain(addr):
		return "$loop.Variable(" + w.Value(addr) + ")"
	case addr.Op == symbolic.Unbox:
		return w.Cells(addr.Args[0]) + ".As((*" + w.root(addr).Text + ")(nil))"
	}
	return w.Cells(addr) + ".Pointees()"
}

func (w *Writer) elements(base, index *symbolic.Expr) string {
	array, anywhere := w.array(base), index.Op == symbolic.Unknown
	switch {
	case w.Plain(base) && (array == nil || w.follows(base)):
	case array != nil && anywhere:
		return w.Footprint(base, "Arrays") + ".Within($rt.Below($rt.Const($rt.MaxInt)))"
	case array != nil:
		return w.Footprint(base, "Arrays") + ".Within(" + w.index(index) + ")"
	case anywhere:
		return w.Cells(base) + ".AllRows()"
	default:
		return w.Cells(base) + ".Rows(" + w.index(index) + ")"
	}
	slice := w.holder(base)
	if array != nil {
		slice += "[:]"
	}
	if anywhere {
		return "$loop.Anywhere(" + slice + ")"
	} else if l := linear(index); l.others == nil {
		return fmt.Sprintf("$loop.Elements(%s, %s, %s)", slice, w.Int(l.start), w.Int(l.stride))
	}
	return "$loop.At(" + slice + ", " + w.index(index) + ")"
}

// Cells returns a footprint of what holds a leaf.
func (w *Writer) Cells(leaf *symbolic.Expr) string {
	if leaf.Op == symbolic.Load {
		return w.Footprint(w.reads(leaf), "Cells")
	}
	whole := symbolic.NewInput(leaf.N)
	text := "$loop.Value(" + w.Value(whole) + ")"
	if _, ok := core(w.TypeOf(whole)).(*types.Interface); ok {
		text = "$loop.Interface(" + w.Value(whole) + ")"
	}
	for _, i := range w.Fields(leaf) {
		text += fmt.Sprintf(".Field(%d)", i)
	}
	return text
}
