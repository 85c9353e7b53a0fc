// Package kernel is all that a verdict rests on: the rules of the paper's
// Figure 1, and the replay of a trace. It imports no heuristic. Whatever a
// guesser proposes is proved or replayed here, so a bug in one costs an answer
// and never gives a wrong one.
//
// The rules are sound by induction on the depth n to which two types are
// observed. Suppose that every closure in Γ holds to depth n. Then so does
// every goal that has a finite derivation, since relatedness to depth n is
// transitive and respects variance. A closure enters Γ only together with the
// goals for its parts, below one constructor, and so it holds to depth n+1.
// Three things keep this argument whole:
//
//   - A delay is not a constructor here. It is part of a [named.Term].
//   - A closure of <= serves only <=, as oriented.
//   - When an attempt fails, the closures that it made leave Γ.
//
// docs/algorithm.md has the argument in full.
package kernel
