package effects

import (
	"go/ast"
	"slices"

	"golang.org/x/tools/go/ssa"

	"github.com/detpar/detpar/analysis/internal/flow"
)

// The file system is one resource. A write agrees with both kinds of read.
var (
	filesCell    = Cell{Slot: "files/"}
	contentsCell = Cell{"files/", "contents"} // read by a path that a task can be told
	listingCell  = Cell{"files/", "listing"}

	// handleCell is read at an open file that is written to, which says which one that is.
	handleCell = Cell{"handle/", "handle"}
)

var outside = pointerTo(Root{Kind: rootOutput})

// Files reports whether an access is to the file system.
func (a Access) Files() bool { return a.Cell.Slot == filesCell.Slot }

// Opens reports whether an access opens a file to read it.
func (a Access) Opens() bool { return a.Cell == contentsCell }

// Handle reports whether an access stands for a write to the open file at its location.
func (a Access) Handle() bool { return a.Cell == handleCell }

// readFiles records a read, which only a pipe can make ahead of its turn.
func (s *solver) readFiles(cell Cell) {
	s.touch(outside, Access{Cell: cell}, nil)
	s.need(InPipe, "reads files")
}

func (s *solver) writeHandle(f ssa.Value) {
	if s.output(); !isGlobal(f, "os.Stdout", "os.Stderr") {
		s.touch(s.refsOf(f), Access{Cell: handleCell}, nil)
	}
}

// openedHere reports whether the code being solved has itself opened a file for reading.
func (s *solver) openedHere(f ssa.Value) bool {
	return s.inside[f] && isCallOf(maker(f), "os.Open")
}

// Paths returns the arguments by which a function of the table reads or writes files, and
// whether it returns an open one.
func Paths(call *ssa.CallCommon) (reads, writes []int, opens bool) {
	e := entryOf(call)
	if e == nil {
		return nil, nil, false
	}
	for i := range call.Args {
		if e.readsPath(i, call.Args) {
			reads = append(reads, i)
		} else if e.role(i).has(saved) {
			writes = append(writes, i)
		}
	}
	return reads, writes, e.opens
}

// readsPath allows for the parser, which opens the file only if it is given no text.
func (e *entry) readsPath(i int, args []ssa.Value) bool {
	return e.role(i).has(opened) && (e.needs == nil || isNil(args[i+1]))
}

// WalkedBy returns the call of filepath.WalkDir or filepath.Walk that is the only use of a
// func literal, or nil.
func WalkedBy(fn *ssa.Function) *ssa.Call {
	if _, literal := fn.Syntax().(*ast.FuncLit); !literal || len(fn.Params) != 3 {
		return nil
	}
	for _, instr := range flow.Instructions(fn.Parent().Blocks) {
		call, ok := instr.(*ssa.Call)
		if !ok || !isCallOf(call, "path/filepath.Walk", "path/filepath.WalkDir") {
			continue
		}
		callback := unconverted(call.Call.Args[1])
		if (&ssa.CallCommon{Value: callback}).StaticCallee() == fn && !named(callback) {
			return call
		}
	}
	return nil
}

// named reports whether a closure is kept in a variable.
func named(closure ssa.Value) bool {
	return closure.Referrers() != nil && slices.ContainsFunc(*closure.Referrers(), func(user ssa.Instruction) bool {
		ref, debug := user.(*ssa.DebugRef)
		return debug && ref.Object() != nil
	})
}

// fromWalk reports whether v is a parameter that package filepath fills in.
func fromWalk(v ssa.Value) bool {
	param, ok := v.(*ssa.Parameter)
	return ok && WalkedBy(param.Parent()) != nil
}

// standardEntry reports whether v is an fs.DirEntry or an fs.FileInfo that package os made.
func standardEntry(v ssa.Value) bool {
	if call := maker(v); call != nil {
		return isCallOf(call, "os.Stat", "os.Lstat", "(*os.File).Stat") ||
			call.Call.IsInvoke() && call.Call.Method.Name() == "Info" && standardEntry(call.Call.Value)
	}
	if load, ok := v.(*ssa.UnOp); ok {
		at, ok := load.X.(*ssa.IndexAddr)
		return ok && isCallOf(maker(at.X), "os.ReadDir") && onlyRead(at.X)
	}
	return fromWalk(v) && !flow.IsError(v.Type())
}

// onlyRead reports whether nothing is done with a slice but to measure it and load elements.
func onlyRead(list ssa.Value) bool {
	return !slices.ContainsFunc(*list.Referrers(), func(user ssa.Instruction) bool {
		switch user := user.(type) {
		case *ssa.DebugRef, *ssa.UnOp:
			return false
		case *ssa.IndexAddr:
			return !onlyRead(user)
		case *ssa.Call:
			return flow.Builtin(user) != "len"
		}
		return true
	})
}

// entryMethod records a call on a standard entry, and reports false for one that it does not know.
func (s *solver) entryMethod(method string) bool {
	if method == "Info" {
		s.readFiles(listingCell)
	}
	return slices.Contains([]string{"Info", "IsDir", "ModTime", "Mode", "Name", "Size", "Type"}, method)
}

// ClosesOpened reports whether a call closes a file that its function got from os.Open.
func ClosesOpened(call *ssa.CallCommon) bool {
	e := entryOf(call)
	return e != nil && e.role(0).has(closed) && isCallOf(maker(call.Args[0]), "os.Open")
}
