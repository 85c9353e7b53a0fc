package automaton

import (
	"encoding/binary"

	"github.com/sessioneq/sessioneq/internal/arithmetic/num"
	"github.com/sessioneq/sessioneq/internal/arithmetic/poly"
	"github.com/sessioneq/sessioneq/internal/budget"
	"github.com/sessioneq/sessioneq/internal/term"
)

// A shape is a type with its indices taken out. Types of one shape have one state.
type shape struct {
	key     string
	generic *term.Term  // the type, with vars in place of its indices
	vars    []poly.Var  // numbered from 0
	indices []poly.Poly // what they stand for

	forgotten []*term.Term // the arguments that lay too deep
}

// shapes knows the state of each shape.
type shapes struct {
	depth   int // to which type arguments are kept
	states  map[string]*State
	plain   map[*term.Node]*State // the same, for nodes without type parameters
	numbers map[*term.Node]uint64 // stand for the nodes in keys
}

func newShapes(depth int) *shapes {
	return &shapes{depth: depth, states: map[string]*State{}, plain: map[*term.Node]*State{}, numbers: map[*term.Node]uint64{}}
}

// forgottenType is the type variable that stands for an argument which lay too deep.
// Those that a start leaves free are negative.
const forgottenType term.TypeVar = 0

func isForgotten(t *term.Term) bool { return t.Node == nil && t.Var == forgottenType }

// What stands in a key. The numbers of nodes come after these.
const (
	keyUnknownNode = iota
	keyEnd
	keyForgotten
	keyForgottenDual
	keyFirstNode
)

// add returns the shape of t, and numbers the nodes that are new.
func (s *shapes) add(m *budget.Meter, t *term.Term) shape {
	return s.of(m, t, func(n *term.Node) uint64 {
		if s.numbers[n] == keyUnknownNode {
			s.numbers[n] = keyFirstNode + uint64(len(s.numbers))
		}
		return s.numbers[n]
	})
}

func (s *shapes) of(m *budget.Meter, t *term.Term, number func(*term.Node) uint64) shape {
	var found shape
	var key []byte
	var generic func(t *term.Term, depth int) *term.Term
	generic = func(t *term.Term, depth int) *term.Term {
		m.Spend(4 + len(t.Indices))
		switch {
		case isForgotten(t) && t.Mirrored:
			key = append(key, keyForgottenDual)
			return t.Head()
		case isForgotten(t):
			key = append(key, keyForgotten)
			return t.Head()
		case t.Node == nil || t.Node.Form == term.Unit && !t.Node.Alias:
			key = append(key, keyEnd)
			return term.One()
		case depth > s.depth:
			key = append(key, keyForgotten)
			found.forgotten = append(found.forgotten, t)
			return term.Variable(forgottenType)
		}
		key = binary.AppendUvarint(key, number(t.Node))
		first := len(found.vars)
		for i, index := range t.Indices {
			found.vars = append(found.vars, poly.Numbered(first+i, t.Node.Signed(i)))
			found.indices = append(found.indices, index)
		}
		indices := Polys(found.vars[first:])
		args := make([]*term.Term, len(t.Args))
		for i, arg := range t.Args {
			args[i] = term.One()
			if t.Node.Variance[i] != term.Unused {
				args[i] = generic(arg, depth+1)
			}
		}
		return term.NewTerm(poly.Poly{}, t.Node, args, indices)
	}
	found.generic = generic(t, 0)
	found.key = string(key)
	return found
}

// A Position is a state with a value for each of its variables.
type Position struct {
	State  *State
	Values []num.Int
}

// StateOf returns the state of a node without type parameters, or nil. The graph must be one that [Build] made.
func (g *Graph) StateOf(n *term.Node) *State { return g.shapes.plain[n] }

// Find returns the position of a closed type that begins with a message, if g has
// one. The graph must be one that [Build] made.
func (g *Graph) Find(m *budget.Meter, t *term.Term) (Position, bool) {
	shape := g.shapes.of(m, t, func(n *term.Node) uint64 { return g.shapes.numbers[n] })
	at := Position{g.shapes.states[shape.key], make([]num.Int, len(shape.indices))}
	for i, index := range shape.indices {
		at.Values[i] = index.Const
	}
	return at, at.State != nil
}
