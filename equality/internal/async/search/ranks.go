package search

import (
	"math/big"
	"slices"

	"github.com/sessioneq/sessioneq/arith"
	"github.com/sessioneq/sessioneq/equality/internal/async"
	"github.com/sessioneq/sessioneq/internal/arithmetic/logic"
	"github.com/sessioneq/sessioneq/internal/arithmetic/lower"
	"github.com/sessioneq/sessioneq/internal/arithmetic/piecewise"
	"github.com/sessioneq/sessioneq/internal/arithmetic/poly"
	"github.com/sessioneq/sessioneq/internal/arithmetic/solver"
	"github.com/sessioneq/sessioneq/internal/budget"
)

// A ranker guesses why the loops in which a party only sends come to an end. It orders the
// strongly connected components, finds for each a linear form that no edge raises and some
// lower, and goes on without those edges.
type ranker struct {
	m     *budget.Meter
	ranks map[int][]async.Form
}

// A transition is an edge on polynomials. The variables of its state come first.
type transition struct {
	*async.Edge
	guard  *logic.Formula
	update []poly.Poly
}

// rank returns nil for a machine without indices, all of whose loops are floods.
func rank(m *budget.Meter, machine *async.Machine) map[int][]async.Form {
	var transitions []*transition
	for _, e := range machine.Edges {
		if e.From.Role == async.Sends && e.To.Endless {
			transitions = append(transitions, lowered(m, e))
		}
	}
	if !slices.ContainsFunc(transitions, func(t *transition) bool { return !t.Plain() }) {
		return nil
	}
	r := ranker{m, map[int][]async.Form{}}
	r.order(transitions)
	return r.ranks
}

func variableOf(s *async.State, i int) poly.Var { return poly.Numbered(i, s.Sorts[i] == arith.Integer) }

func lowered(m *budget.Meter, e *async.Edge) *transition {
	locals := piecewise.Locals{Next: len(e.From.Sorts)}
	lookup := async.Lookup(locals.Fresh(true), func(i int) poly.Poly { return poly.Of(variableOf(e.From, i)) })
	t := &transition{Edge: e, guard: lower.PropWith(m, e.Guard, lookup, locals.Apply)}
	for _, index := range e.Update {
		t.update = append(t.update, lower.ExprWith(m, index, lookup, locals.Apply))
	}
	t.guard = logic.And(t.guard, locals.Facts())
	return t
}

func (r *ranker) order(transitions []*transition) {
	states, level := components(r.m, transitions)
	for _, s := range states {
		r.ranks[s.ID] = append(r.ranks[s.ID], async.Form{big.NewInt(int64(level[s]))})
	}
	inner := make([][]*transition, len(states))
	for _, t := range transitions {
		if level[t.From] == level[t.To] {
			inner[level[t.From]] = append(inner[level[t.From]], t)
		}
	}
	for _, loop := range inner {
		if len(loop) > 0 {
			r.measure(loop)
		}
	}
}

// components numbers the strongly connected components so that no edge leads to a higher one.
func components(m *budget.Meter, transitions []*transition) (states []*async.State, level map[*async.State]int) {
	next := map[*async.State][]*async.State{}
	for _, t := range transitions {
		next[t.From] = append(next[t.From], t.To)
	}
	// This is Tarjan's algorithm.
	level = map[*async.State]int{}
	number := map[*async.State]int{}
	var stack []*async.State
	var visit func(s *async.State) int
	visit = func(s *async.State) int {
		m.Spend(8)
		if _, done := level[s]; done {
			return len(states)
		}
		if n, open := number[s]; open {
			return n
		}
		own, height := len(states), len(stack)
		number[s] = own
		states = append(states, s)
		stack = append(stack, s)
		low := own
		for _, to := range next[s] {
			low = min(low, visit(to))
		}
		if low == own {
			finished := len(level)
			for _, member := range stack[height:] {
				level[member] = finished
			}
			stack = stack[:height]
		}
		return low
	}
	for _, t := range transitions {
		visit(t.From)
	}
	return states, level
}

