package main

import (
	"fmt"
	"regexp"
	"runtime"
	"strings"
	"testing"

	"github.com/sessioneq/sessioneq/cmd/sessioneq/internal/document"
)

func TestCheckSaysWhereAndAdvises(t *testing.T) {
	got := sessioneq(t, `type up = !width. !{width <= 3}. 1
check lifted : !width. 1 <= up
check lowered : up <= !n. !{n <= 4}. 1
refute "as\nstated" : !width. 1 <= up
eqtype up = down type down = <> 1`, "check", "-").out
	wantAll(t, got,
		"      left is at -:2:24\n      right is at -:1:19, in up\n    with -silent, where a promise is no message, it holds\n",
		"client sends width = 4", `refute "as\nstated": counterexample`, "right is at -:5:30, in down")
	if strings.Count(got, "-silent") != 1 {
		t.Errorf("only the first check holds with silent promises:\n%s", got)
	}
}

func TestOutputDoesNotDependOnTheCores(t *testing.T) {
	var text strings.Builder
	for i := range 40 {
		fmt.Fprintf(&text, "check q%d : c{%d}{0} = c{%d}{1} type bad%d = <> missing\n", i, i, i+i%2, i)
	}
	file := writeFile(t, "many.rast", counter+text.String())
	withCores := func(cores int) string {
		defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(cores))
		got := sessioneq(t, holds, "check", "-json", file, "nowhere", "-", file, "-", root+"examples/counter.rast")
		return regexp.MustCompile(`"nanos":\d+`).ReplaceAllString(got.out, "")
	}
	if one, many := withCores(1), withCores(8); one != many || strings.Count(one, "\n") != 2*80+5 {
		t.Errorf("on one core:\n%.900s\non eight:\n%.900s", one, many)
	}
}

func TestGraphOfTheNewForms(t *testing.T) {
	const text = `type "te\"xt"  type start := server{-1}  type client := dual(start)
type server{t : int} = &{ "250 OK" : ?v:int. "te\"xt", more : rec x{i = 0 | i < 9}. +{ again : x{(i+1) mod 9}, turn : dual(x{0}), end : 1 } }`
	for name, parts := range map[string][]string{
		"start":  {"→ server{-1}", `client: \"250 OK\"`, "provider: integer v", `\"te\\\"xt\"\lbase type`, `rec x{i}\lwhere i < 9`, "→ x{(i+1) mod 9}", "rec dual(x{i})"},
		"client": {"dual(server{t})", `provider: \"250 OK\"`, "client: end, close"},
		`te"xt`:  {"base type"},
	} {
		got := sessioneq(t, text, "graph", "-", name)
		if wantAll(t, got.out, parts...); got.status != document.AsStated {
			t.Errorf("%s: %v", name, got)
		}
	}
}

func TestGraphFoldsRepliesIntoExchanges(t *testing.T) {
	const text = `type idle = &{ ping : +{ pong : idle }, open : !n. +{ ok : ?{n < 8}. busy{n}, no : idle }, quit : 1, drop : 1 }
type busy{n} = if(n > 0, +{ item : busy{n-1} }, &{ done : idle })
type wide = &{ ask : +{ a:1, b:1, c:1, d:1, e:1, f:1, g:1, h:1, i:1 } }`
	got := sessioneq(t, text, "graph", "-", "idle").out
	wantAll(t, got, `idle\l\lclient: ping; provider: pong\lclient: open, number n; provider: no\l`,
		`busy{n}\l\lif n > 0; provider: item → busy{n-1}\l`, `unless n > 0 \l     client: done`, "provider: ok, assert n < 8")
	if arrows := strings.Count(got, " -> "); arrows != 4 {
		t.Errorf("%d arrows, but want the start, one for both ends, and one each way:\n%s", arrows, got)
	}
	wantAll(t, sessioneq(t, text, "graph", "-", "wide").out, "shape=circle", "provider: i, close")

	var many strings.Builder
	for i := range 60 {
		fmt.Fprintf(&many, "l%d : t, ", i)
	}
	if got := sessioneq(t, "type t = &{"+many.String()+"}", "graph", "-", "t").out; strings.Count(got, "client: l") != 60 {
		t.Errorf("a label is lost:\n%s", got)
	}
}

func TestExplainKeepsTheOperators(t *testing.T) {
	got := sessioneq(t, `type ring{n} = +{ l : |{min(n, 3)}> ring{(n+1) mod 8} }  type tally{n} = +{ l : |{min(n mod 8, 3)}> tally{n+1} }
check q{n} : ring{n mod 8} = tally{n}`, "check", "-explain", "-").out
	wantAll(t, got, "ring{n mod 8} = tally{n}  [expd", "ring{((n mod 8)+1) mod 8} = tally{n+1}  [def", "min(")
	if regexp.MustCompile(`\bk\d*\b|given`).MatchString(got) {
		t.Errorf("a variable of the checker's own shows:\n%s", got)
	}
}

func TestCertificatesKeepConstants(t *testing.T) {
	certificate := sessioneq(t, "const n = -1  const top = 2^4  type t{n} = +{ a : t{n+1} }  check q : t{top} = t{top+n}", "certify", "-")
	wantAll(t, certificate.out, "const top = 16", "check q : t{top} = t{top+n}")
	wantAll(t, sessioneq(t, certificate.out, "check", "-paper", "-").out, "check q: success")
}

func TestHintForEnd(t *testing.T) {
	wantAll(t, sessioneq(t, "type send = +{ quit : end }", "check", "-").out, "the end of a session is written 1")
}
