// Package lint finds the faults of one protocol: a party that is stuck, a promise that
// its maker cannot keep, and a branch that is never taken.
//
// Start with [Check]. Promises are silent, as under [equality.SilentGuards].
//
// A move is a message, with all that the same party sends and promises after it up to
// the next choice, the other party's next message or promise, or the end. So
// ok : ?y. ?{y < n}. … is one move, and cannot be made when n is 0. A conversation is a
// run of moves in which every promise holds.
//
// The question is undecidable, so a place may be reported as [Unknown]. All else is
// certain: a [Stuck] or a [Broken] has a conversation that the kernel has replayed, and
// it has checked a proof for each [Dead], and that there is no fault where none is reported.
package lint
