package desugar

import (
	"github.com/sessioneq/sessioneq/internal/term"
)

// notYetKnown is the form of an alias until [lifter.findHeads] has come to it.
const notYetKnown = term.Projection + 1

// A pursuit follows the body of an alias to its first constructor.
type pursuit struct {
	alias  *term.Node
	at     term.Use
	turned bool // it has passed an odd number of duals
}

// findHeads gives each alias the constructor that it leads to, or makes it a
// Projection. It returns the nodes with an opening, each after those that it begins with.
func (l *lifter) findHeads() (order []*term.Node) {
	for _, n := range l.openings {
		if !n.Alias {
			order = append(order, n)
		}
	}
	// A chain of aliases may be longer than Go's stack is deep.
	var stack []pursuit
	for _, n := range l.openings {
		if n.Form == notYetKnown {
			stack = append(stack, pursuit{alias: n, at: n.Opening.Use})
		}
		for len(stack) > 0 {
			l.m.Spend(2)
			top := &stack[len(stack)-1]
			next := top.at.Node
			switch {
			case len(stack) > len(l.openings):
				l.m.Exceed("a cycle of names without a constructor")
			case next != nil && next.Form == notYetKnown:
				stack = append(stack, pursuit{alias: next, at: next.Opening.Use})
			case top.advance():
				order = append(order, top.alias)
				stack = stack[:len(stack)-1]
			}
		}
	}
	return order
}

// advance passes one use, whose own head is known, and reports whether that settles the alias.
func (p *pursuit) advance() bool {
	n, u, opening := p.alias, p.at, p.alias.Opening
	p.turned = p.turned != u.Dual
	if len(u.With.Delays) > 0 || u.Node != nil && u.Node.Opening != nil && u.Node.Opening.Delayed {
		opening.Delayed = true
	}
	switch {
	case u.Node == nil:
		n.Form = term.Projection
		opening.Param = u.Var
		opening.Turned = p.turned
	case u.Node.Form == term.Projection:
		p.at = u.Argument(int(u.Node.Opening.Param))
		p.turned = p.turned != u.Node.Opening.Turned
		return false
	default:
		n.Constructor = u.Node.Constructor
		n.Written = u.Node.Written
		n.BaseType = u.Node.BaseType
		if p.turned {
			n.Polarity = n.Polarity.Opposite()
		}
	}
	return true
}

// To abridge an opening is optional, and must not multiply out a large product that no
// query needs. So each may take abridgingSteps, which is enough for a few small indices,
// and beyond that all together only a few times the work of making the nodes.
const (
	abridgingSteps  = 500
	abridgingFactor = 8
)

// abridge saves each use from summing the same delays, or following the same chain of aliases.
func (l *lifter) abridge(order []*term.Node) {
	store := term.NewStore(l.m)
	defer store.Release()
	spare := abridgingFactor * (l.m.Used() - l.start)
	for _, n := range order {
		before := l.m.Used()
		l.m.Try(abridgingSteps+spare, func() { store.Abridge(n) })
		spare = max(0, min(spare, spare+abridgingSteps-(l.m.Used()-before)))
	}
}
