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
//     parameters are the variables that it uses (place.go, build.go).
//   - When a part of a node is first unfolded, that part becomes a template, with
//     its arithmetic multiplied out (lower.go).
//
// Each result is kept for all later queries, and each query is charged for it as
// if it had done the work. No lock is held: see [budget.Shared].
//
// The other files lead back to trees, for people and for certificates. No
// verdict rests on them.
package naming
