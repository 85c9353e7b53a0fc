package main

import (
	"context"
	"fmt"
	"io"
	"strings"
	"testing"

	"github.com/sessioneq/sessioneq/cmd/sessioneq/internal/console"
	"github.com/sessioneq/sessioneq/cmd/sessioneq/internal/document"
)

func request(method, params string) string {
	return fmt.Sprintf(`{"jsonrpc":"2.0","id":1,"method":%q,"params":{%s}}`+"\n", method, params)
}

func TestServeGoesOnToTheEndOfItsInput(t *testing.T) {
	ask := request("entails", `"goal":"true"`)
	got := sessioneq(t, "\uFEFF"+ask+"\r\n  \n{\n"+strings.Repeat(" ", 1<<17)+strings.Replace(ask, "\n", "\r\n", 1)+strings.TrimSpace(ask), "serve")
	if got.status != document.AsStated || got.err != "" || strings.Count(got.out, "\n") != 4 || strings.Count(got.out, `"success"`) != 3 {
		t.Errorf("got %v", got)
	}
}

func TestServePassesOnItsFlags(t *testing.T) {
	early := request("check", `"claim":"?y. !x. 1 <= !x. ?y. 1"`)
	flood := request("check", `"claim":"rec x. +{ a : x } <= rec x. &{ b : +{ a : x } }"`)
	for _, tt := range []struct{ flags, input, want string }{
		{"", request("check", `"claim":"?{true}. 1 = 1"`), `"counterexample"`},
		{"-silent", request("check", `"claim":"?{true}. 1 = 1"`), `"success"`},
		{"-silent", early, `"counterexample"`},
		{"-async", early, `"success"`},
		{"-async", flood, `"mismatch":"flood"`},
		{"-streams", flood, `"success"`},
		{"-streams", request("join", `"left":"1","right":"1"`), `-32601`},
		{"-budget 0", request("check", `"claim":"rec x. +{ a : x } = rec x. +{ a : +{ a : x } }"`), `"verdict":"unknown","steps":0,"reason"`},
	} {
		wantAll(t, sessioneq(t, tt.input, strings.Fields("serve "+tt.flags)...).out, tt.want)
	}
}

func TestServeIsInterruptedWhileItWaits(t *testing.T) {
	ctx, interrupt := context.WithCancel(t.Context())
	stdin, client := io.Pipe()
	defer client.Close() //nolint:errcheck // it cannot fail
	go func() {
		_, _ = io.WriteString(client, "half a line")
		interrupt()
	}()
	if status := run(ctx, []string{"serve"}, stdin, console.Streams{Out: io.Discard, Err: io.Discard}); status != document.Interrupted {
		t.Errorf("the status is %d", status)
	}
}

// BenchmarkServe declares two rings of 1,000 definitions each, and asks 1,000 questions of a kind.
func BenchmarkServe(b *testing.B) {
	var rings strings.Builder
	for i := range 2000 {
		ring := "ab"[i/1000]
		fmt.Fprintf(&rings, "type %c%d{n} = +{ next : ?{n > 0}. %c%d{n-1}, stop : ?{n = 0}. 1 } ", ring, i%1000, ring, (i+1)%1000)
	}
	for _, kind := range []struct{ method, params string }{
		{"check", `"claim":"a%[1]d{n} <= b%[1]d{n}"`},
		{"unfold", `"type":"a%d{n+1}"`},
		{"entails", `"goal":"2*n+%d >= n"`},
		{"match", `"unknowns":"{m}","claims":["a%[1]d{m} <= b%[1]d{n+1}"]`},
		{"join", `"left":"+{ p : a%[1]d{n}, q : 1 }","right":"+{ p : b%[1]d{n}, r : 1 }"`},
	} {
		input := request("declare", fmt.Sprintf(`"text":%q`, rings.String()))
		for i := range 1000 {
			input += request(kind.method, `"scope":"{n}",`+fmt.Sprintf(kind.params, i))
		}
		b.Run(kind.method, func(b *testing.B) {
			for b.Loop() {
				if out := sessioneq(b, input, "serve").out; strings.Count(out, `"result"`) != 1001 || strings.Contains(out, `"reason"`) || strings.Contains(out, "null") {
					b.Fatalf("%.1000s", out)
				}
			}
		})
	}
}
