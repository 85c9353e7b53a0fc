package gen

import (
	"github.com/sessioneq/sessioneq/arith"
	"github.com/sessioneq/sessioneq/equality/equalitytest/internal/shape"
	"github.com/sessioneq/sessioneq/signature"
	"github.com/sessioneq/sessioneq/types"
)

// oddNames replaces some of the names that the generators use by ones that need
// quotes, or that are special in some places. No two get the same.
var oddNames = map[string]string{
	"l": "250 OK", "r": "a : 1, b", "s": `say "hi"\`, "e": "type",
	"t0": "% no comment", "t0'": "dual", "t1": "rec", "t1'": "(* nor this",
	"text": "int", "digits": "0-9", "loop": "go\nround",
	"x": "min", "y": "größe", "n": "mod", "k": "k|k", "i": "if", "a": "⊥", "c": "1",
}

func odd[S ~string](name S) S {
	if other, ok := oddNames[string(name)]; ok {
		return S(other)
	}
	return name
}

func allOdd[S ~string](names []S) (result []S) {
	for _, name := range names {
		result = append(result, odd(name))
	}
	return result
}

// quoted gives the names, labels and variables of p their odd forms.
func (p Pair) quoted() Pair {
	q := Pair{Vars: allOdd(p.Vars), Sorts: p.Sorts, Constraints: oddProp(p.Constraints), Left: oddType(p.Left), Right: oddType(p.Right), Subtype: p.Subtype}
	for _, b := range p.Bases {
		q.Bases = append(q.Bases, signature.Base{Name: odd(b.Name), Below: allOdd(b.Below)})
	}
	for _, d := range p.Defs {
		d.Name, d.TypeVars, d.Vars, d.Constraint, d.Body = odd(d.Name), allOdd(d.TypeVars), allOdd(d.Vars), oddProp(d.Constraint), oddType(d.Body)
		q.Defs = append(q.Defs, d)
	}
	for _, e := range p.Lemmas {
		e.TypeVars, e.Vars, e.Constraint, e.Left, e.Right = allOdd(e.TypeVars), allOdd(e.Vars), oddProp(e.Constraint), oddType(e.Left), oddType(e.Right)
		premises := e.Premises
		e.Premises = nil
		for _, premise := range premises {
			e.Premises = append(e.Premises, signature.Premise{Left: oddType(premise.Left), Right: oddType(premise.Right), Subtype: premise.Subtype})
		}
		q.Lemmas = append(q.Lemmas, e)
	}
	return q
}

func oddVars(t arith.Term) map[arith.Var]arith.Expr {
	with := map[arith.Var]arith.Expr{}
	for _, v := range arith.FreeVars(t) {
		with[v] = odd(v)
	}
	return with
}

func oddProp(p arith.Prop) arith.Prop { return arith.SubstProp(p, oddVars(p)) }

func oddType(t types.Type) types.Type {
	t = shape.WithChildren(t, oddType)
	shape.ChangeTerms(t, func(e arith.Expr) arith.Expr { return arith.Subst(e, oddVars(e)) }, oddProp)
	switch t := t.(type) {
	case types.Var:
		return odd(t)
	case *types.Choice:
		for i, b := range t.Branches {
			t.Branches[i].Label = odd(b.Label)
		}
	case *types.Named:
		t.Name = odd(t.Name)
	case *types.IndexQuantifier:
		t.Var = odd(t.Var)
	case *types.TypeQuantifier:
		t.Var = odd(t.Var)
	case *types.Recursive:
		t.Var, t.Vars = odd(t.Var), allOdd(t.Vars)
	case *types.Recur:
		t.Var = odd(t.Var)
	}
	return t
}
