package oracle

import (
	"fmt"
	"math/big"
	"slices"

	"github.com/sessioneq/sessioneq/arith"
	"github.com/sessioneq/sessioneq/equality/equalitytest/internal/shape"
	"github.com/sessioneq/sessioneq/signature"
	"github.com/sessioneq/sessioneq/types"
)

// unfoldingsPerFuel makes the usual few unfoldings free, and still ends a tower of
// aliases that takes 2^n of them.
const unfoldingsPerFuel = 16

// head unfolds names, recs and duals, resolves conditionals, and adds up delays,
// until another form shows. A name that remains is a base type.
func (m *machine) head(c *closure) (*big.Int, *closure, error) {
	delay := zero
	for unfoldings := 1; ; unfoldings++ {
		if unfoldings%unfoldingsPerFuel == 0 {
			m.fuel--
			if m.fuel < 0 {
				return nil, nil, fmt.Errorf("too many unfoldings in a row: %w", ErrUndecided)
			}
		}
		var next *closure
		var err error
		switch t := c.node.(type) {
		case *types.Delay:
			var amount *big.Int
			if amount, err = m.number(t.Amount, c.numbers, false); err == nil {
				delay, next = new(big.Int).Add(delay, amount), m.close(t.Next, c.environment)
			}
		case *types.Named:
			if m.isBase(t.Name) {
				return delay, c, nil
			}
			next, err = m.unfold(t, c.environment)
		case *types.Mirror:
			next = m.close(t.Of, c.environment).dualIf(true)
		case *types.Recursive:
			next, err = m.enter(c.dualIf(c.mirrored), t.First, c.numbers)
		case *types.Recur:
			next, err = m.enter(m.resolve(typeVar{t.Var, true}, c.environment), t.Indices, c.numbers)
		case *types.IfElse:
			next, err = m.choose(t, c.environment)
		default:
			return delay, c, nil
		}
		if err != nil {
			return nil, nil, err
		}
		c = next.dualIf(c.mirrored)
	}
}

// choose returns the branch of a conditional that its condition picks.
func (m *machine) choose(t *types.IfElse, env environment) (*closure, error) {
	m.piecewise = true
	switch m.holds(t.Cond, env.numbers) {
	case yes:
		return m.close(t.Then, env), nil
	case no:
		return m.close(t.Else, env), nil
	default:
		return nil, fmt.Errorf("a condition has no clear value: %w", ErrUndecided)
	}
}

func (m *machine) isBase(name string) bool {
	_, declared := m.Bases[name]
	return declared
}

func (m *machine) def(name string) signature.Def {
	def, known := m.defs[name]
	if !known {
		def, _ = m.Lookup(name)
		m.defs[name] = def
	}
	return def
}

func (m *machine) unfold(t *types.Named, env environment) (*closure, error) {
	def := m.def(t.Name)
	ns, err := m.bind(nil, params{def.Vars, def.Sorts, def.Constraint}, t.Indices, env.numbers)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", t.Name, err)
	}
	inner := environment{numbers: ns}
	for i, arg := range t.TypeArgs {
		inner.arguments = append(inner.arguments, argument{typeVar{name: def.TypeVars[i]}, m.close(arg, env)})
	}
	return m.close(def.Body, inner), nil
}

// enter starts a round of a rec. The indices are read in at, and all else keeps
// the value that it had where the rec stands.
func (m *machine) enter(rec *closure, indices []arith.Expr, at numbers) (*closure, error) {
	t := rec.node.(*types.Recursive)
	ns, err := m.bind(rec.numbers, params{t.Vars, t.Sorts, t.Constraint}, indices, at)
	if err != nil {
		return nil, fmt.Errorf("rec %v: %w", t.Var, err)
	}
	return m.close(t.Body, environment{ns, rec.hiding(typeVar{t.Var, true}, rec)}), nil
}

// params are the indices of a definition or a rec.
type params struct {
	vars       []arith.Var
	sorts      []arith.Sort
	constraint arith.Prop
}

// bind adds to ns the values that indices have in at.
func (m *machine) bind(ns numbers, p params, indices []arith.Expr, at numbers) (numbers, error) {
	ns = slices.Clip(ns)
	for i, index := range indices {
		value, err := m.number(index, at, shape.Signed(p.sorts, i))
		if err != nil {
			return nil, err
		}
		ns = append(ns, binding{p.vars[i], point(value)})
	}
	if m.holds(p.constraint, ns) == no {
		return nil, fmt.Errorf("invalid type: it is reached outside the constraint %v", p.constraint)
	}
	return ns, nil
}

// number evaluates an index, a potential or a delay.
func (m *machine) number(e arith.Expr, ns numbers, signed bool) (*big.Int, error) {
	m.piecewise = m.piecewise || piecewise(e)
	j := m.judge()
	defer m.charge(j)
	switch value := j.expr(e, ns); {
	case !value.isPoint():
		return nil, fmt.Errorf("a number grows too long, or rests on a condition with no clear value: %w", ErrUndecided)
	case value.lo.Sign() < 0 && !signed:
		return nil, fmt.Errorf("invalid type: %v is reached with the value %v", e, value.lo)
	default:
		return value.lo, nil
	}
}

// below reports whether the base type low is high, or lies below it.
func (m *machine) below(low, high string) bool {
	seen := map[string]bool{low: true}
	for queue := []string{low}; len(queue) > 0; queue = queue[1:] {
		for _, above := range m.Bases[queue[0]] {
			if !seen[above] {
				seen[above] = true
				queue = append(queue, above)
			}
		}
	}
	return seen[high]
}
