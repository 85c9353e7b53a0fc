package desugar_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/sessioneq/sessioneq/arith"
	"github.com/sessioneq/sessioneq/internal/desugar"
	"github.com/sessioneq/sessioneq/internal/term"
	"github.com/sessioneq/sessioneq/internal/testenv/termtest"
	"github.com/sessioneq/sessioneq/internal/validity"
	"github.com/sessioneq/sessioneq/signature"
	"github.com/sessioneq/sessioneq/types"
)

// shared returns the same type with one copy of all parts that are written alike.
func shared(tree types.Type) types.Type {
	copies := map[string]types.Type{}
	var share func(types.Type) types.Type
	share = func(t types.Type) types.Type {
		text := t.String()
		if copies[text] == nil {
			copies[text] = types.Map(t, share)
		}
		return copies[text]
	}
	return share(tree)
}

// shorthand writes out the long parts of a type. LARGE makes it large enough to be shared.
// CROWD binds more variables than a node lists, and ALL mentions them.
var shorthand = strings.NewReplacer(
	"LARGE", "+{"+termtest.Each(64, "l# : 1, ")+"z : 1} *",
	"CROWD", termtest.Each(33, "?w#. "),
	"ALL", "|{"+termtest.Each(33, "w#+")+"0}>",
)

// checkText checks a type with its parts shared, in a definition and in a query, which it returns.
func checkText(t *testing.T, s *term.Store, text string) desugar.Statement {
	src := termtest.Load(t, library+"\ncheck q[a][b]{n}{m}{i : int} : "+shorthand.Replace(text)+" = 1")
	tree, scope := shared(src.Queries[0].Left), termtest.ContextOf(src.Queries[0])
	def := signature.Def{Name: "t", Alias: true, TypeVars: []types.Var{"a", "b"}, Vars: scope.Vars, Sorts: scope.Sorts, Body: tree}
	sig, err := signature.New(append(src.Decls, def)...)
	if err != nil {
		t.Fatal(err)
	}
	table := validity.TableOf(sig)
	use := types.Instance("t", []types.Type{types.Var("a"), types.Var("b")}, arith.Var("n"), arith.Var("m"), arith.Var("i"))
	compareAll(t, s, table, desugar.Query(s, table, scope, use), scope, use)
	return checkQuery(t, s, table, scope, tree)
}

// A large part, written @, becomes one node wherever it takes the same parameters.
func TestSharedPartsInDifferentScopes(t *testing.T) {
	for _, tt := range []struct {
		part, around string
		copies       int
		why          string
	}{
		{"|{n}> a", "@ * @", 1, "in one node"},
		{"|{n}> a", "(?m. @) * ?n. ?[a]. @", 1, "other binders of the same names"},
		{"|{k}> 1", "(?k. @) * ?j. ?k. @", 1, "at another level"},
		{"?{k > 0}. 1", "(?k. @) * (?k:int. @) * ?k:int. @", 2, "another sort"},
		{"x", "(rec x. <> @) * rec x. [] @", 2, "another rec"},
		{"x * y", "rec x. rec y. +{ p : <> @, q : [] @ }", 1, "the same recs"},
		{"|{n+m}> x", "rec x. +{ p : ?n. @, q : ?m. @ }", 2, "another variable is hidden"},
		{"a * b * x", "rec x. +{ p : ?[a]. @, q : ?[b]. @ }", 2, "another type variable is hidden"},
		{"ALL a", "CROWD (<> @) * [] @", 1, "wide, in the same scope"},
		{"ALL a", "CROWD (?k. ?[c]. @) * !k. ![c]. @", 1, "wide, in scopes that are alike"},
		{"ALL |{n}> 1", "CROWD (?n. @) * ?k. @", 2, "wide, after another name"},
		{"ALL ?{k > 0}. 1", "CROWD (?k. @) * ?k:int. @", 2, "wide, after another sort"},
		{"ALL |{n}> 1", "CROWD (?[n]. @) * ?n. @", 2, "wide, after another kind"},
		{"ALL |{n}> 1", "CROWD (?n. ?k. @) * ?m. ?k. @", 2, "wide, where the scopes differ further out"},
		{"ALL x", "CROWD (rec x. <> @) * rec x. [] @", 2, "wide, in another rec"},
		{"ALL a", "CROWD (<> @) * (?k. @) * [] @", 2, "wide, in a longer scope"},
		{"ALL a * b", "CROWD (<> @) * ?[a]. ?[b]. ?n. ?m. ?i:int. CROWD @", 2, "wide, where all is bound once more"},
		{"ALL a * b", "CROWD (?[a]. ?[b]. ?n. ?m. ?i:int. CROWD @) * <> @", 2, "wide, where all was bound once more"},
		{"x", "(rec x. <> @) * (CROWD rec x. ALL @) * rec x. [] @", 3, "wide only where the rec is"},
	} {
		t.Run(tt.why, func(t *testing.T) {
			termtest.Run(t, func(s *term.Store) {
				st := checkText(t, s, strings.ReplaceAll(tt.around, "@", "(!{true}. LARGE "+tt.part+")"))
				copies := 0
				for _, n := range st.Nodes {
					if n.Form == term.Guard && n.Polarity == term.Receive {
						copies++
					}
				}
				if copies != tt.copies {
					t.Errorf("got %d copies, want %d", copies, tt.copies)
				}
			})
		})
	}
}

