package domain

import (
	"slices"

	"github.com/sessioneq/sessioneq/arith"
	"github.com/sessioneq/sessioneq/internal/arithmetic/logic"
	"github.com/sessioneq/sessioneq/internal/arithmetic/poly"
	"github.com/sessioneq/sessioneq/internal/budget"
	"github.com/sessioneq/sessioneq/internal/small"
	"github.com/sessioneq/sessioneq/internal/term"
	"github.com/sessioneq/sessioneq/types"
)

// IsHard reports whether a constraint has a product below a quantifier, as one that divides
// by a variable does. The solver can seldom use such a one.
func IsHard(constraint *logic.Formula) bool {
	return !constraint.IsLinear() && constraint.HasQuantifier()
}

// ByContext returns domains in which each of some internal names, if its weakest
// constraint is hard, has instead the facts on the way to it, or only the linear ones.
// The first may be hard too, and the second too weak. Queries has the constraint of each Root that is no eqtype's.
func ByContext(m *budget.Meter, nodes []*term.Node, queries map[*term.Node]arith.Prop, linear bool) Domains {
	weakest := Domains{}
	f := finder{Domains{}, term.NewStore(m)}
	defer f.Release()
	// A part that jumps back to a rec needs what that does, so the rec needs a name too.
	var named small.Set[*term.Node]
	named.Add(nodes...)
	for i := 0; i < len(named.List); i++ { //nolint:intrange // the list grows
		n := named.List[i]
		m.Spend(1 + len(n.Recs))
		named.Add(n.Recs...)
		if n.Parent == nil || n.Wide || !IsHard(weakest.Of(m, n)) {
			continue
		}
		replaced := ofBody
		if n.Rec != nil {
			replaced = ofOuter
		}
		f.known[key{n, replaced}] = f.context(n, queries, linear)
	}
	return f.known
}

// context returns what the promises and constraints above n say of its parameters.
func (f finder) context(n *term.Node, queries map[*term.Node]arith.Prop, linear bool) *logic.Formula {
	var facts []*logic.Formula
	for below := n; below.Parent != nil; below = below.Parent {
		above := below.Parent
		if above.Wide {
			continue
		}
		// A variable is known by its level. One that n lacks gets a number after those of n.
		rename := func(v poly.Var) poly.Poly {
			level := above.Indices[v.Index()].Level
			i := slices.IndexFunc(n.Indices, func(x term.Parameter) bool { return x.Level == level })
			if i < 0 {
				i = n.Params() + int(level)
			}
			return poly.Of(poly.Numbered(i, v.Signed()))
		}
		for _, fact := range f.factsOf(above, below, queries[above]).Conjuncts() {
			f.Spend(fact.Size() * (1 + n.Params()))
			if fact.IsLinear() || !linear {
				facts = append(facts, fact.Subst(f.Meter, rename))
			}
		}
	}
	all := logic.And(facts...)
	for _, v := range slices.Compact(slices.Sorted(all.Vars())) {
		if v.Index() >= n.Params() {
			all = logic.Exists(f.Meter, v, all)
		}
	}
	return f.forAll(nil, all)
}

// factsOf returns what holds of the parameters of a node at one of its parts.
func (f finder) factsOf(n, part *term.Node, given arith.Prop) *logic.Formula {
	f.Spend(4 + n.Params() + len(n.Variance))
	props := []arith.Prop{given}
	if n.Rec != nil || n.Parent == nil && n.Decl != nil {
		props = append(props, constraintOf(n))
	}
	switch written := n.Written.(type) {
	case *types.Guard:
		if !n.Alias {
			props = append(props, written.Cond)
		}
	case *types.IfElse:
		if !n.Alias && n.Body[0].Node == part {
			props = append(props, written.Cond)
		} else if !n.Alias && n.Body[1].Node == part {
			props = append(props, arith.Not(written.Cond))
		}
	}
	return f.Prop(n.Generic(), nil, arith.And(props...))
}
