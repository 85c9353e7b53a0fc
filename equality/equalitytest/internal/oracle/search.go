package oracle

import (
	"cmp"
	"errors"
	"math/big"
	"slices"

	"github.com/sessioneq/sessioneq/arith"
	"github.com/sessioneq/sessioneq/equality/equalitytest/internal/shape"
	"github.com/sessioneq/sessioneq/types"
)

// Bounds limit a search.
type Bounds struct {
	Depth  int // steps in a trace
	Pairs  int // distinct pairs
	Number int // every variable takes each value up to this
}

// A Difference is a trace to a pair that breaks the definition.
type Difference struct {
	Values      arith.Model
	Trace       []Step
	Left, Right types.Type
	Mismatch    string // form, label, guard, potential, delay, variable, base or sort, or a fault of a run
	Label       string
	Loop        []Step // of a flood
	Swapped     bool   // the right type is the provider's
}

// A visit is a pair and the way to it.
type visit struct {
	pair
	depth  int
	parent *visit
	step   Step
	values numbers // of the query's variables, at a root
}

type searcher struct {
	*machine
	Bounds
	queue   []*visit
	seen    map[[3]int]bool
	partial bool
}

// Search looks breadth first for a difference. If there is none, complete says
// whether it saw every pair that the definition demands, which is a proof.
func Search(q Question, b Bounds) (d *Difference, complete bool, err error) {
	const fuelPerPair = 200
	s := searcher{machine: newMachine(q, splitsPerGuard+min(b.Pairs, 1<<22)*fuelPerPair), Bounds: b, seen: map[[3]int]bool{}}
	if err := s.settles(); err != nil {
		return nil, false, err
	}
	s.partial = len(q.Vars) > 0
	s.start()
	if q.Async {
		d, err = s.searchRuns()
		return d, d == nil && err == nil && !s.partial, err
	}
	for len(s.queue) > 0 {
		at := s.queue[0]
		s.queue = s.queue[1:]
		r, err := s.inspect(at.pair)
		switch {
		case errors.Is(err, ErrUndecided):
			s.partial = true
		case err != nil:
			return nil, false, err
		case r.mismatch != "":
			return s.difference(at, r), false, nil
		default:
			for _, step := range s.steps(r) {
				if !s.full() && r.demands(step) {
					s.push(&visit{pair: s.move(r, step), depth: at.depth + 1, parent: at, step: step})
				}
			}
		}
	}
	return nil, !s.partial, nil
}

// start queues the query for some values of its variables.
func (s *searcher) start() {
	most := max(1, s.Pairs/8) // the rest of the pairs is for going deep
	assignments := []numbers{nil}
	for i, v := range s.Vars {
		var longer []numbers
		for _, ns := range assignments {
			for _, value := range s.candidates(crossings(nil, s.Constraints, v, ns), shape.Signed(s.Sorts, i)) {
				longer = append(longer, ns.with(v, point(value)))
			}
		}
		assignments = longer[:min(len(longer), most)]
	}
	for _, ns := range assignments {
		switch s.holds(s.Constraints, ns) {
		case yes:
			s.push(&visit{pair: s.root(ns), values: ns})
		case maybe:
			s.partial = true
		case no:
		}
	}
}

func (m *machine) root(ns numbers) pair {
	env := environment{numbers: ns}
	return pair{left: m.close(m.Left, env), right: m.close(m.Right, env)}
}

func (s *searcher) full() bool {
	s.partial = s.partial || len(s.seen) >= s.Pairs
	return len(s.seen) >= s.Pairs
}

func (s *searcher) push(v *visit) {
	key := [3]int{s.identify(v.left), s.identify(v.right)}
	if v.turned && s.Subtype {
		key[2] = 1
	}
	switch {
	case s.seen[key]:
	case v.depth > s.Depth:
		s.partial = true
	default:
		s.seen[key] = true
		s.queue = append(s.queue, v)
	}
}

// steps lists the steps to try from r.
func (s *searcher) steps(r row) (steps []Step) {
	if r.blocked {
		return nil
	}
	sender := 1
	if r.turned != (r.left.polarity == types.Receive) {
		sender = -1
	}
	switch r.left.form {
	case "label":
		for _, label := range r.labels {
			steps = append(steps, Step{Kind: "label", Label: label, Sender: sender})
		}
	case "number":
		s.partial = true
		for _, value := range s.candidates(append(boundaries(r.left), boundaries(r.right)...), r.signed && (r.left.signed || r.right.signed)) {
			steps = append(steps, Step{Kind: "number", Value: value, Sender: sender})
		}
	case "delay":
		steps = []Step{{Kind: "continue"}}
	default:
		steps = []Step{{Kind: "channel", Sender: sender}, {Kind: "continue", Sender: sender}}
	}
	return steps
}

// candidates returns the small numbers, and those next to the given ones, from 0 outwards.
func (s *searcher) candidates(near []*big.Int, signed bool) (values []*big.Int) {
	for n := range int64(min(s.Number, s.Pairs) + 1) {
		values = append(values, big.NewInt(n), big.NewInt(-n))
	}
	for _, n := range near {
		for offset := range int64(3) {
			values = append(values, new(big.Int).Add(n, big.NewInt(offset-1)))
		}
	}
	values = slices.DeleteFunc(values, func(n *big.Int) bool { return n.Sign() < 0 && !signed })
	slices.SortFunc(values, func(a, b *big.Int) int { return cmp.Or(a.CmpAbs(b), b.Cmp(a)) })
	return slices.CompactFunc(values, func(a, b *big.Int) bool { return a.Cmp(b) == 0 })
}

// boundaries returns values of the number that s binds at which a guard or a
// condition just below it may change. Without them ?k. ?{k = n} would hide all but small n.
func boundaries(s side) (values []*big.Int) {
	binder := s.node.(*types.IndexQuantifier)
	ahead := []types.Type{binder.Next}
	for i := 0; i < len(ahead) && i < 12; i++ {
		switch t := ahead[i].(type) {
		case *types.Guard:
			values = crossings(values, t.Cond, binder.Var, s.numbers)
		case *types.IfElse:
			values = crossings(values, t.Cond, binder.Var, s.numbers)
		}
		_, children := parts(ahead[i])
		ahead = append(ahead, children...)
	}
	return values
}

func (m *machine) difference(end *visit, r row) *Difference {
	d := &Difference{Values: arith.Model{}, Left: m.tree(r.left), Right: m.tree(r.right), Mismatch: r.mismatch, Label: r.label}
	for ; end.parent != nil; end = end.parent {
		d.Trace = append(d.Trace, end.step)
	}
	slices.Reverse(d.Trace)
	for _, b := range end.values {
		d.Values[b.name] = new(big.Int).Set(b.value.lo)
	}
	return d
}
