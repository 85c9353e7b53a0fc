package syntax_test

import (
	"errors"
	"fmt"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/sessioneq/sessioneq/arith"
	"github.com/sessioneq/sessioneq/signature"
	"github.com/sessioneq/sessioneq/syntax"
	"github.com/sessioneq/sessioneq/types"
)

func parserOf(text string) *syntax.Parser {
	source, _ := syntax.NewSource("", []byte(text))
	return syntax.Config{}.Parser(source, source.Span())
}

// whole reads all of the text with read.
func whole[T any](text string, read func(*syntax.Parser) T) (T, error) {
	p := parserOf(text)
	tree := read(p)
	if p.Peek().Kind != syntax.End {
		p.Expected("the end")
	}
	return tree, p.Err()
}

func mustParse(tb testing.TB, text string) *syntax.File {
	tb.Helper()
	file, err := syntax.Parse("", []byte(text))
	if err != nil {
		tb.Fatal(err)
	}
	return file
}

func parseWithErrors(text string) (*syntax.File, syntax.Errors) {
	file, err := syntax.Parse("", []byte(text))
	var errs syntax.Errors
	errors.As(err, &errs)
	return file, errs
}

func TestPropositions(t *testing.T) {
	a, b, c := arith.Var("a"), arith.Var("b"), arith.Var("c")
	p, q, r := arith.Gt(a, b), arith.Gt(b, c), arith.Gt(c, a)
	for text, want := range map[string]arith.Prop{
		"a-b-c = a+b*c":               arith.Eq(arith.Sub(arith.Sub(a, b), c), arith.Add(a, arith.Mul(b, c))),
		"-a*b <> -3":                  arith.Ne(arith.Mul(arith.Neg(a), b), arith.Int(-3)),
		"-(3) <= 007":                 arith.Le(arith.Neg(arith.Int(3)), arith.Int(7)),
		"((a)+b)*c >= (a)":            arith.Ge(arith.Mul(arith.Add(a, b), c), a),
		`a>b /\ b>c /\ c>a`:           arith.And(p, q, r),
		`a>b /\ b>c \/ c>a`:           arith.Or(arith.And(p, q), r),
		`a>b => b>c => c>a`:           arith.Implies(p, arith.Implies(q, r)),
		`~a>b /\ ((b>c))`:             arith.And(arith.Not(p), q),
		`a>b /\ ?c. b>c => c>a`:       arith.And(p, arith.Exists(c, arith.Implies(q, r))),
		`~!c. b>c \/ c>a`:             arith.Not(arith.Forall(c, arith.Or(q, r))),
		`2 | a+b \/ false`:            arith.Or(arith.Divides(2, arith.Add(a, b)), arith.False),
		"true => true < false":        arith.Implies(arith.True, arith.Lt(arith.Var("true"), arith.Var("false"))),
		"¬ a ≠ b − c ∧ ∃c. a ≥ b × c": arith.And(arith.Not(arith.Ne(a, arith.Sub(b, c))), arith.Exists(c, arith.Ge(a, arith.Mul(b, c)))),
	} {
		got, err := whole(text, (*syntax.Parser).Prop)
		if diff := cmp.Diff(want, got); err != nil || diff != "" {
			t.Errorf("%s: %v\n%s", text, err, diff)
		}
	}
}

func TestTypes(t *testing.T) {
	a, u, n, one := types.Var("a"), types.Name("u"), arith.Var("n"), arith.Int(1)
	for text, want := range map[string]types.Type{
		"a * u -o 1":             types.Tensor(a, types.Lolli(u, types.One)),
		"(a -o u) * 1":           types.Tensor(types.Lolli(a, u), types.One),
		"?{n > 1}. a * u":        types.Assert(arith.Gt(n, one), types.Tensor(a, u)),
		"!n. ?n. u{n}":           types.Forall(n, types.Exists(n, types.Name("u", n))),
		"(?[u]. u) * u":          types.Tensor(types.ExistsType("u", types.Var("u")), u),
		"(![a]. a) * a":          types.Tensor(types.ForallType(a, a), a),
		"|> <| | {n} > <{n}| 1":  types.Pay(one, types.Get(one, types.Pay(n, types.Get(n, types.One)))),
		"( ) `({n}) [ ] < > 1":   types.After(one, types.After(one, types.After(n, types.Always(types.Eventually(types.One))))),
		"u[[] a][u]{n}{1}":       types.Instance("u", []types.Type{types.Always(a), u}, n, one),
		"&{close : 1, check: u}": types.With(types.On("close", types.One), types.On("check", u)),
		"⊕{l’ : a ⊗ u ⊸ a −o 1}": types.Plus(types.On("l'", types.Tensor(a, types.Lolli(u, types.Lolli(a, types.One))))),
	} {
		got, err := whole(text, func(p *syntax.Parser) types.Type { return p.Type(a) })
		if diff := cmp.Diff(want, got); err != nil || diff != "" {
			t.Errorf("%s: %v\n%s", text, err, diff)
		}
	}
}

