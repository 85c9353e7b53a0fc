package naming

import (
	"github.com/sessioneq/sessioneq/arith"
	"github.com/sessioneq/sessioneq/internal/budget"
	"github.com/sessioneq/sessioneq/internal/validity"
)

// bindings is a stack of names with values, in which an inner name hides an
// outer one. The zero value is empty. It must not be copied.
type bindings[T any] struct {
	names  validity.Scope
	values []T
	room   [4]T
}

func (b *bindings[T]) push(name string, value T) {
	if b.values == nil {
		b.values = b.room[:0]
	}
	b.names.Push(name)
	b.values = append(b.values, value)
}

// pop removes that many of the innermost names.
func (b *bindings[T]) pop(count int) {
	for range count {
		b.names.Pop()
	}
	b.values = b.values[:len(b.values)-count]
}

func (b *bindings[T]) find(name string) (value T, ok bool) {
	if i := b.names.Find(name); i >= 0 {
		return b.values[i], true
	}
	return value, false
}

// An arithmeticWalk finds the free variables of expressions and propositions.
type arithmeticWalk struct {
	bound validity.Scope
	free  []arith.Var // in order, with repeats
	// piecewise says that there was a min, max, if, div or mod.
	piecewise bool
}

func (w *arithmeticWalk) walk(m *budget.Meter, terms ...arith.Term) {
	for _, t := range terms {
		m.Spend(1)
		switch t := t.(type) {
		case arith.Const, arith.Bool:
		case arith.Var:
			if w.bound.Find(string(t)) < 0 {
				w.free = append(w.free, t)
			}
		case *arith.Binary:
			w.piecewise = w.piecewise || t.Op != arith.OpAdd && t.Op != arith.OpSub && t.Op != arith.OpMul
			w.walk(m, t.Left, t.Right)
		case *arith.Negation:
			w.walk(m, t.Operand)
		case *arith.Conditional:
			w.piecewise = true
			w.walk(m, t.Cond, t.Then, t.Else)
		case *arith.Comparison:
			w.walk(m, t.Left, t.Right)
		case *arith.Divisibility:
			w.walk(m, t.Operand)
		case *arith.Complement:
			w.walk(m, t.Operand)
		case *arith.Compound:
			w.walk(m, t.Left, t.Right)
		case *arith.Quantified:
			w.bound.Push(string(t.Var))
			w.walk(m, t.Body)
			w.bound.Pop()
		default:
			m.Exceed(unknownForm)
		}
	}
}
