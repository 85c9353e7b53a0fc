package oracle

import (
	"slices"

	"github.com/sessioneq/sessioneq/arith"
	"github.com/sessioneq/sessioneq/types"
)

// freeVars lists what a node needs from its environment, and numbers the node.
type freeVars struct {
	id      int
	indices []arith.Var
	types   []typeVar
}

func (m *machine) freeIn(t types.Type) *freeVars {
	if known := m.free[t]; known != nil {
		return known
	}
	free := &freeVars{}
	terms, children := parts(t)
	for _, term := range terms {
		free.indices = union(free.indices, mentioned(term))
	}
	for _, child := range children {
		below := m.freeIn(child)
		free.indices, free.types = union(free.indices, below.indices), union(free.types, below.types)
	}
	switch t := t.(type) {
	case types.Var:
		free.types = []typeVar{{name: t}}
	case *types.IndexQuantifier:
		free.indices = without(free.indices, t.Var)
	case *types.TypeQuantifier:
		free.types = without(free.types, typeVar{name: t.Var})
	case *types.Recur:
		free.types = []typeVar{{t.Var, true}}
	case *types.Recursive:
		free.types = without(free.types, typeVar{t.Var, true})
		for _, v := range t.Vars {
			free.indices = without(free.indices, v)
		}
		for _, first := range t.First {
			free.indices = union(free.indices, mentioned(first))
		}
	}
	free.id = len(m.free)
	m.free[t] = free
	return free
}

// parts returns the terms of a node and the types directly below it. What
// follows a prefix comes last. The first values of a rec lie outside it.
func parts(t types.Type) (terms []arith.Term, children []types.Type) {
	switch t := t.(type) {
	case *types.Choice:
		for _, b := range t.Branches {
			children = append(children, b.Next)
		}
	case *types.Named:
		for _, index := range t.Indices {
			terms = append(terms, index)
		}
		children = t.TypeArgs
	case *types.Recur:
		for _, index := range t.Indices {
			terms = append(terms, index)
		}
	case *types.Recursive:
		return []arith.Term{t.Constraint}, []types.Type{t.Body}
	case *types.Mirror:
		children = []types.Type{t.Of}
	case *types.Channel:
		children = []types.Type{t.Payload, t.Next}
	case *types.Guard:
		return []arith.Term{t.Cond}, []types.Type{t.Next}
	case *types.IfElse:
		return []arith.Term{t.Cond}, []types.Type{t.Then, t.Else}
	case *types.Potential:
		return []arith.Term{t.Amount}, []types.Type{t.Next}
	case *types.Delay:
		return []arith.Term{t.Amount}, []types.Type{t.Next}
	case *types.IndexQuantifier:
		children = []types.Type{t.Next}
	case *types.TypeQuantifier:
		children = []types.Type{t.Next}
	case *types.Modal:
		children = []types.Type{t.Next}
	}
	return terms, children
}

// operands returns the terms directly below t.
func operands(t arith.Term) []arith.Term {
	switch t := t.(type) {
	case *arith.Binary:
		return []arith.Term{t.Left, t.Right}
	case *arith.Comparison:
		return []arith.Term{t.Left, t.Right}
	case *arith.Compound:
		return []arith.Term{t.Left, t.Right}
	case *arith.Conditional:
		return []arith.Term{t.Cond, t.Then, t.Else}
	case *arith.Negation:
		return []arith.Term{t.Operand}
	case *arith.Divisibility:
		return []arith.Term{t.Operand}
	case *arith.Complement:
		return []arith.Term{t.Operand}
	case *arith.Quantified:
		return []arith.Term{t.Body}
	}
	return nil
}

// mentioned returns the free variables of t.
func mentioned(t arith.Term) (free []arith.Var) {
	for _, operand := range operands(t) {
		free = union(free, mentioned(operand))
	}
	switch t := t.(type) {
	case arith.Var:
		return []arith.Var{t}
	case *arith.Quantified:
		return without(free, t.Var)
	}
	return free
}

// union adds to set, which the caller owns.
func union[V comparable](set, more []V) []V {
	if len(set) == 0 {
		return slices.Clone(more)
	}
	for _, v := range more {
		if !slices.Contains(set, v) {
			set = append(set, v)
		}
	}
	return set
}

func without[V comparable](set []V, v V) []V {
	return slices.DeleteFunc(set, func(member V) bool { return member == v })
}
