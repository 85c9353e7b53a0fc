package term

import (
	"github.com/sessioneq/sessioneq/arith"
	"github.com/sessioneq/sessioneq/internal/arithmetic/poly"
	"github.com/sessioneq/sessioneq/types"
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
	one = NewTerm(poly.Poly{}, &Node{Parameters: NoParameters, Written: types.One, ID: 1, Builtin: true}, nil, nil)

	impossible = [...]*Term{Send: newImpossible(Send), Receive: newImpossible(Receive)}
	ifNatural  = [...]*Node{Send: newIfNatural(Send), Receive: newIfNatural(Receive)}
)

func newImpossible(p Polarity) *Term {
	guard := builtinGuard(p, arith.False, Use{Node: one.Node, With: NoArguments})
	guard.Parameters = NoParameters
	guard.ID = 3 + uint64(p)
	return NewTerm(poly.Poly{}, guard, nil, nil)
}

func newIfNatural(p Polarity) *Node {
	guard := builtinGuard(p, arith.Ge(arith.Var("n"), arith.Int(0)), Use{With: NoArguments})
	guard.Parameters = &Parameters{
		Variance: []Variance{Covariant}, Types: []Parameter{{Name: "next"}},
		Arity: 1, Integers: []bool{true}, Indices: []Parameter{{Name: "n"}},
	}
	guard.ID = 5 + uint64(p)
	return guard
}

func builtinGuard(p Polarity, cond arith.Prop, next Use) *Node {
	return &Node{
		Constructor: Constructor{Form: Guard, Polarity: p},
		Written:     &types.Guard{Cond: cond},
		Body:        []Use{next},
		Builtin:     true,
	}
}
