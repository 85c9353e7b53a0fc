// Package abstract infers inductive invariants by abstract interpretation, for
// the engines to share. Each of them says in a [Domain] what an invariant may
// express, and [Infer] finds the strongest such.
//
// It needs no transfer functions: the solver finds a state that the abstraction
// lacks, and the abstraction is joined with that state. This is the symbolic
// abstraction of Reps, Sagiv and Yorsh (VMCAI 2004).
package abstract

import (
	"slices"

	"github.com/sessioneq/sessioneq/equality/internal/program"
	"github.com/sessioneq/sessioneq/internal/arithmetic/logic"
	"github.com/sessioneq/sessioneq/internal/arithmetic/num"
	"github.com/sessioneq/sessioneq/internal/arithmetic/poly"
	"github.com/sessioneq/sessioneq/internal/budget"
)

// A Domain says what an invariant of a graph may express at each point. Affine
// equalities and congruences are always part of it, and its methods add more.
type Domain struct {
	Graph *program.Graph

	m      *budget.Meter
	points []pointDomain
}

type pointDomain struct {
	directions []*direction     // to be bounded from below
	splits     []*logic.Formula // atoms on whose two sides states are kept apart
	candidates []*logic.Formula // facts to keep while they hold
}

// A direction is a linear form, and the lower bounds worth trying for it.
type direction struct {
	form       poly.Poly
	thresholds []num.Int // sorted
}

// What one point may have, so that each question to the solver stays small.
const (
	maxThresholds = 24
	maxDirections = 72
	maxCandidates = 48
)

// NewDomain returns the domain of affine equalities and congruences.
func NewDomain(m *budget.Meter, g *program.Graph) *Domain {
	return &Domain{Graph: g, m: m, points: make([]pointDomain, len(g.Points))}
}

func (d *Domain) at(p *program.Point) *pointDomain { return &d.points[p.ID] }

// Candidate adds a fact that the invariant has at p unless some state breaks it.
func (d *Domain) Candidate(p *program.Point, f *logic.Formula) {
	at := d.at(p)
	d.m.Spend(1 + len(at.candidates))
	if f != logic.True && f != logic.False && len(at.candidates) < maxCandidates && !slices.ContainsFunc(at.candidates, f.Equal) {
		at.candidates = append(at.candidates, f)
	}
}

// Bound adds a lower and an upper bound on a linear form at p. The values at and
// next to the form's zero become thresholds for widening.
func (d *Domain) Bound(p *program.Point, form poly.Poly) {
	if !form.IsLinear() || form.IsConst() {
		return
	}
	at := d.at(p)
	for _, form := range [...]poly.Poly{form, form.Neg()} {
		d.m.Spend(4 + len(at.directions))
		i := slices.IndexFunc(at.directions, func(old *direction) bool { return old.form.SameTerms(form) })
		if i < 0 && len(at.directions) >= maxDirections {
			return
		}
		if i < 0 {
			i, at.directions = len(at.directions), append(at.directions, &direction{form: form.AddConst(form.Const.Neg())})
		}
		for offset := range int64(3) {
			at.directions[i].addThreshold(form.Const.Neg().Add(num.Of(offset - 1)))
		}
	}
}

func (d *direction) addThreshold(threshold num.Int) {
	if i, found := slices.BinarySearchFunc(d.thresholds, threshold, num.Int.Cmp); !found && len(d.thresholds) < maxThresholds {
		d.thresholds = slices.Insert(d.thresholds, i, threshold)
	}
}

// Split keeps the states at p apart on the two sides of each atom, with an invariant for each case.
func (d *Domain) Split(p *program.Point, atoms []*logic.Formula) { d.at(p).splits = atoms }
