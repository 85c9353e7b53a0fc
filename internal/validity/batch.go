package validity

import "sync"

// A Batch is the equations of one call of [Build], which may rest on each other.
type Batch struct {
	Earlier   *Batch // that of the table which was extended, or nil
	Equations []*Decl
	Size      int // of the table that they ended up in

	// Proved is where package equality keeps its results, by the options that led to
	// them. They depend on nothing declared later, and so serve every extension too.
	Proved sync.Map
}

// Batch returns the latest batch, or nil if there are no equations.
func (t *Table) Batch() *Batch { return t.batch }
