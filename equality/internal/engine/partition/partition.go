// Package partition infers disjunctive invariants, for protocols that go through
// phases. It keeps apart the states on the two sides of a few guards, and bounds
// each case by itself. This is trace partitioning by values (Mauborgne and Rival,
// ESOP 2005).
package partition

import (
	"github.com/sessioneq/sessioneq/equality/internal/engine"
	"github.com/sessioneq/sessioneq/equality/internal/engine/abstract"
	"github.com/sessioneq/sessioneq/equality/internal/engine/template"
	"github.com/sessioneq/sessioneq/internal/arithmetic/logic"
	"github.com/sessioneq/sessioneq/internal/budget"
)

// Coarse returns the engine that splits by three atoms: enough for most
// protocols, and at most eight cases.
func Coarse() engine.Engine { return partition{atoms: 3} }

// Fine returns the engine that splits by seven atoms, and learns from the
// searches. Few of the 128 cases are reachable as a rule.
func Fine() engine.Engine { return partition{atoms: 7, learned: true} }

type partition struct {
	atoms   int
	learned bool
}

func (e partition) Run(m *budget.Meter, known *engine.Knowledge) engine.Proposal {
	t := template.New(m, known.Program)
	t.Guards()
	if e.learned {
		t.Learned(known)
	}
	for _, p := range known.Program.Points[1:] {
		t.Split(p, t.Phases(p, known.Invariant, e.atoms, (*logic.Formula).IsAtom))
	}
	return known.Attempt(m, abstract.Infer(m, t.Domain, known.Invariant))
}
