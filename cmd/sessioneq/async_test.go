package main

import (
	"strings"
	"testing"

	"github.com/sessioneq/sessioneq/cmd/sessioneq/internal/document"
)

func TestAsyncCheck(t *testing.T) {
	const (
		early = "check q : +{ a : &{ b : 1 } } <= &{ b : +{ a : 1 } }"
		late  = "check q : &{ b : +{ a : 1 } } <= +{ a : &{ b : 1 } }"
		flood = "check q : rec x{n = 0}. ?k. ?{k = n}. x{n+1} <= rec x. &{ b : ?k. x }"
	)
	for _, tt := range []struct {
		why, flags, text, want string
		status                 document.Status
		advises                bool
	}{
		{"sending early needs the flag", "", early, "with -async", document.Contradicted, true},
		{"so it does with silent promises", "-silent", early, "with -async", document.Contradicted, true},
		{"also behind a promise, and under dual", "", "check q : +{ a : ?{true}. dual(!n. 1 * dual(1)) } <= +{ a : 1 -o ?n. 1 }", "with -async", document.Contradicted, true},
		{"sending late does not pass with it", "", late, "not as stated", document.Contradicted, false},
		{"it passes", "-async", early, "success", document.AsStated, false},
		{"-streams implies it", "-streams", early, "success", document.AsStated, false},
		{"a flood would pass with -streams", "-async", flood, "with -streams", document.Contradicted, true},
		{"a loop has strides", "-async -json", flood, `"loop":[{"step":"number","sender":"provider","name":"k","value":0,"strides":[1]}]`, document.Contradicted, false},
		{"an equality says who provides", "-async -json", strings.Replace(early, "<=", "=", 1), `"swapped":true`, document.Contradicted, false},
		{"a payload is a continue", "-async -json", "check q : 1 * 1 <= +{ a : 1 }", `"trace":[{"step":"continue","sender":"provider"}]`, document.Contradicted, false},
		{"an eqtype stays synchronous", "-async", "type a = +{ a : &{ b : 1 } } type b = &{ b : +{ a : 1 } } eqtype a <= b", "is false", document.Invalid, false},
		{"a form outside the relation has its place", "-async", "type t = &{ a : ?{true}. 1 }\ncheck q : t <= t", "in t (-:1:17)", document.Invalid, false},
		{"the rules have no say", "-async -paper", early, "do not decide asynchronous subtyping", document.Invalid, false},
	} {
		got := sessioneq(t, tt.text, append([]string{"check", "-"}, strings.Fields(tt.flags)...)...)
		if got.status != tt.status || !strings.Contains(got.out+got.err, tt.want) || strings.Contains(got.out, "with -") != tt.advises {
			t.Errorf("%s: got %+v", tt.why, got)
		}
	}
}

func TestAsyncDiff(t *testing.T) {
	before := writeFile(t, "old.rast", "type tick = &{ go : +{ t : tick } }")
	now := writeFile(t, "new.rast", "type tick = +{ t : &{ go : tick } }")
	wantAll(t, sessioneq(t, "", "diff", before, now).out, "breaking", "with -async, where a type may send early, it passes")
	wantAll(t, sessioneq(t, "", "diff", "-async", before, now).out, "tick: compatible")
	wantAll(t, sessioneq(t, "", "diff", "-async", now, before).out, "breaking", "each party waits", "left is at "+before+":1:13, in tick")
}

func TestOtherCommandsRefuseAsync(t *testing.T) {
	for _, name := range []string{"when", "lint", "certify", "graph", "names", "horn"} {
		if got := sessioneq(t, "", name, "-async", "-"); got.status != document.Invalid || !strings.Contains(got.err, "no meaning for asynchronous subtyping") {
			t.Errorf("%s: got %+v", name, got)
		}
	}
}
