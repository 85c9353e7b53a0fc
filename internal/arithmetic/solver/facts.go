package solver

import (
	"slices"

	"github.com/sessioneq/sessioneq/internal/arithmetic/logic"
	"github.com/sessioneq/sessioneq/internal/arithmetic/num"
	"github.com/sessioneq/sessioneq/internal/arithmetic/poly"
	"github.com/sessioneq/sessioneq/internal/budget"
)

// Facts is a conjunction that grows along a path, and shares what it had
// before. The nil *Facts is true.
//
// Facts remember their model and extend it to what is added, so that a long
// path is not solved anew at each step. They are for one goroutine.
type Facts struct {
	list  *link
	model poly.Model // satisfies all but the first unchecked links

	unchecked int32
	status    Status
	stuck     bool // no change of one variable makes the model meet the oldest unchecked link
	gaveUp    bool // the status is Unknown for good
}

// recent is how many of the newest conjuncts the quick tests look at.
const recent = 12

// lag is how many conjuncts may be added before the model is extended to them. The
// short paths of most proofs then never need a model.
const lag = 4

// absurdity is the list of all facts that plainly contradict each other. It is read-only.
var absurdity = (*link)(nil).push(logic.False)

// Formula returns the conjunction, less some parts that others imply. Its cost is that of a pass over it.
func (fa *Facts) Formula() *logic.Formula {
	if fa == nil {
		return logic.True
	}
	fs, _ := fa.list.take(nil, fa.list.len())
	return logic.And(fs...)
}

// And returns the facts with f added. It solves nothing.
func (fa *Facts) And(m *budget.Meter, f *logic.Formula) *Facts {
	if f == logic.True {
		return fa
	}
	next := fa.copy()
	before := next.list
	next.add(m, f)
	if next.list == before {
		return fa
	}
	grown := next
	return &grown
}

func (fa *Facts) copy() Facts {
	if fa == nil {
		return Facts{status: Sat}
	}
	return *fa
}

// add changes facts that nobody else has seen yet.
func (fa *Facts) add(m *budget.Meter, f *logic.Formula) {
	switch {
	case fa.status == Unsat:
	case f.Op == logic.OpAnd || f.Op == logic.OpTrue:
		for _, g := range f.Args {
			fa.add(m, g)
		}
	default:
		fa.addConjunct(m, f)
	}
}

func (fa *Facts) addConjunct(m *budget.Meter, f *logic.Formula) {
	m.Spend(4)
	if f.Op == logic.OpNe && f.Poly.NonNegative() {
		f = nonNegative(m, f.Poly.AddConst(num.Of(-1)))
	}
	newer := make([]*logic.Formula, 0, recent) // what stays of the links up to rest
	rest, kept := fa.list, 0
	for l, n := fa.list, 0; l != nil && n < recent && f != logic.False; l, n = l.next, n+1 {
		m.Spend(comparisonCost(f, l.f))
		if f.Op == logic.OpNe && l.f.Op == logic.OpGe && sameZeros(f.Poly, l.f.Poly) {
			f = nonNegative(m, l.f.Poly.AddConst(num.Of(-1)))
		}
		switch {
		case implies(l.f, f):
			return
		case contradicts(l.f, f):
			f = logic.False
		case implies(f, l.f):
			rest = l.next
			kept = len(newer)
		default:
			newer = append(newer, l.f)
		}
	}
	if f == logic.False {
		*fa = Facts{list: absurdity, status: Unsat}
		return
	}
	m.Spend(2 * kept)
	for _, g := range slices.Backward(newer[:kept]) {
		rest = rest.push(g)
	}
	fa.list = rest.push(f)
	fa.status = Unknown
	fa.gaveUp = false
	fa.unchecked++
	if fa.unchecked >= lag {
		fa.catchUp(m)
	}
}

