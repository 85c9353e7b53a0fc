package shortcut_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/sessioneq/sessioneq/arith"
	"github.com/sessioneq/sessioneq/equality/internal/shortcut"
	"github.com/sessioneq/sessioneq/internal/validity"
	"github.com/sessioneq/sessioneq/signature"
	"github.com/sessioneq/sessioneq/syntax"
	"github.com/sessioneq/sessioneq/types"
)

const definitions = `
	type text
	type one = 1
	type pay{n} = |{n}> 1
	type more{n} = |{n+1}> 1
	type twice{m}{n} = |{m}> |{n}> 1
	type send{n} = ?k. |{k}> |{n}> |{k}> 1
	type sum{n} = ?k. |{k+n}> 1
	type hide{n} = ?n. |{n}> 1
	type box[a] = a * 1
	type poly[a] = ?[b]. b * a * b
	type hidden[a] = ?[a]. a
	type both[a]{n} = ?k. a * |{n}> |{k}> 1
	type done[k] := k
`

type answer string

const (
	copied     answer = "copied"
	calculated answer = "calculated"
	declined   answer = "declined"
)

func parse(t *testing.T, text string) *syntax.File {
	t.Helper()
	file, err := syntax.Parse("", []byte(text))
	if err != nil {
		t.Fatal(err)
	}
	return file
}

func tableOf(t *testing.T, text string) *validity.Table {
	t.Helper()
	sig, err := signature.New(parse(t, text).Decls...)
	if err != nil {
		t.Fatal(err)
	}
	return validity.TableOf(sig)
}

// expect asks about a claim both ways round. If just one side is a name, that must be the original.
func expect(t *testing.T, table *validity.Table, want answer, claim string) {
	t.Helper()
	if !strings.HasPrefix(claim, "{") {
		claim = "{m}{n}{k} : " + claim
	}
	q := parse(t, "check q[a][b]"+claim).Queries[0]
	for _, sides := range [][2]types.Type{{q.Left, q.Right}, {q.Right, q.Left}} {
		original, arithmetic := shortcut.Original(table, q.Vars, q.Constraints, sides[0], sides[1])
		got := copied
		switch {
		case original == nil:
			got = declined
		case arithmetic:
			got = calculated
		}
		_, leftIsName := q.Left.(*types.Named)
		_, rightIsName := q.Right.(*types.Named)
		if got != want || original != nil && leftIsName && !rightIsName && original != q.Left {
			t.Errorf("%.200s: %s, with the original %.200v; want %s", claim, got, original, want)
		}
	}
}

// Each of these differs from some other in one thing only.
var distinctTypes = []string{
	"1", "a", "b", "one", "text", "pay{n}", "pay{m}", "more{n}", "box[a]", "box[b]", "box[a][a]", "pay{n}{n}",
	"+{ l : 1 }", "&{ l : 1 }", "+{ r : 1 }", "+{ l : a }", "+{ l : 1, r : 1 }", "+{ l : 1, r : a }", "+{ r : 1, l : a }", "+{ r : 1, x : 1 }",
	"b * b", "b -o b", "a * b", "b * a", "?{true}. 1", "!{true}. 1", "?{false}. 1", "?{true}. a",
	"?x. 1", "!x. 1", "?x. a", "?n. |{n}> 1", "?x. |{n}> 1", "?x. |{m}> 1", "?x. ?y. |{x}> 1", "?x. ?x. |{x}> 1", "?x. |{1}> 1",
	"?[c]. 1", "![c]. 1", "?[a]. a", "?[c]. a", "?[c]. ?[d]. c", "?[c]. ?[c]. c", "?[n]. |{n}> 1", "?a. a * 1", "?x. ?[x]. |{x}> 1",
	"(?x. 1) * |{x}> 1", "(?x. 1) * |{y}> 1",
	"|{2}> 1", "<{2}| 1", "|{3}> 1", "|{2}> a", "({2}) 1", "({3}) 1", "({2}) a", "<> 1", "[] 1", "<> a",
	"|{m}> a", "|{m+n}> a", "|{m-n}> a", "|{m+k}> a", "|{k+n}> a", "|{-m}> a", "|{-n}> a", "|{m*n}> a", "|{m*k}> a", "|{0}> a", "|{_}> a",
	"?{m < n}. 1", "?{m > n}. 1", "?{k < n}. 1", "?{m < k}. 1", "?{2 | n}. 1", "?{3 | n}. 1", "?{2 | m}. 1", "?{~(m < n)}. 1", "?{~(m > n)}. 1",
	`?{m < n /\ k < n}. 1`, `?{m < n \/ k < n}. 1`, `?{m > n /\ k < n}. 1`, `?{m < n /\ k > n}. 1`,
	"?{?x. x < n}. 1", "?{!x. x < n}. 1", "?{?x. x > n}. 1", "?{?x. m < n}. 1", "?{?n. n < n}. 1",
}

