package term

import "github.com/sessioneq/sessioneq/internal/budget"

// A BaseType is a declared type without a body. Two are the same if they are ==.
//
// An order may have thousands, and must not be searched for each pair. So each
// base type keeps the set of all that it is below, most of which it shares with them.
type BaseType struct {
	Name   string
	number int
	upper  *bitTree // the numbers of the base types at or above this one
}

// NewBaseType returns a base type that lies right below the given ones. No other
// base type of its signature may have the same number.
func NewBaseType(m *budget.Meter, name string, number int, above []*BaseType) *BaseType {
	b := &BaseType{Name: name, number: number, upper: singleton(number)}
	for _, other := range above {
		b.upper = other.upper.union(m, b.upper)
	}
	return b
}

// Below reports whether n and other are base types, and that of n is below that
// of other. The order is reflexive and transitive, and ignores polarities.
func (n *Node) Below(m *budget.Meter, other *Node) bool {
	m.Spend(2)
	return n.Form == Base && other.Form == Base && n.BaseType.upper.has(other.BaseType.number)
}

// A bitTree is a set of numbers that never changes. Nil is empty. It is a bit vector
// whose words are laid out as a Braun tree: the root has word 0, and the
// halves have the odd words and the other even ones.
type bitTree struct {
	word   uint64
	halves [2]*bitTree
}

const wordBits = 64

func singleton(number int) *bitTree {
	root := &bitTree{}
	t := root
	for i := number / wordBits; i > 0; i = (i - 1) / 2 {
		t.halves[i%2] = &bitTree{}
		t = t.halves[i%2]
	}
	t.word = 1 << (number % wordBits)
	return root
}

func (t *bitTree) has(number int) bool {
	for i := number / wordBits; i > 0 && t != nil; i = (i - 1) / 2 {
		t = t.halves[i%2]
	}
	return t != nil && t.word&(1<<(number%wordBits)) != 0
}

// union shares with t and other all the parts that it can, and passes over those that they share.
func (t *bitTree) union(m *budget.Meter, other *bitTree) *bitTree {
	if t == nil {
		return other
	}
	if other == nil || other == t {
		return t
	}
	m.Spend(1)
	both := bitTree{t.word | other.word, [2]*bitTree{t.halves[0].union(m, other.halves[0]), t.halves[1].union(m, other.halves[1])}}
	switch both {
	case *t:
		return t
	case *other:
		return other
	}
	return &bitTree{both.word, both.halves}
}
