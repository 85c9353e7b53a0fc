package suspend

import (
	"strconv"

	"github.com/sessioneq/sessioneq/arith"
	"github.com/sessioneq/sessioneq/internal/validity"
	"github.com/sessioneq/sessioneq/types"
)

// Domain returns the weakest condition under which t is valid. It may have quantifiers.
func (s *Space) Domain(t Type) arith.Prop {
	d := domain{Space: s, loops: map[*binding]arith.Prop{}}
	return d.whole(t)
}

type domain struct {
	*Space
	loops map[*binding]arith.Prop // what the body of a rec needs, for all values of its indices
	bound int
}

func (d *domain) whole(t Type) arith.Prop {
	if t.Delay == nil {
		return d.part(t)
	}
	return And(d.natural(Type{}, t.Delay), d.part(t))
}

func (d *domain) part(t Type) arith.Prop {
	d.Meter.Spend(8)
	below := func(part types.Type) arith.Prop { return d.part(t.Apart(part)) }
	var own arith.Prop = arith.True
	switch tree := t.Tree.(type) {
	case types.Var:
		if b := d.lookup(t.env, name{typeKind, string(tree)}); b != nil {
			return d.whole(b.typ)
		}
	case *types.Guard:
		return Implies(d.Prop(t, tree.Cond), below(tree.Next))
	case *types.IfElse:
		cond := d.Prop(t, tree.Cond)
		return And(Implies(cond, below(tree.Then)), Or(cond, below(tree.Else)))
	case *types.IndexQuantifier:
		x := d.fresh()
		return Forall(x, tree.Sort, d.part(t.WithIndex(tree.Var, tree.Sort, x).Apart(tree.Next)))
	case *types.TypeQuantifier:
		return d.part(t.WithType(tree.Var, Of(types.One)).Apart(tree.Next))
	case *types.Recursive:
		return d.rec(t, t.withRec(tree).env, tree.First)
	case *types.Recur:
		return d.rec(t, d.lookup(t.env, name{recKind, string(tree.Var)}), tree.Indices)
	case *types.Potential:
		own = d.natural(t, tree.Amount)
	case *types.Delay:
		own = d.natural(t, tree.Amount)
	case *types.Named:
		if def := d.Table.Lookup(tree.Name); !def.Base {
			own = And(d.naturals(t, tree.Indices, def.Sorts), d.Prop(d.instantiate(t, def, tree), def.Constraint))
		}
	}
	for _, part := range types.Parts(t.Tree) {
		own = And(own, below(part))
	}
	return own
}

func (d *domain) rec(t Type, b *binding, indices []arith.Expr) arith.Prop {
	entry := And(d.naturals(t, indices, b.rec.Sorts), d.Prop(d.enter(t, b, indices), b.rec.Constraint))
	if _, begun := d.loops[b]; !begun {
		d.loops[b] = arith.True
		vars := make([]arith.Expr, len(indices))
		for i := range vars {
			vars[i] = d.fresh()
		}
		body := d.enter(Type{}, b, vars)
		needed := Implies(d.Prop(body, b.rec.Constraint), d.part(body))
		for i, x := range vars {
			needed = Forall(x.(arith.Var), validity.SortAt(b.rec.Sorts, i), needed)
		}
		d.loops[b] = needed
	}
	return And(entry, d.loops[b])
}

func (d *domain) natural(t Type, e arith.Expr) arith.Prop {
	return d.Prop(t, arith.Ge(e, arith.Int(0)))
}

func (d *domain) naturals(t Type, indices []arith.Expr, sorts []arith.Sort) arith.Prop {
	var all arith.Prop = arith.True
	for i, e := range indices {
		if validity.SortAt(sorts, i) == arith.Natural {
			all = And(all, d.natural(t, e))
		}
	}
	return all
}

func (d *domain) fresh() arith.Var {
	d.bound++
	return arith.Var("∀" + strconv.Itoa(d.bound))
}
