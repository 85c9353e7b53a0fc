package equality

import (
	"context"
	"fmt"

	"github.com/sessioneq/sessioneq/arith"
	"github.com/sessioneq/sessioneq/equality/internal/decide"
	"github.com/sessioneq/sessioneq/equality/internal/kernel"
	"github.com/sessioneq/sessioneq/equality/internal/site"
	"github.com/sessioneq/sessioneq/presburger"
)

// maxBreaks is more than anyone mends at one go.
const maxBreaks = 32

// A search that has nothing more to find may not know it, and then spends all that it
// is given. So that for one more break, or for the values that break, gets only this
// part of the budget.
const searchPart = 4

// A brokenType is what a [Change] keeps to answer further questions. It never changes.
type brokenType struct {
	*versions
	query Query              // new <= old
	first *kernel.Refutation // it ends as the witness does
	steps int64              // for each further question
}

// shareOut sets the budgets for further questions. Every break is likely to be found from a
// type whose own text has changed, or from the first type whose witness ends at some place.
// Those are mostly few, and so get more than all the types that only lead to the same breaks.
func (v *versions) shareOut(changes []Change) {
	v.checker.memory = nil // or an answer would depend on the questions before it
	edited := map[string]bool{}
	for _, name := range v.edited {
		edited[name] = true
	}
	var leaders, followers []*brokenType
	told := map[string]bool{}
	for _, c := range changes {
		if c.broken == nil {
			continue
		}
		place := fmt.Sprint(c.Witness.LeftAt)
		if edited[c.Name] || !told[place] {
			leaders = append(leaders, c.broken)
		} else {
			followers = append(followers, c.broken)
		}
		told[place] = true
	}
	for _, group := range [...][]*brokenType{leaders, followers} {
		for _, b := range group {
			b.steps = v.share(len(group))
		}
	}
}

// Breaks returns a witness for each place in the new version at which the type is
// found to fail, up to 32. The first is c.Witness, and there is none if that is nil.
// A trace may take a label that both sides have although others differ. A choice
// that lacks several labels is one place.
//
// Each call searches anew, within the budget of one query, so the list need not be
// complete. Where more than 16 types break, they share that budget. If the context ends, it returns those so far with that error.
func (c Change) Breaks(ctx context.Context) ([]*Witness, error) {
	if c.Witness == nil {
		return nil, nil
	}
	ctx, breaks, b := orBackground(ctx), []*Witness{c.Witness}, c.broken
	if b == nil {
		return breaks, ctx.Err()
	}
	t, err := b.checker.begin(ctx, b.query, b.checker.config.with([]Option{Budget(b.steps)}))
	if err != nil || t.stopped != nil {
		return breaks, ctx.Err()
	}
	problem, share := t.problem(), t.meter.Left()/searchPart
	problem.Sites = &site.Set{}
	_ = t.meter.Run(func() {
		ending := b.first.Ending()
		end := newLocator(false).mismatch(lastEntry(b.first.Trace().Steps), &ending, nil)
		problem.Sites.Add(&t.meter, end.Sites[0])
		for len(breaks) < maxBreaks {
			var outcome decide.Outcome
			t.meter.Try(share, func() { outcome = decide.Decide(&t.meter, problem) })
			if !t.refutedBy(&outcome) {
				return
			}
			w, at := t.witnessBeyond(b.checker.table, outcome.Refutation, problem.Sites)
			if !problem.Sites.Add(&t.meter, at) {
				return
			}
			b.restoreWitness(w, outcome.Refutation.Ending().Turned)
			breaks = append(breaks, w)
		}
	})
	return breaks, ctx.Err()
}

// BreaksWhen returns values of the old parameters for which the type is proved to
// break, as a proposition that leaves out what their constraint says. If exact is
// true, it is proved compatible for all others. The proposition is nil unless the
// change has a Witness and some values are proved compatible.
func (c Change) BreaksWhen(ctx context.Context) (values arith.Prop, exact bool, err error) {
	ctx, b := orBackground(ctx), c.broken
	if b == nil || len(b.query.Vars) == 0 {
		return nil, false, ctx.Err()
	}
	condition, err := b.checker.When(ctx, b.query, Budget(b.steps/searchPart))
	if err != nil || condition.Holds == arith.False {
		return nil, false, err
	}
	values = arith.Not(condition.Holds)
	if !condition.Exact {
		values = arith.And(values, arith.Not(condition.Open))
	}
	if plain, err := presburger.Simplify(ctx, b.query.Constraints, values, b.query.integers()); err == nil && plain.Prop != nil {
		values = plain.Prop
	}
	if values == arith.False || ctx.Err() != nil {
		return nil, false, ctx.Err()
	}
	return values, condition.Exact, nil
}
