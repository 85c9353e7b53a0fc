// Package arith holds the index expressions and propositions that refine
// session types.
//
// Build trees with [Var], [Int], [Add], [Eq], [And] and their kin, and take
// them apart with a type switch. Variables range over the natural numbers, and
// expressions are evaluated over the unbounded integers: 0 - 1 is -1. String
// prints the text form. A nil [Prop] means true wherever a whole constraint is
// expected.
//
// No function changes a tree, or panics on one. Where a tree fails [Check] for
// being cyclic or too large, substitution gives nil and String is cut short.
package arith
