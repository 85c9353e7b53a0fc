package serve

import (
	"encoding/json"
	"fmt"
	"regexp"
	"strings"
	"testing"

	"github.com/sessioneq/sessioneq/equality"
)

// ask returns the result as it is written, or else the faults, or else the code of the error.
func ask(t *testing.T, s *Server, method, params string) string {
	t.Helper()
	line := s.Answer(t.Context(), fmt.Appendf(nil, `{"jsonrpc":"2.0","id":7,"method":%q,"params":{%s}}`, method, params))
	var r struct {
		Result json.RawMessage
		Error  *refusal
	}
	if err := json.Unmarshal([]byte(line), &r); err != nil {
		t.Fatalf("%v in %s", err, line)
	}
	var listed faultList
	switch {
	case r.Error == nil && method != "declare":
		return regexp.MustCompile(`,"steps":\d+`).ReplaceAllString(string(r.Result), "")
	case r.Error == nil:
		_ = json.Unmarshal(r.Result, &listed)
	case r.Error.Data == nil || r.Error.Code != invalidParams:
		return fmt.Sprint(r.Error.Code)
	default:
		listed = *r.Error.Data
	}
	var faults []string
	for _, f := range listed.Faults {
		if f.Index != nil {
			f.In += fmt.Sprint(*f.Index)
		}
		faults = append(faults, fmt.Sprintf("%s %s:%d:%d", f.Code, f.In, f.Line, f.Column))
	}
	return strings.Join(faults, ", ")
}

type exchange struct{ method, params, want string }

// converse takes … in what is wanted for any text.
func converse(t *testing.T, s *Server, exchanges []exchange) {
	t.Helper()
	for _, e := range exchanges {
		want := regexp.MustCompile("^" + strings.ReplaceAll(regexp.QuoteMeta(e.want), "…", ".*") + "$")
		if got := ask(t, s, e.method, e.params); !want.MatchString(got) {
			t.Errorf("%s %s:\n got %s\nwant %s", e.method, e.params, got, e.want)
		}
	}
}

const success = `{"verdict":"success"}`

var declarations = exchange{"declare", `"file":"lib","text":"const most = 3  type text\n` +
	`type nat{n} = +{ z : ?{n = 0}. 1, s : ?{n > 0}. nat{n-1} }\n` +
	`type round = +{ circle : 1 }  type shape = +{ circle : 1, line : 1 }\n` +
	`type gate{n} = if(n < most, &{ in : gate{n+1} }, 1)"`, ""}

func TestDeclarationsJoinThoseBefore(t *testing.T) {
	converse(t, New(false), []exchange{
		declarations,
		{"declare", `"text":"const more = most+1  type four := nat{more}  eqtype round <= shape"`, ""},
		{"check", `"claim":"four = nat{4}"`, success},
		{"declare", `"text":"type t{n} = +{ a : t{n-1} }\ntype u = +{ a : t{1} }\ntype fine = 1 * fine"`, "Violated text:1:22"},
		{"check", `"claim":"fine = fine"`, success},
		{"check", `"claim":"u = 1"`, "Dependent claim:1:1"},
		{"declare", `"text":"type t{n} = +{ a : t{n} }  type u = +{ a : t{1} }"`, ""},
		{"check", `"claim":"u = t{5}"`, success},
		{"declare", `"text":"type round = 1\nconst most = 4\ncheck q : 1 = 1\ntype w = +"`, "Duplicate text:1:6, Syntax text:2:7, Syntax text:3:1, Syntax text:4:…"},
		{"check", `"claim":"round * nat{most} = +{ circle : 1 } * nat{3}"`, success},
		{"declare", `"text":"type v = 1 * v  eqtype shape <= round  eqtype v = fine"`, "Unproved text:1:17"},
		{"declare", `"text":"eqtype u = t{0}"`, ""},
		{"check", `"claim":"shape <= round"`, `{"verdict":"counterexample"…`},
		{"check", `"claim":"v = fine"`, success},
	})
}

