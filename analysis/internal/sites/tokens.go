package sites

import (
	"go/ast"
	"go/types"
	"slices"

	"github.com/detpar/detpar/analysis/internal/effects"
	"github.com/detpar/detpar/analysis/internal/flow"
	"github.com/detpar/detpar/internal/plan"
)

// A scanner's token is valid only until its next read, so an item keeps a copy.

// findTokens returns the variables on which the body calls Scanner.Text or Scanner.Bytes, by
// the identifiers that do so, if the loop advances a reader.
func (s *site) findTokens() map[*ast.Ident]*variable {
	tokens := map[*ast.Ident]*variable{}
	for _, call := range callsIn(flow.BodyOf(s.stmt)) {
		method, ok := call.Fun.(*ast.SelectorExpr)
		if !ok || method.Sel.Name != "Text" && method.Sel.Name != "Bytes" || s.inTail(call.Pos()) {
			continue
		}
		id, _ := method.X.(*ast.Ident)
		if v := s.vars[s.varOf(method.X)]; id != nil && v != nil && s.lasting(v) && !v.changed.IsValid() && types.TypeString(v.obj.Type(), nil) == "*bufio.Scanner" &&
			slices.ContainsFunc(s.uses, func(u *use) bool { return u.pos == call.Lparen && s.isView(u) }) {
			tokens[id] = v
		}
	}
	return tokens
}

// isToken reports whether a use is one of those calls.
func (s *site) isToken(u *use) bool {
	if call := callsIn(s.stmt)[u.pos]; u.event.Peeks() && call != nil {
		method, _ := call.Fun.(*ast.SelectorExpr)
		for id := range s.pipe.tokens {
			if method != nil && method.X == id {
				return true
			}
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
		return s.refuse(plan.Dependence, "depends on a buffer that the next read overwrites", u.pos, text, "use Text, or copy the bytes first")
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
			return refuse(uncopied, "only a call of Bytes on a variable, in the loop's own text, can be given a copy")
		}
	}
	if peek != nil && s.region.Keeps(s.readers(), nil, nil) {
		return refuse(peek, "what this returns may be kept beyond the iteration")
	}
	return nil
}

func (s *site) planTokens() {
	out := s.pipe.out
	for _, v := range s.listed {
		token := plan.Token{Scanner: v.plan}
		for _, id := range v.idents {
			if s.pipe.tokens[id] != nil && s.stageOf(id.Pos()) != inHead {
				token.Uses = append(token.Uses, s.offset(id.Pos()))
			}
		}
		if token.Uses != nil {
			out.Tokens = append(out.Tokens, token)
		}
	}
	for node := range ast.Preorder(flow.BodyOf(s.stmt)) {
		if call, ok := node.(*ast.CallExpr); ok && s.stageOf(call.Pos()) == inHead {
			if method, ok := call.Fun.(*ast.SelectorExpr); ok && method.Sel.Name == "Bytes" {
				if id, ok := method.X.(*ast.Ident); ok && s.pipe.tokens[id] != nil {
					out.Views = append(out.Views, s.spanOf(call))
				}
			}
		}
	}
}
