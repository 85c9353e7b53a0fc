package term

import (
	"slices"

	"github.com/sessioneq/sessioneq/arith"
	"github.com/sessioneq/sessioneq/internal/arithmetic/poly"
	"github.com/sessioneq/sessioneq/internal/spelling"
)

// Parameters are those of a node. Several nodes may share them.
type Parameters struct {
	Variance []Variance // for each type parameter
	Integers []bool     // which index parameters are integers; those past its end are naturals
	Arity    int32      // the number of index parameters

	// Wide says that the node takes every variable in scope, used or not, and is
	// Invariant in each type parameter. It lists none of them.
	Wide bool
	// Types and Indices list the parameters, outermost first. Of two with the same
	// name, the text means the later one.
	Types, Indices []Parameter
	// Positions, if set, finds each index parameter that the node's own arithmetic
	// mentions. It stands in for a list that is missing, or too long to search.
	Positions map[arith.Var]int32
	// Recs are the recs around the node that it jumps back to, unless it is Wide.
	Recs []*Node
}

// A Parameter is a variable of the user's.
type Parameter struct {
	Name  string
	Level int32 // how many variables of its kind were in scope before it
}

// NoParameters serves every node that has none, and jumps back to no rec.
var NoParameters = &Parameters{}

// Params returns the number of index parameters.
func (p *Parameters) Params() int { return int(p.Arity) }

// Signed reports whether index parameter i ranges over all integers.
func (p *Parameters) Signed(i int) bool { return i < len(p.Integers) && p.Integers[i] }

// Param returns the variable that stands for index parameter i in [Node.Generic].
func (p *Parameters) Param(i int) poly.Var { return poly.Numbered(i, p.Signed(i)) }

// Plain reports whether there are no parameters.
func (p *Parameters) Plain() bool { return p.Arity == 0 && len(p.Variance) == 0 }

// position returns that of the index parameter which the text calls x.
func (p *Parameters) position(x arith.Var) (int, bool) {
	if p.Positions != nil {
		i, ok := p.Positions[x]
		return int(i), ok
	}
	for i := len(p.Indices) - 1; i >= 0; i-- {
		if spelling.Equal(p.Indices[i].Name, string(x)) {
			return i, true
		}
	}
	return 0, false
}

// Captured returns the positions, among p, of the parameters of a rec around the node,
// but for the rec's own indices. No rule depends on it.
func (p *Parameters) Captured(rec *Node) (types, indices []int) {
	find := func(own, recs []Parameter, count int) []int {
		positions := make([]int, count)
		for i := range positions {
			switch {
			case rec.Wide:
				positions[i] = i
			case p.Wide:
				positions[i] = int(recs[i].Level)
			default:
				positions[i] = slices.IndexFunc(own, func(x Parameter) bool { return x.Level == recs[i].Level })
			}
		}
		return positions
	}
	return find(p.Types, rec.Types, len(rec.Variance)), find(p.Indices, rec.Indices, rec.Params()-len(rec.Rec.Vars))
}

// turned returns the parameters of the dual node. A <= B exactly if
// dual(B) <= dual(A), so every variance turns round.
func (p *Parameters) turned() *Parameters {
	if p.Wide || len(p.Variance) == 0 {
		return p
	}
	turned := *p
	turned.Variance = make([]Variance, len(p.Variance))
	for i, v := range p.Variance {
		turned.Variance[i] = Contravariant.Times(v)
	}
	return &turned
}
