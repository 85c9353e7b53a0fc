package program

import (
	"encoding/binary"
	"slices"

	"github.com/sessioneq/sessioneq/equality/internal/kernel"
	"github.com/sessioneq/sessioneq/internal/arithmetic/logic"
	"github.com/sessioneq/sessioneq/internal/arithmetic/poly"
	"github.com/sessioneq/sessioneq/internal/budget"
	"github.com/sessioneq/sessioneq/internal/domain"
	"github.com/sessioneq/sessioneq/internal/term"
)

type pointKey struct {
	left, right *term.Node
	subtype     bool
	args        string
}

// A skeleton takes a pair apart into its shape and what fills that.
type skeleton struct {
	*builder
	key     []byte
	params  []poly.Var
	indices []poly.Poly  // for each of params
	args    []*term.Term // for each type variable
}

// point returns the point of which a pair is an instance.
func (b *builder) point(pair kernel.Pair) (*Point, skeleton) {
	s := skeleton{builder: b}
	shape := s.pair(pair)
	key := pointKey{pair.Left.Node, pair.Right.Node, pair.Subtype, string(s.key)}
	p := b.points[key]
	if p == nil {
		b.m.Spend(20)
		p = &Point{
			ID: len(b.Points), Pair: shape, Params: s.params, Vars: s.params, Types: term.TypeVar(len(s.args)),
			Domain: logic.And(b.domains.Valid(b.m, shape.Left), b.domains.Valid(b.m, shape.Right)),
		}
		b.points[key] = p
		b.Points = append(b.Points, p)
	}
	return p, s
}

func (s *skeleton) pair(pair kernel.Pair) kernel.Pair {
	left := s.name(poly.Poly{}, pair.Left)
	return pair.With(left, s.name(poly.Poly{}, pair.Right))
}

// param returns a new parameter, which stands for index.
func (s *skeleton) param(index poly.Poly, integer bool) poly.Poly {
	v := poly.Numbered(len(s.params), integer)
	s.params = append(s.params, v)
	s.indices = append(s.indices, index)
	return poly.Of(v)
}

func (s *skeleton) name(delay poly.Poly, t *term.Term) *term.Term {
	s.m.Spend(6 + 2*len(t.Indices))
	args, indices := make([]*term.Term, len(t.Args)), make([]poly.Poly, len(t.Indices))
	for i, index := range t.Indices {
		indices[i] = s.param(index, t.Node.Signed(i))
	}
	for i, arg := range t.Args {
		switch {
		case t.Node.Variance[i] == term.Unused:
			args[i] = term.One()
		case s.parametric:
			args[i] = term.Variable(term.TypeVar(len(s.args)))
			s.args = append(s.args, arg)
		default:
			args[i] = s.argument(arg)
		}
	}
	return term.NewTerm(delay, t.Node, args, indices)
}

func (s *skeleton) argument(t *term.Term) *term.Term {
	var delay poly.Poly
	if t.Delayed() {
		delay = s.param(t.Delay(), false)
		s.key = append(s.key, 'd')
	}
	if t.Node != nil {
		if s.nodeIDs[t.Node] == 0 {
			s.nodeIDs[t.Node] = uint64(len(s.nodeIDs) + 1)
		}
		s.key = binary.AppendUvarint(append(s.key, 'n'), s.nodeIDs[t.Node])
		return s.name(delay, t)
	}
	i := slices.IndexFunc(s.args, func(a *term.Term) bool { return a.Var == t.Var })
	if i < 0 {
		i, s.args = len(s.args), append(s.args, term.Variable(t.Var))
	}
	s.key = binary.AppendUvarint(append(s.key, 'v'), uint64(i))
	variable := term.Variable(term.TypeVar(i))
	if t.Mirrored {
		variable = variable.Dual(s.m)
		s.key = append(s.key, 'm')
	}
	return variable.After(delay)
}

// Outlines finds, for a pair, the point that has variables in place of its indices.
// Pairs that differ only in these, and in the names of type variables, share one.
type Outlines struct{ b builder }

// NewOutlines returns outlines that belong to no graph.
func NewOutlines(m *budget.Meter, domains domain.Domains) *Outlines {
	return &Outlines{builder{
		Graph: &Graph{}, m: m, domains: domains, points: map[pointKey]*Point{}, nodeIDs: map[*term.Node]uint64{},
	}}
}

// Of returns the outline of a pair of names.
func (o *Outlines) Of(pair kernel.Pair) *Point {
	p, _ := o.b.point(pair)
	return p
}