// These are scopes that the generators seldom make.
func TestRareScopes(t *testing.T) {
	manyTypes := termtest.Each(35, "c# * ")
	for why, text := range map[string]string{
		"a type and an index of one name":   "?[n]. <> (n * |{n}> 1)",
		"one name at two levels":            "(?k. <> |{k}> 1) * ?j. ?k. <> (|{k}> |{k}> 1) * |{j}> 1",
		"two names at one level":            "(?k. |{k}> 1) * ?j. |{j}> 1",
		"two sorts at one level":            "(?k. ?{k > 0}. 1) * ?k:int. ?{k > 0}. 1",
		"wide branches with other integers": "CROWD ?j:int. ?h:int. ?g:int. (?k:int. ALL 1) * (?k. ?l:int. ALL 1) * (?k. ?l. ?o:int. ALL 1) * ?k:int. ?l:int. ALL 1",
		"wide lists of sorts of one length": "CROWD (?j:int. ?k:int. (?l:int. ALL 1) * ALL 1) * ?j. ?k:int. (?l:int. ALL 1) * ?l. ?o:int. ALL 1",
		"a rec with many indices":           "<> rec x" + termtest.Each(34, "{v# = n}") + ". |{v0+m}> x" + termtest.Each(34, "{v#+1}"),
		"a rec with many unused indices":    "<> rec x" + termtest.Each(34, "{v# = n}") + ". |{m}> 1",
		"first values in a wide node":       "CROWD (rec x{k = m}. |{k}> x{n}) * ALL 1",
		"a delay before its name is hidden": "CROWD rec x. ({n}) ?n. ({n}) ALL x",
		"many bound types":                  termtest.Each(35, "?[c#]. ") + "rec x. " + manyTypes + "(a -o dual(b) * x)",
		"a shared rec":                      "(<> rec x{k = n}. LARGE |{k}> x{m}) * [] rec x{k = n}. LARGE |{k}> x{m}",
		"a shared name":                     "both[LARGE a][b]{n} * (both[LARGE a][b]{n} -o dual(both[LARGE a][b]{n}))",
		"a shared name in one node":         "both[both[LARGE a][b]{n}][both[LARGE a][b]{n}]{m}",
		"a shared name in a wide node":      "CROWD <> both[both[LARGE a][b]{n}][both[LARGE a][b]{n}]{m} * ALL 1",
		"an alias of a base type":           "<> rec x{k = n}. ({k}) dual(text)",
	} {
		t.Run(why, func(t *testing.T) { termtest.Run(t, func(s *term.Store) { checkText(t, s, text) }) })
	}
}

func TestManyFreeTypeVariables(t *testing.T) {
	for _, count := range []int{32, 33, 34, 40} {
		var args []types.Type
		tree := types.Type(types.One)
		for _, a := range numbered[types.Var]("c", count) {
			args = append(args, a)
			tree = types.Tensor(a, tree)
		}
		termtest.Run(t, func(s *term.Store) {
			table := termtest.Load(t, library).Table
			checkQuery(t, s, table, validity.Context{}, args...)
			checkQuery(t, s, table, validity.Context{}, types.Var("a"), tree, tree)
		})
	}
}

// Stored proofs give arguments to nodes, so this limit must not move.
func TestWhenANodeIsWide(t *testing.T) {
	table := termtest.Load(t, library).Table
	w := numbered[arith.Var]("w", 34)
	rec := func(vars []arith.Var, constraint arith.Prop) types.Type {
		return &types.Recursive{Var: "x", Vars: vars, First: slices.Repeat([]arith.Expr{arith.Int(0)}, len(vars)), Constraint: constraint, Body: types.One}
	}
	for _, tt := range []struct {
		tree types.Type
		wide bool
	}{
		{types.Pay(sum(w[:32]), types.One), false},
		{types.Pay(sum(w[:33]), types.One), true},
		{rec(w[:32], nil), false},
		{rec(w[:33], nil), true},
		{rec(w[:2], arith.Ge(sum(w[:33]), w[0])), false},
		{rec(w[:2], arith.Ge(sum(w), w[0])), true},
	} {
		termtest.Run(t, func(s *term.Store) {
			if n := checkQuery(t, s, table, validity.Context{Vars: w}, tt.tree).Terms[0].Node; n.Wide != tt.wide {
				t.Errorf("Wide is %v for %v", n.Wide, tt.tree)
			}
		})
	}
}

