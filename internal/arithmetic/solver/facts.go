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
	list   *link
	model  poly.Model // satisfies all but the first unchecked links
	status Status

	unchecked int32
	stuck     bool // no change of one variable makes the model meet the oldest unchecked link
	gaveUp    bool // the status is Unknown for good
}

// A link holds one conjunct. The newest comes first.
type link struct {
	f      *logic.Formula
	next   *link
	length int32
	width  int32 // of this link and all after it
}

// recent is how many of the newest conjuncts the quick tests look at.
const recent = 12

// lag is how many conjuncts may be added before the model is extended to them. The
// short paths of most proofs then never need a model.
const lag = 4

// windowEffort is the steps, beyond those in proportion to its size, for refuting a part of the facts.
const windowEffort = 100_000

// absurdity is the list of all facts that plainly contradict each other. It is read-only.
var absurdity = (*link)(nil).push(logic.False)

func (l *link) push(f *logic.Formula) *link {
	return &link{f, l, int32(l.len() + 1), int32(max(l.span(), f.Width()))}
}

func (l *link) len() int {
	if l == nil {
		return 0
	}
	return int(l.length)
}

// span returns the width of the conjunction from l on.
func (l *link) span() int {
	if l == nil {
		return 0
	}
	return int(l.width)
}

// take appends the newest n conjuncts to fs, oldest first, and returns the rest too.
func (l *link) take(fs []*logic.Formula, n int) ([]*logic.Formula, *link) {
	for ; l != nil && len(fs) < n; l = l.next {
		fs = append(fs, l.f)
	}
	slices.Reverse(fs)
	return fs, l
}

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
			rest, kept = l.next, len(newer)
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

// Check decides the facts together with extra, as the function [Check] does.
func (fa *Facts) Check(m *budget.Meter, extra ...*logic.Formula) (Status, poly.Model) {
	m.Spend(1)
	all := fa.copy()
	before := all.list
	for _, f := range extra {
		all.add(m, f)
	}
	all.catchUp(m)
	if all.status == Unknown && !all.gaveUp {
		all.decide(m)
	}
	switch {
	case fa == nil || fa.status != Unknown || fa.gaveUp && all.status != Sat:
	case all.list == before:
		*fa = all
	case all.status == Sat:
		fa.satisfiedBy(all.model.Within(before.span()))
	}
	if all.status != Sat {
		return all.status, poly.Model{}
	}
	return Sat, all.model
}

// decide looks at ever more of the newest conjuncts. They may be
// contradictory by themselves, or be met by new values for their own variables.
func (fa *Facts) decide(m *budget.Meter) {
	if refutedBySigns(m, fa.list.f, fa.list.next) {
		fa.status = Unsat
		return
	}
	for n := firstWindow; max(2*n, 2*recent) < fa.list.len(); n = nextWindow(n) {
		m.Spend(n)
		window, older := fa.list.take(nil, n)
		if n >= recent && int(fa.unchecked) <= n && fa.extendWithin(m, window, older) {
			return
		}
		if slices.ContainsFunc(window, func(f *logic.Formula) bool { return !f.IsLinear() }) && n > recent {
			break // giving up takes long, so do it once
		}
		status := Unknown
		m.Try(effortFor(m, window), func() { status, _ = solve(m, window...) })
		if status == Unsat {
			fa.status = Unsat
			return
		}
	}
	fs, _ := fa.list.take(make([]*logic.Formula, 0, 2*recent), fa.list.len())
	status, model := Check(m, fs...)
	fa.status = status
	fa.gaveUp = status == Unknown
	if status == Sat {
		fa.satisfiedBy(model)
	}
}

// extendWithin tries to meet a window, which has all unchecked conjuncts, by new
// values for the variables that the older ones lack.
func (fa *Facts) extendWithin(m *budget.Meter, window []*logic.Formula, older *link) bool {
	if fa.list.width == older.width {
		return false
	}
	own := func(v poly.Var) bool { return v.Index() >= older.span() }
	f := fixExcept(m, conjoin(m, window...), fa.model, own)
	status, model := Check(m, f)
	if status == Sat {
		fa.satisfiedBy(overlay(m, fa.model.Within(older.span()), model, freeVars(m, f)))
	}
	return status == Sat
}

// effortFor returns the steps for refuting a window. A short one is only a glance,
// and a long one may be as hard as the whole, which has more ways to be refuted.
func effortFor(m *budget.Meter, window []*logic.Formula) int64 {
	inProportion := 10 * stepsPerNode * totalSize(window)
	switch {
	case len(window) < recent:
		return inProportion
	case len(window) > recent:
		return windowEffort + inProportion
	}
	return m.Left()
}

// firstWindow is enough conjuncts for a question, and the definition of a remainder in it.
const firstWindow = 3

// nextWindow grows slowly at first, since each needless divisibility in a window costs much.
func nextWindow(n int) int {
	if n < recent {
		return 2 * n
	}
	return 8 * n
}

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
		if m.Spend(comparisonCost(l.f, goal)); implies(l.f, goal) {
			return true
		}
	}
	return goal.Op == logic.OpOr && slices.ContainsFunc(goal.Args, func(g *logic.Formula) bool { return fa.plainlyEntails(m, g) })
}
