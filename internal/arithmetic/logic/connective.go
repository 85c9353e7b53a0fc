package logic

import (
	"slices"

	"github.com/sessioneq/sessioneq/internal/arithmetic/num"
)

// And returns the conjunction of fs, without repeats. It does not keep fs.
func And(fs ...*Formula) *Formula { return Join(OpAnd, fs) }

// Or returns the disjunction of fs, without repeats. It does not keep fs.
func Or(fs ...*Formula) *Formula { return Join(OpOr, fs) }

// Implies returns f => g.
func Implies(f, g *Formula) *Formula { return Or(Not(f), g) }

// Join returns And(fs...) or Or(fs...), as op says.
func Join(op Op, fs []*Formula) *Formula {
	neutral, absorbing := Bool(op == OpAnd), Bool(op != OpAnd)
	last, parts, n := neutral, 0, 0
	for _, f := range fs {
		switch {
		case f == absorbing:
			return f
		case f == neutral:
			continue
		case f.Op == op:
			n += len(f.Args) - 1
		}
		last = f
		parts++
		n++
	}
	if parts <= 1 {
		return last
	}
	args := make([]*Formula, 0, n)
	for _, f := range fs {
		if f.Op == op {
			args = append(args, f.Args...)
		} else if f != neutral {
			args = append(args, f)
		}
	}
	args = distinct(args)
	if len(args) == 1 {
		return args[0]
	}
	return newNode(op, args)
}

// distinct drops repeats in place. In a long list it may miss one whose hash collides.
func distinct(args []*Formula) []*Formula {
	kept := args[:0]
	if len(args) <= 32 {
		for _, f := range args {
			if !slices.ContainsFunc(kept, f.Equal) {
				kept = append(kept, f)
			}
		}
		return slices.Clip(kept)
	}
	seen := make(map[uint64]*Formula, len(args))
	for _, f := range args {
		if g := seen[f.hash]; g == nil || !g.Equal(f) {
			seen[f.hash] = f
			kept = append(kept, f)
		}
	}
	return slices.Clip(kept)
}

func newNode(op Op, args []*Formula) *Formula {
	f := &Formula{Op: op, Args: args, hash: uint64(op), size: 1, maxVar: -1}
	for _, g := range args {
		f.nonlinear = f.nonlinear || g.nonlinear
		f.signed = f.signed || g.signed
		f.width = max(f.width, g.width)
		f.hash = num.Mix(f.hash, g.hash)
		f.size = min(f.size+g.size, maxSize)
		f.height = max(f.height, g.height)
		f.maxVar = max(f.maxVar, g.maxVar)
	}
	return f
}

// Not returns the negation of f. It takes f.Size() steps, which the caller should charge.
func Not(f *Formula) *Formula {
	switch f.Op {
	case OpTrue:
		return False
	case OpFalse:
		return True
	case OpGe:
		return newAtom(OpGe, f.Divisor, f.Poly.Neg().AddConst(num.Of(-1)))
	case OpEq:
		return newAtom(OpNe, f.Divisor, f.Poly)
	case OpNe:
		return newAtom(OpEq, f.Divisor, f.Poly)
	case OpDiv:
		if f.Divisor.Is(2) {
			return congruence(OpNotDiv, f.Divisor, f.Poly)
		}
		return newAtom(OpNotDiv, f.Divisor, f.Poly)
	case OpNotDiv:
		return newAtom(OpDiv, f.Divisor, f.Poly)
	case OpExists:
		return newBinder(OpForall, f.Var, Not(f.Args[0]))
	case OpForall:
		return newBinder(OpExists, f.Var, Not(f.Args[0]))
	case OpAnd, OpOr:
	}
	args := make([]*Formula, len(f.Args))
	for i, g := range f.Args {
		args[i] = Not(g)
	}
	return newNode(OpAnd+OpOr-f.Op, args)
}
