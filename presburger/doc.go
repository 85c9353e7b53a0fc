// Package presburger decides propositions about natural numbers and integers.
//
// Start with [Entails]. [Satisfiable] looks for a model, [Eliminate] removes
// quantifiers, [Simplify] shortens a proposition under known facts, and
// [SMTLIB] writes a question for another solver.
//
// A variable ranges over the naturals, unless its quantifier or the option
// [Integers] makes it an integer. Arithmetic is exact at any size. Linear
// propositions, with min, max, if, division by constants and any nesting of
// quantifiers, are always decided, given enough budget and short of [CauseTooLarge].
// Products of variables and division by them make the question undecidable: the
// answer is then often found, never wrong, and otherwise [Unknown] after a bounded effort.
//
// A budget counts steps, not time, so an answer depends on neither the machine
// nor earlier questions. An error means that a tree is ill-formed or that the
// context ended; it is never a verdict. All functions may be called from many
// goroutines at once.
package presburger
