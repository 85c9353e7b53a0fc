// Package equality decides whether two session types with arithmetic
// refinements are equal, or one is a subtype of the other.
//
// Start with [New] and [Checker.Equal] or [Checker.Subtype]. The question is
// undecidable, so there are three answers: [Success] has a [Proof],
// [Counterexample] has a [Witness] that was replayed, and [Unknown] has a
// [Reason]. An error is never a verdict: it means that the question was
// ill-formed or that the context ended.
//
// A type checker asks its questions in a [Scope], which also infers arguments and finds joins.
//
// [Checker.When] says for which values a query holds, and [Diff] compares two
// versions of a protocol. For protocols on a wire, see [SilentGuards].
//
// Searches only propose derivations and traces. A small kernel checks them by the
// rules of Das and Pfenning's "Session Types with Arithmetic Refinements", and
// [Checker.Verify] has it check evidence that you kept.
//
// A [Result] can be stored as JSON, and verified when it is read back.
//
// Budgets count steps, not time, so a result does not depend on the machine or, without
// [Remember], on what was asked before. A [Checker] may be shared between goroutines.
package equality
