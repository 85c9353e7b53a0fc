package async

import (
	"slices"

	"github.com/sessioneq/sessioneq/arith"
	"github.com/sessioneq/sessioneq/internal/budget"
	"github.com/sessioneq/sessioneq/internal/validity"
	"github.com/sessioneq/sessioneq/types"
)

// A Place is one occurrence of a type in a definition or in the query, with its
// variables resolved.
type Place struct {
	Tree       types.Type
	Parent     *Place // nil for the body of a definition and for a side of the query
	Child      int    // its element of a path, as signature.Error counts them
	Definition string // empty in the query

	parts    []*Place
	binds    []*Binder // a number, or the indices of a rec
	refers   *Binder   // of a type variable or a jump back to a rec; nil if it is free
	mentions []*Binder // in the arithmetic of this node itself
	free     []*Binder // in the whole tree
}

// A Binder is one declaration of a variable, of an index or of a type, or a rec.
type Binder struct {
	Name string
	At   *Place // nil for a parameter
	sort arith.Sort
	rec  bool
}

// A body is the text of a definition, or one side of the query.
type body struct {
	*Place
	typeVars, vars []*Binder
}

// A name is a word in one of the three name spaces of a tree.
type name struct {
	space int
	word  string
}

const (
	indexSpace = iota
	typeSpace
	recSpace
)

// A resolver turns one tree into places.
type resolver struct {
	m          *budget.Meter
	definition string
	scope      map[name][]*Binder // the innermost binder of a name comes last
}

// resolve makes the places of a tree that has the parameters of d, and is part child of it.
func resolve(m *budget.Meter, d *validity.Decl, tree types.Type, child int) body {
	r := resolver{m: m, definition: d.Name, scope: map[name][]*Binder{}}
	var b body
	for _, a := range d.TypeVars {
		b.typeVars = append(b.typeVars, r.bind(typeSpace, &Binder{Name: string(a)}))
	}
	for i, x := range d.Vars {
		b.vars = append(b.vars, r.bind(indexSpace, &Binder{Name: string(x), sort: validity.SortAt(d.Sorts, i)}))
	}
	b.Place = r.place(nil, child, tree)
	return b
}

func (r *resolver) bind(space int, b *Binder) *Binder {
	key := name{space, b.Name}
	r.scope[key] = append(r.scope[key], b)
	return b
}

func (r *resolver) unbind(space int, binders ...*Binder) {
	for _, b := range binders {
		key := name{space, b.Name}
		r.scope[key] = r.scope[key][:len(r.scope[key])-1]
	}
}

func (r *resolver) lookup(space int, word string) *Binder {
	binders := r.scope[name{space, word}]
	if len(binders) == 0 {
		return nil
	}
	return binders[len(binders)-1]
}

// place does not enter the forms that lie outside the relation, since no run passes them.
func (r *resolver) place(parent *Place, child int, tree types.Type) *Place {
	r.m.Spend(4)
	p := &Place{Tree: tree, Parent: parent, Child: child, Definition: r.definition}
	switch t := tree.(type) {
	case types.Var:
		r.refer(p, r.lookup(typeSpace, string(t)))
	case *types.Choice:
		for i, branch := range t.Branches {
			r.part(p, i, branch.Next)
		}
	case *types.Channel:
		r.part(p, 0, t.Payload)
		r.part(p, 1, t.Next)
	case *types.Guard:
		r.mention(p, t.Cond)
		r.part(p, 1, t.Next)
	case *types.IfElse:
		r.mention(p, t.Cond)
		r.part(p, 1, t.Then)
		r.part(p, 2, t.Else)
	case *types.IndexQuantifier:
		p.binds = []*Binder{r.bind(indexSpace, &Binder{Name: string(t.Var), At: p, sort: t.Sort})}
		r.part(p, 0, t.Next)
		r.unbind(indexSpace, p.binds...)
	case *types.Mirror:
		r.part(p, 0, t.Of)
	case *types.Named:
		for i, arg := range t.TypeArgs {
			r.part(p, i, arg)
		}
		r.mentionAll(p, t.Indices)
	case *types.Recursive:
		r.recursive(p, t)
	case *types.Recur:
		r.refer(p, r.lookup(recSpace, string(t.Var)))
		r.mentionAll(p, t.Indices)
	}
	return p
}

func (r *resolver) recursive(p *Place, t *types.Recursive) {
	r.mentionAll(p, t.First)
	for i, x := range t.Vars {
		p.binds = append(p.binds, r.bind(indexSpace, &Binder{Name: string(x), At: p, sort: validity.SortAt(t.Sorts, i)}))
	}
	rec := r.bind(recSpace, &Binder{Name: string(t.Var), At: p, rec: true})
	child := len(t.First)
	if t.Constraint != nil {
		child++
	}
	r.part(p, child, t.Body)
	r.unbind(recSpace, rec)
	r.unbind(indexSpace, p.binds...)
}

func (r *resolver) part(p *Place, child int, tree types.Type) {
	part := r.place(p, child, tree)
	p.parts = append(p.parts, part)
	for _, b := range part.free {
		if b.At != p {
			p.free = include(r.m, p.free, b)
		}
	}
}

func (r *resolver) refer(p *Place, b *Binder) {
	if b != nil {
		p.refers = b
		p.free = include(r.m, p.free, b)
	}
}

func (r *resolver) mention(p *Place, t arith.Term) {
	weigh(r.m, t)
	for _, x := range arith.FreeVars(t) {
		b := r.lookup(indexSpace, string(x))
		p.mentions = include(r.m, p.mentions, b)
		p.free = include(r.m, p.free, b)
	}
}

func (r *resolver) mentionAll(p *Place, indices []arith.Expr) {
	for _, e := range indices {
		r.mention(p, e)
	}
}

func include(m *budget.Meter, set []*Binder, b *Binder) []*Binder {
	m.Spend(1 + len(set)/16)
	if slices.Contains(set, b) {
		return set
	}
	return append(set, b)
}

// needs returns the variables on which the meaning of p depends. These are its own
// free ones, and those of each rec to which it jumps back.
func (p *Place) needs(m *budget.Meter) []*Binder {
	all := slices.Clone(p.free)
	for i := 0; i < len(all); i++ {
		if all[i].rec {
			for _, b := range all[i].At.free {
				all = include(m, all, b)
			}
		}
	}
	return slices.DeleteFunc(all, func(b *Binder) bool { return b.rec })
}
