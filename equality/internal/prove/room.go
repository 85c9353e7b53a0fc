package prove

import (
	"github.com/sessioneq/sessioneq/equality/internal/kernel"
	"github.com/sessioneq/sessioneq/internal/small"
)

// A Room is the memory of what searches leave behind: their goals and their derivations.
// The zero Room is ready for use.
type Room struct {
	found      small.Slab[Found]
	goals      small.Slab[Goal]
	expansions small.Slab[expansion]
	proofs     small.Slab[kernel.Proof]
	unfolds    small.Slab[kernel.Unfold]
	refls      small.Slab[kernel.Refl]
	defs       small.Slab[kernel.Def]
	uses       small.Slab[kernel.Use]
	types      small.Slab[typeBinding]
	premises   small.Slab[Premise]
	queues     small.Slab[*Goal]
	closures   small.Slab[*kernel.Closure]
	batches    small.Slab[*Batch]
	derived    small.Slab[kernel.Derived]
	theorems   small.Slab[kernel.Theorem]

	// Each use of these sets them anew.
	demand  kernel.Demand
	matcher matcher
}

// Rewind lets the memory be used again. Nothing that will ever be read may point into it.
func (r *Room) Rewind() {
	r.found.Rewind()
	r.goals.Rewind()
	r.expansions.Rewind()
	r.proofs.Rewind()
	r.unfolds.Rewind()
	r.refls.Rewind()
	r.defs.Rewind()
	r.uses.Rewind()
	r.types.Rewind()
	r.premises.Rewind()
	r.queues.Rewind()
	r.closures.Rewind()
	r.batches.Rewind()
	r.derived.Rewind()
	r.theorems.Rewind()
}

func (r *Room) unfold(parts []kernel.Proof) kernel.Proof {
	proof := r.unfolds.New()
	proof.Parts = parts
	return proof
}

func (r *Room) refl(arguments []kernel.Proof) kernel.Proof {
	proof := r.refls.New()
	proof.Arguments = arguments
	return proof
}

// def returns the proof by one use.
func (r *Room) def(use *kernel.Use) kernel.Proof {
	proof := r.defs.New()
	proof.Uses = r.uses.Blank(1)
	proof.Uses[0] = *use
	return proof
}
