package decide

import (
	"slices"

	"github.com/sessioneq/sessioneq/equality/internal/engine"
)

// A search gives engines their turns, in rounds with growing slices of the
// budget. So a query pays a small multiple of what its best engine needs.
type search struct {
	*decision
	rows    []row
	workers []*worker
	round   int
	base    int64 // the slice of round 0
}

// A worker is an engine at work on one statement of the problem.
type worker struct {
	*row
	known  *engine.Knowledge
	engine engine.Engine // nil before its first turn

	next     int   // the round of its next turn
	tooSmall int64 // the largest slice in which it did not finish
	done     bool
}

func (d *decision) search(rows []row) {
	s := &search{decision: d, rows: rows, base: max(firstSlice, slicePerNode*int64(d.Size))}
	problem := engine.Problem{Claim: detached(d.m, d.Claim), Vars: slices.Clone(d.Vars), Lemmas: d.Lemmas, Domains: d.domains, Sites: d.Sites}
	s.open(&engine.Knowledge{Problem: problem, Kind: engine.Claim})
	for scale := int64(1); slices.ContainsFunc(s.workers, (*worker).wanted); s.round++ {
		progress := false
		// A turn may add workers, which have theirs in the same round.
		for next := 0; next < len(s.workers); {
			progress = s.turn(s.workers[next], min(s.base*scale, s.m.Left()/2+1)) || progress
			next++
			if s.decided() {
				return
			}
		}
		s.workers = slices.DeleteFunc(s.workers, func(w *worker) bool { return w.done || w.known.Superseded })
		if s.base*scale < s.m.Left()/4 {
			scale *= sliceGrowth
		} else if !progress && slices.ContainsFunc(s.workers, (*worker).wanted) {
			s.m.Spend(int(min(s.m.Left()+1, 1<<30))) // no engine can do with what is left
		}
	}
}

// open starts the engines for a statement of the problem.
func (s *search) open(known *engine.Knowledge) {
	if known.Program != nil {
		s.base = max(s.base, slicePerEdge*int64(known.Program.Size()))
	}
	if known.Kind&(engine.Exact|engine.Reduced) != 0 {
		s.inferred = known
	}
	for i := range s.rows {
		if r := &s.rows[i]; r.on&known.Kind != 0 {
			s.workers = append(s.workers, &worker{row: r, known: known, next: s.round + r.round})
		}
	}
}

func (w *worker) wanted() bool {
	return !w.done && !w.known.Superseded && (w.when == nil || w.when(w.known))
}

// turn reports whether the worker had one, or is waiting for a later round.
func (s *search) turn(w *worker, slice int64) bool {
	if !w.wanted() || !w.resumes && slice <= w.tooSmall {
		return false
	}
	if w.next > s.round {
		return true
	}
	if w.engine == nil {
		w.engine = w.start()
	} else if w.sparing {
		slice = slice/sliceGrowth + 1
	}
	if w.glance > 0 {
		slice /= w.glance
	} else if w.whole {
		slice = s.m.Left() / 2
	}
	s.begin(w.name)
	var proposal engine.Proposal
	before := s.m.Used()
	if s.try(slice, func() { proposal = w.engine.Run(s.m, w.known) }) {
		w.done = !proposal.More
		w.next = s.round + 1 + w.rest
	} else {
		// An engine that stops well short of its slice has met a size limit, and would again.
		w.tooSmall, w.done = slice, s.m.Used()-before < slice/2
	}
	w.done = w.done || w.glance > 0 || w.whole
	if proposal.Restated != nil {
		s.open(proposal.Restated)
	}
	if len(proposal.Guesses) > 0 || proposal.Traces != nil {
		// A proposal is likely to be right, so checking it may take most of what is left.
		s.try(s.m.Left()/4*3, func() { s.check(w.known, proposal) })
	}
	return true
}

// check hands a proposal to the kernel.
func (d *decision) check(known *engine.Knowledge, proposal engine.Proposal) {
	d.exhausted = d.Sites != nil && len(proposal.Guesses) > 0
	if d.exhausted {
		return
	}
	for i, guess := range proposal.Guesses {
		if d.decided() {
			return
		}
		if i == len(proposal.Guesses)-1 {
			d.proveWith(guess)
		} else {
			// A wrong guess may be slow to fail, and must leave most of the budget to the next.
			d.try(d.m.Left()/8, func() { d.proveWith(guess) })
		}
	}
	if proposal.Traces == nil || d.decided() {
		return
	}
	for trace := range proposal.Traces {
		if d.report(known, trace) {
			return
		}
	}
}