func TestQuestions(t *testing.T) {
	converse(t, New(false), []exchange{
		declarations,
		{"check", `"scope":"{n}{_}{_}","claim":"nat{n} =\n +{ z : 1 }"`, `{"verdict":"counterexample","counterexample":{"values":{"_":0,"n":0},…"label":"s",` +
			`"left_at":{"file":"lib","line":2,"column":35,"definition":"nat"},"right_at":{"file":"claim","line":2,"column":2}}}`},
		{"check", `"scope":"[a]","claim":"a * 1 <= shape * 1 if a <= round"`, success},
		{"check", `"scope":"[a]","claim":"a <= round if a <= shape"`, `{"verdict":"counterexample"…`},
		{"check", `"scope":"{most}","claim":"nat{most} = nat{3}"`, `{"verdict":"counterexample"…`},
		{"check", `"scope":null,"claim":"gate{most} = 1 % a comment"`, success},
		{"when", `"scope":"{n}","claim":"gate{n} = 1"`, `{"condition":"n >= 3","exact":true}`},
		{"entails", `"scope":"{n | n > most}","goal":"n >= 4"`, success},
		{"entails", `"scope":"{k : int}","goal":"k >= 0"`, `{"verdict":"counterexample","values":{"k":-1}}`},
		{"entails", `"scope":"{n}","goal":"n < 2^70"`, `{"verdict":"counterexample","values":{"n":1180591620717411303424}}`},
		{"entails", `"goal":"false"`, `{"verdict":"counterexample","values":{}}`},
		{"match", `"scope":"{n}","unknowns":"[x]{m}{k : int}","claims":["x * nat{m-1} = round * nat{n}","nat{k+5} = nat{n}"]`,
			`{"verdict":"success","types":{"x":"round"},"indices":{"k":"n-5","m":"n+1"}}`},
		{"match", `"unknowns":"[x]","claims":["shape <= x","x <= round"]`, `{"verdict":"counterexample","types":{"x":"shape"},"indices":{},"claim":1,"counterexample":{…`},
		{"match", `"unknowns":"{m | m > 5}","claims":["nat{m} = nat{2}"]`, `{"verdict":"unknown",…"reason":"cannot prove 2 > 5"}`},
		{"match", `"claims":[]`, `{"verdict":"success","types":{},"indices":{}}`},
		{"join", `"left":"round","right":"+{ dot : 1 }"`, `{"type":"+{ circle : 1, dot : 1 }","exact":true}`},
		{"meet", `"left":"round","right":"+{ dot : 1 }"`, `{"type":null,"exact":true}`},
	})
}

func TestHeads(t *testing.T) {
	exchanges := []exchange{declarations}
	for typ, want := range map[string]string{
		"dual(round)":      `"choice","sender":"client","branches":[{"label":"circle","type":"dual(1)"}]`,
		"a -o 1":           `"channel","sender":"client","payload":"a","next":"1"`,
		"?n:int. nat{n*n}": `"number","sender":"provider","variable":"n1","sort":"int","next":"nat{n1*n1}"`,
		"![a]. a":          `"type","sender":"client","variable":"a1","next":"a1"`,
		"?{n > 0}. 1":      `"promise","sender":"provider","condition":"n > 0","next":"1"`,
		"<{n}| 1":          `"potential","sender":"client","amount":"n","next":"1"`,
		"<> 1":             `"now","sender":"provider","next":"1"`,
		"({n}) 1":          `"delay","amount":"n","next":"1"`,
		"gate{n}":          `"conditional","condition":"n < 3","then":"&{ in : gate{n+1} }","else":"1"`,
		"dual(gate{n+3})":  `"close","sender":"client"`,
		"({n-n}) text":     `"base","name":"text"`,
		"dual(a)":          `"variable","name":"a","dual":true`,
	} {
		exchanges = append(exchanges, exchange{"unfold", fmt.Sprintf(`"scope":"[a]{n}","type":%q`, typ), `{"form":` + want + `}`})
	}
	converse(t, New(false), exchanges)
}

