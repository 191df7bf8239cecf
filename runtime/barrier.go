package detpar

import (
	"github.com/detpar/detpar/runtime/chain"
	"github.com/detpar/detpar/runtime/summary"
)

// A link is one of either barrier. A task uses a few, so the indirection is free.
type link interface {
	Extend() link
	Signal()
	Wait()
	Ready() bool
}

type (
	summaryLink struct{ *summary.Link }
	chainLink   struct{ *chain.Link }
)

func (l summaryLink) Extend() link { return summaryLink{l.Link.Extend()} }
func (l chainLink) Extend() link   { return chainLink{l.Link.Extend()} }

func newSummaryLink() link { return summaryLink{summary.New()} }
func newChainLink() link   { return chainLink{chain.New()} }

// UseChainBarrier makes the loop order its tasks with package chain instead of
// package summary. It must come before Run.
func (l *Loop) UseChainBarrier() { l.newLink = newChainLink }
