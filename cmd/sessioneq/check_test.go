package main

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"
	"testing"
	"unicode"

	"github.com/google/go-cmp/cmp"

	"github.com/sessioneq/sessioneq/cmd/sessioneq/internal/console"
	"github.com/sessioneq/sessioneq/cmd/sessioneq/internal/document"
)

const (
	counter = "type c{x}{y} = &{ up : c{x+1}{y+1}, same : ?{x = y}. 1 }\n"
	holds   = "check holds : 1 = 1\n"
	wrong   = "refute wrong : 1 = 1\n"
	open    = "check open : c{0}{0} = c{1}{1}\n" // for the paper's rules
	faulty  = "check faulty : 1 = nothing\n"
)

func TestExitStatus(t *testing.T) {
	for text, want := range map[string]document.Status{
		"":                         0,
		holds:                      0,
		"refute r : 1 = c{0}{0}":   0,
		"check r : 1 = c{0}{0}":    1,
		holds + open:               3,
		open + wrong + holds:       1,
		wrong + faulty + open:      2,
		"eqtype c{0}{0} = c{1}{1}": 2,
	} {
		for _, format := range []string{"-json", "-json=false"} {
			if got := sessioneq(t, counter+text, "check", "-", "-paper", format); got.status != want || got.err != "" {
				t.Errorf("%q: want status %d, got %v", text, want, got)
			}
		}
	}
}

func TestMisuse(t *testing.T) {
	for args, want := range map[string]string{
		"":                       "usage: sessioneq COMMAND",
		"chek x":                 `"chek" is no command`,
		"x.rast":                 "put check before it",
		"help chek":              `"chek" is no command`,
		"check":                  "too few arguments",
		"names a b":              "too many arguments",
		"check - -jsno":          "-jsno",
		"names -json -":          "-json",
		"check -budget -1 -":     "want a number of steps",
		"check -json -explain -": "does not go with -json",
		"names -- -json":         "-json: error: cannot read the file",
		"horn - nothing":         `has no query "nothing"`,
		"horn - holds":           "on line 1 and another on line 2",
		"horn - faulty":          "-:3:20: error:",
		"graph - faulty":         "-:3:20: error:",
		"graph - nothing":        "and no such type",
		"certify -":              "-:3:20: error:",
	} {
		got := sessioneq(t, holds+holds+faulty, strings.Fields(args)...)
		if got.status != document.Invalid || got.out != "" || !strings.Contains(got.err, want) {
			t.Errorf("%s: want status 2 and %q, got %v", args, want, got)
		}
	}
}

func TestAFaultHidesNothingElse(t *testing.T) {
	path := writeFile(t, "faults.rast", `check first : good = good
type cut{n} = +{ a : 1
type twice = 1
eqtype good = good
check uses_cut : cut{1} = cut{1}
type twice = +{ a : 1 }
check uses_twice : twice = 1
eqtype twice = twice
eqtype good = other
refute last : good = other  type good = 1  type other = +{ a : 1 }  check : 1`)
	got := sessioneq(t, holds, "check", "-json", "missing.rast", path, "-", "-")
	var summary []string
	for _, l := range got.lines(t) {
		summary = append(summary, strings.Join(strings.Fields(fmt.Sprint(l.Line, " ", l.Kind, " ", l.Name, " ", l.Verdict, " ", l.Error != "")), " "))
		if strings.Contains(l.Error, "not defined") || strings.Contains(l.Error, "undefined") {
			t.Errorf("misleading: %+v", l)
		}
	}
	want := []string{
		"0 true", "1 check first success false", "2 true", "4 eqtype success false", "5 uses_cut true", "6 true", "7 uses_twice true", "8 true",
		"9 eqtype counterexample true", "10 refute last counterexample false", "10 true", "1 check holds success false", "0 true",
	}
	if diff := cmp.Diff(want, summary); diff != "" || got.status != document.Invalid {
		t.Errorf("status %d\n%s%s", got.status, got.out, diff)
	}
}

