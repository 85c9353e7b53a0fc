package naming

import (
	"slices"

	"github.com/sessioneq/sessioneq/arith"
	"github.com/sessioneq/sessioneq/internal/arithmetic/num"
	"github.com/sessioneq/sessioneq/internal/budget"
	"github.com/sessioneq/sessioneq/internal/small"
	"github.com/sessioneq/sessioneq/internal/term"
	"github.com/sessioneq/sessioneq/internal/validity"
	"github.com/sessioneq/sessioneq/types"
)

// A builder makes the places of one declaration. It reads the outlines that the
// survey needs, and nothing else of other definitions.
type builder struct {
	m      *budget.Meter
	in     *declaration
	recurs []bool // of the recs that are still to come
	seed   uint64 // of the IDs

	// These and the parts have room for all, and so never move.
	places    []place
	variables []variable

	current    *place
	scopes     [recKind + 1]bindings[*variable]
	uses       []use // those met in the places that are open, outermost first
	arithmetic arithmeticWalk

	integers  []bool          // the latest of the variables' lists; what follows it in its array is free
	invariant []term.Variance // shared by the wide nodes

	room struct { // for the first few of each
		uses [16]use
		free [8]arith.Var
	}
}

var spareBuilders small.Spare[builder]

func (d *declaration) beginBuilding(m *budget.Meter, s *survey, typeVars []types.Var, vars []arith.Var, sorts []arith.Sort) *builder {
	m.Spend(int(s.most.places)*stepsPerPlace + int(s.most.parts) + int(s.most.refs) + 2*(int(s.most.variables)+len(vars)))
	b := spareBuilders.Get()
	b.m, b.in, b.recurs, b.uses = m, d, s.recurs, b.room.uses[:0]
	b.arithmetic.m, b.arithmetic.free = m, b.room.free[:0]
	b.places, d.allParts = make([]place, 0, s.most.places), make([]part, 0, s.most.parts)
	b.variables, d.refs = make([]variable, 0, s.most.variables), make([]reference, 0, s.most.refs)
	d.allUses = make([]use, 0, s.most.places)
	for _, a := range typeVars {
		b.bind(typeKind, string(a), false)
	}
	b.bindIndices(vars, sorts)
	return b
}

// stepsPerPlace pays for the memory of a place.
const stepsPerPlace = 6

func (d *declaration) buildDefinition(m *budget.Meter, def *definition, s *survey) *place {
	decl := def.decl
	b := d.beginBuilding(m, s, decl.TypeVars, decl.Vars, decl.Sorts)
	defer spareBuilders.Put(b)
	b.seed = num.Mix(uint64(decl.Serial), 1<<40)
	root := b.open()
	root.takesAll, root.node.Join = true, true
	if decl.Base {
		root.node.Form, root.base = term.Base, def
	} else {
		b.body(root)
	}
	b.close(root, 0)
	b.finish()
	if len(decl.TypeVars) > 0 {
		root.node.Variance = def.outlined.Load().variance
	}
	return root
}

func (d *declaration) buildStatement(m *budget.Meter, s *survey, context validity.Context) *place {
	s.most.variables += int32(len(context.Vars))
	b := d.beginBuilding(m, s, s.freeTypeVars.List, context.Vars, context.Sorts)
	defer spareBuilders.Put(b)
	root := b.open()
	root.takesAll = true
	b.addParts(root, len(d.sides))
	b.noteProp(context.Constraint)
	for i, t := range d.sides {
		b.part(&root.parts()[i], i, t, term.Covariant)
	}
	b.close(root, 0)
	b.finish()
	return root
}

// typ notes the variables and makes the references of t, which has variance at
// within the current place. If it is a type argument, it may be reached from many places.
func (b *builder) typ(t types.Type, at term.Variance, argument bool) {
	b.m.Spend(1)
	switch t := t.(type) {
	case types.Unit:
	case types.Var:
		b.use(typeKind, string(t), at)
	case *types.Delay:
		b.noteExprs(t.Amount)
		b.typ(t.Next, at, argument)
	case *types.Mirror:
		b.typ(t.Of, term.Contravariant.Times(at), argument)
	case *types.Named:
		def := lookup(b.m, b.in.table, t.Name)
		b.refer(reference{def: def})
		b.noteExprs(t.Indices...)
		for i, arg := range t.TypeArgs {
			b.typ(arg, at.Times(def.outlined.Load().variance[i]), true)
		}
	case *types.Recur:
		b.refer(reference{place: b.use(recKind, string(t.Var), at).rec})
		b.noteExprs(t.Indices...)
	case *types.Recursive:
		b.recursive(t, at, argument)
	default:
		p, mark := b.open(), len(b.uses)
		p.node.Join = argument
		b.constructor(p, t)
		b.close(p, mark)
		b.seenAt(mark, at)
	}
}

