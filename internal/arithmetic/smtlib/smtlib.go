// Package smtlib writes polynomials and formulas as terms of SMT-LIB 2.
//
// Variables have sort Int there. A quantifier over the naturals is written with
// the condition that its variable is at least 0; for free variables that is up to the caller.
package smtlib

import (
	"fmt"
	"strconv"
	"strings"

	"github.com/sessioneq/sessioneq/internal/arithmetic/logic"
	"github.com/sessioneq/sessioneq/internal/arithmetic/num"
	"github.com/sessioneq/sessioneq/internal/arithmetic/poly"
)

// Symbol returns a simple symbol for any name, different for different names:
// a $, which no reserved word or built-in function starts with, and then the
// name with each byte other than an ASCII letter, digit or _ written as %XX.
func Symbol(name string) string {
	var b strings.Builder
	b.WriteByte('$')
	for _, c := range []byte(name) {
		if c == '_' || '0' <= c && c <= '9' || 'a' <= c && c <= 'z' || 'A' <= c && c <= 'Z' {
			b.WriteByte(c)
		} else {
			fmt.Fprintf(&b, "%%%02X", c)
		}
	}
	return b.String()
}

// Int returns the term for n.
func Int(n num.Int) string {
	if n.Sign() < 0 {
		return "(- " + n.Neg().String() + ")"
	}
	return n.String()
}

// Poly returns the term for p. symbol gives the symbol of a free variable, as from [Symbol].
func Poly(p poly.Poly, symbol func(poly.Var) string) string {
	w := writer{symbol: symbol}
	w.poly(p)
	return w.String()
}

// Formula returns the term for f. symbol gives the symbol of a free variable,
// as from [Symbol]. Those of bound variables start with a question mark.
func Formula(f *logic.Formula, symbol func(poly.Var) string) string {
	w := writer{symbol: symbol}
	w.formula(f)
	return w.String()
}

type writer struct {
	strings.Builder
	symbol func(poly.Var) string
}

func (w *writer) put(parts ...string) {
	for _, s := range parts {
		w.WriteString(s)
	}
}

func (w *writer) variable(v poly.Var) string {
	if v < 0 {
		return "?" + strconv.Itoa(-int(v))
	}
	return w.symbol(v)
}

func (w *writer) poly(p poly.Poly) {
	switch {
	case p.IsConst():
		w.put(Int(p.Const))
	case len(p.Terms) == 1 && p.Const.IsZero():
		w.term(p.Terms[0])
	default:
		w.put("(+")
		for _, t := range p.Terms {
			w.put(" ")
			w.term(t)
		}
		if !p.Const.IsZero() {
			w.put(" ", Int(p.Const))
		}
		w.put(")")
	}
}

func (w *writer) term(t poly.Term) {
	if v, linear := t.Mono.Linear(); linear && t.Coef.Is(1) {
		w.put(w.variable(v))
		return
	}
	w.put("(*")
	if !t.Coef.Is(1) {
		w.put(" ", Int(t.Coef))
	}
	for v := range t.Mono.Vars() {
		w.put(" ", w.variable(v))
	}
	w.put(")")
}

func (w *writer) formula(f *logic.Formula) {
	atom := func(before, after string) {
		w.put(before)
		w.poly(f.Poly)
		w.put(after)
	}
	list := func(before, after string) {
		w.put(before)
		for _, g := range f.Args {
			w.put(" ")
			w.formula(g)
		}
		w.put(after)
	}
	switch f.Op {
	case logic.OpTrue:
		w.put("true")
	case logic.OpFalse:
		w.put("false")
	case logic.OpGe:
		atom("(>= ", " 0)")
	case logic.OpEq:
		atom("(= ", " 0)")
	case logic.OpNe:
		atom("(not (= ", " 0))")
	case logic.OpDiv:
		atom("(= (mod ", " "+Int(f.Divisor)+") 0)")
	case logic.OpNotDiv:
		atom("(not (= (mod ", " "+Int(f.Divisor)+") 0))")
	case logic.OpAnd:
		list("(and", ")")
	case logic.OpOr:
		list("(or", ")")
	case logic.OpExists, logic.OpForall:
		binder, connective := "exists", "and"
		if f.Op == logic.OpForall {
			binder = "forall"
			connective = "=>"
		}
		v := w.variable(f.Var)
		w.put("(", binder, " ((", v, " Int))")
		if f.Var.Signed() {
			list("", ")")
		} else {
			list(" ("+connective+" (>= "+v+" 0)", "))")
		}
	}
}
