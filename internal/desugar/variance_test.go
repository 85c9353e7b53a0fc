package desugar_test

import (
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/sessioneq/sessioneq/internal/arithmetic/piecewise"
	"github.com/sessioneq/sessioneq/internal/desugar"
	"github.com/sessioneq/sessioneq/internal/resugar"
	"github.com/sessioneq/sessioneq/internal/term"
	"github.com/sessioneq/sessioneq/internal/testenv"
	"github.com/sessioneq/sessioneq/internal/testenv/termtest"
	"github.com/sessioneq/sessioneq/internal/validity"
	"github.com/sessioneq/sessioneq/signature"
	"github.com/sessioneq/sessioneq/types"
)

func TestVariances(t *testing.T) {
	const none, co, contra, both = term.Unused, term.Covariant, term.Contravariant, term.Invariant
	for _, tt := range []struct {
		defs string
		path []int
		want []term.Variance
	}{
		{"type t[a][b] = dual(a * b)", nil, []term.Variance{contra, contra}},
		{"type t[a][b] := dual(u[b][a])  type u[a][b] = a -o 1", nil, []term.Variance{none, co}},
		{"type t[a][b] = +{ l : t[b][1], m : a -o 1 }", nil, []term.Variance{contra, contra}},
		{"type t[a][b] = b * rec x. a * x", nil, []term.Variance{co, co}},
		{"type t[a][b] = b * rec x. x -o a", nil, []term.Variance{both, co}},
		{"type t[a][b] = b * rec x. x -o a", []int{1}, []term.Variance{both}},
		{"type t[a][b] = b * rec x. +{ l : a, m : <> dual(x) }", []int{1, 1}, []term.Variance{both}},
		{"type t[a][b] = b * rec x. +{ l : a, m : rec y. b * (x -o y) }", []int{1, 1, 1}, []term.Variance{both, both}},
		{"type t[a][b] = b * rec x. +{ l : a, m : <> <> u[x] }  type u[c] = 1", []int{1, 1, 0}, []term.Variance{none}},
		{"type t[a][b] = <> u[<> a][a -o 1]  type u[c][d] = c * d", nil, []term.Variance{both, none}},
		{"type t[a][b] = b * dual(a -o 1)", []int{1}, []term.Variance{co}},
	} {
		src := termtest.Load(t, tt.defs+"\ncheck q[a][b] : t[a][b] = 1")
		termtest.Run(t, func(s *term.Store) {
			if got := termtest.Follow(s, nil, src.Query(s).Terms[0], tt.path...).Node.Variance; !slices.Equal(got, tt.want) {
				t.Errorf("%s at %v: got %v, want %v", tt.defs, tt.path, got, tt.want)
			}
		})
	}
}

// tangled draws a type in which recs, duals, payloads and type arguments lie in one another.
func tangled(t *rapid.T, depth int, recs []types.Var) types.Type {
	below := func() types.Type { return tangled(t, depth-1, recs) }
	if depth <= 0 {
		leaves := []types.Type{types.One, types.Var("a"), types.Var("b")}
		for _, x := range recs {
			leaves = append(leaves, types.Again(x))
		}
		return rapid.SampledFrom(leaves).Draw(t, "leaf")
	}
	switch rapid.IntRange(0, 6).Draw(t, "form") {
	case 0:
		return types.Dual(below())
	case 1:
		return types.Lolli(below(), tangled(t, 0, recs))
	case 2:
		return types.Tensor(below(), below())
	case 3:
		return types.Instance(rapid.SampledFrom([]string{"t", "u"}).Draw(t, "name"), []types.Type{below(), tangled(t, 0, recs)})
	case 4:
		return types.ExistsType("a", below())
	case 5:
		x := rapid.SampledFrom([]types.Var{"x", "y"}).Draw(t, "rec")
		return types.Rec(x, tangled(t, depth-1, append(slices.Clip(recs), x)))
	default:
		return tangled(t, 0, recs)
	}
}

// The kernel relates the arguments of a name as its variances say, which is sound
// if those cover what its parts observe. It closes a loop only at a Join.
func TestVariancesCoverThePartsAndCyclesJoin(t *testing.T) {
	testenv.Check(t, 1000, func(r *rapid.T) {
		params := []types.Var{"a", "b"}
		sig, err := signature.New(
			signature.Def{Name: "t", Alias: true, TypeVars: params, Body: tangled(r, 6, nil)},
			signature.Def{Name: "u", TypeVars: params, Body: types.Always(tangled(r, 4, nil))})
		if err != nil {
			return // not contractive
		}
		termtest.Run(t, func(s *term.Store) {
			finished := map[*term.Node]bool{}
			queue := []*term.Node{desugar.Node(s.Meter, validity.TableOf(sig).Lookup("t"))}
			if queue[0].Form == term.Projection {
				return
			}
			var visit func(n *term.Node)
			var observe func(n *term.Node, part *term.Term, at term.Variance)
			observe = func(n *term.Node, part *term.Term, at term.Variance) {
				if part.Mirrored {
					at = term.Contravariant.Times(at)
				}
				switch {
				case part.Node != nil && part.Node.Join:
					queue = append(queue, part.Node)
				case part.Node != nil:
					visit(part.Node)
				case int(part.Var) < len(n.Variance) && at&^n.Variance[part.Var] != 0:
					r.Fatalf("%v\nparameter %d of %v is seen at %v, but has %v", sig, part.Var, resugar.Source(n), at, n.Variance)
				}
				for i, arg := range part.Args {
					observe(n, arg, at.Times(part.Node.Variance[i]))
				}
			}
			visit = func(n *term.Node) {
				if done, begun := finished[n]; begun {
					if !done {
						r.Fatalf("%v\n%v is on a cycle without a Join", sig, resugar.Source(n))
					}
					return
				}
				finished[n] = false
				for i := range n.Parts() {
					at := term.Covariant
					if n.Form == term.Channel && n.Polarity == term.Receive && i == 0 {
						at = term.Contravariant
					}
					observe(n, termtest.Follow(s, &piecewise.Locals{}, n.Generic(), i), at)
				}
				finished[n] = true
			}
			for ; len(queue) > 0; queue = queue[1:] {
				visit(queue[0])
			}
		})
	})
}
