package sites

import (
	"cmp"
	"go/ast"
	"maps"
	"slices"

	"golang.org/x/tools/go/ssa"
	"golang.org/x/tools/go/types/typeutil"

	"github.com/detpar/detpar/analysis/internal/effects"
	"github.com/detpar/detpar/analysis/internal/flow"
	"github.com/detpar/detpar/analysis/internal/symbolic"
	"github.com/detpar/detpar/internal/plan"
)

// A scanner's token is valid only until its next read, so an item keeps a copy.

const sharesBuffer = "depends on a buffer that the next read overwrites"

// findTokens returns the calls of Scanner.Text and Scanner.Bytes on a scanner that has a gate,
// each with the first call on the same scanner.
func (s *site) findTokens() map[*ast.CallExpr]*ast.CallExpr {
	tokens, calls, first := map[*ast.CallExpr]*ast.CallExpr{}, callsIn(flow.BodyOf(s.stmt)), map[string]*ast.CallExpr{}
	for _, u := range s.uses {
		in, _ := u.event.Instr.(*ssa.Call)
		call := calls[u.pos]
		if !u.event.Peeks() || in == nil || call == nil || !effects.InTable(effects.Callee(&in.Call)) {
			continue
		}
		method, ok := call.Fun.(*ast.SelectorExpr)
		scanner := s.region.Frame().Value(in.Call.Args[0], in.Block())
		if ok && s.lastingPath(method.X) && slices.ContainsFunc(s.resolved, func(o *open) bool { return o.Kind == effects.GatedReader && symbolic.Same(o.Subject, scanner) }) {
			first[scanner.Key] = cmp.Or(first[scanner.Key], call)
			tokens[call] = first[scanner.Key]
		}
	}
	return tokens
}

// lastingPath reports whether e is a variable from before the body, or a field of one.
func (s *site) lastingPath(e ast.Expr) bool {
	if field, ok := e.(*ast.SelectorExpr); ok && s.info.Selections[field] != nil {
		return s.lastingPath(field.X)
	}
	v := s.varOf(e)
	return v != nil && (s.vars[v] == nil || s.lasting(s.vars[v]))
}

func receiver(call *ast.CallExpr) ast.Expr { return call.Fun.(*ast.SelectorExpr).X }

// isToken reports whether a use is one of those calls.
func (s *site) isToken(u *use) bool {
	for call := range s.pipe.tokens {
		if call.Lparen == u.pos && u.event.Peeks() {
			return true
		}
	}
	return false
}

// readers returns the locations of the readers that have gates.
func (s *site) readers() (list []effects.Loc) {
	for _, w := range s.writes {
		if w.event.Stream == effects.GatedReader && !w.event.Loc.Deep() && !slices.Contains(list, w.event.Loc) {
			list = append(list, w.event.Loc)
		}
	}
	return list
}

// isView reports whether a use is of what such a reader has handed out.
func (s *site) isView(u *use) bool {
	return u.event.Stream == effects.AnyKnown && holds(s.readers(), u.event.Loc)
}

// checkViews refuses a loop in which a copy of a token would not do for the token itself.
func (s *site) checkViews() *plan.Refusal {
	refuse := func(u *use, text string) *plan.Refusal {
		return s.refuse(plan.Dependence, sharesBuffer, u.pos, text, "use Text, or copy the bytes first")
	}
	var uncopied, peek *use
	for _, u := range s.uses {
		if u.event.Peeks() && s.isView(u) {
			if peek = u; !s.isToken(u) {
				uncopied = u
			}
		}
	}
	for _, u := range s.uses {
		switch {
		case !s.isView(u) || u.event.Peeks():
		case u.event.Write:
			return refuse(u, "this changes the reader, or the bytes that it has handed out")
		case uncopied != nil && s.stageOf(u.pos) != inHead:
			return refuse(uncopied, "only a call of Bytes in the loop's own text can be given a copy")
		}
	}
	if peek != nil && s.region.Keeps(s.readers(), nil, nil) {
		return refuse(peek, "what this returns may be kept beyond the iteration")
	}
	return s.checkScannerCalls()
}

// checkScannerCalls refuses a loop that uses the array which a scanner was given, or that reads
// on after an exit while it may still hold a token.
func (s *site) checkScannerCalls() *plan.Refusal {
	if s.readers() == nil {
		return nil
	}
	for _, call := range s.syntaxOf(s.host.Syntax()).buffers {
		if slices.ContainsFunc(s.listed, func(v *variable) bool { return effects.HasPointers(v.obj.Type()) && s.mentions(call.Args[0], v.obj) }) {
			return s.refuse(plan.Dependence, sharesBuffer, call.Pos(), "the loop also uses this array", "give the scanner an array of its own")
		}
	}
	views := false
	for call := range s.pipe.tokens {
		views = views || call.Fun.(*ast.SelectorExpr).Sel.Name == "Bytes"
	}
	for node := range ast.Preorder(s.stmt) {
		if call, ok := node.(*ast.CallExpr); ok && views && s.inTail(call.Pos()) {
			if callee := typeutil.StaticCallee(s.info, call); callee != nil && callee.FullName() == "(*bufio.Scanner).Scan" {
				return s.refuse(plan.Dependence, sharesBuffer, call.Pos(), "this reads on while a token may still be in use", "use Text, or copy the bytes first")
			}
		}
	}
	return nil
}

func (s *site) planTokens() {
	out, firsts := s.pipe.out, []*ast.CallExpr{}
	for _, call := range slices.SortedFunc(maps.Keys(s.pipe.tokens), func(a, b *ast.CallExpr) int { return cmp.Compare(a.Pos(), b.Pos()) }) {
		if s.stageOf(call.Pos()) == inHead {
			if call.Fun.(*ast.SelectorExpr).Sel.Name == "Bytes" {
				out.Views = append(out.Views, s.spanOf(call))
			}
			continue
		}
		i := slices.Index(firsts, s.pipe.tokens[call])
		if i < 0 {
			i, firsts = len(firsts), append(firsts, s.pipe.tokens[call])
			out.Tokens = append(out.Tokens, plan.Token{Scanner: s.spanOf(receiver(call))})
		}
		out.Tokens[i].Uses = append(out.Tokens[i].Uses, s.spanOf(receiver(call)))
	}
}
