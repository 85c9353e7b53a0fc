package syntax

import (
	"strings"

	"github.com/sessioneq/sessioneq/arith"
	"github.com/sessioneq/sessioneq/internal/small"
	"github.com/sessioneq/sessioneq/internal/validity"
	"github.com/sessioneq/sessioneq/signature"
	"github.com/sessioneq/sessioneq/types"
)

// Params are the parameters of a declaration, such as [a]{m}{n : int | m < n}.
type Params struct {
	TypeVars   []types.Var
	Vars       []arith.Var
	Constraint arith.Prop   // the conjunction of those written, or nil
	Sorts      []arith.Sort // of Vars; nil if all are naturals
}

// Params reads any number of parameters. Until it is called again, the indices hide
// the constants of their names.
func (p *Parser) Params() Params {
	p = p.orEmpty()
	var params Params
	var indices indexList
	start := p.token.Span.Start
	p.nodes = 0
	for p.Accept("[") {
		params.TypeVars = append(params.TypeVars, types.Var(p.parameter("a type parameter")))
		p.closeArgument("]")
	}
	p.constants.unbindAll()
	p.constants.bind(p.indexNames()...)
	for p.Accept("{") {
		if p.token.Text != "|" {
			p.index(&indices, p.parameter("an index parameter"))
		}
		p.constraint(&indices)
	}
	p.refuseLateBracket()
	params.Vars, params.Sorts, params.Constraint = indices.result()
	p.outline.joinParams(p.from(start), len(indices.constraints) > 0)
	return params
}

// An indexList gathers the indices of a declaration or a rec.
type indexList struct {
	vars        []arith.Var
	sorts       []arith.Sort // up to the last integer
	constraints []arith.Prop
	hasBlank    bool
}

// index adds the index whose name was just read, and reads its sort.
func (p *Parser) index(l *indexList, name string) {
	if sort := p.sort(); sort != arith.Natural {
		l.sorts = append(l.padded(), sort)
	}
	if name == validity.Anonymous {
		p.blanks.repeated = p.blanks.repeated || l.hasBlank
		l.hasBlank = true
	}
	l.vars = append(l.vars, p.blanks.variable(name, true))
}

func (l *indexList) padded() []arith.Sort {
	return append(l.sorts, make([]arith.Sort, len(l.vars)-len(l.sorts))...)
}

func (l *indexList) result() (vars []arith.Var, sorts []arith.Sort, constraint arith.Prop) {
	if l.sorts != nil {
		sorts = l.padded()
	}
	if l.constraints != nil {
		constraint = arith.And(l.constraints...)
	}
	return l.vars, sorts, constraint
}

// constraint reads the end of an index: a bar and a proposition, if any, and the brace.
func (p *Parser) constraint(l *indexList) {
	if p.Accept("|") {
		l.constraints = append(l.constraints, p.prop(levelImplies))
		p.outline.markConstraint()
	}
	p.closeArgument("}")
}

// sort ::= (: int)?
func (p *Parser) sort() arith.Sort {
	if !p.Accept(":") {
		return arith.Natural
	}
	if !p.Accept("int") {
		p.Expected(`"int" (a variable without a sort is a natural number)`)
	}
	return arith.Integer
}

func (p *Parser) parameter(what string) string {
	start := p.token.Span.Start
	name := p.Name(what)
	p.node(start, 0)
	return name
}

// decl ::= type id params (= | :=) A | type id (<= id, ...)?
//
// For a base type, def has only a name.
func (p *Parser) typeDeclaration() (def signature.Def, base *signature.Base) {
	p.advance()
	def.Name = p.declaredName("the name of the type")
	nameEnd := p.lastEnd
	params := p.Params()
	def.TypeVars = params.TypeVars
	def.Vars = params.Vars
	def.Sorts = params.Sorts
	def.Constraint = params.Constraint
	switch {
	case p.lastEnd == nameEnd && (p.token.Text == "<=" || p.atEndOfDeclaration()):
		return def, &signature.Base{Name: def.Name, Below: p.supertypes()}
	case p.token.Text == "<=":
		p.Failf(p.token.Span, "only a base type is declared below others, and it has no parameters")
	case p.token.Text == ":" && strings.HasPrefix(p.text[p.token.Span.End:], "="):
		def.Alias = true
		p.advance()
	}
	p.Expect("=")
	def.Body = p.Type(def.TypeVars...)
	return def, nil
}