func TestJSON(t *testing.T) {
	for query, want := range map[string]string{
		"check q : 1 <= 1":         `{"file":"-","line":2,"column":1,"kind":"check","name":"q","verdict":"success","nanos":`,
		"eqtype c{x}{y} = c{x}{y}": `"kind":"eqtype","verdict":"success"`,
		"check q : 1 = ":           `{"file":"-","line":2,"column":14,"name":"q","error":"expected a type, but the text ends here","code":"Syntax"}`,
		"refute q : 1 = &{a : 1}":  `"counterexample":{"values":{},"trace":[],"left":"1","right":"&{ a : 1 }","mismatch":"form","left_at":{"file":"-","line":2,"column":12},"right_at":{"file":"-","line":2,"column":16}}}`,

		"refute q{_}{n} : 1 = c{n}{n}":                                  `"values":{"_":0,"n":0}`,
		"refute q{n | n = 100000000000000000000000} : 1 = c{n}{n}":      `"values":{"n":100000000000000000000000}`,
		"refute q : +{l : ?n. () (1 * 1)} = +{l : ?n. () (&{a:1} * 1)}": `[{"step":"label","sender":"provider","label":"l"},{"step":"number","sender":"provider","name":"n","value":0},{"step":"continue"},{"step":"channel","sender":"provider"}]`,

		"type t{n} = +{ go : t{n+1}, ask : ?{n < 1000000000000}. 1 } refute q : t{0} = t{1}": `{"step":"repeat","times":9999999999`,
	} {
		wantAll(t, sessioneq(t, counter+query, "check", "-json", "-").out, want)
	}
	for _, l := range sessioneq(t, counter+open+open, "check", "-json", "-budget", "1", "-").lines(t) {
		if l.Verdict != "unknown" || l.Reason == "" || l.Nanos == nil {
			t.Errorf("%+v", l)
		}
	}
}

func hasControl(text string) bool {
	return strings.ContainsFunc(text, func(r rune) bool {
		return r != '\n' && r != '\t' && unicode.In(r, unicode.Cc, unicode.Bidi_Control)
	})
}

func TestControlCharactersStayText(t *testing.T) {
	const hostile = "\x1b[2J\a\u009b\u202e\x9b"
	for _, args := range [][]string{{"check", "-"}, {"check", "-json", hostile}, {"check", hostile}, {"check", "-" + hostile}, {hostile}, {"horn", "-", hostile}} {
		got := sessioneq(t, "type t = (*"+hostile+"*) "+hostile, args...)
		if hasControl(got.out+got.err) || got.status != document.Invalid {
			t.Errorf("%q: %#v", args, got)
		}
	}
	if got := sessioneq(t, "", "check", "-json", "a\x1b\u009b\n").lines(t)[0].File; got != "a\x1b\u009b\n" {
		t.Errorf("the name of the file reads back as %q", got)
	}
	got := sessioneq(t, "check q : (*"+hostile+"*) 1 =\f1", "certify", "-")
	if hasControl(got.out) || !strings.Contains(got.out, "check q : 1 = 1") {
		t.Errorf("%q", got.out)
	}
}

func TestColour(t *testing.T) {
	var out strings.Builder
	run(t.Context(), []string{"check", "-"}, strings.NewReader(holds+wrong), console.Streams{Out: &out, Err: &out, Colour: true})
	wantAll(t, out.String(), "holds: \x1b[32msuccess\x1b[0m\n", "wrong: \x1b[1;31msuccess (not as stated)\x1b[0m\n")
}

type readerFunc func([]byte) (int, error)

func (f readerFunc) Read(p []byte) (int, error) { return f(p) }

func TestInterruptKeepsResults(t *testing.T) {
	ctx, interrupt := context.WithCancel(t.Context())
	silent := readerFunc(func([]byte) (int, error) {
		interrupt()
		<-t.Context().Done()
		return 0, io.EOF
	})
	var out strings.Builder
	first, never := writeFile(t, "first.rast", holds), writeFile(t, "never.rast", wrong)
	status := run(ctx, []string{"check", first, "-", never}, silent, console.Streams{Out: &out, Err: &out})
	if want := first + ":1:1: check holds: success\nsessioneq: interrupted\n"; out.String() != want || status != document.Interrupted {
		t.Errorf("status %d\n%s", status, &out)
	}
}

type fullDisk struct{}

func (fullDisk) Write([]byte) (int, error) { return 0, errors.New("the disk is full") }

func TestLostOutputIsAnError(t *testing.T) {
	var err strings.Builder
	if status := run(t.Context(), []string{"version"}, nil, console.Streams{Out: fullDisk{}, Err: &err}); status != document.Invalid {
		t.Errorf("status %d", status)
	}
	wantAll(t, err.String(), "the disk is full")
}

