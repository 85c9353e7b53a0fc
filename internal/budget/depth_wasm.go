package budget

// MaxDepth bounds the nesting of a tree. In WebAssembly, calls also take room
// on the host's stack, which is about 1 MB in Node and in browsers.
const MaxDepth = 100_000