func (b *builder) recursive(t *types.Recursive, at term.Variance, argument bool) {
	recurs := b.recurs[0]
	b.recurs = b.recurs[1:]
	b.noteExprs(t.First...)
	b.bindIndices(t.Vars, t.Sorts)
	defer b.scopes[indexKind].pop(len(t.Vars))
	mark := len(b.uses)
	b.noteProp(t.Constraint)
	if !recurs {
		b.refer(reference{})
		b.typ(t.Body, at, argument)
		return
	}
	p := b.open()
	p.rec, p.node.Join = t, true
	indices := b.scopes[indexKind].values
	for _, v := range indices[len(indices)-len(t.Vars):] {
		b.uses = append(b.uses, use{variable: v})
	}
	self := b.bind(recKind, string(t.Var), false)
	self.rec = p
	b.body(p)
	b.scopes[recKind].pop(1)

	// If the rec occurs in itself turned round, so does everything in it.
	b.m.Spend((len(b.uses) - mark) / 4)
	if slices.ContainsFunc(b.uses[mark:], func(u use) bool { return u.variable == self && u.variance&term.Contravariant != 0 }) {
		b.seenAt(mark, term.Invariant)
	}
	b.close(p, mark)
	b.seenAt(mark, at)
}

// body fills the place of a definition or a rec.
func (b *builder) body(p *place) {
	body := p.body()
	if t, own := ownConstructor(body); own {
		for delay, ok := body.(*types.Delay); ok; delay, ok = delay.Next.(*types.Delay) {
			p.delayed = true
			b.noteExprs(delay.Amount)
		}
		b.constructor(p, t)
		return
	}
	var o outline
	if h := headOf(b.m, b.in.table, body); h.target != nil {
		h.outline(b.m, &o, h.target.outlined.Load())
	} else {
		h.outline(b.m, &o, nil)
		b.m.Spend(sortSteps(len(o.constructor.Labels)))
	}
	p.node.Constructor, p.node.Alias = o.constructor, true
	p.tree, p.base, p.delayed = o.tree, o.base, o.delayed
	b.addParts(p, 1)
	b.part(&p.parts()[0], 0, body, term.Covariant)
}

func (b *builder) constructor(p *place, t types.Type) {
	p.node.Constructor, p.tree = constructorOf(b.m, t), t
	b.addParts(p, countParts(b.m, t))
	switch t := t.(type) {
	case *types.Choice:
		b.m.Spend(sortSteps(len(t.Branches)))
		for i, branch := range t.Branches {
			position, _ := p.node.Branch(branch.Label)
			b.part(&p.parts()[position], i, branch.Next, term.Covariant)
		}
		return
	case *types.Guard:
		b.noteProp(t.Cond)
	case *types.Potential:
		b.noteExprs(t.Amount)
	case *types.IndexQuantifier:
		b.bind(indexKind, string(t.Var), p.node.Integer)
		defer b.scopes[indexKind].pop(1)
	case *types.TypeQuantifier:
		b.bind(typeKind, string(t.Var), false)
		defer b.scopes[typeKind].pop(1)
	}
	for i := range p.parts() {
		next, at := partOf(t, i)
		b.part(&p.parts()[i], i, next, at)
	}
}

func (b *builder) addParts(p *place, count int) {
	first := len(b.in.allParts)
	b.in.allParts, p.ownParts = b.in.allParts[:first+count], span{int32(first), int32(first + count)}
}

func (b *builder) part(p *part, written int, t types.Type, at term.Variance) {
	p.written, p.firstRef = int32(written), int32(len(b.in.refs))
	_, p.one = t.(types.Unit)
	b.typ(t, at, false)
	p.endRef = int32(len(b.in.refs))
}

func (b *builder) refer(r reference) {
	r.next = int32(len(b.in.refs) + 1)
	b.in.refs = append(b.in.refs, r)
}

// open begins a place below the current one, with the variables that are now in scope.
func (b *builder) open() *place {
	b.places = b.places[:len(b.places)+1]
	p := &b.places[len(b.places)-1]
	p.in, p.parent, p.ref, p.scope = b.in, b.current, -1, b.scope()
	p.node.Origin, p.node.ID = p, num.Mix(b.seed+uint64(len(b.places)), 0)
	if p.parent != nil {
		p.ref = int32(len(b.in.refs))
		b.refer(reference{place: p})
	}
	b.current = p
	return p
}
