package equality_test

import (
	"fmt"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/sessioneq/sessioneq/arith"
	"github.com/sessioneq/sessioneq/equality"
	"github.com/sessioneq/sessioneq/equality/equalitytest"
	"github.com/sessioneq/sessioneq/internal/testenv"
	"github.com/sessioneq/sessioneq/signature"
	"github.com/sessioneq/sessioneq/types"
)

// A puncher puts unknowns in place of parts of a type that could be written in its scope.
type puncher struct {
	*rapid.T
	equality.Unknowns
	scope   *equality.Scope
	free    []types.Var
	indices bool // also in place of the indices of names
}

func (p *puncher) punch(t types.Type) types.Type {
	inScope := !slices.ContainsFunc(types.FreeTypeVars(t), func(a types.Var) bool { return !slices.Contains(p.free, a) })
	if inScope && p.scope.Validate(ctx, t) == nil && rapid.IntRange(0, 3).Draw(p.T, "hole") == 3 {
		hole := types.Var(fmt.Sprint("hole", len(p.Types)))
		p.Types = append(p.Types, hole)
		return rapid.SampledFrom([]types.Type{hole, types.Dual(hole)}).Draw(p.T, "side")
	}
	switch t := t.(type) {
	case *types.Recursive, *types.TypeQuantifier:
		return t
	case *types.IndexQuantifier:
		if p.scope.Bind(t.Var, t.Sort).Validate(ctx, types.One) != nil {
			return t // it hides a variable of the scope
		}
	case *types.Potential:
		return &types.Potential{Polarity: t.Polarity, Amount: p.number(t.Amount), Next: p.punch(t.Next)}
	case *types.Named:
		indices := slices.Clone(t.Indices)
		for i := 0; p.indices && i < len(indices); i++ {
			indices[i] = p.number(indices[i])
		}
		return types.Map(types.Instance(t.Name, t.TypeArgs, indices...), p.punch)
	}
	return types.Map(t, p.punch)
}

// number returns a linear expression in a new unknown, which some integer makes equal to e.
func (p *puncher) number(e arith.Expr) arith.Expr {
	if _, err := p.scope.Entails(ctx, arith.Eq(e, e)); err != nil {
		return e
	}
	z := arith.Var(fmt.Sprint("unknown", len(p.Integers)))
	p.Integers = append(p.Integers, z)
	return rapid.SampledFrom([]arith.Expr{arith.Add(z, arith.Int(2)), arith.Sub(arith.Mul(arith.Int(2), z), e), arith.Sub(arith.Int(1), z)}).Draw(p.T, "form")
}

func TestMatchFillsTheHolesOfARelatedPair(t *testing.T) {
	holes, missed := 0, 0
	testenv.Check(t, 60, func(t *rapid.T) {
		language := drawLanguage(t)
		pair := rapid.OneOf(language.EqualPairs(), language.SubtypePairs()).Draw(t, "pair")
		c, q := checkerFor(pair, language), pair.Query
		p := puncher{T: t, scope: enter(c, q.Vars, q.Sorts, q.Constraints), free: types.FreeTypeVars(types.Tensor(q.Left, q.Right))}
		// Only where both sides have the same names is an index fixed by an equation between indices.
		if p.indices = rapid.Bool().Draw(t, "same names"); p.indices {
			q.Right = q.Left
		}
		if r, _ := c.Check(ctx, q); r.Verdict != equality.Success || r.Steps > 20_000 {
			return
		}
		side := rapid.SampledFrom([]*types.Type{&q.Left, &q.Right}).Draw(t, "side")
		if rapid.Bool().Draw(t, "unfolded") {
			*side, _ = pair.Signature.Unfold(*side)
		}
		*side = p.punch(*side)
		holes += len(p.Types) + len(p.Integers)
		got, err := p.scope.Match(ctx, p.Unknowns, signature.Premise{Left: q.Left, Right: q.Right, Subtype: q.Subtype})
		// Between other names, a value may need a promise that the other side has nowhere.
		if promised := p.indices && !mayGrow(pair.Signature); err == nil && got.Verdict != equality.Success && !promised {
			missed++
			return
		}
		if err != nil || got.Verdict != equality.Success {
			t.Fatalf("got %s, %s, %v for\n%v", valuesText(got.Values), got.Detail, err, equalitytest.Pair{Signature: pair.Signature, Query: q})
		}
		q.Left = types.Subst(q.Left, got.Values)
		q.Right = types.Subst(q.Right, got.Values)
		unrefuted(t, language, pair.Signature, q)
	})
	t.Logf("%d holes were made, and %d claims were not solved", holes, missed)
	if holes < 30 || missed > holes/50 {
		t.Fail()
	}
}

func checkerFor(pair equalitytest.Pair, language equalitytest.Language) *equality.Checker {
	opts := []equality.Option{equality.Budget(1_000_000)}
	if language.Silent {
		opts = append(opts, equality.SilentGuards())
	}
	c, _ := equality.Build(ctx, pair.Signature, opts...)
	return c
}
