package equality

import (
	"context"
	"errors"
	"slices"

	"github.com/sessioneq/sessioneq/equality/internal/decide"
	"github.com/sessioneq/sessioneq/equality/internal/prove"
	"github.com/sessioneq/sessioneq/internal/arithmetic/piecewise"
	"github.com/sessioneq/sessioneq/internal/budget"
	"github.com/sessioneq/sessioneq/internal/resugar"
	"github.com/sessioneq/sessioneq/types"
)

// brief is how many parts of a type are shown where it need not be whole.
const brief = 100

// write runs f with a writer. It is not charged to the query, whose result must
// not depend on who is looking.
func write(names *resugar.Names, f func(*resugar.Writer)) {
	const effort = 10_000_000
	w := &resugar.Writer{Meter: budget.New(context.Background(), effort), Names: names}
	defer w.Release()
	_ = w.Meter.Run(func() { f(w) }) // what is not written stays elided
}

// A describer finds names for the variables of goals.
type describer struct {
	task  *task
	names map[*prove.Goal]*resugar.Names

	// locals has, for each goal, the variables that stand for a min, mod and so on.
	locals map[*prove.Goal]piecewise.Locals
}

func (d *describer) namesFor(g *prove.Goal) *resugar.Names {
	var path []*prove.Goal
	for ; g.Parent != nil && d.names[g] == nil; g = g.Parent {
		path = append(path, g)
	}
	if d.names == nil {
		d.names, d.locals = map[*prove.Goal]*resugar.Names{}, map[*prove.Goal]piecewise.Locals{}
	}
	names := d.names[g]
	switch {
	case names != nil:
	case g.Left == d.task.claim.Left && g.Right == d.task.claim.Right:
		names = resugar.NamesOf(&d.task.Statement)
		d.locals[g] = d.task.Locals
	default:
		names = &resugar.Names{}
		names.Adopt(g.Left, g.Right)
	}
	d.names[g], names.Locals = names, d.locals[g]
	for _, g := range slices.Backward(path) {
		if v, ok := g.Number().AsVar(); ok {
			names.Index(v, resugar.Binder(g.Parent.Left.Node))
		} else if g.Types > g.Parent.Types {
			names.Type(g.Parent.Types, resugar.Binder(g.Parent.Left.Node))
		}
		names.Locals = names.Locals.With(g.Locals)
		d.names[g] = names
		d.locals[g] = names.Locals
	}
	return names
}

// sides returns the two types of a goal, the way round that the user asked.
func (d *describer) sides(g *prove.Goal) (left, right types.Type) {
	left = resugar.Elided
	right = resugar.Elided
	write(d.namesFor(g), func(w *resugar.Writer) {
		w.Brief = brief
		left = w.Tree(g.Left)
		w.Brief += brief
		right = w.Tree(g.Right)
	})
	if d.task.swapped {
		return right, left
	}
	return left, right
}

func (t *task) reason(outcome decide.Outcome) Reason {
	r := Reason{Cause: CauseInvariant, Tried: slices.Clone(outcome.Tried)}
	var limit *budget.LimitError
	var cycle cycleError
	switch {
	case errors.As(outcome.Stopped, &cycle):
		r.Cause, r.Limit = CauseCycle, cycle.Error()
	case errors.As(outcome.Stopped, &limit):
		r.Cause, r.Limit = CauseTooLarge, limit.Error()
	case outcome.Undecided:
		r.Cause = CauseNonlinear
	case outcome.Stopped != nil:
		r.Cause = CauseBudget
	}
	if outcome.Stuck != nil {
		r.Left, r.Right = (&describer{task: t}).sides(outcome.Stuck)
	}
	return r
}
