// Package arith holds the index expressions and propositions that refine
// session types.
//
// Build trees with [Var], [Int], [Add], [Eq], [And] and their kin, and take
// them apart with a type switch. Variables range over the natural numbers unless
// their [Sort] says otherwise, and expressions are evaluated over the unbounded
// integers: 0 - 1 is -1. A nil [Prop] means true wherever a whole constraint is
// expected.
//
// A tree prints as its text form, under %v and %#v, and marshals to JSON as a
// string of that text. A lone [Var] marshals as its name, without the quotes
// that the text form may need.
//
// No function changes a tree, or panics on one. Where a tree fails [Check] for
// being cyclic or too large, substitution gives nil and String is cut short.
package arith