// Check decides the facts together with extra, as the function [Check] does.
func (fa *Facts) Check(m *budget.Meter, extra ...*logic.Formula) (Status, poly.Model) {
	m.Spend(1)
	all := fa.with(m, extra)
	if all.open() {
		all.decideNearby(m)
	}
	if all.open() && fa != nil && fa.open() && fa.unchecked > recent {
		fa.recoverModel(m)
		all = fa.with(m, extra)
		if all.open() {
			all.decideNearby(m)
		}
	}
	if all.open() {
		all.decideWhole(m)
	}
	switch {
	case fa == nil || fa.status != Unknown || fa.gaveUp && all.status != Sat:
	case all.list == fa.list:
		*fa = all
	case all.status == Sat:
		fa.satisfiedBy(all.model.Within(fa.list.span()))
	}
	if all.status != Sat {
		return all.status, poly.Model{}
	}
	return Sat, all.model
}

// with returns a copy of the facts with more added, and with its model extended if that is easy.
func (fa *Facts) with(m *budget.Meter, extra []*logic.Formula) Facts {
	all := fa.copy()
	for _, f := range extra {
		all.add(m, f)
	}
	all.catchUp(m)
	return all
}

// open reports whether the facts are still to be decided.
func (fa *Facts) open() bool { return fa.status == Unknown && !fa.gaveUp }

// Entails reports whether goal is proved to follow from the facts.
func (fa *Facts) Entails(m *budget.Meter, goal *logic.Formula) bool {
	status, _ := fa.Refute(m, goal)
	return status == Unsat
}

// Refute decides the facts together with the negation of goal: Unsat proves
// the goal, and Sat comes with a model of the facts in which it is false.
func (fa *Facts) Refute(m *budget.Meter, goal *logic.Formula) (Status, poly.Model) {
	if goal.HasQuantifier() && !fa.plainlyEntails(m, goal) {
		goal = inlineAll(m, goal, logic.OpExists)
	}
	if fa.plainlyEntails(m, goal) {
		return Unsat, poly.Model{}
	}
	if own := fa.copy(); own.status == Sat && !goal.HasQuantifier() && !confirms(m, own.model, goal) {
		return Sat, own.model
	}
	if goal.Op == logic.OpAnd {
		goal = goal.MapArgs(m, func(g *logic.Formula) *logic.Formula {
			if fa.plainlyEntails(m, g) {
				return logic.True
			}
			return g
		})
	}
	if goal.Op == logic.OpAnd && !goal.IsLinear() {
		if status, model := fa.refuteInParts(m, goal); status != Unknown {
			return status, model
		}
	}
	return fa.Check(m, negate(m, goal))
}

// refuteInParts is Refute for a conjunction. Each part with a product gets a question of
// its own, since the cases that one needs would multiply those of the others.
func (fa *Facts) refuteInParts(m *budget.Meter, goal *logic.Formula) (Status, poly.Model) {
	var linear, parts []*logic.Formula
	for _, g := range goal.Args {
		if g.IsLinear() {
			linear = append(linear, g)
		} else {
			parts = append(parts, g)
		}
	}
	for _, part := range slices.Insert(parts, 0, conjoin(m, linear...)) {
		if status, model := fa.Check(m, negate(m, part)); status != Unsat {
			return status, model
		}
	}
	return Unsat, poly.Model{}
}

func (fa *Facts) plainlyEntails(m *budget.Meter, goal *logic.Formula) bool {
	m.Spend(1)
	switch {
	case goal == logic.True || fa == nil:
		return goal == logic.True
	case fa.status == Unsat:
		return true
	case goal.Op == logic.OpAnd:
		return !slices.ContainsFunc(goal.Args, func(g *logic.Formula) bool { return !fa.plainlyEntails(m, g) })
	}
	for l, n := fa.list, 0; l != nil && n < 2*recent; l, n = l.next, n+1 {
		m.Spend(comparisonCost(l.f, goal))
		if implies(l.f, goal) {
			return true
		}
	}
	return goal.Op == logic.OpOr && slices.ContainsFunc(goal.Args, func(g *logic.Formula) bool { return fa.plainlyEntails(m, g) })
}
