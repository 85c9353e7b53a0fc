// Package program turns a claim into a counter program. Its control points are
// pairs of names, its variables are their indices, and the claim holds if no
// error, that is, no mismatch, is reachable. The engines work on this program.
// Nothing here is trusted.
package program

import (
	"slices"

	"github.com/sessioneq/sessioneq/equality/internal/kernel"
	"github.com/sessioneq/sessioneq/internal/arithmetic/logic"
	"github.com/sessioneq/sessioneq/internal/arithmetic/poly"
	"github.com/sessioneq/sessioneq/internal/term"
)

// A Graph is the control-flow graph of a counter program. It starts at
// Points[0], the claim.
type Graph struct {
	Points []*Point // Points[i].ID is i

	// Truncated says that edges to pairs with large type arguments are missing.
	// Such a graph can refute the claim but not prove it.
	Truncated bool

	edges   int
	builder *builder
}

// Root returns the point at which the program starts. No edge leads to it.
func (g *Graph) Root() *Point { return g.Points[0] }

// Size is the number of points and edges.
func (g *Graph) Size() int {
	size := len(g.Points)
	for _, p := range g.Points {
		size += len(p.Out) + len(p.Errors)
	}
	return size
}

// A Point is a control point: a pair of names with variables in place of the indices.
type Point struct {
	ID int
	kernel.Pair

	// Params lists the index variables of the pair with their sorts, so that
	// Params[i].Index() is i.
	Params []poly.Var
	Types  term.TypeVar // the type variables are those below

	// Vars is the start of Params: the variables that can affect a guard. Edges
	// and invariants speak of no others.
	Vars   []poly.Var
	Domain *logic.Formula // where both sides are valid; at the root, the constraint

	In, Out []*Edge
	Errors  []*Edge // to a mismatch, or to an exit that is not open

	// Joined says that a conditional or a silent promise which leads here may be met again.
	Joined bool

	// Safe says that no error can follow from any state here. The edges that
	// lead to such a point are left out.
	Safe bool

	// Exits, in a parametric graph, are the conditions on the type variables.
	Exits []*Exit

	calls []call
}

// An Edge is a transition from one point to another, or to an error. Its
// variables are those of From, and then the Fresh ones.
type Edge struct {
	ID       int
	From, To *Point     // To is nil for an error
	Fresh    []poly.Var // chosen anew each time, such as the numbers exchanged; numbered on from From.Vars
	Guard    *logic.Formula
	Update   []poly.Poly // a value for each of To.Vars
	Moves    []Move

	piecewise *piecewiseParts // nil if no fresh variable is known as a local
	path      *path
	exit      *kernel.Pair
}

// Width is the number of variables of e.
func (e *Edge) Width() int { return len(e.From.Vars) + len(e.Fresh) }

// Vars lists the variables of e by their number.
func (e *Edge) Vars() []poly.Var { return slices.Concat(e.From.Vars, e.Fresh) }

// IsExit reports whether an error edge can be removed by [Graph.Open].
func (e *Edge) IsExit() bool { return e.exit != nil }

// NewEdge numbers an edge that an engine has derived. No point lists it.
func (g *Graph) NewEdge(e Edge) *Edge {
	e.ID = g.edges
	g.edges++
	return &e
}