func TestOnlyACopyRepeatsAType(t *testing.T) {
	table := tableOf(t, definitions)
	parsed := make([]types.Type, len(distinctTypes))
	for i, text := range distinctTypes {
		expect(t, table, copied, fmt.Sprintf("<> %s = <> %[1]s", text))
		parsed[i] = types.Always(parse(t, "check q[a][b] : "+text+" = 1").Queries[0].Left)
	}
	for i, a := range parsed {
		for _, b := range parsed[:i] {
			for _, sides := range [][2]types.Type{{a, b}, {b, a}} {
				if original, _ := shortcut.Original(table, []arith.Var{"m", "n", "k", "_"}, nil, sides[0], sides[1]); original != nil {
					t.Errorf("%v is taken for %v", sides[0], sides[1])
				}
			}
		}
	}
}

func TestRenamingsUnfoldingsAndEqualIndices(t *testing.T) {
	table := tableOf(t, definitions)
	for claim, want := range map[string]answer{
		"+{ l : 1, r : a } = +{ r : a, l : 1 }":         copied,
		"?x. ?y. |{x}> 1 = ?y. ?x. |{y}> 1":             copied,
		"?[c]. ?[d]. c = ?[d]. ?[c]. d":                 copied,
		"?{?x. x < n}. |{x}> 1 = ?{?y. y < n}. |{x}> 1": copied,
		"(?[a]. 1) * a = (?[c]. 1) * a":                 copied,
		"?n. ?[n]. |{n}> 1 = ?x. ?[c]. |{x}> 1":         copied,
		"?x. ?[c]. c = ?c. ?[x]. x":                     copied,
		"?[c]. ?x. c = ?[y]. ?y. y":                     copied,
		"?[y]. ?y. y = ?[y]. ?y. y":                     copied,
		"(?m. 1) * |{m}> 1 = (?n. 1) * |{n}> 1":         declined,
		"{m}{n}{k | m = n} : pay{m + k*k} = pay{n}":     declined,
		"?_. 1 = ?_. 1":                                 declined,
		"?_. 1 = ?x. 1":                                 copied,
		"?x:int. 1 = ?x. 1":                             declined,
		"?{?x:int. x < 0}. 1 = ?{?x. x < 0}. 1":         declined,
		"dual(1) = 1":                                   declined,
		"if(true, 1, a) = if(true, 1, b)":               declined,
		"|{if(true, 1, 2)}> 1 = |{if(true, 2, 1)}> 1":   declined,
		"one = one":                                          copied,
		"one = 1":                                            copied,
		"text = 1":                                           declined,
		"missing = 1":                                        declined,
		"one[a] = 1":                                         declined,
		"one{n} = 1":                                         declined,
		"done[a] = a":                                        copied,
		"done[a] = b":                                        declined,
		"twice{n}{m} = |{n}> |{m}> 1":                        copied,
		"twice{n}{m} = |{m}> |{n}> 1":                        declined,
		"twice{n+1}{m} = |{n+1}> |{m}> 1":                    copied,
		"twice{n+1}{m} = |{n+1}> |{n}> 1":                    declined,
		"pay{0} = |{n}> 1":                                   declined,
		"pay{n} = |{0}> 1":                                   declined,
		"hide{m} = ?x. |{x}> 1":                              copied,
		"hide{m} = ?x. |{m}> 1":                              declined,
		"send{k} = ?x. |{x}> |{k}> |{x}> 1":                  copied,
		"send{k} = ?k. |{k}> |{k}> |{k}> 1":                  declined,
		"send{k+1} = ?x. |{x}> |{k+1}> |{x}> 1":              copied,
		"send{k+1} = ?k. |{k}> |{k+1}> |{k}> 1":              declined,
		"box[a * b] = (a * b) * 1":                           copied,
		"box[b] = a * 1":                                     declined,
		"poly[b] = ?[c]. c * b * c":                          copied,
		"poly[b] = ?[b]. b * b * b":                          declined,
		"hidden[b] = ?[c]. c":                                copied,
		"hidden[b] = ?[c]. b":                                declined,
		"both[|{k}> 1]{m} = ?x. (|{k}> 1) * |{m}> |{x}> 1":   copied,
		"both[|{k}> 1]{m} = ?x. (|{x}> 1) * |{m}> |{x}> 1":   declined,
		"both[|{n+0}> 1]{m} = ?x. (|{n}> 1) * |{m}> |{x}> 1": calculated,
		"both[|{n+0}> 1]{m} = ?x. (|{m}> 1) * |{m}> |{x}> 1": declined,
		"pay{m+n} = pay{n+m}":                                calculated,
		"more{m+1} = |{m+2}> 1":                              calculated,
		"more{m+1} = |{m+1}> 1":                              declined,
		"sum{k} = ?x. |{k+x}> 1":                             calculated,
		"sum{k} = ?k. |{2*k}> 1":                             declined,
		"sum{m} = ?x. |{2*x}> 1":                             declined,
		"?x. |{x+0}> 1 = ?y. |{y}> 1":                        calculated,
		"?x. |{x+0}> 1 = ?y. |{m}> 1":                        declined,
		"pay{x-x} = pay{0}":                                  declined,
		"{_} : pay{_-_} = pay{0}":                            declined,
		"pay{m*n} = pay{n*m}":                                declined,
		"{m}{n}{k | n = 1024*k /\\ m = 1024*n} : pay{m} = pay{1048576*k}": calculated,
		"{m}{n | m = n+1} : pay{m} = pay{n+1}":                            calculated,
		"{m}{n | m = n+1} : pay{m} = pay{n}":                              declined,
		"{m}{n | m >= n} : pay{m} = pay{n}":                               declined,
		"{m}{n | m = n} : ?m. pay{m} = ?m. pay{n}":                        declined,
		"{m}{n | m = n} : ?_. |{m}> 1 = ?x. |{n}> 1":                      calculated,
		"|{m+n}> ?x. 1 = |{n+m}> ?_. 1":                                   calculated,
		"?x. ?x. |{n+0}> |{x}> 1 = ?x. ?_. |{n}> |{x}> 1":                 declined,
		"?x. |{n}> ?x. |{x}> 1 = ?y. |{n}> ?_. |{_}> 1":                   copied,
		"?x. ?x. ?x. ?x. ?x. ?x. 1 = ?x. ?x. ?x. ?x. ?x. ?_. 1":           copied,
	} {
		expect(t, table, want, claim)
	}
}

