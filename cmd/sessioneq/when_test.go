package main

import (
	"strings"
	"testing"

	"github.com/sessioneq/sessioneq/cmd/sessioneq/internal/document"
)

func TestWhen(t *testing.T) {
	const text = `type quota{n} = &{ use : !{n > 0}. quota{n-1} }
		check enough{a}{b} : quota{a} <= quota{b}
		refute lifted{a} : 1 <= !{a > 3}. 1
		`
	for _, tt := range []struct {
		more, args string
		status     document.Status
		want       []string
	}{
		{"", "", 0, []string{"-:2:3: enough: exactly when a >= b\n", "lifted: exactly when false\n"}},
		{"", "-silent lifted", 0, []string{"lifted: exactly when true\n"}},
		{"", "-json enough", 0, []string{`"name":"enough"`, `"condition":"a >= b","exact":true}`}},
		{"", "-budget 50 enough", 3, []string{"at least when false\n    unknown when true\n"}},
		{"type bad = bad", "", 2, []string{"a >= b", "-:4:", "error"}},
		{"check wrong{a} : quota{a-1} = 1", "", 2, []string{"a >= b", "-:4:", "error"}},
		{"", "misspelt enough", 2, []string{"a >= b", `no query "misspelt"`}},
	} {
		got := sessioneq(t, text+tt.more, append([]string{"when", "-"}, strings.Fields(tt.args)...)...)
		if wantAll(t, got.out+got.err, tt.want...); got.status != tt.status {
			t.Errorf("%v: status %d", tt, got.status)
		}
	}
}
