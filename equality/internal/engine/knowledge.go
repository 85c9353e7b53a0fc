package engine

import (
	"slices"

	"github.com/sessioneq/sessioneq/equality/internal/kernel"
	"github.com/sessioneq/sessioneq/equality/internal/program"
	"github.com/sessioneq/sessioneq/equality/internal/prove"
	"github.com/sessioneq/sessioneq/equality/internal/site"
	"github.com/sessioneq/sessioneq/internal/arithmetic/logic"
	"github.com/sessioneq/sessioneq/internal/arithmetic/poly"
	"github.com/sessioneq/sessioneq/internal/budget"
	"github.com/sessioneq/sessioneq/internal/domain"
)

// A Kind says what the engines of a [Knowledge] work on. Kinds are bits, so that
// a row of the schedule can name several.
type Kind uint8

// The kinds. All but the first have a program.
const (
	Claim      Kind = 1 << iota // the claim itself
	Exact                       // a point for each pair of names that the claim reaches
	Reduced                     // an exact program, less the variables that equalities define
	Truncated                   // an exact program, less the pairs with large type arguments
	Parametric                  // a point for each pair of type constructors
)

// A Problem is what is given.
type Problem struct {
	Claim   *kernel.Closure
	Vars    []poly.Var    // those of the claim, with their sorts
	Lemmas  *prove.Lemmas // the eqtypes; may be nil
	Domains domain.Domains
	Sites   *site.Set // if not nil, mismatches there are known, and another is wanted
}

// Knowledge is one statement of a problem, and what its engines have found out
// about it. They read and write it directly.
type Knowledge struct {
	Problem
	Kind    Kind
	Program *program.Graph // nil for the claim itself

	// Invariant is inductive for Program. Engines only ever strengthen it.
	Invariant program.Invariant

	// Nonlinear is inductive together with Invariant. It is kept apart because
	// products would make every question of the linear engines hard.
	Nonlinear program.Invariant

	// Forward has seen states that the claim reaches, and Backward states that
	// reach an error. Each is nil until such a search has had a turn.
	Forward, Backward Search

	// Unprovable says that no invariant of Program can prove the claim, because an
	// error is reachable or edges are missing.
	Unprovable bool

	// Growing says, of the claim itself, that its pairs of names were too many to list.
	Growing bool

	// Superseded ends the turns of all engines here, as a better program has taken over.
	Superseded bool

	shared []any
}

// A Search has seen sets of states.
type Search interface {
	// Sets returns the first few of those at p.
	Sets(p *program.Point, most int) []*logic.Formula
}

// Shared returns the one value of type T that belongs to known, which starts as
// zero. A package keeps there what several of its engines have in common.
func Shared[T any](known *Knowledge) *T {
	for _, value := range known.shared {
		if t, ok := value.(*T); ok {
			return t
		}
	}
	t := new(T)
	known.shared = append(known.shared, t)
	return t
}

// Restate returns the same problem as the program g, of which nothing is known yet.
func (k *Knowledge) Restate(kind Kind, g *program.Graph) *Knowledge {
	return &Knowledge{Problem: k.Problem, Kind: kind, Program: g, Unprovable: g.Truncated}
}

// All returns all that is known to be invariant.
func (k *Knowledge) All() program.Invariant { return k.Nonlinear.And(k.Invariant) }

// Attempt proposes inv, which is inductive given Invariant, if that rules out every error.
func (k *Knowledge) Attempt(m *budget.Meter, inv program.Invariant) Proposal {
	inv = k.Invariant.And(inv)
	if inv.Safe(m, k.Program) {
		return k.Prove(inv)
	}
	inv = k.Nonlinear.And(inv)
	if k.Nonlinear != nil && inv.Safe(m, k.Program) {
		return k.Prove(inv)
	}
	return Proposal{}
}

// Strengthen is like [Knowledge.Attempt], and also adds inv to Invariant. That is
// not worth it for an invariant of many cases, which would slow down all later engines.
func (k *Knowledge) Strengthen(m *budget.Meter, inv program.Invariant) Proposal {
	k.Invariant = k.Invariant.And(inv)
	return k.Attempt(m, nil)
}

// StrengthenNonlinear is like [Knowledge.Attempt], and also adds inv to Nonlinear.
func (k *Knowledge) StrengthenNonlinear(m *budget.Meter, inv program.Invariant) Proposal {
	k.Nonlinear = k.Nonlinear.And(inv)
	return k.Attempt(m, nil)
}

// Prove proposes an inductive invariant of the program that rules out every error.
func (k *Knowledge) Prove(inv program.Invariant) Proposal {
	if inv == nil {
		inv = slices.Repeat(program.Invariant{logic.True}, len(k.Program.Points))
	}
	guess := invariantGuess{graph: k.Program, inv: inv}
	if k.Kind != Parametric {
		return Proposal{Guesses: []Guess{guess}}
	}
	// Closures without premises are plainer, but may be too weak.
	return Proposal{Guesses: []Guess{invariantGuess{k.Program, inv, true}, guess}}
}

// Refute proposes a run of the program that ends in an error.
func (k *Knowledge) Refute(trace kernel.Trace) Proposal {
	k.Unprovable = true
	if k.Kind == Parametric {
		return Proposal{} // its edges skip what happens inside a call, so this is no trace of the types
	}
	return Proposal{Traces: slices.Values([]kernel.Trace{trace})}
}
