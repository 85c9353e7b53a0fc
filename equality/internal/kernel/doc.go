// Package kernel checks evidence, and never looks for any. [Check] takes a
// derivation in the rules of Das and Pfenning's Figure 1, and [Replay] a trace to
// a mismatch. Whatever finds these may be wrong: that costs an answer, and never
// gives a false one.
//
// Read demand.go for what it means that two types are related, derivation.go for
// the rules, and check.go for their side conditions.
//
// # Why a derivation is sound
//
// Two closed types are related to depth n if no trace of fewer than n constructors
// leads to a mismatch, and related if that is so for every n. At each depth the
// relation is reflexive and transitive, respects variance, is reversed by dual,
// and does not change when both sides gain the same delay. A closure holds to
// depth n if each of its instances does whose premises do.
//
// Every closure holds to depth 0. Suppose that all of a derivation hold to depth
// n, and take them in order, each with premises that hold to depth n+1, and so to
// depth n. Each rule restates the definition or one of the properties above, at the
// depth of its goal. Below a constructor a goal need only hold to depth n, so any
// closure may serve. Above the first constructor only lemmas and earlier closures
// may, and those hold to depth n+1 already. So all hold to depth n+1, and by
// induction to every depth.
//
// A type variable stands for any closed type, also one that begins with a delay or
// a broken promise. [Demand] takes it to begin with neither. What it asks then
// suffices for every type, and is needed for a base type that occurs nowhere else.
//
// The types between the sides of a [Link] need not be valid: a delay or a natural
// index may be negative. They unfold all the same, and have the properties above.
//
// # Why a trace is sound
//
// A pair is related only if Agree holds and, where Given does, each part is related.
// So a mismatch that is reached through parts refutes the claim, and so does a pair
// that another replay has refuted. The facts of a
// replay hold for every value that the trace is about, or else the claim has failed
// there already: they are the region, the definitions of locals, and Agree.
//
// # What is taken for granted
//
// The claim is a valid query. Terms, formulas and polynomials come from the
// functions of their packages, and use a quantifier's variable only below it.
// Nobody writes to one of them afterwards; a test looks for that in all the source.
// A closure or a trace may be changed afterwards, as a theorem or a refutation has its own copy.
package kernel
