package validity

import (
	"sync"
	"sync/atomic"
)

// A Group is the declarations that one call of [Build] added to a table. They mention
// only each other and those of earlier groups. So what a later stage works out about
// a group serves every extension of its table too.
type Group struct {
	Earlier *Group // nil for the first
	Decls   []*Decl
	Table   *Table // the one that they were added to

	// Desugared is where package desugar keeps its result.
	Desugared atomic.Value
	// Plans is where package conversation keeps its results, by node.
	Plans sync.Map
}

// Group returns the latest group, or nil if the table is empty.
func (t *Table) Group() *Group { return t.group }
