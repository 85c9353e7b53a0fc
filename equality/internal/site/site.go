// Package site says where in the user's text two types differ. It gives a
// counterexample its locations, and lets a search look past those that are known.
// Nothing here is trusted.
package site

import (
	"slices"

	"github.com/sessioneq/sessioneq/equality/internal/kernel"
	"github.com/sessioneq/sessioneq/internal/budget"
	"github.com/sessioneq/sessioneq/internal/resugar"
	"github.com/sessioneq/sessioneq/internal/term"
	"github.com/sessioneq/sessioneq/types"
)

// A Site is a constructor in the text, or one of its parts. The zero value stands
// for a whole side of the claim.
type Site struct {
	node   *term.Node
	isPart bool
	part   int  // as [term.Store.Child] counts
	head   bool // it is what follows the promises and delays with which that part begins
}

// Of returns the site of the constructor of n.
func Of(n *term.Node) Site { return Site{node: n} }

// Locate reports false for a whole side of the claim.
func (s Site) Locate(m *budget.Meter, l *resugar.Locator) (resugar.Location, bool) {
	if s.node == nil {
		return resugar.Location{}, false
	}
	if !s.isPart {
		return l.Locate(m, s.node)
	}
	at, tree, ok := l.LocatePart(m, s.node, s.part)
	if !ok || !s.head {
		return at, ok
	}
	at.Path = slices.Clip(at.Path) // what lies past its end belongs to other paths
	for ; ; at.Path = append(at.Path, 1) {
		m.Spend(1)
		switch t := tree.(type) {
		case *types.Guard:
			tree = t.Next
		case *types.Delay:
			tree = t.Next
		default:
			return at, true
		}
	}
}

// An Entry is the last message before a pair: the constructors that it passed on the
// two sides, and how. At the claim itself it is zero.
type Entry struct {
	Left, Right *term.Node
	Kind        kernel.StepKind
	Label       string
}

// Enter returns the entry to a part of a pair that begins with a message.
func Enter(p kernel.Pair, part *kernel.Part) Entry {
	if part.Turned {
		p = p.Swap()
	}
	return Entry{p.Left.Node, p.Right.Node, part.Kind, part.Label}
}

// LacksLabel reports whether the message is a label that one side does not have.
// Only silent promises allow such a step.
func (e Entry) LacksLabel() bool {
	return e.Left != nil && e.Kind == kernel.StepLabel && has(e.Left, e.Label) != has(e.Right, e.Label)
}

func has(choice *term.Node, label string) bool {
	_, ok := choice.Branch(label)
	return ok
}

// branch returns the site of a label, or that of the choice if it has no such label.
func branch(choice *term.Node, label string) Site {
	if i, ok := choice.Branch(label); ok {
		return Site{node: choice, isPart: true, part: i}
	}
	return Of(choice)
}

// A side is one type of a pair, and how it was reached.
type side struct {
	pair  kernel.Pair // with this side on the left
	entry Entry       // likewise
}

func sides(e Entry, p kernel.Pair) [2]side {
	return [2]side{{p, e}, {p.Swap(), Entry{e.Right, e.Left, e.Kind, e.Label}}}
}

// use returns the site at which the type is written after the last message.
func (s side) use() Site {
	from := s.entry.Left
	if from == nil {
		return Of(s.pair.Left.Node)
	}
	use := Site{node: from, isPart: true}
	if s.entry.Kind == kernel.StepLabel {
		use = branch(from, s.entry.Label)
	} else if from.Form == term.Channel && s.entry.Kind == kernel.StepContinue {
		use.part = 1
	}
	use.head = !s.pair.Settles() && !s.pair.Delayed()
	return use
}

// site returns where the side differs from the other, if none of its own silent
// promises fails. That is mostly its constructor. But a name that meets a form which
// is written out has not changed itself: what has changed is the place of its use.
func (s side) site() Site {
	own, other := s.pair.Left.Node, s.pair.Right.Node
	switch {
	case s.entry.LacksLabel():
		return branch(s.entry.Left, s.entry.Label)
	case own == nil, own.Form == term.Base, !written(own), own.Form == term.Unit && !defined(own):
		return s.use()
	case s.pair.Delayed() && !s.pair.Settles(), defined(own) && !defined(other) && DependsOnEntry(s.pair):
		return s.use()
	}
	return Of(own)
}

// DependsOnEntry reports whether p has no parts, and its sites may depend on how it
// was reached. It ignores delays and silent promises, of which the latter is true too.
func DependsOnEntry(p kernel.Pair) bool {
	a, b := p.Left.Node, p.Right.Node
	return a == nil || b == nil || a.Form != b.Form || a.Polarity != b.Polarity || a.Form == term.Base
}

// written is false for the promises that stand for a missing label and for a natural.
func written(n *term.Node) bool { return n.Form != term.Guard || resugar.Source(n) != nil }

// defined reports whether n is the whole of a definition, or its dual.
func defined(n *term.Node) bool {
	if n == nil {
		return false
	}
	original, _ := n.Original()
	_, ok := resugar.UserName(original)
	return ok
}
