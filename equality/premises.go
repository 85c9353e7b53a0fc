package equality

import (
	"context"
	"slices"

	"github.com/sessioneq/sessioneq/arith"
	"github.com/sessioneq/sessioneq/equality/internal/decide"
	"github.com/sessioneq/sessioneq/equality/internal/kernel"
	"github.com/sessioneq/sessioneq/internal/desugar"
	"github.com/sessioneq/sessioneq/internal/small"
	"github.com/sessioneq/sessioneq/internal/term"
	"github.com/sessioneq/sessioneq/signature"
	"github.com/sessioneq/sessioneq/types"
)

// Suppose returns s with one more premise, such as a <= shape for bounded polymorphism.
// Its sides must be valid in s.
//
// A claim is then refuted if it is false with each type variable at one of its bounds, and
// those types meet all premises. The witness is about the claim with the bounds put in.
func (s *Scope) Suppose(p signature.Premise) *Scope {
	if !s.sound() {
		return s
	}
	next := *s
	next.fault = s.valid(context.Background(), p.Left, p.Right)
	if next.fault == nil {
		next.premises = s.premises.with(p)
	}
	return &next
}

// premises are those of a scope. They are immutable, and nil is none.
type premises struct {
	list   *small.List[*premise]
	byVar  *small.Trie[types.Var, *small.List[*premise]]
	ground *small.List[*premise] // those without type variables

	indexed bool // one of them mentions an index variable
}

type premise struct {
	signature.Premise
	vars []types.Var
}

func (ps *premises) with(p signature.Premise) *premises {
	var next premises
	if ps != nil {
		next = *ps
	}
	sides := together(p.Left, p.Right)
	added := &premise{p, types.FreeTypeVars(sides)}
	next.list = next.list.Push(added)
	next.indexed = next.indexed || len(types.FreeVars(sides)) > 0
	if len(added.vars) == 0 {
		next.ground = next.ground.Push(added)
	}
	for _, a := range added.vars {
		others, _ := next.byVar.Get(a)
		next.byVar = next.byVar.With(a, others.Push(added))
	}
	return &next
}

// all returns the premises, oldest first.
func (ps *premises) all() []*premise {
	if ps == nil {
		return nil
	}
	all := ps.list.Slice()
	slices.Reverse(all)
	return all
}

// mention reports whether a premise has the variable a.
func (ps *premises) mention(a types.Var) bool {
	if ps == nil {
		return false
	}
	_, mentioned := ps.byVar.Get(a)
	return mentioned
}

// mayFixIndices reports whether the premises may say more of the indices of a and b
// than the facts do, as nat{n} = nat{0} says that n is 0.
func (ps *premises) mayFixIndices(a, b types.Type) bool {
	return ps != nil && ps.indexed && len(types.FreeVars(together(a, b))) > 0
}

// about returns the premises that share a type variable with a or b, or with another such
// premise, and those that have none.
func (ps *premises) about(a, b types.Type) []*premise {
	if ps == nil {
		return nil
	}
	var vars small.Set[types.Var]
	var found small.Set[*premise]
	found.Add(ps.ground.Slice()...)
	vars.Add(types.FreeTypeVars(together(a, b))...)
	for i := 0; i < len(vars.List); i++ { //nolint:intrange // the list grows
		list, _ := ps.byVar.Get(vars.List[i])
		for _, p := range slices.Backward(list.Slice()) {
			found.Add(p)
			vars.Add(p.vars...)
		}
	}
	return found.List
}

func sidesOf(ps []*premise) (sides []types.Type) {
	for _, p := range ps {
		sides = append(sides, p.Left, p.Right)
	}
	return sides
}

