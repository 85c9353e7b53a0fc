// Package signature holds the definitions that give type names their meaning,
// and the eqtype declarations that claim two of them equal.
//
// Start with [New], which accepts only valid declarations and reports every
// fault at once. An editor wants [Build], which keeps what it can. A type is
// valid when, under the constraints in force at each point, every potential,
// delay and natural index is at least 0 and every name's own constraint holds.
// Whether an [Equation] is true is a question for package equality.
//
// A [Signature] never changes and may be shared between goroutines.
package signature
