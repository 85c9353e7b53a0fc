package decide

import (
	"slices"

	"github.com/sessioneq/sessioneq/equality/internal/engine"
	"github.com/sessioneq/sessioneq/equality/internal/engine/karr"
	"github.com/sessioneq/sessioneq/equality/internal/kernel"
	"github.com/sessioneq/sessioneq/equality/internal/prove"
	"github.com/sessioneq/sessioneq/internal/domain"
)

// What each try of the opening may spend: a quarter of the budget, but no more
// than a quarter of a second and a pass over the signature.
const (
	openingPart    = 4
	openingSteps   = 5_000_000
	openingPerNode = 100
)

// opening makes the tries that need no counter program. They settle most queries.
func (d *decision) opening() {
	share := min(d.m.Left()/openingPart, openingSteps+openingPerNode*int64(d.Size))
	if d.Lemmas.Rewrite() && (d.accept(d.withoutRewriting(min(share, glanceSteps))) || d.decided()) {
		return
	}
	var found *prove.Found
	s := d.searcher(prove.Quick)
	s.MaxPlainGoals = goalsPerNode * d.Size
	finished := d.try(d.firstShare(share), func() { found = d.alone(s) })
	if d.accept(found) || d.decided() {
		return
	}
	finite := !s.Parameters
	d.domains = domain.Domains{}
	if d.Stuck != nil && len(d.Stuck.Left.Indices) > 0 {
		if d.try(share, func() { found = d.withOffsets() }); d.accept(found) {
			return
		}
	}
	finite = finite && found == nil
	if (finite || !finished) && d.Claim.Subtype {
		if d.try(share, func() { found = d.asEquality() }); d.accept(found) {
			return
		}
	}
	if finite {
		// So far the rules are a decision procedure, and no engine would be quicker.
		// The rest of the budget is left for checking.
		d.try(d.m.Left()/4*3, func() { found = d.alone(d.searcher(prove.Thorough)) })
		d.accept(found)
	}
}

// firstShare gives the first try half of the budget where the types are so large that a
// pass over them is most of its work. No engine would be quicker, and checking takes the other half.
func (d *decision) firstShare(share int64) int64 {
	if openingPerNode*int64(d.Size) < openingSteps {
		return share
	}
	return d.m.Left() / 2
}

// glanceSteps is enough for a claim that needs each lemma only as it stands.
const glanceSteps = 2000

// withoutRewriting runs the rules without the one that prepares for long chains of
// lemmas, which takes a small query longer than all the others.
func (d *decision) withoutRewriting(steps int64) (found *prove.Found) {
	d.announce("the rules, without rewriting")
	s := d.searcher(prove.Quick)
	s.NoRewriting = true
	var failure *prove.Failure
	d.m.Try(steps, func() { found, failure = s.Prove(d.Claim, d.Declared, nil) })
	if failure != nil {
		d.refuteBy(failure)
	}
	return found
}

// goalsPerNode bounds the first try on types without parameters. Equality takes
// fewer goals than this, so more mean a subtyping that is better tried as equality.
const goalsPerNode = 8

// searcher returns the workspace's search, made anew. It ends the use of the one before.
func (d *decision) searcher(strategy prove.Strategy) *prove.Search {
	s := &d.w.search
	if s.Store != nil {
		*s = prove.Search{}
	}
	s.Store = d.w.Store
	s.Room = &d.w.room
	s.Lemmas = d.Lemmas
	s.Strategy = strategy
	s.Observe = d.Observe
	s.ListClosures = d.ListClosures
	return s
}

// justTheRules is shared, so that a query that needs no more allocates no list.
var justTheRules = []string{"the rules"}

// rules runs Figure 1 on the claim alone.
func (d *decision) rules(strategy prove.Strategy) { d.accept(d.alone(d.searcher(strategy))) }

// alone runs a search without guesses. If it meets a mismatch, that is replayed.
func (d *decision) alone(s *prove.Search) (found *prove.Found) {
	if d.Tried == nil {
		d.Tried = justTheRules[:1:1]
	}
	d.begin(justTheRules[0])
	defer func() {
		if d.Stuck == nil && found == nil {
			d.Stuck = s.Current // the meter stopped it there
		}
	}()
	found, failure := s.Prove(d.Claim, d.Declared, nil)
	if failure != nil {
		d.Stuck = failure.Goal
		d.Undecided = failure.Undecided
		d.refuteBy(failure)
	}
	return found
}

func (d *decision) refuteBy(failure *prove.Failure) {
	if !failure.Refutes() {
		return
	}
	if trace, ok := failure.Trace(d.m); ok {
		d.refute(trace)
	}
}

// withRestatedLemmas lets the lemmas of a certificate apply to a rec or a type
// argument that the claim writes out. It reports whether that proved the claim.
func (d *decision) withRestatedLemmas() bool {
	if d.Lemmas == nil {
		return false
	}
	var lists [][]*kernel.Closure
	d.m.Try(d.m.Left()/openingPart, func() { lists = prove.Restated(d.m, d.Claim, d.Written, d.Lemmas, nil) })
	return slices.ContainsFunc(lists, func(restated []*kernel.Closure) bool {
		d.announce("the rules, with the eqtypes restated for the parts of the claim")
		var found *prove.Found
		d.m.Try(d.m.Left()/openingPart, func() {
			found, _ = prove.Winnow(restated, func(guesses []*kernel.Closure) (*prove.Found, *prove.Failure) {
				return d.searcher(prove.Paper).Prove(d.Claim, d.Declared, guesses)
			})
		})
		return d.accept(found)
	})
}

// withOffsets runs the rules with the simplest of guesses, made as they go.
func (d *decision) withOffsets() *prove.Found {
	d.announce("the rules, guessing that indices keep their distance")
	s := d.searcher(prove.Quick)
	s.Guess = func(pair kernel.Pair) *kernel.Closure {
		if len(d.Claim.Premises) > 0 {
			return karr.OffsetsUnder(d.m, d.domains, pair, d.Claim)
		}
		return karr.Offsets(d.m, d.domains, pair)
	}
	found, _ := s.Prove(d.Claim, d.Declared, nil)
	return found
}

// withPremises is all that is tried on a claim with premises, for which a counter
// program has no place.
func (d *decision) withPremises() {
	if len(d.Guesses) > 0 {
		found, _ := d.searcher(prove.Thorough).Prove(d.Claim, d.Declared, d.Guesses)
		d.accept(found)
		return
	}
	d.rules(prove.Thorough)
	if d.decided() {
		return
	}
	d.domains = domain.Domains{}
	d.accept(d.withOffsets())
}

// asEquality proves a subtyping as an equality, which has transitivity on its side
// and may need far fewer pairs.
func (d *decision) asEquality() *prove.Found {
	d.announce("the rules, for equality")
	stronger := *d.Claim
	stronger.Subtype = false
	found, _ := d.searcher(prove.Quick).Prove(&stronger, d.Declared, nil)
	if found != nil {
		found.Implies(d.Claim)
	}
	return found
}

// proveWith derives the claim with the closures that an engine guessed.
func (d *decision) proveWith(guess engine.Guess) {
	d.announce("the rules, with the closures guessed")
	if found, _ := d.searcher(prove.Thorough).Prove(d.Claim, d.Declared, guess.Closures(d.m)); d.accept(found) {
		d.Proof.guessed = &guessed{d.Problem, guess}
	}
}
