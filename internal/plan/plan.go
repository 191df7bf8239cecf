// Package plan is what the analysis decided about a package, as plain data. It is
// all that the code generator and the reports get to see.
//
// Offsets and spans count bytes in the source file that the analysis read.
package plan

import (
	"cmp"
	"fmt"
	"slices"
)

// A Position is a place in a file on disk; //line directives do not move it.
type Position struct {
	File         string
	Line, Column int
}

func (p Position) String() string { return fmt.Sprintf("%s:%d:%d", p.File, p.Line, p.Column) }

// A Span is the bytes from Start up to End. The zero Span is no text.
type Span struct{ Start, End int }

// Empty reports whether the span holds no text.
func (s Span) Empty() bool { return s.Start >= s.End }

// Contains reports whether the span holds the byte at offset.
func (s Span) Contains(offset int) bool { return s.Start <= offset && offset < s.End }

// A Note is one line of an explanation.
type Note struct {
	Pos  Position
	Text string
}

// A Package holds the sites of one package, in source order.
type Package struct {
	Name     string
	Names    []string // declared at package level, under any build tags
	Files    []*File
	Sites    []*Site
	Copies   []*Copy
	Marked   []*Marked
	Mistakes []Note // misspelt or misplaced directives
	Faults   []Note // bugs in the analysis; what they touch stays sequential
	Options  Options
}

// Clone returns a plan whose sites can be refused without changing p's.
func (p *Package) Clone() *Package {
	c := *p
	c.Sites = slices.Clone(p.Sites)
	for i, s := range p.Sites {
		c.Sites[i] = new(*s)
	}
	return &c
}

// Init is what a package's initialisation may do to memory, files and output that
// are not its own. It is a package fact, exported only if Reads is set.
type Init struct{ Reads, Writes bool }

// AFact marks Init as an analysis fact.
func (*Init) AFact() {}

// A File is a source file that code may be copied from.
type File struct {
	Name       string
	Constraint string // as in a //go:build line, with what the name implies
	Imports    []ImportUse
}

// An Import is a package under the name that a file knows it by.
type Import struct{ Name, Path string }

// An ImportUse is an identifier that needs an import.
type ImportUse struct {
	Offset int
	Import Import
}

// Code is a type or an expression, as written beside the site's file.
type Code struct {
	Text    string
	Imports []Import
}

// A Site is a loop, or some calls of a function, and the verdict on it. Exactly one of Loop,
// Calls and Refusal is set.
type Site struct {
	What     What
	Pos      Position
	Offset   int
	LastLine int
	Func     string // the enclosing declaration, such as "sim.Model.Run"
	FuncLine int    // where that starts
	Weight   int64  // a static guess at the simple operations in one call of it

	Proved  bool // the analysis accepted it, even if it was refused afterwards
	Loop    *Loop
	Calls   *Calls
	Refusal *Refusal
	Remarks []Remark // of a parallel site
}

// Parallel reports whether the site is to be split.
func (s *Site) Parallel() bool { return s.Loop != nil || s.Calls != nil }

// Title returns words such as "loop in sim.Run".
func (s *Site) Title() string { return string(s.What) + " in " + s.Func }

// HookedAt returns the position of the loop or the function that gets the hook.
func (s *Site) HookedAt() Position {
	if s.What == ALoop {
		return s.Pos
	}
	return Position{File: s.Pos.File, Line: s.FuncLine, Column: 1}
}

// What is the kind of a site.
type What string

// The kinds. The last two have one site, and one hook, for all that a function splits.
const (
	ALoop      What = "loop"
	ARun       What = "run of calls"
	ARecursion What = "recursion"
)

// Refuse takes back the verdict on a parallel site.
func (s *Site) Refuse(why *Refusal) { s.Loop, s.Calls, s.Remarks, s.Refusal = nil, nil, nil, why }

// Heavier orders sites by weight, the greatest first.
func Heavier(a, b *Site) int { return cmp.Compare(b.Weight, a.Weight) }

// A Remark is a note on how a parallel site runs.
type Remark struct {
	Topic Topic
	Note
}

// A Topic is what a remark is about.
type Topic string

// The topics.
const (
	OnParallel Topic = "parallel"
	OnOrder    Topic = "in order"
	OnGuard    Topic = "guard"
	OnUndo     Topic = "undo"
	OnExit     Topic = "exit"
	OnWait     Topic = "wait"
	OnSignal   Topic = "signal"
	OnRenounce Topic = "renounce"
)

// A Refusal says why a site stays sequential.
type Refusal struct {
	Kind    Kind
	Summary string // follows the site's Title
	Chain   []Note // from the loop down to the responsible line
	Try     string // what the user might do; empty if nothing needs doing
}

// Faulted returns the refusal of a site that has shown a bug in detpar.
func Faulted(summary string, bug Note) *Refusal {
	return &Refusal{Kind: Fault, Summary: summary, Chain: []Note{bug}, Try: "report the bug"}
}

// A Kind is a class of refusal.
type Kind string

// The classes of refusal.
const (
	Light       Kind = "light"       // too little work to share
	Nested      Kind = "nested"      // an enclosing loop is parallel
	Off         Kind = "off"         // //detpar:off, or another tool's file
	Cold        Kind = "cold"        // a profile shows next to no time in it
	Uncounted   Kind = "uncounted"   // no trip count at entry
	Fence       Kind = "fence"       // something that nothing may move across
	Dependence  Kind = "dependence"  // iterations depend on each other
	Speculation Kind = "speculation" // running ahead of an exit is not safe
	Unsupported Kind = "unsupported" // the code cannot be moved to another file
	Fault       Kind = "fault"       // a bug in detpar
)

// A Func is a function declaration that is copied under another name.
type Func struct {
	File    string
	Name    string
	Decl    Span // from "func" to the closing brace
	NameAt  int
	Params  Span // with the parentheses
	Results Span
	Body    Span // with the braces
}

// A Copy spares some callers of a small function the cost of its hooks.
type Copy struct {
	Func    Func
	Hooks   bool   // keep the hooks, in a form that can still be inlined
	Results []Code // if Hooks is set
	Calls   []CallSite
}

// A CallSite is the callee's name in a call.
type CallSite struct {
	File   string
	Offset int
}
