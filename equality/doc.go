// Package equality decides whether two session types with arithmetic
// refinements are equal, or one is a subtype of the other.
//
// Start with [New] and [Checker.Equal] or [Checker.Subtype]. The question is
// undecidable, so there are three answers: [Success] has a [Proof],
// [Counterexample] has a [Witness] that was replayed, and [Unknown] has a
// [Reason]. An error is never a verdict: it means that the question was
// ill-formed or that the context ended.
//
// Heuristics only propose invariants and traces. A small kernel, the rules of
// Das and Pfenning's "Session Types with Arithmetic Refinements", checks them,
// and [Checker.Verify] lets you run it alone.
//
// Budgets count steps, not time, so a result does not depend on the machine or
// on what was asked before. A [Checker] may be shared between goroutines.
package equality
