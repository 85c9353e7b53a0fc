package validity_test

import (
	"strings"
	"testing"
)

func TestTheAdvisedPromiseIsOfWhoeverCanKeepIt(t *testing.T) {
	known := table(t, "type s{w} = 1")
	for text, advice := range map[string]string{
		"{w} : &{ data : !n. s{w-n} }":                   "!{w >= n} after !n",
		"{w} : &{ data : ?n. s{w-n} }":                   "?{w >= n} after ?n",
		"{w} : !n. ?k. s{w-n}":                           "!{w >= n} after !n",
		" : !w. ?n. s{w-n}":                              "?{w >= n} after ?n",
		" : ?n. !w. +{ a : 1, b : |{w-n}> 1 }":           "!{w >= n} after !w",
		"{w} : &{ take : s{w-1}, quit : 1 }":             "!{w > 0} after the label take",
		"{w} : &{ take : +{ ok : s{w-1} } }":             "!{w > 0} after the label take",
		"{w} : &{ take : +{ ok : s{w-1}, no : 1 } }":     "?{w > 0}",
		"{w} : &{ a : 1, b : 1 } * s{w-1}":               "?{w > 0}",
		"{w} : !w. rec x{w = 1}. +{ a : x{w-1}, b : 1 }": "?{w > 0}",
	} {
		c, typ := query(t, text)
		_, faults, err := known.Check(t.Context(), c, typ)
		if err != nil || len(faults) != 1 || !strings.HasSuffix(faults[0].Message, "; guard it with "+advice) {
			t.Errorf("%s: got %+v, %v; want %s", text, faults, err, advice)
		}
	}
}
