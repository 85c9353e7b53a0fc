package syntax_test

import (
	"errors"
	"strings"
	"testing"

	"github.com/sessioneq/sessioneq/signature"
	"github.com/sessioneq/sessioneq/syntax"
)

// In each row « and » mark where the one fault is.
func TestLocate(t *testing.T) {
	for _, row := range []string{
		"type «t» = +{a : 1}",
		"type u[a][«a»] = 1",
		"type u[a]{n | n > 0}{«n»} = 1",
		`type u{l | l > 0}{m | m > 0}{n | n > 0 /\ 2 | («k»)} = 1`,
		"type u = +{a : 1, b : 1, «a» : 1 * 1}",
		"type u = +{a : «v»}",
		"type u = () |> <{1}| `[] <> ?[a]. !n. (1 -o (a * t[a]{«n-1»}))",
		"type u = ?{~(!n. -3 < - «k»)}. 1",
		"type u = ?{true}. t[«t[1]»]{0}",
		"type u = 1 * ({«0-1»}) 1",
		"eqtype t[a]{n} = t[a]{«n-1»}",
		"eqtype [a] : t[a]{0} = t[a]{0} if a = a, a <= «v»",
		"type u = dual(?z:int. t[⊥]{«z»})",
		"type u = |{min(1, if(«k» > 0, 1, 2))}> 1",
		"type u = |{if(true, 1, 2 div «k»)}> 1",
		"type u = rec x{i = 1 | i > 0}{j = «0-1»}. 1",
		"type u = rec x{i = 1 | i > 0}{j : int = 0 | j < «k»}. 1",
		"type u = «rec x{i = 0 | i > 0}. 1»",
		"type u = rec x{i = 1 | i > 0}{j = 0 | j < 5}. [] «x{i}{j+1}»",
		"type u = rec x{i = 1}. dual(«x{i}»)",
		"type u{| true} = [] «v»",
		"type b type u <= b, «t»",
		`type "u v"{"a b" : int} := t[1]{«"a b"»}`,
	} {
		const prelude = "type t[a]{n} = 1\n"
		want := syntax.Span{Start: len(prelude) + strings.Index(row, "«"), End: len(prelude) + strings.Index(row, "»") - len("«")}
		file := mustParse(t, prelude+strings.NewReplacer("«", "", "»", "").Replace(row))
		_, err := signature.New(file.Decls...)
		located := file.Locate(err)
		var fault *signature.Error
		if len(located) != 1 || located[0].Span != want || !errors.As(located, &fault) {
			t.Errorf("%s: got %v", row, located)
		}
	}
}

func TestLocateSaysNothingMoreOfABrokenDefinition(t *testing.T) {
	for _, broken := range []string{"type t{n} = +{a 1}", "type t{n = 1", "tpye t{n} = 1"} {
		file, _ := parseWithErrors(broken + "\ntype user = +{a : t{1}}\ntype apart = 1")
		sig, err := signature.Build(t.Context(), file.Decls)
		if located := file.Locate(err); err == nil || len(located) > 0 || len(sig.Decls()) != 1 {
			t.Errorf("%s: kept %v, and reported %v", broken, sig.Decls(), located)
		}
	}
}

func TestSpanAt(t *testing.T) {
	file := mustParse(t, "type b type t = rec x{i = 0 | i < 9}. +{a : 1, b : dual(b)}")
	for want, path := range map[string][]int{"t": nil, "i < 9": {2, 1}, "dual(b)": {2, 2, 1}, "1": {2, 2, 0, 7}} {
		if got := file.Source.Text(file.SpanAt(1, path)); got != want {
			t.Errorf("%v: got %q, want %q", path, got, want)
		}
	}
}

func TestNilAndZeroValues(t *testing.T) {
	fault := signature.Errors{nil, {Message: "m"}}
	for _, file := range []*syntax.File{nil, {}} {
		for _, located := range []syntax.Errors{file.Locate(fault), file.LocateQuery(syntax.Query{}, fault), file.LocateType(syntax.Span{}, fault)} {
			if located.Error() != "1:1: m" || file.SpanAt(0, nil) != (syntax.Span{}) {
				t.Errorf("got %v", located)
			}
		}
	}
	for _, p := range []*syntax.Parser{nil, {}} {
		p.Expect("(")
		p.Expected("more")
		p.Failf(p.From(p.Next()), "%v %v %v %v %v", p.Name("a name"), p.Params(), p.Type(), p.Expr(), p.Prop())
		if p.Accept("(") || p.Peek().Kind != syntax.End || p.PeekAt(2).Kind != syntax.End || (p.Err() == nil) != (p == nil) {
			t.Errorf("got %v, %v", p.Peek(), p.Err())
		}
	}
	var inner *signature.Error
	if errs := (syntax.Errors{nil}); errs.Error() != "<nil>" || errs[0].Unwrap() != nil || errors.As(errs, &inner) {
		t.Errorf("got %v", errs)
	}
}

func TestLocateQueryAndType(t *testing.T) {
	file := mustParse(t, "check q{n} : 1 = +{a : 1, b : t{n+k}}")
	q := file.Queries[0]
	right := syntax.Span{Start: 17, End: q.Span.End}
	for _, tt := range []struct {
		located syntax.Errors
		want    string
	}{
		{file.LocateQuery(q, &signature.Error{Path: []int{3, 1, 0, 1}}), "k"},
		{file.LocateQuery(q, &signature.Error{Path: []int{3, 1, 9}}), "t{n+k}"},
		{file.LocateQuery(q, &signature.Error{}), "q"},
		{file.LocateType(right, signature.Errors{{Path: []int{2, 1, 0}}}), "n+k"},
		{file.LocateType(right, errors.New("other")), "+{a : 1, b : t{n+k}}"},
	} {
		if got := file.Source.Text(tt.located[0].Span); got != tt.want {
			t.Errorf("got %q, want %q", got, tt.want)
		}
	}
}
