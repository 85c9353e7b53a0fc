package budget

import "runtime"

// In WebAssembly a call also takes room on the host's stack, which is about
// 1 MB in Node and in browsers, and whose overflow ends the program.

// MaxDepth bounds the nesting of a tree. The recursions that never poll
// overflow Node's stack at two to three times this depth.
const MaxDepth = 1000

// PollEvery is how many steps or nodes pass between two looks at the context.
// It is small because the largest frames fill the host's stack in under 1,000 levels.
const PollEvery = 256

// Unwind empties the host's stack. Go leaves it to switch goroutines, and comes
// back to one frame at a time.
func Unwind() { runtime.Gosched() }