// A side with a fault of its own may be the original, which is then validated. It may not be the other.
func TestAMalformedTreeRepeatsNothing(t *testing.T) {
	table := tableOf(t, definitions)
	one, n := types.One, arith.Var("n")
	less := arith.Lt(n, n)
	guard := func(p arith.Prop) types.Type { return &types.Guard{Cond: p, Next: one} }
	for _, pair := range [][2]types.Type{
		{one, nil}, {one, types.Unit(2)},
		{types.Name("one"), (*types.Named)(nil)},
		{types.Always(types.Name("one")), types.Always((*types.Named)(nil))},
		{one, (*types.Named)(nil)},
		{types.Var(""), one},
		{types.Plus(types.On("l", one)), (*types.Choice)(nil)},
		{types.Plus(types.On("l", one), types.On("r", one)), types.Plus(types.On("l", one), types.On("l", one))},
		{types.Tensor(one, one), (*types.Channel)(nil)},
		{guard(less), (*types.Guard)(nil)},
		{types.Exists(n, one), (*types.IndexQuantifier)(nil)},
		{types.Exists(n, one), types.Exists("", one)},
		{types.ExistsType("a", one), (*types.TypeQuantifier)(nil)},
		{types.ExistsType("a", one), types.ExistsType("\xff", one)},
		{types.Pay(n, one), (*types.Potential)(nil)},
		{types.After(n, one), (*types.Delay)(nil)},
		{types.Always(one), (*types.Modal)(nil)},
		{types.Pay(arith.Add(n, n), one), types.Pay((*arith.Binary)(nil), one)},
		{types.Pay(arith.Neg(n), one), types.Pay((*arith.Negation)(nil), one)},
		{guard(less), guard((*arith.Comparison)(nil))},
		{guard(arith.Divides(2, n)), guard((*arith.Divisibility)(nil))},
		{guard(arith.Not(less)), guard((*arith.Complement)(nil))},
		{guard(arith.And(less, less)), guard((*arith.Compound)(nil))},
		{guard(arith.Exists(n, less)), guard((*arith.Quantified)(nil))},
		{guard(arith.Exists("x", less)), guard(arith.Exists("", less))},
	} {
		for _, sides := range [][2]types.Type{pair, {pair[1], pair[0]}} {
			original, _ := shortcut.Original(table, []arith.Var{n}, nil, sides[0], sides[1])
			if original != nil && table.IsValid(t.Context(), []arith.Var{n}, nil, original) {
				t.Errorf("%v is taken for %v", sides[0], sides[1])
			}
		}
	}
}

func TestTheWorkIsBounded(t *testing.T) {
	cyclicType, sum, negation, not := &types.Modal{}, &arith.Binary{}, &arith.Negation{}, &arith.Complement{}
	cyclicType.Next = cyclicType
	sum.Left, sum.Right = sum, sum
	negation.Operand = negation
	not.Operand = not
	wide := &types.Named{Name: "t"}
	for range 5000 {
		wide.Indices = append(wide.Indices, arith.Int(0))
	}
	for i, typ := range []types.Type{cyclicType, types.Pay(sum, types.One), types.Pay(negation, types.One), types.Assert(not, types.One), wide} {
		if original, _ := shortcut.Original(&validity.Table{}, nil, nil, typ, typ); original != nil {
			t.Errorf("tree %d is accepted", i)
		}
	}

	var params, zeros strings.Builder
	for i := range 40 {
		fmt.Fprintf(&params, "{x%d}", i)
		zeros.WriteString("{0}")
	}
	table := tableOf(t, "type t"+params.String()+" = 1")
	expect(t, table, declined, "t"+zeros.String()+" = 1")
	deep := strings.Repeat("?x. ", 20) + "1"
	expect(t, table, declined, deep+" = "+deep)
}
