package signature_test

import (
	"context"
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

func parse(t *testing.T, text string) []signature.Decl {
	t.Helper()
	file, err := syntax.Parse("", []byte(text))
	if err != nil {
		t.Fatal(err)
	}
	return file.Decls
}

func faults(t *testing.T, err error) (errs signature.Errors) {
	t.Helper()
	if !errors.As(err, &errs) {
		t.Fatalf("got %v, want signature.Errors", err)
	}
	return errs
}

func names(sig *signature.Signature) (defined []string) {
	for _, d := range sig.Decls() {
		if def, ok := d.(signature.Def); ok {
			defined = append(defined, def.Name)
		}
	}
	return defined
}

func TestValid(t *testing.T) {
	for _, tt := range []struct{ text, why string }{
		{`type t{n} = ?{n > 0}. t{n-1}`, "the guard covers the subtraction"},
		{`type t{n} = ?{n <> 0}. t{n-1}`, "variables are natural"},
		{`type t{n} = ?k. ?{n = 2*k+1}. t{n-1}`, "an odd number is positive"},
		{`type t{n | n > 1} = +{a : |{n-2}> t{n+1}}`, "a definition's own constraint is in force"},
		{`type t{n} = ?{n > 0}. |{n*n - n}> 1`, "a square is at least its root"},
		{`type t = ?{false}. |{0-1}> 1`, "nothing follows a false guard"},
		{`type t{n} = ?{n > 0}. ?k. ?{?n. n = k}. t{n-1}`, "a quantifier in a guard hides n only there"},
		{`type t{_}{_} = +{a : u} type u = () +{b : t{0}{1}}`, "_ may repeat, and order is free"},
		{`type t{_ | _ > 0}{_'} = |{_ - 1}> ?_. |{_}> 1 eqtype t{_ + 1}{0} = t{_ + 1}{1}`, "Rast lets _ be mentioned"},
		{`type t{z : int} = +{a : t{z-1}}`, "an integer parameter takes any index"},
		{`type t{z : int} = |{z mod 7}> |{max(z, 0)}> |{if(z < 0, -z, z)}> |{z * z}> 1`, "these are never negative"},
		{`type t{n}{d} = ?{n div d > 0}. ?k. |{n div d - 1}> 1`, "a quotient is one number wherever it is written"},
		{`type t{n} = ?{n mod 2 = 1}. ?k. ?{min(k, n) > 2}. ?m. |{k + n - 6}> 1`, "variables and remainders do not mix"},
		{`type t{n} = ?{n > 5}. rec x{i = n | i > 0}. |{n - 6}> |{i - 1}> x{1}`, "a rec sees the promises around it"},
		{`type t{n} = rec x{i = 0 | i <= n}. ?{i < n}. ?n. x{i+1}`, "its constraint speaks of the n outside"},
		{`type t = rec x. l[x] type l[a] = +{a : a}`, "a type argument lies behind a message"},
		{`type c = dual(s) type s = +{a : rec y. () dual(c)} type r = rec x. s`, "no cycle is free of messages"},
		{`type t[a] := () u[a] type u[a] = a * a type w := b type b`, "an alias may be a name"},
		{`type a <= b, c, b type b <= d type c <= d type d eqtype a <= d`, "base types may form a diamond"},
		{`type t[a] = a * a{0} type a{n} = 01`, "with arguments a word is a definition, and 01 is 1"},
	} {
		if _, err := signature.New(parse(t, tt.text)...); err != nil {
			t.Errorf("%s: %v (%s)", tt.text, err, tt.why)
		}
	}
}

func TestFaults(t *testing.T) {
	for _, tt := range []struct {
		text    string
		code    signature.Code
		path    []int
		message string
	}{
		{`type t{n} = +{a : 1, b : t{n-1}}`, signature.Violated, []int{2, 1, 0}, "index n-1 of t is negative when n = 0; guard it with ?{n > 0}"},
		{`type t{n} = ?{n > 0}. ?n. t{n-1}`, signature.Violated, []int{2, 1, 0, 0}, "negative when n = 0"},
		{`type t{n}{m} = ?{n > m}. t{m-n}{0}`, signature.Violated, []int{2, 1, 0}, "guard it with ?{m >= n}"},
		{`type t{n | n < 3} = +{a : t{n+1}}`, signature.Violated, []int{2, 0}, "n < 3 of t does not hold of t{n+1} when n = 2"},
		{`type t = +{a : ({2}) ({0-1}) 1}`, signature.Violated, []int{2, 0, 1, 0}, "delay 0-1 is negative"},
		{`type t{x}{y}{z} = ?{x*x*x + y*y*y = z*z*z /\ x*y > 0}. |{0-1}> 1`, signature.Undecided, []int{2, 1, 0}, "cannot tell"},
		{`type t{z : int} = ({z}) 1`, signature.Violated, []int{2, 0}, "when z = -1"},
		{`type t{z : int}{d} = |{z mod d}> 1`, signature.Violated, []int{2, 0}, "d = 0"},
		{`type t{n} = |{max(-1, n-1)}> 1`, signature.Violated, []int{2, 0}, "when n = 0"},
		{`type t{n} = ?{n mod 2 = 1}. ?k. |{k - 1}> 1`, signature.Violated, []int{2, 1, 0, 0}, "k = 0, n = 1"},
		{`type t{n} = rec x{i = 0 | i <= n}. ?n. ?{i < n}. x{i+1}`, signature.Violated, []int{2, 2, 0, 1}, "i <= n of x does not hold"},
		{`type t = rec x{i = i}. 1`, signature.Unbound, []int{2, 0}, "unbound index variable i"},
		{`type t = rec x{i = 0}. [] x`, signature.Arity, []int{2, 1, 0}, "takes 1 index"},
		{`type t = rec x. [] rec y. dual(() y)`, signature.NotContractive, []int{2, 0, 0, 0, 0, 1}, "rec y is not contractive"},
		{`type t = rec x. () t`, signature.NotContractive, []int{2}, "leads back to itself"},
		{`type t[a] = rec x. a`, signature.NotContractive, []int{2}, "a type variable"},
		{`type t = () b type b`, signature.NotContractive, []int{2}, "write := in place of ="},
		{`type b <= b`, signature.BadOrder, []int{2}, "below itself"},
		{`type t[a] = [] a{1}`, signature.Undefined, []int{2, 0}, "the type variable of that name takes no arguments"},
		{`type t = +{a : 1, a : 1}`, signature.Duplicate, []int{2, 1}, "label a occurs twice"},
		{`type t[a]{n}{n} = 1`, signature.Duplicate, []int{0, 2}, "index parameter n occurs twice"},
		{`type stream = +{a : straem}`, signature.Undefined, []int{2, 0}, "did you mean stream?"},
		{`type t{size} = ?{1 < sise + 1}. 1`, signature.Unbound, []int{2, 0, 1, 0}, "did you mean size?"},
		{`type t{_}{_} = |{_}> 1`, signature.Unbound, []int{2, 0}, "cannot be mentioned"},
		{`type t{n | m > 0} = 1`, signature.Unbound, []int{1, 0}, "unbound index variable m"},
		{`type t[a] = +{a : t}`, signature.Arity, []int{2, 0}, "takes 1 type argument but is given 0"},
		{`type t = () t`, signature.NotContractive, []int{2}, "a name behind delays"},
	} {
		_, err := signature.New(parse(t, tt.text)...)
		errs := faults(t, err)
		if e := errs[0]; len(errs) != 1 || e.Code != tt.code || !cmp.Equal(e.Path, tt.path) || !strings.Contains(e.Message, tt.message) {
			t.Errorf("%s: got %v at %v: %v\nwant %v at %v: %s", tt.text, e.Code, e.Path, errs, tt.code, tt.path, tt.message)
		}
	}
}

func TestBuildKeepsWhatDependsOnNoFault(t *testing.T) {
	sig, err := signature.Build(context.Background(), parse(t, `
		type user = +{a : broken}
		type broken{n} = +{a : missing, b : broken{n-1}}
		type indirect = +{a : far}
		type far = +{a : broken{0}}
		type twice = 1
		type sound = +{a : sound}
		type twice = +{a : 1}
		eqtype far = sound`))
	var got []string
	for _, e := range faults(t, err) {
		got = append(got, fmt.Sprint(e.Decl, " ", e.Code))
	}
	if diff := cmp.Diff([]string{"0 arity", "1 undefined", "1 violated", "6 duplicate"}, got); diff != "" {
		t.Error(diff)
	}
	if len(sig.Decls()) != 1 || names(sig)[0] != "sound" {
		t.Errorf("kept %v", sig.Decls())
	}
	var first *signature.Error
	if err := sig.Validate(context.Background(), nil, nil, types.Name("far")); !errors.As(err, &first) || first.Code != signature.Dependent {
		t.Errorf("using a dropped name gives %v", err)
	}
}

func TestExtending(t *testing.T) {
	var sig *signature.Signature
	var versions []*signature.Signature
	for i := range 40 {
		text := fmt.Sprintf("type t%d = +{a : t%d}", i, i/2)
		next, err := signature.Build(context.Background(), parse(t, text), signature.Extending(sig))
		if err != nil {
			t.Fatal(err)
		}
		sig, versions = next, append(versions, next)
	}
	for i, version := range versions {
		if got := names(version); len(got) != i+1 || got[i] != fmt.Sprint("t", i) {
			t.Errorf("version %d has %v", i, got)
		}
	}
	_, err := signature.Build(context.Background(), parse(t, "type t3 = 1"), signature.Extending(sig))
	if faults(t, err)[0].Code != signature.Duplicate {
		t.Errorf("redefining gives %v", err)
	}
}

func TestSignatureSharesNoTree(t *testing.T) {
	body := types.Plus(types.On("a", types.One)).(*types.Choice)
	sig, err := signature.New(signature.Def{Name: "t", Body: body})
	if err != nil {
		t.Fatal(err)
	}
	def, _ := sig.Lookup("t")
	unfolded, _ := sig.Unfold(types.Name("t"))
	for _, tree := range []types.Type{body, def.Body, unfolded, sig.Decls()[0].(signature.Def).Body} {
		tree.(*types.Choice).Branches[0].Label = "changed"
	}
	if got := sig.Decls()[0].String(); got != "type t = +{ a : 1 }" {
		t.Errorf("the signature became %s", got)
	}
}

func TestUnfoldDoesNotCapture(t *testing.T) {
	sig, err := signature.New(parse(t, `type t{n} = 1  type box[c]{m} = ?n. ?{n > m}. ![a]. a -o c`)...)
	if err != nil {
		t.Fatal(err)
	}
	n := arith.Var("n")
	got, err := sig.Unfold(types.Instance("box", []types.Type{types.Tensor(types.Var("a"), types.Name("t", n))}, n))
	if want := "?n'. ?{n' > n}. ![a']. a' -o a * t{n}"; err != nil || got.String() != want {
		t.Errorf("got %v, %v; want %s", got, err, want)
	}
	if _, err := sig.Unfold(types.Name("t")); faults(t, err)[0].Code != signature.Arity {
		t.Errorf("too few indices give %v", err)
	}
}

func TestAFaultCanBeWordedFromItsFields(t *testing.T) {
	for _, tt := range []struct{ text, want string }{
		{`type t{n} = +{ a : t{n-1} }`, "violated t n-1 >= 0"},
		{`type t{n} = |{n-2}> 1`, "violated  n-2 >= 0"},
		{`type t{m}{n | m < n} = +{ a : t{n}{m+1} }`, "violated t n < m+1"},
		{`type t{n} = rec x{i = n | i <= n}. +{ a : x{i+1} }`, "violated x i+1 <= n"},
		{`type t = +{ a : 1, a : 1 }`, "duplicate a <nil>"},
		{`type t = +{ a : u }`, "undefined u <nil>"},
		{`type t = |{k}> 1`, "unbound k <nil>"},
		{`type t[e] = +{ a : t }`, "arity t <nil>"},
		{`type t = rec x. x`, "not contractive x <nil>"},
		{`type b <= b`, "bad order b <nil>"},
	} {
		_, err := signature.New(parse(t, tt.text)...)
		f := faults(t, err)[0]
		if got := fmt.Sprintf("%v %s %v", f.Code, f.Name, f.Goal); got != tt.want {
			t.Errorf("%s: got %s, want %s", tt.text, got, tt.want)
		}
		if holds, err := arith.EvalProp(f.Goal, f.Values); f.Goal != nil && (holds || err != nil) {
			t.Errorf("%s: %v does not break %v: %v", tt.text, f.Values, f.Goal, err)
		}
	}
}
