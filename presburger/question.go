package presburger

import (
	"context"
	"errors"
	"slices"
	"sync"

	"github.com/sessioneq/sessioneq/arith"
	"github.com/sessioneq/sessioneq/internal/arithmetic/logic"
	"github.com/sessioneq/sessioneq/internal/arithmetic/lower"
	"github.com/sessioneq/sessioneq/internal/arithmetic/piecewise"
	"github.com/sessioneq/sessioneq/internal/arithmetic/poly"
	"github.com/sessioneq/sessioneq/internal/budget"
)

// fewNames is the most names that are searched without an index.
const fewNames = 16

// A question holds the meter of one call, and numbers its variables in the order of their first use.
type question struct {
	meter    budget.Meter
	names    []arith.Var
	vars     []poly.Var        // of the names
	index    map[arith.Var]int // into names
	integers integerSets
	locals   piecewise.Locals // hands out all variables

	// These are methods of the question and its locals, bound once.
	lookup func(arith.Var) poly.Poly
	apply  lower.Namer
}

// questions only spares allocations: a question is empty when it comes out.
var questions = sync.Pool{New: func() any {
	q := new(question)
	q.lookup = q.variable
	q.apply = q.locals.Apply
	return q
}}

func newQuestion(ctx context.Context, opts []Option) *question {
	steps := int64(defaultBudget)
	for _, o := range opts {
		if o.hasSteps {
			steps = o.steps
		}
	}
	q := questions.Get().(*question)
	q.meter.Reset(ctx, steps)
	q.integers = integersOf(opts)
	return q
}

func (q *question) release() {
	if q.index == nil {
		*q = question{names: q.names[:0], vars: q.vars[:0], lookup: q.lookup, apply: q.apply}
		questions.Put(q)
	}
}

// run returns the cause that f returns, or for which it was stopped, or the error of the context.
func (q *question) run(f func() Cause) (cause Cause, err error) {
	switch err := q.meter.Run(func() { cause = f() }); {
	case err == nil:
		return cause, nil
	case errors.Is(err, budget.ErrSpent):
		return CauseBudget, nil
	case errors.As(err, new(*budget.LimitError)):
		return CauseTooLarge, nil
	default:
		return CauseNone, err
	}
}

// variable returns the variable of that name.
func (q *question) variable(name arith.Var) poly.Poly {
	at, known := q.index[name]
	if q.index == nil {
		at = slices.Index(q.names, name)
		known = at >= 0
	}
	if known {
		return poly.Of(q.vars[at])
	}
	q.meter.Spend(len(q.integers))
	x := q.locals.Fresh(q.integers.has(name))
	q.names, q.vars = append(q.names, name), append(q.vars, x.MaxVar())
	if len(q.names) > fewNames {
		q.meter.Spend(8)
		if q.index == nil {
			q.index = map[arith.Var]int{}
		}
		for i := len(q.index); i < len(q.names); i++ {
			q.index[q.names[i]] = i
		}
	}
	return x
}

// lower returns the formula for p, which means p where the definitions of q.locals hold.
func (q *question) lower(p arith.Prop) *logic.Formula {
	return lower.PropWith(&q.meter, p, q.lookup, q.apply)
}

func (q *question) name(v poly.Var) arith.Var {
	at, _ := slices.BinarySearchFunc(q.vars, v.Index(), func(w poly.Var, index int) int { return w.Index() - index })
	return q.names[at]
}

// raise returns the tree for f, or the cause why there is none.
func (q *question) raise(f *logic.Formula) (arith.Prop, Cause) {
	q.meter.Spend(4 * (f.Size() + q.locals.Facts().Size()))
	p := lower.NewRaiser(q.locals, q.name).Prop(f)
	if arith.Check(p) != nil {
		return nil, CauseTooLarge
	}
	return p, CauseNone
}

func (q *question) values(model poly.Model) arith.Model {
	values := make(arith.Model, len(q.names))
	for i, name := range q.names {
		values[name] = model.Value(q.vars[i]).Big()
	}
	return values
}
