// Package presburger decides propositions about the natural numbers.
//
// Start with [Entails]. [Satisfiable] looks for a model, [Eliminate] removes
// quantifiers, and [SMTLIB] writes a question for another solver.
//
// Every variable, free or bound, ranges over the naturals, and arithmetic is
// exact at any size. Linear propositions, with divisibility and any nesting of
// quantifiers, are always decided, given enough budget and short of [CauseTooLarge].
// Products of variables make the question undecidable: the answer is then
// often found, never wrong, and otherwise [Unknown] after a bounded effort.
//
// A budget counts steps, not time, so an answer depends on neither the machine
// nor earlier questions. An error means that a tree is ill-formed or that the
// context ended; it is never a verdict. All functions may be called from many
// goroutines at once.
package presburger
