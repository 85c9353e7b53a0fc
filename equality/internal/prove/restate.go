package prove

import (
	"slices"

	"github.com/sessioneq/sessioneq/equality/internal/kernel"
	"github.com/sessioneq/sessioneq/internal/budget"
	"github.com/sessioneq/sessioneq/internal/small"
	"github.com/sessioneq/sessioneq/internal/term"
)

// Restated returns guesses for a claim that writes out a rec or a type argument: the lemmas and the
// closures, with parts of the claim in place of the definitions that are their [twins]. Written
// has the nodes of its statement. There may be a short list to try first, and a long one.
// For any other claim there is none.
func Restated(m *budget.Meter, claim *kernel.Closure, written []*term.Node, lemmas *Lemmas, closures []*kernel.Closure) (lists [][]*kernel.Closure) {
	if lemmas == nil && len(closures) == 0 {
		return nil
	}
	loops := loopsOf(m, claim.Silent, written)
	if loops == nil {
		return nil
	}
	closures = slices.Clip(closures)
	for l := lemmas; l != nil; l = l.base {
		for _, e := range l.own {
			if e.Closure != claim {
				closures = append(closures, e.Closure)
			}
		}
	}
	restate := func(embeddings []*embedding) {
		var guesses []*kernel.Closure
		found := twinsOf(m, embeddings)
		for _, c := range closures {
			guesses = append(guesses, variants(m, c, found)...)
		}
		if len(guesses) > 0 {
			lists = append(lists, guesses)
		}
	}
	all := findEmbeddings(m, loops, nodesOf(m, closures...))
	if few := outermost(m, all); len(few) < len(all) {
		restate(few)
	}
	restate(all)
	return lists
}

// Winnow runs a search with the restated guesses, and again without any whose own
// proof fails. One may, where the original closed a pair of the same name by refl.
func Winnow(restated []*kernel.Closure, search func([]*kernel.Closure) (*Found, *Failure)) (*Found, *Failure) {
	for {
		found, failure := search(restated)
		if failure == nil {
			return found, nil
		}
		i := slices.Index(restated, failure.Goal.root)
		if i < 0 {
			return nil, failure
		}
		restated = slices.Concat(restated[:i], restated[i+1:])
	}
}

// maxVariants bounds the guesses that are made from one closure. In a certificate
// a closure most often has two names with twins, and each has a twin for every copy
// of its rec in the query. This allows for fifteen copies.
const maxVariants = 256

// variants returns c with a twin in place of some of its names, in every way.
func variants(m *budget.Meter, c *kernel.Closure, twins twins) []*kernel.Closure {
	all := []*kernel.Closure{c}
	for _, n := range nodesOf(m, c) {
		for _, base := range all {
			for _, twin := range twins[n] {
				if len(all) > maxVariants {
					return all[1:]
				}
				pair := func(p kernel.Pair) kernel.Pair {
					return p.With(replace(m, p.Left, n, twin), replace(m, p.Right, n, twin))
				}
				variant := &kernel.Closure{Pair: pair(base.Pair), Constraint: c.Constraint, Scope: c.Scope}
				for _, premise := range base.Premises {
					variant.Premises = append(variant.Premises, pair(premise))
				}
				all = append(all, variant)
			}
		}
	}
	return all[1:]
}

func replace(m *budget.Meter, t *term.Term, old, twin *term.Node) *term.Term {
	if t.Node == nil {
		return t
	}
	m.Spend(4 + len(t.Indices))
	args := make([]*term.Term, len(t.Args))
	for i, arg := range t.Args {
		args[i] = replace(m, arg, old, twin)
	}
	if t.Node != old {
		return term.NewTerm(t.Delay(), t.Node, args, t.Indices)
	}
	return term.NewTerm(t.Delay(), twin, args, t.Indices[:twin.Params()])
}

// nodesOf lists the names in the closures.
func nodesOf(m *budget.Meter, closures ...*kernel.Closure) []*term.Node {
	var nodes small.Set[*term.Node]
	var visit func(terms ...*term.Term)
	visit = func(terms ...*term.Term) {
		for _, t := range terms {
			m.Spend(2)
			if t.Node != nil {
				nodes.Add(t.Node)
				visit(t.Args...)
			}
		}
	}
	for _, c := range closures {
		visit(c.Left, c.Right)
		for _, premise := range c.Premises {
			visit(premise.Left, premise.Right)
		}
	}
	return nodes.List
}
