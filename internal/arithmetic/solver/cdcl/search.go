package cdcl

import (
	"github.com/sessioneq/sessioneq/internal/arithmetic/num"
	"github.com/sessioneq/sessioneq/internal/arithmetic/solver/simplex"
)

// Solve reports whether the formulas have a solution, given
// that the universal ones among [Engine.Universals] are true.
func (e *Engine) Solve() bool {
	for !e.unsat {
		if !e.propagate() {
			e.learn()
			continue
		}
		if option, ok := e.choose(); ok {
			e.levels = append(e.levels, level{len(e.trail), e.lp.Mark()})
			e.assign(option, span{})
			continue
		}
		if e.integral() {
			return true
		}
		if !e.makeIntegral() {
			e.learn()
			continue
		}
		// The integer point may break a disjunction that the rational one met, so look again.
	}
	return false
}

// value returns 1 if l is true, -1 if it is false, and 0 if it is open.
func (e *Engine) value(l lit) int8 {
	if l.negated() {
		return -e.props[l>>1].value
	}
	return e.props[l>>1].value
}

func (e *Engine) assign(l lit, reason span) {
	p := &e.props[l>>1]
	p.value = 1 - 2*int8(l&1)
	p.level = int32(len(e.levels))
	p.reason = reason
	e.trail = append(e.trail, l)
}

func (e *Engine) backtrack(to int) {
	if to >= len(e.levels) {
		return
	}
	start := e.levels[to]
	e.m.Spend(1 + (len(e.trail)-start.trail)/2)
	for _, l := range e.trail[start.trail:] {
		e.props[l>>1].value = 0
	}
	e.trail, e.propagated, e.levels = e.trail[:start.trail], start.trail, e.levels[:to]
	e.lp.Undo(start.bounds)
}

func (e *Engine) watchers(l lit) *[]span { return &e.props[l>>1].watchers[l&1] }

func (e *Engine) watch(clause span) {
	for _, l := range e.lits[clause.start : clause.start+2] {
		w := e.watchers(l)
		*w = append(*w, clause)
	}
}

// propagate draws the consequences of the trail and moves to a rational point
// that meets its atoms. If it cannot, it sets e.conflict and returns false.
func (e *Engine) propagate() bool {
	feasible := true
	for ; feasible && e.propagated < len(e.trail); e.propagated++ {
		l := e.trail[e.propagated]
		if !e.visit(l.not()) {
			return false
		}
		switch p := &e.props[l>>1]; {
		case p.column < 0:
		case l.negated():
			feasible = e.lp.Assert(p.column, simplex.Lower, p.bound.Add(num.Of(1)), simplex.Reason(l))
		default:
			feasible = e.lp.Assert(p.column, simplex.Upper, p.bound, simplex.Reason(l))
		}
	}
	if feasible && e.lp.Check() {
		return true
	}
	e.conflict = e.conflict[:0]
	for _, why := range e.lp.Conflict {
		e.conflict = append(e.conflict, lit(why).not())
	}
	return false
}

// visit looks at the clauses that watch l, which has become false.
func (e *Engine) visit(l lit) bool {
	list := *e.watchers(l)
	e.m.Spend(1 + len(list))
	kept, consistent := list[:0], true
	for _, clause := range list {
		lits := e.lits[clause.start:clause.end]
		if lits[0] == l {
			lits[0], lits[1] = lits[1], l
		}
		if consistent && e.value(lits[0]) <= 0 {
			if e.rewatch(clause) {
				continue
			}
			if e.value(lits[0]) == 0 {
				e.assign(lits[0], clause)
			} else {
				e.conflict = append(e.conflict[:0], lits...)
				consistent = false
			}
		}
		kept = append(kept, clause)
	}
	*e.watchers(l) = kept
	return consistent
}

// rewatch finds a literal to take the place of the second of a clause.
func (e *Engine) rewatch(clause span) bool {
	lits := e.lits[clause.start:clause.end]
	for i := 2; i < len(lits); i++ {
		if e.value(lits[i]) >= 0 && lits[i] != lits[0] {
			e.m.Spend(i / 8)
			lits[1], lits[i] = lits[i], lits[1]
			w := e.watchers(lits[1])
			*w = append(*w, clause)
			return true
		}
	}
	e.m.Spend(len(lits) / 8)
	return false
}

