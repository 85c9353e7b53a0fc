// Package guess proposes invariants and traces for a [product.Graph]. The
// kernel checks every proposal, so nothing here has to be right.
//
// There are two methods. [Infer] grows an abstraction of the reachable states,
// one witness at a time, until it is inductive. An [Explorer] computes the exact
// states, forwards from the claim or backwards from the faults, and leaps over
// loops; it ends with a trace or, at a fixed point, with an invariant. What an
// explorer has seen tells the next inference where to look.
package guess
