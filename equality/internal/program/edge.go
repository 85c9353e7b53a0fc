package program

import (
	"slices"

	"github.com/sessioneq/sessioneq/internal/arithmetic/logic"
	"github.com/sessioneq/sessioneq/internal/arithmetic/num"
	"github.com/sessioneq/sessioneq/internal/arithmetic/poly"
	"github.com/sessioneq/sessioneq/internal/arithmetic/solver"
	"github.com/sessioneq/sessioneq/internal/budget"
)

// Subst replaces the variables of an edge that is not yet shared. The caller sees to Fresh.
func (e *Edge) Subst(m *budget.Meter, image func(poly.Var) poly.Poly) {
	e.piecewise = nil
	e.Guard, e.Update = e.Guard.Subst(m, image), slices.Clone(e.Update)
	for i := range e.Update {
		e.Update[i] = e.Update[i].Subst(m, image)
	}
	e.Moves = MapMoves(m, e.Moves, func(move *Move) {
		move.Value, move.Strides = move.Value.Subst(m, image), slices.Clone(move.Strides)
		for i, stride := range move.Strides {
			move.Strides[i] = stride.Subst(m, image)
		}
	})
}

// After returns f, which speaks of To, in the variables of e.
func (e *Edge) After(m *budget.Meter, f *logic.Formula) *logic.Formula {
	return f.Subst(m, func(v poly.Var) poly.Poly { return e.Update[v.Index()] })
}

// Apply returns the state to which e leads when its variables have the given values.
func (e *Edge) Apply(m *budget.Meter, value func(poly.Var) num.Int) State {
	s := make(State, len(e.Update))
	for i, update := range e.Update {
		s[i] = update.Eval(m, value)
	}
	return s
}

// Every edge is simplified, so eliminating its quantifiers may cost only a
// millisecond, and must not give a guard that slows all later questions.
const (
	eliminationEffort = 20_000
	maxEliminatedSize = 200
)

// Simplify removes quantifiers where that is cheap, and the fresh variables that
// the guard defines. Most edges then have none, and can simply be run.
func (e *Edge) Simplify(m *budget.Meter) {
	e.eliminateLocals(m)
	if e.Guard.HasQuantifier() {
		m.Try(eliminationEffort, func() {
			if plain, ok := solver.Eliminate(m, e.Guard); ok && plain.Size() < maxEliminatedSize {
				e.Guard = plain
			}
		})
	}
	e.removeDefined(m)
}

// removeDefined replaces the fresh variables that the guard defines, last first. The
// others are renumbered only at the end, as that rewrites the whole edge.
func (e *Edge) removeDefined(m *budget.Meter) {
	var values []poly.Poly // by number; nil until a variable is defined
	for _, v := range slices.Backward(e.Fresh) {
		value, ok := Definition(e.Guard, v)
		if !ok {
			continue
		}
		if values == nil {
			for _, w := range e.Vars() {
				values = append(values, poly.Of(w))
			}
		}
		m.Spend(len(values) / 4)
		for i := range values {
			values[i] = values[i].Replace(m, v, value)
		}
		e.Guard = logic.And(e.Guard.Replace(m, v, value), InSort(v, value))
	}
	if values == nil {
		return
	}
	var kept []poly.Var
	renamed := slices.Clone(values)
	for _, v := range e.Fresh {
		if values[v.Index()].Has(v) {
			w := poly.Numbered(len(e.From.Vars)+len(kept), v.Signed())
			renamed[v.Index()] = poly.Of(w)
			kept = append(kept, w)
		}
	}
	for i := range values {
		values[i] = values[i].Subst(m, func(v poly.Var) poly.Poly { return renamed[v.Index()] })
	}
	e.Subst(m, func(v poly.Var) poly.Poly { return values[v.Index()] })
	e.Fresh = kept
}

// Fix gives the fresh variable v a value in the other variables, and renumbers the later ones.
func (e *Edge) Fix(m *budget.Meter, v poly.Var, value poly.Poly) {
	e.define(m, v.Index()-len(e.From.Vars), value)
}

// define replaces the fresh variable at position i by value, and renumbers the later ones.
func (e *Edge) define(m *budget.Meter, i int, value poly.Poly) {
	v := e.Fresh[i]
	lower := func(w poly.Var) poly.Poly {
		if w.Index() > v.Index() {
			w = Shift(w, -1)
		}
		return poly.Of(w)
	}
	value = value.Subst(m, lower)
	e.Subst(m, func(w poly.Var) poly.Poly {
		if w == v {
			return value
		}
		return lower(w)
	})
	e.Guard, e.Fresh = logic.And(e.Guard, InSort(v, value)), slices.Concat(e.Fresh[:i], ShiftAll(e.Fresh[i+1:], -1))
}

// Compose returns one edge for several in a row.
func Compose(m *budget.Meter, edges []*Edge) Edge {
	all := *edges[0]
	all.piecewise = nil
	for _, e := range edges[1:] {
		next, offset := *e, all.Width()-len(e.From.Vars)
		next.Subst(m, func(v poly.Var) poly.Poly {
			if v.Index() < len(e.From.Vars) {
				return all.Update[v.Index()]
			}
			return poly.Of(Shift(v, offset))
		})
		guards := []*logic.Formula{all.Guard, next.Guard}
		for i, update := range all.Update {
			guards = append(guards, InSort(e.From.Vars[i], update))
		}
		all.Guard, all.Update, all.Moves = logic.And(guards...), next.Update, slices.Concat(all.Moves, next.Moves)
		all.To, all.Fresh = e.To, slices.Concat(all.Fresh, ShiftAll(e.Fresh, offset))
		m.Spend(all.Guard.Size() + len(all.Moves))
	}
	all.Simplify(m)
	return all
}
