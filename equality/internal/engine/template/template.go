// Package template infers bounds on given linear forms, the template constraints
// of Sankaranarayanan, Sipma and Manna (VMCAI 2005), with widening to thresholds.
// Facts of other shapes are candidates that are dropped when they fail, as in
// Houdini (Flanagan and Leino, FME 2001). Both are taken from the program's text,
// and from what other engines have seen.
package template

import (
	"slices"

	"github.com/sessioneq/sessioneq/equality/internal/engine"
	"github.com/sessioneq/sessioneq/equality/internal/engine/abstract"
	"github.com/sessioneq/sessioneq/equality/internal/program"
	"github.com/sessioneq/sessioneq/internal/arithmetic/logic"
	"github.com/sessioneq/sessioneq/internal/budget"
)

// Templates are a domain, and the atoms of the program from which it is filled.
type Templates struct {
	*abstract.Domain
	m     *budget.Meter
	atoms [][]*logic.Formula // for each point
}

// New returns templates that express nothing yet beyond equalities and congruences.
func New(m *budget.Meter, g *program.Graph) *Templates {
	t := &Templates{Domain: abstract.NewDomain(m, g), m: m}
	t.collectAtoms()
	return t
}

// For is like [New], but collects the atoms only once for all engines of a program.
func For(m *budget.Meter, known *engine.Knowledge) *Templates {
	type collected struct{ atoms [][]*logic.Formula }
	shared := engine.Shared[collected](known)
	if shared.atoms == nil {
		shared.atoms = New(m, known.Program).atoms
	}
	m.Spend(len(shared.atoms))
	t := &Templates{Domain: abstract.NewDomain(m, known.Program), m: m}
	for _, atoms := range shared.atoms {
		t.atoms = append(t.atoms, slices.Clip(atoms))
	}
	return t
}

// All adds the templates from the eqtypes, the guards, what the searches have seen,
// and the octagon domain, in that order and as far as there is room.
func (t *Templates) All(known *engine.Knowledge) {
	if known.Lemmas != nil {
		t.lemmas(known.Lemmas)
	}
	t.Guards()
	t.explored(known.Backward, true)
	t.explored(known.Forward, false)
	t.octagons()
}

// Bounds returns the engine that bounds all the templates.
func Bounds() engine.Engine {
	return engine.Func(func(m *budget.Meter, known *engine.Knowledge) engine.Proposal {
		t := For(m, known)
		t.All(known)
		return known.Strengthen(m, abstract.Infer(m, t.Domain, known.Invariant))
	})
}
