package kernel

import (
	"cmp"
	"slices"

	"github.com/sessioneq/sessioneq/internal/arithmetic/logic"
	"github.com/sessioneq/sessioneq/internal/arithmetic/solver"
)

// A Use is a closure, perhaps turned round, which only one of = may be.
type Use struct {
	*Closure
	Swapped bool
}

// A Union is a goal that several closures covered together.
type Union struct {
	Pair
	Facts  *solver.Facts
	Uses   []Use
	Covers []*logic.Formula // for each use
}

type candidate struct {
	entry   *entry
	swapped bool
	Instance
}

func (c candidate) burden() (size int64) {
	for _, premise := range c.Premises {
		size += int64(premise.Size())
	}
	return size
}

// def proves V1{e1} ≡ V2{e2} from a closure ⟨V'; C'; V1{e1'} ≡ V2{e2'}⟩ in Γ if
// V; C ⊨ ∃V'. C' ∧ e1' = e1 ∧ e2' = e2. Type arguments need only be related to
// those of the closure. Outside the paper's rules, closures may share the work.
func (p *Prover) def(g *Goal) bool {
	var few [4]candidate
	found := p.candidates(few[:0], g, false)
	if p.together(g, found) || p.singly(g, found) {
		return true
	}
	if g.key().shape == 0 {
		return p.trans(g)
	}
	return p.singly(g, p.candidates(few[:0], g, true))
}

// together tries the candidates that have no premises at once, and strikes them out.
func (p *Prover) together(g *Goal, found []candidate) bool {
	if p.Paper || len(found) < 2 {
		return false
	}
	var covers []*logic.Formula
	var tried []candidate
	for i, c := range found {
		if len(c.Premises) == 0 {
			covers, tried = append(covers, c.Cover), append(tried, c)
			found[i].entry = nil
		}
	}
	if len(tried) == 0 || !p.attempt("def", g, logic.Or(covers...), nil) {
		return false
	}
	union := Union{Pair: g.Heads(), Facts: g.Facts, Covers: covers}
	for _, c := range tried {
		p.gamma.use(c.entry)
		union.Uses = append(union.Uses, Use{c.entry.Closure, c.swapped})
	}
	if len(tried) > 1 {
		p.gamma.unions = append(p.gamma.unions, union)
	}
	return true
}

// singly tries the candidates one by one, those with the smallest premises first:
// a hopeless premise can take all the budget to fail.
func (p *Prover) singly(g *Goal, found []candidate) bool {
	slices.SortStableFunc(found, func(a, b candidate) int { return cmp.Compare(a.burden(), b.burden()) })
	for _, c := range found {
		if c.entry != nil && p.attempt("def", g, c.Cover, c.Premises) {
			p.gamma.use(c.entry)
			return true
		}
	}
	return false
}

// candidates matches g with the closures of its own shape, or with those of others.
func (p *Prover) candidates(found []candidate, g *Goal, otherShapes bool) []candidate {
	for _, swapped := range [...]bool{false, true} {
		pair := g.Pair
		if swapped {
			pair = pair.Swap()
		}
		own := pair.key()
		key := own
		if otherShapes {
			key = own.general()
		}
		for _, entries := range p.inGamma(g, key) {
			for _, e := range entries {
				p.Meter.Spend(1)
				if e.dead || !e.serves(g.Pair, swapped) || otherShapes && e.key() == own {
					continue
				}
				instance := p.matcher.match(p.Meter, Use{e.Closure, swapped}, g.Pair, g.Vars)
				if instance.Cover == logic.True && len(instance.Premises) == 0 {
					return append(found[:0], candidate{e, swapped, instance})
				}
				if instance.Cover != logic.False {
					found = append(found, candidate{e, swapped, instance})
				}
			}
		}
	}
	return found
}

// inGamma returns the lemmas on a shelf, and the closures there that g may use.
func (p *Prover) inGamma(g *Goal, key shelfKey) (entries [2][]*entry) {
	if p.Lemmas != nil {
		if s, ok := p.Lemmas.shelves.Get(key); ok {
			entries[0] = s.entries
		}
	}
	s, ok := p.gamma.shelves.Get(key)
	switch {
	case !ok:
	case !p.Paper:
		entries[1] = s.entries
	default:
		for above := g.Parent; above != nil; above = above.Parent {
			p.Meter.Spend(1)
			if e := above.closure; e != nil && (e.key() == key || e.key().general() == key) {
				entries[1] = append(entries[1], e)
			}
		}
	}
	return entries
}
