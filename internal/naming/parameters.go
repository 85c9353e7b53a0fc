package naming

import (
	"slices"

	"github.com/sessioneq/sessioneq/arith"
	"github.com/sessioneq/sessioneq/internal/term"
	"github.com/sessioneq/sessioneq/internal/validity"
)

// The parameters of an internal name are the variables that it uses, and those
// that the recs use which it goes round. This file finds them.

// maxListed is the most variables that a place picks from its scope. One that
// uses more takes them all, as do the places around it. That needs no list, and
// so n binders before a guard on all their variables do not cost n². Below this
// number, unused parameters would cost more in the search than the lists do here.
const maxListed = 32

func (b *builder) innermost(k kind) *variable {
	if vars := b.scopes[k].values; len(vars) > 0 {
		return vars[len(vars)-1]
	}
	return nil
}

// scope returns the variables that are in force. The one that was bound last has them at hand.
func (b *builder) scope() *scope {
	now := scope{b.innermost(typeKind), b.innermost(indexKind), b.innermost(recKind)}
	for _, v := range now {
		if v != nil && v.scope == now {
			return &v.scope
		}
	}
	return &emptyScope
}

var emptyScope scope // read-only

func (b *builder) bindIndices(vars []arith.Var, sorts []arith.Sort) {
	for i, x := range vars {
		b.bind(indexKind, string(x), validity.SortAt(sorts, i) == arith.Integer)
	}
}

func (b *builder) bind(k kind, name string, integer bool) *variable {
	b.variables = b.variables[:len(b.variables)+1]
	v, outer := &b.variables[len(b.variables)-1], b.innermost(k)
	if *v = (variable{name: name, outer: outer, level: outer.count(), kind: k}); outer != nil {
		v.integers = outer.integers
	}
	if integer {
		if n := len(v.integers); n == 0 || n != len(b.integers) || &v.integers[0] != &b.integers[0] {
			b.m.Spend(int(v.level) / 16)
			b.integers = slices.Clone(v.integers)
		}
		b.integers = append(append(b.integers, make([]bool, int(v.level)-len(b.integers))...), true)
		v.integers = b.integers
	}
	v.scope = *b.scope()
	v.scope[k] = v
	b.scopes[k].push(name, v)
	return v
}

func (b *builder) use(k kind, name string, at term.Variance) *variable {
	v, ok := b.scopes[k].find(name)
	if !ok {
		b.m.Exceed(outOfScope)
	}
	b.uses = append(b.uses, use{v, at})
	return v
}

// noteExprs notes the variables of expressions.
func (b *builder) noteExprs(es ...arith.Expr) {
	for _, e := range es {
		b.arithmetic.expr(e)
	}
	b.noteFree()
}

func (b *builder) noteProp(p arith.Prop) {
	b.arithmetic.prop(p)
	b.noteFree()
}

func (b *builder) noteFree() {
	for _, x := range b.arithmetic.free {
		b.use(indexKind, string(x), term.Unused)
	}
	b.arithmetic.free = b.arithmetic.free[:0]
}

// seenAt multiplies the variances of the uses from mark on.
func (b *builder) seenAt(mark int, at term.Variance) {
	for i := mark; i < len(b.uses) && at != term.Covariant; i++ {
		b.uses[i].variance = at.Times(b.uses[i].variance)
	}
}

// close ends the current place, whose uses are those from mark on. The scopes
// must be as they were when it was opened. What it uses counts as used by its parent.
func (b *builder) close(p *place, mark int) {
	boundWithin := func(u use) bool { return int(u.level) >= len(b.scopes[u.kind].values) }
	b.setUses(p, b.distinct(slices.DeleteFunc(b.uses[mark:], boundWithin)))
	b.uses, b.current = b.uses[:mark+len(p.uses())], p.parent
	if p.takesAll = p.takesAll || len(p.uses()) > maxListed; p.parent == nil {
		return
	}
	b.in.refs[p.ref].next = int32(len(b.in.refs))
	p.parent.takesAll = p.parent.takesAll || p.takesAll
	if p.takesAll && !p.delayed {
		// The parent takes all too. It would need these only to add up the delay at the start of a rec.
		b.uses = b.uses[:mark]
	}
}

func (b *builder) setUses(p *place, uses []use) {
	first := len(b.in.allUses)
	b.in.allUses, p.ownUses = append(b.in.allUses, uses...), span{int32(first), int32(first + len(uses))}
}

