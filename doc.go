// Package sessioneq decides whether two session types with arithmetic
// refinements are equal, or one is a subtype of the other. The question is
// undecidable, so there are three answers: success, counterexample and unknown.
//
// This package only holds the examples of Das and Pfenning's paper "Session
// Types with Arithmetic Refinements". The library is in the packages below it:
//
//   - [github.com/sessioneq/sessioneq/arith] and
//     [github.com/sessioneq/sessioneq/types] are the trees.
//   - [github.com/sessioneq/sessioneq/syntax] reads them from text.
//   - [github.com/sessioneq/sessioneq/signature] holds valid definitions.
//   - [github.com/sessioneq/sessioneq/equality] answers queries, with evidence.
//   - [github.com/sessioneq/sessioneq/equality/equalitytest] serves your tests.
//   - [github.com/sessioneq/sessioneq/lint] finds the faults of one protocol.
//   - [github.com/sessioneq/sessioneq/monitor] checks a running conversation.
//   - [github.com/sessioneq/sessioneq/presburger] decides arithmetic.
//   - [github.com/sessioneq/sessioneq/internal_names] shows the naming pass.
package sessioneq
