// Package scope checks that every index variable in a process is bound, and
// renames binders apart, so that no later pass need think about shadowing.
package scope

import (
	"slices"
	"strconv"

	"github.com/sessioneq/sessioneq/arith"
	"github.com/sessioneq/sessioneq/examples/rast/internal/ast"
	"github.com/sessioneq/sessioneq/types"
)

// Resolve rewrites p in place. A variable keeps its name unless that is blank
// or taken: a second n becomes n'.
func Resolve(p *ast.Proc) error {
	var r resolver
	for _, v := range p.TypeVars {
		r.typeVars.bind(v, false)
	}
	// Blanks are named last, so that they take no name from a parameter.
	for _, v := range p.Vars {
		if v != ast.Blank {
			r.vars.bind(v, false)
		}
	}
	for i, v := range p.Vars {
		if v == ast.Blank {
			p.Vars[i] = r.vars.bind(v, true)
		}
	}
	return r.body(p.Body)
}

// A binding gives the variable that the source calls written its own name.
type binding[V ~string] struct{ written, actual V }

// bindings lists the variables in scope, innermost last.
type bindings[V ~string] []binding[V]

func (bs *bindings[V]) bind(written V, rename bool) V {
	taken := func(v V) bool {
		return slices.ContainsFunc(*bs, func(b binding[V]) bool { return b.actual == v })
	}
	actual := written
	if rename || taken(actual) {
		actual += "'"
	}
	for n := len(*bs); taken(actual); n++ {
		actual = written + "'" + V(strconv.Itoa(n))
	}
	*bs = append(*bs, binding[V]{written, actual})
	return actual
}

func (bs bindings[V]) lookup(written V) (V, bool) {
	for _, b := range slices.Backward(bs) {
		if b.written == written {
			return b.actual, true
		}
	}
	return "", false
}

type resolver struct {
	vars     bindings[arith.Var]
	typeVars bindings[types.Var]
}

// body takes r by value, so what it binds ends with it.
func (r resolver) body(body ast.Body) error {
	for _, s := range body {
		if err := r.mentions(s); err != nil {
			return err
		}
		switch s.Op {
		case ast.RecvNumber:
			v := arith.Var(s.Name)
			s.Name = string(r.vars.bind(v, v == ast.Blank))
		case ast.RecvType:
			s.Name = string(r.typeVars.bind(types.Var(s.Name), false))
		default: // it binds no variable
		}
		for _, branch := range s.Branches {
			if err := r.body(branch.Body); err != nil {
				return err
			}
		}
	}
	return nil
}

// keeps reports whether e is seen at a glance to need no renaming, as nearly all indices are.
func (r resolver) keeps(e arith.Expr) bool {
	switch e := e.(type) {
	case arith.Const:
		return true
	case arith.Var:
		actual, _ := r.vars.lookup(e)
		return actual == e
	case *arith.Binary:
		return r.keeps(e.Left) && r.keeps(e.Right)
	}
	return false
}

// mentions resolves the variables that s mentions.
func (r resolver) mentions(s *ast.Step) error {
	var err error
	renaming := func(free []arith.Var) (with map[arith.Var]arith.Expr) {
		for _, v := range free {
			switch actual, ok := r.vars.lookup(v); {
			case v == ast.Blank:
				err = s.Pos.Errorf("the index _ cannot be mentioned; give it a name")
			case !ok:
				err = s.Pos.Errorf("index variable %v is not bound", v)
			case actual != v:
				if with == nil {
					with = map[arith.Var]arith.Expr{}
				}
				with[v] = actual
			}
		}
		return with
	}
	expr := func(e arith.Expr) arith.Expr {
		if r.keeps(e) {
			return e
		}
		return arith.Subst(e, renaming(arith.FreeVars(e)))
	}
	typ := func(t types.Type) types.Type {
		with := types.Substitution{Indices: renaming(types.FreeVars(t))}
		for _, v := range types.FreeTypeVars(t) {
			if actual, _ := r.typeVars.lookup(v); actual != v {
				if with.Types == nil {
					with.Types = map[types.Var]types.Type{}
				}
				with.Types[v] = actual
			}
		}
		return types.Subst(t, with)
	}

	switch {
	case s.Expr != nil:
		s.Expr = expr(s.Expr)
	case s.Prop != nil:
		s.Prop = arith.SubstProp(s.Prop, renaming(arith.FreeVars(s.Prop)))
	case s.Type != nil:
		s.Type = typ(s.Type)
	case s.Call != nil:
		for i, t := range s.Call.TypeArgs {
			s.Call.TypeArgs[i] = typ(t)
		}
		for i, e := range s.Call.Indices {
			s.Call.Indices[i] = expr(e)
		}
	}
	return err
}
