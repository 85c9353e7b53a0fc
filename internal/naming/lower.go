package naming

import (
	"sync"

	"github.com/sessioneq/sessioneq/arith"
	"github.com/sessioneq/sessioneq/internal/arithmetic/logic"
	"github.com/sessioneq/sessioneq/internal/arithmetic/lower"
	"github.com/sessioneq/sessioneq/internal/arithmetic/piecewise"
	"github.com/sessioneq/sessioneq/internal/arithmetic/poly"
	"github.com/sessioneq/sessioneq/internal/budget"
	"github.com/sessioneq/sessioneq/internal/term"
	"github.com/sessioneq/sessioneq/types"
)

// A lowering writes one part of a place in terms of the place's parameters. The
// definitions that the part mentions have been named.
type lowering struct {
	m      *budget.Meter
	place  *place
	cursor int32 // the next reference
	locals piecewise.Locals

	// inner has the index variables that come after the place's scope, by level:
	// that of its quantifier, then those of the recs that are just their bodies.
	inner bindings[poly.Poly]
	// quantified counts the variable of the place's quantifier, under its kind.
	quantified [recKind]int

	// The methods index and locals.Apply, which would otherwise be allocated at each use.
	lookup func(arith.Var) poly.Poly
	apply  lower.Namer
}

var spareLowerings = sync.Pool{New: func() any {
	l := new(lowering)
	l.lookup, l.apply = l.index, l.locals.Apply
	return l
}}

func beginLowering(m *budget.Meter, p *place) *lowering {
	l := spareLowerings.Get().(*lowering)
	l.m, l.place, l.locals.Next = m, p, p.node.Params()
	return l
}

func (l *lowering) end() {
	*l = lowering{lookup: l.lookup, apply: l.apply}
	spareLowerings.Put(l)
}

// bindQuantified brings the variable of the place's quantifier into scope, if it has one.
func (l *lowering) bindQuantified() {
	switch t := l.place.tree.(type) {
	case *types.IndexQuantifier:
		l.quantified[indexKind] = 1
		l.inner.push(string(t.Var), l.locals.Fresh(l.place.node.Integer))
	case *types.TypeQuantifier:
		l.quantified[typeKind] = 1
	}
}

func (l *lowering) templateLocals() *templateLocals {
	if l.locals.Next == l.place.node.Params()+l.quantified[indexKind] {
		return nil
	}
	t := &templateLocals{defined: l.locals}
	for v, let := range l.locals.All() {
		t.list = append(t.list, term.Local{Var: v, Let: let})
	}
	return t
}

func (l *lowering) indexAt(level int32) poly.Poly {
	if inner := level - l.place.scope[indexKind].count(); inner >= 0 {
		return l.inner.values[inner]
	}
	return poly.Of(l.place.node.Param(l.place.position(l.m, indexKind, level)))
}

func (l *lowering) index(x arith.Var) poly.Poly {
	if value, ok := l.inner.find(string(x)); ok {
		return value
	}
	return l.indexAt(l.place.find(l.m, indexKind, string(x)))
}

func (l *lowering) typeAt(level int32) *term.Term {
	switch p := l.place; {
	case p.isStatement():
		return term.Variable(term.TypeVar(-1 - level))
	case l.quantified[typeKind] > 0 && level == p.scope[typeKind].count():
		return term.Variable(term.TypeVar(len(p.node.Variance)))
	default:
		return term.Variable(term.TypeVar(p.position(l.m, typeKind, level)))
	}
}

func (l *lowering) typeVar(a types.Var) *term.Term {
	if l.quantified[typeKind] > 0 && l.place.tree.(*types.TypeQuantifier).Var == a {
		return l.typeAt(l.place.scope[typeKind].count())
	}
	return l.typeAt(l.place.find(l.m, typeKind, string(a)))
}

func (l *lowering) prop(p arith.Prop) *logic.Formula {
	if p == nil {
		return logic.True
	}
	return lower.PropWith(l.m, p, l.lookup, l.apply)
}

func (l *lowering) expr(e arith.Expr) poly.Poly { return l.exprWith(e, l.lookup) }

