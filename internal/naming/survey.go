package naming

import (
	"cmp"

	"github.com/sessioneq/sessioneq/arith"
	"github.com/sessioneq/sessioneq/internal/budget"
	"github.com/sessioneq/sessioneq/internal/small"
	"github.com/sessioneq/sessioneq/internal/term"
	"github.com/sessioneq/sessioneq/internal/validity"
	"github.com/sessioneq/sessioneq/types"
)

// unknownForm is the limit that a tree exceeds if the pass has no case for it.
const unknownForm = "a form of type that the naming pass does not know"

// A survey is what one declaration says without a look at any other.
type survey struct {
	// needs lists the definitions whose outlines it takes to make the nodes:
	// those that get type arguments, and those that an alias or a rec begins with.
	needs []*definition

	recurs       []bool               // for each rec, in the order of the text: is its name used?
	freeTypeVars small.Set[types.Var] // of a statement

	head head // of a definition
	// synonym says that the body is a name, or its dual, applied to just the
	// parameters in order. The definition then shares the node of that name.
	synonym bool

	// flows lead to the type parameters, between that many vertices.
	flows    []flow
	vertices int32

	most struct{ places, parts, refs, variables int32 } // bounds on what the builder needs

	fewNeeds [2]*definition // backs needs
}

// A surveyor walks a tree for its survey.
type surveyor struct {
	*survey
	m        *budget.Meter
	table    *validity.Table
	params   int // how many of typeVars are parameters of the definition
	typeVars validity.Scope
	recs     bindings[enclosingRec]
	fewFlows [12]flow // backs flows until their number is known
}

type enclosingRec struct{ number, vertex int32 }

var spareSurveyors small.Spare[surveyor]

func (s *survey) ofDefinition(m *budget.Meter, d *definition) {
	decl := d.decl
	m.Spend(8 + 2*len(decl.TypeVars))
	s.needs, s.most.places, s.most.parts, s.most.variables = s.fewNeeds[:0], 1, 1, int32(len(decl.TypeVars)+len(decl.Vars))
	if decl.Base {
		s.head.base = d
		return
	}
	v := spareSurveyors.Get()
	defer spareSurveyors.Put(v)
	v.survey, v.m, v.table, v.params = s, m, d.table, len(decl.TypeVars)
	for _, a := range decl.TypeVars {
		v.typeVars.Push(string(a))
	}
	s.head, s.vertices = headOf(m, d.table, decl.Body()), int32(v.params)
	if v.params > 0 || s.head.target != nil {
		s.needs = append(s.needs, d)
	}
	s.synonym = s.head.target != nil && isSynonym(m, decl, s.head.target.decl)
	if _, own := ownConstructor(decl.Body()); own {
		s.most.places, s.most.parts = 0, 0
	}
	s.flows = v.fewFlows[:0]
	v.typ(decl.Body(), wholeBody, term.Covariant, true)
	s.flows = append([]flow(nil), s.flows...)
}

func (s *survey) ofStatement(m *budget.Meter, table *validity.Table, ts []types.Type) {
	v := spareSurveyors.Get()
	defer spareSurveyors.Put(v)
	v.survey, v.m, v.table = s, m, table
	s.needs, s.most.places, s.most.parts = s.fewNeeds[:0], 1, int32(len(ts))
	for _, t := range ts {
		v.typ(t, wholeBody, term.Covariant, false)
	}
	// By name, so that the parameters of a part do not depend on the order of the sides.
	m.Spend(sortSteps(len(s.freeTypeVars.List)))
	sortPolling(m, s.freeTypeVars.List, cmp.Compare[types.Var])
	s.most.variables += int32(len(s.freeTypeVars.List))
}

