package arith

import (
	"errors"
	"fmt"
	"maps"
	"math/big"
	"slices"
	"strings"

	"github.com/sessioneq/sessioneq/internal/budget"
)

// A Model gives values to variables.
type Model map[Var]*big.Int

// String lists the values by name, as in "m = 0, n = 2".
func (m Model) String() string {
	var parts []string
	for _, v := range slices.Sorted(maps.Keys(m)) {
		parts = append(parts, string(v)+" = "+m[v].String())
	}
	return strings.Join(parts, ", ")
}

// Eval returns the value of e, all of whose variables need a value in m.
func Eval(e Expr, m Model) (*big.Int, error) {
	if err := Check(e); err != nil {
		return nil, err
	}
	ev := evaluator{model: m}
	return ev.expr(e)
}

// EvalProp reports whether p holds in m. A quantifier is an error: package
// presburger decides those.
func EvalProp(p Prop, m Model) (bool, error) {
	p = orTrue(p)
	if err := Check(p); err != nil {
		return false, err
	}
	ev := evaluator{model: m}
	return ev.prop(p)
}

type evaluator struct {
	model Model
	large map[*Binary]*big.Int // long values, so that a shared part is multiplied once
}

func (ev *evaluator) expr(e Expr) (*big.Int, error) {
	switch e := e.(type) {
	case Var:
		if ev.model[e] == nil {
			return nil, fmt.Errorf("variable %q has no value", string(e))
		}
		return new(big.Int).Set(ev.model[e]), nil
	case Const:
		return e.Big(), nil
	case *Negation:
		a, err := ev.expr(e.Operand)
		if err != nil {
			return nil, err
		}
		return a.Neg(a), nil
	}
	return ev.binary(e.(*Binary))
}

func (ev *evaluator) binary(e *Binary) (*big.Int, error) {
	if known := ev.large[e]; known != nil {
		return new(big.Int).Set(known), nil
	}
	a, b, err := ev.both(e.Left, e.Right)
	if err != nil {
		return nil, err
	}
	switch e.Op {
	case OpAdd:
		a.Add(a, b)
	case OpSub:
		a.Sub(a, b)
	case OpMul:
		a.Mul(a, b)
	}
	if a.BitLen() > budget.MaxBits {
		return nil, fmt.Errorf("a value is longer than the limit of %d bits", budget.MaxBits)
	}
	if e.Op == OpMul && a.BitLen() > 4096 && len(ev.large) < 1024 {
		if ev.large == nil {
			ev.large = map[*Binary]*big.Int{}
		}
		ev.large[e] = new(big.Int).Set(a)
	}
	return a, nil
}

func (ev *evaluator) both(left, right Expr) (a, b *big.Int, err error) {
	if a, err = ev.expr(left); err == nil {
		b, err = ev.expr(right)
	}
	return a, b, err
}

func (ev *evaluator) prop(p Prop) (bool, error) {
	switch p := p.(type) {
	case Bool:
		return bool(p), nil
	case *Comparison:
		a, b, err := ev.both(p.Left, p.Right)
		if err != nil {
			return false, err
		}
		c := a.Cmp(b)
		return [...]bool{OpEq: c == 0, OpNe: c != 0, OpLt: c < 0, OpLe: c <= 0, OpGt: c > 0, OpGe: c >= 0}[p.Op], nil
	case *Divisibility:
		a, d, err := ev.both(p.Operand, p.Divisor)
		return err == nil && a.Mod(a, d).Sign() == 0, err
	case *Complement:
		a, err := ev.prop(p.Operand)
		return err == nil && !a, err
	case *Compound:
		a, err := ev.prop(p.Left)
		if err != nil {
			return false, err
		}
		b, err := ev.prop(p.Right)
		return err == nil && [...]bool{OpAnd: a && b, OpOr: a || b, OpImplies: !a || b}[p.Op], err
	}
	return false, errors.New("a quantifier cannot be evaluated; package presburger decides it")
}
