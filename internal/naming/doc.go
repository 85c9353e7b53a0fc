// Package naming is the paper's naming pass: it turns valid trees into the terms
// of package term, and back. Aliases, rec, dual and the operators min, max, if,
// div and mod end here.
//
// The pass goes only as far as a query looks. A definition passes three stages:
//
//   - A survey (survey.go) reads its tree alone. From the surveys of the
//     definitions that depend on one another comes the outline of each
//     (outline.go): its first constructor and its variances.
//   - When a term first names it, each of its constructors becomes a node, whose
//     parameters are the variables that it uses (place.go, build.go, parameters.go).
//   - When a part of a node is first unfolded, that part becomes a template, with
//     its arithmetic multiplied out (lower.go).
//
// A rec whose name is used is a node like that of a definition, and any other is
// just its body. A definition or a rec that does not begin with a constructor of
// its own has an alias node, which leads to that of another name. Each unfolding
// follows the chain anew: that takes a few steps for each link, and never expands
// a type argument. An alias or a dual that only passes its parameters on is a
// synonym, which has the very node of its target, or the mirror of that.
//
// Each result is kept for all later queries, and but for outlines each query is
// charged for it as if it had done the work. No lock is held: see [budget.Shared].
//
// The way back to trees is for people (writer.go, quote.go, locate.go) and for
// certificates (catalog.go, domain.go, twins.go). No verdict rests on it, but a
// certificate proves its queries for the definitions as the catalog has written them.
// The condition that a query is said to hold under is written back in this way too.
package naming
