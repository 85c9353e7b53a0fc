package session

import (
	"math"

	"github.com/sessioneq/sessioneq/arith"
)

// Plus returns a + b. Like Minus it folds small constants, so that a budget or
// a delay stays short, and readable in an error, however many steps change it.
func Plus(a, b arith.Expr) arith.Expr {
	if IsZero(a) {
		return b
	}
	restA, constA := split(a)
	restB, constB := split(b)
	switch {
	case restA == nil:
		restA = restB
	case restB != nil:
		restA = arith.Add(restA, restB)
	}
	return join(restA, constA+constB)
}

// Minus returns a - b.
func Minus(a, b arith.Expr) arith.Expr {
	if IsZero(b) {
		return a
	}
	restA, constA := split(a)
	restB, constB := split(b)
	switch {
	case restB == nil:
	case restA == nil:
		return arith.Sub(a, b)
	case Same(restA, restB):
		restA = nil
	default:
		restA = arith.Sub(restA, restB)
	}
	return join(restA, constA-constB)
}

// split writes e as rest + constant. A nil rest is 0.
func split(e arith.Expr) (rest arith.Expr, constant int64) {
	if n, ok := small(e); ok {
		return nil, n
	}
	if sum, ok := e.(*arith.Binary); ok {
		switch n, ok := small(sum.Right); {
		case ok && sum.Op == arith.OpAdd:
			return sum.Left, n
		case ok && sum.Op == arith.OpSub:
			return sum.Left, -n
		}
	}
	return e, 0
}

// small returns the value of an expression without variables, if it is seen at
// a glance and is so small that neither sums nor products can overflow.
func small(e arith.Expr) (int64, bool) { return value(e, glance) }

func value(e arith.Expr, depth int) (n int64, ok bool) {
	switch e := e.(type) {
	case arith.Const:
		n, ok = e.Int64()
	case *arith.Binary:
		if depth == 0 {
			return 0, false
		}
		if n, ok = value(e.Left, depth-1); !ok {
			return 0, false
		}
		right, known := value(e.Right, depth-1)
		switch ok = known; e.Op {
		case arith.OpAdd:
			n += right
		case arith.OpSub:
			n -= right
		case arith.OpMul:
			n *= right
		default:
			ok = false
		}
	}
	return n, ok && math.MinInt32 <= n && n <= math.MaxInt32
}

func join(rest arith.Expr, constant int64) arith.Expr {
	switch {
	case rest == nil:
		return number(constant)
	case constant > 0:
		return arith.Add(rest, number(constant))
	case constant < 0:
		return arith.Sub(rest, number(-constant))
	}
	return rest
}

// numbers holds the constants that budgets use most, since each new one is an allocation.
var numbers = func() (table [16]arith.Expr) {
	for i := range table {
		table[i] = arith.Int(int64(i))
	}
	return table
}()

func number(n int64) arith.Expr {
	if 0 <= n && n < int64(len(numbers)) {
		return numbers[n]
	}
	return arith.Int(n)
}

// IsZero reports whether e is the constant 0.
func IsZero(e arith.Expr) bool {
	c, ok := e.(arith.Const)
	return ok && c.Sign() == 0
}

// Same reports whether a and b are seen at a glance to be written alike. A
// false only means that the solver has to be asked.
func Same(a, b arith.Expr) bool { return same(a, b, glance) }

// glance bounds how deep a shortcut looks into a tree, whose parts may be shared.
const glance = 6

func same(a, b arith.Expr, depth int) bool {
	switch a := a.(type) {
	case arith.Const:
		b, ok := b.(arith.Const)
		return ok && a.Equal(b)
	case *arith.Binary:
		b, ok := b.(*arith.Binary)
		return ok && (a == b || depth > 0 && a.Op == b.Op && same(a.Left, b.Left, depth-1) && same(a.Right, b.Right, depth-1))
	}
	return a == b
}

// Natural reports whether e is seen at a glance to have no minus sign.
func Natural(e arith.Expr) bool { return natural(e, glance) }

func natural(e arith.Expr, depth int) bool {
	switch e := e.(type) {
	case arith.Var:
		return true
	case arith.Const:
		return e.Sign() >= 0
	case *arith.Binary:
		return depth > 0 && e.Op != arith.OpSub && natural(e.Left, depth-1) && natural(e.Right, depth-1)
	}
	return false
}
