package naming

import (
	"slices"
	"strings"

	"github.com/sessioneq/sessioneq/arith"
	"github.com/sessioneq/sessioneq/internal/arithmetic/lower"
	"github.com/sessioneq/sessioneq/internal/arithmetic/num"
	"github.com/sessioneq/sessioneq/internal/arithmetic/poly"
	"github.com/sessioneq/sessioneq/internal/budget"
	"github.com/sessioneq/sessioneq/internal/small"
	"github.com/sessioneq/sessioneq/internal/validity"
	"github.com/sessioneq/sessioneq/types"
)

// A resolver gives the node of a defined name.
type resolver interface{ resolve(name string) *Node }

// A pass names the parts of valid trees. It numbers variables by their place
// in the scope, and renumbers them once a node's parameters are known.
type pass struct {
	m *budget.Meter
	resolver
	params []arith.Var // the outermost variables

	vars, typeVars validity.Scope
	free           small.Set[types.Var] // the type variables that nothing binds
	usedVars       []poly.Var           // the variables met, outermost node's first
	usedTypeVars   []TypeVar

	nextID uint64
	nodes  []*Node

	room struct { // for the first few of each
		vars     [8]poly.Var
		typeVars [8]TypeVar
		nodes    [8]*Node
	}
}

// begin readies p for the types of one declaration or query.
func (p *pass) begin(typeVars []types.Var, vars []arith.Var) {
	if p.nodes == nil {
		p.usedVars, p.usedTypeVars, p.nodes = p.room.vars[:], p.room.typeVars[:], p.room.nodes[:0]
	}
	p.params, p.usedVars, p.usedTypeVars = vars, p.usedVars[:0], p.usedTypeVars[:0]
	p.vars.Clear()
	p.typeVars.Clear()
	for _, x := range vars {
		p.vars.Push(string(x))
	}
	for _, a := range typeVars {
		p.typeVars.Push(string(a))
	}
}

func (p *pass) index(x arith.Var) poly.Poly {
	v := poly.Var(p.vars.Find(string(x)))
	p.usedVars = append(p.usedVars, v)
	return poly.Of(v)
}

func (p *pass) expr(e arith.Expr) poly.Poly { return lower.Expr(p.m, e, p.index) }

// term returns t as a summed delay and then a name or a variable.
func (p *pass) term(t types.Type) *Term {
	p.m.Spend(4)
	var delay poly.Poly
	for d, ok := t.(*types.Delay); ok; d, ok = t.(*types.Delay) {
		p.m.Spend(delay.Cost())
		delay, t = delay.Add(p.expr(d.Amount)), d.Next
	}
	switch t := t.(type) {
	case types.Unit:
		return unit.After(delay)
	case types.Var:
		return Variable(p.typeVar(t)).After(delay)
	case *types.Named:
		return p.use(delay, t)
	}
	return p.part(delay, t)
}

func (p *pass) typeVar(a types.Var) TypeVar {
	v := TypeVar(p.typeVars.Find(string(a)))
	if v < 0 {
		p.free.Add(a)
		p.m.Spend(len(p.free.List) / 8)
		v = TypeVar(-1 - slices.Index(p.free.List, a))
	}
	p.usedTypeVars = append(p.usedTypeVars, v)
	return v
}

func (p *pass) use(delay poly.Poly, t *types.Named) *Term {
	node := p.resolve(t.Name)
	if node.self != nil {
		return node.self.After(delay)
	}
	args, indices := make([]*Term, len(t.TypeArgs)), make([]poly.Poly, len(t.Indices))
	for i, arg := range t.TypeArgs {
		args[i] = p.term(arg)
		if n := args[i].Node; n != nil && n.Def == nil && n != unit.Node {
			n.Join = true
		}
	}
	for i, e := range t.Indices {
		indices[i] = p.expr(e)
	}
	if node.lead != nil {
		delay = delay.Add(node.lead.Subst(p.m, func(v poly.Var) poly.Poly { return indices[v] }))
	}
	return &Term{Delay: delay, Node: node, Args: args, Indices: indices}
}

// part gives a constructor an internal name, whose parameters are its free variables.
func (p *pass) part(delay poly.Poly, t types.Type) *Term {
	varMark, typeVarMark := len(p.usedVars), len(p.usedTypeVars)
	both := &struct {
		Node
		use Term
	}{}
	n, use := &both.Node, &both.use
	p.fill(n, t)
	p.usedVars = distinctBelow(p.usedVars, varMark, poly.Var(p.vars.Len()))
	p.usedTypeVars = distinctBelow(p.usedTypeVars, typeVarMark, TypeVar(p.typeVars.Len()))
	vars, typeVars := p.usedVars[varMark:], p.usedTypeVars[typeVarMark:]
	p.m.Spend(4 * (len(vars) + len(typeVars)))

	use.Delay, use.Node = delay, n
	if count := len(vars); count <= min(len(p.params), len(parameters)) && (count == 0 || int(vars[count-1]) == count-1) {
		n.Vars, use.Indices = p.params[:count:count], parameters[:count:count]
	} else {
		n.Vars, use.Indices = make([]arith.Var, count), make([]poly.Poly, count)
		for i, v := range vars {
			n.Vars[i], use.Indices[i] = arith.Var(p.vars.Name(int(v))), poly.Of(v)
		}
	}
	n.TypeVars, n.Variance, use.Args = make([]types.Var, len(typeVars)), make([]Variance, len(typeVars)), make([]*Term, len(typeVars))
	for i, v := range typeVars {
		if use.Args[i] = Variable(v); v < 0 {
			n.TypeVars[i] = p.free.List[-1-v]
		} else {
			n.TypeVars[i] = types.Var(p.typeVars.Name(int(v)))
		}
	}
	p.renumber(n, vars, typeVars)
	return use
}

