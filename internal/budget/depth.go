//go:build !wasm

package budget

// MaxDepth bounds the nesting of a tree. Recursion this deep stays well
// inside Go's stack limit, also on 32 bits, and a cycle always exceeds it.
const MaxDepth = 100_000

// PollEvery is how many steps or nodes pass between two looks at the context.
const PollEvery = 1024

// Unwind is called at each poll. It has work to do only in WebAssembly.
func Unwind() {}
