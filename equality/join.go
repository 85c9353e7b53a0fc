package equality

import (
	"context"
	"errors"

	"github.com/sessioneq/sessioneq/equality/internal/bound"
	"github.com/sessioneq/sessioneq/equality/internal/suspend"
	"github.com/sessioneq/sessioneq/internal/validity"
	"github.com/sessioneq/sessioneq/types"
)

// A Bound is a type above two others, or below them.
type Bound struct {
	// Type is valid in the scope, and is proved to be a bound. It is nil if none was found,
	// and with [SilentGuards] if it would be above every type or below every type.
	Type types.Type
	// Exact says that Type is the best bound, or if it is nil that there is no other.
	// The kernel does not check that.
	Exact bool
}

// Join returns the least type that it can find above a and b, as for the branches of an if.
// It is exact for types without indices, growing type arguments or premises, if base types
// that have a common bound have a best one. The type may have conditionals, and needs no new
// definition. The errors are those of [Checker.Check].
// Join returns an error under [Asynchronous] and [Streams].
func (s *Scope) Join(ctx context.Context, a, b types.Type) (Bound, error) {
	return s.bound(ctx, a, b, true)
}

// Meet is [Scope.Join] for the greatest type below a and b.
func (s *Scope) Meet(ctx context.Context, a, b types.Type) (Bound, error) {
	return s.bound(ctx, a, b, false)
}

var errAsyncInference = errors.New("equality: Match, Join and Meet are not defined for asynchronous subtyping")

func (s *Scope) bound(ctx context.Context, a, b types.Type, join bool) (Bound, error) {
	ctx, err := s.ready(ctx)
	if err != nil {
		return Bound{}, err
	}
	if s.checker.config.async {
		return Bound{}, errAsyncInference
	}
	if err := s.valid(ctx, a, b); err != nil {
		return Bound{}, err
	}
	found := s.findBound(ctx, a, b, join)
	if err := ctx.Err(); err != nil {
		return Bound{}, err
	}
	if t := found.Type; t != nil && s.checker.config.silent && (s.below(ctx, bound.Anything, t) || s.below(ctx, t, bound.Never)) {
		found.Type = nil
	}
	return found, nil
}

func (s *Scope) findBound(ctx context.Context, a, b types.Type, join bool) (found Bound) {
	for _, order := range [...][2]types.Type{{a, b}, {b, a}} {
		if lower, upper := order[0], order[1]; s.below(ctx, lower, upper) {
			if join {
				return Bound{upper, true}
			}
			return Bound{lower, true}
		}
	}
	problem := bound.Problem{
		Space: s.space(ctx), Known: s.known, Left: a, Right: b, Join: join, Silent: s.checker.config.silent,
		Bounds: s.boundsOf, InPremise: s.premises.mention,
		Contravariant: func(name string, parameter int) bool {
			variances, err := s.checker.Variances(name)
			return err == nil && variances[parameter] == Contravariant
		},
		Below: func(lower, upper types.Type) bool { return s.below(ctx, lower, upper) },
		Try:   func(lower, upper types.Type) bool { return s.forTrials().below(ctx, lower, upper) },
	}
	_ = problem.Meter.Run(func() { found.Type, found.Exact = bound.Find(problem) }) // if it is stopped, none is found
	found.Type = detached(found.Type)
	found.Exact = found.Exact && !s.premises.mayFixIndices(a, b)
	return found
}

// space returns the space for a search that proposes types. What it proposes is checked with a budget of its own.
func (s *Scope) space(ctx context.Context) *suspend.Space {
	return suspend.NewSpace(ctx, s.checker.table, s.checker.config.budget(s.checker.table.Size()))
}

// below reports whether a <= b is valid and proved.
func (s *Scope) below(ctx context.Context, a, b types.Type) bool {
	r, _ := s.Subtype(ctx, a, b)
	return r.Verdict == Success
}

// detached returns a copy of t, which shares nothing with the signature.
func detached(t types.Type) types.Type {
	if t == nil {
		return nil
	}
	return validity.Instantiate(t, nil, nil, nil, nil)
}
