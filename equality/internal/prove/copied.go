package prove

import (
	"slices"

	"github.com/sessioneq/sessioneq/equality/internal/kernel"
	"github.com/sessioneq/sessioneq/internal/arithmetic/logic"
	"github.com/sessioneq/sessioneq/internal/budget"
	"github.com/sessioneq/sessioneq/internal/naming"
	"github.com/sessioneq/sessioneq/internal/term"
)

// copied is def for a claim that writes out types. A certificate cannot mention
// those, and has names with the same definitions instead. So this looks for a closure
// that is a copy of the goal, and has the rules prove each side equal to its copy.
// An eqtype must be unfolded first, and then its parts are such goals.
func (s *Search) copied(g *Goal) bool {
	if !g.fromClaim || g.Parent != nil && !g.Parent.mustUnfold || g.Delayed() || !writtenOut(s.Meter, g.Left) && !writtenOut(s.Meter, g.Right) {
		return false
	}
	lists := [][]*entry{s.gamma.entries}
	for l := s.Lemmas; l != nil; l = l.base {
		lists = append(lists, l.own)
	}
	for _, list := range lists {
		for _, e := range list {
			if s.Meter.Spend(1); e.unconditional() && len(e.Premises) == 0 && (s.copyOf(g, e, kernel.Link{}) || s.copyOf(g, e, kernel.Link{Swapped: true})) {
				return true
			}
		}
	}
	return false
}

func (s *Search) copyOf(g *Goal, e *entry, link kernel.Link) bool {
	pattern := oriented(s.Meter, e.Pair, link)
	if !serves(e.Pair, g.Pair, link.Swapped) || pattern.Left.Size != g.Left.Size || pattern.Right.Size != g.Right.Size {
		return false
	}
	t := twins{m: s.Meter}
	o := overlay{m: s.Meter, twins: t.assume}
	if o.pairs(pattern, g.Pair); o.differs || o.conflict || !t.confirm() {
		return false
	}
	known := o.instance()(pattern)
	proof := kernel.Def{Uses: []kernel.Use{{Closure: e.Closure, Types: o.bindings(), Link: link}}}
	premises := need(s.Meter, nil, g.With(g.Left, known.Left), &proof.Uses[0].Left)
	premises = need(s.Meter, premises, g.With(known.Right, g.Right), &proof.Uses[0].Right)
	if !s.attempt("def", g, proof, logic.True, premises) {
		return false
	}
	s.gamma.use(e)
	return true
}

// writtenOut reports whether t has a part that the user did not name.
func writtenOut(m *budget.Meter, t *term.Term) bool {
	if m.Spend(1); t.Node == nil {
		return false
	}
	for i, arg := range t.Args {
		if t.Node.Variance[i] != term.Unused && writtenOut(m, arg) {
			return true
		}
	}
	return unnamed(t.Node)
}

func unnamed(n *term.Node) bool {
	original, _ := n.Original()
	_, named := naming.UserName(original)
	return !named
}

// twins finds out whether names have the same definitions as parts that are written out.
type twins struct {
	m       *budget.Meter
	assumed map[[2]*term.Node]bool
	open    []kernel.Pair
}

func (t *twins) assume(name, part *term.Node) bool {
	if name.Form != part.Form || name.Arity != part.Arity || !slices.Equal(name.Variance, part.Variance) ||
		!slices.Equal(name.Labels, part.Labels) || !unnamed(part) {
		return false
	}
	if t.m.Spend(4); !t.assumed[[2]*term.Node{name, part}] {
		put(&t.assumed, [2]*term.Node{name, part}, true)
		t.open = append(t.open, kernel.Pair{Left: name.Generic(), Right: part.Generic()})
	}
	return true
}

// confirm compares the definitions of all that was assumed.
func (t *twins) confirm() bool {
	var d kernel.Demand
	for ; len(t.open) > 0; t.open = t.open[1:] {
		p := t.open[0]
		if d.Unfold(t.m, p, kernel.Scope{Vars: p.Left.Node.Params(), Types: p.Left.TypeWidth()}, nil); d.Agree != logic.True {
			return false
		}
		for _, part := range d.Parts {
			o := overlay{m: t.m, twins: t.assume}
			o.terms(part.Left, part.Right)
			if o.differs || o.conflict || slices.ContainsFunc(o.values, func(of occurrence) bool { return !term.Identical(t.m, of.variable, of.value) }) {
				return false
			}
		}
	}
	return true
}