// Stored proofs name nodes by their positions, so this limit must not move either.
func TestWhenAPartIsShared(t *testing.T) {
	table := termtest.Load(t, library).Table
	both := func(a, b types.Type) types.Type { return types.Instance("both", []types.Type{a, b}, arith.Int(0)) }
	small := types.Always(types.One)
	termtest.Run(t, func(s *term.Store) {
		count := func(left, right types.Type) int {
			return len(checkQuery(t, s, table, validity.Context{}, left, right).Nodes)
		}
		// The ballast comes first, so a part that has it too meets it again.
		twice := func(part types.Type) int { return count(types.Tensor(ballast, types.Tensor(part, part)), small) }
		for _, tt := range []struct {
			part  types.Type
			nodes int
		}{
			{modals(63, types.One), 2 * 63},
			{modals(64, types.One), 64},
			{both(modals(61, types.One), types.One), 2 * 61},
			{both(modals(62, types.One), types.One), 62},
			{types.Always(both(modals(60, types.One), types.One)), 2 * 61},
			{types.Always(ballast), 1},
			{both(ballast, small), 1},
		} {
			if got := twice(tt.part) - twice(types.One); got != tt.nodes {
				t.Errorf("twice %v makes %d nodes, want %d", tt.part, got, tt.nodes)
			}
		}
		if got := count(ballast, ballast); got != 1+2*64 {
			t.Errorf("the sides of a query have %d nodes, but must share none", got)
		}
	})
}

// Definitions with the same parameters share the list of their sorts, which wide nodes extend.
func TestWideDefinitionsKeepTheirSorts(t *testing.T) {
	src := termtest.Load(t, shorthand.Replace(`
		type s = ?j:int. CROWD ALL 1
		type t{i : int} = ?j:int. CROWD ALL 1
		type u = ?j:int. CROWD ALL 1
		type v{i : int} = ?j. ?k:int. CROWD ALL 1
		check q{i : int} : t{i} = v{i}`))
	q := src.Queries[0]
	termtest.Run(t, func(s *term.Store) { checkQuery(t, s, src.Table, termtest.ContextOf(q), q.Left, q.Right) })
}

func TestPartsAreInBreadthFirstOrder(t *testing.T) {
	src := termtest.Load(t, library+"\ntype t = +{ q : |{2}> |{4}> rec unused. t, p : both[|{0}> 1][|{1}> |{3}> 1]{0} }")
	termtest.Run(t, func(s *term.Store) {
		var amounts []arith.Expr
		for _, n := range desugar.Parts(s.Meter, src.Generic(s, "t").Node)[1:] {
			amounts = append(amounts, n.Written.(*types.Potential).Amount)
		}
		if got := fmt.Sprint(amounts); got != "[0 1 2 3 4]" {
			t.Errorf("got the order %s", got)
		}
	})
}

// A long walk notes the parts that it has seen. One below a binder has more to give later.
func TestSharedArithmeticBelowABinder(t *testing.T) {
	long := arith.Int(0)
	for range 1100 {
		long = arith.Add(long, arith.Int(1))
	}
	part := arith.Add(arith.Var("n"), arith.Var("m"))
	cond := arith.And(arith.Gt(long, arith.Var("m")), arith.Exists("n", arith.Eq(part, arith.Int(7))), arith.Gt(part, arith.Int(2)))
	table := termtest.Load(t, library).Table
	termtest.Run(t, func(s *term.Store) {
		checkQuery(t, s, table, validity.Context{Vars: []arith.Var{"n", "m"}}, types.Assert(cond, types.One), types.Assume(cond, types.One))
	})
}

// The trees of a signature may share a list of indices, or the start of one.
func TestNamesShareTheirIndices(t *testing.T) {
	table := termtest.Load(t, "type one{n} = |{n}> 1  type two{n}{m} = |{n}> |{m}> 1").Table
	indices := []arith.Expr{arith.Int(1), arith.Int(2)}
	one, two := &types.Named{Name: "one", Indices: indices[:1]}, &types.Named{Name: "two", Indices: indices}
	termtest.Run(t, func(s *term.Store) { checkQuery(t, s, table, validity.Context{}, one, two, two, one) })
}