func TestFaultsHaveTheirPlaces(t *testing.T) {
	converse(t, New(false), []exchange{
		declarations,
		{"check", `"scope":"{n","claim":"1 = 1"`, "Syntax scope:1:3"},
		{"check", `"scope":"{n}\n{m | m < k} % so","claim":"1 = 1"`, "Unbound scope:2:10"},
		{"check", `"scope":"[a]{n}{n}","claim":"1 = 1"`, "Duplicate scope:1:8"},
		{"check", `"scope":"[a][a]","claim":"1 = 1"`, "Duplicate scope:1:5"},
		{"check", `"claim":"1 = 1 1"`, "Syntax claim:1:7"},
		{"check", `"claim":""`, "Syntax claim:1:1"},
		{"check", `"claim":"nat = \n  nowhere"`, "Arity claim:1:1, Undefined claim:2:3"},
		{"check", `"scope":"[a]{n}","claim":"a = a if a <= round, a <= nat{n-1}"`, "Violated claim:1:31"},
		{"when", `"scope":"[a]","claim":"a = a if a <= round"`, "Syntax claim:1:7"},
		{"entails", `"scope":"{n}","goal":"n > 0 /\\ m > 0"`, "Unbound goal:1:10"},
		{"unfold", `"scope":"{n}","type":"1 * nat{n-1}"`, "Violated type:1:9"},
		{"unfold", `"type":"rec x. x"`, "NotContractive type:1:8"},
		{"declare", `"text":"type user = text * 1"`, ""},
		{"unfold", `"scope":"[a][text]","type":"user"`, "Duplicate scope:1:5"},
		{"join", `"left":"1","right":"+{ a : 1, a : 1 }"`, "Duplicate right:1:11"},
		{"match", `"scope":"[a]","unknowns":"[x][a]","claims":[]`, "Duplicate unknowns:1:5"},
		{"match", `"unknowns":"{m | m > k}","claims":[]`, "Unbound unknowns:1:10"},
		{"match", `"unknowns":"{m}","claims":["1 = 1","1 = nat{k}","y = 1"]`, "Unbound claims1:1:9, Undefined claims2:1:1"},
		{"match", `"claims":["1 = 1","1 < 1"]`, "Syntax claims1:1:3"},
		{"match", `"claims":"1 = 1"`, "-32602"},
		{"match", `"claims":[null]`, "-32602"},
		{"check", `"claim":1`, "-32602"},
		{"check", ``, "-32602"},
		{"check", `"claim":"1 = 1","premises":"1 = 1"`, "-32602"},
		{"Check", `"claim":"1 = 1"`, "-32601"},
	})
	converse(t, New(false, equality.SilentGuards()), []exchange{
		{"join", `"left":"1","right":"rec x. ?{true}. x"`, "NotContractive right:1:1"},
	})
	converse(t, New(true, equality.Asynchronous()), []exchange{
		{"check", `"scope":"[a]","claim":"a <= 1 if a <= 1"`, "Unsupported claim:1:8"},
		{"check", `"claim":"1 = +{ a : () 1 }"`, "Unsupported claim:1:12"},
		{"when", `"claim":"1 = 1"`, "-32601"},
		{"match", `"claims":[]`, "-32601"},
		{"meet", `"left":"1","right":"1"`, "-32601"},
	})
}

func TestTheEnvelope(t *testing.T) {
	s := New(false)
	const call = `"method":"entails","params":{"goal":"true"}`
	for _, tt := range []struct{ line, want string }{
		{`{"jsonrpc":"2.0","id":123456789012345678901234567890,` + call + `}`, `"id":123456789012345678901234567890,"result"`},
		{`{"jsonrpc":"2.0","id":"x",` + call + `}`, `"id":"x","result"`},
		{`{"jsonrpc":"2.0","id":null,` + call + `}`, `"id":null,"result"`},
		{`{"jsonrpc":"2.0","id":[1],` + call + `}`, `"id":null,"error":{"code":-32600`},
		{`{"id":1,` + call + `}`, `"id":1,"error":{"code":-32600`},
		{`{"jsonrpc":"2.0","method":1}`, `"id":null,"error":{"code":-32600`},
		{`{"jsonrpc":"2.0","id":1,"method":"entails","params":["true"]}`, `"id":1,"error":{"code":-32602`},
		{`[{"jsonrpc":"2.0","id":1,` + call + `}]`, `"id":null,"error":{"code":-32600`},
		{`null`, `"id":null,"error":{"code":-32600`},
		{`{"jsonrpc":`, `"id":null,"error":{"code":-32700`},
		{strings.Repeat("[", 100_000), `"id":null,"error":{"code":-32700`},
	} {
		if got := s.Answer(t.Context(), []byte(tt.line)); !strings.HasPrefix(got, `{"jsonrpc":"2.0",`+tt.want) {
			t.Errorf("%.100s: got %s", tt.line, got)
		}
	}
	if got := s.Answer(t.Context(), []byte(`{"jsonrpc":"2.0","method":"declare","params":{"text":"type t = 1"}}`)); got != "" {
		t.Errorf("a notification is answered: %s", got)
	}
	converse(t, s, []exchange{{"check", `"claim":"t = 1"`, success}})
}
