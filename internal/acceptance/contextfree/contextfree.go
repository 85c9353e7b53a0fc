// Package contextfree generates pairs of context-free session types, for tests.
// Both sides come from one random grammar, by changes that keep its meaning.
package contextfree

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
)

// A symbol is a use of a rule, or of its dual.
type symbol struct {
	rule int
	dual bool
}

// A part is symbols in sequence. They are followed by the continuation, or by end if that is set.
type part struct {
	symbols []symbol
	end     string
}

// A rule defines a name, whose parameter is its continuation.
type rule struct {
	form  string // + & * -o or ?n.
	parts []part
	// How it is written: in place, or with rec where it ends by calling itself.
	inline, rec bool
}

type grammar struct {
	*rand.Rand
	rules []rule
	start part
}

// A Kind says how the sides of a pair are related.
type Kind uint8

// The kinds.
const (
	Equal   Kind = iota // by construction
	Mutated             // one side has a random change, which mostly shows
	Widened             // some choices gain a label, so that <= mostly holds
)

// Pair returns definitions that stem from so many names, and a query `check q[k]`.
func Pair(seed uint64, names int, kind Kind) string {
	left := random(rand.New(rand.NewPCG(seed, uint64(names))), names)
	right := &grammar{left.Rand, slices.Clone(left.rules), left.start}
	relation := "="
	if kind == Widened {
		relation = "<="
		left.widen("&")
		right.widen("+")
	}
	for _, g := range []*grammar{left, right} {
		for range 1 + g.IntN(3*names) {
			changes[g.IntN(len(changes))](g)
		}
	}
	if kind == Mutated {
		right.mutate()
	}
	l, r := writer{grammar: left, stem: "l"}, writer{grammar: right, stem: "r"}
	query := fmt.Sprintf("check q[k] : %s %s %s\n", l.part(left.start, "k", -1, 0), relation, r.part(right.start, "k", -1, 0))
	return "type text\ntype number\n" + l.definitions() + r.definitions() + query
}

// random returns a grammar in one of three styles. In the first, all rules have the
// same constructor, so that types differ only in when they end, and much is absorbed.
func random(r *rand.Rand, names int) *grammar {
	g, style := &grammar{Rand: r}, r.IntN(3)
	forms := [][]string{{"+"}, {"+", "&"}, {"+", "+", "&", "&", "*", "-o", "?n."}}[style]
	rich := style == 2
	sequence := func(below, most int) (p part) {
		for range min(below, 1) * r.IntN(most+1) {
			p.symbols = append(p.symbols, symbol{r.IntN(below), rich && r.IntN(8) == 0})
		}
		return p
	}
	for i := range names {
		own := rule{form: forms[r.IntN(len(forms))], parts: make([]part, 2), inline: r.IntN(5) == 0, rec: rich && r.IntN(2) == 0}
		switch {
		case own.form == "?n.":
			own.parts = own.parts[:1]
		case style > 0 && own.choice():
			own.parts = make([]part, 1+r.IntN(3))
		}
		for j := range own.parts {
			own.parts[j] = sequence(names, 3)
			if payload := j == 0 && len(own.parts) == 2 && !own.choice(); rich && (payload && r.IntN(8) > 0 || r.IntN(20) == 0) {
				own.parts[j].end = []string{"1", "text", "number"}[r.IntN(3)]
			}
		}
		// Most names have a way to their end, through earlier names.
		if last := len(own.parts) - 1; r.IntN(6) > 0 {
			own.parts[last] = sequence(i, 2)
		}
		g.rules = append(g.rules, own)
	}
	g.start = sequence(names, 2)
	g.start.symbols = slices.Insert(g.start.symbols, 0, symbol{rule: names - 1})
	if style == 0 && r.IntN(2) == 0 {
		forever := part{symbols: []symbol{{rule: names}}}
		g.rules = append(g.rules, rule{form: "+", parts: []part{forever, forever}})
		g.edit(func(p part) part { return p.then(forever) })
		g.start = g.start.then(forever)
	}
	return g
}

func (r rule) choice() bool { return r.form == "+" || r.form == "&" }

func (p part) then(next part) part {
	if p.end != "" {
		return p
	}
	return part{slices.Concat(p.symbols, next.symbols), next.end}
}

// A writer writes the rules that a type reaches.
type writer struct {
	*grammar
	stem   string
	needed []int
}

// maxInline bounds the nesting of rules that are written in place.
const maxInline = 2

// part writes p before next. Within the rec of a rule, self is that rule.
func (w *writer) part(p part, next string, self, depth int) string {
	if p.end != "" {
		next = p.end
		self = -1
	}
	for i, s := range slices.Backward(p.symbols) {
		switch last := i == len(p.symbols)-1; {
		case last && s == symbol{rule: self}:
			next = fmt.Sprint("x", depth-1)
		case s.dual:
			next = fmt.Sprintf("dual(%s[dual(%s)])", w.name(s.rule), next)
		case last && w.rules[s.rule].inline && depth < maxInline:
			next = "(" + w.body(s.rule, next, depth) + ")"
		default:
			next = fmt.Sprintf("%s[%s]", w.name(s.rule), next)
		}
	}
	return next
}

func (w *writer) name(rule int) string {
	if !slices.Contains(w.needed, rule) {
		w.needed = append(w.needed, rule)
	}
	return fmt.Sprint(w.stem, rule)
}

func (w *writer) body(i int, next string, depth int) string {
	r, binder, self := w.rules[i], "", -1
	if r.rec {
		binder = fmt.Sprintf("rec x%d. ", depth)
		self = i
	}
	parts := make([]string, len(r.parts))
	for j, p := range r.parts {
		parts[j] = w.part(p, next, self, depth+1)
		if r.choice() {
			parts[j] = fmt.Sprintf("%c : %s", 'a'+j, parts[j])
		}
	}
	switch {
	case r.choice():
		return fmt.Sprintf("%s%s{ %s }", binder, r.form, strings.Join(parts, ", "))
	case len(parts) == 1:
		return fmt.Sprintf("%s%s %s", binder, r.form, parts[0])
	}
	return fmt.Sprintf("%s%s %s %s", binder, parts[0], r.form, parts[1])
}

func (w *writer) definitions() string {
	var text strings.Builder
	for i := 0; i < len(w.needed); i++ { //nolint:intrange // the list grows
		fmt.Fprintf(&text, "type %s[k] = %s\n", w.name(w.needed[i]), w.body(w.needed[i], "k", 0))
	}
	return text.String()
}
