package plan

// A Loop is how to run a site in parallel. Strings that hold Go expressions use
// the variables' Names.
type Loop struct {
	Stmt Span // the statement, with its labels
	Body Span // the statements that each iteration runs

	// Digest changes with the text of the enclosing function and of all that the
	// proof read.
	Digest uint64

	TypeParams []TypeParam
	Consts     []Span // local constant declarations that the loop uses
	Vars       []*Var
	Header     Header
	Estimate   Estimate

	// Cut divides the body into stages. It is nil if all of it is parallel.
	Cut *Cut

	// If Pipe is set, it divides the body instead, and Header serves only the Estimate.
	Pipe *Pipe

	Results   []Code // of the enclosing function, if a tail returns values
	Exits     []Exit
	Tails     []Tail
	Continues []Span // labels in "continue" statements that name this loop

	Advances []Advance
	Guards   Guards
	Scratch  []*Scratch
	Fusing   Fusing
	RowLoops []*RowLoop
	Alone    bool // a copy of Stmt that keeps its rows may run in its place, with no guard

	UsesThread bool // its files, or code under a directive, may depend on the caller's thread

	Nudges bool    // it may not end in an iteration that comes after an exit in the ordered stage
	Ahead  Ahead   // applies to the parallel stage
	Twins  []*Twin // all that Ahead calls, directly or not
}

// A TypeParam is a type parameter of the enclosing function or its receiver.
type TypeParam struct {
	Name       string
	Constraint Code
}

// A Var is a local variable that generated code has to name.
type Var struct {
	Source string // its name in the user's file
	Name   string // its name in generated code
	Type   Code
	Uses   []int // every identifier in the loop that means it

	Outer   bool // declared before the loop, so the hook passes it
	Output  bool // outer and assigned: the hook copies it back
	Pointer bool // its address matters: passed, or carried across a cut, by pointer
	Length  bool // later stages only ask for its length, so its contents need not be kept
}

// A Header gives the iterations. Exactly one of Counter and Range is set.
type Header struct {
	Counter *Counter
	Range   *Range
}

// A Counter is a variable stepped until a test fails.
type Counter struct {
	Var      *Var
	Used     bool // by the body
	Init     Span
	Declared []*Var // by Init
	Tested   Span   // the counter, perhaps with an offset
	Test     string // "<", "<=", ">", ">=" or "!=", with Tested on the left
	Limit    Operand
	Step     Operand // empty for 1
	Down     bool    // Step is subtracted
	Kind     string  // the underlying type, such as "uint8"
	Plain    bool    // an int that runs 0, 1, 2, ...
	Length   bool    // Var is a slice among the Advances, and Tested is its length
}

// Tests gives the runtime's name for each comparison.
var Tests = map[string]string{"<": "Less", "<=": "LessEqual", ">": "Greater", ">=": "GreaterEqual", "!=": "NotEqual"}

// An Operand is an expression of the counter's type.
type Operand struct {
	Span     Span
	Constant bool
	Untyped  bool // it takes its type from where it stands
}

// A Range is a range clause over a slice, an array or an integer.
type Range struct {
	Operand    Span
	Name       string // for the operand's value; it is not declared if empty
	Kind       string // of an integer operand, as for a Counter
	Plain      bool   // Key is an int that the body only reads
	Once       bool   // evaluating the operand has effects or is costly
	Key, Value *Var   // nil unless the body uses them
}

// An Estimate is the hook's guess at the work.
type Estimate struct {
	Trips int    // if not 0, use this and do not evaluate the header
	Cost  string // simple operations in one iteration
	Vars  []*Var // those that the header and Cost need
}

// A Cut is a list of statements whose start is parallel and whose rest is ordered.
type Cut struct {
	Parallel []Piece
	Hoists   []Hoist // calls of the first ordered statement that run in parallel
	Ordered  Span

	// Hands is set if an iteration that gets to the end of the parallel part is
	// passed to the ordered stage from here, and not from an enclosing cut.
	Hands  bool
	Save   []*Var // stored at the end of the parallel part
	Load   []Copied
	Consts []Span // declarations that the ordered stage repeats
}

