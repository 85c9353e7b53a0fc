package pilot

import (
	"cmp"
	"slices"
)

// A tour is a list of aims that one conversation can reach in turn, if the other party plays along.
// Aims that are picked by chance would seldom reach what lies before a point of no return, such as a login.
type tour struct {
	stops    []int
	messages float64
}

// The tours of a plan take in all its targets, as far as the steps for planning allow.
type tours struct{ shallow, deep []tour }

func (p *Plan) makeTours() tours {
	const legs = 3 // as long as the deepest aim, that a tour may have
	return tours{p.toursOf(p.targets, legs*deepDepth), p.toursOf(p.deep, 1.5*p.deepest)}
}

// toursOf puts each aim on the first tour that can still reach it, within so many messages.
func (p *Plan) toursOf(aims []int, messages float64) (all []tour) {
	// Early phases come first, and in each the lower values of a counter, which may never go down again.
	left := slices.SortedStableFunc(slices.Values(aims), func(i, j int) int {
		a := p.aims[i]
		b := p.aims[j]
		return cmp.Or(order(a.ending, b.ending), cmp.Compare(b.phase, a.phase), cmp.Compare(a.depth, b.depth))
	})
	for steps := int64(planningSteps); len(left) > 0; {
		// The first aim of a tour needs no search, so each tour takes at least one.
		t := tour{stops: []int{left[0]}, messages: p.aims[left[0]].depth}
		at := p.aims[left[0]].way.end
		left = slices.DeleteFunc(left[1:], func(i int) bool {
			if steps < 0 {
				return false
			}
			found := p.find(request{from: at, aim: i})
			steps -= found.steps
			if found.Route == nil || t.messages+found.messages > messages {
				return false
			}
			t.stops = append(t.stops, i)
			t.messages += found.messages
			at = found.end
			return true
		})
		all = append(all, t)
	}
	return all
}

// order puts false before true.
func order(a, b bool) int {
	switch {
	case a == b:
		return 0
	case b:
		return -1
	default:
		return 1
	}
}
