package equality

import (
	"context"
	"math/big"
	"slices"

	"github.com/sessioneq/sessioneq/arith"
	"github.com/sessioneq/sessioneq/equality/internal/scope"
	"github.com/sessioneq/sessioneq/internal/validity"
	"github.com/sessioneq/sessioneq/presburger"
	"github.com/sessioneq/sessioneq/signature"
	"github.com/sessioneq/sessioneq/types"
)

// A Scope is the variables, facts and premises at a point of a program, and answers a
// type checker's questions there. It is immutable, cheap to extend, and safe for many
// goroutines. It keeps the trees that it is given, which must not change afterwards.
//
// A fault in what is added to a scope is the error, a [signature.Errors], of each later
// question. Type variables need no binding.
type Scope struct {
	checker  *Checker
	known    scope.Scope
	premises *premises // nil if there are none
	fault    error
	limit    Option // a budget in place of the checker's, or the zero Option
}

// Scope returns the empty scope.
func (c *Checker) Scope() *Scope { return &Scope{checker: c} }

// trialPart is the part of the budget for a query that a search asks on the way, and that
// may well be false or hard. A few such then leave it enough to go on.
const trialPart = 16

// forTrials returns s with the budget for such queries.
func (s *Scope) forTrials() *Scope {
	trials := *s
	trials.limit = Budget(s.checker.config.budget(s.checker.table.Size()) / trialPart)
	return &trials
}

// ready returns the error of any question in s.
func (s *Scope) ready(ctx context.Context) (context.Context, error) {
	if s == nil {
		return nil, errNoChecker
	}
	ctx, err := s.checker.ready(ctx)
	if err != nil {
		return nil, err
	}
	return ctx, s.fault
}

// sound reports whether anything can be added to s.
func (s *Scope) sound() bool {
	return s != nil && s.checker != nil && s.checker.table != nil && s.fault == nil
}

// Bind returns s with one more index variable. To bind one twice is a fault, since a
// fact about the first would hold of the second.
func (s *Scope) Bind(v arith.Var, sort arith.Sort) *Scope {
	if !s.sound() {
		return s
	}
	next := *s
	if _, bound := s.known.Sort(v); bound {
		message := "index variable " + validity.Show(v.String()) + " is bound twice"
		next.fault = signature.Errors{{Decl: -1, Code: signature.Duplicate, Message: message, Name: string(v)}}
		return &next
	}
	next.known = s.known.Bind(v, sort)
	next.fault = s.checker.faults(context.Background(), next.known.Latest())
	return &next
}

// Assume returns s with one more fact, whose variables must be bound. Nil is true.
func (s *Scope) Assume(fact arith.Prop) *Scope {
	if !s.sound() || fact == nil {
		return s
	}
	next := *s
	next.fault = s.wellFormed(context.Background(), fact)
	if next.fault == nil {
		next.known = s.known.Assume(fact)
	}
	return &next
}

// wellFormed checks the shape of p, and that its variables are bound.
func (s *Scope) wellFormed(ctx context.Context, p arith.Prop) error {
	var in validity.Context
	if s.known.Large() {
		in = s.known.Over(arith.FreeVars(p))
	} else {
		in = s.known.Whole()
	}
	in.Constraint = p
	return s.checker.faults(ctx, in)
}

// faults returns those of some types in a context as [signature.Errors], or the error of ctx.
func (c *Checker) faults(ctx context.Context, in validity.Context, ts ...types.Type) error {
	_, faults, err := c.table.Check(ctx, in, ts...)
	if err != nil || len(faults) == 0 {
		return err
	}
	return published(faults)
}

// Facts returns the conjunction of the facts, newest first, for a message. It is nil if there are none.
func (s *Scope) Facts() arith.Prop {
	if s == nil {
		return nil
	}
	return s.known.Whole().Constraint
}