// check answers a query in s or in a part of it. A proof may use the relevant premises, and a
// counterexample must meet all.
func (s *Scope) check(ctx context.Context, q Query, relevant, all []*premise) (Result, error) {
	c := s.checker
	if s.premises == nil {
		return c.Check(ctx, q, s.limit)
	}
	if c.config.async {
		return Result{}, signature.Errors{{Decl: -1, Code: signature.Unsupported, Message: "asynchronous subtyping takes no premises"}}
	}
	open, err := s.proveUnder(ctx, q, relevant, nil)
	if err != nil || open.Verdict == Success {
		return open, err
	}
	// Only the rules take premises. Where a claim needs none, the engines can help.
	without, err := c.Check(ctx, q, s.limit)
	if err != nil || without.Verdict == Success {
		return without, err
	}
	for _, bounds := range s.instances(ctx, all) {
		atBounds := without
		if len(relevant) > 0 {
			// With silent promises the instance may be no valid query, and then has no verdict.
			atBounds, _ = c.Check(ctx, q.instance(bounds), s.limit)
		}
		switch {
		case atBounds.Verdict == Counterexample && c.meets(ctx, q, atBounds.Witness.Values, bounds, all):
			return atBounds, nil
		case atBounds.Verdict == Success:
			// The invariants of the instance are likely to be those of the claim.
			if r, _ := s.proveUnder(ctx, q, relevant, atBounds.Proof.closures()); r.Verdict == Success {
				return r, nil
			}
		}
	}
	if err := ctx.Err(); err != nil {
		return Result{}, err
	}
	return open, nil
}

func (q Query) instance(bounds types.Substitution) Query {
	q.Left = types.Subst(q.Left, bounds)
	q.Right = types.Subst(q.Right, bounds)
	return q
}

// proveUnder has the rules prove a query from premises, with some closures guessed. It never refutes one.
func (s *Scope) proveUnder(ctx context.Context, q Query, ps []*premise, guesses []*kernel.Closure) (Result, error) {
	c := s.checker
	size, err := c.validate(ctx, q, c.config)
	if err != nil {
		return Result{}, err
	}
	sides, subtype := []types.Type{q.Left, q.Right}, []bool{q.Subtype}
	for _, p := range ps {
		own, err := c.validate(ctx, p.query(q), c.config)
		if err != nil {
			return Result{}, err
		}
		size += own
		sides = append(sides, p.Left, p.Right)
		subtype = append(subtype, p.Subtype)
	}
	q = q.copied()
	t := &task{query: &q, config: c.config, theory: c.theory, size: size + c.table.Size()}
	// An equality is always worked on the same way round, as in [Checker.begin].
	t.swapped = !q.Subtype && after(q.Left, q.Right)
	if t.swapped {
		sides[0], sides[1] = sides[1], sides[0]
	}
	t.meter.Reset(ctx, c.config.with([]Option{s.limit}).budget(t.size))
	t.state(func(store *term.Store) desugar.Statement { return desugar.Query(store, c.table, q.context(), sides...) }, subtype...)
	outcome := decide.Outcome{Stopped: t.stopped}
	if t.stopped == nil && len(ps) > 0 {
		problem := t.problem()
		problem.Guesses = guesses
		outcome = decide.Decide(&t.meter, problem)
	}
	r, err := c.result(ctx, t, &outcome)
	if r.Reason.Cause == CauseInvariant && r.Reason.Missing == nil {
		r.Reason.Cause = CausePremises
	}
	return r, err
}

// query asks p under the variables and the constraints of q.
func (p *premise) query(q Query) Query {
	q.Left = p.Left
	q.Right = p.Right
	q.Subtype = p.Subtype
	return q
}

// meets reports whether premises are proved of some values for the variables of q, and some types.
func (c *Checker) meets(ctx context.Context, q Query, values arith.Model, bounds types.Substitution, ps []*premise) bool {
	numbers := types.Substitution{Indices: map[arith.Var]arith.Expr{}}
	for _, x := range q.Vars {
		numbers.Indices[x] = arith.Big(values[x])
	}
	return !slices.ContainsFunc(ps, func(p *premise) bool {
		r, _ := c.Check(ctx, p.query(Query{}).instance(bounds).instance(numbers))
		return r.Verdict != Success
	})
}
