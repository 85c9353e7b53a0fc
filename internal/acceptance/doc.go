// Package acceptance holds the tests and benchmarks that use the library from
// outside, through its public API alone. It has no code of its own.
package acceptance
