// Package spelling says how a name, label or variable is written in the text form.
package spelling

import (
	"errors"
	"fmt"
	"strconv"
	"unicode/utf8"
)

// Name returns the text that reads back as the name s: s itself if it is a
// plain word, and otherwise s in double quotes with Go's escapes.
//
// Words such as true, min, div, rec and dual stay bare. They are special only
// in places where no name can stand.
func Name(s string) string {
	if Plain(s) {
		return s
	}
	return strconv.Quote(s)
}

// Plain reports whether s is one word that is not reserved, and so needs no quotes.
func Plain(s string) bool {
	switch s {
	case "", "type", "eqtype", "decl", "proc", "exec":
		return false
	}
	for i := range len(s) {
		c := s[i]
		letter := 'a' <= c && c <= 'z' || 'A' <= c && c <= 'Z' || c == '_' || c == '$' || c == '\''
		if digit := '0' <= c && c <= '9'; !letter && (!digit || i == 0) {
			return false
		}
	}
	return true
}

// Check returns an error if s cannot be a name, even in quotes.
func Check(s string) error {
	switch {
	case s == "":
		return errors.New("a name is empty")
	case !utf8.ValidString(s):
		return fmt.Errorf("the name %.40q is not UTF-8", s)
	}
	return nil
}

// Equal is a == b for signs and the names of variables. Most are like m and n, or n1 and n2,
// and those it tells apart without a call.
func Equal(a, b string) bool {
	last := len(a) - 1
	return len(a) == len(b) && (last < 0 || a[last] == b[last] && (last == 0 || a == b))
}
