package syntax

import "github.com/sessioneq/sessioneq/arith"

// leaves remembers recent words and numbers, so that the trees of a file share
// them. Trees then take less memory, and compare without touching the source.
// A nil *leaves remembers nothing.
type leaves [256]leaf

type leaf struct {
	text string
	expr arith.Expr // the variable or constant of that text, once it was needed
}

func (l *leaves) slot(text string) *leaf {
	hash := byte(len(text))
	for i := range min(len(text), 16) {
		hash = 31*hash + text[i]
	}
	slot := &l[hash]
	if slot.text != text {
		*slot = leaf{text: text}
	}
	return slot
}

func (l *leaves) word(text string) string {
	if l == nil {
		return text
	}
	return l.slot(text).text
}

// oneCharacter has the digits and the variables of one small letter. They are most
// leaves, and even a parser that remembers nothing need not allocate them.
var oneCharacter = func() (table [256]arith.Expr) {
	for c := '0'; c <= '9'; c++ {
		table[c] = arith.Int(int64(c - '0'))
	}
	for c := 'a'; c <= 'z'; c++ {
		table[c] = arith.Var(c)
	}
	return table
}()

func (l *leaves) expr(text string, build func(string) arith.Expr) arith.Expr {
	if len(text) == 1 && oneCharacter[text[0]] != nil {
		return oneCharacter[text[0]]
	}
	if l == nil {
		return build(text)
	}
	slot := l.slot(text)
	if slot.expr == nil {
		slot.expr = build(slot.text)
	}
	return slot.expr
}
