package oracle

import (
	"errors"
	"fmt"
	"math/big"
	"slices"
)

const (
	wholeRepeat = 50_000 // a repeat of at most this many steps is run in full
	edgeRounds  = 8      // of a longer one, this many rounds at each end
	samples     = 12     // and this many in between
)

// repeat follows a repeat step. A long one whose values move by the same amounts
// in each of its first rounds is sampled: that is evidence, not proof. Any other
// is run in full, as far as the fuel goes. Piecewise values may change course, so
// there a sample that fails shows nothing, and another is tried after twice the rounds.
func (m *machine) repeat(p pair, s Step, outer []*big.Int) (pair, error) {
	switch {
	case s.Times == nil || s.Times.Sign() < 0:
		return p, fmt.Errorf("%v is no number of times", s.Times)
	case len(outer) >= maxRepeats:
		return p, fmt.Errorf("too many repeats inside one another: %w", ErrUndecided)
	case len(s.Trace) == 0:
		return p, nil
	}
	l := loop{m, s.Trace, slices.Clip(outer)}
	long := s.Times.Cmp(big.NewInt(4*edgeRounds+samples)) > 0 &&
		(len(outer) > 0 && s.Times.Cmp(big.NewInt(200)) > 0 || length([]Step{s}) > wholeRepeat)
	var before [2]pair
	attempt := int64(edgeRounds)
	for i := zero; i.Cmp(s.Times) < 0; i = new(big.Int).Add(i, one) {
		if long && i.IsInt64() && i.Int64() == attempt && big.NewInt(attempt+2*edgeRounds).Cmp(s.Times) < 0 {
			course := line{m, before[0], before[1], big.NewInt(attempt - 2)}
			attempt *= 2
			if predicted, ok := course.at(i); ok && m.same(predicted, p) {
				switch last, end, err := l.sample(course, s.Times); {
				case err == nil:
					i = last
					p = end
					long = false
				case !m.piecewise:
					return p, err
				}
			}
		}
		next, err := l.round(p, i)
		if err != nil {
			return p, err
		}
		before = [2]pair{before[1], p}
		p = next
	}
	return p, nil
}

// length is about the number of steps in a trace once it is written out.
func length(trace []Step) float64 {
	total := 0.0
	for _, s := range trace {
		total++
		if s.Kind == "repeat" && s.Times != nil {
			times, _ := s.Times.Float64()
			total += times * length(s.Trace)
		}
	}
	return total
}

type loop struct {
	*machine
	body  []Step
	outer []*big.Int
}

func (l loop) round(p pair, i *big.Int) (pair, error) {
	l.fuel--
	if l.fuel < 0 {
		return p, fmt.Errorf("too many rounds: %w", ErrUndecided)
	}
	p, err := l.follow(p, l.body, append(l.outer, i))
	if err != nil {
		err = fmt.Errorf("round %v: %w", i, err)
	}
	return p, err
}

// sample checks that rounds spread over the loop stay on course, and returns
// one of the last rounds with the pair before it.
func (l loop) sample(course line, times *big.Int) (*big.Int, pair, error) {
	last := new(big.Int).Sub(times, big.NewInt(edgeRounds))
	for k := range int64(samples) {
		// Counting k back as well varies the remainders of the rounds.
		i := new(big.Int).Mul(last, big.NewInt(k+1))
		i.Sub(i.Quo(i, big.NewInt(samples)), big.NewInt(k+1))
		if i.Cmp(course.start) < 0 {
			continue
		}
		from, _ := course.at(i)
		got, err := l.round(from, i)
		if err != nil {
			return nil, from, err
		}
		if want, _ := course.at(i.Add(i, one)); !l.same(got, want) {
			return nil, from, errors.Join(errors.New("the rounds do not stay alike"), ErrUndecided)
		}
	}
	p, _ := course.at(last)
	return last, p, nil
}

func (m *machine) same(p, q pair) bool {
	return p.turned == q.turned && m.identify(p.left) == m.identify(q.left) && m.identify(p.right) == m.identify(q.right)
}

// A line runs through the pairs before the rounds start and start+1.
type line struct {
	*machine
	first, second pair
	start         *big.Int
}

// at returns the pair before round i, if the two pairs differ only in numbers.
func (l line) at(i *big.Int) (pair, bool) {
	distance := point(new(big.Int).Sub(i, l.start))
	left := l.extend(l.first.left, l.second.left, distance, 0)
	right := l.extend(l.first.right, l.second.right, distance, 0)
	turned := l.first.turned
	if distance.lo.Bit(0) == 1 {
		turned = l.second.turned
	}
	return pair{left, right, turned}, left != nil && right != nil
}

func (l line) extend(a, b *closure, distance interval, depth int) *closure {
	const deepest = 8 // arguments are shared, so walking them can take exponential time
	switch {
	case l.identify(a) == l.identify(b):
		return a
	case a.node != b.node || a.mirrored != b.mirrored || depth > deepest:
		return nil
	}
	c := &closure{node: a.node, mirrored: a.mirrored}
	for i, from := range a.numbers {
		c.numbers = append(c.numbers, binding{from.name, from.value.add(b.numbers[i].value.sub(from.value).mul(distance))})
	}
	for i, from := range a.arguments {
		value := l.extend(from.value, b.arguments[i].value, distance, depth+1)
		if value == nil {
			return nil
		}
		c.arguments = append(c.arguments, argument{from.name, value})
	}
	return c
}
