package grammar

import (
	"iter"
	"slices"

	"github.com/sessioneq/sessioneq/equality/internal/kernel"
	"github.com/sessioneq/sessioneq/internal/arithmetic/num"
	"github.com/sessioneq/sessioneq/internal/arithmetic/solver"
	"github.com/sessioneq/sessioneq/internal/term"
)

// A route is steps that both sides of a goal take: into some parts, or along the
// shortest path through a word.
type route struct {
	parts   []int
	through *word
}

// A refutation is routes, one after another, along which the sides of a goal
// disagree: at the end, or before. It may stand for exponentially many steps.
type refutation struct {
	*route
	rest *refutation
}

// steps yields the part that each step of a refutation enters.
func (g *grammar) steps(r *refutation) iter.Seq[int] {
	return func(yield func(int) bool) {
		for ; r != nil; r = r.rest {
			g.m.Spend(1)
			for _, part := range r.parts {
				if !yield(part) {
					return
				}
			}
			for w := r.through; w != nil && !w.head.final; {
				if w.head == g.cut {
					w = w.tail
				} else if part := w.head.shortest; yield(part) {
					w = g.child(w, part)
				} else {
					return
				}
			}
		}
	}
}

// A conversation is the parts that two words enter, and where that takes them.
type conversation struct {
	parts       []int
	names       []*term.Node // whose parts those are, on the left
	left, right *word
	differ      bool // they disagree there
}

// follow runs two words until they disagree, for at most so many steps.
func (g *grammar) follow(left, right *word, parts iter.Seq[int], most int) conversation {
	c := conversation{left: g.uncut(left), right: g.uncut(right)}
	for part := range parts {
		if c.left == c.right || len(c.parts) == most || !g.agree(c.left.head, c.right.head) || part >= len(g.parts(c.left.head)) {
			break
		}
		g.m.Spend(2)
		c.parts = append(c.parts, part)
		c.names = append(c.names, c.left.head.pattern.Node)
		c.left, c.right = g.uncut(g.child(c.left, part)), g.uncut(g.child(c.right, part))
	}
	c.differ = c.left != c.right && !g.agree(c.left.head, c.right.head)
	return c
}

func stepInto(n *term.Node, part int) kernel.Step {
	switch {
	case n.Form == term.Choice:
		return kernel.Step{Kind: kernel.StepLabel, Label: n.Labels[part]}
	case n.Form == term.IndexQuantifier:
		return kernel.Step{Kind: kernel.StepNumber}
	case n.Form == term.Channel && part == 0:
		return kernel.Step{Kind: kernel.StepChannel}
	}
	return kernel.Step{Kind: kernel.StepContinue}
}

// traces proposes a conversation as a counterexample.
func (g *grammar) traces(claim *kernel.Closure, c conversation) iter.Seq[kernel.Trace] {
	steps := make([]kernel.Step, len(c.parts))
	for i, part := range c.parts {
		steps[i] = stepInto(c.names[i], part)
	}
	if d := g.demand(c.left.head, c.right.head); claim.Silent && d.Mismatch == kernel.LabelsDiffer {
		// With silent promises, a label that one side lacks shows only once it is sent.
		steps = append(steps, kernel.Step{Kind: kernel.StepLabel, Label: d.Label})
	}
	_, model := (*solver.Facts)(nil).And(g.m, claim.Constraint).Check(g.m)
	trace := kernel.Trace{Values: make([]num.Int, claim.Vars), Steps: steps}
	for v, value := range model.All() {
		if v >= 0 && v.Index() < claim.Vars {
			trace.Values[v.Index()] = value
		}
	}
	return slices.Values([]kernel.Trace{trace})
}
