package resugar

import (
	"github.com/sessioneq/sessioneq/internal/validity"
)

// bindings is a stack of names with values, in which an inner name hides an
// outer one. The zero value is empty. It must not be copied.
type bindings[T any] struct {
	names  validity.Scope
	values []T
}

func (b *bindings[T]) push(name string, value T) {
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
