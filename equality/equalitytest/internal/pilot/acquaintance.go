package pilot

import (
	"slices"
	"strconv"

	"github.com/sessioneq/sessioneq/internal/arithmetic/num"
	"github.com/sessioneq/sessioneq/internal/automaton"
)

// An acquaintance is what a conversation has shown of the other party: the labels that
// it does not send though they were hoped for, and the numbers that it picks for itself.
type acquaintance struct {
	records map[*automaton.Edge]*record
	doubted []*record // those that have been missed, in that order
}

type record struct {
	edge   *automaton.Edge
	taken  bool
	number num.Int // the greatest in size, so that a route is rather too short than too long
	misses int
}

// A route avoids a label that has never been sent after so many misses, unless there is
// no other way. After hopeless misses it does so even then.
const (
	doubtful = 2
	hopeless = 12
)

func (a *acquaintance) of(e *automaton.Edge) *record {
	r := a.records[e]
	if r == nil {
		if a.records == nil {
			a.records = map[*automaton.Edge]*record{}
		}
		r = &record{edge: e}
		a.records[e] = r
	}
	return r
}

func (a *acquaintance) saw(e *automaton.Edge, number num.Int) {
	r := a.of(e)
	r.taken = true
	if number.Abs().Cmp(r.number.Abs()) > 0 {
		r.number = number
	}
}

// missed notes that a route had this label where another was sent, or another number for this edge.
func (a *acquaintance) missed(e *automaton.Edge) {
	r := a.of(e)
	r.misses++
	if r.misses == doubtful {
		a.doubted = append(a.doubted, r)
	}
}

// An outlook is what a search takes for granted.
type outlook struct {
	avoided  []*automaton.Edge
	expected []record
}

// outlooks returns those to search with, from the most likely to the most hopeful.
func (a *acquaintance) outlooks() []outlook {
	var likely, hopeful outlook
	for _, r := range a.doubted {
		switch {
		case r.edge.Binds:
			likely.expected = append(likely.expected, *r)
		case !r.taken && r.misses >= hopeless:
			hopeful.avoided = append(hopeful.avoided, r.edge)
			fallthrough
		case !r.taken:
			likely.avoided = append(likely.avoided, r.edge)
		}
	}
	if likely.expected == nil && len(likely.avoided) == len(hopeful.avoided) {
		return []outlook{likely}
	}
	return []outlook{likely, hopeful}
}

func (o outlook) numberOf(e *automaton.Edge) (num.Int, bool) {
	i := slices.IndexFunc(o.expected, func(r record) bool { return r.edge == e })
	if i < 0 {
		return num.Int{}, false
	}
	return o.expected[i].number, true
}

func (o outlook) key() (key string) {
	for _, e := range o.avoided {
		key += strconv.Itoa(e.From.ID) + "." + strconv.Itoa(e.Part) + " "
	}
	for _, r := range o.expected {
		key += strconv.Itoa(r.edge.From.ID) + "=" + r.number.String() + " "
	}
	return key
}
