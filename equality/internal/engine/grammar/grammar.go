package grammar

import (
	"slices"

	"github.com/sessioneq/sessioneq/equality/internal/kernel"
	"github.com/sessioneq/sessioneq/internal/arithmetic/logic"
	"github.com/sessioneq/sessioneq/internal/arithmetic/num"
	"github.com/sessioneq/sessioneq/internal/budget"
	"github.com/sessioneq/sessioneq/internal/term"
)

// A symbol is a nonterminal: a name with all its arguments but the continuation.
// One that has no continuation is final. It never ends, or ends the whole session,
// or is a variable, and so nothing follows it in a word.
type symbol struct {
	id      int
	pattern *term.Term // with the variable k as its last argument, unless it is final
	final   bool

	// productions has, for each part of the constructor, the symbols of that part.
	// The last of them is final: it is k where the part goes on with the continuation.
	productions [][]*symbol
	// opaque says that the symbol is final and has no productions, because it needs
	// arithmetic or the like. What is asked of it is left to the rules.
	opaque bool

	norm     num.Int // the fewest steps to the continuation; 0 if it is final
	shortest int     // the part with which those begin
	mirror   *symbol // the dual, once it has been asked for
}

// A grammar is the symbols that a claim reaches, and the words made of them.
type grammar struct {
	store *term.Store
	m     *budget.Meter
	scope kernel.Scope // of the claim

	symbols []*symbol
	byShape map[uint64][]*symbol
	k       *symbol // the continuation: a variable that is not the claim's
	cut     *symbol // see [grammar.split]
	// embedded says that some symbol has a variable of the claim among its arguments.
	embedded bool

	left, right *word // the claim
	words       map[cell]*word
	agreement   map[[2]*symbol]bool
	residuals   map[[2]*word]race
	depth       int // of the calls of race
}

func (g *grammar) intern(pattern *term.Term, final bool) *symbol {
	g.m.Spend(3)
	for _, s := range g.byShape[pattern.Shape] {
		if term.Identical(g.m, s.pattern, pattern) {
			return s
		}
	}
	g.m.Spend(8)
	s := &symbol{id: len(g.symbols), pattern: pattern, final: final}
	g.symbols = append(g.symbols, s)
	g.byShape[pattern.Shape] = append(g.byShape[pattern.Shape], s)
	return s
}

// mirrorOf returns the symbol of the dual type. Its productions must not be asked
// for before the grammar has been read.
func (g *grammar) mirrorOf(s *symbol) *symbol {
	if s.mirror == nil {
		s.mirror = g.intern(s.pattern.Dual(g.m), s.final)
		s.mirror.mirror = s
		s.mirror.norm = s.norm
		s.mirror.shortest = s.shortest
		s.mirror.opaque = s.mirror.opaque || s.opaque
	}
	return s.mirror
}

// parts returns the productions of s. Those of a dual are the duals of the
// original's, but for a payload.
func (g *grammar) parts(s *symbol) [][]*symbol {
	if s.productions == nil && s.mirror != nil {
		for i, original := range s.mirror.productions {
			g.m.Spend(2 + len(original)/4)
			production := slices.Clone(original)
			if payload := s.pattern.Node.Form == term.Channel && i == 0; !payload {
				production[0] = g.mirrorOf(production[0])
			}
			s.productions = append(s.productions, production)
		}
	}
	return s.productions
}

// isContinuation reports whether s is k or its dual.
func (g *grammar) isContinuation(s *symbol) bool { return s == g.k || s == g.k.mirror }

// open reports whether w ends in a variable that can be reached in no other way.
func (g *grammar) open(w *word) bool {
	return g.isContinuation(w.last) || w.last.pattern.Node == nil && !g.embedded
}

// agree reports whether a and b begin with the same constructor, so that their
// parts correspond by position.
func (g *grammar) agree(a, b *symbol) bool {
	g.m.Spend(2)
	same, known := g.agreement[[2]*symbol{a, b}]
	if !known {
		same = !a.opaque && !b.opaque && g.demand(a, b).Agree == logic.True
		g.agreement[[2]*symbol{a, b}] = same
	}
	return same
}

func (g *grammar) demand(a, b *symbol) *kernel.Demand {
	g.m.Spend(8)
	d := new(kernel.Demand)
	d.Unfold(g.store, kernel.Pair{Left: a.pattern, Right: b.pattern}, kernel.Scope{Types: g.scope.Types + 1}, nil)
	return d
}
