package oracle

import (
	"fmt"
	"math/big"
	"slices"

	"github.com/sessioneq/sessioneq/arith"
	"github.com/sessioneq/sessioneq/types"
)

// broken holds never and anything, by the polarity of the promise that fails.
var broken = [...]types.Type{
	types.Send:    types.Assert(arith.False, types.One),
	types.Receive: types.Assume(arith.False, types.One),
}

// settle passes over delays and the promises that hold. A side that is still a
// guard is never if it sends, and anything if it receives.
func (m *machine) settle(c *closure) (side, error) {
	delay := zero
	for {
		more, head, err := m.head(c)
		if err != nil {
			return side{}, err
		}
		delay = new(big.Int).Add(delay, more)
		s, err := m.observe(head)
		switch {
		case err != nil:
			return s, err
		case s.form != "guard":
			s.delay = delay
			return s, nil
		case s.guard == no:
			return s, nil
		case s.guard == maybe:
			return s, fmt.Errorf("a guard has no clear value: %w", ErrUndecided)
		}
		if m.fuel--; m.fuel < 0 {
			return s, fmt.Errorf("too many promises in a row: %w", ErrUndecided)
		}
		c = m.after(s, Step{}, nil)
	}
}

func (s side) never() bool    { return s.form == "guard" && s.polarity == types.Send }
func (s side) anything() bool { return s.form == "guard" && s.polarity == types.Receive }

// extreme reports whether a settled side of r is never or anything.
func (r row) extreme() bool { return r.left.form == "guard" || r.right.form == "guard" }

// extremes completes a row with such a side. Nothing follows it.
func (m *machine) extremes(r row) row {
	low, high := r.left, r.right
	if r.turned {
		low, high = high, low
	}
	below := func(a, b side) bool { return a.never() || b.anything() }
	if r.blocked = true; !below(low, high) || !m.Subtype && !below(high, low) {
		r.mismatch = "guard"
	}
	return r
}

// refuses reports whether, in a row of two choices, label leads to a side that is
// never or anything where the other side does not allow that.
func (m *machine) refuses(r row, label string) bool {
	p := m.move(r, Step{Kind: "label", Label: label})
	next, err := m.sides(p)
	return err == nil && next.extreme() && m.extremes(next).mismatch != ""
}

// A settler checks that settling would end even if every promise held.
type settler struct {
	*machine
	heads   map[string]int // the type parameter at which a definition's settling goes on, or one of the two below
	visited map[types.Type]bool
	endless bool
}

const (
	atMessage  = -1
	inProgress = -2
)

// settles reports an error if a type that the question mentions, directly or not, never settles.
func (m *machine) settles() error {
	if !m.Silent {
		return nil
	}
	s := settler{machine: m, heads: map[string]int{}, visited: map[types.Type]bool{}}
	for queue := []types.Type{m.Left, m.Right}; len(queue) > 0; queue = queue[1:] {
		if s.visited[queue[0]] {
			continue
		}
		s.visited[queue[0]] = true
		switch t := queue[0].(type) {
		case *types.Named:
			if _, isBase := m.Bases[t.Name]; !isBase {
				s.parameter(t.Name)
				queue = append(queue, m.def(t.Name).Body)
			}
		case *types.Recursive:
			s.first(t)
		}
		if s.endless {
			return fmt.Errorf("invalid type: %v leads to promises without end", queue[0])
		}
		_, children := parts(queue[0])
		queue = append(queue, children...)
	}
	return nil
}

func (s *settler) parameter(name string) int {
	at, known := s.heads[name]
	if !known {
		s.heads[name], at = inProgress, atMessage
		if v, ok := s.first(s.def(name).Body).(types.Var); ok {
			at = slices.Index(s.def(name).TypeVars, v)
		}
		s.heads[name] = at
	}
	s.endless = s.endless || at == inProgress
	return at
}

// first returns the node at which settling t stops, as far as t itself shows.
func (s *settler) first(t types.Type) types.Type {
	var entered []types.Var
	for {
		switch node := t.(type) {
		case *types.Guard, *types.Delay, *types.Mirror:
			_, children := parts(t)
			t = children[0]
		case *types.Recursive:
			entered, t = append(entered, node.Var), node.Body
		case *types.Recur:
			s.endless = s.endless || slices.Contains(entered, node.Var)
			return t
		case *types.Named:
			at := s.parameter(node.Name)
			if at < 0 {
				return t
			}
			t = node.TypeArgs[at]
		default:
			return t
		}
	}
}
