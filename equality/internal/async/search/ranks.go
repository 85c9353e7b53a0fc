package search

import (
	"math/big"
	"slices"

	"github.com/sessioneq/sessioneq/arith"
	"github.com/sessioneq/sessioneq/equality/internal/async"
	"github.com/sessioneq/sessioneq/internal/arithmetic/logic"
	"github.com/sessioneq/sessioneq/internal/arithmetic/poly"
	"github.com/sessioneq/sessioneq/internal/arithmetic/solver"
	"github.com/sessioneq/sessioneq/internal/budget"
	"github.com/sessioneq/sessioneq/internal/small"
)

// A ranker guesses why the loops in which a party only sends come to an end. It orders the
// strongly connected components, finds for each a linear form that no edge raises and some
// lower, and goes on without those edges.
type ranker struct {
	m     *budget.Meter
	ranks map[int][]async.Form
	doubt bool // some loop has no form that surely falls
}

// rank guesses the ranks of a party. It leaves them nil for a machine without indices, all of whose loops are floods.
func (s *search) rank(party async.Party) {
	machine := s.pair.Machines[party]
	var transitions []*transition
	for _, e := range machine.Edges {
		if e.From.Role == async.Sends && e.To.Endless {
			transitions = append(transitions, lowered(s.m, e, e.From.Sorts, nil))
		}
	}
	if !slices.ContainsFunc(transitions, func(t *transition) bool { return !t.Plain() }) {
		return
	}
	r := ranker{m: s.m, ranks: map[int][]async.Form{}}
	r.order(transitions)
	s.ranks[party] = r.ranks
	if !r.doubt {
		return
	}
	// A batch of b messages ends only because b > 0, which no guard of the loop says.
	known := boundsOf(s.m, s.pair, machine)
	var possible []*transition
	for _, t := range transitions {
		if restricted := known.restrict(s.m, t); restricted != nil {
			possible = append(possible, restricted)
		}
	}
	r.ranks = map[int][]async.Form{}
	r.order(possible)
	s.ranks[party] = r.ranks
}

func (r *ranker) order(transitions []*transition) {
	r.m.Spend(16 * len(transitions))
	numbers := map[*async.State]int{}
	successors := make([][]int, 2*len(transitions))
	for _, t := range transitions {
		from := intern(numbers, t.From)
		successors[from] = append(successors[from], intern(numbers, t.To))
	}
	levels := small.Components(successors[:len(numbers)])
	for s, i := range numbers {
		r.ranks[s.ID] = append(r.ranks[s.ID], async.Form{big.NewInt(int64(levels[i]))})
	}
	inner := make([][]*transition, len(numbers))
	for _, t := range transitions {
		if level := levels[numbers[t.From]]; level == levels[numbers[t.To]] {
			inner[level] = append(inner[level], t)
		}
	}
	for _, loop := range inner {
		if len(loop) > 0 {
			r.measure(loop)
		}
	}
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
		for _, candidate := range r.candidates(home) {
			if bestGrade == falls {
				break
			}
			forms := r.spread(loop, home.From, candidate)
			grades := r.grades(loop, forms)
			if grades != nil && slices.Max(grades) > bestGrade {
				best = forms
				bestGrades = grades
				bestGrade = slices.Max(grades)
			}
		}
	}
	r.doubt = r.doubt || bestGrade < falls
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
func (r *ranker) candidates(t *transition) (forms []poly.Poly) {
	for atom := range t.guard.Atoms() {
		form := r.onlyState(t.From, atom.Poly)
		if atom.Op == logic.OpGe || atom.Op == logic.OpNe {
			forms = append(forms, form)
		}
		if atom.Op == logic.OpNe {
			forms = append(forms, form.Neg())
		}
	}
	for i, sort := range t.From.Sorts {
		if sort == arith.Natural {
			forms = append(forms, poly.Of(variable(t.From.Sorts, i)))
		}
	}
	return forms
}

// onlyState takes the number of a message to be 0, and likewise any quotient or remainder.
// So from the promise size <= room it gets the form room.
func (r *ranker) onlyState(s *async.State, p poly.Poly) poly.Poly {
	return p.Subst(r.m, func(v poly.Var) poly.Poly {
		if v < 0 || v.Index() >= len(s.Sorts) {
			return poly.Poly{}
		}
		return poly.Of(v)
	})
}

// spread gives each state of a loop the value that a form will have on coming home. It
// returns nil if that is not linear.
func (r *ranker) spread(loop []*transition, home *async.State, form poly.Poly) map[*async.State]poly.Poly {
	if !form.IsLinear() {
		return nil
	}
	forms := map[*async.State]poly.Poly{home: form}
	for grown := true; grown; {
		grown = false
		r.m.Spend(2 * len(loop))
		for _, t := range loop {
			_, known := forms[t.From]
			after, reached := forms[t.To]
			if known || !reached {
				continue
			}
			if before := r.onlyState(t.From, t.before(r.m, after)); before.IsLinear() {
				forms[t.From] = before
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
		form = append(form, p.Coef(variable(s.Sorts, i)).Big())
	}
	return form
}
