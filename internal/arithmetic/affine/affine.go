// Package affine answers the easiest arithmetic questions, on trees and without
// allocating. It proves some facts about small linear forms, and says false of
// everything else, which then goes to the solver.
package affine

import "github.com/sessioneq/sessioneq/arith"

// A Form is a constant, and then the coefficients of a few natural variables.
type Form [8]int32

// bound is the limit on the entries of a form, with room to negate it or take 1 away.
const bound = 1 << 30

func small(n int64) bool { return uint64(n+bound) < 2*bound }

func (f *Form) isConst() bool { return [7]int32(f[1:]) == [7]int32{} }

// combine sets f to a·f + b·g, and reports whether that is within bounds.
func (f *Form) combine(a, b int32, g *Form) bool {
	ok := true
	for i := range f {
		sum := int64(a)*int64(f[i]) + int64(b)*int64(g[i])
		f[i], ok = int32(sum), ok && small(sum)
	}
	return ok
}

// A Space turns trees into forms, and holds facts about their variables. It has
// room for a few of each. Any tree may be given to it. The zero value is empty.
type Space struct {
	keys  [len(Form{})]int
	vars  int
	nodes int
	sum   Form // the one in hand

	facts [6]fact
	count int
}

type fact struct {
	Form
	equality bool // it is 0, and not just at least 0
}

// A Lookup adds factor times what a variable stands for to the sum in hand, by
// [Space.AddVar] or [Space.Add], and reports whether it could.
type Lookup func(x arith.Var, factor int32) bool

// Of returns the form of e, if it has one.
func (s *Space) Of(e arith.Expr, lookup Lookup) (Form, bool) {
	s.sum = Form{}
	ok := s.Add(e, 1, lookup)
	return s.sum, ok
}

// Difference returns the form of a - b, if it has one.
func (s *Space) Difference(a, b arith.Expr, lookup Lookup) (Form, bool) {
	s.sum = Form{}
	ok := s.Add(a, 1, lookup) && s.Add(b, -1, lookup)
	return s.sum, ok
}

// AddVar adds factor times the variable with that key to the sum in hand.
func (s *Space) AddVar(key int, factor int32) bool {
	i := 1
	for i <= s.vars && s.keys[i] != key {
		i++
	}
	if i == len(s.sum) {
		return false
	}
	s.vars = max(s.vars, i)
	s.keys[i] = key
	return s.addAt(i, int64(factor))
}

func (s *Space) addAt(i int, n int64) bool {
	n += int64(s.sum[i])
	s.sum[i] = int32(n)
	return small(n)
}

// Add adds factor times e to the sum in hand.
func (s *Space) Add(e arith.Expr, factor int32, lookup Lookup) bool {
	const maxNodes = 4096
	s.nodes++
	if s.nodes > maxNodes {
		return false
	}
	switch e := e.(type) {
	case arith.Var:
		return lookup(e, factor)
	case arith.Const:
		n, fits := e.Int64()
		return fits && small(n) && s.addAt(0, n*int64(factor))
	case *arith.Binary:
		switch {
		case e == nil:
		case e.Op == arith.OpAdd:
			return s.Add(e.Left, factor, lookup) && s.Add(e.Right, factor, lookup)
		case e.Op == arith.OpSub:
			return s.Add(e.Left, factor, lookup) && s.Add(e.Right, -factor, lookup)
		case e.Op == arith.OpMul:
			return s.addProduct(e.Left, e.Right, factor, lookup)
		}
	}
	return false
}

func (s *Space) addProduct(a, b arith.Expr, factor int32, lookup Lookup) bool {
	if c, isConst := a.(arith.Const); isConst {
		n, fits := c.Int64()
		return fits && small(n) && small(n*int64(factor)) && s.Add(b, int32(n)*factor, lookup)
	}
	before := s.sum
	f, ok := s.Of(a, lookup)
	g, ok2 := s.Of(b, lookup)
	s.sum = before
	if !f.isConst() {
		f, g = g, f
	}
	n := int64(f[0]) * int64(factor)
	return ok && ok2 && f.isConst() && small(n) && s.sum.combine(1, int32(n), &g)
}

// Assume adds what it can of the conjuncts of p. Unless
// inequalities is set, it leaves those out.
func (s *Space) Assume(p arith.Prop, inequalities bool, lookup Lookup) {
	switch p := p.(type) {
	case *arith.Compound:
		s.nodes++
		if p != nil && p.Op == arith.OpAnd && s.nodes < 1024 {
			s.Assume(p.Right, inequalities, lookup)
			s.Assume(p.Left, inequalities, lookup)
		}
	case *arith.Comparison:
		if p == nil || s.count == len(s.facts) || p.Op == arith.OpNe || p.Op != arith.OpEq && !inequalities {
			return
		}
		above, below := p.Left, p.Right
		if p.Op == arith.OpLt || p.Op == arith.OpLe {
			above, below = below, above
		}
		if f, ok := s.Difference(above, below, lookup); ok {
			if p.Op == arith.OpLt || p.Op == arith.OpGt {
				f[0]--
			}
			s.facts[s.count] = fact{f, p.Op == arith.OpEq}
			s.count++
		}
	}
}

// Equal reports whether the equalities among the facts give f = g, by elimination. Sure is false
// if a coefficient overflowed, which it might not have with the variables in another order.
func (s *Space) Equal(f, g Form) (equal, sure bool) {
	if f == g {
		return true, true
	}
	ok, facts := f.combine(1, -1, &g), s.facts
	for i := range facts[:s.count] {
		row, pivot := &facts[i].Form, len(f)-1
		for pivot > 0 && row[pivot] == 0 {
			pivot--
		}
		if pivot == 0 || !facts[i].equality {
			continue
		}
		ok = ok && f.combine(row[pivot], -f[pivot], row)
		for j := i + 1; j < s.count; j++ {
			ok = ok && facts[j].combine(row[pivot], -facts[j].Form[pivot], row)
		}
	}
	return ok && f == Form{}, ok
}

// Natural reports whether taking up to two facts from f leaves nothing negative.
func (s *Space) Natural(f Form) bool { return s.natural(f, 2) }

func (s *Space) natural(f Form, facts int) bool {
	i := len(f) - 1
	for i >= 0 && f[i] >= 0 {
		i--
	}
	if i < 0 || facts == 0 {
		return i < 0
	}
	for j := range s.facts[:s.count] {
		fact, rest := &s.facts[j], f
		// |c|·f = rest + k·fact, where k is positive unless the fact is 0.
		switch c := fact.Form[i]; {
		case c < 0 && rest.combine(-c, f[i], &fact.Form) && s.natural(rest, facts-1):
			return true
		case c > 0 && fact.equality && rest.combine(c, -f[i], &fact.Form) && s.natural(rest, facts-1):
			return true
		}
	}
	return false
}