func TestEquations(t *testing.T) {
	for _, tt := range []struct{ text, want, why string }{
		{"eqtype t{n+k} = u{m}{n}", "eqtype {n}{k}{m} : t{n+k} = u{m}{n}", "variables in the order of first use"},
		{"eqtype t[a][later] <= t[b * a][1] type later = 1", "eqtype [a][b] : t[a][later] <= t[b * a][1]", "a later definition counts"},
		{"eqtype t = u", "eqtype t = u", "a whole side is a name, even an undefined one"},
		{"eqtype t[?[a]. a] = t[?n. u{n}]", "eqtype t[?[a]. a] = t[?n. u{n}]", "bound variables are not free"},
		{"eqtype t[a] = t[a{1}]", "eqtype [a] : t[a] = t[a{1}]", "what has arguments is no variable"},
		{"eqtype : t[a] = u", "eqtype t[a] = u", "the explicit form infers nothing"},
		{"eqtype t[elsewhere] = u", "eqtype t[elsewhere] = u", "the configuration defines it"},
		{"eqtype t[a] <= t[b] if a <= b, u{n} = 1", "eqtype [a][b]{n} : t[a] <= t[b] if a <= b, u{n} = 1", "premises"},
		{"eqtype [if] : if' = t[if] if if = if", "eqtype [if] : if' = t[if] if if = if", "if is not reserved"},
		{"eqtype {m | m > 0}{n | n > 0} : t = u", `eqtype {m}{n | m > 0 /\ n > 0} : t = u`, "constraints are joined"},
	} {
		config := syntax.Config{Defined: func(name string) bool { return name == "elsewhere" }}
		file, err := config.Parse("", []byte(tt.text))
		if err != nil {
			t.Fatal(err)
		}
		if diff := cmp.Diff(mustParse(t, explicit(tt.want)).Decls[0], file.Decls[0]); diff != "" {
			t.Errorf("%s (%s):\n%s", tt.text, tt.why, diff)
		}
	}
}

// explicit gives an eqtype without parameters the colon that says it has none.
func explicit(equation string) string {
	if strings.Contains(equation, " : ") {
		return equation
	}
	return strings.Replace(equation, "eqtype ", "eqtype : ", 1)
}

