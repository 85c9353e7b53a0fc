package desugar_test

import (
	"context"
	"fmt"
	"math/rand/v2"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/sessioneq/sessioneq/arith"
	"github.com/sessioneq/sessioneq/internal/desugar"
	"github.com/sessioneq/sessioneq/internal/term"
	"github.com/sessioneq/sessioneq/internal/testenv"
	"github.com/sessioneq/sessioneq/internal/testenv/termtest"
	"github.com/sessioneq/sessioneq/internal/validity"
	"github.com/sessioneq/sessioneq/signature"
	"github.com/sessioneq/sessioneq/types"
)

// A generator makes trees that share their parts among different scopes, and hide few
// names often. These are always in scope: the types a and b, the naturals n and m, the
// integer i, and k of either sort. So are the crowd, which are enough to make a node Wide.
type generator struct {
	*rand.Rand
	crowd []arith.Var
	made  []made
}

// A reach is a set of recs and definitions, as bits: the recs first.
type reach struct {
	bound   uint // in scope
	guarded uint // may come next, as a constructor lies between
}

type made struct {
	tree types.Type
	reach
}

var (
	recNames = []types.Var{"x", "y", "z"}
	defNames = []string{"t", "u", "v"}
)

// ballast is large, and so is each tree that has it as a part.
var ballast = modals(64, types.One)

func modals(count int, next types.Type) types.Type {
	for range count {
		next = types.Always(next)
	}
	return next
}

func numbered[S ~string](prefix string, count int) []S {
	names := make([]S, count)
	for i := range names {
		names[i] = S(fmt.Sprint(prefix, i))
	}
	return names
}

func sum(vars []arith.Var) arith.Expr {
	total := arith.Int(0)
	for _, x := range vars {
		total = arith.Add(total, x)
	}
	return total
}

func pick[T any](g *generator, choices ...T) T { return choices[g.IntN(len(choices))] }

func (g *generator) expr(depth int) arith.Expr {
	switch g.IntN(4 + 4*min(depth, 1)) {
	case 0:
		return arith.Int(2)
	case 4:
		return arith.Neg(g.expr(depth - 1))
	case 5:
		return arith.If(g.prop(depth-1), g.expr(depth-1), g.expr(depth-1))
	case 6, 7:
		return pick(g, arith.Add, arith.Max)(g.expr(depth-1), g.expr(depth-1))
	default:
		return pick[arith.Var](g, "n", "m", "i", "k")
	}
}

func (g *generator) prop(depth int) arith.Prop {
	switch g.IntN(2 + 4*min(depth, 1)) {
	case 0:
		return arith.Divides(3, g.expr(depth))
	case 2:
		return arith.Not(g.prop(depth - 1))
	case 3:
		return arith.Or(g.prop(depth-1), g.prop(depth-1))
	case 4:
		return arith.Exists("q", arith.Eq(arith.Add(arith.Var("q"), arith.Var("q")), g.expr(0)))
	case 5:
		return arith.And(arith.Exists(pick[arith.Var](g, "n", "k"), g.prop(0)), g.prop(0))
	default:
		return arith.Lt(g.expr(depth), g.expr(0))
	}
}

// indices returns a value of the right sort for each variable.
func (g *generator) indices(vars []arith.Var) []arith.Expr {
	var values []arith.Expr
	for _, x := range vars {
		var value arith.Expr = x
		switch x {
		case "i":
			value = arith.Sub(x, pick[arith.Var](g, "n", "m"))
		case "n", "m", "k":
			value = pick[arith.Expr](g, arith.Int(1), arith.Var("n"), arith.Add(arith.Var("m"), arith.Int(1)))
		}
		values = append(values, value)
	}
	return values
}

func (g *generator) context() validity.Context {
	return validity.Context{Vars: append([]arith.Var{"i", "n", "m", "k"}, g.crowd...), Sorts: []arith.Sort{arith.Integer}}
}

func (g *generator) recVars(rec int) ([]arith.Var, []arith.Sort) {
	switch {
	case rec == 0:
		return nil, nil
	case rec == 1:
		return []arith.Var{"n", "i"}, []arith.Sort{arith.Natural, arith.Integer}
	case g.crowd == nil:
		return []arith.Var{"m"}, nil
	default:
		return g.crowd, nil
	}
}

func (g *generator) leaf(at reach) types.Type {
	if rec := g.IntN(len(recNames) + 1); rec < len(recNames) && at.guarded&(1<<rec) != 0 {
		vars, _ := g.recVars(rec)
		return types.Again(recNames[rec], g.indices(vars)...)
	}
	return pick[types.Type](g, types.One, types.Var("a"), types.Var("b"), types.Var("a"), types.Name("text"), types.Name("ticks", g.indices([]arith.Var{"n"})...))
}

// tree returns a new tree, or one of the latest that is valid here too.
func (g *generator) tree(depth int, at reach) types.Type {
	if len(g.made) > 0 && g.IntN(4) == 0 {
		old := g.made[len(g.made)-1-g.IntN(min(len(g.made), 4))]
		if old.bound&^at.bound == 0 && old.guarded&^at.guarded == 0 {
			return old.tree
		}
	}
	if depth == 0 {
		return g.leaf(at)
	}
	tree := g.form(depth-1, at)
	g.made = append(g.made, made{tree, at})
	return tree
}

