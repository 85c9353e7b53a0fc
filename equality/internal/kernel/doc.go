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
// Suppose that all closures of a derivation hold to depth n, and take them in
// order. Each rule restates the definition or one of the properties above, at the
// depth of its goal. Below a constructor a goal need only hold to depth n, so any
// closure may serve. Above the first constructor only earlier ones may, and those
// hold to depth n+1 already. So all hold to depth n+1, and by induction to every depth.
package kernel
