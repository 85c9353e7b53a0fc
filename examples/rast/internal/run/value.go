package run

import (
	"fmt"
	"math/big"
	"slices"

	"github.com/sessioneq/sessioneq/arith"
	"github.com/sessioneq/sessioneq/examples/rast/internal/ast"
	"github.com/sessioneq/sessioneq/types"
)

// A value is a number or a type. The variables of a type are replaced only if
// it is shown, and until then it keeps their values in frame.
type value struct {
	number *big.Int
	typ    types.Type
	frame  frame
}

// A frame holds the variables of one call, whose names are distinct.
type frame []binding

type binding struct {
	name string
	*value
}

// bind adds a variable, unless values are not computed.
func (f *frame) bind(name string, v *value) {
	if v != nil {
		*f = append(*f, binding{name, v})
	}
}

func (f frame) lookup(name string, isType bool) *value {
	for _, b := range f {
		if b.name == name && (b.typ != nil) == isType {
			return b.value
		}
	}
	return nil
}

// valueSteps is the charge for making a value, to which its size is added, so
// that the step limit bounds time and memory too.
const valueSteps = 6

func (m *machine) number(e arith.Expr, f frame) (*value, error) {
	if !m.values {
		return nil, nil
	}
	if v, ok := e.(arith.Var); ok {
		return f.lookup(string(v), false), nil
	}
	clear(m.model)
	for _, b := range f {
		if b.number != nil {
			m.model[arith.Var(b.name)] = b.number
		}
	}
	n, err := arith.Eval(e, m.model)
	if err != nil {
		return nil, fmt.Errorf("cannot compute %v: %w", e, err)
	}
	m.fuel -= int64(valueSteps + n.BitLen()/64)
	return &value{number: n}, nil
}

func (m *machine) typeValue(t types.Type, f frame) *value {
	if !m.values {
		return nil
	}
	if v, ok := t.(types.Var); ok {
		return f.lookup(string(v), true)
	}
	m.fuel -= int64(valueSteps + len(f))
	return &value{typ: t, frame: slices.Clone(f)}
}

func sendsType(body ast.Body) bool {
	return slices.ContainsFunc(body, func(s *ast.Step) bool {
		return s.Op == ast.SendType || slices.ContainsFunc(s.Branches, func(b ast.Branch) bool { return sendsType(b.Body) })
	})
}

// maxTypeDepth bounds the calls through which a type that is shown was built.
const maxTypeDepth = 10_000

// close replaces the variables of a type by their values.
func (val *value) close(depth int) error {
	if len(val.frame) == 0 {
		return nil
	}
	if depth > maxTypeDepth {
		return fmt.Errorf("a type in the output is nested more than %d deep", maxTypeDepth)
	}
	with := types.Substitution{Types: map[types.Var]types.Type{}, Indices: map[arith.Var]arith.Expr{}}
	for _, v := range types.FreeVars(val.typ) {
		with.Indices[v] = arith.Big(val.frame.lookup(string(v), false).number)
	}
	for _, v := range types.FreeTypeVars(val.typ) {
		inner := val.frame.lookup(string(v), true)
		if err := inner.close(depth + 1); err != nil {
			return err
		}
		with.Types[v] = inner.typ
	}
	val.typ, val.frame = types.Subst(val.typ, with), nil
	return nil
}
