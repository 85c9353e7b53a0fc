package prove

import (
	"cmp"
	"slices"

	"github.com/sessioneq/sessioneq/equality/internal/kernel"
	"github.com/sessioneq/sessioneq/internal/arithmetic/logic"
	"github.com/sessioneq/sessioneq/internal/arithmetic/num"
	"github.com/sessioneq/sessioneq/internal/arithmetic/poly"
	"github.com/sessioneq/sessioneq/internal/budget"
	"github.com/sessioneq/sessioneq/internal/small"
)

type binding = kernel.Binding[poly.Var, poly.Poly]

// An indexMatcher finds values for the index variables of a closure. The fewer it
// leaves existential, the easier is the question to the solver.
type indexMatcher struct {
	meter      *budget.Meter
	equations  []equation
	values     small.Memo[poly.Var, poly.Poly]
	bound      []binding        // the same, as a list
	conditions []*logic.Formula // that the value of each natural is at least 0

	first        int // the number of the first existential variable
	existentials []poly.Var

	few struct { // room for the first few of each
		equations [4]equation
		bound     [4]binding
	}
}

// An equation asks that an index of the closure equal one of the goal.
type equation struct {
	pattern, value poly.Poly
	hint           bool // it only helps to choose the instance
	solved         bool
}

func (mt *indexMatcher) reset(m *budget.Meter, vars int) {
	mt.meter = m
	mt.first = vars
	mt.conditions = nil
	mt.existentials = nil
	mt.equations = mt.few.equations[:0]
	mt.bound = mt.few.bound[:0]
	mt.values.Clear()
}

func (mt *indexMatcher) equate(pattern, value poly.Poly, hint bool) {
	if !pattern.IsZero() || !value.IsZero() {
		mt.equations = append(mt.equations, equation{pattern: pattern, value: value, hint: hint})
	}
}

// solve reads values for the closure's index variables off the equations: first
// those that an equation fixes, then at the cost of existential variables.
func (mt *indexMatcher) solve() {
	if len(mt.equations) == 0 {
		return
	}
	for _, pass := range [...]struct{ hints, guessing bool }{{false, false}, {true, false}, {false, true}} {
		for progress := true; progress; {
			progress = false
			for i := range mt.equations {
				if e := &mt.equations[i]; !e.solved && (pass.hints || !e.hint) && mt.isolate(e, pass.guessing) {
					e.solved = true
					progress = true
				}
			}
		}
	}
}

// isolate solves e for a variable that has no value yet, if its coefficient divides the rest.
func (mt *indexMatcher) isolate(e *equation, guessing bool) bool {
	mt.meter.Spend(1 + len(e.pattern.Terms))
	chosen, open := poly.NoVar, 0
	for v := range e.pattern.Vars() {
		if _, known := mt.values.Get(v); !known {
			open++
			if !e.pattern.InProduct(v) && (chosen == poly.NoVar || e.pattern.Coef(v).IsUnit()) {
				chosen = v
			}
		}
	}
	if chosen == poly.NoVar || open > 1 && (!guessing || !e.pattern.Coef(chosen).IsUnit()) {
		return false
	}
	value := e.value
	if _, bare := e.pattern.AsVar(); !bare {
		k := e.pattern.Coef(chosen)
		value = value.Sub(e.pattern.Without(chosen).Subst(mt.meter, mt.value))
		if !num.GCD(value.Content(), value.Const).Mod(k).IsZero() {
			return false
		}
		value = value.Scale(num.Of(int64(k.Sign()))).Divide(k.Abs())
	}
	mt.bind(chosen, value)
	if !chosen.Signed() && !value.NonNegative() {
		mt.conditions = append(mt.conditions, logic.NonNegative(value))
	}
	return true
}

func (mt *indexMatcher) bind(v poly.Var, value poly.Poly) {
	mt.values.Put(v, value)
	mt.bound = append(mt.bound, binding{Var: v, Value: value})
}

// value returns the value of v, which is a new existential variable if it has none.
func (mt *indexMatcher) value(v poly.Var) poly.Poly {
	value, ok := mt.values.Get(v)
	if !ok {
		fresh := poly.Numbered(mt.first+len(mt.existentials), v.Signed())
		value = poly.Of(fresh)
		mt.existentials = append(mt.existentials, fresh)
		mt.bind(v, value)
	}
	return value
}

// definite instantiates a polynomial of a premise, which cannot mention an
// existential variable. So a variable without a value becomes 0, and one whose
// value has such a variable spoils the match.
func (mt *indexMatcher) definite(p poly.Poly) poly.Poly {
	return p.Subst(mt.meter, func(v poly.Var) poly.Poly {
		if _, ok := mt.values.Get(v); !ok {
			mt.bind(v, poly.Poly{})
		}
		value := mt.value(v)
		if value.Width() > mt.first {
			mt.conditions = append(mt.conditions, logic.False)
		}
		return value
	})
}

// cover returns the condition under which the instance meets a constraint and the equations.
func (mt *indexMatcher) cover(constraint *logic.Formula) *logic.Formula {
	conjuncts := mt.conditions
	for _, e := range mt.equations {
		if !e.solved && !e.hint {
			same := logic.Eq(e.pattern.Subst(mt.meter, mt.value), e.value)
			if same == logic.False {
				return same
			}
			conjuncts = append(conjuncts, same)
		}
	}
	cover := constraint.Subst(mt.meter, mt.value)
	if len(conjuncts) > 0 {
		cover = logic.And(append(conjuncts, cover)...)
	}
	for _, v := range slices.Backward(mt.existentials) {
		cover = logic.Exists(mt.meter, v, cover)
	}
	return cover
}

// bindings returns the values as the kernel wants them.
func (mt *indexMatcher) bindings() []binding {
	if len(mt.bound) == 0 {
		return nil
	}
	sorted := slices.Clone(mt.bound)
	slices.SortFunc(sorted, func(a, b binding) int { return cmp.Compare(a.Var, b.Var) })
	return sorted
}
