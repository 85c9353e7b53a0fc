//go:build !wasm

package budget

// MaxDepth bounds the nesting of a tree. Recursion this deep stays well
// inside Go's stack limit, also on 32 bits, and a cycle always exceeds it.
const MaxDepth = 100_000
