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
	types   []types.Var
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
		free.types = []types.Var{t}
	case *types.IndexQuantifier:
		free.indices = without(free.indices, t.Var)
	case *types.TypeQuantifier:
		free.types = without(free.types, t.Var)
	}
	free.id = len(m.free)
	m.free[t] = free
	return free
}

// parts returns the terms of a node and the types directly below it. What
// follows a prefix comes last.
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
	case *types.Channel:
		children = []types.Type{t.Payload, t.Next}
	case *types.Guard:
		return []arith.Term{t.Cond}, []types.Type{t.Next}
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

// mentioned returns the free variables of t.
func mentioned(t arith.Term) []arith.Var {
	switch t := t.(type) {
	case arith.Var:
		return []arith.Var{t}
	case *arith.Binary:
		return union(mentioned(t.Left), mentioned(t.Right))
	case *arith.Comparison:
		return union(mentioned(t.Left), mentioned(t.Right))
	case *arith.Compound:
		return union(mentioned(t.Left), mentioned(t.Right))
	case *arith.Negation:
		return mentioned(t.Operand)
	case *arith.Divisibility:
		return mentioned(t.Operand)
	case *arith.Complement:
		return mentioned(t.Operand)
	case *arith.Quantified:
		return without(mentioned(t.Body), t.Var)
	}
	return nil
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