// distinct sorts uses in place, and joins those of one variable.
func (b *builder) distinct(uses []use) []use {
	if len(uses) < 2 {
		return uses
	}
	b.m.Spend(sortSteps(len(uses)) / 2)
	sortPolling(b.m, uses, byLevel)
	kept := uses[:1]
	for _, u := range uses[1:] {
		if last := &kept[len(kept)-1]; last.variable == u.variable {
			last.variance |= u.variance
		} else {
			kept = append(kept, u)
		}
	}
	return kept
}

// finish gives the nodes their parameters. It goes from the outside in, so that
// a rec has its own before the places that go round it need them.
func (b *builder) finish() {
	for i := range b.places {
		p := &b.places[i]
		if !p.takesAll {
			b.addThoseOfRecs(p)
		}
		if p.takesAll {
			b.takeAll(p)
		} else {
			b.takeUsed(p)
		}
	}
	for i := range b.places {
		if p := &b.places[i]; !p.node.Alias && !p.isStatement() {
			for j := range p.parts() {
				p.parts()[j].forwards = p.forwards(&p.parts()[j])
			}
		}
	}
}

// forwards reports whether a part of p is a constructor that takes the first
// parameters of p in order, and perhaps after all of them the variable of its quantifier.
// A part without parameters does not count: its template is the whole term, and is shared.
func (p *place) forwards(part *part) bool {
	if part.firstRef == part.endRef {
		return false
	}
	below := p.in.refs[part.firstRef].place
	if tree, _ := partOf(p.tree, int(part.written)); below == nil || below.tree != tree || below.rec != nil || below.takesAll || below.node.Plain() {
		return false
	}
	for _, k := range [...]kind{typeKind, indexKind} {
		for i, u := range below.params(k) {
			level := p.scope[k].count() // that of the quantifier's variable
			if int32(i) < p.paramCount(k) {
				level = p.level(k, i)
			}
			if u.level != level {
				return false
			}
		}
	}
	return true
}

func (p *place) paramCount(k kind) int32 {
	switch {
	case p.takesAll:
		return p.scope[k].count()
	case k == typeKind:
		return int32(len(p.node.Variance))
	default:
		return p.node.Arity
	}
}

// addThoseOfRecs adds to the uses of p what it must hand back to the recs around it.
func (b *builder) addThoseOfRecs(p *place) {
	if len(p.uses()) == 0 || p.uses()[len(p.uses())-1].kind != recKind {
		return
	}
	uses := slices.Clone(p.uses())
	for _, u := range p.uses() {
		if u.kind != recKind {
			continue
		}
		if u.rec.takesAll {
			// Every place between the two uses that rec as well, and so takes all by now.
			p.takesAll = true
			return
		}
		b.m.Spend(len(u.rec.uses()))
		firstOwn := u.rec.scope[indexKind].count() - int32(u.rec.ownIndices())
		for _, needed := range u.rec.uses() {
			if needed.kind != indexKind || needed.level < firstOwn {
				uses = append(uses, use{needed.variable, u.variance.Times(needed.variance)})
			}
		}
	}
	b.setUses(p, b.distinct(uses))
}

// singleVariances saves an allocation for each node with one type parameter. It is read-only.
var singleVariances = [...][1]term.Variance{{term.Unused}, {term.Covariant}, {term.Contravariant}, {term.Invariant}}

func (b *builder) takeUsed(p *place) {
	n := &p.node
	b.m.Spend(len(p.uses()))
	for _, u := range p.uses() {
		switch u.kind {
		case typeKind:
			if n.Variance == nil {
				n.Variance = singleVariances[u.variance][:]
			} else {
				n.Variance = append(n.Variance, u.variance)
			}
		case indexKind:
			if u.integer() {
				n.Integers = append(append(n.Integers, make([]bool, int(n.Arity)-len(n.Integers))...), true)
			}
			n.Arity++
		case recKind:
		}
	}
}

func (b *builder) takeAll(p *place) {
	if len(p.uses()) > maxListed {
		b.m.Spend(sortSteps(len(p.uses())))
		sortPolling(b.m, p.uses(), byName)
	}
	n, count := &p.node, int(p.scope[typeKind].count())
	if innermost := p.scope[indexKind]; innermost != nil {
		n.Arity, n.Integers = innermost.count(), innermost.integers
	}
	if n.Wide = !p.isDefinition(); n.Wide {
		for len(b.invariant) < count {
			b.invariant = append(b.invariant, term.Invariant)
		}
		n.Variance = b.invariant[:count:count]
	}
}
