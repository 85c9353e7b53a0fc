// Package equalitytest helps to test code that works with session types.
//
// Assertions fail with the conversation that tells two types apart. An unknown
// verdict fails too, with its own message.
//
//   - On trees: [Equal], [NotEqual], [Subtype], [NotSubtype].
//   - On text: [Parse], [Load], [Check], [Refute].
//   - On one protocol: [Lint].
//   - On two versions of a protocol: [Compatible], [CompatibleWith].
//   - Inside your own structs, with go-cmp: [ByMeaning].
//
// To test code that speaks a protocol, [Play] takes the other side. It sends
// what the type allows, aims at its limits, and checks the replies with a monitor.
// [PlayWith] also counts what it reaches, and [Covered] asserts that this is all.
//
// To test a checker of your own, draw inputs with rapid and judge its answers
// by the definition. That oracle shares no code with package equality's checker.
//
//   - Generators: [Signatures], [Types], [EqualPairs], [SubtypePairs], [MutatedPairs].
//   - The definition: [Bisimulate], [Replay].
//   - Both, with the forms beyond the paper or with silent promises: [Language].
//
// What a generator draws from a given seed, and the wording of failures, may
// change between releases.
package equalitytest
