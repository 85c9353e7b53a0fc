package prove

import (
	"github.com/sessioneq/sessioneq/equality/internal/kernel"
	"github.com/sessioneq/sessioneq/internal/arithmetic/logic"
	"github.com/sessioneq/sessioneq/internal/arithmetic/solver"
	"github.com/sessioneq/sessioneq/internal/term"
)

// step applies one rule to g, and adds its premises to the queue.
func (s *Search) step(g *Goal, queue []*Goal) ([]*Goal, bool) {
	if term.Identical(s.Meter, g.Left, g.Right) {
		*g.proof = nil
		return queue, s.note("refl", g, nil, true)
	}
	if s.rewrite(g) || s.hypothesis(g) {
		return queue, true
	}
	s.Parameters = s.Parameters || hasArguments(g.Left) || hasArguments(g.Right)
	// Closures are made for pairs that start with a constructor. Delays, conditionals and
	// silent promises are passed first, though a lemma may be about the latter two.
	unspoken := g.Unspoken()
	switch {
	case g.Delayed() && !unspoken || g.Left.Node == nil || g.Right.Node == nil:
	case g.mustUnfold:
		s.note("expd", g, nil, true)
	case !g.Joins() && !g.Joined && !s.AllNamed && !s.gamma.merging(s.Strategy, g.Pair):
	default:
		if s.Guess != nil && !unspoken && !s.gamma.met(g.Pair) {
			queue = s.assume(queue, s.Guess(g.Pair))
		}
		if s.refl(g) || s.def(g) || s.absurd(g) {
			return queue, true
		}
		if !unspoken && !s.expd(g) {
			return queue, false
		}
	}
	return s.unfold(g, queue)
}

// plain reports whether both sides are names without parameters.
func plain(p kernel.Pair) bool {
	return p.Left.Node != nil && p.Right.Node != nil && p.Left.Node.Plain() && p.Right.Node.Plain()
}

func hasArguments(t *term.Term) bool { return len(t.Args)+len(t.Indices) > 0 }

// unfold applies the rule for whatever both sides start with.
func (s *Search) unfold(g *Goal, queue []*Goal) ([]*Goal, bool) {
	d := &s.Room.demand
	d.Unfold(s.Store, g.Pair, g.Scope, nil)
	facts := g.Facts
	if g.dropFacts {
		facts = nil
	}
	facts = s.and(facts, d.Locals.Facts())
	if !s.require(g, facts) {
		return queue, false
	}
	if d.Agree == logic.False {
		*g.proof = kernel.Absurd{}
		return queue, true
	}
	facts = s.and(facts, d.Given)
	proofs := s.Room.proofs.Take(len(d.Parts))
	*g.proof = s.Room.unfold(proofs)
	for i := range d.Parts {
		switch part := &d.Parts[i]; {
		case d.Given == logic.False:
			proofs[i] = kernel.Absurd{}
			s.closeAtOnce("⊥", g, part, facts)
		case part.Left == part.Right:
			s.closeAtOnce("refl", g, part, facts)
		default:
			next := s.below(g, &proofs[i])
			next.Part = *part
			next.Facts = s.and(s.and(facts, part.When), part.Locals.Facts())
			next.Joined = part.Joined || g.Joined && !d.Progress
			next.fromClaim = g.fromClaim
			next.mustUnfold = g.mustUnfold && !d.Progress
			next.consistent = g.consistent && d.Given == logic.True && part.When == logic.True
			queue = append(queue, next)
		}
	}
	return queue, true
}

func (s *Search) and(facts *solver.Facts, f *logic.Formula) *solver.Facts {
	if f == logic.True {
		return facts
	}
	return s.Solver.And(s.Meter, facts, f)
}

// closeAtOnce tells the observer of a goal that is too plain to be queued.
func (s *Search) closeAtOnce(rule string, parent *Goal, part *kernel.Part, facts *solver.Facts) {
	if s.Observe != nil {
		s.lastID++
		s.note(rule, &Goal{Part: *part, Facts: facts, Parent: parent, ID: s.lastID, root: parent.root}, nil, true)
	}
}

// require proves that the two sides of g agree, as the demand in hand asks.
func (s *Search) require(g *Goal, facts *solver.Facts) bool {
	rule, agree := s.Room.demand.Rule, s.Room.demand.Agree
	if agree == logic.True {
		return s.note(rule, g, nil, true)
	}
	s.Spend(agree.Size())
	before := s.Used()
	status, model := s.Solver.Refute(s.Meter, facts, agree)
	switch {
	case status == solver.Sat:
		s.failure = &Failure{Goal: g, broken: logic.And(s.Room.demand.Locals.Facts(), logic.Not(agree)), model: model, steps: s.Used() - before}
	case status == solver.Unknown:
		s.failure = &Failure{Goal: g, Undecided: true}
	case agree == logic.False:
		rule = "⊥"
	}
	return s.note(rule, g, agree, status == solver.Unsat)
}

// absurd is ⊥: any pair is related if V; C ⊨ ⊥.
func (s *Search) absurd(g *Goal) bool {
	if g.consistent {
		return false
	}
	status, _ := g.Facts.Check(s.Meter)
	g.consistent = status == solver.Sat
	if status != solver.Unsat {
		return false
	}
	*g.proof = kernel.Absurd{}
	return s.note("⊥", g, logic.False, true)
}

