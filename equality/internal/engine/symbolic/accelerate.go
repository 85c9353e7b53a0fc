package symbolic

import (
	"slices"

	"github.com/sessioneq/sessioneq/equality/internal/kernel"
	"github.com/sessioneq/sessioneq/equality/internal/program"
	"github.com/sessioneq/sessioneq/internal/arithmetic/logic"
	"github.com/sessioneq/sessioneq/internal/arithmetic/num"
	"github.com/sessioneq/sessioneq/internal/arithmetic/poly"
	"github.com/sessioneq/sessioneq/internal/arithmetic/solver"
	"github.com/sessioneq/sessioneq/internal/budget"
)

// A loop is some legs that lead back to their start.
type loop struct {
	accelerated []*leg // one for each choice of its numbers

	// exact says that these stand for every way to go round more than peeled times.
	exact  bool
	peeled int
}

// maxVariants bounds the accelerations of one loop: two extremes for each of two numbers.
const maxVariants = 4

// loop returns the loop that some legs make.
func (c *catalog) loop(legs []*leg) *loop {
	var key uint64
	for _, l := range legs {
		key = num.Mix(key, l.id)
	}
	c.m.Spend(4 + len(legs))
	if l, known := c.loops[key]; known {
		return l
	}
	l := &loop{}
	body, cost := compose(c.m, legs, logic.True), legCost
	for _, part := range legs {
		if part.loop != nil {
			cost += part.cost - 1
		}
	}
	for fixed := range extremes(c.m, body) {
		e, r, ok := accelerate(c.m, fixed)
		if !ok || slices.ContainsFunc(l.accelerated, func(old *leg) bool { return sameEffect(&old.Edge, &e) }) {
			continue
		}
		l.accelerated = append(l.accelerated, c.newLeg(e, cost+openCost*openFactors(fixed), l))
		l.exact = r.exact && len(fixed.Fresh) == len(body.Fresh) && !slices.ContainsFunc(body.Fresh, updates(body))
		l.peeled = r.peeled
		if l.exact || len(l.accelerated) == maxVariants {
			break
		}
	}
	c.loops[key] = l
	return l
}

// openFactors counts the variables of a loop by which its count will be multiplied.
func openFactors(body program.Edge) (count int) {
	for _, v := range body.Fresh {
		if updates(body)(v) {
			count++
		}
	}
	return count
}

func sameEffect(a, b *program.Edge) bool {
	return slices.EqualFunc(a.Update, b.Update, poly.Poly.Equal)
}

// maxPeeled is how many rounds may come before the variables move evenly. One that
// is reset needs one, and a copy of that another.
const maxPeeled = 2

// accelerate returns an edge that goes round a loop any number of times, but at
// least once. The fresh variables of the loop have the same values in every round.
func accelerate(m *budget.Meter, body program.Edge) (program.Edge, *rounds, bool) {
	width := body.Width()
	r := &rounds{m: m, number: poly.Numbered(width, false), triangle: poly.Numbered(width+1, false), exact: true}
	from := func(state []poly.Poly) program.Edge {
		round := body
		round.Subst(m, entered(&body, state, len(state)))
		return round
	}
	all := program.Edge{From: body.From, To: body.To, Fresh: slices.Concat(body.Fresh, []poly.Var{r.number}), Guard: logic.True}
	for state := generic(body.From); r.peeled <= maxPeeled; r.peeled++ {
		first := from(state)
		closed, moves := r.closedForm(state, first.Update, substAll(m, body.Update, entered(&body, first.Update, len(state))))
		if !moves {
			break
		}
		each := from(closed)
		if slices.EqualFunc(each.Update, closed, func(after, before poly.Poly) bool { return after.Equal(r.next(before)) }) {
			return r.finish(all, each)
		}
		state, all.Guard, all.Moves = first.Update, logic.And(all.Guard, first.Guard), append(all.Moves, first.Moves...)
	}
	return all, r, false
}

// The rounds of a loop are numbered from 0. A polynomial in number and triangle
// gives a value for each of them. In an accelerated loop it gives that of the last.
type rounds struct {
	m        *budget.Meter
	number   poly.Var
	triangle poly.Var // number*(number-1)/2
	peeled   int      // how many more come before round 0
	exact    bool     // no condition has been strengthened
}

// closedForm extrapolates from the states before the first three rounds, and
// reports whether anything moves.
func (r *rounds) closedForm(s0, s1, s2 []poly.Poly) (closed []poly.Poly, moves bool) {
	for i := range s0 {
		stride := s1[i].Sub(s0[i])
		growth := s2[i].Sub(s1[i]).Sub(stride)
		moves = moves || !stride.IsZero()
		closed = append(closed, s0[i].Add(stride.Mul(r.m, poly.Of(r.number))).Add(growth.Mul(r.m, poly.Of(r.triangle))))
	}
	return closed, moves
}

