package equality

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/sessioneq/sessioneq/arith"
	"github.com/sessioneq/sessioneq/equality/internal/match"
	"github.com/sessioneq/sessioneq/internal/budget"
	"github.com/sessioneq/sessioneq/presburger"
	"github.com/sessioneq/sessioneq/signature"
	"github.com/sessioneq/sessioneq/types"
)

// Unknowns are the variables that [Scope.Match] finds values for, such as the parameters
// of a polymorphic function. They must differ from the variables of the scope.
type Unknowns struct {
	Types              []types.Var
	Naturals, Integers []arith.Var
	Constraint         arith.Prop // what the values must meet; nil is true
}

// A Solution is the outcome of [Scope.Match].
type Solution struct {
	// Verdict is Success if the Values make all claims valid, and they are proved. Otherwise the
	// Values are the best attempt, and the verdict is on that: other values may yet succeed.
	Verdict Verdict
	// Values has one for each unknown, in terms of the scope.
	Values types.Substitution

	Claim   int      // the first that the attempt does not meet, or -1
	Witness *Witness // for Counterexample, against that claim with the Values put in
	Detail  string   // why the attempt fails, in one sentence
}

// Match looks for values of the unknowns under which all claims hold, as a compiler needs
// to infer the arguments of a call. The claims need be valid only once the values are put in.
//
// Given enough budget, it succeeds at least where a solution exists that the checker can prove, the
// unknowns stand on one side of each claim, each type unknown can be a part of the unfolded other
// side or its dual, and each index unknown is fixed by linear equations.
//
// The error is that of the context, or [signature.Errors], in which Decl is the index of the claim
// at fault, or -1 for the unknowns. Match returns an error under [Asynchronous] and [Streams].
func (s *Scope) Match(ctx context.Context, unknowns Unknowns, claims ...signature.Premise) (Solution, error) {
	ctx, err := s.ready(ctx)
	if err != nil {
		return Solution{}, err
	}
	if s.checker.config.async {
		return Solution{}, errAsyncInference
	}
	if err := s.matchable(ctx, unknowns, claims); err != nil {
		return Solution{}, err
	}
	m := matching{scope: s.forTrials(), ctx: ctx, unknowns: unknowns, claims: claims}
	problem := m.problem()
	_ = problem.Meter.Run(func() { match.Solve(problem) }) // if it is stopped, the best attempt so far stands
	m.scope = s
	switch {
	case m.best == nil:
		m.accept(unknowns.defaults())
	case m.best.Verdict != Success && m.undecided != nil:
		m.accept(*m.undecided)
	}
	if err := ctx.Err(); err != nil {
		return Solution{}, err
	}
	for a, t := range m.best.Values.Types {
		m.best.Values.Types[a] = detached(t)
	}
	return *m.best, nil
}

func (u Unknowns) defaults() types.Substitution {
	values := types.Substitution{Types: map[types.Var]types.Type{}, Indices: map[arith.Var]arith.Expr{}}
	for _, a := range u.Types {
		values.Types[a] = types.One
	}
	for _, x := range slices.Concat(u.Naturals, u.Integers) {
		values.Indices[x] = arith.Int(0)
	}
	return values
}

// matchable checks all that does not depend on the values of the unknowns.
func (s *Scope) matchable(ctx context.Context, u Unknowns, claims []signature.Premise) error {
	seen := map[types.Var]bool{}
	for _, a := range u.Types {
		if seen[a] || s.premises.mention(a) {
			message := "type variable " + show(a) + " is bound twice"
			return signature.Errors{{Decl: -1, Code: signature.Duplicate, Message: message, Name: string(a)}}
		}
		seen[a] = true
	}
	for _, x := range u.Naturals {
		s = s.Bind(x, arith.Natural)
	}
	for _, x := range u.Integers {
		s = s.Bind(x, arith.Integer)
	}
	s = s.Assume(u.Constraint).Assume(arith.False)
	if s.fault != nil {
		return s.fault
	}
	var all signature.Errors
	for i, c := range claims {
		var faults signature.Errors
		if err := s.valid(ctx, c.Left, c.Right); err != nil && !errors.As(err, &faults) {
			return err
		}
		for _, f := range faults {
			f.Decl = i
		}
		all = append(all, faults...)
	}
	if len(all) > 0 {
		return all
	}
	return nil
}

