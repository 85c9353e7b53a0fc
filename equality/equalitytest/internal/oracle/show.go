package oracle

import (
	"slices"

	"github.com/sessioneq/sessioneq/arith"
	"github.com/sessioneq/sessioneq/equality/equalitytest/internal/shape"
	"github.com/sessioneq/sessioneq/types"
)

// tree writes s as a type, for display only.
func (m *machine) tree(s side) types.Type {
	w := writer{m, map[*closure]types.Type{}}
	t := w.closure(s.closure)
	if s.delay.Sign() > 0 {
		return types.After(arith.Big(s.delay), t)
	}
	return t
}

type writer struct {
	*machine
	done map[*closure]types.Type // arguments are shared, and so are their trees
}

func (w writer) closure(c *closure) types.Type {
	if _, ok := w.done[c]; !ok {
		t := w.node(c.node, c.environment)
		if c.mirrored {
			t = shape.Dual(t, types.Dual)
		}
		w.done[c] = t
	}
	return w.done[c]
}

// node puts the values of env into t. What env lacks is bound by a binder on the way.
func (w writer) node(t types.Type, env environment) types.Type {
	inner := env
	var binder types.Var
	switch t := t.(type) {
	case types.Var:
		if c := env.argument(typeVar{name: t}); c != nil {
			return w.closure(c)
		}
	case *types.Recur:
		if c := env.argument(typeVar{t.Var, true}); c != nil {
			rec := *w.closure(c).(*types.Recursive)
			rec.First = nil
			for _, index := range t.Indices {
				rec.First = append(rec.First, arith.Subst(index, env.numbers.constants()))
			}
			return &rec
		}
	case *types.IndexQuantifier:
		inner.numbers = env.numbers.without(t.Var)
	case *types.Recursive:
		inner = environment{env.numbers.without(t.Vars...), env.hiding(typeVar{t.Var, true}, nil)}
	case *types.TypeQuantifier:
		// Only the machine's own variables are free in a value, so only those could be captured.
		var renamed *closure
		binder = t.Var
		if w.variables[binder] != nil {
			renamed = w.fresh(binder)
			binder = renamed.node.(types.Var)
		}
		inner.arguments = env.hiding(typeVar{name: t.Var}, renamed)
	}
	t = shape.WithChildren(t, func(child types.Type) types.Type { return w.node(child, inner) })
	if q, ok := t.(*types.TypeQuantifier); ok {
		q.Var = binder
	}
	shape.ChangeTerms(t,
		func(e arith.Expr) arith.Expr { return arith.Subst(e, env.numbers.constants()) },
		func(p arith.Prop) arith.Prop { return arith.SubstProp(p, inner.numbers.constants()) })
	return t
}

func (ns numbers) without(vars ...arith.Var) numbers {
	return slices.DeleteFunc(slices.Clone(ns), func(b binding) bool { return slices.Contains(vars, b.name) })
}

func (ns numbers) constants() map[arith.Var]arith.Expr {
	values := map[arith.Var]arith.Expr{}
	for _, b := range ns {
		values[b.name] = arith.Big(b.value.lo)
	}
	return values
}
