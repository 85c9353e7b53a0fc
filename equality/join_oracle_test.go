package equality_test

import (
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

// variant renames the definitions of a signature and a type, and changes some labels and promises in
// the direction that tends to make a subtype, or a supertype.
func variant(t *rapid.T, sig *signature.Signature, root types.Type, suffix string, below bool) ([]signature.Decl, types.Type) {
	change := func(node types.Type, rewrite func(types.Type) types.Type) types.Type {
		node = types.Map(node, rewrite)
		switch node := node.(type) {
		case *types.Choice:
			branches := slices.Clone(node.Branches)
			switch at := rapid.IntRange(0, 2*len(branches)-1).Draw(t, "label"); {
			case at >= len(branches):
			case (node.Polarity == types.Send) != below:
				branches = append(branches, types.On("only"+suffix, types.One))
			case len(branches) > 1:
				branches = slices.Delete(branches, at, at+1)
			}
			return &types.Choice{Polarity: node.Polarity, Branches: branches}
		case *types.Guard:
			if vars := arith.FreeVars(node.Cond); len(vars) > 0 && rapid.Bool().Draw(t, "promise") {
				more := arith.Lt(rapid.SampledFrom(vars).Draw(t, "variable"), arith.Int(rapid.Int64Range(1, 4).Draw(t, "limit")))
				combine := map[bool]func(...arith.Prop) arith.Prop{true: arith.And, false: arith.Or}[(node.Polarity == types.Send) == below]
				return &types.Guard{Polarity: node.Polarity, Cond: combine(node.Cond, more), Next: node.Next}
			}
		}
		return node
	}
	bases := map[string]bool{}
	var decls []signature.Decl
	for _, d := range append(sig.Decls(), signature.Def{Name: "root", Alias: true, Body: root}) {
		if def, ok := d.(signature.Def); ok {
			def.Body = types.Rewrite(def.Body, change)
			decls = append(decls, def)
		} else {
			bases[d.(signature.Base).Name] = true
		}
	}
	decls = signature.Rename(decls, func(name string) string {
		if bases[name] {
			return name
		}
		return name + suffix
	})
	return decls[:len(decls)-1], decls[len(decls)-1].(signature.Def).Body
}

// mayGrow reports whether a definition wraps a type variable in an argument. No rec can follow that.
func mayGrow(sig *signature.Signature) bool {
	wraps := func(arg types.Type) bool {
		_, bare := arg.(types.Var)
		return !bare && len(types.FreeTypeVars(arg)) > 0
	}
	for _, d := range sig.Decls() {
		def, _ := d.(signature.Def)
		for node := range types.Walk(def.Body) {
			if use, ok := node.(*types.Named); ok && slices.ContainsFunc(use.TypeArgs, wraps) {
				return true
			}
		}
	}
	return false
}

// unrefuted fails if the oracle finds a query false.
func unrefuted(t *rapid.T, language equalitytest.Language, sig *signature.Signature, q equality.Query) {
	if r, _ := language.Bisimulate(sig, q, equalitytest.Bounds{Pairs: 300}); r.Verdict == equality.Counterexample {
		t.Fatalf("the oracle refutes\n%v%v", equalitytest.Pair{Signature: sig, Query: q}, r.Witness)
	}
}

// A boundProblem is two types in the scope of a query, and some that may be bounds of them.
type boundProblem struct {
	equalitytest.Pair
	language   equalitytest.Language
	join       bool
	candidates []types.Type
}

func (p boundProblem) within(inner, outer types.Type) equality.Query {
	q := p.Query
	q.Left, q.Right, q.Subtype = inner, outer, true
	if !p.join {
		q.Left, q.Right = outer, inner
	}
	return q
}

// judge has the oracle check a bound against both sides and, if it is called exact, against
// each candidate that is a bound. It returns a word for the outcome.
func (p boundProblem) judge(t *rapid.T) string {
	c, q := checkerFor(p.Pair, p.language), p.Query
	got, err := boundOf(enter(c, q.Vars, q.Sorts, q.Constraints), q.Left, q.Right, p.join)
	if err != nil {
		return "invalid"
	}
	isNoBound := func(bound types.Type) bool {
		left, _ := c.Check(ctx, p.within(q.Left, bound))
		right, _ := c.Check(ctx, p.within(q.Right, bound))
		return left.Verdict != equality.Success || right.Verdict != equality.Success
	}
	known, best := slices.DeleteFunc(p.candidates, isNoBound), got.Type
	switch {
	case !got.Exact && p.plain():
		t.Fatalf("got %v for types without indices:\n%v", got, p.Pair)
	case best != nil:
		unrefuted(t, p.language, p.Signature, p.within(q.Left, best))
		unrefuted(t, p.language, p.Signature, p.within(q.Right, best))
	case !got.Exact && len(known) > 0 && !mayGrow(p.Signature):
		return "missed"
	case p.language.Silent: // no type stands for either extreme
		best = extreme(p.join == isNoBound(extreme(!p.join)))
	case got.Exact && len(known) > 0:
		t.Fatalf("there is said to be no bound, but %v is one of\n%v", known[0], p.Pair)
	}
	for i := 0; got.Exact && i < len(known); i++ {
		unrefuted(t, p.language, p.Signature, p.within(best, known[i]))
	}
	switch {
	case got.Type == nil:
		return "none"
	case !got.Exact:
		return "inexact"
	case got.Type == q.Left || got.Type == q.Right:
		return "a side"
	}
	return "exact"
}

// plain reports whether the problem has no indices, and no arguments that may grow.
func (p boundProblem) plain() bool {
	trees := []types.Type{p.Query.Left, p.Query.Right}
	for _, d := range p.Signature.Decls() {
		def, _ := d.(signature.Def)
		trees = append(trees, def.Body)
	}
	for node := range types.Walk(types.Instance("all", trees)) {
		if len(types.FreeVars(node)) > 0 {
			return false
		}
	}
	return !mayGrow(p.Signature)
}

func drawLanguage(t *rapid.T) equalitytest.Language {
	return equalitytest.Language{Extended: true, Conditionals: true, Silent: rapid.Bool().Draw(t, "silent")}
}

// tallyBounds counts the outcomes of some problems.
func tallyBounds(t *testing.T, cases int, draw func(*rapid.T) (boundProblem, error)) map[string]int {
	tally := map[string]int{}
	testenv.Check(t, cases, func(t *rapid.T) {
		if p, err := draw(t); err == nil {
			tally[p.judge(t)]++
		}
	})
	t.Log(tally)
	if tally["exact"] < 5 {
		t.Error("too few bounds are new and exact")
	}
	return tally
}

func TestBoundsOfTypesThatDifferInLabelsAndPromises(t *testing.T) {
	tally := tallyBounds(t, 30, func(t *rapid.T) (_ boundProblem, err error) {
		language, join := drawLanguage(t), rapid.Bool().Draw(t, "join")
		pair := language.EqualPairs().Draw(t, "pair")
		original := pair.Query.Left
		declsA, a := variant(t, pair.Signature, original, "A", join)
		declsB, b := variant(t, pair.Signature, original, "B", join)
		pair.Query.Left, pair.Query.Right = a, b
		// A promise that an index needs may have become too weak.
		pair.Signature, err = signature.New(slices.Concat(pair.Signature.Decls(), declsA, declsB)...)
		return boundProblem{pair, language, join, []types.Type{original}}, err
	})
	// The checker cannot prove every bound, least of all with the budget of these tests.
	if tally["missed"] > tally["exact"]/20 {
		t.Error("too many bounds were missed")
	}
}

// These may count in different ways, and so no bound is promised. What is said of them must still be right.
func TestBoundsOfMutatedPairs(t *testing.T) {
	tallyBounds(t, 12, func(t *rapid.T) (boundProblem, error) {
		language, join := drawLanguage(t), rapid.Bool().Draw(t, "join")
		pair := language.MutatedPairs().Draw(t, "pair")
		// The further labels keep either side from being the answer.
		behind := func(t types.Type, labels ...string) types.Type {
			choice := &types.Choice{Polarity: map[bool]types.Polarity{true: types.Send, false: types.Receive}[join], Branches: []types.Branch{types.On("both", t)}}
			for _, label := range labels {
				choice.Branches = append(choice.Branches, types.On(label, types.One))
			}
			return choice
		}
		a, b := pair.Query.Left, pair.Query.Right
		pair.Query.Left, pair.Query.Right = behind(a, "p"), behind(b, "q")
		return boundProblem{pair, language, join, []types.Type{behind(a, "p", "q"), behind(b, "p", "q")}}, nil
	})
}
