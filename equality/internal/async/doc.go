// Package async is the trusted part of asynchronous subtyping. It turns a query into two
// machines ([NewPair]), replays a run of them ([Pair.Replay]), and translates them into a
// synchronous query that holds only if no run meets a fault ([Pair.Translate]). It never
// searches: runs and recipes come from package search, or from a stored result.
//
// docs/async.md has the definition. This is why the two checks are sound.
//
// # Machines
//
// A state is a place in the text at which a party sends, reads or ends, with a variable for
// each index. An edge is a message with one way through the promises and conditionals after
// it. A message and the values of a state select at most one edge, so a party's position is a
// function of the messages that it has sent and read. The types are valid, so no natural is
// negative in a real run.
//
// # Replay
//
// Hence the parties can be replayed one after the other. Each must be able to send its
// messages in order, reading only what was sent before. Then it reads all that it can, which
// takes no fault away. A repeat is played round by round, or crossed by a leap: every number
// in a period is put on a line, and the solver shows that each period leads to the next. A
// flood is a leap without end.
//
// # One queue
//
// A recipe calls one party the leader, and the other the follower. A move of one party never
// disables a move of the other, and a fault stays whatever else happens. So a run may be
// reordered and extended until it keeps to this schedule:
//
//  1. If the follower can read, it does.
//  2. Otherwise, if the leader is to send, it does.
//  3. Otherwise the follower sends, and the leader reads that message at once.
//
// Only the leader's messages wait. The schedule can hold the follower back for ever in two
// ways, both while both parties are to send. The leader may have no message that its type
// allows, or it may send for ever. Each is either ruled out, or followed by a move that stops
// the leader for good and lets the follower go on alone.
//
// A flood of the leader is a run that stays at rule 2 while the follower could send, and a flood
// of the follower one in which it goes on sending while the queue is not empty. The ranks of a
// recipe cannot fall for ever, so such a run takes an edge along which they do not fall. That is a
// fault of the translation, unless the recipe allows floods.
//
// # The queue as counters
//
// The first few messages may be kept exactly, in slots. The rest is a path through the nodes of
// the recipe, of which the translation keeps both ends and, for each counter, how many nodes
// it counts and the sum of their numbers. With Echo it also keeps the leader's variables as they
// were at the front of the path, and moves them along the same edges. To take a message off the
// path, the translation guesses its number and the next node, and assumes only what holds
// of the real queue. A message for which the recipe has no link counts as a fault.
//
// So each real run that keeps to the schedule is a run of the translation, whatever the recipe.
// The converse is false, and a trace of the translation shows nothing until it is replayed.
//
// A stored proof names the definitions and labels of a translation. So the translation of a
// given query and recipe must stay the same from release to release, and a test pins it.
package async
