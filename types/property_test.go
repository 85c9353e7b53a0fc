package types_test

import (
	"fmt"
	"maps"
	"strconv"
	"testing"

	"github.com/sessioneq/sessioneq/arith"
	"github.com/sessioneq/sessioneq/internal/testenv"
	"github.com/sessioneq/sessioneq/types"
	"pgregory.net/rapid"
)

// The primed names are those that renaming would choose first.
var (
	typeVars  = rapid.SampledFrom([]types.Var{"a", "b", "a'"})
	indexVars = rapid.SampledFrom([]arith.Var{"m", "n", "m'"})
)

// drawType reuses the nodes in pool, so that one node stands in several scopes.
func drawType(t *rapid.T, depth int, pool *[]types.Type) types.Type {
	if depth == 0 {
		return typeVars.Draw(t, "variable")
	}
	next, index := drawType(t, depth-1, pool), indexVars.Draw(t, "index")
	*pool = append(*pool, next)
	other := rapid.SampledFrom(*pool).Draw(t, "other")
	return rapid.SampledFrom([]types.Type{
		types.Exists(index, next),
		types.ForallType(typeVars.Draw(t, "binder"), next),
		types.Tensor(other, next),
		types.Plus(types.On("l", other), types.On("r", next)),
		types.Instance("v", []types.Type{next}, index),
		types.Assert(arith.Exists(indexVars.Draw(t, "bound"), arith.Lt(index, indexVars.Draw(t, "index"))), next),
		types.Pay(index, next),
		types.After(index, next),
		types.Always(next),
		types.Dual(next),
		types.If(arith.Lt(index, indexVars.Draw(t, "limit")), other, next),
		types.RecOver(typeVars.Draw(t, "rec"), index, indexVars.Draw(t, "first"), arith.Lt(index, indexVars.Draw(t, "bound")), next),
		types.Tensor(types.Again(typeVars.Draw(t, "again"), index), next),
	}).Draw(t, "node")
}

// A reading says how to write each variable. It names binders by their depth,
// so two types read alike if they differ only in the names of those.
type reading struct {
	words    map[string]string
	depth    int
	unrolled *types.Recursive // is written out where a name reads as whole
}

const whole = "whole"

// A recName is a variable of its own kind.
type recName types.Var

func (v recName) String() string { return "rec " + string(v) }

func (r reading) under(v fmt.Stringer) reading {
	r.words = maps.Clone(r.words)
	r.words[v.String()] = "#" + strconv.Itoa(r.depth)
	r.depth++
	return r
}

func (r reading) of(node fmt.Stringer) string {
	switch t := node.(type) {
	case *types.IndexQuantifier:
		return fmt.Sprintf("number(%v %s)", t.Polarity, r.under(t.Var).of(t.Next))
	case *types.TypeQuantifier:
		return fmt.Sprintf("type(%v %s)", t.Polarity, r.under(t.Var).of(t.Next))
	case *types.Mirror:
		return fmt.Sprintf("dual(%s)", r.of(t.Of))
	case *types.IfElse:
		return fmt.Sprintf("if(%s %s %s)", r.of(t.Cond), r.of(t.Then), r.of(t.Else))
	case *types.Recursive:
		return r.rec(t, r.of(t.First[0]))
	case *types.Recur:
		if r.of(recName(t.Var)) == whole {
			return reading{words: map[string]string{}, depth: r.depth}.rec(r.unrolled, r.of(t.Indices[0]))
		}
		return fmt.Sprintf("again(%s %s)", r.of(recName(t.Var)), r.of(t.Indices[0]))
	case *arith.Quantified:
		return fmt.Sprintf("some(%s)", r.under(t.Var).of(t.Body))
	case *arith.Comparison:
		return fmt.Sprintf("less(%s %s)", r.of(t.Left), r.of(t.Right))
	case *types.Channel:
		return fmt.Sprintf("channel(%v %s %s)", t.Polarity, r.of(t.Payload), r.of(t.Next))
	case *types.Choice:
		return fmt.Sprintf("choice(%v %s %s)", t.Polarity, r.of(t.Branches[0].Next), r.of(t.Branches[1].Next))
	case *types.Named:
		return fmt.Sprintf("%s(%s %s)", t.Name, r.of(t.TypeArgs[0]), r.of(t.Indices[0]))
	case *types.Guard:
		return fmt.Sprintf("guard(%v %s %s)", t.Polarity, r.of(t.Cond), r.of(t.Next))
	case *types.Potential:
		return fmt.Sprintf("potential(%v %s %s)", t.Polarity, r.of(t.Amount), r.of(t.Next))
	case *types.Delay:
		return fmt.Sprintf("delay(%s %s)", r.of(t.Amount), r.of(t.Next))
	case *types.Modal:
		return fmt.Sprintf("modal(%v %s)", t.Polarity, r.of(t.Next))
	}
	if word, ok := r.words[node.String()]; ok {
		return word
	}
	return node.String()
}

func (r reading) rec(t *types.Recursive, first string) string {
	inner := r.under(t.Vars[0]).under(recName(t.Var))
	return fmt.Sprintf("rec(%s %s %s)", first, inner.of(t.Constraint), inner.of(t.Body))
}

func TestSubstNeverCaptures(t *testing.T) {
	testenv.Check(t, 2000, func(t *rapid.T) {
		var pool []types.Type
		typ := drawType(t, rapid.IntRange(1, 7).Draw(t, "depth"), &pool)
		with := types.Substitution{Types: map[types.Var]types.Type{}, Indices: map[arith.Var]arith.Expr{}}
		replaced := reading{words: map[string]string{}}
		for range rapid.IntRange(0, 2).Draw(t, "types") {
			v := typeVars.Draw(t, "replaced")
			with.Types[v] = types.Pay(indexVars.Draw(t, "index"), types.Tensor(typeVars.Draw(t, "variable"), types.Again(typeVars.Draw(t, "again"), arith.Int(0))))
			replaced.words[v.String()] = reading{}.of(with.Types[v])
		}
		for range rapid.IntRange(0, 2).Draw(t, "indices") {
			v := indexVars.Draw(t, "replaced")
			with.Indices[v] = indexVars.Draw(t, "index")
			replaced.words[v.String()] = with.Indices[v].String()
		}
		want := replaced.of(typ)
		if got := types.Subst(typ, with); (reading{words: map[string]string{}}).of(got) != want || replaced.of(typ) != want {
			t.Fatalf("%v with %v gave %v", typ, with, got)
		}
	})
}

// Where a rec comes round again, its free variables mean what they meant outside it.
func TestUnrollNeverCaptures(t *testing.T) {
	testenv.Check(t, 1000, func(t *rapid.T) {
		var pool []types.Type
		index, body := indexVars.Draw(t, "index"), drawType(t, rapid.IntRange(1, 6).Draw(t, "depth"), &pool)
		rec := types.RecOver("a", index, indexVars.Draw(t, "first"), arith.Lt(index, indexVars.Draw(t, "bound")), body).(*types.Recursive)
		want := reading{words: map[string]string{index.String(): rec.First[0].String(), recName("a").String(): whole}, unrolled: rec}.of(body)
		if got := rec.Unroll(); (reading{words: map[string]string{}}).of(got) != want {
			t.Fatalf("%v gave %v", rec, got)
		}
	})
}