// learn resolves e.conflict, all of whose literals are false, up to its first
// unique implication point, and jumps back to where the new clause forces that.
func (e *Engine) learn() {
	e.conflicts++
	top := int32(0)
	for _, l := range e.conflict {
		top = max(top, e.props[l>>1].level)
	}
	if top == 0 {
		e.unsat = true
		return
	}
	e.backtrack(int(top)) // an integer conflict may have been there for some levels

	learnt, open := append(e.stack[:0], truth), 0
	for clause, at := e.conflict, len(e.trail); ; {
		e.m.Spend(2 + len(clause)/2)
		for _, l := range clause {
			if p := &e.props[l>>1]; !p.seen && p.level > 0 && e.value(l) < 0 {
				p.seen = true
				p.activity = (p.activity + e.conflicts + 1) / 2
				if p.level == top {
					open++
				} else {
					learnt = append(learnt, l)
				}
			}
		}
		for at--; !e.props[e.trail[at]>>1].seen; {
			at--
		}
		p := &e.props[e.trail[at]>>1]
		p.seen = false
		open--
		if open == 0 {
			learnt[0] = e.trail[at].not()
			break
		}
		clause = e.lits[p.reason.start:p.reason.end]
	}

	back := int32(0)
	for i := 1; i < len(learnt); i++ {
		p := &e.props[learnt[i]>>1]
		p.seen = false
		if p.level > back {
			back, learnt[1], learnt[i] = p.level, learnt[i], learnt[1]
		}
	}
	e.backtrack(int(back))
	clause := e.store(learnt)
	if len(learnt) > 1 {
		e.watch(clause)
	}
	e.assign(learnt[0], clause)
	e.stack = learnt[:0]
}

// choose returns an open option of a requirement that the current point
// breaks, if there is one. Of the first few it takes the option that had most
// part in recent conflicts, and then the one with the fewest rivals.
func (e *Engine) choose() (best lit, ok bool) {
	const enough = 8
	broken, bestActivity, bestRivals := 0, int64(-1), 0
	for n := len(e.choices); n > 0 && broken < enough; n-- {
		e.cursor++
		if e.cursor >= len(e.choices) {
			e.cursor = 0
		}
		r := &e.requirements[e.choices[e.cursor]]
		e.m.Spend(1)
		if e.value(r.guard) <= 0 || e.met(r) {
			continue
		}
		broken++
		options, rivals := e.lits[r.options.start:r.options.end], 0
		for _, l := range options {
			if e.value(l) == 0 {
				rivals++
			}
		}
		for _, l := range options {
			activity := e.props[l>>1].activity
			if e.value(l) == 0 && (activity > bestActivity || activity == bestActivity && rivals < bestRivals) {
				best = l
				bestActivity = activity
				bestRivals = rivals
			}
		}
	}
	return best, broken > 0
}

// met reports whether some option of r is true, or is open and holds at the current point.
func (e *Engine) met(r *requirement) bool {
	options := e.lits[r.options.start:r.options.end]
	e.m.Spend(len(options) / 4)
	for _, l := range options {
		if e.value(l) > 0 {
			return true
		}
	}
	for _, l := range options {
		if e.value(l) == 0 && e.holds(l) {
			return true
		}
	}
	return false
}

func (e *Engine) holds(l lit) bool {
	e.m.Spend(1)
	p := &e.props[l>>1]
	switch {
	case p.column >= 0 && l.negated():
		return e.lp.Compare(p.column, p.bound.Add(num.Of(1))) >= 0
	case p.column >= 0:
		return e.lp.Compare(p.column, p.bound) <= 0
	case p.universal:
		return false
	}
	for i := p.requirement; i >= 0; i = e.requirements[i].next {
		if !e.met(&e.requirements[i]) {
			return false
		}
	}
	return true
}
