package oracle

import (
	"slices"
	"strconv"

	"github.com/sessioneq/sessioneq/signature"
	"github.com/sessioneq/sessioneq/types"
)

// A typeVar is a type variable or the name of a rec. Neither hides the other.
type typeVar struct {
	name types.Var
	rec  bool
}

// An argument gives a type variable its type, or the name of a rec the closure of that rec.
type argument struct {
	name  typeVar
	value *closure
}

// An environment gives values to index and type variables.
type environment struct {
	numbers   numbers
	arguments []argument
}

// argument returns the value of v, or nil.
func (env environment) argument(v typeVar) *closure {
	for _, arg := range slices.Backward(env.arguments) {
		if arg.name == v {
			return arg.value
		}
	}
	return nil
}

// hiding returns the arguments with a new value for v.
func (env environment) hiding(v typeVar, value *closure) []argument {
	return append(slices.Clip(env.arguments), argument{v, value})
}

// A closure is a closed type: a node, and a value for each of its free
// variables. One whose node is a type variable stands for that variable alone.
type closure struct {
	node types.Type
	environment
	mirrored bool // it stands for the dual of that
	id       int  // see machine.identify
}

func (c *closure) dualIf(dual bool) *closure {
	if !dual {
		return c
	}
	return &closure{node: c.node, environment: c.environment, mirrored: !c.mirrored}
}

// A machine runs the types of one question.
type machine struct {
	Question
	fuel      int
	piecewise bool                     // some index so far was more than a polynomial, or a conditional was met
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
		return m.resolve(typeVar{name: v}, env)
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

func (m *machine) resolve(v typeVar, env environment) *closure {
	if value := env.argument(v); value != nil {
		return value
	}
	if m.variables[v.name] == nil {
		m.variables[v.name] = &closure{node: v.name}
	}
	return m.variables[v.name]
}

// fresh returns a type variable that occurs nowhere yet.
func (m *machine) fresh(like types.Var) *closure {
	v := like
	for i := len(m.variables); m.variables[v] != nil; i++ {
		v = like + types.Var("$"+strconv.Itoa(i))
	}
	return m.close(v, environment{})
}

// identify returns a number that two closures share if they have the same node
// and the same values.
func (m *machine) identify(c *closure) int {
	if c.id == 0 {
		key := strconv.AppendInt(nil, int64(m.freeIn(c.node).id), 36)
		if c.mirrored {
			key = append(key, '~')
		}
		for _, b := range c.numbers {
			key = b.value.lo.Append(append(key, ' '), 16)
		}
		for _, arg := range c.arguments {
			key = strconv.AppendInt(append(key, ' '), int64(m.identify(arg.value)), 36)
		}
		c.id = m.ids[string(key)]
		if c.id == 0 {
			c.id = len(m.ids) + 1
			m.ids[string(key)] = c.id
		}
	}
	return c.id
}
