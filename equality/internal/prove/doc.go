// Package prove runs the rules of the paper's Figure 1 as a search, and writes
// down what it finds as a derivation for the kernel. Nothing here is trusted.
//
// A [Search] works breadth first, so that a mismatch is met by a shortest path.
// search.go has the loop, and rules.go picks the rule for a goal.
package prove
