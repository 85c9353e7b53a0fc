package presburger

import (
	"context"
	"errors"
	"slices"
	"sync"

	"github.com/sessioneq/sessioneq/arith"
	"github.com/sessioneq/sessioneq/internal/arithmetic/poly"
	"github.com/sessioneq/sessioneq/internal/budget"
)

// fewNames is the most names that are searched without an index.
const fewNames = 16

// A question holds the meter of one call, and numbers its variables in the order of their first use.
type question struct {
	meter  budget.Meter
	names  []arith.Var
	index  map[arith.Var]poly.Var
	lookup func(arith.Var) poly.Poly
}

// questions only spares allocations: a question is empty when it comes out.
var questions = sync.Pool{New: func() any {
	q := new(question)
	q.lookup = func(name arith.Var) poly.Poly { return poly.Of(q.number(name)) }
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
	return q
}

func (q *question) release() {
	if q.index == nil {
		q.meter, q.names = budget.Meter{}, q.names[:0]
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

func (q *question) number(name arith.Var) poly.Var {
	if q.index == nil {
		if i := slices.Index(q.names, name); i >= 0 {
			return poly.Var(i)
		}
	} else if v, ok := q.index[name]; ok {
		return v
	}
	if q.names = append(q.names, name); len(q.names) > fewNames {
		q.meter.Spend(8)
		if q.index == nil {
			q.index = map[arith.Var]poly.Var{}
		}
		for i := len(q.index); i < len(q.names); i++ {
			q.index[q.names[i]] = poly.Var(i)
		}
	}
	return poly.Var(len(q.names) - 1)
}

func (q *question) name(v poly.Var) arith.Var { return q.names[v] }

func (q *question) raise(model poly.Model) arith.Model {
	values := make(arith.Model, len(q.names))
	for i, name := range q.names {
		values[name] = model.Value(poly.Var(i)).Big()
	}
	return values
}
