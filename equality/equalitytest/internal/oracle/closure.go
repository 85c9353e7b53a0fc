package oracle

import (
	"fmt"
	"math/big"
	"slices"
	"strconv"

	"github.com/sessioneq/sessioneq/arith"
	"github.com/sessioneq/sessioneq/signature"
	"github.com/sessioneq/sessioneq/types"
)

type argument struct {
	name  types.Var
	value *closure
}

// An environment gives values to index and type variables.
type environment struct {
	numbers   numbers
	arguments []argument
}

// A closure is a closed type: a node, and a value for each of its free
// variables. One whose node is a type variable stands for that variable alone.
type closure struct {
	node types.Type
	environment
	id int // see machine.identify
}

// A machine runs the types of one question.
type machine struct {
	Question
	fuel      int
	defs      map[string]signature.Def // Lookup gives a new copy each time, but nodes must be told apart by address
	free      map[types.Type]*freeVars
	variables map[types.Var]*closure
	ids       map[string]int
}

func newMachine(q Question, fuel int) *machine {
	return &machine{
		Question:  q,
		fuel:      fuel,
		defs:      map[string]signature.Def{},
		free:      map[types.Type]*freeVars{},
		variables: map[types.Var]*closure{},
		ids:       map[string]int{},
	}
}

func (m *machine) close(t types.Type, env environment) *closure {
	if v, ok := t.(types.Var); ok {
		return m.resolve(v, env)
	}
	c, free := &closure{node: t}, m.freeIn(t)
	for _, v := range free.indices {
		c.numbers = append(c.numbers, binding{v, env.numbers.get(v)})
	}
	for _, v := range free.types {
		c.arguments = append(c.arguments, argument{v, m.resolve(v, env)})
	}
	return c
}

func (m *machine) resolve(v types.Var, env environment) *closure {
	for _, arg := range slices.Backward(env.arguments) {
		if arg.name == v {
			return arg.value
		}
	}
	if m.variables[v] == nil {
		m.variables[v] = &closure{node: v}
	}
	return m.variables[v]
}

// fresh returns a type variable that occurs nowhere yet.
func (m *machine) fresh(like types.Var) *closure {
	v := like
	for i := len(m.variables); m.variables[v] != nil; i++ {
		v = like + types.Var("$"+strconv.Itoa(i))
	}
	return m.resolve(v, environment{})
}

// identify returns a number that two closures share if they have the same node
// and the same values.
func (m *machine) identify(c *closure) int {
	if c.id == 0 {
		key := strconv.AppendInt(nil, int64(m.freeIn(c.node).id), 36)
		for _, b := range c.numbers {
			key = b.value.lo.Append(append(key, ' '), 16)
		}
		for _, arg := range c.arguments {
			key = strconv.AppendInt(append(key, ' '), int64(m.identify(arg.value)), 36)
		}
		if c.id = m.ids[string(key)]; c.id == 0 {
			c.id = len(m.ids) + 1
			m.ids[string(key)] = c.id
		}
	}
	return c.id
}

// head unfolds names and adds up delays until another form shows.
func (m *machine) head(c *closure) (*big.Int, *closure, error) {
	delay := zero
	for {
		var err error
		switch t := c.node.(type) {
		case *types.Delay:
			var amount *big.Int
			if amount, err = natural(t.Amount, c.numbers); err == nil {
				delay, c = new(big.Int).Add(delay, amount), m.close(t.Next, c.environment)
			}
		case *types.Named:
			c, err = m.unfold(t, c.environment)
		default:
			return delay, c, nil
		}
		if err != nil {
			return nil, nil, err
		}
	}
}

func (m *machine) unfold(t *types.Named, env environment) (*closure, error) {
	def, known := m.defs[t.Name]
	if !known {
		def, _ = m.Lookup(t.Name)
		m.defs[t.Name] = def
	}
	var inner environment
	for i, index := range t.Indices {
		value, err := natural(index, env.numbers)
		if err != nil {
			return nil, err
		}
		inner.numbers = append(inner.numbers, binding{def.Vars[i], point(value)})
	}
	if m.holds(def.Constraint, inner.numbers) == no {
		return nil, fmt.Errorf("invalid type: %v is reached outside the constraint %v", t, def.Constraint)
	}
	for i, arg := range t.TypeArgs {
		inner.arguments = append(inner.arguments, argument{def.TypeVars[i], m.close(arg, env)})
	}
	return m.close(def.Body, inner), nil
}

// natural evaluates an index, a potential or a delay.
func natural(e arith.Expr, ns numbers) (*big.Int, error) {
	switch value := ns.expr(e); {
	case !value.isPoint():
		return nil, fmt.Errorf("a number grows too long: %w", ErrUndecided)
	case value.lo.Sign() < 0:
		return nil, fmt.Errorf("invalid type: %v is reached with the value %v", e, value.lo)
	default:
		return value.lo, nil
	}
}

// tree writes c as a type, for display only.
func tree(c *closure, done map[*closure]types.Type) types.Type {
	if _, ok := done[c]; !ok {
		with := types.Substitution{Types: map[types.Var]types.Type{}, Indices: map[arith.Var]arith.Expr{}}
		for _, b := range c.numbers {
			with.Indices[b.name] = arith.Big(b.value.lo)
		}
		for _, arg := range c.arguments {
			with.Types[arg.name] = tree(arg.value, done)
		}
		done[c] = types.Subst(c.node, with)
	}
	return done[c]
}
