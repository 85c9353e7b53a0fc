package document

import (
	"context"
	"iter"
	"slices"

	"github.com/sessioneq/sessioneq/syntax"
)

// Conditions finds the condition of each of the queries, calling starting before it,
// and yields these among the faults. Once the context has ended, it asks no more.
func (d *Document) Conditions(ctx context.Context, queries []syntax.Query, starting func(query int)) iter.Seq[Entry] {
	return func(yield func(Entry) bool) {
		faults := d.Faults()
		all := func(entries []Entry) bool {
			return !slices.ContainsFunc(entries, func(e Entry) bool { return !yield(e) })
		}
		for i := 0; i < len(queries) && d.Checker != nil && ctx.Err() == nil; i++ {
			before := 0
			for before < len(faults) && faults[before].Span.Start <= queries[i].Span.Start {
				before++
			}
			if starting(i); !all(faults[:before]) || !all(d.when(ctx, queries[i])) {
				return
			}
			faults = faults[before:]
		}
		all(faults)
	}
}

func (d *Document) when(ctx context.Context, q syntax.Query) []Entry {
	condition, err := d.Checker.When(ctx, Question(q))
	if err != nil {
		return d.QueryFaults(ctx, q, err)
	}
	e := d.entry(When, q.Span)
	e.Name, e.Condition = q.Name, condition
	return []Entry{e}
}
