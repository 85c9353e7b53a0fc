// Package term has the core language on which the rules run, and the store that
// unfolds it.
//
// A [Node] is a first-order definition: a name with parameters, whose body is one
// constructor. Below the constructor there are only names again, each a [Use]. So
// names and constructors alternate, and a loop shows as a repeated pair of names.
// Package desugar makes the nodes, and package resugar leads back to what the user wrote.
//
// A [Term] is a type: a node applied to terms and polynomials. Nodes and terms never
// change, so goroutines may share them.
//
// A [Store] unfolds terms. It keeps one copy of each, and remembers their parts, so
// that the kernel does not work out again what the search has.
//
// Read node.go, term.go, store.go and unfold.go in this order. opening.go is about
// names that stand for other names, or that begin with a delay.
package term
