package kernel

import (
	"slices"

	"github.com/sessioneq/sessioneq/internal/arithmetic/logic"
	"github.com/sessioneq/sessioneq/internal/arithmetic/solver"
	"github.com/sessioneq/sessioneq/internal/budget"
	"github.com/sessioneq/sessioneq/internal/small"
	"github.com/sessioneq/sessioneq/internal/term"
)

// Check returns the theorem that all closures of d hold, or a [*Rejection]. It
// unwinds if the meter runs out. If report is not nil, it is told each question
// to the solver.
func Check(s *term.Store, d Derivation, report func(Fact)) (Theorem, error) {
	c := spareCheckers.Get()
	defer spareCheckers.Put(c)
	c.s, c.m, c.lemmas, c.report, c.position = s, s.Meter, d.Lemmas, report, make(map[*Closure]int, len(d.Closures))
	c.pending, c.demand.Parts = c.room.pending[:0], c.room.parts[:0]
	for i, derived := range d.Closures {
		s.Spend(2)
		c.position[derived.Closure] = i
	}
	for i, derived := range d.Closures {
		c.current, c.closure = i, derived.Closure
		c.prove(derived.Proof)
		if c.rejection != nil {
			return Theorem{}, c.rejection
		}
	}
	return Theorem{c.position}, nil
}

type checker struct {
	s        *term.Store
	m        *budget.Meter
	lemmas   []Theorem
	position map[*Closure]int
	report   func(Fact)

	closure   *Closure // the one in hand
	current   int      // and its position
	pending   []goal   // a stack, since a derivation may be deeper than Go's
	demand    Demand
	rejection *Rejection

	room struct { // for the first few of each
		pending [8]goal
		parts   [4]Part
	}
}

var spareCheckers small.Spare[checker]

// A goal is the paper's V; C ⊢ A ≡ B, with the proof that is offered for it.
type goal struct {
	Pair
	Scope
	facts   *solver.Facts
	assumed []*logic.Formula // the facts as they were stated, if they are to be reported
	guarded bool             // a constructor lies between the closure and this goal
	proof   Proof
}

// require notes the first side condition that fails, and returns whether this one holds.
func (c *checker) require(holds bool, otherwise string) bool {
	if !holds && c.rejection == nil {
		c.rejection = &Rejection{c.closure, otherwise}
	}
	return holds
}

// prove checks the proof of the closure in hand.
func (c *checker) prove(proof Proof) {
	root := goal{Pair: c.closure.Pair, Scope: c.closure.Scope, proof: proof}
	c.require(root.Vars <= maxScope && root.Types <= maxScope, "a closure leaves no numbers for fresh variables")
	for _, premise := range c.closure.Premises {
		c.m.Spend(1)
		c.require(root.contains(premise), "a premise has a variable that is out of scope")
	}
	c.pending = append(c.pending, c.suppose(root, c.closure.Constraint))
	for len(c.pending) > 0 && c.rejection == nil {
		g := c.pending[len(c.pending)-1]
		c.pending = c.pending[:len(c.pending)-1]
		c.apply(g)
	}
}

// apply checks one rule, and leaves the goals of its premises pending.
func (c *checker) apply(g goal) {
	c.m.Spend(4)
	if g.proof == nil {
		c.require(term.Identical(c.m, g.Left, g.Right), "the types are not identical")
		return
	}
	c.require(g.contains(g.Pair), "a type has a variable that is out of scope")
	switch proof := g.proof.(type) {
	case Unfold:
		c.unfold(g, proof)
	case Absurd:
		c.entails(g, "⊥", logic.False)
	case Cases:
		c.entails(g, "cases", logic.Or(proof.Conditions...))
		for i, condition := range proof.Conditions {
			g.proof = nth(proof.Proofs, i)
			c.pending = append(c.pending, c.suppose(g, condition))
		}
	case Refl:
		c.entails(g, "refl", c.related(g, g.Pair, proof))
	case Def:
		covers := make([]*logic.Formula, len(proof.Uses))
		for i, use := range proof.Uses {
			covers[i] = c.instance(g, use)
		}
		c.entails(g, "def", logic.Or(covers...))
	case Hyp:
		if premises := c.closure.Premises; c.require(uint(proof.Premise) < uint(len(premises)), "there is no such premise") {
			c.entails(g, "hyp", c.link(g, premises[proof.Premise], proof.Link))
		}
	default:
		c.require(false, "there is no such rule")
	}
}

func (c *checker) unfold(g goal, proof Unfold) {
	d := &c.demand
	d.Unfold(c.s, g.Pair, g.Scope, nil)
	g = c.assume(g, d.Locals.Facts())
	c.entails(g, d.Rule, d.Agree)
	g = c.assume(g, d.Given)
	g.guarded = g.guarded || d.Progress
	for i, part := range d.Parts {
		g.Pair, g.Scope, g.proof = part.Pair, part.Scope, nth(proof.Parts, i)
		c.pending = append(c.pending, c.assume(c.assume(g, part.When), part.Locals.Facts()))
	}
}

// suppose adds a fact that the derivation chose.
func (c *checker) suppose(g goal, fact *logic.Formula) goal {
	c.require(fact.Width() <= g.Vars, "a condition has a variable that is out of scope")
	return c.assume(g, fact)
}

func (c *checker) assume(g goal, fact *logic.Formula) goal {
	if fact == logic.True {
		return g
	}
	g.facts = g.facts.And(c.m, fact)
	if c.report != nil {
		c.m.Spend(len(g.assumed))
		g.assumed = append(slices.Clip(g.assumed), fact)
	}
	return g
}

// entails is the paper's V; C ⊨ φ, and the only question that the solver is asked.
func (c *checker) entails(g goal, rule string, f *logic.Formula) {
	if f == logic.True {
		return
	}
	if c.report != nil {
		c.report(Fact{c.closure, rule, g.assumed, f})
	}
	c.require(g.facts.Entails(c.m, f), "the facts do not imply what the rule needs")
}

func nth(proofs []Proof, i int) Proof {
	if i < len(proofs) {
		return proofs[i]
	}
	return nil
}
