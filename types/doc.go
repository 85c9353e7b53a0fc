// Package types holds the trees of session types.
//
// Build them with the paper's words, such as [Plus], [With], [Tensor], [Lolli]
// and [Assert], and take them apart with a type switch. A type describes a
// channel as its provider sees it. Dual forms share one node, whose [Polarity]
// says whether the provider sends or receives. String prints the text form,
// which is also what %#v and encoding/json give. It quotes a name that needs it,
// and renames a binder that would hide a defined name or another kind of binder.
//
// A tree may share its parts, as when the branches of a choice have one
// continuation. It then costs what its distinct nodes do, except that its text
// repeats them, and so may be cut short.
//
// No function changes a tree, or panics on one. Where a tree is cyclic or too
// large, [Subst] gives nil and String is cut short; package signature says what
// is wrong with it.
package types
