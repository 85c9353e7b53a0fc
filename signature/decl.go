package signature

import (
	"github.com/sessioneq/sessioneq/arith"
	"github.com/sessioneq/sessioneq/internal/validity"
	"github.com/sessioneq/sessioneq/types"
)

// A Decl is a [Def], a [Base] or an [Equation]. String prints its text form,
// and so does %#v.
type Decl interface {
	String() string
	isDecl()
}

// A Def defines Name[TypeVars]...{Vars | Constraint} = Body.
//
// A nil Constraint means true. A variable named _ may occur several times in
// Vars, and cannot be mentioned. Unless this is an alias, Body is not a name
// after its leading delays, nor one of TypeVars past delays, duals, rec binders,
// conditionals and aliases. It does not lead back to Name through those and names alone.
type Def struct {
	Name       string
	TypeVars   []types.Var
	Vars       []arith.Var
	Constraint arith.Prop
	Body       types.Type
	Sorts      []arith.Sort // of Vars; those past its end are naturals
	Alias      bool         // := in place of =
}

// A Base declares a base type, which has no body and equals only itself. It is
// a subtype of the base types in Below, and of all that those are below.
// Use it with [types.Name].
type Base struct {
	Name  string
	Below []string
}

// An Equation is an eqtype declaration. It claims that Left equals Right, or is
// a subtype of it, for all TypeVars and Vars that meet Constraint and Premises.
// Both sides are defined names.
type Equation struct {
	TypeVars    []types.Var
	Vars        []arith.Var
	Constraint  arith.Prop
	Left, Right types.Type
	Subtype     bool
	Premises    []Premise
	Sorts       []arith.Sort // of Vars; those past its end are naturals
}

// A Premise is a condition on the type variables of an [Equation].
type Premise struct {
	Left, Right types.Type
	Subtype     bool
}

func (Def) isDecl()      {}
func (Base) isDecl()     {}
func (Equation) isDecl() {}

// Rename returns copies of decls in which rename has been applied to every
// defined name, where it is defined and where it is used. It lets two versions
// of a protocol share one signature.
func Rename(decls []Decl, rename func(name string) string) []Decl {
	renamed := make([]Decl, len(decls))
	for i, decl := range decls {
		if d := store(decl); d != nil {
			renamed[i] = load(d, rename)
		}
	}
	return renamed
}

// A stored is a declaration as package validity wants it, with room for the body of a definition.
type stored struct {
	validity.Decl
	body [1]types.Type
}

// store returns decl as package validity wants it, or nil if it is no declaration.
func store(decl Decl) *validity.Decl { return new(stored).fill(decl) }

// fill is store into s.
func (s *stored) fill(decl Decl) *validity.Decl {
	switch d := decl.(type) {
	case *Def:
		if d != nil {
			return s.fill(*d)
		}
	case *Equation:
		if d != nil {
			return s.fill(*d)
		}
	case *Base:
		if d != nil {
			return s.fill(*d)
		}
	case Base:
		s.Decl = validity.Decl{Name: d.Name, Base: true, Below: d.Below}
		return &s.Decl
	case Def:
		s.body[0] = d.Body
		s.Name = d.Name
		s.Alias = d.Alias
		s.TypeVars = d.TypeVars
		s.Vars = d.Vars
		s.Sorts = d.Sorts
		s.Constraint = d.Constraint
		s.Parts = s.body[:]
		return &s.Decl
	case Equation:
		s.Decl = validity.Decl{Equation: true, TypeVars: d.TypeVars, Vars: d.Vars, Sorts: d.Sorts, Constraint: d.Constraint}
		for _, p := range append([]Premise{{d.Left, d.Right, d.Subtype}}, d.Premises...) {
			s.Parts = append(s.Parts, p.Left, p.Right)
			s.Subtype = append(s.Subtype, p.Subtype)
		}
		return &s.Decl
	}
	return nil
}

// load undoes store, on a copy.
func load(d *validity.Decl, rename func(string) string) Decl { return view(d.Copy(rename)) }

// view undoes store, and shares the trees of d.
func view(d *validity.Decl) Decl {
	if d.Base {
		return Base{d.Name, d.Below}
	}
	if !d.Equation {
		return Def{d.Name, d.TypeVars, d.Vars, d.Constraint, d.Body(), d.Sorts, d.Alias}
	}
	e := Equation{d.TypeVars, d.Vars, d.Constraint, d.Parts[0], d.Parts[1], d.Subtype[0], nil, d.Sorts}
	for i := 1; i < len(d.Subtype); i++ {
		e.Premises = append(e.Premises, Premise{d.Parts[2*i], d.Parts[2*i+1], d.Subtype[i]})
	}
	return e
}
