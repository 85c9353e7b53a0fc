package solver

import (
	"github.com/sessioneq/sessioneq/internal/arithmetic/logic"
	"github.com/sessioneq/sessioneq/internal/arithmetic/num"
	"github.com/sessioneq/sessioneq/internal/arithmetic/poly"
	"github.com/sessioneq/sessioneq/internal/budget"
)

// This file extends the model of some [Facts] to the conjuncts that have been added.

// catchUp tries to extend the model to the unchecked conjuncts, oldest first.
func (fa *Facts) catchUp(m *budget.Meter) {
	for fa.status == Unknown && !fa.stuck {
		l := fa.list
		for n := int32(1); n < fa.unchecked && l != nil; n++ {
			l = l.next
		}
		if l != nil && !fa.adjust(m, l) {
			fa.stuck = true
			return
		}
		fa.unchecked--
		if fa.unchecked == 0 {
			fa.status = Sat
		}
	}
}

// satisfiedBy records a model of all the conjuncts.
func (fa *Facts) satisfiedBy(model poly.Model) {
	*fa = Facts{list: fa.list, model: model, status: Sat}
}

// adjust tries to make the model, which meets the conjuncts after l, meet that of l too, by changing one variable.
func (fa *Facts) adjust(m *budget.Meter, l *link) bool {
	f := l.f
	if f.HasQuantifier() {
		return false
	}
	if confirms(m, fa.model, f) {
		return true
	}
	for tries, g := range f.Disjuncts() {
		if tries == 2 || !g.IsAtom() {
			break
		}
		excess := g.Poly.Eval(m, fa.model.Value)
		for i := len(g.Poly.Terms) - 1; i >= max(len(g.Poly.Terms)-3, 0); i-- {
			t := &g.Poly.Terms[i]
			v, linear := t.Mono.Linear()
			if !linear {
				continue
			}
			m.Spend(2 + 2*excess.Cost())
			if x := fa.model.Value(v).Add(nudge(g, t.Coef, excess)); (x.Sign() >= 0 || v.Signed()) && fa.allows(m, l, v, x) {
				m.Spend(3 + fa.model.WithCost(v))
				fa.model = fa.model.With(v, x)
				return true
			}
		}
	}
	return false
}

// nudge returns a small change of the variable with coefficient a that may
// make the atom f true, whose polynomial now has the given value.
func nudge(f *logic.Formula, a, value num.Int) num.Int {
	switch f.Op {
	case logic.OpNe, logic.OpNotDiv:
		return one
	case logic.OpDiv:
		return value.Neg().FloorDiv(a).Mod(f.Divisor)
	default:
		if a.Sign() < 0 {
			return value.FloorDiv(a.Neg())
		}
		return value.Neg().CeilDiv(a)
	}
}

// allows reports whether v is only in the first few conjuncts from a link on, and they hold if it changes to x.
func (fa *Facts) allows(m *budget.Meter, from *link, v poly.Var, x num.Int) bool {
	value := func(w poly.Var) num.Int {
		if w == v {
			return x
		}
		return fa.model.Value(w)
	}
	for l, n := from, 0; l.span() > v.Index(); l, n = l.next, n+1 {
		if n == 2*recent || l.f.HasQuantifier() {
			return false
		}
		if l == from || l.f.Width() > v.Index() {
			if holds, _ := Eval(m, l.f, value); !holds {
				return false
			}
		}
	}
	return true
}

// extendWithin tries to meet the n conjuncts from l on by new values for the variables that
// the older ones lack. The model meets those older ones.
func extendWithin(m *budget.Meter, model poly.Model, l *link, n int) (poly.Model, bool) {
	m.Spend(n)
	window, older := l.take(nil, n)
	if l.span() == older.span() {
		return model, false
	}
	own := func(v poly.Var) bool { return v.Index() >= older.span() }
	f := fixExcept(m, conjoin(m, window...), model, own)
	status, values := Check(m, f)
	if status != Sat {
		return model, false
	}
	return overlay(m, model.Within(older.span()), values, freeVars(m, f)), true
}

// recoverModel extends the model to many unchecked conjuncts, oldest first. So a long path
// is solved in small pieces, as long as each has variables of its own to choose.
func (fa *Facts) recoverModel(m *budget.Meter) {
	linkAt := func(length int) *link { return fa.list.oldest(m, func(l *link) bool { return l.len() >= length }) }
	for fa.status == Unknown {
		l := linkAt(max(fa.list.len()-int(fa.unchecked), 0) + 1)
		met := fa.adjust(m, l)
		for n := firstWindow; n <= recent && !met; n *= 2 {
			fa.model, met = extendWithin(m, fa.model, l, n)
		}
		if !met {
			// Older values must change. Twice as much is solved as needed, so that this stays rare.
			l = linkAt(min(2*l.len(), fa.list.len()))
			if l == fa.list {
				return
			}
			fs, _ := l.take(nil, l.len())
			status, model := Check(m, fs...)
			if status == Unsat {
				fa.status = Unsat
			}
			if status != Sat {
				return
			}
			fa.model = model
		}
		fa.unchecked = int32(fa.list.len() - l.len())
		if fa.unchecked == 0 {
			fa.satisfiedBy(fa.model)
		}
	}
}
