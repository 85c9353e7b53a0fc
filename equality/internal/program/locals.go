package program

import (
	"iter"
	"slices"

	"github.com/sessioneq/sessioneq/internal/arithmetic/logic"
	"github.com/sessioneq/sessioneq/internal/arithmetic/num"
	"github.com/sessioneq/sessioneq/internal/arithmetic/piecewise"
	"github.com/sessioneq/sessioneq/internal/arithmetic/poly"
	"github.com/sessioneq/sessioneq/internal/arithmetic/solver"
	"github.com/sessioneq/sessioneq/internal/budget"
	"github.com/sessioneq/sessioneq/internal/small"
)

// piecewiseParts tells the locals of an edge, which stand for min, max, if, div and
// mod, from the rest of it. The edge is complete without this: the locals are among
// its fresh variables, and its guard has their definitions. But knowing them as
// functions shows that two copies of a protocol compute the same, and lets
// [Graph.Reduce] split the edge into cases with plain updates.
type piecewiseParts struct {
	guard *logic.Formula   // without the definitions
	lets  []*piecewise.Let // for each fresh variable; nil for a number exchanged
}

// let returns what v stands for, or nil if it is no local.
func (e *Edge) let(v poly.Var) *piecewise.Let {
	if e.piecewise == nil || v.Index() < e.Fresh[0].Index() {
		return nil
	}
	return e.piecewise.lets[v.Index()-e.Fresh[0].Index()]
}

// dependencies yields vars, and through the locals among them all that these depend on.
func (e *Edge) dependencies(m *budget.Meter, vars iter.Seq[poly.Var]) iter.Seq[poly.Var] {
	if e.piecewise == nil {
		return vars
	}
	var all small.Set[poly.Var]
	all.Add(slices.Collect(vars)...)
	for done := 0; done < len(all.List); {
		m.Spend(2)
		let := e.let(all.List[done])
		done++
		if let != nil {
			all.Add(slices.AppendSeq(slices.Collect(let.A.Vars()), let.B.Vars())...)
			if let.Cond != nil {
				all.Add(slices.Collect(let.Cond.Vars())...)
			}
		}
	}
	return slices.Values(all.List)
}

// visible yields the variables that decide whether e is taken and what is said along it.
func (e *Edge) visible(yield func(poly.Var) bool) {
	guard := e.Guard
	if e.piecewise != nil {
		guard = e.piecewise.guard
	}
	for v := range guard.Vars() {
		if !yield(v) {
			return
		}
	}
	for _, move := range e.Moves {
		for v := range move.Value.Vars() {
			if !yield(v) {
				return
			}
		}
	}
}

// A replay makes the fresh variables of an edge again, in terms of other state
// variables. Locals that have become alike are merged, and plain ones vanish.
type replay struct {
	*Edge
	state     func(poly.Var) poly.Poly
	values    []poly.Poly // of the edge's fresh variables so far
	numbers   []poly.Var  // the new variables that are no locals
	locals    piecewise.Locals
	condition *logic.Formula // under which the values are right
}

func (e *Edge) newReplay(stateVars int, state func(poly.Var) poly.Poly) replay {
	return replay{Edge: e, state: state, locals: piecewise.Locals{Next: stateVars}, condition: logic.True}
}

func (r replay) image(v poly.Var) poly.Poly {
	if len(r.Fresh) == 0 || v.Index() < r.Fresh[0].Index() {
		return r.state(v)
	}
	return r.values[v.Index()-r.Fresh[0].Index()]
}

func (r replay) then(m *budget.Meter, value poly.Poly) replay {
	m.Spend(1 + len(r.values)/8)
	r.values = append(slices.Clip(r.values), value)
	return r
}

// next makes the next fresh variable.
func (r replay) next(m *budget.Meter) replay {
	v := r.Fresh[len(r.values)]
	var value poly.Poly
	if let := r.let(v); let != nil {
		value = r.locals.Apply(m, let.Subst(m, r.image))
	} else {
		r.numbers = append(slices.Clip(r.numbers), poly.Numbered(r.locals.Next, v.Signed()))
		value = r.locals.Fresh(v.Signed())
	}
	return r.then(m, value)
}

// cases is like next, but gives a local a plain value in each of several cases, where it can.
func (r replay) cases(m *budget.Meter) []replay {
	let := r.let(r.Fresh[len(r.values)]).Subst(m, r.image)
	if _, plain := let.Plain(m); plain {
		return []replay{r.next(m)}
	}
	where := func(condition *logic.Formula, r replay) replay {
		m.Spend(r.condition.Size() + condition.Size())
		r.condition = logic.And(r.condition, condition)
		return r
	}
	switch {
	case let.Op == piecewise.Min || let.Op == piecewise.Max || let.Op == piecewise.If:
		choice := let.Choice(m)
		return []replay{where(choice, r.then(m, let.A)), where(logic.Not(choice), r.then(m, let.B))}
	case let.Op == piecewise.Mod && isCounter(let.A):
		// A counter that wraps is at most one period off.
		var cases []replay
		for _, periods := range [...]int64{0, 1, -1} {
			value := let.A.AddScaled(num.Of(-periods), let.B)
			cases = append(cases, where(logic.And(logic.NonNegative(value), logic.Lt(value, let.B)), r.then(m, value)))
		}
		far := logic.Or(logic.Lt(let.A, let.B.Neg()), logic.Ge(let.A, let.B.Scale(num.Of(2))))
		return append(cases, where(far, r.next(m)))
	}
	return []replay{r.next(m)}
}

