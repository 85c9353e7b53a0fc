// Package program turns a claim into a counter program. Its control points are
// pairs of names, its variables are their indices, and the claim holds if no
// mismatch is reachable. The guessers work on this program. Nothing here is
// trusted.
package program

import (
	"github.com/sessioneq/sessioneq/equality/internal/kernel"
	"github.com/sessioneq/sessioneq/internal/arithmetic/logic"
	"github.com/sessioneq/sessioneq/internal/arithmetic/poly"
	"github.com/sessioneq/sessioneq/internal/term"
)

// A Graph is a counter program. It starts at Points[0], the claim.
type Graph struct {
	Points []*Point

	// Truncated says that edges to pairs with large type arguments are missing.
	// Such a graph can refute the claim but not prove it.
	Truncated bool

	edges   int
	builder *builder
}

// Root returns the point at which the program starts. No edge leads to it.
func (g *Graph) Root() *Point { return g.Points[0] }

// A Point is a pair of names with variables, its holes, in place of the indices.
type Point struct {
	ID int
	kernel.Pair
	Holes int
	Types term.TypeVar // the type variables are those below

	// Vars counts the holes that can affect a guard. They come first, and edges
	// speak of no others.
	Vars   int
	Domain *logic.Formula // where both sides are valid; at the root, the constraint

	In, Out []*Edge
	Faults  []*Edge // to a mismatch, or to an exit that is not open

	// Harmless says that no fault can follow, and that the edges here are left out.
	Harmless bool

	// Exits, in a parametric graph, are the conditions on the type variables.
	Exits []*Exit

	calls []call
}

// An Edge is a way from one point to another, or to a fault. Its variables are
// those of From, and then Fresh ones for the numbers exchanged.
type Edge struct {
	ID       int
	From, To *Point // To is nil for a fault
	Fresh    int
	Guard    *logic.Formula
	Update   []poly.Poly // the variables of To
	Moves    []Move

	path *path
	exit *kernel.Pair
}

// Width is the number of variables of e.
func (e *Edge) Width() int { return e.From.Vars + e.Fresh }

// IsExit reports whether a fault can be mended by [Graph.Open].
func (e *Edge) IsExit() bool { return e.exit != nil }

// NewEdge numbers an edge that a guesser has derived. It joins no point.
func (g *Graph) NewEdge(e Edge) *Edge {
	e.ID = g.edges
	g.edges++
	return &e
}