// Stages returns the text of each stage. Hoisted calls are in both.
func (c *Cut) Stages() (parallel, ordered []Span) {
	if c == nil {
		return nil, nil
	}
	for _, p := range c.Parallel {
		if parallel = append(parallel, p.Span); p.Fork != nil {
			for _, branch := range []*Cut{p.Fork.Then, p.Fork.Else} {
				par, ord := branch.Stages()
				parallel, ordered = append(parallel, par...), append(ordered, ord...)
			}
		}
	}
	for _, h := range c.Hoists {
		parallel = append(parallel, h.Span)
	}
	if !c.Ordered.Empty() {
		ordered = append(ordered, c.Ordered)
	}
	return parallel, ordered
}

// A Piece is parallel statements, or an if statement with cuts in its branches.
type Piece struct {
	Span Span // for a fork, from "if" up to the brace
	Fork *Fork
}

// A Fork is the branches of an if statement. Else may be nil.
type Fork struct{ Then, Else *Cut }

// A Hoist is a call whose results cross a cut.
type Hoist struct {
	Span    Span
	Name    string // of the callee
	Results []Code
	Half    *Half // if set, only that runs in parallel, and the one result is the rest
}

// Copied is a variable that is declared again, with the value it had.
type Copied struct {
	Var    *Var
	Unread bool // what follows only assigns to it
}

// A Tail is statements that are sure to leave the loop. It runs on the calling
// goroutine once all tasks have ended, so it may do anything.
type Tail struct {
	Span    Span
	Shadows []Copied // the iteration's variables that it uses
	Returns bool     // it ends in an Exit, not in a call that never returns
}

// An Exit is a statement in a tail that leaves the loop.
type Exit struct {
	Span   Span
	Resume string // what the hook then does, such as "return"; "" to go on after the loop
	Values Span   // of a return statement
}

// An Advance is a variable that every iteration moves on by the same step. Each
// iteration gets a copy with the value that it would have found.
type Advance struct {
	Var   *Var
	Step  string // an int, spelt as in Guards
	Fixed bool   // Step is a constant
	Slice bool   // the step is cut from its front
}

// Guards are the tests at entry. In their text, $rt stands for the runtime, $loop for
// the running loop, and $N for the Nth definition.
type Guards struct {
	Definitions []Definition
	Conditions  []string
	Imports     []Import

	// Undo is the footprints to save before each task, unless all of Calm holds.
	Undo, Calm []string

	Funcs [][]FuncName // $funcsN stands for the Nth list
}

// A Definition is an index or a footprint that the guards use.
type Definition struct {
	Name  string // a hint
	Value string
}

// A FuncName identifies a function at run time.
type FuncName struct {
	Name    string // with its package's path, unless File is set
	File    string
	Literal bool // it means a literal within that function

	First, Last int  // the lines of a literal
	Ambiguous   bool // only they tell it from one that must not run
}

// A Scratch is a variable of which the parallel stage has a copy for each task.
type Scratch struct {
	Var     *Var
	Parts   []ScratchPart
	Changes bool // the stage changes the variable itself, not only what it points to
}

// A ScratchPart is what a Scratch leads to by a path of field numbers and Derefs.
type ScratchPart struct {
	Reset Reset
	Path  []int
	Count string // if Filled; an int, spelt as in Guards
}

// Deref is the step of a path that follows a pointer.
const Deref = -1

// A Reset is a way of making memory forget what it held.
type Reset uint8

// The ways.
const (
	Overwritten Reset = iota // it is assigned to as a whole
	Filled                   // its first elements are assigned to
	Emptied                  // a slice is cut to length 0
	Cleared                  // a map loses all entries
	Restarted                // Reset is called on a buffer or a hash
)

// Fusing says on which builds a loop keeps its float bits when it is split.
type Fusing int

// From the most builds to the fewest.
const (
	AnyBuild   Fusing = iota
	FusesAlike        // x*y + z is fused always or never
	Unfused           // never
)

// Ahead lists the places that make code safe to run ahead of an exit.
type Ahead struct {
	Polls []int // just inside the body of each loop that might not end
	Sizes []Size
	Calls []TwinCall
	Files []FileUse
}

// A Size is an argument of make that might be huge.
type Size struct {
	Span  Span
	Bytes int64 // of one element
}

// A TwinCall is a call that goes to the callee's twin.
type TwinCall struct {
	Name           string
	NameAt, Lparen int
	HasArgs        bool
}

// A Twin is a copy of a function that takes the task and can be cancelled.
type Twin struct {
	Func      Func
	Recursive bool
	Ahead     Ahead
}
