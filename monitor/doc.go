// Package monitor checks a running conversation against its session type.
//
// Make a [Monitor] with [New], and tell it each message that either party sends:
//
//   - Most protocols need only [Monitor.Label] and [Monitor.Number].
//   - The other messages: [Monitor.BigNumber], [Monitor.Value], [Monitor.Channel],
//     [Monitor.Type], [Monitor.Continue].
//   - Where it stands: [Monitor.Turn], [Monitor.Next], [Monitor.Ended].
//   - For a party that sends ahead: [Monitor.Pipeline].
//   - What many conversations have reached: [Coverage].
//
// Promises and delays are no messages, as under [equality.SilentGuards]. The
// monitor checks a promise together with the message that leads to it. If it is
// false, that message gets a [*Refusal], which blames the party whose promise it
// is. If it cannot be decided, the error is an [*UndecidedError]. After any error
// the monitor is as it was before that message.
//
// Arithmetic is exact. While numbers fit in 64 bits, labels and numbers are
// checked without allocating, and a monitor keeps only its last few messages.
// A Monitor is for one goroutine at a time; many may share a signature.
package monitor
