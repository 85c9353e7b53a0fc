package decide

import (
	"github.com/sessioneq/sessioneq/equality/internal/prove"
	"github.com/sessioneq/sessioneq/internal/budget"
	"github.com/sessioneq/sessioneq/internal/small"
	"github.com/sessioneq/sessioneq/internal/term"
)

// A Workspace is the memory in which a claim is made and decided. One whose outcome is
// dropped serves the next query as it is, so that a small query allocates next to nothing.
type Workspace struct {
	Store *term.Store // shared by desugaring, the searches and the kernel

	room     prove.Room
	proofs   small.Slab[Proof]
	guesses  small.Slab[guessed]
	search   prove.Search
	decision decision
	uses     int
}

// maxUses is when a workspace is dropped. What an earlier query left in it could otherwise
// keep a signature from being collected for good. To make a new one is then a hundredth of the work.
const maxUses = 500

// Begin starts a use of w, whose work is charged to m. The zero Workspace is empty.
func (w *Workspace) Begin(m *budget.Meter) {
	if w.Store == nil {
		w.Store = term.NewStore(m)
	}
	w.Store.Meter = m
}

// Release ends the use of w for good: it must not begin again. Whatever was made in it stays good.
func (w *Workspace) Release() { w.Store.Release() }

// Recycle ends the use of w, and of every node, term and outcome that was made in it.
// It reports whether w should begin again.
func (w *Workspace) Recycle() bool {
	w.Store.Recycle()
	w.room.Rewind()
	w.proofs.Rewind()
	w.guesses.Rewind()
	w.search = prove.Search{}
	w.decision = decision{}
	w.uses++
	return w.uses < maxUses
}
