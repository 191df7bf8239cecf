package plan

// Chains is a set of chains, as the runtime's Resources.
type Chains uint8

// Control is held by whatever may touch shared memory, exit, panic or never end.
const Control Chains = 1

// AllChains has every chain.
const AllChains = ^Chains(0)

// Calls is how a function starts its calls ahead. Its hook goes on in a twin.
type Calls struct {
	Digest uint64 // as for a Loop
	Size   string // an int that the hook works out from the arguments

	UsesThread bool // as in a Loop

	Chains  Chains // those that anything waits on
	InOrder bool   // waiting is the rule, not only a last resort
	Fusing  Fusing

	Linked []*Linked // the function's own twin comes first
	Twins  []*Twin   // all that those call to be cancellable, directly or not
	Leaves []Leaf    // if it is recursive
}

// A Leaf is a copy of a recursive function that splits no calls.
type Leaf struct {
	Func  Func
	Calls []TwinCall // to others of its recursion, which go to their leaves
}

// A Linked is a twin that takes links.
type Linked struct {
	Func    Func
	Forward Forward
	Renames []Rename

	Recursive bool // it goes on in its leaf, if that is better
	LeafWait  Wait
	Polls     bool // its leaf has a cancellable copy, among the Twins

	Steps  []Step
	Calls  []LinkedCall
	Ahead  Ahead
	Runs   []*Run
	Defers []int // the ends of its defer statements
	Sure   bool  // only the hook calls it, so its own statements are never ahead
}

// Forward is how a function passes on all that it was given.
type Forward struct {
	Receiver string
	TypeArgs []string
	Args     []string // the last may end in "..."
}

// A Rename moves a local name out of the way of generated code.
type Rename struct {
	From, To string
	At       []int
}

// A Wait is some chains, and what they stand for.
type Wait struct {
	Chains Chains
	Label  string
}

// A Step is what comes before a statement, in the order of the fields.
type Step struct {
	Stmt   Span
	Else   bool // the statement follows "else", and so needs braces
	Signal Wait
	Early  []Early
	Wait   Wait
}

// An Early is a call that is made before its statement's Wait.
type Early struct {
	Span    Span
	Results []Code
}

// A LinkedCall goes to the callee's twin.
type LinkedCall struct {
	TwinCall
	Keep Chains // what the caller has still to use
}

// A Run is statements whose calls are started ahead.
type Run struct {
	Span    Span
	Falls   bool  // control may get to its end
	Tails   []int // the statements before which it is closed
	Futures []*Future

	Copies   []string // the variables of which the scout has its own
	Unread   []string // among those
	Requires []Code   // in these, $rt stands for the runtime
	Scout    []Scouted
}

// A Scouted is a statement of a scout. Exactly one of the groups is set.
type Scouted struct {
	Kept   Span
	Unread []string // variables that it declares

	Start *Future

	Jump string // "return" or "continue"

	Block []Scouted

	Cond       Span
	Not        bool
	Then, Else []Scouted

	Loop *ScoutedLoop
}

// A ScoutedLoop is a loop that can be paused. The scout has run its first statement.
type ScoutedLoop struct {
	Cond, Post Span

	Operand    Span // if it is a range
	Counts     bool // over an integer
	Key, Value string

	Body []Scouted
}

// A Future is a call that is started ahead.
type Future struct {
	Span     Span
	Operands []Argument // evaluated by the scout; constants are left where they are
	Results  []Code
	Takes    []Taken

	Gap, Holds Chains
	Wait       Wait // before the call, if it has no twin

	// In these, $N stands for the Nth operand and $rt for the runtime.
	Requires []string
	Extents  []Extent
}

// A Taken is a variable, among a Future's operands, that holds a result of an earlier one.
type Taken struct {
	Span   Span
	From   *Future
	Result int
}

// An Argument is an operand of a Future.
type Argument struct {
	Span    Span
	Address bool // it is a receiver whose address is taken
	Type    Code // if it would get another on its own
}

// An Extent is the elements of a slice that a call may touch.
type Extent struct {
	Slice, Lo, Hi string
	Write         bool
}
