package piecewise

import (
	"iter"
	"slices"

	"github.com/sessioneq/sessioneq/internal/arithmetic/logic"
	"github.com/sessioneq/sessioneq/internal/arithmetic/poly"
	"github.com/sessioneq/sessioneq/internal/budget"
)

// Locals hands out variables, and keeps the definitions of those that stand
// for a [Let]. It is a value: a copy goes its own way.
type Locals struct {
	Next int // the first number of a variable that is not in use
	last *local
}

// A local is a variable that stands for a Let.
type local struct {
	let        Let
	key        Let // see [Let.key]
	hash       uint64
	v          poly.Var
	definition *logic.Formula // True for a quotient that is defined along with its remainder
	earlier    *local
	index      *trie // of this local and the earlier ones
}

// Fresh returns a new variable about which nothing is known.
func (l *Locals) Fresh(integer bool) poly.Poly { return poly.Of(l.fresh(integer)) }

func (l *Locals) fresh(integer bool) poly.Var {
	l.Next++
	return poly.Numbered(l.Next-1, integer)
}

// Apply returns the value of let: a polynomial in its operands where that is
// plain, the same variable as before if let is repeated, and otherwise a new
// variable with a definition. A division by a variable takes two new variables.
func (l *Locals) Apply(m *budget.Meter, let Let) poly.Poly {
	if p, ok := let.Plain(m); ok {
		return p
	}
	if (let.Op == Min || let.Op == Max) && let.A.Compare(let.B) < 0 {
		let.A, let.B = let.B, let.A
	}
	if l.last != nil {
		if known := l.last.index.find(m, let.key()); known != nil {
			return poly.Of(known.v)
		}
	}
	if l.Next >= poly.MaxWidth-2 {
		m.Exceed("number of variables")
	}
	if let.Op != Div && let.Op != Mod || let.B.IsConst() {
		v := l.fresh(!let.Natural())
		l.push(let, v, let.Define(m, v))
		return poly.Of(v)
	}
	div, mod := Let{Op: Div, A: let.A, B: let.B}, Let{Op: Mod, A: let.A, B: let.B}
	q, r := l.fresh(!div.Natural()), l.fresh(!mod.Natural())
	l.push(div, q, logic.True)
	l.push(mod, r, Euclid(m, let.A, let.B, poly.Of(q), poly.Of(r)))
	if let.Op == Div {
		return poly.Of(q)
	}
	return poly.Of(r)
}

func (l *Locals) push(let Let, v poly.Var, definition *logic.Formula) {
	key := let.key()
	added := &local{let: let, key: key, hash: key.Hash(), v: v, definition: definition, earlier: l.last}
	if l.last != nil {
		added.index = l.last.index
	}
	added.index = added.index.with(added, added.hash)
	l.last = added
}

// With returns l with the locals of other, whose variables come after its own.
func (l Locals) With(other Locals) Locals {
	var added []*local
	for known := other.last; known != nil; known = known.earlier {
		added = append(added, known)
	}
	for _, known := range slices.Backward(added) {
		l.push(known.let, known.v, known.definition)
	}
	l.Next = max(l.Next, other.Next)
	return l
}

// Facts returns the conjunction of all definitions. Its cost is that of a pass
// over it, and without definitions it does not allocate.
func (l Locals) Facts() *logic.Formula {
	if l.last == nil {
		return logic.True
	}
	return l.FactsSince(Locals{})
}

// FactsSince returns the definitions that l has gained since it was equal to before.
func (l Locals) FactsSince(before Locals) *logic.Formula {
	if l.last == before.last {
		return logic.True
	}
	var definitions []*logic.Formula
	for known := l.last; known != nil && known != before.last; known = known.earlier {
		definitions = append(definitions, known.definition)
	}
	slices.Reverse(definitions)
	return logic.And(definitions...)
}

// All yields each variable that stands for a Let, oldest first. The operands
// of one mention no later one.
func (l Locals) All() iter.Seq2[poly.Var, Let] {
	return func(yield func(poly.Var, Let) bool) {
		var locals []*local
		for known := l.last; known != nil; known = known.earlier {
			locals = append(locals, known)
		}
		for _, known := range slices.Backward(locals) {
			if !yield(known.v, known.let) {
				return
			}
		}
	}
}
