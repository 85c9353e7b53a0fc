package equality

import (
	"context"

	"github.com/sessioneq/sessioneq/arith"
	"github.com/sessioneq/sessioneq/presburger"
	"github.com/sessioneq/sessioneq/signature"
	"github.com/sessioneq/sessioneq/types"
)

// Unfold returns t in the form that shows what happens first, as [signature.Signature.Unfold]
// does. It also takes the branch of a conditional that the facts decide, and drops a delay
// that they show to be 0. It does not validate t.
//
// Recent unfoldings are kept, so neither t nor the result may be changed afterwards.
func (s *Scope) Unfold(ctx context.Context, t types.Type) (types.Type, error) {
	return s.unfold(ctx, t, s.head)
}

// head gets past names, recs and duals.
func (s *Scope) head(t types.Type) (types.Type, error) {
	if head := s.checker.unfoldings.Head(s.checker.table, t); head != nil {
		return head, nil
	}
	return s.checker.signature().Unfold(t) // for the error
}

// unfold takes turns between the facts and a function like [Scope.head].
func (s *Scope) unfold(ctx context.Context, t types.Type, head func(types.Type) (types.Type, error)) (types.Type, error) {
	ctx, err := s.ready(ctx)
	if err != nil {
		return nil, err
	}
	for range maxPassed {
		if t, err = head(t); err != nil {
			return nil, err
		}
		next, err := s.pass(ctx, t)
		if err != nil {
			return nil, err
		}
		if next == t {
			return t, nil
		}
		t = next
	}
	return nil, signature.Errors{{Decl: -1, Code: signature.NotContractive, Message: "the type never comes to a message"}}
}

// maxPassed is the limit on nesting. Only a faulty type, such as rec x. ({0}) x, begins
// with more conditionals and delays.
const maxPassed = 100_000

// pass returns what follows a conditional or a delay if the facts settle it, and otherwise t.
func (s *Scope) pass(ctx context.Context, t types.Type) (types.Type, error) {
	switch t := t.(type) {
	case *types.IfElse:
		if t == nil {
			return nil, s.Validate(ctx, t)
		}
		switch which, err := s.firstEntailed(ctx, t.Cond, arith.Not(t.Cond)); {
		case err != nil:
			return nil, err
		case which >= 0:
			return [...]types.Type{t.Then, t.Else}[which], nil
		}
	case *types.Delay:
		if t == nil {
			return nil, s.Validate(ctx, t)
		}
		switch which, err := s.firstEntailed(ctx, arith.Eq(t.Amount, arith.Int(0))); {
		case err != nil:
			return nil, err
		case which >= 0:
			return t.Next, nil
		}
	}
	return t, nil
}

// firstEntailed returns the position of a goal that follows from the facts, or -1. It tries
// all with the nearby facts first, since to refute one takes the whole scope.
func (s *Scope) firstEntailed(ctx context.Context, goals ...arith.Prop) (int, error) {
	limit := s.checker.config.solverBudget()
	for i, goal := range goals {
		if err := s.wellFormed(ctx, goal); err != nil {
			return -1, err
		}
		if _, proved := s.known.EntailsNearby(ctx, goal, limit); proved {
			return i, nil
		}
	}
	for i, goal := range goals {
		if answer, err := s.known.Entails(ctx, goal, limit); err != nil || answer.Verdict == presburger.Proved {
			return i, err
		}
	}
	return -1, nil
}
