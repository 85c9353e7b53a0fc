package bound

import (
	"slices"

	"github.com/sessioneq/sessioneq/equality/internal/suspend"
	"github.com/sessioneq/sessioneq/internal/small"
	"github.com/sessioneq/sessioneq/types"
)

// A baseOrder has for each base type those that are declared to be below it. It is made when a meet first needs it.
type baseOrder map[string][]string

// beyond returns a base type, and all that are above it or all that are below.
func (g *product) beyond(name string, above bool) *small.Set[string] {
	if !above && g.bases == nil {
		g.bases = baseOrder{}
		for _, d := range g.Table.Decls() {
			g.Meter.Spend(1 + len(d.Below))
			for _, upper := range d.Below {
				g.bases[upper] = append(g.bases[upper], d.Name)
			}
		}
	}
	var reached small.Set[string]
	reached.Add(name)
	for i := 0; i < len(reached.List); i++ { //nolint:intrange // the list grows
		next := g.bases[reached.List[i]]
		if above {
			next = g.Table.Lookup(reached.List[i]).Below
		}
		g.Meter.Spend(2 + len(next))
		reached.Add(next...)
	}
	return &reached
}

// baseTypes picks, of the common bounds, the one that has most of the others beyond it.
func (g *product) baseTypes(p pair, left, right string) *node {
	mirrored := p.sides[0].Mirrored
	above := p.join != mirrored
	ofRight := g.beyond(right, above)
	common := slices.DeleteFunc(g.beyond(left, above).List, func(name string) bool { return !ofRight.Has(name) })
	best, most := "", 0
	for _, name := range common {
		if count := len(g.beyond(name, above).List); count > most {
			best = name
			most = count
		}
		if most == len(common) {
			break
		}
	}
	if most == 0 {
		return clash(p)
	}
	g.exact = g.exact && most == len(common)
	bound := suspend.Type{Tree: types.Name(best), Mirrored: mirrored}
	return &node{kind: copied, sides: [2]suspend.Type{bound, bound}, copies: [2]bool{best == left, best == right}}
}

// variables is the rule for a type variable that has premises, or nil if there is none. If the
// other side is not proved to be beyond it, its own bound takes its place.
func (g *product) variables(p pair) *node {
	for side, t := range p.sides {
		a, ok := t.Tree.(types.Var)
		if !ok || !g.InPremise(a) {
			continue
		}
		g.exact = false
		if n := g.outer(p, g.Try); n != nil {
			return n
		}
		bounds, replaced := g.Bounds(a, p.join != t.Mirrored), exposure{a, side}
		if len(bounds) == 0 || g.exposed[replaced] {
			continue
		}
		g.exposed[replaced] = true
		n := &node{kind: either}
		for _, bound := range bounds {
			n.parts = append(n.parts, g.expand(p.with(side, suspend.Type{Tree: bound, Delay: t.Delay, Mirrored: t.Mirrored})))
		}
		delete(g.exposed, replaced)
		return n
	}
	return nil
}

// An exposure is a variable that is being replaced by its bound. Premises may form a cycle.
type exposure struct {
	a    types.Var
	side int
}
