package kernel

import (
	"iter"

	"github.com/sessioneq/sessioneq/internal/arithmetic/logic"
	"github.com/sessioneq/sessioneq/internal/arithmetic/num"
	"github.com/sessioneq/sessioneq/internal/arithmetic/poly"
	"github.com/sessioneq/sessioneq/internal/arithmetic/solver"
	"github.com/sessioneq/sessioneq/internal/budget"
	"github.com/sessioneq/sessioneq/internal/small"
	"github.com/sessioneq/sessioneq/internal/term"
)

// A Closure ⟨V; C; A ≡ B⟩ stands for all its instances: every choice of natural
// numbers and of types that meets Constraint and Premises.
type Closure struct {
	Pair
	Constraint *logic.Formula
	Premises   []Pair
	Vars       poly.Var     // the index variables are those below
	Types      term.TypeVar // and the type variables

	facts *solver.Facts // stand in for Constraint, until that is needed
}

// Where returns the constraint, also of a closure that expd made.
func (c *Closure) Where() *logic.Formula {
	if c.Constraint == nil {
		c.Constraint = c.facts.Formula()
	}
	return c.Constraint
}

// wellScoped reports whether c is about two names and owns up to its variables.
// Otherwise a fresh variable could capture one of them.
func (c *Closure) wellScoped(m *budget.Meter) bool {
	ok := c.Left.Node != nil && c.Right.Node != nil && c.Vars >= 0 && c.Types >= 0
	within := func(vars iter.Seq[poly.Var]) {
		for v := range vars {
			ok = ok && 0 <= v && v < c.Vars
		}
	}
	m.Spend(c.Constraint.Size())
	within(c.Constraint.Vars())
	for _, p := range append([]Pair{c.Pair}, c.Premises...) {
		term.Inspect(m, func(q poly.Poly) { within(q.Vars()) }, func(a term.TypeVar) { ok = ok && a < c.Types }, p.Left, p.Right)
	}
	return ok
}

// heads returns c as it enters Γ. Its proof shows that the delays agree.
func (c *Closure) heads() *Closure {
	if c.Left.Delay.IsZero() && c.Right.Delay.IsZero() {
		return c
	}
	stripped := *c
	stripped.Pair = c.Heads()
	return &stripped
}

// plain reports whether c simply says that two names without parameters are equal.
func (c *Closure) plain() bool {
	return !c.Subtype && c.Constraint == logic.True && len(c.Premises) == 0 && c.Left.Node.Plain() && c.Right.Node.Plain()
}

type entry struct {
	*Closure
	lemma *Closure // as it was given, if this is a lemma
	used  bool
	dead  bool
}

// A shelf holds the closures for one pair of names. Those with type arguments
// are on the shelf for their shape, and if they may serve others, also on that
// for shape 0.
type shelf struct {
	entries []*entry
	first   [1]*entry // backs entries
}

type shelfKey struct {
	left, right *term.Node
	shape       uint64
}

func (p Pair) key() shelfKey {
	key := shelfKey{left: p.Left.Node, right: p.Right.Node}
	if len(p.Left.Args)+len(p.Right.Args) > 0 {
		key.shape = num.Mix(p.Left.Shape, p.Right.Shape) | 1
	}
	return key
}

func (k shelfKey) general() shelfKey { return shelfKey{k.left, k.right, 0} }

type shelves struct{ small.Memo[shelfKey, *shelf] }

func (s *shelves) at(key shelfKey) *shelf {
	found, ok := s.Get(key)
	if !ok {
		found = &shelf{}
		found.entries = found.first[:0]
		s.Put(key, found)
	}
	return found
}

// put shelves e. Of closures that expd made, only a few with type variables are
// offered to other shapes: each costs an attempt.
func (s *shelves) put(e *entry, seeded bool) {
	const fewGeneral = 4
	key := e.key()
	own := s.at(key)
	own.entries = append(own.entries, e)
	if key.shape == 0 {
		return
	}
	general := s.at(key.general())
	if seeded || len(general.entries) < fewGeneral && (e.Left.Generic() || e.Right.Generic()) {
		general.entries = append(general.entries, e)
	}
}

// Lemmas are closures that a [Prover] may use without proof. They never change.
type Lemmas struct {
	shelves shelves
	classes classes
}

// NewLemmas returns the lemmas, each of whose sides is a name.
func NewLemmas(claims []*Closure) *Lemmas {
	l := &Lemmas{}
	for _, c := range claims {
		l.shelves.put(&entry{Closure: c.heads(), lemma: c}, true)
		if c.plain() {
			l.classes.equate(c.Left.Node, c.Right.Node, nil)
		}
	}
	l.classes.flatten()
	return l
}

// For returns the lemmas about the names of a pair.
func (l *Lemmas) For(p Pair) []Use {
	var uses []Use
	for _, swapped := range [...]bool{false, true} {
		if s, ok := l.shelves.Get(p.key().general()); ok {
			for _, e := range s.entries {
				if e.serves(p, swapped) {
					uses = append(uses, Use{e.Closure, swapped})
				}
			}
		}
		p = p.Swap()
	}
	return uses
}

// serves reports whether c has the relation that a pair needs: = serves both
// relations either way round, and <= only itself as it stands.
func (c *Closure) serves(p Pair, swapped bool) bool { return !c.Subtype || p.Subtype && !swapped }

// closures is Γ.
type closures struct {
	lemmas  *Lemmas
	shelves shelves
	entries []*entry
	classes classes
	open    int // attempts that may yet be retracted

	unions     []Union
	usedLemmas small.Set[*Closure]
	transitive bool // the classes closed a goal
}

// add puts c into Γ. Goal is nil for a guess.
func (gamma *closures) add(c *Closure, goal *Goal) *entry {
	e := &entry{Closure: c, used: goal == nil}
	gamma.entries = append(gamma.entries, e)
	gamma.shelves.put(e, goal == nil)
	return e
}

// met reports whether some closure has been made for the names of p.
func (gamma *closures) met(p Pair) bool {
	_, ok := gamma.shelves.Get(p.key().general())
	return ok
}

type mark struct{ entries, unions int }

// mark begins an attempt, which keep or retract ends.
func (gamma *closures) mark() mark {
	gamma.open++
	return mark{len(gamma.entries), len(gamma.unions)}
}

func (gamma *closures) keep() { gamma.open-- }

// retract removes what a failed attempt assumed.
func (gamma *closures) retract(m mark) {
	gamma.open--
	for _, e := range gamma.entries[m.entries:] {
		e.dead = true
	}
	gamma.entries, gamma.unions = gamma.entries[:m.entries], gamma.unions[:m.unions]
}

func (gamma *closures) use(e *entry) {
	if e.lemma != nil {
		gamma.usedLemmas.Add(e.lemma)
	} else {
		e.used = true
	}
}
