package equality

import (
	"context"

	"github.com/sessioneq/sessioneq/equality/internal/kernel"
	"github.com/sessioneq/sessioneq/equality/internal/site"
	"github.com/sessioneq/sessioneq/internal/budget"
	"github.com/sessioneq/sessioneq/internal/resugar"
	"github.com/sessioneq/sessioneq/internal/small"
	"github.com/sessioneq/sessioneq/internal/term"
)

// locatingEffort bounds the locations of one witness, and allows for a trace through some
// 100,000 places. Like all wording, it is not charged to the query.
const locatingEffort = 2_000_000

// leftOfQuery is the first element of a path into the left side of a query or an eqtype.
const leftOfQuery = 2

// A locator finds the locations of one witness.
type locator struct {
	resugar.Locator
	m     budget.Meter
	found small.Memo[site.Site, Location]
}

func newLocator(swapped bool) *locator {
	l := new(locator)
	l.Swapped = swapped
	l.m.Reset(context.Background(), locatingEffort)
	return l
}

// mismatch describes the end of a trace, with the claim's left side first.
func (l *locator) mismatch(entry site.Entry, end *kernel.Ending, known *site.Set) site.Mismatch {
	pair := end.Pair
	if end.Turned {
		entry.Left, entry.Right = entry.Right, entry.Left
	}
	found := site.Mismatch{Types: [2]*term.Term{pair.Left, pair.Right}, Label: end.Label} // should the effort not do
	l.m.Try(locatingEffort/2, func() { found = site.Find(&l.m, entry, pair, end.Mismatch, known) })
	if end.Turned {
		found.Sites[0], found.Sites[1] = found.Sites[1], found.Sites[0]
		found.Types[0], found.Types[1] = found.Types[1], found.Types[0]
	}
	return found
}

// both locates a site on each side of the claim, and returns them as the query has its sides.
func (l *locator) both(sites [2]site.Site) (left, right Location) {
	if l.Swapped {
		return l.locate(sites[1], leftOfQuery), l.locate(sites[0], leftOfQuery+1)
	}
	return l.locate(sites[0], leftOfQuery), l.locate(sites[1], leftOfQuery+1)
}

// locate returns the given side of the query for a site that has no place of its own.
func (l *locator) locate(s site.Site, side int) Location {
	location, done := l.found.Get(s)
	if done || l.m.Left() == 0 {
		return location
	}
	_ = l.m.Run(func() {
		at, ok := s.Locate(&l.m, &l.Locator)
		if !ok {
			location.Path = []int{side}
			return
		}
		if at.Decl != nil && !at.Decl.Equation {
			location.Definition = at.Decl.Name
		}
		location.Path = at.Path[:len(at.Path):len(at.Path)]
		l.found.Put(s, location)
	})
	return location
}
