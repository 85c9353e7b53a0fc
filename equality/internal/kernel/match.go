package kernel

import (
	"slices"

	"github.com/sessioneq/sessioneq/internal/arithmetic/logic"
	"github.com/sessioneq/sessioneq/internal/arithmetic/num"
	"github.com/sessioneq/sessioneq/internal/arithmetic/poly"
	"github.com/sessioneq/sessioneq/internal/budget"
	"github.com/sessioneq/sessioneq/internal/small"
	"github.com/sessioneq/sessioneq/internal/term"
)

// An Instance says that a closure gives a pair wherever Cover and the Premises hold.
type Instance struct {
	Cover    *logic.Formula
	Premises []Pair
}

// Match instantiates the closure for a pair of the same two names, whose index
// variables lie below vars. Any choice of instance is sound, because every way
// in which it differs from the pair ends up in the result.
func (u Use) Match(m *budget.Meter, goal Pair, vars poly.Var) Instance {
	return new(matcher).match(m, u, goal, vars)
}

func (mt *matcher) match(m *budget.Meter, u Use, goal Pair, vars poly.Var) Instance {
	pattern := u.Pair
	if u.Swapped {
		pattern = pattern.Swap()
	}
	if pattern.Left.Node.Plain() && pattern.Right.Node.Plain() && u.Constraint == logic.True && len(u.Premises) == 0 {
		return Instance{Cover: logic.True}
	}
	mt.m, mt.first, mt.next, mt.natural = m, vars, vars, nil
	mt.equations, mt.sites = mt.room.equations[:0], mt.room.sites[:0]
	mt.values.Clear()
	// goal.Left <= pattern.Left <= pattern.Right <= goal.Right
	mt.name(pattern.Left, goal.Left, goal.variance())
	mt.name(pattern.Right, goal.Right, goal.variance().Times(term.Contravariant))
	mt.solve()
	premises := mt.premises(u.Premises)
	return Instance{mt.cover(u.Closure), premises}
}

// An equation asks that an index of the closure equal one of the goal.
type equation struct {
	pattern, value poly.Poly
	hint           bool // it only helps to choose the instance
	solved         bool
}

// A site is a place where the closure has a type variable, or another name than the goal.
type site struct {
	pattern, value *term.Term
	at             term.Variance // Covariant asks for value <= pattern; Unused is a hint
}

type matcher struct {
	m         *budget.Meter
	equations []equation
	sites     []site
	values    small.Memo[poly.Var, poly.Poly]
	natural   []*logic.Formula // each value is at least 0

	first, next poly.Var // the variables from first up to next are existential

	room struct { // for the first few of each
		equations [4]equation
		sites     [8]site
	}
}

// name matches the arguments of two uses of one name.
func (mt *matcher) name(pattern, value *term.Term, at term.Variance) {
	mt.m.Spend(4 + 2*len(pattern.Indices))
	for i := range pattern.Indices {
		mt.equations = append(mt.equations, equation{pattern: pattern.Indices[i], value: value.Indices[i], hint: at == term.Unused})
	}
	for i, arg := range pattern.Args {
		if variance := pattern.Node.Variance[i]; variance != term.Unused {
			mt.argument(arg, value.Args[i], at.Times(variance))
		}
	}
}

func (mt *matcher) argument(pattern, value *term.Term, at term.Variance) {
	if pattern == value && !pattern.Indexed() && !pattern.Generic() {
		return
	}
	if pattern.Node != nil && pattern.Node == value.Node {
		if !pattern.Delay.IsZero() || !value.Delay.IsZero() {
			mt.equations = append(mt.equations, equation{pattern: pattern.Delay, value: value.Delay, hint: at == term.Unused})
		}
		mt.name(pattern, value, at)
		return
	}
	mt.sites = append(mt.sites, site{pattern, value, at})
	if !pattern.Delay.IsConst() {
		mt.equations = append(mt.equations, equation{pattern: pattern.Delay, value: value.Delay, hint: true})
	}
	// A certificate has a name for what its query writes out, with the same parameters.
	if pattern.Node != nil && value.Node != nil && len(pattern.Args) == len(value.Args) && len(pattern.Indices) == len(value.Indices) {
		mt.name(pattern, value, term.Unused)
	}
}

// solve reads values for the closure's index variables off the equations: first
// those that an equation fixes, then at the cost of existential variables.
func (mt *matcher) solve() {
	for _, pass := range [...]struct{ hints, guessing bool }{{false, false}, {true, false}, {false, true}} {
		for progress := true; progress; {
			progress = false
			for i := range mt.equations {
				if e := &mt.equations[i]; !e.solved && (pass.hints || !e.hint) && mt.isolate(e, pass.guessing) {
					e.solved, progress = true, true
				}
			}
		}
	}
}

