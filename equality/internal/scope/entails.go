package scope

import (
	"context"

	"github.com/sessioneq/sessioneq/arith"
	"github.com/sessioneq/sessioneq/internal/validity"
	"github.com/sessioneq/sessioneq/presburger"
)

// Entails decides whether the facts imply a goal, whose variables are bound. The limit is
// a [presburger.Budget], or the zero Option.
func (s *Scope) Entails(ctx context.Context, goal arith.Prop, limit presburger.Option) (presburger.Answer, error) {
	if answer, proved := s.EntailsNearby(ctx, goal, limit); proved {
		return answer, nil
	}
	whole := s.Whole()
	return presburger.Entails(ctx, whole.Constraint, goal, Integers(whole), limit)
}

// EntailsNearby reports whether the scope is large, and a part of it proves the goal.
func (s *Scope) EntailsNearby(ctx context.Context, goal arith.Prop, limit presburger.Option) (answer presburger.Answer, proved bool) {
	if !s.Large() {
		return answer, false
	}
	for part := range s.Near(arith.FreeVars(goal)) {
		answer, _ = presburger.Entails(ctx, part.Constraint, goal, Integers(part), limit) // the whole reports any error
		if answer.Verdict == presburger.Proved {
			return answer, true
		}
	}
	return answer, false
}

// Integers tells package presburger the sorts of the variables.
func Integers(c validity.Context) (none presburger.Option) {
	var vars []arith.Var
	for i, sort := range c.Sorts {
		if sort == arith.Integer {
			vars = append(vars, c.Vars[i])
		}
	}
	if vars == nil {
		return none
	}
	return presburger.Integers(vars...)
}
