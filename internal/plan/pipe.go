package plan

// A Pipe is how to run a loop whose iterations, called items, are known only one by one, or
// that has more than two stages. The header and the head run on the calling goroutine.
// Stages count from 0: segment n has the parallel stage 2n and the ordered stage 2n+1.
type Pipe struct {
	// Of a for statement. Early and Late are the operands of its condition; a late one is
	// tested in the ordered stage. Step is the body's last statement, if that counts as Post.
	Init, Post, Step Span
	Early, Late      []Span
	Search           Span // the condition, if it is all of the parallel stage; the body is then the Step
	Endless          bool // control never gets past the statement

	Counted bool // the Estimate is of the real trip count
	Closes  bool // control never gets to the end of the body

	Clause Span   // of a range statement: all between "for" and the brace
	Fresh  []*Var // its variables, where each item needs its own
	Walk   *Walk

	Head     Span
	Asides   []int     // where the head waits for all earlier items
	Lifts    []Hoist   // calls that it makes for the statement after it
	Gated    []Span    // the readers that it reads with no buffer between
	Views    []Span    // its calls of Scanner.Bytes
	Save     []*Var    // the iteration's variables that it hands on
	Closers  []Wrapped // statements that defer the closing of a file
	Segments []*Segment
	Carried  []Carried
	Tokens   []Token
	Delayed  []Delayed
	Sizes    map[*Var]int64 // bytes for each element of a string or a slice that is handed on

	// As the runtime's Pipe.
	Exits, Exact, Single, Reads, Looks, Writes bool
}

// Stages returns their number.
func (p *Pipe) Stages() int {
	if p.Segments[len(p.Segments)-1].Ordered {
		return 2 * len(p.Segments)
	}
	return 2*len(p.Segments) - 1
}

// A Segment is a parallel stage, and the ordered one that follows it.
type Segment struct {
	Cut     *Cut
	Ordered bool // false only for the last
	Load    []Copied
	Consts  []Span // declarations that the parallel stage repeats
	Save    []*Var // at the end of the ordered stage
}

// Carried is a variable that iterations share and one stage changes. Later stages read what
// it held after their item, and it is set back to that if the item stops the loop.
type Carried struct {
	Var   *Var
	Stage int // -1 for the head
}

// A Token is a bufio.Scanner whose current token is kept for later stages.
type Token struct {
	Scanner Span
	Uses    []Span // in those stages, as the receiver of Text or Bytes
}

// A Delayed is a statement before the heavy work that runs in the ordered stage after it.
type Delayed struct {
	Span Span
	Vars []Copied // saved where it stood
}

// A Walk is a call of filepath.WalkDir or filepath.Walk, whose callback is the loop's body.
type Walk struct {
	Func      Span   // that is called
	Name      string // of that function
	Type      Code
	Callback  Code
	Signature Span
	Returns   []Wrapped // those that go on unless their value, if any, is an error
}

// Wrapped is a statement, and the expression in it that is kept.
type Wrapped struct{ Span, Value Span }

// A FileUse is a path that a task is told of, or a call whose open file it is.
type FileUse struct {
	Span Span
	Verb string // the task's method
}

// A Half is the start of a function, up to its first need of order. It returns the rest.
type Half struct {
	Func    Func
	NameAt  int    // in the call
	Callee  Span   // all before the call's parenthesis
	Args    []Span // in step with Params
	Params  []HalfParam
	Rest    Span
	Tails   []Tail   // ways out before the rest, which are put off too
	Shadows []string // variables that the rest assigns to with :=
	Ahead   Ahead
}

// A HalfParam is a parameter of a function that is cut in two.
type HalfParam struct {
	Name string
	Type Span
	Late bool // only the rest needs it
}
