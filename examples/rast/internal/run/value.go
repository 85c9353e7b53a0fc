package run

import (
	"fmt"
	"math/big"

	"github.com/sessioneq/sessioneq/arith"
	"github.com/sessioneq/sessioneq/examples/rast/internal/ast"
	"github.com/sessioneq/sessioneq/types"
)

// A value is a number or a type.
type value struct {
	number *big.Int
	typ    *closure
}

// A frame holds the variables of one call. Their names are distinct, so a later
// binding never changes what an earlier closure means.
type frame struct {
	proc     *ast.Proc
	bindings []binding
}

type binding struct {
	name string
	value
}

func (f *frame) bind(name string, v value) {
	f.bindings = append(f.bindings, binding{name, v})
}

func (f *frame) lookup(name string, isType bool) value {
	for _, b := range f.bindings {
		if b.name == name && (b.typ != nil) == isType {
			return b.value
		}
	}
	return value{}
}

// number evaluates e. A number costs a step for each 64 bits past the first, so
// that the step limit bounds time and memory too.
func (m *machine) number(e arith.Expr, f *frame) (value, error) {
	if v, ok := e.(arith.Var); ok {
		return f.lookup(string(v), false), nil
	}
	clear(m.model)
	for _, b := range f.bindings {
		if b.number != nil {
			m.model[arith.Var(b.name)] = b.number
		}
	}
	n, err := arith.Eval(e, m.model)
	if err != nil {
		return value{}, fmt.Errorf("cannot compute %v: %w", e, err)
	}
	m.fuel -= int64(n.BitLen() / 64)
	return value{number: n}, nil
}

// A closure is a type whose variables are replaced only if it is shown.
type closure struct {
	t     types.Type
	frame *frame // nil once t is closed
}

func (f *frame) typeValue(t types.Type) value {
	if v, ok := t.(types.Var); ok {
		return f.lookup(string(v), true)
	}
	return value{typ: &closure{t: t, frame: f}}
}

// maxTypeDepth bounds the calls through which a type that is shown was built.
const maxTypeDepth = 10_000

func (c *closure) close(depth int) error {
	if c.frame == nil {
		return nil
	}
	if depth > maxTypeDepth {
		return fmt.Errorf("a type in the output is nested more than %d deep", maxTypeDepth)
	}
	with := types.Substitution{Types: map[types.Var]types.Type{}, Indices: map[arith.Var]arith.Expr{}}
	for _, v := range types.FreeVars(c.t) {
		with.Indices[v] = arith.Big(c.frame.lookup(string(v), false).number)
	}
	for _, v := range types.FreeTypeVars(c.t) {
		inner := c.frame.lookup(string(v), true).typ
		if err := inner.close(depth + 1); err != nil {
			return err
		}
		with.Types[v] = inner.t
	}
	c.t, c.frame = types.Subst(c.t, with), nil
	return nil
}
