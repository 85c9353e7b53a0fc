package decide

import (
	"slices"

	"github.com/sessioneq/sessioneq/equality/internal/guess"
	"github.com/sessioneq/sessioneq/equality/internal/program"
)

// A method is one way to a verdict. Methods take turns, with growing slices of
// the budget, so a query pays a small multiple of what its best method needs.
type method struct {
	name    string
	round   int  // the first in which it has a turn
	until   *int // if set, the last
	resumes bool // it keeps what it has done when its slice runs out

	// work reports whether the method has more to do. It returns what the kernel
	// should then check, if anything, which is not charged to the slice.
	work func() (check func(), more bool)

	failedAt int64 // the largest slice that was too small
	done     bool
}

type search struct {
	*decision
	methods []*method
	round   int
	base    int64 // the slice of round 0
	nested  bool  // the parametric graph has been asked for
}

func (d *decision) search() {
	s := &search{decision: d, base: 40_000}
	s.addExact(0, d.Claim.Size()+14)
	s.add(&method{name: justTheRules[0], round: 2, work: func() (func(), bool) {
		s.rules(false)
		return nil, false
	}})
	for growth := int64(1); len(s.methods) > 0; s.round++ {
		worked := false
		// A method may add others, which have their turn in the same round.
		for next := 0; next < len(s.methods); {
			worked = s.turn(s.methods[next], min(s.base*growth, s.m.Left()/2+1)) || worked
			next++
			if s.decided() {
				return
			}
		}
		s.methods = slices.DeleteFunc(s.methods, func(m *method) bool { return m.done })
		if s.base*growth < s.m.Left()/4 {
			growth *= 3
		} else if !worked && len(s.methods) > 0 {
			s.m.Spend(int(min(s.m.Left()+1, 1<<30))) // no method can do with what is left
		}
	}
}

func (s *search) add(m *method) { s.methods = append(s.methods, m) }

// turn reports whether the method had one.
func (s *search) turn(m *method, slice int64) bool {
	m.done = m.done || m.until != nil && s.round > *m.until
	if m.done || !m.resumes && slice <= m.failedAt {
		return false
	}
	if m.round > s.round {
		return true
	}
	s.begin(m.name)
	var check func()
	more, before := true, s.m.Used()
	if !s.try(slice, func() { check, more = m.work() }) {
		// A method that stops short of its slice has met a size limit.
		m.failedAt, more = slice, s.m.Used()-before >= slice/2
	}
	if m.done = !more; check != nil {
		s.try(s.m.Left()/4*3, check)
	}
	return true
}

// addExact adds the method that builds the exact graph, and then those that work on it.
func (s *search) addExact(round, maxSize int) {
	s.base = max(s.base, 40*int64(s.Size))
	s.add(&method{name: "listing the pairs of names", round: round, work: func() (func(), bool) {
		built := false
		defer func() {
			if !built {
				s.addParametric()
			}
		}()
		g := program.Exact(s.m, s.Claim, s.domains, maxSize)
		if built = !g.Truncated; !built {
			s.addParametric()
		}
		g = g.Reduce(s.m, g.Twins(s.m))
		a := s.analysis(g)
		switch {
		case g.Truncated:
			// Only a trace can come of it. Soon a larger graph takes over.
			a.until = s.round + 1
			a.addMethods()
			s.addExact(s.round+2, 2*maxSize)
		case g.Root().Harmless:
			return func() { a.propose(guess.Unreached(g)) }, false
		default:
			a.addEqualities()
		}
		return nil, false
	}})
}