// isolate solves e for a variable that has no value yet, if its coefficient divides the rest.
func (mt *matcher) isolate(e *equation, guessing bool) bool {
	mt.m.Spend(1 + len(e.pattern.Terms))
	chosen, open := poly.NoVar, 0
	for v := range e.pattern.Vars() {
		if _, known := mt.values.Get(v); !known {
			if open++; !e.pattern.InProduct(v) && (chosen == poly.NoVar || e.pattern.Coef(v).IsUnit()) {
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
		value = value.Sub(e.pattern.Without(chosen).Subst(mt.m, mt.value))
		if !num.GCD(value.Content(), value.Const).Mod(k).IsZero() {
			return false
		}
		value = value.Scale(num.Of(int64(k.Sign()))).Divide(k.Abs())
	}
	mt.values.Put(chosen, value)
	if !value.NonNegative() {
		mt.natural = append(mt.natural, logic.NonNegative(value))
	}
	return true
}

// value returns the value of v, which is a new existential variable if it has none.
func (mt *matcher) value(v poly.Var) poly.Poly {
	value, ok := mt.values.Get(v)
	if !ok {
		value = poly.Of(mt.next)
		mt.next++
		mt.values.Put(v, value)
	}
	return value
}

func (mt *matcher) cover(c *Closure) *logic.Formula {
	conjuncts := mt.natural
	for _, e := range mt.equations {
		if !e.solved && !e.hint {
			same := logic.Eq(e.pattern.Subst(mt.m, mt.value), e.value)
			if same == logic.False {
				return same
			}
			conjuncts = append(conjuncts, same)
		}
	}
	cover := logic.And(append(conjuncts, c.Where().Subst(mt.m, mt.value))...)
	for v := mt.next - 1; v >= mt.first; v-- {
		cover = logic.Exists(mt.m, v, cover)
	}
	return cover
}

// premises chooses types for the closure's type variables, and returns what
// must then be proved of the sites, and of the closure's own premises.
func (mt *matcher) premises(own []Pair) []Pair {
	if len(mt.sites)+len(own) == 0 {
		return nil
	}
	// A premise cannot mention an existential variable, so a variable without a
	// value becomes 0, and one whose value has such a variable spoils the match.
	fix := func(p poly.Poly) poly.Poly {
		return p.Subst(mt.m, func(v poly.Var) poly.Poly {
			if _, ok := mt.values.Get(v); !ok {
				mt.values.Put(v, poly.Poly{})
			}
			value := mt.value(v)
			if value.MaxVar() >= mt.first {
				mt.natural = append(mt.natural, logic.False)
			}
			return value
		})
	}
	var chosen small.Memo[term.TypeVar, *term.Term]
	instance := term.Rewriter{Meter: mt.m, Poly: fix, Var: func(a term.TypeVar) *term.Term {
		t, ok := chosen.Get(a)
		if !ok {
			t = term.One()
			if s := mt.pivot(a); s != nil {
				t = s.value.After(s.value.Delay.Sub(fix(s.pattern.Delay)))
			}
			chosen.Put(a, t)
		}
		return t
	}}
	var premises []Pair
	for _, s := range mt.sites {
		premises = relate(mt.m, premises, s.value, instance.Rewrite(s.pattern), s.at)
	}
	for _, p := range own {
		premises = relate(mt.m, premises, instance.Rewrite(p.Left), instance.Rewrite(p.Right), p.variance())
	}
	return premises
}

// pivot picks the site that gives a its type: one that must equal it, or else
// the only lower bound, or the only upper bound, or any.
func (mt *matcher) pivot(a term.TypeVar) *site {
	mt.m.Spend(len(mt.sites))
	var byVariance [term.Invariant + 1]struct {
		first *site
		count int
	}
	for i, s := range slices.Backward(mt.sites) {
		if s.pattern.Node == nil && s.pattern.Var == a {
			byVariance[s.at].first = &mt.sites[i]
			byVariance[s.at].count++
		}
	}
	lower, upper := byVariance[term.Covariant], byVariance[term.Contravariant]
	switch {
	case byVariance[term.Invariant].count > 0:
		return byVariance[term.Invariant].first
	case upper.count == 1 && lower.count != 1 || lower.count == 0 && upper.count > 0:
		return upper.first
	case lower.count > 0:
		return lower.first
	}
	return byVariance[term.Unused].first
}
