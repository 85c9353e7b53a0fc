package contextfree

import "slices"

// changes keep the meaning of the start and of every rule.
var changes = []func(*grammar){(*grammar).fold, (*grammar).fold, (*grammar).dropAbsorbed, (*grammar).unrollLoop, (*grammar).swapAbsorbed}

// edit replaces one part, of a rule or the start.
func (g *grammar) edit(change func(part) part) {
	reached := g.reached(g.start)
	pick := g.IntN(len(reached) + 1)
	if pick == len(reached) {
		g.start = change(g.start)
		return
	}
	i := reached[pick]
	parts := slices.Clone(g.rules[i].parts)
	j := g.IntN(len(parts))
	parts[j] = change(parts[j])
	g.rules[i].parts = parts
}

// reached lists the rules that p mentions, and those that they do.
func (g *grammar) reached(p part) (rules []int) {
	for queue := []part{p}; len(queue) > 0; queue = queue[1:] {
		for _, s := range queue[0].symbols {
			if !slices.Contains(rules, s.rule) {
				rules = append(rules, s.rule)
				queue = append(queue, g.rules[s.rule].parts...)
			}
		}
	}
	return rules
}

// ending reports, for each rule, whether it can reach its continuation.
func (g *grammar) ending() []bool {
	ends := make([]bool, len(g.rules))
	passes := func(p part) bool {
		return p.end == "" && !slices.ContainsFunc(p.symbols, func(s symbol) bool { return !ends[s.rule] })
	}
	for changed := true; changed; {
		changed = false
		for i, r := range g.rules {
			if !ends[i] && slices.ContainsFunc(r.parts, passes) {
				ends[i] = true
				changed = true
			}
		}
	}
	return ends
}

// endless returns the place of the first symbol of p that never ends, or -1.
func (g *grammar) endless(p part) int {
	ends := g.ending()
	return slices.IndexFunc(p.symbols, func(s symbol) bool { return !ends[s.rule] })
}

func (g *grammar) add(form string, parts []part) symbol {
	g.rules = append(g.rules, rule{form: form, parts: parts, inline: g.IntN(4) == 0, rec: g.IntN(4) == 0})
	return symbol{rule: len(g.rules) - 1}
}

func (p part) replace(from, to int, with ...symbol) part {
	return part{slices.Concat(p.symbols[:from], with, p.symbols[to:]), p.end}
}

// maxPart keeps folding from doubling the length of parts again and again.
const maxPart = 8

// fold gives a name to some symbols in a row, the first of which it unfolds. Where
// the same symbols come up in the new rule, it may call itself.
func (g *grammar) fold() {
	g.edit(func(p part) part {
		if len(p.symbols) == 0 {
			return p
		}
		from := g.IntN(len(p.symbols))
		folded := p.symbols[from:min(from+1+g.IntN(3), len(p.symbols))]
		first, self := g.rules[folded[0].rule], symbol{rule: len(g.rules)}
		if folded[0].dual || slices.ContainsFunc(first.parts, func(p part) bool { return len(p.symbols) > maxPart }) {
			return p
		}
		parts := make([]part, len(first.parts))
		for i, own := range first.parts {
			parts[i] = own.then(part{symbols: folded[1:]})
			for at := 0; at+len(folded) <= len(parts[i].symbols); at++ {
				if slices.Equal(parts[i].symbols[at:at+len(folded)], folded) && g.IntN(2) == 0 {
					parts[i] = parts[i].replace(at, at+len(folded), self)
				}
			}
		}
		return p.replace(from, from+len(folded), g.add(first.form, parts))
	})
}

// dropAbsorbed changes what follows a symbol that never ends.
func (g *grammar) dropAbsorbed() {
	g.edit(func(p part) part {
		if i := g.endless(p); i >= 0 {
			return p.replace(i+1, len(p.symbols), []symbol{{rule: g.IntN(len(g.rules))}}[:g.IntN(2)]...)
		}
		return p
	})
}

// unrollLoop puts R L for a symbol L that never ends. R is the body of L, but ends
// at some of the places where that goes on as L.
func (g *grammar) unrollLoop() {
	g.edit(func(p part) part {
		i := g.endless(p)
		if i < 0 || p.symbols[i].dual {
			return p
		}
		loop := g.rules[p.symbols[i].rule]
		parts := slices.Clone(loop.parts)
		for j, own := range parts {
			if at := slices.Index(own.symbols, p.symbols[i]); at >= 0 && g.IntN(3) > 0 {
				parts[j] = part{symbols: own.symbols[:at]}
			}
		}
		return p.replace(i, i, g.add(loop.form, parts))
	})
}

// swapAbsorbed replaces one symbol by another, where both and all that follows them
// only ever send the same two labels, without end.
func (g *grammar) swapAbsorbed() {
	monotonous := func(p part) bool {
		special := func(p part) bool {
			return p.end != "" || slices.ContainsFunc(p.symbols, func(s symbol) bool { return s.dual })
		}
		return !special(p) && !slices.ContainsFunc(g.reached(p), func(i int) bool {
			return g.rules[i].form != "+" || len(g.rules[i].parts) != 2 || slices.ContainsFunc(g.rules[i].parts, special)
		})
	}
	g.edit(func(p part) part {
		i, other := g.endless(p), symbol{rule: g.IntN(len(g.rules))}
		if i <= 0 || !monotonous(p.replace(0, 0, other)) {
			return p
		}
		at := g.IntN(i)
		return p.replace(at, at+1, other)
	})
}

// mutate drops, adds or replaces a symbol.
func (g *grammar) mutate() {
	g.edit(func(p part) part {
		at, other := g.IntN(len(p.symbols)+1), symbol{rule: g.IntN(len(g.rules))}
		switch {
		case at == len(p.symbols) || g.IntN(3) == 0:
			return p.replace(at, at, other)
		case g.IntN(2) == 0:
			return p.replace(at, at+1)
		}
		return p.replace(at, at+1, other)
	})
}

// widen gives a third of the choices of one form another label.
func (g *grammar) widen(form string) {
	for i, r := range g.rules {
		if r.form == form && g.IntN(3) == 0 {
			more := []symbol{{rule: g.IntN(len(g.rules))}, {rule: g.IntN(len(g.rules))}}[:g.IntN(3)]
			g.rules[i].parts = append(slices.Clip(r.parts), part{symbols: more})
		}
	}
}
