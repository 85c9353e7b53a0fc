package validity

import (
	"slices"

	"github.com/sessioneq/sessioneq/arith"
	"github.com/sessioneq/sessioneq/internal/small"
)

// A large signature says n > 0 and n-1 thousands of times. Its trees never
// change, so they can share one copy of each.

// manyDeclarations is the size from which the memory is worth the time of looking.
const manyDeclarations = 1000

// common holds the small arithmetic that a signature has so far.
type common struct {
	binaries    pool[arith.Binary]
	comparisons pool[arith.Comparison]
	indices     pool[[1]arith.Expr]
}

func isLeaf(e arith.Expr) bool {
	switch e.(type) {
	case arith.Var, arith.Const:
		return true
	}
	return false
}

// A pool keeps one copy of each recent value.
type pool[T comparable] struct {
	recent map[T]*T
	slab   small.Slab[T]
}

// maxRecent is where a pool starts again, as most of its values have then come only once.
const maxRecent = 1024

func (p *pool[T]) of(value T) *T {
	if known := p.recent[value]; known != nil {
		return known
	}
	if p.recent == nil {
		p.recent = map[T]*T{}
	} else if len(p.recent) == maxRecent {
		clear(p.recent)
	}
	own := p.slab.New()
	*own = value
	p.recent[value] = own
	return own
}

// A latestList is a copy of a list of parameters, which the next declaration often has too.
type latestList[T comparable] []T

// of returns a copy of list, which is the latest one if that will do.
func (l *latestList[T]) of(list []T) []T {
	if len(list) == 0 {
		return slices.Clone(list)
	}
	if !slices.Equal(*l, list) {
		*l = slices.Clip(slices.Clone(list))
	}
	return *l
}
