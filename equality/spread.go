package equality

import (
	"context"
	"slices"

	"github.com/sessioneq/sessioneq/arith"
	"github.com/sessioneq/sessioneq/equality/internal/kernel"
	"github.com/sessioneq/sessioneq/equality/internal/refute"
	"github.com/sessioneq/sessioneq/internal/budget"
	"github.com/sessioneq/sessioneq/types"
)

// Where thousands of types lead to one difference, a search from each would take
// quadratic time. So in a large diff a refutation spreads backwards: a type that uses
// a refuted one needs only the few steps to it, and then shares its trace.

// manyTypes is the number of types up to which each gets searches of its own, with the
// whole budget. Those give the shortest traces and the smallest values.
const manyTypes = 16

// leastShare is enough for a few searches within a small definition.
const leastShare = 4000

// share returns the steps for an optional search that is made for that many types. They fall with
// the square of the count, since a search that cannot pass over all the types spends them in vain.
func (v *versions) share(count int) int64 {
	whole := v.checker.config.budget(v.checker.table.Size())
	if count <= manyTypes {
		return whole
	}
	return max(whole/int64(count)*manyTypes/int64(count)*manyTypes, min(whole, leastShare))
}

// A failure is a refutation of new = old or of new <= old, for one type.
type failure struct {
	task  *task
	query Query
	found *kernel.Refutation
	then  *failure // that of the type to which the steps lead; nil if they lead to the mismatch
	last  *failure // the one at the end of that chain

	witness *Witness // once it was needed
	room    []Step   // what lies free in memory just before the witness's trace
}

// failures are those of one relation.
type failures struct {
	*versions
	subtype bool
	of      map[string]*failure

	tries map[string]int // to inherit, for each type
	floor int64          // see withLargeValues
}

func (v *versions) newFailures(subtype bool) *failures {
	return &failures{versions: v, subtype: subtype, of: map[string]*failure{}, tries: map[string]int{}, floor: firstFloor}
}

func (fs *failures) begin(ctx context.Context, q Query, opts ...Option) (*task, error) {
	q.Subtype = fs.subtype
	cfg := fs.checker.config.with(opts)
	cfg.keepSides = fs.large // or a pair of names might be met the other way round
	return fs.checker.begin(ctx, q, cfg)
}

// search asks about one type. If that is refuted, the result has no witness, and
// the failure is noted.
func (fs *failures) search(ctx context.Context, name string, q Query, opts ...Option) (Result, error) {
	t, err := fs.begin(ctx, q, opts...)
	if err != nil {
		return Result{}, err
	}
	outcome := fs.checker.decide(ctx, t)
	if t.refutedBy(&outcome) {
		fs.note(name, &failure{task: t, found: outcome.Refutation})
		return Result{Verdict: Counterexample}, nil
	}
	return fs.checker.result(ctx, t, &outcome)
}

func (fs *failures) note(name string, f *failure) {
	f.query, _ = fs.comparison(name)
	f.query.Subtype = fs.subtype
	f.last = f
	if f.then != nil {
		f.last = f.then.last
	}
	fs.of[name] = f
}

// verdict is search, unless the type is refuted already, and spreads a refutation.
func (fs *failures) verdict(ctx context.Context, name string, q Query) (Result, error) {
	if fs.of[name] != nil {
		return Result{Verdict: Counterexample}, nil
	}
	r, err := fs.search(ctx, name, q)
	fs.spread(ctx, name)
	return r, err
}

// seed gives a glance to each type whose own text has changed, so that a break
// within it is found from there, and spreads them all together.
func (fs *failures) seed(ctx context.Context) {
	steps := fs.share(1)
	if len(fs.edited) > manyTypes {
		steps = min(steps, leastShare)
	}
	glance := Budget(steps / searchPart)
	for _, name := range fs.edited {
		if q, ok := fs.comparison(name); ok && fs.broken.of[name] == nil && ctx.Err() == nil {
			_, _ = fs.search(ctx, name, q, glance) // an error comes again when the type has its turn
		}
	}
	fs.spread(ctx, fs.edited...)
}