func isSynonym(m *budget.Meter, decl, target *validity.Decl) bool {
	body := decl.Body()
	for mirror, ok := body.(*types.Mirror); ok; mirror, ok = body.(*types.Mirror) {
		body = mirror.Of
	}
	use, ok := body.(*types.Named)
	if !ok || len(use.TypeArgs) != len(decl.TypeVars) || len(use.Indices) != len(decl.Vars) {
		return false
	}
	m.Spend(len(decl.Vars))
	for i, a := range decl.TypeVars {
		if use.TypeArgs[i] != a {
			return false
		}
	}
	for i, x := range decl.Vars {
		if use.Indices[i] != arith.Expr(x) || x == validity.Anonymous || validity.SortAt(decl.Sorts, i) != validity.SortAt(target.Sorts, i) {
			return false
		}
	}
	return true
}

// typ surveys t, which has variance at within the vertex from. If leading is
// set, no constructor lies between t and the start of a definition or a rec.
func (v *surveyor) typ(t types.Type, from int32, at term.Variance, leading bool) {
	v.m.Spend(1)
	switch t := t.(type) {
	case types.Var:
		if i := v.typeVars.Find(string(t)); i < 0 {
			v.freeTypeVars.Add(t)
		} else if i < v.params {
			v.flow(flow{from: from, to: int32(i), factor: at})
		}
	case types.Unit:
		if leading {
			v.most.places++
		}
	case *types.Delay:
		v.typ(t.Next, from, at, leading)
	case *types.Mirror:
		v.typ(t.Of, from, term.Contravariant.Times(at), leading)
	case *types.Named:
		v.named(t, from, at, leading)
	case *types.Recursive:
		v.recursive(t, from, at)
	case *types.Recur:
		rec, ok := v.recs.find(string(t.Var))
		if !ok {
			v.m.Exceed("a use of a rec outside it")
		}
		v.most.refs++
		v.recurs[rec.number] = true
		v.flow(flow{from: from, to: rec.vertex, factor: at})
	default:
		v.constructor(t, from, at)
	}
}

func (v *surveyor) named(t *types.Named, from int32, at term.Variance, leading bool) {
	if v.most.refs++; !leading && len(t.TypeArgs) == 0 {
		return
	}
	def := lookup(v.m, v.table, t.Name)
	if last := len(v.needs) - 1; last < 0 || v.needs[last] != def {
		v.needs = append(v.needs, def)
	}
	for i, arg := range t.TypeArgs {
		vertex := v.vertex()
		v.flow(flow{from: from, to: vertex, factor: at, through: def, param: int32(i)})
		v.typ(arg, vertex, term.Covariant, false)
	}
}

func (v *surveyor) recursive(t *types.Recursive, from int32, at term.Variance) {
	v.most.places, v.most.parts, v.most.refs = v.most.places+1, v.most.parts+1, v.most.refs+1
	v.most.variables += int32(1 + len(t.Vars))
	rec := enclosingRec{int32(len(v.recurs)), v.vertex()}
	v.recurs = append(v.recurs, false)
	v.flow(flow{from: from, to: rec.vertex, factor: at})
	v.recs.push(string(t.Var), rec)
	v.typ(t.Body, rec.vertex, term.Covariant, true)
	v.recs.pop(1)
}

func (v *surveyor) constructor(t types.Type, from int32, at term.Variance) {
	count := countParts(v.m, t)
	v.m.Spend(count) // for the labels of an outline
	v.most.places, v.most.parts, v.most.refs = v.most.places+1, v.most.parts+int32(count), v.most.refs+1
	switch t := t.(type) {
	case *types.TypeQuantifier:
		v.typeVars.Push(string(t.Var))
		defer v.typeVars.Pop()
		v.most.variables++
	case *types.IndexQuantifier:
		v.most.variables++
	}
	for i := range count {
		part, variance := partOf(t, i)
		v.typ(part, from, at.Times(variance), false)
	}
}

func (v *surveyor) vertex() int32 {
	v.vertices++
	return v.vertices - 1
}

func (v *surveyor) flow(f flow) {
	if v.params > 0 {
		v.m.Spend(4) // for finding the variances too
		v.flows = append(v.flows, f)
	}
}
