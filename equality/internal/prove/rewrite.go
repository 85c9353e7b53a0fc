package prove

import (
	"slices"

	"github.com/sessioneq/sessioneq/equality/internal/kernel"
	"github.com/sessioneq/sessioneq/internal/arithmetic/logic"
	"github.com/sessioneq/sessioneq/internal/term"
)

// A rewriting proves a goal without indices from lemmas and guesses alone: by def,
// refl and hyp, one upon another, and never by expd. With X[k] = Y[W[k]] it takes
// X[A] = Y[B] to W[A] = B, and goes on there. The chain may be long, and its types
// may grow on the way, which the other rules would take for a sign of a loop.
//
// Each pair is met once, and only its best way is followed at first. The other ways
// are taken up when nothing else is left to do.
type rewriting struct {
	*Search
	goal     *Goal
	subgoals map[[2]uint64][]*subgoal // by the shapes of their sides
	met      []*subgoal               // in order
	started  int                      // how many of those have had their best way tried
	untried  []*subgoal               // those with further ways
}

// A subgoal is a pair that a rewriting has met.
type subgoal struct {
	kernel.Pair
	ways    []way
	waiting []*application // that need it
	by      *application   // set once it is proved

	uses    int // in the proof that was found
	written bool
	proof   kernel.Proof
}

// An application is a way whose needs have become subgoals.
type application struct {
	way
	of    *subgoal
	needs []*subgoal // nil for a pair of identical types
	open  int        // how many are not proved yet
	prove func(needs []kernel.Proof) kernel.Proof
}

// rewritingPart is the part of the remaining budget that one rewriting may take.
// Only a lemma that keeps making types larger takes that much.
const rewritingPart = 8

// rewrite tries to close g by a [rewriting].
func (s *Search) rewrite(g *Goal) bool {
	if s.NoRewriting || g.mustUnfold || g.Left.Indexed() || g.Right.Indexed() || !s.gamma.index.rewrites && !s.Lemmas.Rewrite() {
		return false
	}
	// For names without arguments, def does as much.
	if plain(g.Pair) || s.unrewritten[premiseKey{Pair: g.Pair, root: g.root}] {
		return false
	}
	r := rewriting{Search: s, goal: g, subgoals: map[[2]uint64][]*subgoal{}}
	var root *subgoal
	s.NoRewriting = !s.Try(s.Left()/rewritingPart, func() {
		root = r.subgoal(g.Pair)
		r.search(root)
	})
	if s.NoRewriting {
		return false
	}
	if root.by == nil {
		r.noteFailures()
		return false
	}
	r.count(root)
	*g.proof = r.write(root)
	if root.by.entry != nil && root.by.rank == exact {
		return s.note("def", g, nil, true)
	}
	return s.note("rewrite", g, nil, true)
}

// noteFailures saves trying again when refl comes to the same pairs, which for
// nested arguments would take quadratic time.
func (r *rewriting) noteFailures() {
	for _, sub := range r.met {
		r.Spend(2)
		if sub.by == nil {
			put(&r.unrewritten, premiseKey{Pair: sub.Pair, root: r.goal.root}, true)
		}
	}
}

// Rewrite reports whether a rewriting can do more with some lemma than def.
func (l *Lemmas) Rewrite() bool {
	for ; l != nil; l = l.base {
		if l.index.rewrites {
			return true
		}
	}
	return false
}

// unconditional reports whether e is a lemma or a guess in which numbers play no part.
func (e *entry) unconditional() bool {
	indexed := func(p kernel.Pair) bool { return p.Left.Indexed() || p.Right.Indexed() }
	return (e.batch != nil || e.guessed) && e.Constraint == logic.True && !e.retracted &&
		!e.Delayed() && !indexed(e.Pair) && !slices.ContainsFunc(e.Premises, indexed)
}