// finish adds to the peeled rounds all the others, given any one of them.
func (r *rounds) finish(all, each program.Edge) (program.Edge, *rounds, bool) {
	number := poly.Of(r.number)
	body, even := r.strides(each.Moves)
	all.Moves = append(all.Moves, program.Move{Kind: kernel.StepRepeat, Value: number.AddConst(num.Of(1)), Body: body})
	all.Guard = logic.And(all.Guard, r.always(each.Guard))
	all.Update = each.Update
	if all.Guard.Has(r.triangle) || updates(all)(r.triangle) {
		all.Fresh = append(all.Fresh, r.triangle)
		all.Guard = logic.And(all.Guard, logic.Eq(poly.Of(r.triangle).Scale(num.Of(2)), number.Mul(r.m, number).Sub(number)))
	}
	// A loop that cannot go round twice gains nothing.
	status := solver.Unknown
	if even {
		r.m.Try(pruningEffort, func() { status, _ = solver.Check(r.m, all.Guard, logic.Gt(number, poly.Poly{})) })
	}
	return all, r, even && status != solver.Unsat
}

func (r *rounds) first(p poly.Poly) poly.Poly {
	return p.Replace(r.m, r.number, poly.Poly{}).Replace(r.m, r.triangle, poly.Poly{})
}

func (r *rounds) next(p poly.Poly) poly.Poly {
	number := poly.Of(r.number)
	return p.Replace(r.m, r.number, number.AddConst(num.Of(1))).Replace(r.m, r.triangle, poly.Of(r.triangle).Add(number))
}

func (r *rounds) difference(p poly.Poly) poly.Poly { return r.next(p).Sub(p) }

func (r *rounds) varies(p poly.Poly) bool { return p.Has(r.number) || p.Has(r.triangle) }

// strides turns the moves of any round into the body of a repeat. It reports false
// unless a trace can say how the numbers move.
func (r *rounds) strides(moves []program.Move) (body []program.Move, even bool) {
	body = slices.Clone(moves)
	even = true
	for i := 0; i < len(body) && even; i++ {
		switch move := &body[i]; move.Kind {
		case kernel.StepRepeat:
			move.Body, even = r.strides(move.Body)
			even = even && !r.varies(move.Value)
		case kernel.StepNumber:
			move.Strides = append([]poly.Poly{r.difference(move.Value)}, move.Strides...)
			move.Value, even = r.first(move.Value), !slices.ContainsFunc(move.Strides, r.varies)
		default:
		}
	}
	return body, even
}

// always returns a condition under which f holds in every round up to the last.
func (r *rounds) always(f *logic.Formula) *logic.Formula {
	if !f.Has(r.number) && !f.Has(r.triangle) {
		return f
	}
	p, one := f.Poly, num.Of(1)
	switch f.Op {
	case logic.OpAnd:
		return f.MapArgs(r.m, r.always)
	case logic.OpGe:
		return r.nonNegative(p)
	case logic.OpEq, logic.OpDiv:
		r.exact = false // a single round needs less
		return logic.And(logic.Atom(f.Op, f.Divisor, r.first(p)), r.always(logic.Atom(f.Op, f.Divisor, r.difference(p))))
	case logic.OpOr:
		r.exact = false
		return f.MapArgs(r.m, r.always)
	case logic.OpNe:
		r.exact = false
		sameSign := logic.Or(r.nonNegative(p.AddConst(one.Neg())), r.nonNegative(p.Neg().AddConst(one.Neg())))
		return logic.Or(sameSign, r.steppedOver(num.Int{}, p))
	case logic.OpNotDiv:
		r.exact = false
		return r.steppedOver(f.Divisor, p)
	default:
		return logic.False
	}
}

// steppedOver says that p moves by a constant stride which misses every multiple of d.
func (r *rounds) steppedOver(d num.Int, p poly.Poly) *logic.Formula {
	stride := r.difference(p)
	if !stride.IsConst() {
		return logic.False
	}
	return logic.Not(logic.Divides(num.GCD(d, stride.Const), r.first(p)))
}

// nonNegative is [rounds.always] for p >= 0. A linear or concave p is least at one
// of its ends, and any other must be monotone.
func (r *rounds) nonNegative(p poly.Poly) *logic.Formula {
	first, last, stride := logic.NonNegative(r.first(p)), logic.NonNegative(p), r.difference(p)
	switch {
	case stride.NonNegative():
		return first
	case stride.Neg().NonNegative():
		return last
	case r.difference(stride).Neg().NonNegative():
		return logic.And(first, last)
	}
	r.exact = false
	return logic.Or(logic.And(first, r.nonNegative(stride)), logic.And(last, r.nonNegative(stride.Neg())))
}
