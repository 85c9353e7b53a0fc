package solver

import (
	"slices"

	"github.com/sessioneq/sessioneq/internal/arithmetic/logic"
	"github.com/sessioneq/sessioneq/internal/budget"
)

// This file decides long [Facts] by a part of them, a window. The part may be contradictory
// by itself, or be met by new values for its own variables.

const (
	// firstWindow is enough conjuncts for a question, and the definition of a remainder in it.
	firstWindow = 3
	// windowGrowth is quick past the recent conjuncts, so that all windows together cost little more than the last.
	windowGrowth = 8
	// windowEffort is the steps, beyond those in proportion to its size, for refuting a long window.
	windowEffort = 100_000
)

// decideNearby tries windows of up to [recent] conjuncts. They are small at first, since
// each needless divisibility costs much.
func (fa *Facts) decideNearby(m *budget.Meter) {
	if refutedBySigns(m, fa.list.f, fa.list.next) {
		fa.status = Unsat
		return
	}
	if fa.list.len() <= 2*recent {
		return
	}
	if refutedByDefinitions(m, fa.list) || refutedWithin(m, fa.list, recent/2) {
		fa.status = Unsat
	} else if !fa.extendedWithin(m, recent) && refutedWithin(m, fa.list, recent) {
		fa.status = Unsat
	}
}

// decideWhole tries ever longer windows, and then all conjuncts.
func (fa *Facts) decideWhole(m *budget.Meter) {
	for n := windowGrowth * recent; 2*n < fa.list.len(); n *= windowGrowth {
		if fa.extendedWithin(m, n) {
			return
		}
		window, _ := fa.list.take(nil, n)
		if slices.ContainsFunc(window, func(f *logic.Formula) bool { return !f.IsLinear() }) {
			break // giving up takes long, so do it once
		}
		if contradictory(m, window) {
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

// extendedWithin reports whether the newest n conjuncts have all that are unchecked, and
// the model could be extended to them.
func (fa *Facts) extendedWithin(m *budget.Meter, n int) bool {
	if int(fa.unchecked) > n {
		return false
	}
	model, met := extendWithin(m, fa.model, fa.list, n)
	if met {
		fa.satisfiedBy(model)
	}
	return met
}

// refutedByDefinitions tries the conjuncts that came with the newest variable, together with
// the definitions of their variables, however old, and then with the definitions in those.
func refutedByDefinitions(m *budget.Meter, list *link) bool {
	window := make([]*logic.Formula, 0, 2*recent)
	for l := list; l.span() == list.span() && len(window) < definitionLength; l = l.next {
		window = append(window, l.f)
	}
	defined := make([]int, 0, recent)
	for done := 0; done < len(window) && len(window) <= recent; {
		level := window[done:]
		for _, f := range level {
			m.Spend(f.Size())
			for v := range f.Vars() {
				if len(defined) < recent && !slices.Contains(defined, v.Index()) {
					defined = append(defined, v.Index())
					window = appendNew(window, list.definition(m, v.Index()))
				}
			}
		}
		grown := len(window) > done+len(level)
		if (done == 0 || grown) && contradictory(m, mergeCongruences(m, window)) {
			return true
		}
		done += len(level)
	}
	return false
}

func appendNew(fs, more []*logic.Formula) []*logic.Formula {
	for _, f := range more {
		if !slices.Contains(fs, f) {
			fs = append(fs, f)
		}
	}
	return fs
}

func refutedWithin(m *budget.Meter, list *link, n int) bool {
	window, _ := list.take(nil, n)
	return contradictory(m, window)
}

// contradictory reports whether a window is found to have no model. A short one gets only a glance,
// and a long one may be as hard as the whole, which has more ways to be refuted.
func contradictory(m *budget.Meter, window []*logic.Formula) bool {
	m.Spend(len(window))
	effort := 10 * stepsPerNode * totalSize(window)
	switch {
	case len(window) == recent:
		effort = m.Left()
	case len(window) > recent:
		effort += windowEffort
	}
	status := Unknown
	m.Try(effort, func() { status, _ = solve(m, window...) })
	return status == Unsat
}
