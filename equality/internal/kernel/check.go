package kernel

import (
	"slices"
	"sync"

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
	c := spareCheckers.Get().(*checker)
	defer c.release()
	c.job = job{s: s, m: s.Meter, lemmas: d.Lemmas, report: report}
	s.Spend(2 * len(d.Closures))
	c.theorem = conjecture(d.Closures)
	for i, derived := range d.Closures {
		c.current = i
		c.offered = derived.Closure
		c.prove(derived.Proof)
		if c.rejection != nil {
			return Theorem{}, c.rejection
		}
	}
	return c.theorem, nil
}

type checker struct {
	job
	pending      []goal // a stack, since a derivation may be deeper than Go's
	demand       Demand
	substitution *substitution
}

// A job is the part of a checker that starts afresh each time.
type job struct {
	s       *term.Store
	m       *budget.Meter
	lemmas  []Theorem
	theorem Theorem // to be
	report  func(Fact)

	current   int      // the position of the closure in hand
	offered   *Closure // that closure as the derivation has it; only for messages
	rejection *Rejection
}

// Checkers are used again, since to make one would take longer than a small check.
var spareCheckers = sync.Pool{New: func() any { return &checker{substitution: newSubstitution()} }}

// maxSpare keeps the stacks of a large check from staying around.
const maxSpare = 64

func (c *checker) release() {
	if max(cap(c.pending), cap(c.demand.Parts)) <= maxSpare {
		c.job = job{}
		c.pending = c.pending[:0]
		spareCheckers.Put(c)
	}
}

func (c *checker) closure() *Closure { return &c.theorem.closures[c.current] }

// A goal is the paper's V; C ⊢ A ≡ B, with the proof that is offered for it.
type goal struct {
	Pair
	Scope
	facts   *solver.Facts
	assumed *small.List[*logic.Formula] // the facts as they were stated, if they are to be reported
	guarded bool                        // a constructor lies between the closure and this goal
	proof   Proof
}

// require notes the first side condition that fails, and returns whether this one holds.
func (c *checker) require(holds bool, otherwise string) bool {
	if !holds && c.rejection == nil {
		c.rejection = &Rejection{c.offered, otherwise}
	}
	return holds
}

// prove checks the proof of the closure in hand.
func (c *checker) prove(proof Proof) {
	closure := c.closure()
	g := goal{Pair: closure.Pair, Scope: closure.Scope}
	c.require(g.Vars <= maxScope && g.Types <= maxScope, "a closure leaves no numbers for fresh variables")
	for _, premise := range closure.Premises {
		c.m.Spend(1)
		c.require(g.contains(premise), "a premise has a variable that is out of scope")
	}
	c.suppose(&g, closure.Constraint)
	c.subgoal(&g, g.Pair, proof)
	for len(c.pending) > 0 && c.rejection == nil {
		g = c.pending[len(c.pending)-1]
		c.pending = c.pending[:len(c.pending)-1]
		c.apply(&g)
	}
}

// subgoal asks for a pair under the facts of g.
func (c *checker) subgoal(g *goal, p Pair, proof Proof) {
	if proof == nil {
		c.identical(p)
		return
	}
	c.m.Spend(4)
	c.require(g.contains(p), "a type has a variable that is out of scope")
	c.pending = append(c.pending, goal{p, g.Scope, g.facts, g.assumed, g.guarded, proof})
}

// identical is the rule for a pair without a proof. It needs no facts.
func (c *checker) identical(p Pair) {
	c.m.Spend(4)
	c.require(term.Identical(c.m, p.Left, p.Right), "the types are not identical")
}

// apply checks one rule, and leaves the goals of its premises pending.
func (c *checker) apply(g *goal) {
	switch proof := g.proof.(type) {
	case *Unfold:
		c.unfold(g, proof)
	case Absurd:
		c.entails(g, "⊥", logic.False)
	case Cases:
		c.entails(g, "cases", c.anyOf(proof.Conditions))
		for i, condition := range proof.Conditions {
			within := *g
			c.suppose(&within, condition)
			c.subgoal(&within, g.Pair, nth(proof.Proofs, i))
		}
	case *Refl:
		c.entails(g, "refl", c.related(g, g.Pair, proof))
	case *Def:
		covers := make([]*logic.Formula, 0, 4)
		for i := range proof.Uses {
			covers = append(covers, c.instance(g, &proof.Uses[i]))
		}
		c.entails(g, "def", c.anyOf(covers))
	case Hyp:
		premises := c.closure().Premises
		if c.require(uint(proof.Premise) < uint(len(premises)), "there is no such premise") {
			c.entails(g, "hyp", c.link(g, premises[proof.Premise], &proof.Link))
		}
	default:
		c.require(false, "there is no such rule")
	}
}

// anyOf is [logic.Or], and charges for it: a short derivation may list a large formula many times.
func (c *checker) anyOf(formulas []*logic.Formula) *logic.Formula {
	if len(formulas) == 1 {
		return formulas[0]
	}
	for _, f := range formulas {
		c.m.Spend(f.Size())
	}
	return logic.Or(formulas...)
}

func (c *checker) unfold(g *goal, proof *Unfold) {
	d := &c.demand
	d.Unfold(c.s, g.Pair, g.Scope, nil)
	c.assume(g, d.Locals.Facts())
	c.entails(g, d.Rule, d.Agree)
	c.assume(g, d.Given)
	for i := range d.Parts {
		part := &d.Parts[i]
		partProof := nth(proof.Parts, i)
		if partProof == nil {
			c.identical(part.Pair) // as subgoal would, but before any facts are put together
			continue
		}
		below := goal{Scope: part.Scope, facts: g.facts, assumed: g.assumed, guarded: g.guarded || d.Progress}
		c.assume(&below, part.When)
		c.assume(&below, part.Locals.Facts())
		c.subgoal(&below, part.Pair, partProof)
	}
}

// suppose adds a fact that the derivation chose.
func (c *checker) suppose(g *goal, fact *logic.Formula) {
	c.require(fact.Width() <= g.Vars, "a condition has a variable that is out of scope")
	c.assume(g, fact)
}

// assume is apart from addFact so that the usual case takes no call. So is entails from ask.
func (c *checker) assume(g *goal, fact *logic.Formula) {
	if fact != logic.True {
		c.addFact(g, fact)
	}
}

func (c *checker) addFact(g *goal, fact *logic.Formula) {
	g.facts = c.s.Solver.And(c.m, g.facts, fact)
	if c.report != nil {
		g.assumed = g.assumed.Push(fact)
	}
}

// entails is the paper's V; C ⊨ φ, and the only question that the solver is asked.
func (c *checker) entails(g *goal, rule string, f *logic.Formula) {
	if f != logic.True {
		c.ask(g, rule, f)
	}
}

func (c *checker) ask(g *goal, rule string, f *logic.Formula) {
	if c.report != nil {
		assumptions := g.assumed.Slice()
		c.m.Spend(len(assumptions))
		slices.Reverse(assumptions)
		c.report(Fact{c.offered, rule, assumptions, f})
	}
	c.require(c.s.Solver.Entails(c.m, g.facts, f), "the facts do not imply what the rule needs")
}

func nth(proofs []Proof, i int) Proof {
	if i < len(proofs) {
		return proofs[i]
	}
	return nil
}
