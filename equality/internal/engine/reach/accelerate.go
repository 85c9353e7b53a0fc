package reach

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

// accelerate turns a loop into a meta-transition. Each round of it adds the same
// stride to every variable and to every number sent, which is what replay can check.
// No round at all changes nothing, so it needs no case of its own.
func accelerate(x *explorer, r *region, loop program.Edge) (program.Edge, bool) {
	m := x.m
	linear := loop.Guard.IsLinear() && !loop.Guard.HasQuantifier() && !slices.ContainsFunc(loop.Update, nonlinear)
	program.EachMove(loop.Moves, func(move *program.Move) { linear = linear && move.Value.IsLinear() })
	if !linear {
		return loop, false
	}
	stride, ok := findStride(x, r, &loop)
	if !ok {
		return loop, false
	}
	counter := poly.Numbered(loop.Width(), false)
	count := poly.Of(counter)
	rounds := &progression{m: m, stride: stride, final: count.AddConst(num.Of(-1)), vars: append(loop.Vars(), counter)}
	each := []*logic.Formula{loop.Guard}
	var guards []*logic.Formula
	update := make([]poly.Poly, len(loop.Update))
	for i, v := range loop.Vars() {
		guards = append(guards, program.InSort(v, rounds.last(poly.Of(v))))
		if i < len(update) {
			each = append(each, logic.Eq(loop.Update[i], poly.Of(v).AddConst(stride[i])))
			update[i] = poly.Of(v).AddScaled(stride[i], count)
			guards = append(guards, program.InSort(v, update[i]))
		}
	}
	body := program.MapMoves(m, loop.Moves, func(move *program.Move) {
		if move.Kind == kernel.StepNumber {
			move.Strides = slices.Insert(slices.Clone(move.Strides), 0, poly.Constant(rounds.slope(move.Value)))
		} else if move.Delay {
			guards = append(guards, logic.Or(rounds.always(logic.Zero(move.Value)), rounds.always(logic.Gt(move.Value, poly.Poly{}))))
		}
	})
	for _, f := range each {
		guards = append(guards, rounds.always(f))
	}
	meta := program.Edge{
		From: loop.From, To: loop.To, Fresh: rounds.vars[len(loop.From.Vars):], Guard: logic.And(guards...), Update: update,
		Moves: []program.Move{{Kind: kernel.StepRepeat, Value: count, Body: body}},
	}
	meta.Simplify(m)
	return meta, x.applies(&meta, r)
}

func nonlinear(p poly.Poly) bool { return !p.IsLinear() }

// findStride asks for three rounds in arithmetic progression, near r. The
// variables after the loop's own are its numbers in the second round.
func findStride(x *explorer, r *region, loop *program.Edge) (program.State, bool) {
	const rounds = 3
	m, vars := x.m, loop.Vars()
	strides := make([]poly.Poly, loop.Width())
	var moves, conditions []*logic.Formula
	for j, v := range vars {
		if j < len(loop.Update) {
			strides[j] = loop.Update[j].Sub(poly.Of(v))
			moves = append(moves, logic.Ne(strides[j], poly.Poly{}))
		} else {
			strides[j] = poly.Of(program.Shift(v, len(loop.Fresh))).Sub(poly.Of(v))
		}
	}
	inRound := func(i int64) func(poly.Var) poly.Poly {
		return func(v poly.Var) poly.Poly { return poly.Of(v).AddScaled(num.Of(i), strides[v.Index()]) }
	}
	end := make([]poly.Poly, len(loop.Update))
	for i := range int64(rounds) {
		conditions = append(conditions, loop.Guard.Subst(m, inRound(i)))
		for j, v := range vars {
			conditions = append(conditions, program.InSort(v, inRound(i)(v)))
			if j < len(end) {
				end[j] = inRound(i + 1)(v)
				conditions = append(conditions, logic.Eq(loop.Update[j].Subst(m, inRound(i)), end[j]), program.InSort(v, end[j]))
			}
		}
	}
	program.EachMove(loop.Moves, func(move *program.Move) {
		if move.Kind == kernel.StepRepeat {
			// An inner loop must take part, and go round as often in every round.
			conditions = append(conditions, logic.Gt(move.Value, poly.Poly{}), logic.Eq(move.Value, move.Value.Subst(m, inRound(1))))
		}
	})
	conditions = append(conditions, logic.Or(moves...), x.meets(r, end))
	status, model := solver.Check(m, conditions...)
	if status == solver.Sat && len(loop.Fresh) > 0 {
		model = smallStride(m, conditions, strides, model)
	}
	stride := make(program.State, len(strides))
	for v := range stride {
		stride[v] = strides[v].Eval(m, model.Value)
	}
	return stride, status == solver.Sat
}

// smallStride prefers numbers that stay the same, and variables that move by
// one: such a meta-transition applies most widely, and skips no state.
func smallStride(m *budget.Meter, conditions []*logic.Formula, strides []poly.Poly, model poly.Model) poly.Model {
	for _, stride := range slices.Backward(strides) {
		for _, most := range [...]int64{0, 1} {
			small := logic.And(logic.Le(stride, poly.Int(most)), logic.Ge(stride, poly.Int(-most)))
			if status, better := solver.Check(m, append(conditions, small)...); status == solver.Sat {
				conditions = append(conditions, small)
				model = better
				break
			}
		}
	}
	return model
}

// A progression is the rounds 0 to final, in each of which the variables gain a stride.
type progression struct {
	m      *budget.Meter
	stride program.State
	final  poly.Poly
	vars   []poly.Var // all that are in use
}

func (p *progression) slope(q poly.Poly) num.Int { return q.Eval(p.m, p.stride.Value).Sub(q.Const) }

func (p *progression) last(q poly.Poly) poly.Poly { return q.AddScaled(p.slope(q), p.final) }

// always returns a condition under which f holds in every round. A linear form
// is monotone, so only its first or its last value matters.
func (p *progression) always(f *logic.Formula) *logic.Formula {
	return f.MapAtoms(p.m, func(atom *logic.Formula) *logic.Formula {
		first, slope := atom.Poly, p.slope(atom.Poly)
		last := p.last(first)
		switch {
		case slope.IsZero():
			return atom
		case atom.Op == logic.OpGe && slope.Sign() > 0:
			return atom
		case atom.Op == logic.OpGe:
			return logic.NonNegative(last)
		case atom.Op == logic.OpNe && slope.Sign() > 0:
			return logic.Or(logic.Gt(first, poly.Poly{}), logic.Lt(last, poly.Poly{}))
		case atom.Op == logic.OpNe:
			return logic.Or(logic.Lt(first, poly.Poly{}), logic.Gt(last, poly.Poly{}))
		case atom.Op != logic.OpEq && slope.Mod(atom.Divisor).IsZero():
			return atom
		case atom.Op == logic.OpNotDiv:
			return logic.Or(logic.Not(logic.Divides(num.GCD(slope, atom.Divisor), first)), p.between(atom.Divisor, first, last))
		}
		return logic.False
	})
}

// between says that two values lie strictly between the same two multiples of d.
func (p *progression) between(d num.Int, first, last poly.Poly) *logic.Formula {
	quotient := poly.Numbered(len(p.vars), false)
	below := poly.Of(quotient).Scale(d)
	above := below.AddConst(d)
	p.vars = append(p.vars, quotient)
	return logic.And(logic.Lt(below, first), logic.Lt(first, above), logic.Lt(below, last), logic.Lt(last, above))
}