// isCounter reports whether p is a sum of variables and a constant, and no single variable.
func isCounter(p poly.Poly) bool {
	_, single := p.AsVar()
	return !single && p.IsLinear() && !slices.ContainsFunc(p.Terms, func(t poly.Term) bool { return !t.Coef.IsUnit() })
}

// edge returns the result of a finished replay.
func (r replay) edge(m *budget.Meter) Edge {
	e := *r.Edge
	if e.piecewise != nil {
		e.Guard = e.piecewise.guard
		e.piecewise = nil
	}
	e.Subst(m, r.image)
	e.Guard = logic.And(r.condition, e.Guard)
	e.Fresh = slices.Clone(r.numbers)
	var locals []local
	for v, let := range r.locals.All() {
		e.Fresh = append(e.Fresh, v)
		locals = append(locals, local{v, let})
	}
	slices.SortFunc(e.Fresh, func(v, w poly.Var) int { return v.Index() - w.Index() })
	e.setLocals(m, locals, r.locals.Facts())
	return e
}

type local struct {
	v   poly.Var
	let piecewise.Let
}

// setLocals adds to the guard the definitions of some of the fresh variables.
func (e *Edge) setLocals(m *budget.Meter, locals []local, definitions *logic.Formula) {
	if len(locals) == 0 {
		return
	}
	m.Spend(len(e.Fresh) + e.Guard.Size() + definitions.Size())
	e.piecewise = &piecewiseParts{e.Guard, make([]*piecewise.Let, len(e.Fresh))}
	for i, l := range locals {
		e.piecewise.lets[l.v.Index()-e.Fresh[0].Index()] = &locals[i].let
	}
	e.Guard = logic.And(definitions, e.Guard)
}

// maxCases bounds the edges into which one is split. Further locals keep their definitions.
const maxCases = 16

// rebased returns e with other state variables, and without the locals that nothing
// needs. If feasible is set, it also splits e into those cases that pass it.
func (e *Edge) rebased(m *budget.Meter, stateVars int, state func(poly.Var) poly.Poly, feasible func(*logic.Formula) bool) []Edge {
	if len(e.Fresh) == 0 {
		plain := *e
		plain.Subst(m, state)
		return []Edge{plain}
	}
	var needed, stored small.Set[poly.Var]
	if e.piecewise != nil {
		for _, update := range e.Update {
			stored.Add(slices.Collect(update.Vars())...)
		}
		used := slices.AppendSeq(slices.Clone(stored.List), e.visible)
		needed.Add(slices.Collect(e.dependencies(m, slices.Values(used)))...)
	}
	replays := []replay{e.newReplay(stateVars, state)}
	for _, v := range e.Fresh {
		let := e.let(v)
		var split []replay
		// A remainder that is only compared is better stated as a divisibility.
		if feasible != nil && let != nil && needed.Has(v) && (let.Op != piecewise.Mod || stored.Has(v)) {
			for _, r := range replays {
				split = append(split, slices.DeleteFunc(r.cases(m), func(c replay) bool {
					return c.condition != r.condition && !feasible(logic.And(c.locals.Facts(), c.condition))
				})...)
			}
		}
		if len(split) > 0 && len(split) <= maxCases {
			replays = split
			continue
		}
		for i, r := range replays {
			if let != nil && !needed.Has(v) {
				replays[i] = r.then(m, poly.Poly{})
			} else {
				replays[i] = r.next(m)
			}
		}
	}
	edges := make([]Edge, len(replays))
	for i, r := range replays {
		edges[i] = r.edge(m)
	}
	return edges
}

// eliminateLocals states the guard without the locals that only it mentions, where
// that is short, and forgets which fresh variables are locals.
func (e *Edge) eliminateLocals(m *budget.Meter) {
	if e.piecewise == nil {
		return
	}
	lets := e.piecewise.lets
	e.piecewise = nil
	for i, v := range slices.Backward(e.Fresh) {
		m.Spend(len(e.Update) + len(e.Moves))
		if lets[i] == nil || slices.ContainsFunc(e.Update, func(p poly.Poly) bool { return p.Has(v) }) ||
			slices.ContainsFunc(e.Moves, func(move Move) bool { return move.Value.Has(v) }) {
			continue
		}
		var about, rest []*logic.Formula
		for _, f := range e.Guard.Conjuncts() {
			if f.Has(v) {
				about = append(about, f)
			} else {
				rest = append(rest, f)
			}
		}
		if plain, ok := withoutLocal(m, logic.And(about...), v, lets[i]); ok {
			e.Guard = logic.And(append(rest, plain)...)
			e.define(m, i, poly.Poly{})
		}
	}
}

// withoutLocal eliminates v from a formula that includes its definition, if the result is short.
func withoutLocal(m *budget.Meter, f *logic.Formula, v poly.Var, let *piecewise.Let) (*logic.Formula, bool) {
	eliminate := func(body *logic.Formula) (plain *logic.Formula, ok bool) {
		const effort = 3000 // a short result comes at once; a long one lists every remainder
		m.Try(effort, func() { plain, ok = solver.Eliminate(m, logic.Exists(m, v, body)) })
		return plain, ok && plain.Size() <= 2*f.Size()
	}
	if let.Op == piecewise.Mod && let.B.IsConst() && slices.ContainsFunc(f.Conjuncts(), func(c *logic.Formula) bool { return c.Op == logic.OpNe }) {
		// There is just one remainder, so it is enough to say that it is not the one excluded.
		if excluded, ok := eliminate(logic.And(let.Define(m, v), logic.Not(f))); ok {
			return logic.Not(excluded), true
		}
	}
	return eliminate(f)
}
