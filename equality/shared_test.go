package equality_test

import (
	"fmt"
	"math/rand/v2"
	"testing"

	"github.com/sessioneq/sessioneq/arith"
	"github.com/sessioneq/sessioneq/equality"
	"github.com/sessioneq/sessioneq/internal/testenv"
	"github.com/sessioneq/sessioneq/types"
	"pgregory.net/rapid"
)

// A weaver builds a tree whose parts occur many times, below binders that hide each other.
// Part i depends only on the seed and on i, and has only earlier ones below it.
type weaver struct {
	seed   uint64
	wide   []arith.Var        // so many that a part which mentions them takes all that is in scope
	shared map[int]types.Type // nil if each occurrence is to be a copy
}

func (w *weaver) part(i int) types.Type {
	t, ok := w.shared[i]
	if !ok {
		t = w.newPart(i)
	}
	if w.shared != nil {
		w.shared[i] = t
	}
	return t
}

func (w *weaver) newPart(i int) types.Type {
	r := rand.New(rand.NewPCG(w.seed, uint64(i)))
	index := func() arith.Var { return []arith.Var{"m", "n"}[r.IntN(2)] }
	typeVar := func() types.Var { return []types.Var{"a", "b"}[r.IntN(2)] }
	rec := func() types.Var { return []types.Var{"x", "y"}[r.IntN(2)] }
	const leaves = 2
	if i < leaves {
		var shown arith.Expr = index()
		if r.IntN(6) == 0 {
			for _, x := range w.wide {
				shown = arith.Add(shown, x)
			}
		}
		ends := []types.Type{typeVar(), types.One, types.Again(rec(), index())}
		branches := []types.Branch{types.On("end", ends[r.IntN(len(ends))]), types.On("show", types.Assert(arith.Ge(shown, arith.Int(1)), types.One))}
		for label := range 64 { // only a large part is desugared once
			branches = append(branches, types.On(fmt.Sprint("l", label), types.One))
		}
		return types.Plus(branches...)
	}
	below := func() types.Type { return w.part(max(0, i-1-r.IntN(3))) }
	binders := []func() types.Type{
		below,
		func() types.Type { return types.Exists(index(), below()) },
		func() types.Type { return types.ForallInt(index(), below()) },
		func() types.Type { return types.ExistsType(typeVar(), below()) },
		func() types.Type { return types.Dual(below()) },
		func() types.Type { return types.After(arith.Int(1), below()) },
		func() types.Type { return types.Instance("box", []types.Type{below()}) },
		func() types.Type { return loop(rec(), index(), index(), types.Always(below())) },
	}
	return types.Lolli(binders[r.IntN(len(binders))](), binders[r.IntN(len(binders))]())
}

func loop(name types.Var, index, first arith.Var, body types.Type) types.Type {
	return &types.Recursive{Var: name, Vars: []arith.Var{index}, Sorts: []arith.Sort{arith.Integer}, First: []arith.Expr{first}, Body: body}
}

func TestASharedPartMeansWhatItsCopiesDo(t *testing.T) {
	sig, _ := load(t, "type box[k] = &{ open : k }")
	c := checker(t, sig, equality.Budget(300_000))
	var wide []arith.Var
	for i := range 33 {
		wide = append(wide, arith.Var(fmt.Sprint("w", i)))
	}
	proved := 0
	testenv.Check(t, 60, func(t *rapid.T) {
		seed := rapid.Uint64().Draw(t, "seed")
		tree := func(shared map[int]types.Type) types.Type {
			w := weaver{seed, wide, shared}
			return loop("x", "m", "n", types.Always(loop("y", "k", "m", w.part(6))))
		}
		// With Sorts, the shortcut does not answer.
		q := equality.Query{Vars: append([]arith.Var{"m", "n"}, wide...), Sorts: []arith.Sort{arith.Integer}, Left: tree(map[int]types.Type{}), Right: tree(nil)}
		r, err := c.Check(ctx, q)
		if err != nil || r.Verdict == equality.Counterexample {
			t.Fatalf("%v, %v", r, err)
		}
		if r.Verdict == equality.Success && r.Steps > 0 {
			proved++
		}
	})
	if t.Logf("%d proved", proved); proved < 20 {
		t.Error("too few")
	}
}
