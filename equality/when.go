package equality

import (
	"cmp"
	"context"
	"slices"

	"github.com/sessioneq/sessioneq/arith"
	"github.com/sessioneq/sessioneq/equality/internal/kernel"
	"github.com/sessioneq/sessioneq/equality/internal/when"
	"github.com/sessioneq/sessioneq/internal/arithmetic/logic"
	"github.com/sessioneq/sessioneq/internal/budget"
	"github.com/sessioneq/sessioneq/internal/resugar"
)

// A Condition says for which values of its variables a query holds. Its propositions
// are never nil, and leave out what the constraints of the query say already.
type Condition struct {
	// Holds is proved to suffice. At worst it is false.
	Holds arith.Prop
	// Proof is that of the query with Holds added to its constraints.
	Proof *Proof

	// Exact says that the query is also proved to fail wherever Holds does not.
	Exact bool
	// Open has the values for which the query is neither proved nor refuted, and some
	// refuted ones if it would otherwise be too long to read. It is false if the condition is exact.
	Open arith.Prop

	Steps int64 // the part of the budget that was spent
}

// String gives the condition, and what is open if it is not exact.
func (c Condition) String() string {
	if c.Exact {
		return "exactly when " + show(c.Holds)
	}
	return "at least when " + show(c.Holds) + "; unknown when " + show(c.Open)
}

// When finds the weakest condition on the variables of a query under which it holds.
// If the budget does not allow for that, it returns the weakest that it has proved.
// Options and errors are those of [Checker.Check].
func (c *Checker) When(ctx context.Context, q Query, opts ...Option) (Condition, error) {
	ctx, err := c.ready(ctx)
	if err != nil {
		return Condition{}, err
	}
	t, err := c.begin(ctx, q, c.config.with(opts))
	if err != nil {
		return Condition{}, err
	}
	condition := Condition{Holds: arith.False, Proof: &Proof{checker: c}, Open: arith.True}
	if t.stopped == nil {
		var answer when.Answer
		_ = t.meter.Run(func() { // each part of the condition is set once it is certain
			// An eighth is kept for the kernel's check that the refutations leave no gap.
			t.meter.Try(t.meter.Left()-t.meter.Left()/8, func() { answer = when.Find(&t.meter, t.problem(), t.Locals) })
			t.accept(answer, &condition)
		})
	}
	if err := ctx.Err(); err != nil {
		return Condition{}, err
	}
	condition.Steps = t.meter.Used()
	return condition, nil
}

// accept puts into a condition as much of an answer as the kernel vouches for.
func (t *task) accept(answer when.Answer, condition *Condition) {
	m, proved := &t.meter, logic.False
	w := resugar.Writer{Meter: m, Names: resugar.NamesOf(&t.Statement)}
	w.Names.Locals = answer.Locals
	prop := func(f *logic.Formula) arith.Prop { return cmp.Or[arith.Prop](w.Constraint(f), arith.True) }
	// To assume the definitions of further variables excludes no value of the query's.
	quotients := answer.Locals.FactsSince(t.Locals)
	if c := answer.Claim; answer.Proof != nil && answer.Proof.Theorem.Proves(c) && c.Pair == t.stated.Pair &&
		len(c.Premises) == 0 && asksOnly(m, c.Constraint, t.stated.Constraint, quotients, answer.Condition) {
		holds, open := prop(answer.Condition), prop(logic.Not(answer.Condition))
		narrowed := &task{Statement: t.Statement, stated: *c, claim: *c, swapped: t.swapped, config: t.config, theory: t.theory, size: t.size}
		narrowed.Locals = answer.Locals
		q := *t.query
		q.Constraints = arith.And(q.Constraints, holds)
		condition.Proof.query = &q
		proved = answer.Condition
		condition.Holds = holds
		condition.Open = open
		condition.Proof.task = narrowed
		condition.Proof.found = answer.Proof
	}
	if kernel.RefutedOutside(m, &t.stated, logic.Implies(quotients, logic.Or(proved, answer.Open)), answer.Refutations) {
		condition.Open, condition.Exact = prop(answer.Open), answer.Open == logic.False
	}
}

// asksOnly reports whether each conjunct of a constraint is one of those granted.
func asksOnly(m *budget.Meter, constraint *logic.Formula, granted ...*logic.Formula) bool {
	byHash := map[uint64]*logic.Formula{}
	for _, f := range granted {
		for _, c := range f.Conjuncts() {
			m.Spend(2)
			byHash[c.Hash()] = c
		}
	}
	return !slices.ContainsFunc(constraint.Conjuncts(), func(c *logic.Formula) bool {
		m.Spend(c.Size())
		return byHash[c.Hash()] == nil || !c.Equal(byHash[c.Hash()])
	})
}
