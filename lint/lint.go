package lint

import (
	"cmp"
	"context"
	"slices"

	"github.com/sessioneq/sessioneq/internal/automaton"
	"github.com/sessioneq/sessioneq/internal/budget"
	"github.com/sessioneq/sessioneq/internal/position"
	"github.com/sessioneq/sessioneq/internal/reachability"
	"github.com/sessioneq/sessioneq/internal/validity"
	"github.com/sessioneq/sessioneq/signature"
	"github.com/sessioneq/sessioneq/types"
)

// An Option adjusts [Check].
type Option struct{ apply func(*linter) }

// Budget bounds the steps of each question that [Check] asks. One question settles many
// places, and those that settle none get ten budgets in all. The default is 20 million,
// and 2,000 more for each node of the signature.
func Budget(steps int64) Option {
	return Option{func(l *linter) { l.steps = min(max(steps, 0), 1<<60) }}
}

// Check returns the findings of the conversations that begin at the starts, in the order
// of the text. Each place is reported once for each kind of finding.
//
// A defined name without arguments stands for all values that its constraint allows, and
// its type parameters for ends. In any other start, a free variable stands for all natural
// numbers. With no start, conversations begin at the roots: among definitions that reach
// each other and that no further definition uses, the first.
//
// The error is [signature.Errors] if a start is not valid, or reaches a cycle of promises.
// Otherwise it is that of the context.
func Check(ctx context.Context, sig *signature.Signature, starts []types.Type, opts ...Option) ([]Finding, error) {
	l := &linter{ctx: cmp.Or(ctx, context.Background()), sig: sig, table: validity.TableOf(sig)}
	l.steps = reachability.Steps(l.table.Size())
	for _, opt := range opts {
		if opt.apply != nil {
			opt.apply(l)
		}
	}
	if len(starts) == 0 {
		starts = roots(l.table)
	}
	for _, t := range starts {
		s, err := l.newStart(t)
		if err != nil {
			return nil, err
		}
		l.starts = append(l.starts, s)
	}
	findings, err := l.run()
	if err != nil {
		return nil, err
	}
	place := func(f Finding) position.Place { return position.Place{Location: f.Location, Label: f.Label != ""} }
	slices.SortStableFunc(findings, func(a, b Finding) int { return position.Compare(sig, place(a), place(b)) })
	return findings, nil
}

type linter struct {
	ctx    context.Context
	sig    *signature.Signature
	table  *validity.Table
	steps  int64
	starts []start

	finder position.Finder
	told   int // the steps of all traces so far
}

// maxTold is some hundred megabytes of traces. A fault in each of a long chain of states would take quadratic room.
const maxTold = 1_000_000

func (l *linter) run() ([]Finding, error) {
	var moves *automaton.Moves
	var all *questions
	// A small budget is for the questions. It should still say which places are open.
	m := budget.New(l.ctx, max(l.steps, reachability.Steps(l.table.Size())))
	stopped := m.Run(func() {
		starts := make([]automaton.Start, len(l.starts))
		for i, s := range l.starts {
			starts[i] = automaton.StartAt(m, l.table, s.scope, s.typ)
		}
		moves = automaton.Build(m, starts...).InMoves(m)
		all = questionsOf(moves)
	})
	if stopped != nil {
		return l.unlisted(stopped), l.ctx.Err()
	}
	if err := l.decide(moves, all.list); err != nil {
		return nil, err
	}
	if err := l.decide(moves, all.aboutChoices()); err != nil {
		return nil, err
	}
	var findings []Finding
	for _, q := range all.list {
		if f, found := l.findingOf(q); found {
			findings = append(findings, f)
		}
	}
	return findings, l.ctx.Err()
}

// unlisted returns an unknown for each start, for when not even the places could be listed.
func (l *linter) unlisted(cause error) (findings []Finding) {
	for _, s := range l.starts {
		f := Finding{Reason: "whether " + show(s.given) + " has a fault: its states could not be listed: " + cause.Error()}
		if name, ok := s.typ.(*types.Named); ok {
			f.Location.Definition = name.Name
		}
		f.Position = position.Of(l.sig, f.Location, false)
		findings = append(findings, f)
	}
	return findings
}

// findingOf returns what is to be reported about a question that has been asked.
func (l *linter) findingOf(q *question) (Finding, bool) {
	f := Finding{Kind: q.kind}
	verdict := q.answer.Verdict
	reason := q.answer.Reason
	if q.kind == Dead {
		f.Label = q.place.Labels[q.part]
		if verdict == reachability.Reached || q.choice.answer.Verdict == reachability.Unreachable {
			return f, false
		}
		if q.choice.answer.Verdict == reachability.Unknown {
			verdict = reachability.Unknown
			reason = cmp.Or(reason, q.choice.answer.Reason)
		}
	} else if verdict == reachability.Unreachable {
		return f, false
	}
	switch {
	case verdict == reachability.Unknown:
		f.Kind = Unknown
		f.Reason = q.String() + ": " + reason
	case verdict == reachability.Reached && l.told > maxTold:
		f.Kind = Unknown
		f.Reason = q.String() + ": the conversations of the findings before it are too long to add another"
	case verdict == reachability.Reached:
		r := q.answer.Way.Route()
		l.told += len(r)
		l.tell(&f, r)
	}
	f.Location, f.Position = l.finder.Find(l.sig, q.place, q.part)
	return f, true
}
