package inject

import (
	"fmt"
	"go/ast"
	"strings"

	"github.com/detpar/detpar/internal/plan"
)

// A walk's hook is in an expression, so it wraps the function that is called:
//
//	detparLoopSurvey( /*detpar:hook v4*/ &files, filepath.WalkDir)(root, func(…) error { … })

const inlineMarker = "/*detpar:hook v"

func (s *site) walkHook() []edit {
	fn := s.Pipe.Walk.Func
	name, args, _ := strings.Cut(strings.TrimSuffix(s.call(s.loopFunc, s.inputs()), ")"), "(")
	if args != "" {
		args += ", "
	}
	return []edit{before(fn.Start, fmt.Sprintf("%s( %s%d*/ %s", name, inlineMarker, Format, args)), after(fn.End, ")")}
}

// stripWalk removes such a hook, if a call is one.
func (s *stripper) stripWalk(call *ast.CallExpr) {
	version, ok := s.markers[s.skip(s.offset(call.Lparen)+1, " \t\r\n")]
	if !ok || len(call.Args) == 0 {
		return
	}
	for _, part := range append([]ast.Expr{call.Fun}, call.Args[:len(call.Args)-1]...) {
		s.checkContents(part)
	}
	s.checkHook(call, version, mentions(call.Fun, hookPrefix+"Loop"))
	fn := call.Args[len(call.Args)-1]
	s.remove(plan.Span{Start: s.offset(call.Pos()), End: s.offset(fn.Pos())})
	s.remove(plan.Span{Start: s.offset(fn.End()), End: s.offset(call.End())})
	s.hooked = append(s.hooked, s.line(call.Pos()))
}

func mentions(root ast.Node, prefix string) bool {
	for node := range ast.Preorder(root) {
		if id, ok := node.(*ast.Ident); ok && strings.HasPrefix(id.Name, prefix) {
			return true
		}
	}
	return false
}

func (s *site) writeWalk(w *writer) {
	where, slot := identify(s.plan, s.loopFunc, s.lines)
	walk, root, written, typ := s.id("walk"), s.id("root"), s.id("written"), s.src.code(s.Pipe.Walk.Type)
	head := strings.TrimSuffix(s.signature(s.loopFunc, s.inputs()), ")")
	if len(s.inputs()) > 0 {
		head += ", "
	}
	w.line("\n// %s returns a walk that runs the callback in %s on several goroutines.", s.loopFunc, s.plan.Func)
	w.line("%s\n%s%s %s) %[4]s {", digestLine(s.Digest), head, walk, typ)
	w.line("return func(%s string, %s %s) error {", root, written, s.src.code(s.Pipe.Walk.Callback))
	s.writePrelude(w)
	s.writeBegin(w, where, slot, fmt.Sprintf("return %s(%s, %s)", walk, root, written))
	w.line("var %s struct{ %s error }", s.id("out"), s.results[0])
	s.newPipe().write(w)
	w.line("return %s.Walked(%s.%s)\n}\n}", s.runtime, s.id("out"), s.results[0])
}

// writeWalker is writeProducer for a walk, whose head returns as it is written.
func (p *pipe) writeWalker(w *writer) {
	st := &stage{site: p.site, edits: p.renames(nil)}
	w.line("%s.%s = %s(%s, %s.%s(%s, %s {", p.id("out"), p.results[0], p.id("walk"), p.id("root"), p.id("feed"), p.Walk.Name, p.id("written"), st.render(p.Walk.Signature))
	p.writeHead(w, st)
	w.line("return nil\n}))")
}

// walkReturns turns the returns of a callback into the ends of a stage's iterations.
func (p *pipe) walkReturns(st *stage) (edits []edit) {
	if p.Walk == nil {
		return nil
	}
	for _, r := range p.Walk.Returns {
		next := edit{span: r.Span, text: "continue " + st.label, used: &st.labelled}
		if !r.Value.Empty() {
			err := p.id("failure")
			edits = append(edits, replace(plan.Span{Start: r.Span.Start, End: r.Value.Start}, fmt.Sprintf("if %s := error(", err)))
			next = after(r.Span.End, fmt.Sprintf("); %s != nil {\n%s.Exit(%s, func() { %s.%s = %[1]s })\nbreak %[6]s\n}\ncontinue %[6]s",
				err, p.id("task"), st.index, p.id("out"), p.results[0], st.label))
			next.used = &st.labelled
		}
		edits = append(edits, next)
	}
	return edits
}