// FuzzCommand takes a text through every stage, to the certificate and back.
func FuzzCommand(f *testing.F) {
	f.Add(counter + open + wrong + "eqtype c{x}{x} <= c{y}{y}")
	f.Add("type q[a]{n} = &{ i : a -o q[a]{n+1}, d : !{n > 0}. a * q[a]{n-1} } refute r[a]{n} : q[a]{n} <= q[a]{2*n}")
	f.Add("type t{n | 2 | n} = ({n}) |{n}> ?[b]. !k. [] <> t{n+2*k} check c : () t{0} = ({1}) t{0} eqtype t{2} = t{4}")
	f.Add("type v[a] = +{ l : v[v[a]], r : a } eqtype v[a] <= v[b] if a <= b check c : v[+{a:1}] <= v[+{a:1,b:1}]")
	f.Fuzz(func(t *testing.T, text string) {
		const budget = "-budget=20000"
		got := sessioneq(t, text, "check", "-json", budget, "-")
		for _, l := range got.lines(t) {
			if c := l.Counterexample; (l.Verdict == "counterexample") != (c != nil && c.Values != nil && c.Trace != nil) {
				t.Errorf("%+v", l)
			}
		}
		if explained := sessioneq(t, text, "check", "-explain", budget, "-"); hasControl(explained.out) || got.err != "" {
			t.Errorf("%q\n%s", explained.out, got.err)
		}
		if got.status == document.AsStated {
			checkCertificate(t, text)
		}
	})
}

func BenchmarkManyQueries(b *testing.B) {
	for _, count := range []int{3000, 30_000} {
		text := []byte(counter)
		for i := range count {
			text = fmt.Appendf(text, "check q%d{n} : c{n+%[1]d}{n} = c{%[1]d+n}{n}\n", i)
		}
		b.Run(fmt.Sprint(count), func(b *testing.B) {
			b.ReportAllocs()
			for b.Loop() {
				if got := sessioneq(b, string(text), "check", "-json", "-"); got.status != document.AsStated {
					b.Fatal(got.status)
				}
			}
		})
	}
}

func TestARemainderWrittenWithPercentGetsAWarning(t *testing.T) {
	got := sessioneq(t, "check q{n} : ?k. ?{k = n % 256\n}. 1 = ?k. ?{k = n}. 1", "check", "-json", "-")
	if lines := got.lines(t); got.status != document.AsStated || len(lines) != 1 || lines[0].Verdict != "success" {
		t.Errorf("got %v", got)
	}
	wantAll(t, got.err, ":1:26: warning: ", "mod")
}

// A program that reads the JSON of an earlier release finds all its fields, and the same verdicts.
func TestJSONOfEarlierReleases(t *testing.T) {
	var fields func(prefix string, object json.RawMessage) []string
	fields = func(prefix string, object json.RawMessage) (paths []string) {
		var members map[string]json.RawMessage
		if json.Unmarshal(object, &members) == nil {
			for name, value := range members {
				if paths = append(paths, prefix+name); name == "verdict" || name == "mismatch" {
					paths = append(paths, prefix+name+"="+string(value))
				}
				paths = append(paths, fields(prefix+name+".", value)...)
			}
		}
		return paths
	}
	for _, release := range []string{"testdata/release2/", "testdata/release3/"} {
		now := strings.Split(sessioneq(t, "", "check", "-json", root+release+"results.rast").out, "\n")
		for i, stored := range strings.Split(readFile(t, root+release+"command.json"), "\n") {
			for _, field := range fields("", json.RawMessage(stored)) {
				if !slices.Contains(fields("", json.RawMessage(now[i])), field) {
					t.Errorf("line %d lacks %s: %s", i+1, field, now[i])
				}
			}
		}
	}
}

func TestFaultsHaveCodesAndNames(t *testing.T) {
	got := sessioneq(t, `check cut : +{ a 1 } = 1
		type broken = +{ a }
		check negative{n} : |{n-1}> 1 = 1
		type empty = +{}
		check "no such" : missing = 1
		type a = +{ l : 1 }  type b = &{ l : 1 }
		eqtype a = b
		check whole : 1 = 1
		typo t = 1`, "check", "-json", "-", "no-such-file")
	var faults []string
	for _, l := range got.lines(t) {
		if l.Error != "" {
			faults = append(faults, l.Code+" "+l.Name)
		}
	}
	want := "Syntax cut, Syntax , Violated negative, EmptyChoice , Undefined no such, Unproved , Syntax , Unreadable "
	if strings.Join(faults, ", ") != want {
		t.Errorf("got %q, want %s", faults, want)
	}
}