// How sure it is that an edge lowers a form that is not negative. Where the guard does not
// show it, an invariant of the translation may.
const (
	doesNotFall = iota
	mayFall
	fallsIfNotNegative
	falls
)

// measure adds the best form that it finds for one component.
func (r *ranker) measure(loop []*transition) {
	var best map[*async.State]poly.Poly
	var bestGrades []int
	bestGrade := doesNotFall
	for _, home := range loop {
		for _, candidate := range candidates(home) {
			if bestGrade == falls {
				break
			}
			forms := r.spread(loop, home.From, candidate)
			grades := r.grades(loop, forms)
			if grades != nil && slices.Max(grades) > bestGrade {
				best, bestGrades = forms, grades
				bestGrade = slices.Max(grades)
			}
		}
	}
	if best == nil {
		return
	}
	var rest []*transition
	ranked := map[*async.State]bool{}
	for i, t := range loop {
		if !ranked[t.From] {
			ranked[t.From] = true
			r.ranks[t.From.ID] = append(r.ranks[t.From.ID], formOf(t.From, best[t.From]))
		}
		if bestGrades[i] < bestGrade {
			rest = append(rest, t)
		}
	}
	r.order(rest)
}

// candidates returns the forms that a guard compares with 0, and the naturals of its state.
func candidates(t *transition) (forms []poly.Poly) {
	for atom := range t.guard.Atoms() {
		if atom.Op == logic.OpGe || atom.Op == logic.OpNe {
			forms = append(forms, atom.Poly)
		}
		if atom.Op == logic.OpNe {
			forms = append(forms, atom.Poly.Neg())
		}
	}
	for i, sort := range t.From.Sorts {
		if sort == arith.Natural {
			forms = append(forms, poly.Of(variableOf(t.From, i)))
		}
	}
	return forms
}

// spread gives each state of a loop the value that a form will have on coming home. It
// returns nil if that is not linear in the variables of the state.
func (r *ranker) spread(loop []*transition, home *async.State, form poly.Poly) map[*async.State]poly.Poly {
	if !linearIn(home, form) {
		return nil
	}
	forms := map[*async.State]poly.Poly{home: form}
	for grown := true; grown; {
		grown = false
		r.m.Spend(2 * len(loop))
		for _, t := range loop {
			_, known := forms[t.From]
			if after, reached := forms[t.To]; reached && !known && linearIn(t.From, t.before(r.m, after)) {
				forms[t.From] = t.before(r.m, after)
				grown = true
			}
		}
	}
	for _, t := range loop {
		if _, known := forms[t.From]; !known {
			return nil
		}
	}
	return forms
}

func (t *transition) before(m *budget.Meter, after poly.Poly) poly.Poly {
	return after.Subst(m, func(v poly.Var) poly.Poly { return t.update[v.Index()] })
}

func linearIn(s *async.State, p poly.Poly) bool {
	for v := range p.Vars() {
		if v < 0 || v.Index() >= len(s.Sorts) {
			return false
		}
	}
	return p.IsLinear()
}

// grades returns how each edge treats the forms, or nil if one may raise them.
func (r *ranker) grades(loop []*transition, forms map[*async.State]poly.Poly) []int {
	if forms == nil {
		return nil
	}
	grades := make([]int, len(loop))
	for i, t := range loop {
		facts := (*solver.Facts)(nil).And(r.m, t.guard)
		from, to := forms[t.From], t.before(r.m, forms[t.To])
		switch {
		case !facts.Entails(r.m, logic.Ge(from, to)):
			return nil
		case facts.Entails(r.m, logic.And(logic.Gt(from, to), logic.NonNegative(from))):
			grades[i] = falls
		case facts.Entails(r.m, logic.Gt(from, to)):
			grades[i] = fallsIfNotNegative
		case !facts.Entails(r.m, logic.Eq(from, to)):
			grades[i] = mayFall
		}
	}
	return grades
}

func formOf(s *async.State, p poly.Poly) async.Form {
	form := async.Form{p.Const.Big()}
	for i := range s.Sorts {
		form = append(form, p.Coef(variableOf(s, i)).Big())
	}
	return form
}
