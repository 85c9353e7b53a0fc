package desugar

import (
	"slices"
	"sort"

	"github.com/sessioneq/sessioneq/arith"
	"github.com/sessioneq/sessioneq/internal/term"
)

// parameters returns those of a subtree that becomes a definition: its free variables.
// If it jumps back to an enclosing rec, it also needs that rec's: in
// rec x. ?{n > 0}. +{ again : x }, the choice takes n, only to pass it on to x.
//
// A rec also takes its own indices. They are the innermost in scope, and own counts them.
func (l *lifter) parameters(u *usage, own int) *term.Parameters {
	if u.many {
		return l.wide()
	}
	levels := &l.levels
	for k := range levels {
		levels[k] = levels[k][:0]
	}
	for _, x := range u.free {
		level := l.level(x.kind, x.text)
		levels[x.kind] = append(levels[x.kind], level)
		if x.kind != recKind {
			continue
		}
		rec := l.recs[level]
		if rec.Wide {
			// Each node between the two has that rec free as well, and so is Wide already.
			return l.wide()
		}
		for _, p := range rec.Types {
			levels[typeKind] = append(levels[typeKind], p.Level)
		}
		for _, p := range rec.Indices[:len(rec.Indices)-len(rec.Rec.Vars)] {
			levels[indexKind] = append(levels[indexKind], p.Level)
		}
	}
	for level := len(l.integers) - own; level < len(l.integers); level++ {
		levels[indexKind] = append(levels[indexKind], int32(level))
	}
	for k := range levels {
		if len(levels[k]) > 1 {
			l.m.Spend(2 * len(levels[k]))
			slices.Sort(levels[k])
			levels[k] = slices.Compact(levels[k])
		}
	}
	return l.listed()
}

// allInScope returns the parameters of a whole declaration.
func (l *lifter) allInScope() *term.Parameters {
	for k := range l.levels {
		l.levels[k] = l.levels[k][:0]
		for level := range l.names[k].Len() {
			l.levels[k] = append(l.levels[k], int32(level))
		}
	}
	return l.listed()
}

// listed returns the variables at l.levels as parameters. Their variances come later.
func (l *lifter) listed() *term.Parameters {
	types, indices, recs := l.levels[typeKind], l.levels[indexKind], l.levels[recKind]
	l.m.Spend(1 + len(types) + len(indices))
	if len(types)+len(indices)+len(recs) == 0 {
		return term.NoParameters
	}
	if l.fits(l.latest) {
		return l.latest
	}
	p := l.room.Parameters.New()
	p.Types = l.list(typeKind)
	p.Indices = l.list(indexKind)
	p.Arity = int32(len(indices))
	for i, level := range indices {
		if l.integers[level] {
			p.Integers = append(p.Integers, make([]bool, i-len(p.Integers))...)
			p.Integers = append(p.Integers, true)
		}
	}
	for _, level := range recs {
		p.Recs = append(p.Recs, l.recs[level])
	}
	if len(indices) > maxListed {
		p.Positions = make(map[arith.Var]int32, len(indices))
		for i, x := range p.Indices {
			p.Positions[arith.Var(x.Name)] = int32(i)
		}
	}
	l.latest = p
	return p
}

func (l *lifter) list(k kind) []term.Parameter {
	list := l.room.ParameterLists.Blank(len(l.levels[k]))
	for i, level := range l.levels[k] {
		list[i] = term.Parameter{Name: l.names[k].Name(int(level)), Level: level}
	}
	return list
}

// fits reports whether p can serve for l.levels too, as it can for most parts of most
// definitions. Type parameters cannot be shared, since each node has its own variances.
func (l *lifter) fits(p *term.Parameters) bool {
	indices := l.levels[indexKind]
	if p == nil || len(p.Types)+len(p.Recs)+len(l.levels[typeKind])+len(l.levels[recKind]) > 0 || len(p.Indices) != len(indices) {
		return false
	}
	for i, level := range indices {
		x := p.Indices[i]
		if x.Level != level || x.Name != l.names[indexKind].Name(int(level)) || p.Signed(i) != l.integers[level] {
			return false
		}
	}
	return true
}

