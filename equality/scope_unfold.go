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
// that they show to be 0. It does not validate t, but the variables of such a condition or delay must be bound.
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
	for passed := range maxPassed {
		if passed == suspectPassed {
			if err := s.faultsOfForm(ctx, t); err != nil {
				return nil, err
			}
		}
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
	return nil, signature.Errors{{Decl: -1, Code: signature.TooLarge, Message: "the type begins with too many conditionals and delays"}}
}

const (
	// suspectPassed is more conditionals and delays than most types begin with. A faulty one, such as
	// rec x{k = 0}. if(k >= 0, x{k+1}, 1), has no end of them, and each may cost more than the last.
	suspectPassed = 64
	// maxPassed is the limit on nesting.
	maxPassed = 100_000
)

// faultsOfForm returns the faults that t has whatever its indices, such as a rec that is not contractive.
func (s *Scope) faultsOfForm(ctx context.Context, t types.Type) error {
	return s.checker.signature().Validate(ctx, types.FreeVars(t), arith.False, t)
}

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
