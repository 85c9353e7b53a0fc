package unfold

import (
	"math"
	"slices"

	"github.com/sessioneq/sessioneq/arith"
	"github.com/sessioneq/sessioneq/types"
)

// glance bounds how deep an index is looked into. It may be cyclic, or share its parts.
const glance = 5

func sameIndex(a, b arith.Expr, depth int) bool {
	switch a := a.(type) {
	case arith.Const:
		b, ok := b.(arith.Const)
		return ok && a.Equal(b)
	case *arith.Binary:
		b, _ := b.(*arith.Binary)
		return a != nil && b != nil &&
			(a == b || depth > 0 && a.Op == b.Op && sameIndex(a.Left, b.Left, depth-1) && sameIndex(a.Right, b.Right, depth-1))
	}
	return a == b
}

// spread is the odd multiplier of the hashes here.
const spread = 37

func mixWord(h uint, word string) uint {
	for i := range len(word) {
		h = h*spread + uint(word[i])
	}
	return h
}

func mixIndex(h uint, e arith.Expr, depth int) uint {
	switch e := e.(type) {
	case arith.Var:
		return mixWord(h, string(e))
	case arith.Const:
		n, _ := e.Int64()
		return h*spread + uint(n)
	case *arith.Binary:
		if e != nil && depth > 0 {
			return mixIndex(mixIndex(h*spread+uint(e.Op), e.Left, depth-1), e.Right, depth-1)
		}
	}
	return h
}

// Shortened turns nat{n-1-1} into nat{n-2}, and nat{3-1} into nat{2}. Otherwise an index
// would grow with each unfolding, and a long process take quadratic time.
func Shortened(name *types.Named) *types.Named {
	result := name
	for i, e := range name.Indices {
		rest, sum, constants := withoutConstants(e)
		if constants < 2 {
			continue
		}
		if result == name {
			result = &types.Named{Name: name.Name, TypeArgs: name.TypeArgs, Indices: slices.Clone(name.Indices)}
		}
		switch {
		case rest == nil:
			result.Indices[i] = arith.Int(sum)
		case sum > 0:
			result.Indices[i] = arith.Add(rest, arith.Int(sum))
		case sum < 0:
			result.Indices[i] = arith.Sub(rest, arith.Int(-sum))
		default:
			result.Indices[i] = rest
		}
	}
	return result
}

// withoutConstants writes e as rest + sum, and counts the constants in that sum. A nil rest is 0.
func withoutConstants(e arith.Expr) (rest arith.Expr, sum int64, constants int) {
	for ; constants < glance; constants++ {
		if n, ok := addable(e); ok {
			return nil, sum + n, constants + 1
		}
		binary, _ := e.(*arith.Binary)
		if binary == nil || binary.Left == nil || binary.Op != arith.OpAdd && binary.Op != arith.OpSub {
			break
		}
		n, ok := addable(binary.Right)
		if !ok {
			break
		}
		if binary.Op == arith.OpSub {
			n = -n
		}
		sum += n
		e = binary.Left
	}
	return e, sum, constants
}

// addable returns the value of a constant that is small enough for a few to be added without overflow.
func addable(e arith.Expr) (int64, bool) {
	const limit = math.MaxInt64 / (2 * glance)
	c, isConst := e.(arith.Const)
	n, fits := c.Int64()
	return n, isConst && fits && -limit < n && n < limit
}
