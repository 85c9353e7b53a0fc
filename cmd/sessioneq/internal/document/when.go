package document

import (
	"context"
	"iter"

	"github.com/sessioneq/sessioneq/syntax"
)

// Conditions is like [Document.Entries], but finds the condition of each of the queries.
func (d *Document) Conditions(ctx context.Context, queries []syntax.Query, waiting func(query int)) iter.Seq[Entry] {
	return d.answers(ctx, queries, d.Faults(), d.when, waiting)
}

func (d *Document) when(ctx context.Context, q syntax.Query) []Entry {
	condition, err := d.Checker.When(ctx, Question(q))
	if err != nil {
		return d.QueryFaults(ctx, q, err)
	}
	e := d.entry(When, q.Span)
	condition.Proof = nil // it is not printed, and may be large
	e.Name = q.Name
	e.Condition = condition
	return []Entry{e}
}