// sameIndices is refl for names without type arguments. It is shared, to save allocations.
var sameIndices kernel.Proof = &kernel.Refl{}

// refl proves V[A]{e} ≡ V[B]{e'} if V; C ⊨ e = e', and A and B are related as
// the variance of V asks.
func (s *Search) refl(g *Goal) bool {
	if g.Left.Node != g.Right.Node || s.circles(g) {
		return false
	}
	same := make([]*logic.Formula, 0, 8)
	for i := range g.Left.Indices {
		same = append(same, logic.Eq(g.Left.Indices[i], g.Right.Indices[i]))
	}
	if !g.Left.SameDelay(g.Right) {
		same = append(same, logic.Eq(g.Left.Delay(), g.Right.Delay()))
	}
	proof := sameIndices
	arguments := s.Room.proofs.Take(len(g.Left.Args))
	premises := s.Room.premises.Blank(len(arguments))[:0]
	for i := range arguments {
		if pair, observed := g.Argument(i); observed {
			premises = need(s.Meter, premises, pair, &arguments[i])
		}
	}
	if len(premises) > 0 {
		proof = s.Room.refl(arguments)
	}
	return s.attempt("refl", g, proof, logic.And(same...), premises)
}

// circles reports whether silent promises have led back to the names of a goal
// above, with arguments no smaller. Promises make no closure, so refl would go
// from these names to their arguments and back for ever.
func (s *Search) circles(g *Goal) bool {
	if !g.Joined || len(g.Left.Args) == 0 {
		return false
	}
	for above := g.Parent; above != nil; above = above.Parent {
		s.Spend(1)
		if above.Joined && above.closure == nil && !above.Delayed() &&
			above.Left.Node == g.Left.Node && above.Right.Node == g.Right.Node && above.Size() <= g.Size() {
			return true
		}
	}
	return false
}

// quickRepeats is how often a Quick search expands a pair of names that it has
// expanded before. Past that, the pairs most likely need a common invariant.
const quickRepeats = 24

// An expansion is what expd makes.
type expansion struct {
	entry
	closure kernel.Closure
}

// expd adds the closure ⟨V; C; V1{e1} ≡ V2{e2}⟩ to Γ, so that both names may be
// unfolded. To ensure termination, a path expands one pair of names only once.
func (s *Search) expd(g *Goal) bool {
	s.Spend(16)
	k := keyOf(g.Pair)
	if _, met := s.gamma.index.Get(k); met {
		s.repeated++
	}
	var recurs, stuck bool
	if s.gamma.met(g.Pair) || k.left == g.root.Left.Node && k.right == g.root.Right.Node {
		recurs, stuck = s.repeats(g)
	}
	// Every cycle has a pair that joins, so a search that passes the others still ends.
	stuck = stuck && (!s.AllNamed || g.Joins() || g.Joined)
	if stuck || s.Strategy == Quick && s.repeated > quickRepeats {
		s.failure = &Failure{Goal: g}
		return s.note("expd", g, nil, false)
	}
	made := s.Room.expansions.New()
	e := &made.entry
	e.Closure = &made.closure
	e.Pair = g.Pair
	e.Scope = g.Scope
	e.Premises = g.root.Premises
	e.facts = g.Facts
	e.place = g.proof
	if g.consistent && !g.Left.Indexed() && !g.Right.Indexed() && len(e.Premises) == 0 {
		// The kernel drops the facts only where it starts on a closure.
		g.dropFacts = true
		e.used = g.Facts != nil
		e.facts = nil
		e.Constraint = logic.True
	}
	// A certificate names every part of a type, and its check expands a pair of names
	// only once on a path. So a pair that comes round again must be stated as an
	// eqtype, or the check would stop at one of the parts below it.
	e.cited = recurs || s.metDual(g.Pair)
	g.closure = e
	s.gamma.add(e)
	return s.note("expd", g, nil, true)
}

// metDual reports whether the dual of p has a closure. That counts as meeting p again,
// since dual leaves the payloads of channels as they are. Until a search meets some
// dual the answer is no, and none is built.
func (s *Search) metDual(p kernel.Pair) bool {
	s.duals = s.duals || isMirror(p.Left) || isMirror(p.Right)
	if !s.duals {
		return false
	}
	dual := oriented(s.Meter, p, kernel.Link{Dual: true})
	return s.gamma.met(dual) || s.gamma.met(dual.Swap())
}

// maxGrowth is how often the type arguments of one pair of names may grow along a
// path. Arguments that settle at all have nearly always done so by then.
const maxGrowth = 2

// repeats reports whether the path to g has met its names before, and whether
// that rules out expd. Names with other type arguments count as a new pair.
func (s *Search) repeats(g *Goal) (recurs, stuck bool) {
	grown := 0
	for above := g.Parent; above != nil; above = above.Parent {
		s.Spend(1)
		if above.Left.Node != g.Left.Node || above.Right.Node != g.Right.Node {
			continue
		}
		if above == g.Parent && above.closure == nil && !above.mustUnfold && above.Left.Delayed() {
			continue // the same pair, before its delay was passed
		}
		recurs = true
		if above.closure == nil || above.Subtype && !g.Subtype {
			continue
		}
		if above.Left.Shape == g.Left.Shape && above.Right.Shape == g.Right.Shape {
			return true, true
		}
		if above.Size() <= g.Size() {
			grown++
		}
	}
	return recurs, grown >= maxGrowth
}
