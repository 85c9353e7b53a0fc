package oracle

import (
	"errors"
	"slices"
	"strconv"

	"github.com/sessioneq/sessioneq/arith"
)

// A moment is a configuration and the way to it.
type moment struct {
	configuration
	values  numbers
	swapped bool
	parent  *moment
	sent    *Step // nil at the start and after a read
	depth   int
}

// An interleaver goes through the runs of two parties, in every order of their moves.
type interleaver struct {
	*searcher
	open      []*moment
	known     map[string]bool
	floodless map[int]bool // the types from which a search for a loop of sends has begun
}

// searchRuns is [Search] for asynchronous subtyping. The searcher has queued the roots.
// It sees a flood only if the sender comes back to the very same type.
func (s *searcher) searchRuns() (*Difference, error) {
	x := interleaver{searcher: s, known: map[string]bool{}, floodless: map[int]bool{}}
	for _, root := range s.queue {
		for _, swapped := range []bool{false, true} {
			c, err := s.begin(root.values, swapped)
			if err == nil && (!swapped || !s.Subtype) {
				x.add(&moment{configuration: c, values: root.values, swapped: swapped})
			}
			if err = x.tolerate(err); err != nil {
				return nil, err
			}
		}
	}
	for ; len(x.open) > 0; x.open = x.open[1:] {
		d, err := x.expand(x.open[0])
		if err = x.tolerate(err); d != nil || err != nil {
			return d, err
		}
	}
	return nil, nil
}

// tolerate lets the search go on where it cannot tell.
func (x *interleaver) tolerate(err error) error {
	if errors.Is(err, ErrUndecided) {
		x.partial = true
		return nil
	}
	return err
}

func (x *interleaver) expand(at *moment) (*Difference, error) {
	faults, err := x.faults(at.configuration)
	if err != nil {
		return nil, err
	}
	if len(faults) > 0 {
		return x.ending(at, faults[0]), nil
	}
	for who := range at.configuration {
		if next, ok, _ := x.read(at.configuration, who); ok { // faults has met any error
			x.add(at.then(next, nil))
		}
		if !x.Streams && len(at.configuration[who].queue) > 0 {
			if d, err := x.flood(at, who, nil); d != nil || err != nil {
				return d, err
			}
		}
		sent, err := x.sendings(at, who)
		if err != nil {
			return nil, err
		}
		for _, next := range sent {
			x.add(next)
		}
	}
	return nil, nil
}

func (at *moment) then(c configuration, sent *Step) *moment {
	return &moment{c, at.values, at.swapped, at, sent, at.depth + 1}
}

// sendings returns what follows each label or payload that a party may send, and some numbers.
func (x *interleaver) sendings(at *moment, who int) (all []*moment, err error) {
	c := at.configuration
	var steps []Step
	switch {
	case !c.sends(who):
	case c[who].form == "label":
		for _, label := range labels(c[who].side) {
			steps = append(steps, Step{Kind: "label", Label: label})
		}
	case c[who].form == "number":
		x.partial = true
		for _, value := range x.candidates(boundaries(c[who].side), c[who].signed) {
			steps = append(steps, Step{Kind: "number", Value: value})
		}
	default:
		steps = []Step{{Kind: "continue"}}
	}
	c[1-who].queue = slices.Clip(c[1-who].queue)
	for _, step := range steps {
		step.Sender = senders[who]
		next, allowed, err := x.send(c, who, step)
		if err != nil {
			return nil, err
		}
		if allowed {
			all = append(all, at.then(next, &step))
		}
	}
	return all, nil
}

// floodDepth bounds a search for a loop of sends, whose indices may grow for ever.
const floodDepth = 64

// flood looks depth first for a loop of sends. Path holds the moments on the way to this one.
func (x *interleaver) flood(at *moment, who int, path []*moment) (*Difference, error) {
	identity := func(at *moment) int { return 2*x.identify(at.configuration[who].closure) + who }
	for _, earlier := range path {
		if identity(earlier) == identity(at) {
			d := x.ending(earlier, "flood")
			d.Loop = x.ending(at, "flood").Trace[len(d.Trace):]
			return d, nil
		}
	}
	if x.floodless[identity(at)] {
		return nil, nil
	}
	if len(path) >= floodDepth || len(x.floodless) >= x.Pairs {
		x.partial = true
		return nil, nil
	}
	x.floodless[identity(at)] = true
	sent, err := x.sendings(at, who)
	for _, next := range sent {
		if d, err := x.flood(next, who, append(path, at)); d != nil || err != nil {
			return d, err
		}
	}
	return nil, err
}

func (x *interleaver) add(at *moment) {
	key := strconv.AppendBool(nil, at.swapped)
	for _, p := range at.configuration {
		key = strconv.AppendInt(append(key, '|'), int64(x.identify(p.closure)), 36)
		for _, l := range p.queue {
			switch l.form {
			case "label":
				key = strconv.AppendQuote(key, l.label)
			case "number":
				key = l.number.Append(append(key, ' '), 16)
			default:
				key = strconv.AppendInt(append(key, '*'), int64(x.identify(l.value.closure)), 36)
			}
		}
	}
	switch {
	case x.known[string(key)]:
	case at.depth > x.Depth || len(x.known) >= x.Pairs:
		x.partial = true
	default:
		x.known[string(key)] = true
		x.open = append(x.open, at)
	}
}

func (x *interleaver) ending(at *moment, fault string) *Difference {
	d := &Difference{Values: arith.Model{}, Mismatch: fault, Swapped: at.swapped}
	for _, b := range at.values {
		d.Values[b.name] = b.value.lo
	}
	c := at.configuration
	for who := range c {
		for more := true; more; {
			c, more, _ = x.read(c, who) // the types are only for display
		}
	}
	d.Left, d.Right = x.tree(c[provider].side), x.tree(c[client].side)
	if at.swapped {
		d.Left, d.Right = d.Right, d.Left
	}
	for ; at != nil; at = at.parent {
		if at.sent != nil {
			d.Trace = append(d.Trace, *at.sent)
		}
	}
	slices.Reverse(d.Trace)
	return d
}
