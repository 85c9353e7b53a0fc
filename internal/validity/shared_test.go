package validity_test

import (
	"fmt"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/sessioneq/sessioneq/arith"
	"github.com/sessioneq/sessioneq/internal/budget"
	"github.com/sessioneq/sessioneq/internal/testenv"
	"github.com/sessioneq/sessioneq/internal/validity"
	"github.com/sessioneq/sessioneq/types"
)

const someNames = "type nat{n} = 1  type below{m}{n | m <= n} = 1  type done[k] := k"

func num(i int) arith.Expr { return arith.Int(int64(i)) }

func x(i int) arith.Var { return arith.Var(fmt.Sprint("x", i)) }

func either(a, b types.Type) types.Type { return types.Plus(types.On("a", a), types.On("b", b)) }

func less1(e arith.Expr) types.Type { return types.Name("nat", arith.Sub(e, num(1))) }

// above sends v, and promises that it is above a limit.
func above(v arith.Var, limit int, next types.Type) types.Type {
	return types.Exists(v, types.Assert(arith.Gt(v, num(limit)), next))
}

// A level makes step i of a row, given what follows it.
type level func(i int, next types.Type) types.Type

func row(length int, step level, last types.Type) types.Type {
	for i := length - 1; i >= 0; i-- {
		last = step(i, last)
	}
	return last
}

func TestRowsOfChoicesThatShareTheirContinuation(t *testing.T) {
	const length = 40
	var all types.Type = types.One
	for i := range length {
		all = types.Tensor(less1(x(i)), all)
	}
	plain := func(_ int, k types.Type) types.Type { return either(k, k) }
	guards := func(i int, k types.Type) types.Type {
		return either(types.Assert(arith.Gt(n, num(i)), k), types.Assume(arith.Ne(n, num(i+1)), k))
	}
	both := func(i int, k types.Type) types.Type { return either(above(x(i), 5, k), above(x(i), 0, k)) }
	// but is both, except for the second branch of one level.
	but := func(odd func(types.Type) types.Type) level {
		return func(i int, k types.Type) types.Type {
			if i == 7 {
				return either(above(x(i), 5, k), odd(k))
			}
			return both(i, k)
		}
	}
	positive := arith.Gt(n, num(0))
	const valid validity.Code = -1
	known := table(t, someNames)
	for name, tt := range map[string]struct {
		body types.Type
		want validity.Code
	}{
		"plain":                 {row(length, plain, types.One), valid},
		"very long":             {row(5000, plain, types.Var("a")), valid},
		"relies on the start":   {types.Assert(positive, row(length, guards, less1(n))), valid},
		"long, with guards":     {types.Assert(positive, row(500, guards, less1(n))), valid},
		"one path lacks it":     {row(length, guards, less1(n)), validity.Violated},
		"relies on every level": {row(length, both, all), valid},
		"one guard is missing":  {row(length, but(func(k types.Type) types.Type { return types.Exists(x(7), k) }), all), validity.Violated},
		"one binder is missing": {row(length, but(func(k types.Type) types.Type { return k }), all), validity.Unbound},
		"one is bound again":    {row(length, but(func(k types.Type) types.Type { return above(x(7), 0, types.Forall(x(3), k)) }), all), validity.Violated},
		"a sort differs": {row(length, func(_ int, k types.Type) types.Type {
			return either(types.Exists(n, k), types.ExistsInt(n, k))
		}, types.Pay(n, types.One)), validity.Violated},
		"each level relies on the last": {above(n, 0, row(length, func(i int, k types.Type) types.Type {
			return types.Tensor(less1(n), either(above(n, i, k), above(n, 0, k)))
		}, types.One)), valid},
		"each level relies on the start": {types.Assert(arith.Gt(n, num(length)), row(length, func(i int, k types.Type) types.Type {
			return types.Pay(arith.Sub(n, num(i)), guards(i, k))
		}, types.One)), valid},
		"loops before the rest": {types.Rec("all", row(length, func(_ int, k types.Type) types.Type {
			return either(types.RecOver("x", m, num(0), arith.Le(m, n), either(types.Again("x", m), k)), k)
		}, types.Again("all"))), valid},
		"conditionals that come to a message": {types.Rec("x", row(length, func(i int, k types.Type) types.Type {
			return types.If(arith.Gt(n, num(i)), k, k)
		}, types.Always(types.Again("x")))), valid},
		"one path has no message": {types.Rec("x", row(length, func(i int, k types.Type) types.Type {
			return types.If(arith.Gt(n, num(i)), types.Always(k), k)
		}, types.Again("x"))), validity.NotContractive},
		"one path binds no type": {row(length, func(_ int, k types.Type) types.Type {
			return either(types.ExistsType("b", k), k)
		}, types.Var("b")), validity.Unbound},
	} {
		faults := define(t, known, tt.body)
		if (len(faults) == 0) != (tt.want == valid) || slices.ContainsFunc(faults, func(f *validity.Fault) bool { return f.Code != tt.want }) {
			t.Errorf("%s: got %d faults, the first %+v", name, len(faults), append(faults, nil)[0])
		}
	}
}