// nearby reports whether a question about some variables is settled in a part of a large
// scope. Only what is proved there holds of the whole.
func (s *Scope) nearby(vars func() []arith.Var, proved func(validity.Context) bool) bool {
	if !s.known.Large() {
		return false
	}
	for part := range s.known.Near(vars()) {
		if proved(part) {
			return true
		}
	}
	return false
}

// Entails decides whether the facts imply a goal, as [presburger.Entails] does. A
// refutation has a value for each variable in scope.
func (s *Scope) Entails(ctx context.Context, goal arith.Prop) (presburger.Answer, error) {
	ctx, err := s.ready(ctx)
	if err == nil && s.known.PlainlyEntails(goal) {
		return presburger.Answer{Verdict: presburger.Proved}, nil
	}
	if err == nil {
		err = s.wellFormed(ctx, goal)
	}
	if err != nil {
		return presburger.Answer{}, err
	}
	answer, err := s.known.Entails(ctx, goal, s.checker.config.solverBudget())
	if answer.Verdict == presburger.Refuted {
		for _, x := range s.known.Whole().Vars {
			if answer.Values[x] == nil {
				answer.Values[x] = new(big.Int)
			}
		}
	}
	return answer, err
}

func (c config) solverBudget() (unlimited presburger.Option) {
	if c.limited {
		return presburger.Budget(c.steps)
	}
	return unlimited
}

// Validate checks that t is valid for all values that meet the facts. The error is that of
// the context, or [signature.Errors]. The Path of a fault in t begins with 2, and the rest of
// it leads into t, as [types.Follow] takes it.
func (s *Scope) Validate(ctx context.Context, t types.Type) error {
	ctx, err := s.ready(ctx)
	if err != nil {
		return err
	}
	valid := func(part validity.Context) bool { return s.checker.faults(ctx, part, t) == nil }
	if s.nearby(func() []arith.Var { return types.FreeVars(t) }, valid) {
		return nil
	}
	return s.checker.faults(ctx, s.known.Whole(), t)
}

// valid returns the error that a query would have of its two sides.
func (s *Scope) valid(ctx context.Context, a, b types.Type) error {
	faults := func(in validity.Context) error {
		_, err := s.checker.validate(ctx, Query{Vars: in.Vars, Sorts: in.Sorts, Constraints: in.Constraint, Left: a, Right: b}, s.checker.config)
		return err
	}
	if s.nearby(func() []arith.Var { return types.FreeVars(together(a, b)) }, func(part validity.Context) bool { return faults(part) == nil }) {
		return nil
	}
	return faults(s.known.Whole())
}

// Equal asks whether a = b for all values that meet the facts, and all types that meet
// the premises. The errors are those of [Checker.Check].
func (s *Scope) Equal(ctx context.Context, a, b types.Type) (Result, error) {
	return s.compare(ctx, a, b, false)
}

// Subtype is [Scope.Equal] for a <= b: whether a provider of a may stand in where b is expected.
func (s *Scope) Subtype(ctx context.Context, a, b types.Type) (Result, error) {
	return s.compare(ctx, a, b, true)
}

func (s *Scope) compare(ctx context.Context, a, b types.Type, subtype bool) (Result, error) {
	ctx, err := s.ready(ctx)
	if err != nil {
		return Result{}, err
	}
	query := func(in validity.Context) Query {
		return Query{Vars: in.Vars, Sorts: in.Sorts, Constraints: in.Constraint, Left: a, Right: b, Subtype: subtype}
	}
	relevant := s.premises.about(a, b)
	var r Result
	vars := func() []arith.Var { return types.FreeVars(together(append(sidesOf(relevant), a, b)...)) }
	proved := s.nearby(vars, func(part validity.Context) bool {
		r, _ = s.check(ctx, query(part), relevant, relevant) // the whole scope reports any error
		return r.Verdict == Success
	})
	if proved {
		return r, nil
	}
	return s.check(ctx, query(s.known.Whole()), relevant, s.premises.all())
}

// together returns one tree that holds some types, to find the variables of all.
func together(ts ...types.Type) types.Type { return &types.Named{TypeArgs: slices.Clone(ts)} }