func TestSyntaxErrors(t *testing.T) {
	for text, want := range map[string]string{
		"type t = ?{n > 0} 1":                     `1:19: expected a dot`,
		"type t = +{a : 1\n\ntype u = 1":          `1:17: expected "," or "}", but the declaration ends here`,
		"type t = +{a : 1,,}":                     `1:18: expected a label, found ","`,
		"type t = +{exec : 1}":                    `1:12: the label exec needs double quotes`,
		"type t = % nothing\n":                    `1:9: expected a type, but the text ends here`,
		"type t = rec a. a[1]":                    `1:17: a is the name of a rec here`,
		"type t{n}[a] = 1":                        `1:10: types in [ ] come before`,
		"type t = u{m, n}":                        `1:13: each parameter or argument has its own brackets`,
		"type t = u{(n > 0)}":                     `1:12: expected an index expression, found a proposition`,
		"type t = ?{n}. 1":                        `1:13: expected a comparison`,
		"type t = ?{0 < n < 2}. 1":                `1:18: a comparison takes two expressions`,
		"type t = ?{0 | n}. 1":                    `1:12: the divisor is 0`,
		"type t = ?{-2 | n}. 1":                   `1:12: the divisor is negative`,
		"type t = ?{k | n}. 1":                    `1:12: the divisor before | must be a number`,
		"type t = u{n-one}":                       `put a space after the minus`,
		"type t = ?{n<-1}. 1":                     `put a space before a minus`,
		"type t = ?{n != 0}. 1":                   `"not equal" is <>`,
		"type t = ?{n == 0}. 1":                   `"equal" is a single =`,
		"type t = ?{n > 0 && n < 2}. 1":           `"and" is /\`,
		"type t = ?{n > 0 || n < 2}. 1":           `"or" is \/`,
		"type t = 1 -> 1":                         `a channel is received with -o`,
		"check q : t <: u":                        `subtyping is <=`,
		"type t = 1 ⊸ □ 1":                        `1:14: unexpected sign □; type []`,
		"type t = u₁":                             `1:11: unexpected sign ₁; type 1`,
		"type café = 1":                           `1:9: unexpected letter é`,
		"type t = \x1b[2J":                        `1:10: unexpected character U+001B`,
		"type t\x92 = 1":                          `1:7: unexpected byte 0x92`,
		"// remark\ntype t = 1":                   `a comment starts with %`,
		"#check q : 1 = 1":                        `1:1: unknown pragma`,
		"type t = 1\n (* (* *)":                   `2:2: this comment is never closed`,
		"type t = +{ (* a : 1 }":                  `1:13: this comment is never closed`,
		"exec f\n(* check q : 1 = 1":              `2:1: this comment is never closed`,
		"check q[a][a] : a = a":                   `1:1: type parameter a occurs twice`,
		"check q 1 = 1":                           `1:9: expected ":"`,
		"type t = 1\nchekc q : t = t":             `2:1: no declaration starts with "chekc"; did you mean check?`,
		"exec f\nRefute q{n} : t = t":             `2:1: no declaration starts with "Refute"; did you mean refute?`,
		"proc x <- f = x <- g y\ntyp t = 1":       `2:1: no declaration starts with "typ"; did you mean type?`,
		"decl f : . |- (x : 1)\neqtpye t <= u":    `2:1: no declaration starts with "eqtpye"; did you mean eqtype?`,
		"proc x <- f = close x\ncheck : 1 = 1":    `2:7: expected the name of the query`,
		"proc x <- f = close x\nverify q : 1 = 1": `2:10: unexpected ":" in a process`,
		"proc x <- f = close x\ncheck q{n : 1":    `2:13: expected "int"`,
	} {
		if _, errs := parseWithErrors(text); len(errs) != 1 || !strings.Contains(errs[0].Error(), want) {
			t.Errorf("%q:\ngot  %v\nwant one error with %s", text, errs, want)
		}
	}
}

func TestRecovery(t *testing.T) {
	file, errs := parseWithErrors(`type good = 1
type cut = 1 *
check first : good = good
type arrow = 1
  -> 1
tpye misspelt = 1
refute broken : = 1
eqtype good = good 1
check second : cut = arrow
type open = ) (* never`)
	var lines []int
	for _, e := range errs {
		lines = append(lines, e.Position.Line)
	}
	if diff := cmp.Diff([]int{3, 5, 6, 7, 8, 10, 10}, lines); diff != "" {
		t.Errorf("%v\n%s", errs, diff)
	}
	want := []signature.Decl{
		signature.Def{Name: "good", Body: types.One}, signature.Def{Name: "cut"}, signature.Def{Name: "arrow"},
		signature.Def{Name: "misspelt"}, signature.Def{Name: "open"},
	}
	if diff := cmp.Diff(want, file.Decls); diff != "" {
		t.Error(diff)
	}
	if got := fmt.Sprint(file.Queries); got != "[check first : good = good check second : cut = arrow]" {
		t.Errorf("queries: %s", got)
	}
}

func TestProcessesAndPragmas(t *testing.T) {
	pragmas := []string{"#options --syntax=explicit", "#test approx success"}
	processes := []string{
		"decl check[a]{n | n <= 1} : (refute : +{check : a}) |{n}- (z : ?{n = 0}. 1)",
		"proc z <- check[a]{n} refute =\n check <- f[+{l : 1}] ;\n assert z {n = 0} ; z <- g check refute",
		"proc z <- f = z <- g\n check",
		"exec check",
	}
	query := "check check[a] : a <= a"
	file := mustParse(t, strings.Join(pragmas, "\r\n")+"\n"+strings.Join(processes, " (* type *) "+query+" % proc\n"))
	texts := func(spans []syntax.Span) (texts []string) {
		for _, span := range spans {
			texts = append(texts, file.Source.Text(span))
		}
		return texts
	}
	if diff := cmp.Diff([][]string{pragmas, processes}, [][]string{texts(file.Pragmas), texts(file.Processes)}); diff != "" {
		t.Error(diff)
	}
	if len(file.Queries) != 3 || file.Source.Text(file.Queries[2].Span) != query {
		t.Errorf("queries: %v", file.Queries)
	}
}

func TestReservedWords(t *testing.T) {
	config := syntax.Config{Reserved: func(word string) bool { return word == "close" }}
	_, err := config.Parse("", []byte("proc x <- f = close x\ntype t = +{close : 1}"))
	if want := `2:12: the label close needs double quotes, as it is a reserved word: write "close"`; err == nil || err.Error() != want {
		t.Errorf("got %v, want %s", err, want)
	}
}

func TestZeroValuesAndWildSpans(t *testing.T) {
	source, _ := syntax.NewSource("", []byte("1"))
	for _, source := range []*syntax.Source{nil, {}, source} {
		for _, span := range []syntax.Span{{-5, -1}, {7, 3}, {1, 99}} {
			if text, line := source.Text(span), source.Position(span).Line; text != "" || line != 1 {
				t.Errorf("%v: text %q on line %d", span, text, line)
			}
			if excerpt := source.Excerpt(span); !strings.HasSuffix(excerpt, "^") {
				t.Errorf("%v: excerpt %q", span, excerpt)
			}
			for _, p := range []*syntax.Parser{syntax.Config{}.Parser(source, span), {}} {
				if p.Type(); p.Err() == nil {
					t.Errorf("%v: read a type from nothing", span)
				}
			}
		}
	}
}