// A matching has the kernel judge what package match proposes.
type matching struct {
	scope    *Scope
	ctx      context.Context
	meter    *budget.Meter
	unknowns Unknowns
	claims   []signature.Premise

	best       *Solution
	superseded bool // the next attempt takes its place
	// undecided is the first attempt that the budget of a trial did not settle. It gets the whole budget in the end.
	undecided *types.Substitution
}

func (m *matching) problem() match.Problem {
	s, u := m.scope, m.unknowns
	p := match.Problem{
		Space: s.space(m.ctx), Known: s.known, Silent: s.checker.config.silent,
		Claims: m.claims, TypeVars: u.Types, Vars: slices.Concat(u.Naturals, u.Integers), Sorts: map[arith.Var]arith.Sort{},
		Bounds: s.boundsOf, Opposite: m.opposite, Accept: m.accept,
		Supersede: func() { m.superseded = true },
		Bound: func(a, b types.Type, join bool) types.Type {
			if s.valid(m.ctx, a, b) != nil {
				return nil
			}
			return s.findBound(m.ctx, a, b, join).Type
		},
		Proves: func(claim signature.Premise) bool {
			r, _ := m.check(claim)
			return r.Verdict == Success
		},
	}
	for _, x := range u.Integers {
		p.Sorts[x] = arith.Integer
	}
	m.meter = p.Meter
	return p
}

// check charges a query to the search, but does not stop it there, or the verdict would be lost.
func (m *matching) check(claim signature.Premise) (Result, error) {
	r, err := m.scope.compare(m.ctx, claim.Left, claim.Right, claim.Subtype)
	_ = m.meter.Run(func() { m.meter.Spend(int(min(r.Steps, m.meter.Left()))) })
	return r, err
}

func (m *matching) opposite(claim signature.Premise, a types.Var) types.Type {
	r, _ := m.check(claim)
	if r.Witness == nil {
		return nil
	}
	sides := [2]types.Type{r.Witness.Left, r.Witness.Right}
	for i, side := range sides {
		other := sides[1-i]
		if mirror, ok := side.(*types.Mirror); ok {
			side = mirror.Of
			other = types.Dual(other)
		}
		if side == a && m.scope.Validate(m.ctx, other) == nil {
			return other
		}
	}
	return nil
}

// accept judges an attempt. It keeps the first, unless a later one meets more claims, or is valid where that is not.
func (m *matching) accept(values types.Substitution) bool {
	attempt := m.judge(values)
	if m.best == nil || m.superseded || attempt.Verdict == Success || attempt.Claim > m.best.Claim ||
		attempt.Claim == m.best.Claim && attempt.Witness != nil && m.best.Witness == nil {
		m.best = &attempt
		m.superseded = false
	}
	return attempt.Verdict == Success
}

func (m *matching) judge(values types.Substitution) Solution {
	attempt := Solution{Values: values, Claim: -1}
	needs := []arith.Prop{arith.SubstProp(m.unknowns.Constraint, values.Indices)}
	for _, x := range m.unknowns.Naturals {
		needs = append(needs, arith.Ge(values.Indices[x], arith.Int(0)))
	}
	for _, need := range needs {
		if answer, _ := m.scope.Entails(m.ctx, need); answer.Verdict != presburger.Proved {
			attempt.Detail = "cannot prove " + show(need)
			return attempt
		}
	}
	for _, a := range m.unknowns.Types {
		if err := m.scope.Validate(m.ctx, values.Types[a]); err != nil {
			attempt.Detail = fmt.Sprintf("the value of %s is not valid: %v", show(a), err)
			return attempt
		}
	}
	for i, claim := range match.Instances(m.claims, values) {
		r, err := m.check(claim)
		switch {
		case err != nil:
			attempt.Detail = err.Error()
		case r.Verdict == Counterexample:
			attempt.Detail = r.Witness.Summary()
		case r.Verdict == Unknown:
			attempt.Detail = r.Reason.String()
			m.undecided = cmp.Or(m.undecided, &values)
		default:
			continue
		}
		attempt.Verdict = r.Verdict
		attempt.Witness = r.Witness
		attempt.Claim = i
		return attempt
	}
	attempt.Verdict = Success
	return attempt
}
