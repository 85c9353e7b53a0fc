package guess

import (
	"slices"

	"github.com/sessioneq/sessioneq/equality/internal/kernel"
	"github.com/sessioneq/sessioneq/equality/internal/program"
	"github.com/sessioneq/sessioneq/internal/arithmetic/logic"
	"github.com/sessioneq/sessioneq/internal/arithmetic/num"
	"github.com/sessioneq/sessioneq/internal/arithmetic/poly"
	"github.com/sessioneq/sessioneq/internal/arithmetic/solver"
	"github.com/sessioneq/sessioneq/internal/budget"
)

// Hints say what [Infer] may express beyond equalities and congruences. The
// methods add to them.
type Hints struct {
	m      *budget.Meter
	graph  *program.Graph
	points []pointHints
	atoms  [][]*logic.Formula // those that seem to matter, for each point
}

type pointHints struct {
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
	maxAtoms      = 24
	maxDirections = 72
	maxCandidates = 48
)

// NewHints returns no hints for a graph.
func NewHints(m *budget.Meter, g *program.Graph) *Hints {
	return &Hints{m: m, graph: g, points: make([]pointHints, len(g.Points))}
}

func (h *Hints) at(p *program.Point) *pointHints { return &h.points[p.ID] }

func (h *Hints) propose(p *program.Point, f *logic.Formula) {
	at := h.at(p)
	h.m.Spend(1 + len(at.candidates))
	if f != logic.True && f != logic.False && len(at.candidates) < maxCandidates && !slices.ContainsFunc(at.candidates, f.Equal) {
		at.candidates = append(at.candidates, f)
	}
}

// bound asks for both bounds of a linear form, especially near its zero.
func (h *Hints) bound(p *program.Point, form poly.Poly) {
	if !form.IsLinear() || form.IsConst() {
		return
	}
	at := h.at(p)
	for _, form := range [...]poly.Poly{form, form.Neg()} {
		h.m.Spend(4 + len(at.directions))
		i := slices.IndexFunc(at.directions, func(d *direction) bool { return d.form.SameTerms(form) })
		if i < 0 && len(at.directions) >= maxDirections {
			return
		}
		if i < 0 {
			i, at.directions = len(at.directions), append(at.directions, &direction{form: form.AddConst(form.Const.Neg())})
		}
		d := at.directions[i]
		for offset := range int64(3) {
			threshold := form.Const.Neg().Add(num.Of(offset - 1))
			if j, found := slices.BinarySearchFunc(d.thresholds, threshold, num.Int.Cmp); !found && len(d.thresholds) < maxAtoms {
				d.thresholds = slices.Insert(d.thresholds, j, threshold)
			}
		}
	}
}

// Guards adds the bounds that guards suggest, those of each variable, and the
// absence of each fault.
func (h *Hints) Guards() {
	for _, p := range h.graph.Points[1:] {
		for _, atom := range h.mined()[p.ID] {
			if atom.Op != logic.OpDiv && atom.Op != logic.OpNotDiv {
				h.bound(p, atom.Poly)
			}
			if atom.Op != logic.OpGe || !atom.IsLinear() {
				h.propose(p, atom)
				h.propose(p, logic.Not(atom))
			}
		}
		for v := range poly.Var(p.Vars) {
			h.bound(p, poly.Of(v))
		}
		for _, e := range p.Faults[:min(len(p.Faults), maxAtoms)] {
			if reached, ok := hide(h.m, e.Guard, p.Vars, e.Width()); ok {
				h.propose(p, logic.Not(reached))
			}
		}
	}
}

// Differences adds the bounds of the difference and the sum of any two variables.
func (h *Hints) Differences() {
	for _, sign := range [...]int64{-1, 1} {
		for _, p := range h.graph.Points[1:] {
			for v := range poly.Var(min(p.Vars, maxAtoms)) {
				for w := range v {
					h.bound(p, poly.Of(w).AddScaled(num.Of(sign), poly.Of(v)))
				}
			}
		}
	}
}

// Phases splits each point by up to that many atoms, of those which the
// invariant known leaves open.
func (h *Hints) Phases(count int, known Invariant) {
	for _, p := range h.graph.Points[1:] {
		at, facts := h.at(p), (*solver.Facts)(nil).And(h.m, known.At(p))
		for _, atom := range h.mined()[p.ID] {
			same := func(f *logic.Formula) bool {
				return facts.Entails(h.m, logic.Or(logic.And(atom, f), logic.And(logic.Not(atom), logic.Not(f))))
			}
			settled := func(f *logic.Formula) bool { return same(f) || same(logic.Not(f)) }
			if len(at.splits) < count && atom.IsLinear() && !settled(logic.True) && !slices.ContainsFunc(at.splits, settled) {
				at.splits = append(at.splits, atom)
			}
		}
	}
}

// Explored adds what shows in the first regions that an explorer has seen.
func (h *Hints) Explored(x *Explorer) {
	const few = 12
	for _, p := range h.graph.Points[1:] {
		regions := x.seen[p.ID].sets
		for _, r := range regions[:min(len(regions), few)] {
			if r.set.HasQuantifier() {
				continue
			}
			for atom := range r.set.Atoms() {
				if atom.Op == logic.OpDiv || atom.Op == logic.OpNotDiv {
					h.propose(p, atom)
					h.propose(p, logic.Not(atom))
				} else {
					h.bound(p, atom.Poly)
				}
				h.note(p, atom)
			}
			if x.backward {
				h.propose(p, logic.Not(r.set))
			}
		}
	}
}

// Lemmas proposes, at each point, the states that the lemmas cover.
func (h *Hints) Lemmas(lemmas *kernel.Lemmas) {
	for _, p := range h.graph.Points[1:] {
		for _, use := range lemmas.For(p.Pair) {
			cover := use.Match(h.m, p.Pair, poly.Var(p.Holes)).Cover
			if plain, ok := hide(h.m, cover, p.Vars, p.Holes); ok {
				for _, fact := range plain.Conjuncts() {
					h.propose(p, fact)
				}
			}
		}
	}
}

// hide eliminates the variables from keep up to width, and all quantifiers.
func hide(m *budget.Meter, f *logic.Formula, keep, width int) (plain *logic.Formula, ok bool) {
	for v := poly.Var(width - 1); int(v) >= keep; v-- {
		f = logic.Exists(m, v, f)
	}
	if !f.HasQuantifier() {
		return f, true
	}
	const effort = 100_000
	if !m.Try(effort, func() { plain, ok = solver.Eliminate(m, f) }) || !ok {
		return f, false
	}
	return plain, true
}
