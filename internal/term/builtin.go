package term

import (
	"github.com/sessioneq/sessioneq/internal/arithmetic/logic"
	"github.com/sessioneq/sessioneq/internal/arithmetic/poly"
	"github.com/sessioneq/sessioneq/internal/budget"
)

// One returns the type 1. Its node serves for every 1 that is not a whole definition.
func One() *Term { return one }

// Impossible returns ?{false}. 1 or !{false}. 1.
func Impossible(p Polarity) *Term { return impossible[p] }

// IfNatural returns ?{n >= 0}. next or !{n >= 0}. next.
func IfNatural(p Polarity, n poly.Poly, next *Term) *Term {
	return NewTerm(poly.Poly{}, ifNatural[p], []*Term{next}, []poly.Poly{n})
}

var (
	one        = NewTerm(poly.Poly{}, &Node{Constructor: Constructor{Form: Unit}, ID: 1, Origin: &builtin{}}, nil, nil)
	impossible = [...]*Term{Send: newImpossible(Send), Receive: newImpossible(Receive)}
	ifNatural  = [...]*Node{Send: newIfNatural(Send), Receive: newIfNatural(Receive)}
)

func newImpossible(p Polarity) *Term {
	n := &Node{Constructor: Constructor{Form: Guard, Polarity: p}, ID: 3 + uint64(p), Origin: &builtin{logic.False, one}}
	return NewTerm(poly.Poly{}, n, nil, nil)
}

func newIfNatural(p Polarity) *Node {
	return &Node{
		Constructor: Constructor{Form: Guard, Polarity: p}, ID: 5 + uint64(p),
		Variance: []Variance{Covariant}, Arity: 1, Integers: []bool{true},
		Origin: &builtin{logic.NonNegative(poly.Of(poly.Numbered(0, true))), Variable(0)},
	}
}

// A builtin is the origin of a node that no user wrote: 1, or a guard.
type builtin struct {
	cond *logic.Formula
	next *Term
}

func (b *builtin) Next(*budget.Meter, int) (*Term, []Local)     { return b.next, nil }
func (b *builtin) Forward(int) *Node                            { return nil }
func (b *builtin) Cond(*budget.Meter) (*logic.Formula, []Local) { return b.cond, nil }
func (b *builtin) Amount(*budget.Meter) (poly.Poly, []Local)    { return poly.Poly{}, nil }
func (b *builtin) Base() BaseType                               { return nil }