// spread refutes, nearest first, the types that lead to the named ones that are refuted.
func (fs *failures) spread(ctx context.Context, names ...string) {
	const maxTries = 3 // a type that uses very many others is better off with a search
	for names = slices.Clone(names); fs.large && len(names) > 0 && ctx.Err() == nil; names = names[1:] {
		then := fs.of[names[0]]
		if then == nil {
			continue
		}
		for _, user := range fs.users[names[0]] {
			if fs.of[user] != nil || fs.tries[user] == maxTries {
				continue
			}
			fs.tries[user]++
			fs.inherit(ctx, user, then)
			if fs.of[user] != nil {
				names = append(names, user)
			}
		}
	}
}

// inheritSteps allows for a way through a definition of some hundred parts.
const inheritSteps = 20_000

// inherit tries to refute a type by way of one that it uses.
func (fs *failures) inherit(ctx context.Context, name string, then *failure) {
	q, ok := fs.comparison(name)
	if !ok {
		return
	}
	// The end of the other witness is worded with the other type's parameters.
	theirs := then.query.Left.(*types.Named).TypeArgs
	if len(theirs) > 0 && !slices.Equal(theirs, q.Left.(*types.Named).TypeArgs) {
		return
	}
	t, err := fs.begin(ctx, q)
	if err != nil || t.stopped != nil {
		return
	}
	f := &failure{task: t, then: then}
	reached := true
	m := budget.New(ctx, min(inheritSteps, t.meter.Left()))
	_ = m.Run(func() { // whatever stops it, nothing is refuted
		var trace kernel.Trace
		trace, reached = refute.Through(m, &t.claim, t.Variables, then.found)
		if then.then == nil && then.found.AtOnce() {
			// Where two types differ at once, the place of that may be where they are used.
			trace.Then = nil
			f.then = nil
		}
		if reached {
			f.found, _ = refute.Replay(m, &t.claim, trace)
		}
	})
	if f.found.Refutes(&t.stated) {
		fs.note(name, f)
	} else if !reached {
		fs.withLargeValues(ctx, name, q)
	}
}

// The least values that withLargeValues asks for: at first, by what factor they grow, and at last.
const (
	firstFloor  = 32
	floorGrowth = 8
	lastFloor   = 1 << 20
)

// withLargeValues searches for a refutation that the users of a type can inherit. If
// t{n} leads to u{n+1}, then t has no use for one of u{0}.
func (fs *failures) withLargeValues(ctx context.Context, name string, q Query) {
	if len(q.Vars) == 0 || fs.floor > lastFloor {
		return
	}
	for _, x := range q.Vars {
		q.Constraints = arith.And(q.Constraints, arith.Ge(x, arith.Int(fs.floor)))
	}
	fs.floor *= floorGrowth
	_, _ = fs.search(ctx, name, q, Budget(fs.share(1)/searchPart)) // if this fails, the type still has its turn
}

// witnessOf words a failure, with the user's names.
func (v *versions) witnessOf(f *failure) *Witness {
	switch {
	case f.witness != nil:
	case f.then == nil:
		f.witness = f.task.witness(v.checker.table, f.found)
		v.restoreWitness(f.witness, f.found.Ending().Turned)
	default:
		w := *v.witnessOf(f.then)
		w.Values = f.task.values(f.found.Trace())
		own := f.task.publish(newLocator(false), f.found.Trace().Steps)
		v.restoreSteps(own)
		w.Trace, f.room = f.then.prepend(own)
		f.witness = &w
	}
	return f.witness
}

// prepend returns some steps followed by the trace of f, and the room before them. It takes
// over the room of f if that will do, so that a chain of n traces takes memory for 2n steps.
func (f *failure) prepend(steps []Step) (trace, room []Step) {
	const short = 32 // such a trace is copied, and shares nothing
	rest := f.witness.Trace
	if len(rest) < short {
		return slices.Concat(steps, rest), nil
	}
	room = f.room
	if len(room) < len(steps) || len(room) == 0 {
		room = make([]Step, len(rest)+len(steps), 2*len(rest)+len(steps))
		copy(room[len(room):cap(room)], rest)
	} else {
		f.room = nil
	}
	start := len(room) - len(steps)
	copy(room[start:], steps)
	return room[start:cap(room)], room[:start]
}
