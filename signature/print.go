package signature

import (
	"fmt"
	"slices"
	"strings"

	"github.com/sessioneq/sessioneq/arith"
	"github.com/sessioneq/sessioneq/internal/spelling"
	"github.com/sessioneq/sessioneq/internal/validity"
	"github.com/sessioneq/sessioneq/types"
)

func (d Def) String() string {
	typeVars, parts := apartFromNames(d.TypeVars, []types.Type{d.Body})
	sign := " = "
	if d.Alias {
		sign = " := "
	}
	return "type " + spelling.Name(d.Name) + params(typeVars, d.Vars, d.Sorts, d.Constraint) + sign + text(parts[0])
}

func (b Base) String() string {
	var s strings.Builder
	s.WriteString("type " + spelling.Name(b.Name))
	separator := " <= "
	for _, name := range b.Below {
		s.WriteString(separator + spelling.Name(name))
		separator = ", "
	}
	return s.String()
}

func (e Equation) String() string {
	d := store(e)
	typeVars, parts := apartFromNames(d.TypeVars, d.Parts)
	if len(e.Vars) == 0 && says(e.Constraint) {
		e.Vars = []arith.Var{validity.Anonymous} // nothing counts an equation's indices
	}
	var s strings.Builder
	s.WriteString("eqtype ")
	if header := params(typeVars, e.Vars, e.Sorts, e.Constraint); header != "" {
		s.WriteString(header + " : ")
	} else if _, named := e.Left.(*types.Named); !named {
		s.WriteString(": ") // or [] A would start like a parameter
	}
	for i, subtype := range d.Subtype {
		s.WriteString([...]string{"", " if ", ", "}[min(i, 2)])
		s.WriteString(Premise{parts[2*i], parts[2*i+1], subtype}.String())
	}
	return s.String()
}

func (p Premise) String() string {
	if p.Subtype {
		return text(p.Left) + " <= " + text(p.Right)
	}
	return text(p.Left) + " = " + text(p.Right)
}

// String returns the declarations in the text form, one to a line.
func (s *Signature) String() string {
	var lines strings.Builder
	for _, d := range s.table().Decls() {
		lines.WriteString(view(d).String() + "\n")
	}
	return lines.String()
}

// MarshalText returns the text form, or an error if that is cut short, as it may
// be where a tree shares its parts.
func (s *Signature) MarshalText() ([]byte, error) {
	for _, d := range s.table().Decls() {
		for _, part := range d.Parts {
			if strings.HasSuffix(part.String(), "…") { // a name with that sign would end in a quote
				return nil, fmt.Errorf("written out, declaration %d is larger than the limit for a text", d.Serial)
			}
		}
	}
	return []byte(s.String()), nil
}

// GoString returns the text form.
func (s *Signature) GoString() string { return s.String() }

// GoString returns the text form.
func (d Def) GoString() string { return d.String() }

// GoString returns the text form.
func (b Base) GoString() string { return b.String() }

// GoString returns the text form.
func (e Equation) GoString() string { return e.String() }

// text leaves it to fmt to print <nil> for any kind of nil.
func text(tree fmt.Stringer) string { return fmt.Sprint(tree) }

// says reports whether a constraint is worth printing where no index carries it.
func says(constraint arith.Prop) bool { return constraint != nil && constraint != arith.True }

func params(typeVars []types.Var, vars []arith.Var, sorts []arith.Sort, constraint arith.Prop) string {
	var s strings.Builder
	for _, a := range typeVars {
		s.WriteString("[" + a.String() + "]")
	}
	for i, x := range vars {
		s.WriteString("{" + x.String())
		if validity.SortAt(sorts, i) == arith.Integer {
			s.WriteString(" : int")
		}
		if i == len(vars)-1 && constraint != nil {
			s.WriteString(" | " + text(constraint))
		}
		s.WriteString("}")
	}
	if len(vars) == 0 && says(constraint) {
		s.WriteString("{| " + text(constraint) + "}")
	}
	return s.String()
}

// apartFromNames renames the type parameters that would, in the text form, hide
// a defined name which parts use.
func apartFromNames(typeVars []types.Var, parts []types.Type) ([]types.Var, []types.Type) {
	if len(typeVars) == 0 {
		return typeVars, parts
	}
	hidden, taken := map[types.Var]bool{}, map[types.Var]bool{}
	validity.EachUse(parts, func(use *types.Named) {
		if len(use.TypeArgs)+len(use.Indices) == 0 {
			hidden[types.Var(use.Name)] = true
		}
	})
	for _, a := range typeVars {
		taken[a] = true
	}
	typeVars, parts = slices.Clone(typeVars), slices.Clone(parts)
	renaming := types.Substitution{Types: map[types.Var]types.Type{}}
	for i, a := range typeVars {
		if hidden[a] {
			for hidden[typeVars[i]] || taken[typeVars[i]] {
				typeVars[i] += "'"
			}
			taken[typeVars[i]], renaming.Types[a] = true, typeVars[i]
		}
	}
	for i, part := range parts {
		parts[i] = types.Subst(part, renaming)
	}
	return typeVars, parts
}