func (p *Parser) supertypes() (names []string) {
	for more := p.Accept("<="); more; more = p.Accept(",") {
		names = append(names, p.parameter("the name of a base type"))
	}
	return names
}

func (p *Parser) declaredName(what string) string {
	p.outline.title(p.token.Span)
	name := p.Name(what)
	if p.err != nil {
		return ""
	}
	return name
}

// decl ::= (check | refute) id params : A rel A
func (p *Parser) query() Query {
	keyword := p.Next()
	q := Query{Refute: keyword.Text == "refute", Name: p.declaredName("the name of the query")}
	params := p.Params()
	q.TypeVars = params.TypeVars
	q.Vars = params.Vars
	q.Sorts = params.Sorts
	q.Constraints = params.Constraint
	if !p.Accept(":") {
		p.Expected(`":" after the query's name and parameters`)
	}
	p.bind(q.TypeVars...)
	for _, a := range q.TypeVars {
		if p.typeVars[a] > 1 { // no later stage sees the type parameters of a query
			p.Failf(p.From(keyword), "type parameter %s occurs twice", validity.Show(string(a)))
		}
	}
	q.Left, q.Subtype, q.Right = p.related()
	p.unbind(q.TypeVars...)
	q.Span = p.From(keyword)
	return q
}

// related reads A = A or A <= A.
func (p *Parser) related() (left types.Type, subtype bool, right types.Type) {
	left = p.Type()
	subtype = p.Accept("<=")
	if !subtype && !p.Accept("=") {
		p.Expected(`"=" or "<="`)
	}
	return left, subtype, p.Type()
}

// decl ::= eqtype (params :)? A rel A (if A rel A, ...)?
//
// Without parameters it also returns the identifiers that may be type
// variables, which only the whole file can tell.
func (p *Parser) equation() (eq signature.Equation, undecided []types.Var) {
	p.outline.title(p.token.Span)
	p.advance()
	explicit := p.token.Text == "[" || p.token.Text == "{" || p.token.Text == ":"
	params := p.Params()
	eq.TypeVars = params.TypeVars
	eq.Vars = params.Vars
	eq.Sorts = params.Sorts
	eq.Constraint = params.Constraint
	if explicit {
		p.Expect(":")
		p.claims(&eq)
		return eq, nil
	}
	var bare small.Set[types.Var]
	p.bareNames = &bare
	p.blanks.bound = true // a mention binds
	p.claims(&eq)
	p.bareNames = nil
	if p.err == nil {
		eq.Vars = freeVars(eq)
	}
	return eq, bare.List
}

func (p *Parser) claims(eq *signature.Equation) {
	p.bind(eq.TypeVars...)
	eq.Left, eq.Subtype, eq.Right = p.related()
	for more := p.Accept("if"); more; more = p.Accept(",") {
		var premise signature.Premise
		premise.Left, premise.Subtype, premise.Right = p.related()
		eq.Premises = append(eq.Premises, premise)
	}
	p.unbind(eq.TypeVars...)
}

// freeVars lists the index variables of eq, in the order of their first use.
func freeVars(eq signature.Equation) []arith.Var {
	var vars small.Set[arith.Var]
	vars.Add(types.FreeVars(eq.Left)...)
	vars.Add(types.FreeVars(eq.Right)...)
	for _, premise := range eq.Premises {
		vars.Add(types.FreeVars(premise.Left)...)
		vars.Add(types.FreeVars(premise.Right)...)
	}
	return vars.List
}