func (g *generator) form(depth int, at reach) types.Type {
	same := func() types.Type { return g.tree(depth, at) }
	below := func() types.Type { return g.tree(depth, reach{at.bound, at.bound}) }
	switch g.IntN(17) {
	case 0:
		return types.Dual(same())
	case 1:
		return types.After(g.expr(1), same())
	case 2, 3:
		return pick(g, types.Tensor, types.Lolli)(below(), below())
	case 4, 5:
		labels := pick(g, []string{"p", "q"}, []string{"q", "p"}, []string{"r", "p"})
		return pick(g, types.Plus, types.With)(types.On(labels[0], below()), types.On(labels[1], below()))
	case 6:
		return types.Assume(g.prop(1), below())
	case 7:
		return types.If(g.prop(1), same(), same())
	case 8:
		x := pick[arith.Var](g, "n", "m", "k", "k", "i")
		if x == "i" || x == "k" && g.IntN(2) == 0 {
			return types.ExistsInt(x, below())
		}
		return types.Forall(x, below())
	case 9:
		return types.ExistsType(pick[types.Var](g, "a", "b"), below())
	case 10:
		return types.Pay(g.expr(1), below())
	case 11, 12:
		which := g.IntN(len(recNames))
		rec := &types.Recursive{Var: recNames[which]}
		rec.Vars, rec.Sorts = g.recVars(which)
		rec.First = g.indices(rec.Vars)
		if rec.Vars != nil && g.IntN(2) == 0 {
			rec.Constraint = g.prop(0)
		}
		rec.Body = g.tree(depth+g.IntN(2), reach{at.bound | 1<<which, at.guarded &^ (1 << which)})
		return rec
	case 13:
		if def := g.IntN(len(defNames)); at.guarded&(1<<(len(recNames)+def)) != 0 {
			return types.Instance(defNames[def], []types.Type{same(), g.tree(0, at)}, g.indices(g.context().Vars)...)
		}
		fallthrough
	case 14:
		return types.Instance(pick(g, "second", "late", "turned", "both"), []types.Type{same(), same()}, g.indices([]arith.Var{"n"})...)
	case 15:
		if g.crowd != nil {
			// The names below may or may not be what makes them too many.
			return pick(g, types.Get, types.After)(sum(g.crowd[g.IntN(5):]), same())
		}
		fallthrough
	default:
		return types.Tensor(ballast, below())
	}
}

// library is the signature that the generated ones extend.
const library = `
	type text
	type ticks{n} = ({n}) <> ticks{n+1}
	type second[a][b]{n} := ({n}) dual(b)
	type late[a][b]{n} := second[b][second[1][a -o b]{n+1}]{n+2}
	type turned[a][b]{n} := dual(both[a][b]{n})
	type both[a][b]{n} = +{ l : a -o 1, r : |{n}> b }`

// signature skips the checks of arithmetic, on which desugaring does not rely.
func (g *generator) signature(t failer, base *validity.Table, all reach) *validity.Table {
	scope := g.context()
	var decls []signature.Decl
	for i, name := range defNames {
		later := all.bound &^ (1<<(len(recNames)+i+1) - 1)
		body := g.tree(4, reach{all.bound, later})
		decls = append(decls, signature.Def{Name: name, Alias: true, TypeVars: []types.Var{"b", "a"}, Vars: scope.Vars, Sorts: scope.Sorts, Body: body})
	}
	side := func() types.Type {
		return types.Instance("both", []types.Type{g.tree(2, all), g.tree(2, all)}, arith.Var("n"))
	}
	decls = append(decls, signature.Equation{TypeVars: []types.Var{"a", "b"}, Vars: scope.Vars, Sorts: scope.Sorts, Left: side(), Right: side()})
	sig, err := signature.Build(validity.WithoutArithmetic(context.Background()), decls, signature.Extending(validity.Wrap[signature.Signature](base)))
	if err != nil {
		t.Fatalf("%v\n%v", decls, err)
	}
	return validity.TableOf(sig)
}

func TestSharedAndWideTreesMeanWhatTheySay(t *testing.T) {
	testenv.Check(t, 150, func(r *rapid.T) {
		// Rapid's own draws favour small trees, which share little.
		g := &generator{Rand: rand.New(rand.NewPCG(rapid.Uint64().Draw(r, "seed"), rapid.Uint64().Draw(r, "stream")))}
		if g.IntN(3) == 0 {
			g.crowd = numbered[arith.Var]("w", 33)
		}
		defs := uint(1<<len(defNames)-1) << len(recNames)
		all := reach{defs, defs}
		table := g.signature(r, termtest.Load(t, library).Table, all)
		termtest.Run(t, func(s *term.Store) {
			scope := g.context()
			var trees []types.Type
			for _, name := range defNames {
				trees = append(trees, types.Instance(name, []types.Type{types.Var("a"), types.Var("b")}, g.indices(scope.Vars)...))
			}
			compareAll(r, s, table, desugar.Query(s, table, scope, trees...), scope, trees...)
			checkQuery(r, s, table, scope, g.tree(5, all), g.tree(3, all))

			equation := table.Equations()[0]
			st := desugar.Equation(s, equation)
			compareAll(r, s, table, st, scope, equation.Parts...)
			checkNodes(r, s, table, st)
			if sides := st.Root.Written.(*types.Named).TypeArgs; !slices.Equal(sides, equation.Parts) {
				r.Fatalf("the root is written as %v", sides)
			}
		})
	})
}
