package grammar

import (
	"slices"

	"github.com/sessioneq/sessioneq/internal/arithmetic/num"
	"github.com/sessioneq/sessioneq/internal/budget"
)

// A word is a type, as a list of symbols of which just the last is final. There is
// one word for each list, so words are compared by ==.
type word struct {
	cell
	id   int
	norm num.Int // the fewest steps to the last symbol
	last *symbol
}

type cell struct {
	head *symbol
	tail *word
}

func (g *grammar) cons(head *symbol, tail *word) *word {
	g.m.Spend(2)
	w := g.words[cell{head, tail}]
	if w == nil {
		g.m.Spend(4 + head.norm.Cost())
		w = &word{cell: cell{head, tail}, id: len(g.words), last: head}
		if tail != nil {
			w.norm = head.norm.Add(tail.norm)
			w.last = tail.last
		}
		g.words[w.cell] = w
	}
	return w
}

func (g *grammar) dual(w *word) *word {
	if w.head == g.cut {
		return g.cons(g.cut, g.dual(w.tail))
	}
	return g.cons(g.mirrorOf(w.head), w.tail)
}

// word returns symbols, of which the last is final, with next in place of the
// continuation. If next is nil, the continuation stays.
func (g *grammar) word(symbols []*symbol, next *word) *word {
	last := len(symbols) - 1
	switch {
	case next == nil || !g.isContinuation(symbols[last]):
		next = g.cons(symbols[last], nil)
	case symbols[last] != g.k:
		next = g.dual(next)
	}
	for _, s := range slices.Backward(symbols[:last]) {
		next = g.cons(s, next)
	}
	return next
}

// then returns w with next in place of the continuation.
func (g *grammar) then(w, next *word) *word {
	if !g.isContinuation(w.last) {
		return w
	}
	symbols := make([]*symbol, 0, 16)
	for ; w != nil; w = w.tail {
		symbols = append(symbols, w.head)
	}
	return g.word(symbols, next)
}

// child returns one part of the first constructor of w.
func (g *grammar) child(w *word, part int) *word { return g.word(g.parts(w.head)[part], w.tail) }

// uncut returns w without a cut at its start.
func (g *grammar) uncut(w *word) *word {
	if w.head == g.cut {
		return w.tail
	}
	return w
}

// longNorm is the norm past which a symbol is set against as many symbols of the
// other side as it covers. Taking those off one by one would break it into ever
// smaller pieces, and so unroll it. Below this norm that costs little, and the
// closures are fewer and plainer.
const longNorm = 12

// A piece is the start of a word, which goes on with the continuation, and the rest.
type piece struct{ start, rest *word }

// split takes the first symbol off w, and with it those after it that fit within
// a norm. It does not go past a cut, which stands for no step, and marks where a
// closure has a variable in place of the rest of the word.
func (g *grammar) split(w *word, norm num.Int) piece {
	if w.head.final {
		return piece{w, nil}
	}
	symbols, rest := append(make([]*symbol, 0, 16), w.head), w.tail
	if norm.Cmp(num.Of(longNorm)) > 0 {
		least := w.norm.Sub(norm)
		for ; !rest.head.final && rest.head != g.cut && rest.tail.norm.Cmp(least) >= 0; rest = rest.tail {
			symbols = append(symbols, rest.head)
		}
	}
	return piece{g.word(append(symbols, g.k), nil), rest}
}

// A race is where two words are when one of them reaches its continuation, as both
// take the shortest path of the guide. The runner is nil if they disagree on the way.
type race struct{ runner, guide *word }

// race runs two starts of words. The guide must end in the continuation.
func (g *grammar) race(runner, guide *word) race {
	g.m.Spend(2)
	at, known := g.residuals[[2]*word{runner, guide}]
	if known || !g.agree(runner.head, guide.head) {
		return at
	}
	g.depth++
	if g.depth > budget.MaxDepth {
		g.m.Exceed("nesting of a sequence")
	}
	at = race{g.child(runner, guide.head.shortest), g.child(guide, guide.head.shortest)}
	for at.runner != nil && !g.isContinuation(at.runner.head) && !g.isContinuation(at.guide.head) {
		a, b := g.split(at.runner, at.guide.head.norm), g.split(at.guide, at.runner.head.norm)
		at = g.race(a.start, b.start)
		if at.runner != nil {
			at = race{g.then(at.runner, a.rest), g.then(at.guide, b.rest)}
		}
	}
	g.m.Spend(4)
	g.depth--
	g.residuals[[2]*word{runner, guide}] = at
	return at
}
