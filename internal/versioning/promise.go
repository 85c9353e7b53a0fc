package versioning

import (
	"context"

	"github.com/sessioneq/sessioneq/arith"
	"github.com/sessioneq/sessioneq/presburger"
	"github.com/sessioneq/sessioneq/types"
)

// decidingEffort is a few milliseconds, for a promise with quantifiers.
const decidingEffort = 100_000

// PromisesLess takes the two closed types at which a break ends in a mismatch of
// promises. It reports whether the new version refuses nothing there, and only allows
// what the old one had promised to avoid.
//
// A promise that is false in the old version alone is always the provider's. Were it
// the client's, the new version would have lifted a limit, which is no break.
func PromisesLess(now, before types.Type) bool {
	return decided(before, presburger.Refuted) && (leadingPromise(now) == nil || decided(now, presburger.Proved))
}

// decided reports whether t begins with a promise that has this verdict.
func decided(t types.Type, verdict presburger.Verdict) bool {
	promise := leadingPromise(t)
	if promise == nil {
		return false
	}
	answer, err := presburger.Entails(context.Background(), nil, promise, presburger.Budget(decidingEffort))
	return err == nil && answer.Verdict == verdict
}

// leadingPromise returns the promise with which t begins after any delay, or nil.
func leadingPromise(t types.Type) arith.Prop {
	if delay, ok := t.(*types.Delay); ok {
		t = delay.Next
	}
	if guard, ok := t.(*types.Guard); ok {
		return guard.Cond
	}
	return nil
}