func (r *rewriting) subgoal(p kernel.Pair) *subgoal {
	r.Spend(4)
	key := [2]uint64{p.Left.Shape, p.Right.Shape}
	for _, old := range r.subgoals[key] {
		if old.Subtype == p.Subtype && term.Identical(r.Meter, old.Left, p.Left) && term.Identical(r.Meter, old.Right, p.Right) {
			return old
		}
	}
	r.Spend(8)
	sub := &subgoal{Pair: p}
	r.subgoals[key] = append(r.subgoals[key], sub)
	r.met = append(r.met, sub)
	return sub
}

func (r *rewriting) search(root *subgoal) {
	for root.by == nil && (r.started < len(r.met) || len(r.untried) > 0) {
		var sub *subgoal
		if r.started < len(r.met) {
			sub = r.met[r.started]
			r.started++
			sub.ways = r.ways(sub.Pair)
		} else {
			sub = r.untried[0]
			r.untried = r.untried[1:]
		}
		if sub.by != nil || len(sub.ways) == 0 {
			continue
		}
		r.apply(sub, sub.ways[0])
		sub.ways = sub.ways[1:]
		if len(sub.ways) > 0 {
			r.untried = append(r.untried, sub)
		}
	}
}

func (r *rewriting) apply(sub *subgoal, w way) {
	r.Spend(8)
	a := &application{way: w, of: sub}
	var needs []kernel.Pair
	needs, a.prove = r.needs(sub.Pair, w)
	a.needs = make([]*subgoal, len(needs))
	for i, p := range needs {
		if term.Identical(r.Meter, p.Left, p.Right) {
			continue
		}
		a.needs[i] = r.subgoal(p)
		if a.needs[i].by == nil {
			a.open, a.needs[i].waiting = a.open+1, append(a.needs[i].waiting, a)
		}
	}
	if a.open > 0 {
		return
	}
	// A subgoal is proved only after all that it needs, so no proof goes round in a circle.
	for done := []*application{a}; len(done) > 0; done = done[1:] {
		if done[0].of.by != nil {
			continue
		}
		done[0].of.by = done[0]
		for _, user := range done[0].of.waiting {
			user.open--
			if user.open == 0 {
				done = append(done, user)
			}
		}
	}
}

// count notes how often the proof of root uses each subgoal.
func (r *rewriting) count(root *subgoal) {
	for queue := []*subgoal{root}; len(queue) > 0; queue = queue[1:] {
		for _, needed := range queue[0].by.needs {
			if needed == nil {
				continue
			}
			needed.uses++
			if needed.uses == 1 {
				queue = append(queue, needed)
			}
		}
	}
}

// write returns the proof of root.
func (r *rewriting) write(root *subgoal) kernel.Proof {
	unwritten := func(sub *subgoal) bool { return sub != nil && !sub.written }
	for stack := []*subgoal{root}; len(stack) > 0; {
		sub := stack[len(stack)-1]
		r.Spend(2 + len(sub.by.needs))
		if i := slices.IndexFunc(sub.by.needs, unwritten); i >= 0 {
			stack = append(stack, sub.by.needs[i])
			continue
		}
		proofs := make([]kernel.Proof, len(sub.by.needs))
		for i, needed := range sub.by.needs {
			if needed != nil {
				proofs[i] = needed.proof
			}
		}
		sub.proof = sub.by.prove(proofs)
		sub.written = true
		stack = stack[:len(stack)-1]
		if sub.by.entry != nil {
			r.gamma.use(sub.by.entry)
		}
		if sub.uses > 1 {
			// The kernel checks a proof as often as it occurs, but a closure only once.
			closure := &kernel.Closure{Pair: sub.Pair, Constraint: logic.True, Scope: r.goal.Scope, Premises: r.goal.root.Premises}
			e := &entry{Closure: closure, proof: sub.proof, used: true}
			r.gamma.corollaries = append(r.gamma.corollaries, e)
			sub.proof = e.itself(r.Room)
		}
	}
	return root.proof
}