// The validator never goes deep here, since it meets each part near the root first.
func TestDepthIsThatOfTheLongestPath(t *testing.T) {
	const pieces = 50
	for length, tooDeep := range map[int]bool{budget.MaxDepth / pieces / 2: false, budget.MaxDepth/pieces + 1: true} {
		root := &types.Choice{}
		var piece types.Type = types.One
		for i := range pieces {
			piece = row(length, func(_ int, k types.Type) types.Type { return types.Always(k) }, piece)
			root.Branches = append(root.Branches, types.On(fmt.Sprint("l", i), piece))
		}
		if faults := define(t, nil, root); tooDeep != (len(faults) == 1 && faults[0].Code == validity.TooLarge) {
			t.Errorf("pieces of %d give %d faults", length, len(faults))
		}
	}
}

var someVars = rapid.SampledFrom([]arith.Var{m, n, "k"})

func drawIndex(t *rapid.T) arith.Expr {
	a, b := someVars.Draw(t, "a"), someVars.Draw(t, "b")
	return rapid.SampledFrom([]arith.Expr{a, a, num(1), arith.Sub(a, num(1)), arith.Sub(a, b)}).Draw(t, "index")
}

func drawFact(t *rapid.T) arith.Prop {
	a, b := someVars.Draw(t, "a"), someVars.Draw(t, "b")
	return rapid.SampledFrom([]arith.Prop{arith.Gt(a, num(0)), arith.Gt(a, b), arith.Eq(a, b), arith.Le(a, b)}).Draw(t, "fact")
}

// drawPrefix puts one binder, promise or message before k.
func drawPrefix(t *rapid.T, k types.Type) types.Type {
	v := someVars.Draw(t, "binder")
	return rapid.SampledFrom([]types.Type{
		types.Assert(drawFact(t), k),
		types.Assert(drawFact(t), k),
		types.Exists(v, k),
		above(v, 0, k),
		types.ExistsInt(v, k),
		types.ExistsType("b", k),
		types.If(drawFact(t), k, types.One),
		types.If(drawFact(t), types.One, k),
		types.RecOver("x", v, num(1), nil, k),
		types.RecOver("x", v, num(1), arith.Gt(v, num(0)), k),
		types.RecOver("x", v, someVars.Draw(t, "first"), arith.Le(v, someVars.Draw(t, "limit")), k),
		types.Instance("done", []types.Type{k}),
		k,
	}).Draw(t, "prefix")
}

// drawPart returns a type whose parts are shared, and large enough to be remembered.
func drawPart(t *rapid.T, depth int) types.Type {
	part := rapid.SampledFrom([]types.Type{
		types.Pay(drawIndex(t), types.One),
		types.Name("below", drawIndex(t), drawIndex(t)),
		types.Again("x", drawIndex(t)),
		types.Var("b"),
	}).Draw(t, "leaf")
	if depth > 0 {
		next := drawPart(t, depth-1)
		part = types.If(arith.Eq(m, m), drawPrefix(t, next), types.One)
		if rapid.Bool().Draw(t, "shared") {
			part = either(part, drawPrefix(t, next))
		}
	}
	return row(7, func(_ int, k types.Type) types.Type { return types.After(num(1), k) }, part)
}

// unshared returns a copy of t in which no type has two parents.
func unshared(t types.Type) types.Type {
	switch t := t.(type) {
	case *types.Choice:
		return either(unshared(t.Branches[0].Next), unshared(t.Branches[1].Next))
	case *types.Guard:
		return types.Assert(t.Cond, unshared(t.Next))
	case *types.IndexQuantifier:
		return &types.IndexQuantifier{Var: t.Var, Sort: t.Sort, Next: unshared(t.Next)}
	case *types.TypeQuantifier:
		return types.ExistsType(t.Var, unshared(t.Next))
	case *types.Delay:
		return types.After(t.Amount, unshared(t.Next))
	case *types.IfElse:
		return types.If(t.Cond, unshared(t.Then), unshared(t.Else))
	case *types.Recursive:
		return types.RecOver(t.Var, t.Vars[0], t.First[0], t.Constraint, unshared(t.Body))
	case *types.Named:
		if t.Name == "done" {
			return types.Instance(t.Name, []types.Type{unshared(t.TypeArgs[0])})
		}
	}
	return t // too small to be remembered
}

// A part is put in several surroundings. Those in which its written-out copy is valid come
// first and leave their summaries, and then none of the others may pass by one of those.
func TestASharedPartIsValidWhereItsCopyIs(t *testing.T) {
	known := table(t, someNames)
	padding := row(600, func(_ int, k types.Type) types.Type { return types.Always(k) }, types.One)
	refusals := 0
	testenv.Check(t, 150, func(r *rapid.T) {
		part := drawPart(r, rapid.IntRange(0, 3).Draw(r, "depth"))
		valid, invalid := padding, []types.Type(nil)
		for range 8 {
			use := part
			for range rapid.IntRange(1, 4).Draw(r, "prefixes") {
				use = drawPrefix(r, use)
			}
			use = types.Exists("k", use)
			if len(define(t, known, unshared(use))) == 0 {
				valid = either(valid, either(use, use))
			} else {
				invalid = append(invalid, use)
			}
		}
		if faults := define(t, known, valid); len(faults) > 0 {
			r.Fatalf("%v is refused: %+v", part, faults[0])
		}
		for _, use := range invalid {
			if len(define(t, known, either(valid, use))) == 0 {
				r.Fatalf("%v is accepted", use)
			}
			if valid != padding {
				refusals++
			}
		}
	})
	if refusals < 100 {
		t.Errorf("only %d uses were refused after others had passed", refusals)
	}
}
