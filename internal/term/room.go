package term

import (
	"github.com/sessioneq/sessioneq/arith"
	"github.com/sessioneq/sessioneq/internal/arithmetic/poly"
	"github.com/sessioneq/sessioneq/internal/small"
	"github.com/sessioneq/sessioneq/types"
)

// A Room is the memory of the nodes and terms that are made with one store. To allocate
// them one by one would take a small query a third of its time.
type Room struct {
	Nodes          small.Slab[Node]
	NodeLists      small.Slab[*Node]
	Uses           small.Slab[Use]
	Arguments      small.Slab[Arguments]
	Delays         small.Slab[arith.Expr]
	Variables      small.Slab[poly.Var]
	Labels         small.Slab[string]
	Parameters     small.Slab[Parameters]
	ParameterLists small.Slab[Parameter]
	TermLists      small.Slab[*Term]
	IndexLists     small.Slab[poly.Poly]

	Roots small.Slab[Together]

	terms small.Slab[Term]
}

// A Together is the sides of a statement, as the type arguments of a name.
type Together struct {
	types.Named
	Sides [2]types.Type // room for the usual two
}

func (r *Room) rewind() {
	r.Nodes.Rewind()
	r.NodeLists.Rewind()
	r.Uses.Rewind()
	r.Arguments.Rewind()
	r.Delays.Rewind()
	r.Variables.Rewind()
	r.Labels.Rewind()
	r.Parameters.Rewind()
	r.ParameterLists.Rewind()
	r.TermLists.Rewind()
	r.IndexLists.Rewind()
	r.Roots.Rewind()
	r.terms.Rewind()
}