func (l *lowering) exprWith(e arith.Expr, lookup func(arith.Var) poly.Poly) poly.Poly {
	return lower.ExprWith(l.m, e, lookup, l.apply)
}

func (l *lowering) exprs(es []arith.Expr, lookup func(arith.Var) poly.Poly) []poly.Poly {
	if len(es) == 0 {
		return nil
	}
	values := make([]poly.Poly, len(es))
	for i, e := range es {
		values[i] = l.exprWith(e, lookup)
	}
	return values
}

func (l *lowering) nextReference() reference {
	r := l.place.in.refs[l.cursor]
	l.cursor = r.next
	return r
}

// term returns t as a summed delay and then a name or a variable. Unless timed
// is set, it leaves out that delay.
func (l *lowering) term(t types.Type, timed bool) *term.Term {
	var sum delaySum
	delay := &sum
	if !timed {
		delay = nil
	}
	outer := len(l.inner.values)
	result := l.head(t, delay)
	l.inner.pop(len(l.inner.values) - outer)
	if len(sum.terms) == 0 && sum.constant.IsZero() {
		return result
	}
	l.m.Spend(2 + (len(result.Args)+len(result.Indices))/4)
	return result.After(sum.total(l.m))
}

// head returns t without the delay before its first constructor, and adds that
// to delay, unless it is nil.
func (l *lowering) head(t types.Type, delay *delaySum) *term.Term {
	l.m.Spend(1)
	switch t := t.(type) {
	case types.Unit:
		return term.One()
	case types.Var:
		return l.typeVar(t)
	case *types.Delay:
		if delay != nil {
			delay.add(l.m, l.expr(t.Amount))
		}
		return l.head(t.Next, delay)
	case *types.Mirror:
		return l.head(t.Of, delay).Dual(l.m)
	case *types.Named:
		return l.named(t, l.nextReference().def, delay)
	case *types.Recur:
		return l.enter(l.nextReference().place, l.exprs(t.Indices, l.lookup), delay)
	case *types.Recursive:
		first := l.exprs(t.First, l.lookup)
		if p := l.nextReference().place; p != nil {
			return l.enter(p, first, delay)
		}
		for i, x := range t.Vars {
			l.inner.push(string(x), first[i])
		}
		return l.head(t.Body, delay)
	default: // the builder has taken it for a constructor, or refused it
		return l.enter(l.nextReference().place, nil, nil)
	}
}

func (l *lowering) named(t *types.Named, def *definition, delay *delaySum) *term.Term {
	named := def.named.Peek()
	use := named.plain
	if use == nil {
		l.m.Spend(2)
		use = term.Template(named.node,
			func(i int) *term.Term { return l.term(t.TypeArgs[i], true) },
			func(i int) poly.Poly { return l.expr(t.Indices[i]) })
	}
	if delay != nil && def.delayed() {
		l.addLead(delay, def.decl.Body(), nil, def.decl.Vars, use.Indices)
	}
	return use
}

// enter applies the node of p. If p is a rec, own has the values of its indices.
// Every other parameter is a variable that is in scope here, perhaps hidden.
func (l *lowering) enter(p *place, own []poly.Poly, delay *delaySum) *term.Term {
	if delay != nil && p.delayed {
		outer := func(x arith.Var) poly.Poly { return l.indexAt(p.find(l.m, indexKind, string(x))) }
		l.addLead(delay, p.rec.Body, outer, p.rec.Vars, own)
	}
	n, from := &p.node, &l.place.node
	if n.Wide && len(own) == 0 && !l.place.isStatement() &&
		n.Params() == from.Params()+l.quantified[indexKind] && len(n.Variance) == len(from.Variance)+l.quantified[typeKind] {
		return term.Inherit(n)
	}
	l.m.Spend(1 + len(n.Variance) + n.Params())
	outer := n.Params() - len(own)
	return term.Template(n,
		func(i int) *term.Term { return l.typeAt(p.level(typeKind, i)) },
		func(i int) poly.Poly {
			if i >= outer {
				return own[i-outer]
			}
			return l.indexAt(p.level(indexKind, i))
		})
}
