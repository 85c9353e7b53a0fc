// Package template infers bounds on given linear forms, the template constraints
// of Sankaranarayanan, Sipma and Manna (VMCAI 2005), with widening to thresholds.
// Facts of other shapes are candidates that are dropped when they fail, as in
// Houdini (Flanagan and Leino, FME 2001). Both are taken from the program's text,
// and from what other engines have seen.
package template

import (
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

// Learned adds what the searches have seen, and the forms of the octagon domain.
func (t *Templates) Learned(known *engine.Knowledge) {
	t.explored(known.Backward, true)
	t.explored(known.Forward, false)
	t.octagons()
}

// FromGuards returns the engine whose templates come from the guards and the eqtypes.
func FromGuards() engine.Engine {
	return engine.Func(func(m *budget.Meter, known *engine.Knowledge) engine.Proposal {
		t := New(m, known.Program)
		if known.Lemmas != nil {
			t.lemmas(known.Lemmas)
		}
		t.Guards()
		return t.Strengthen(known)
	})
}

// FromSearches returns the engine that also has the templates of [Templates.Learned].
func FromSearches() engine.Engine {
	return engine.Func(func(m *budget.Meter, known *engine.Knowledge) engine.Proposal {
		t := New(m, known.Program)
		t.Guards()
		t.Learned(known)
		return t.Strengthen(known)
	})
}
