package grammar

import "github.com/sessioneq/sessioneq/internal/arithmetic/num"

// A pair is two words, in the order of their ids.
type pair [2]*word

func pairOf(a, b *word) pair {
	if b.id < a.id {
		return pair{b, a}
	}
	return pair{a, b}
}

// A goal is the equality of two words.
type goal struct {
	left, right *word
	role        role
	needs       []*goal // it holds if these do
	users       []use
	refutation  *refutation
	state       visit
}

// A role says whether a goal is in the basis, and why. Such a goal is unfolded, and
// becomes a closure. Closures are listed by role, as the rules try the earlier first.
type role uint8

const (
	derived role = iota // not in the basis
	lemma               // X[k] = Y[W[k]], for every k
	anchor              // the first goal for two symbols that have no lemma
	loose               // any other
)

// A use says that a goal needs another. If a route leads from the one to the other,
// they fail together. Otherwise the goal must be derived in another way.
type use struct {
	by    *goal
	route *route
}

// A basis is one try at a set of closures from which the claim follows.
type basis struct {
	*grammar
	refuted     map[pair]*refutation // outlives the try
	goals       map[pair]*goal
	anchors     map[[2]*symbol]*goal
	queue       []*goal
	root        *goal
	differences map[*goal]*difference // of the lemmas that are refuted
	updated     bool                  // a goal has been refuted
}

// firstTry is the number of goals after which an updated basis is first built anew.
const firstTry = 256

// decide returns the closures that prove the claim, or else what refutes it.
//
// When a guess fails, the goals below it are needed no more, and may be false and
// lead to ever more goals. So the search starts again from time to time, and keeps
// only what it has refuted.
func (g *grammar) decide(stateParts bool) ([]*goal, *refutation) {
	refuted := map[pair]*refutation{}
	for patience := firstTry; ; patience *= 2 {
		b := &basis{grammar: g, refuted: refuted, goals: map[pair]*goal{}, anchors: map[[2]*symbol]*goal{}, differences: map[*goal]*difference{}}
		b.root = b.goal(g.left, g.right)
		b.root.role = loose
		b.derive(b.root)
		if stateParts {
			for _, part := range b.root.needs {
				part.role = loose
			}
		}
		for b.root.refutation == nil && (!b.updated || len(b.goals) < patience) {
			if len(b.queue) > 0 {
				next := b.queue[0]
				b.queue = b.queue[1:]
				b.derive(next)
			} else if closures := b.closures(); len(b.queue) == 0 {
				return closures, nil
			}
		}
		if b.root.refutation != nil {
			return nil, b.root.refutation
		}
	}
}

func (b *basis) goal(left, right *word) *goal {
	b.m.Spend(2)
	key := pairOf(left, right)
	g := b.goals[key]
	if g == nil {
		b.m.Spend(10)
		g = &goal{left: left, right: right, refutation: b.refuted[key]}
		b.goals[key] = g
		b.queue = append(b.queue, g)
		b.compareNorms(g)
	}
	return g
}

// compareNorms refutes a goal whose sides are not equally far from a variable.
func (b *basis) compareNorms(g *goal) {
	near, far := g.left, g.right
	if !b.open(near) || b.open(far) && far.norm.Cmp(near.norm) < 0 {
		near, far = far, near
	}
	if b.open(near) && (!b.open(far) || !near.norm.Equal(far.norm)) {
		b.refute(g, &refutation{route: &route{through: near}})
	}
}

// derive finds what a goal needs. It is called again if one of those is refuted.
func (b *basis) derive(g *goal) {
	b.m.Spend(4)
	g.needs = nil
	left, right := g.left, g.right
	switch {
	case g.refutation != nil || left == right:
	case left.head == b.cut || right.head == b.cut:
		b.need(g, b.goal(b.uncut(left), b.uncut(right)), &route{})
	case left.head.opaque || right.head.opaque:
		g.role = loose
	case !b.agree(left.head, right.head):
		b.refute(g, &refutation{route: &route{}})
	case g.role != derived:
		for i := range b.parts(left.head) {
			b.need(g, b.goal(b.child(left, i), b.child(right, i)), &route{parts: []int{i}})
		}
	case left.head == right.head:
		b.need(g, b.goal(left.tail, right.tail), &route{through: b.split(left, num.Int{}).start})
	case left.head.final && right.head.final:
		b.state(g, loose)
	default:
		b.reduce(g)
	}
}

// state puts a goal into the basis, if it is not there yet.
func (b *basis) state(g *goal, as role) {
	if g.role == derived {
		b.queue = append(b.queue, g)
	}
	if g.role == derived || as < g.role {
		g.role = as
	}
}

func (b *basis) need(g, needed *goal, r *route) {
	b.m.Spend(4)
	g.needs, needed.users = append(g.needs, needed), append(needed.users, use{g, r})
	if needed.refutation != nil {
		b.refute(g, &refutation{r, needed.refutation})
	}
}

// refute records that g is false, and so is every goal from which a route leads to it.
func (b *basis) refute(g *goal, why *refutation) {
	if g.refutation != nil {
		return
	}
	g.refutation = why
	b.updated = true
	for failed := []*goal{g}; len(failed) > 0; failed = failed[1:] {
		g := failed[0]
		b.m.Spend(4 + 2*len(g.users))
		b.refuted[pairOf(g.left, g.right)] = g.refutation
		for _, u := range g.users {
			switch {
			case u.by.refutation != nil:
			case u.route == nil:
				b.queue = append(b.queue, u.by)
			default:
				u.by.refutation, failed = &refutation{u.route, g.refutation}, append(failed, u.by)
			}
		}
	}
}
