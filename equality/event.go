package equality

import (
	"slices"

	"github.com/sessioneq/sessioneq/arith"
	"github.com/sessioneq/sessioneq/equality/internal/kernel"
	"github.com/sessioneq/sessioneq/equality/internal/prove"
	"github.com/sessioneq/sessioneq/internal/arithmetic/logic"
	"github.com/sessioneq/sessioneq/internal/resugar"
	"github.com/sessioneq/sessioneq/internal/term"
	"github.com/sessioneq/sessioneq/types"
)

// An Event is a stage of the work, or a rule that was tried on a goal.
type Event struct {
	// Rule is "start" where a stage begins, and Note then names the stage.
	//
	// Otherwise it is the paper's name of a rule: ⊕ & ⊗ ⊸ 1 ? ! ∃ ∀ ⊥ refl expd
	// def. Further rules are ∃[] and ∀[] for types, ▷ and ◁ for potential, ○ ◇
	// and □ for time, var for type variables, base for base types, if for a conditional, settle for silent
	// promises, hyp for the premise of an eqtype, and trans for a chain of equal
	// names. Where none fits, it is "mismatch".
	Rule string
	Note string

	// Goal numbers the goal within its stage, from 1. Parent is the goal that it
	// is a premise of, or 0. Goals come breadth first, and may have several events.
	Goal, Parent int

	Constraints arith.Prop
	Left, Right types.Type // in a large type, the variable … stands for what is left out
	Subtype     bool

	Obligation arith.Prop // what the Constraints had to imply, or nil
	Failed     bool       // the rule did not apply
}

type observer struct {
	describer
	report func(Event)
}

func (o *observer) stage(name string) {
	o.names = nil
	o.report(Event{Rule: "start", Note: name})
}

func (o *observer) rule(e prove.Event) {
	g := e.Goal
	event := Event{Rule: e.Rule, Goal: g.ID, Subtype: g.Subtype, Failed: e.Failed}
	if g.Parent != nil {
		event.Parent = g.Parent.ID
	}
	event.Left, event.Right = o.sides(g)
	write(o.namesFor(g), func(w *resugar.Writer) {
		// The definition of a min or a mod says nothing once it is written as such.
		definitions := w.Names.Locals.Facts().Conjuncts()
		facts := slices.DeleteFunc(slices.Clone(g.Facts.Formula().Conjuncts()), func(f *logic.Formula) bool {
			w.Meter.Spend(len(definitions))
			return slices.ContainsFunc(definitions, f.Equal)
		})
		event.Constraints = w.Constraint(logic.And(facts...))
		if e.Obligation != nil {
			if e.Obligation.Width() > g.Vars {
				var d kernel.Demand
				d.Unfold(term.NewStore(w.Meter), g.Pair, g.Scope, nil)
				w.Names.Locals = w.Names.Locals.With(d.Locals)
			}
			event.Obligation = w.Constraint(e.Obligation)
		}
	})
	o.report(event)
}

func observeShortcut(report func(Event), q Query) {
	report(Event{Rule: "start", Note: "the rules"})
	event := Event{Rule: "refl", Goal: 1, Constraints: q.Constraints, Left: q.Left, Right: q.Right, Subtype: q.Subtype}
	_, leftIsName := q.Left.(*types.Named)
	if _, rightIsName := q.Right.(*types.Named); leftIsName != rightIsName {
		expd := event
		expd.Rule = "expd"
		report(expd)
	}
	report(event)
}
