package naming

import (
	"slices"

	"github.com/sessioneq/sessioneq/internal/budget"
	"github.com/sessioneq/sessioneq/internal/small"
	"github.com/sessioneq/sessioneq/internal/term"
	"github.com/sessioneq/sessioneq/internal/validity"
	"github.com/sessioneq/sessioneq/types"
)

// A head is how a type begins, past delays, duals and rec binders: with a
// constructor, or with a name. A base type is its own head.
type head struct {
	tree     types.Type
	target   *definition
	base     *definition
	mirrored bool // an odd number of duals were passed
	delayed  bool // a delay was passed
}

// headOf takes the body of a definition, or of a rec whose name is used. Neither
// can begin with a type variable or with the name of a rec.
func headOf(m *budget.Meter, table *validity.Table, body types.Type) head {
	var h head
	for {
		m.Spend(1)
		switch t := body.(type) {
		case *types.Delay:
			body, h.delayed = t.Next, true
		case *types.Mirror:
			body, h.mirrored = t.Of, !h.mirrored
		case *types.Recursive:
			body = t.Body
		case *types.Named:
			h.target = lookup(m, table, t.Name)
			return h
		default:
			h.tree = t
			return h
		}
	}
}

// An outline is what others need to know of a definition to make their nodes.
type outline struct {
	variance []term.Variance

	// The first constructor, which may lie past names, with its tree or its base type.
	constructor term.Constructor
	tree        types.Type
	base        *definition
	delayed     bool

	// same is the definition whose node this one has, or has the mirror of: itself,
	// unless it is a synonym.
	same         *definition
	sameMirrored bool
}

// outline fills in how a type with this head begins. If it does with a name, target is its outline.
func (h head) outline(m *budget.Meter, o, target *outline) {
	switch {
	case h.target != nil:
		o.constructor, o.tree, o.base, o.delayed = target.constructor, target.tree, target.base, target.delayed
	case h.base != nil:
		o.constructor, o.base = term.Constructor{Form: term.Base}, h.base
	default:
		o.constructor, o.tree = constructorOf(m, h.tree), h.tree
	}
	if o.delayed = o.delayed || h.delayed; h.mirrored {
		o.constructor.Polarity = o.constructor.Polarity.Opposite()
	}
}

// outlineAll sees to it that the definitions have outlines, and all that they need in turn.
//
// A variance may depend on every definition of the signature. If each query paid for
// that as if afresh, many queries would take quadratic time. So m pays only for
// asking. The work is linear and done once for a signature, as its validation is.
func outlineAll(m *budget.Meter, needs []*definition) {
	m.Spend(len(needs))
	missing := func(d *definition) bool { return d.outlined.Load() == nil }
	if !slices.ContainsFunc(needs, missing) {
		return
	}
	open := spareGroups.Get()
	defer spareGroups.Put(open)
	m.Aside(&open.meter, func() {
		defs := small.Set[*definition]{List: open.room[:0]}
		add := func(needs []*definition) {
			for _, d := range needs {
				if open.meter.Spend(1); missing(d) {
					defs.Add(d)
				}
			}
		}
		add(needs)
		for i := 0; i < len(defs.List); i++ { //nolint:intrange // the list grows
			add(defs.List[i].survey(&open.meter).needs)
		}
		open.defs = defs.List
		open.solve(&open.meter)
	})
}

// A group is definitions that are outlined together. All that they need is in it, or has its outline.
type group struct {
	defs     []*definition
	number   small.Memo[*definition, int]
	outlines []outline

	meter budget.Meter
	room  [8]*definition // for the first few
}

var spareGroups small.Spare[group]

func (g *group) solve(m *budget.Meter) {
	g.outlines = make([]outline, len(g.defs))
	for i, d := range g.defs {
		g.number.Put(d, i)
	}
	g.findVariances(m)
	for i := range g.defs {
		g.findHead(m, i)
	}
	for i, d := range g.defs {
		d.outlined.CompareAndSwap(nil, &g.outlines[i]) // any that is there already says the same
	}
}

func (g *group) outlineOf(d *definition) *outline {
	if i, ok := g.number.Get(d); ok {
		return &g.outlines[i]
	}
	return d.outlined.Load()
}

// findHead follows the chain of names that definition i begins with, and outlines it from its end.
func (g *group) findHead(m *budget.Meter, i int) {
	chain := make([]*definition, 0, 4)
	for d := g.defs[i]; d != nil && g.outlineOf(d).same == nil; d = d.surveyed.Peek().head.target {
		if chain = append(chain, d); len(chain) > len(g.defs) {
			m.Exceed("a cycle of names without a constructor")
		}
	}
	for _, d := range slices.Backward(chain) {
		m.Poll()
		s, o := d.surveyed.Peek(), g.outlineOf(d)
		var target *outline
		if s.head.target != nil {
			target = g.outlineOf(s.head.target)
		}
		s.head.outline(m, o, target)
		if o.same = d; s.synonym {
			o.same, o.sameMirrored = target.same, target.sameMirrored != s.head.mirrored
		}
	}
}