// wide returns parameters for every variable in scope. It takes constant time on
// average, as such nodes share the arrays of their lists.
func (l *lifter) wide() *term.Parameters {
	types, indices := l.names[typeKind].Len(), len(l.integers)
	// The node around this one takes all variables too, so only the sorts of the later ones are new.
	integers := l.current.Integers
	for level := l.current.Params(); level < indices; level++ {
		if l.integers[level] {
			integers = l.withInteger(integers, level)
		}
	}
	p := l.room.Parameters.New()
	*p = term.Parameters{Wide: true, Variance: l.allInvariant(types), Integers: integers, Arity: int32(indices)}
	return p
}

// withInteger returns a list of sorts with an integer at a level past its end. It stays
// in the same array if the list is the latest that was made here.
func (l *lifter) withInteger(integers []bool, level int) []bool {
	n := len(integers)
	if n == 0 || n != len(l.latestIntegers) || &integers[0] != &l.latestIntegers[0] {
		l.m.Spend(level / 16)
		integers = slices.Clone(integers)
	}
	integers = append(integers, make([]bool, level-n)...)
	l.latestIntegers = append(integers, true)
	return l.latestIntegers
}

// sameParameters reports whether a definition that lists a can stand for one that lists b.
func sameParameters(a, b *term.Parameters) bool {
	sameName := func(x, y term.Parameter) bool { return x.Name == y.Name }
	return slices.EqualFunc(a.Types, b.Types, sameName) && slices.EqualFunc(a.Indices, b.Indices, sameName) &&
		slices.Equal(a.Integers, b.Integers) && slices.Equal(a.Recs, b.Recs)
}

// level returns that of the variable which a name means here.
func (l *lifter) level(k kind, text string) int32 {
	level := l.names[k].Find(text)
	if level < 0 {
		l.m.Exceed("a variable that is not in scope")
	}
	return int32(level)
}

// position returns where the current node has the variable at a level, among its
// parameters of that kind. The variable of its quantifier comes after them all.
func (l *lifter) position(k kind, level int32) int32 {
	if l.current.Wide {
		return level
	}
	list := l.current.Indices
	if k == typeKind {
		list = l.current.Types
	}
	if int(level) < len(list) && list[level].Level == level {
		return level
	}
	return int32(sort.Search(len(list), func(i int) bool { return list[i].Level >= level }))
}

// pass returns the arguments with which the current node applies one that has
// the parameters p. The last indices of a rec are given by own.
func (l *lifter) pass(p *term.Parameters, own []arith.Expr) *term.Arguments {
	types, indices := p.Types, p.Indices
	if !p.Wide {
		indices = indices[:len(indices)-len(own)]
	}
	l.m.Spend(len(types) + len(indices))
	listTypes, listIndices := !l.areFirst(typeKind, types), !l.areFirst(indexKind, indices)
	if !listTypes && !listIndices && len(own) == 0 {
		return term.NoArguments
	}
	with := l.room.Arguments.New()
	if len(own) > 0 {
		with.Indices = own
	}
	if listTypes {
		with.Types = l.room.Uses.Blank(len(types))
		for i, x := range types {
			with.Types[i] = term.Use{With: term.NoArguments, Var: l.position(typeKind, x.Level)}
		}
	}
	if listIndices {
		with.Passed = make([]int32, len(indices))
		for i, x := range indices {
			with.Passed[i] = l.position(indexKind, x.Level)
		}
	}
	return with
}

// areFirst reports whether some variables are the first parameters of the current node.
// They are in order, so the last one tells.
func (l *lifter) areFirst(k kind, list []term.Parameter) bool {
	last := len(list) - 1
	return last < 0 || int(l.position(k, list[last].Level)) == last
}

// mention lets the current node find the variables of an expression of its own.
func (l *lifter) mention(es ...arith.Expr) {
	if !l.current.Wide {
		return
	}
	for _, e := range es {
		l.notePositions(l.free.arithmetic.ofExpr(l.m, e))
	}
}

func (l *lifter) mentionProp(p arith.Prop) {
	if l.current.Wide {
		l.notePositions(l.free.arithmetic.ofProp(l.m, p))
	}
}

func (l *lifter) notePositions(vars []arith.Var) {
	n := l.current
	for _, x := range vars {
		l.m.Spend(2)
		level := l.level(indexKind, string(x))
		if level >= n.Arity {
			continue // it is the variable of the node's quantifier
		}
		if n.Positions == nil {
			n.Positions = map[arith.Var]int32{}
		}
		n.Positions[x] = level
	}
}
