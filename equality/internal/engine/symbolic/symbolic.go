// Package symbolic executes a counter program on polynomials, path by path, and
// accelerates the loops that it meets, in the manner of Frohn and Giesl (SAT 2023).
// An accelerated loop has each number that it exchanges at an extreme that the guard
// allows. Its strides may be variables, and its sums may grow quadratically.
//
// Unlike package reach it sees only some of the states, so it proves nothing. It
// finds the counterexamples that take the most of everything, many times over.
package symbolic

import (
	"github.com/sessioneq/sessioneq/equality/internal/engine"
	"github.com/sessioneq/sessioneq/equality/internal/kernel"
	"github.com/sessioneq/sessioneq/equality/internal/program"
	"github.com/sessioneq/sessioneq/internal/arithmetic/solver"
	"github.com/sessioneq/sessioneq/internal/budget"
)

// New returns the engine.
func New() engine.Engine { return &refuter{} }

type refuter struct{ search *Search }

func (r *refuter) Run(m *budget.Meter, known *engine.Knowledge) engine.Proposal {
	if r.search == nil {
		r.search = NewSearch(m, known.Program)
	}
	var trace kernel.Trace
	found := r.search.Run(func(path *program.Edge) (solved bool) {
		trace, solved = solve(m, path)
		return solved
	})
	if !found {
		return engine.Proposal{}
	}
	proposal := known.Refute(trace)
	proposal.More = true
	return proposal
}

// solve finds numbers for a path from the claim to an error.
func solve(m *budget.Meter, path *program.Edge) (kernel.Trace, bool) {
	root := path.From
	status, model := solver.Smallest(m, root.Domain, path.Guard)
	if status == solver.Unknown && len(root.Vars) > 0 {
		// Products with the variables of the claim are linear once those have values.
		_, least := solver.Smallest(m, root.Domain)
		values := program.StateOf(least, root.Vars)
		status, model = solver.Smallest(m, values.Formula(root.Vars), root.Domain, path.Guard.Subst(m, values.Pin))
	}
	if status != solver.Sat {
		return kernel.Trace{}, false
	}
	return kernel.Trace{Values: program.StateOf(model, root.Vars), Steps: program.Steps(m, nil, path.Moves, model.Value)}, true
}
