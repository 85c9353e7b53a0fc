package arith

import (
	"errors"
	"fmt"

	"github.com/sessioneq/sessioneq/internal/budget"
	"github.com/sessioneq/sessioneq/internal/traversal"
)

// Check reports what is wrong with the shape of t, if anything: a nil part, an
// unknown operator or sort, a [Divisibility] by less than 1, a cycle, or a size
// past the limits.
func Check(t Term) error {
	var g traversal.Guard
	return check(&g, t)
}

func check(g *traversal.Guard, t Term) error {
	if !g.Enter() {
		return g.Err()
	}
	defer g.Leave()
	parts, count, ok := operands(t)
	if !ok {
		return errors.New("a part of the tree is nil, or is no node of package arith")
	}
	if err := checkNode(t); err != nil {
		return err
	}
	for _, part := range parts[:count] {
		if err := check(g, part); err != nil {
			return err
		}
	}
	return nil
}

func checkNode(t Term) error {
	known := true
	switch t := t.(type) {
	case Const:
		if t.large != nil && t.large.BitLen() > budget.MaxBits {
			return fmt.Errorf("a number is longer than the limit of %d bits", budget.MaxBits)
		}
	case *Divisibility:
		if t.Divisor.Sign() <= 0 {
			return errors.New("the divisor must be at least 1")
		}
		return checkNode(t.Divisor)
	case *Binary:
		known = OpAdd <= t.Op && t.Op <= OpMax
	case *Comparison:
		known = OpEq <= t.Op && t.Op <= OpGe
	case *Compound:
		known = OpAnd <= t.Op && t.Op <= OpImplies
	case *Quantified:
		if t.Sort != Natural && t.Sort != Integer {
			return errors.New("a sort is unknown")
		}
		known = OpExists <= t.Op && t.Op <= OpForall
	}
	if !known {
		return errors.New("an operator is unknown")
	}
	return nil
}

// operands returns the parts of t. It reports false if t is nil or foreign.
func operands(t Term) (parts [3]Term, count int, ok bool) {
	switch t := t.(type) {
	case Var, Const, Bool:
		return parts, 0, true
	case *Binary:
		if t != nil {
			return [3]Term{t.Left, t.Right}, 2, true
		}
	case *Negation:
		if t != nil {
			return [3]Term{t.Operand}, 1, true
		}
	case *Conditional:
		if t != nil {
			return [3]Term{t.Cond, t.Then, t.Else}, 3, true
		}
	case *Comparison:
		if t != nil {
			return [3]Term{t.Left, t.Right}, 2, true
		}
	case *Divisibility:
		if t != nil {
			return [3]Term{t.Operand}, 1, true
		}
	case *Complement:
		if t != nil {
			return [3]Term{t.Operand}, 1, true
		}
	case *Compound:
		if t != nil {
			return [3]Term{t.Left, t.Right}, 2, true
		}
	case *Quantified:
		if t != nil {
			return [3]Term{t.Body}, 1, true
		}
	}
	return parts, 0, false
}
