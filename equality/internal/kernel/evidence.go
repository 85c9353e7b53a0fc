package kernel

import (
	"slices"

	"github.com/sessioneq/sessioneq/internal/arithmetic/logic"
	"github.com/sessioneq/sessioneq/internal/arithmetic/num"
	"github.com/sessioneq/sessioneq/internal/arithmetic/poly"
	"github.com/sessioneq/sessioneq/internal/arithmetic/solver"
	"github.com/sessioneq/sessioneq/internal/budget"
)

// A Derivation is what a finished proof rests on.
type Derivation struct {
	Closures []*Closure // the guesses, and those made by expd that closed a goal
	Unions   []Union
	Lemmas   []*Closure // those used
	// Transitive says that chains of plain closures and lemmas were used too.
	Transitive bool
}

// Derivation returns what the proof used, once [Prover.Prove] has succeeded.
func (p *Prover) Derivation() Derivation {
	d := Derivation{Unions: p.gamma.unions, Lemmas: p.gamma.usedLemmas.List, Transitive: p.gamma.transitive}
	for _, e := range p.gamma.entries {
		if e.used || d.Transitive && e.plain() {
			d.Closures = append(d.Closures, e.Closure)
		}
	}
	return d
}

// A Trace is a proposed counterexample: values for the variables of a claim,
// and the steps to a mismatch.
type Trace struct {
	Values []num.Int
	Steps  []Step
}

// Length returns the number of steps with repeats written out, if that is at most limit.
func (t Trace) Length(limit int) (int, bool) {
	length := 0
	for _, s := range t.Steps {
		if s.Kind != StepRepeat {
			length++
			continue
		}
		body, ok := Trace{Steps: s.Body}.Length(limit)
		times, fits := s.Value.Int64()
		if !ok || !fits || times > int64(limit) {
			return 0, false
		}
		length += body * int(times)
	}
	return length, length <= limit
}

// Trace finds values for the path of a failure that [Failure.Refutes].
func (f *Failure) Trace(m *budget.Meter) (Trace, bool) {
	var path []*Goal
	for g := f.Goal; g != nil; g = g.Parent {
		path = append(path, g)
	}
	m.Spend(len(path))
	values, ok := f.values(m, path)
	if !ok {
		return Trace{}, false
	}
	slices.Reverse(path)
	trace := Trace{Values: values[:path[0].Vars]}
	for i, g := range path {
		if i > 0 {
			step := Step{Kind: g.Kind, Label: g.Label}
			if g.Kind == StepNumber {
				step.Value = values[g.Parent.Vars]
			}
			trace.Steps = append(trace.Steps, step)
		}
		value := func(v poly.Var) num.Int { return values[v] }
		if delay := g.Left.Delay.Eval(m, value); delay.Sign() > 0 && delay.Equal(g.Right.Delay.Eval(m, value)) {
			trace.Steps = append(trace.Steps, Step{Kind: StepContinue})
		}
	}
	return trace, true
}

// values solves the facts of a path, given from its end. Where a goal forgot
// its facts, those before and after it have no variable in common.
func (f *Failure) values(m *budget.Meter, path []*Goal) ([]num.Int, bool) {
	const shortPath = 200 // along a longer one, small values are not worth the time
	values := make([]num.Int, f.Goal.Vars)
	solve := func(facts *solver.Facts, extra *logic.Formula) bool {
		status, model := facts.Check(m, extra)
		if status == solver.Sat && model.Len() > 0 && len(path) <= shortPath {
			m.Try(200_000, func() {
				if status, smaller := solver.Smallest(m, facts.Formula(), extra); status == solver.Sat {
					model = smaller
				}
			})
		}
		for v, value := range model.All() {
			if v >= 0 && int(v) < len(values) {
				values[v] = value
			}
		}
		return status == solver.Sat
	}
	if !solve(f.Goal.Facts, f.broken) {
		return nil, false
	}
	for _, g := range path[1:] {
		if g.forgets && g.Facts != nil && !solve(g.Facts, logic.True) {
			return nil, false
		}
	}
	return values, true
}
