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
		parts = append(parts, v.String()+" = "+m[v].String())
	}
	return strings.Join(parts, ", ")
}

// Equal reports whether m and other give the same values to the same variables.
// It lets go-cmp compare models.
func (m Model) Equal(other Model) bool {
	return maps.EqualFunc(m, other, func(a, b *big.Int) bool {
		return a == b || a != nil && b != nil && a.Cmp(b) == 0
	})
}

// Eval returns the value of e, all of whose variables need a value in m. As for
// [EvalProp], a quantifier in a condition is an error.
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

var errUnknownForm = errors.New("an expression has an unknown form")

type evaluator struct {
	model Model
	large map[*Binary]*big.Int // long values, so that a shared part is multiplied or divided once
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
	case *Binary:
		return ev.binary(e)
	case *Conditional:
		holds, err := ev.prop(e.Cond)
		if err != nil {
			return nil, err
		}
		then, otherwise, err := ev.both(e.Then, e.Else)
		switch {
		case err != nil:
			return nil, err
		case holds:
			return then, nil
		}
		return otherwise, nil
	}
	return nil, errUnknownForm
}

func (ev *evaluator) binary(e *Binary) (*big.Int, error) {
	if known := ev.large[e]; known != nil {
		return new(big.Int).Set(known), nil
	}
	a, b, err := ev.both(e.Left, e.Right)
	if err != nil {
		return nil, err
	}
	const longBits, remembered = 4096, 1024 // a product of shorter numbers is cheaper than the map; bounds its memory
	long := a.BitLen()+b.BitLen() > longBits
	switch e.Op {
	case OpAdd:
		a.Add(a, b)
	case OpSub:
		a.Sub(a, b)
	case OpMul:
		a.Mul(a, b)
	case OpDiv:
		if b.Sign() == 0 {
			return b, nil
		}
		a.Div(a, b)
	case OpMod:
		if b.Sign() != 0 {
			a.Mod(a, b)
		}
	case OpMin, OpMax:
		if (b.Cmp(a) < 0) == (e.Op == OpMin) {
			a = b
		}
	default:
		return nil, errUnknownForm
	}
	if a.BitLen() > budget.MaxBits {
		return nil, fmt.Errorf("a value is longer than the limit of %d bits", budget.MaxBits)
	}
	if long && e.Op.bindsLikeProduct() && len(ev.large) < remembered {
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