// distinctBelow sorts list from mark on, and keeps each number below bound once.
func distinctBelow[V ~int32](list []V, mark int, bound V) []V {
	slices.Sort(list[mark:])
	tail := slices.Compact(list[mark:])
	kept, _ := slices.BinarySearch(tail, bound)
	return list[:mark+kept]
}

// renumber replaces each variable of n by its position among the parameters.
// That of a quantifier is greater than all, and so comes next.
func (p *pass) renumber(n *Node, vars []poly.Var, typeVars []TypeVar) {
	inPlace := len(vars) == p.vars.Len() ||
		n.Form != IndexQuantifier && (len(vars) == 0 || int(vars[len(vars)-1]) == len(vars)-1)
	position := func(v poly.Var) poly.Poly {
		i, _ := slices.BinarySearch(vars, v)
		return poly.Of(poly.Var(i))
	}
	var visit func(terms []*Term)
	visit = func(terms []*Term) {
		for i, t := range terms {
			delay := t.Delay
			if !inPlace {
				delay = delay.Subst(p.m, position)
			}
			switch visit(t.Args); {
			case t.Node == nil:
				v, _ := slices.BinarySearch(typeVars, t.Var)
				terms[i] = Variable(TypeVar(v)).After(delay)
			case !inPlace && !t.shared:
				t.Delay, t.Indices = delay, slices.Clone(t.Indices)
				for j := range t.Indices {
					t.Indices[j] = t.Indices[j].Subst(p.m, position)
				}
			}
		}
	}
	visit(n.Next)
	if !inPlace {
		n.Amount = n.Amount.Subst(p.m, position)
		if n.Cond != nil {
			n.Cond = n.Cond.Subst(p.m, position)
		}
	}
}

// fill makes n the constructor t.
func (p *pass) fill(n *Node, t types.Type) {
	p.nextID++
	n.Source, p.nodes = t, append(p.nodes, n)
	if n.Def == nil {
		n.id = num.Mix(p.nextID, 0)
	}
	if q, ok := t.(*types.IndexQuantifier); ok && q.Sort != arith.Natural || n.Def != nil && slices.Contains(n.Def.Sorts, arith.Integer) {
		t = nil
	}
	switch t := t.(type) {
	default:
		p.m.Exceed("a form of type that cannot be named")
	case types.Unit:
	case *types.Choice:
		n.Form, n.Polarity = Choice, t.Polarity
		p.branches(n, t.Branches)
	case *types.Channel:
		n.Form, n.Polarity, n.Next = Channel, t.Polarity, append(n.few[:0], p.term(t.Payload), p.term(t.Next))
	case *types.Guard:
		n.Form, n.Polarity, n.Cond, n.Next = Guard, t.Polarity, lower.Prop(p.m, t.Cond, p.index), append(n.few[:0], p.term(t.Next))
	case *types.IndexQuantifier:
		p.vars.Push(string(t.Var))
		n.Form, n.Polarity, n.Next = IndexQuantifier, t.Polarity, append(n.few[:0], p.term(t.Next))
		p.vars.Pop()
	case *types.TypeQuantifier:
		p.typeVars.Push(string(t.Var))
		n.Form, n.Polarity, n.Next = TypeQuantifier, t.Polarity, append(n.few[:0], p.term(t.Next))
		p.typeVars.Pop()
	case *types.Potential:
		n.Form, n.Polarity, n.Amount, n.Next = Potential, t.Polarity, p.expr(t.Amount), append(n.few[:0], p.term(t.Next))
	case *types.Modal:
		n.Form, n.Polarity, n.Next = Modal, t.Polarity, append(n.few[:0], p.term(t.Next))
	}
}

func (p *pass) branches(n *Node, branches []types.Branch) {
	byLabel := func(a, b types.Branch) int { return strings.Compare(a.Label, b.Label) }
	if !slices.IsSortedFunc(branches, byLabel) {
		var few [4]types.Branch
		branches = append(few[:0], branches...)
		slices.SortFunc(branches, byLabel)
	}
	n.Labels, n.Next = make([]string, len(branches)), slices.Grow(n.few[:0], len(branches))
	for i, b := range branches {
		n.Labels[i], n.Next = b.Label, append(n.Next, p.term(b.Next))
	}
}
