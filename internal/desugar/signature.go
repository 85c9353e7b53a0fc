package desugar

import (
	"context"
	"math"
	"slices"

	"github.com/sessioneq/sessioneq/arith"
	"github.com/sessioneq/sessioneq/internal/budget"
	"github.com/sessioneq/sessioneq/internal/term"
	"github.com/sessioneq/sessioneq/internal/validity"
	"github.com/sessioneq/sessioneq/types"
)

// A group is what has become of a [validity.Group]. It serves all queries and all
// goroutines. Like validation, making it takes linear time, and is charged to no query.
type group struct {
	*validity.Group
	definitions []definition // for each of Decls; nil if the group is too large
}

// A definition is what a defined name stands for: a node, or its dual.
type definition struct {
	node *term.Node
	dual bool
	settled
}

// Signature makes the nodes of a table's definitions, unless that has been done. Any
// other function of the package would do so too. The error is that of the context.
func Signature(ctx context.Context, table *validity.Table) error {
	if g := table.Group(); g == nil || g.Desugared.Load() != nil {
		return nil
	}
	m := budget.New(ctx, math.MaxInt64)
	return m.Run(func() { groupOf(m, table.Group()) })
}

// Node returns the node of a definition or a base type. It leaves out any delay before
// the first constructor, and may be a Projection.
func Node(m *budget.Meter, decl *validity.Decl) *term.Node {
	def := groupOf(m, decl.Group).definitionOf(m, decl)
	if def.dual {
		return def.node.Mirror(m)
	}
	return def.node
}

func (g *group) definitionOf(m *budget.Meter, decl *validity.Decl) *definition {
	if g.definitions == nil {
		m.Exceed("ways in which a signature shares its parts")
	}
	return &g.definitions[decl.Serial-g.Decls[0].Serial]
}

func (l *lifter) definition(decl *validity.Decl) *definition {
	if decl == nil {
		l.m.Exceed("a name without a definition")
	}
	if l.group != nil && l.group.Group == decl.Group {
		return l.group.definitionOf(l.m, decl)
	}
	if l.latestGroup == nil || l.latestGroup.Group != decl.Group {
		l.latestGroup = groupOf(l.m, decl.Group)
	}
	return l.latestGroup.definitionOf(l.m, decl)
}

// groupOf desugars source and the groups before it, if need be. No goroutine waits for
// another: both do the work, and both go on with the result that was ready first.
func groupOf(m *budget.Meter, source *validity.Group) *group {
	if g, ok := source.Desugared.Load().(*group); ok {
		return g
	}
	missing := make([]*validity.Group, 0, 4)
	for g := source; g != nil && g.Desugared.Load() == nil; g = g.Earlier {
		missing = append(missing, g)
	}
	for i := len(missing) - 1; i >= 0; i-- {
		g := &group{Group: missing[i]}
		m.Aside(func(own *budget.Meter) {
			if !own.Try(groupSteps+groupStepsPerNode*int64(g.Table.Size()), func() { g.make(own) }) {
				g.definitions = nil
			}
		})
		g.Desugared.CompareAndSwap(nil, g)
	}
	return source.Desugared.Load().(*group)
}

// A group takes some tens of steps for each node. These limits stop only a tree built
// in Go that shares a part among exponentially many different scopes.
const (
	groupSteps        = 20_000_000
	groupStepsPerNode = 1000
)

func (g *group) make(m *budget.Meter) {
	l := newLifter(m, nil, g.Table)
	defer l.release()
	l.room = &l.groupRoom
	defer func() { l.groupRoom = term.Room{} }()
	l.group = g
	l.seed = uint64(1 + g.Decls[0].Serial)
	g.definitions = make([]definition, len(g.Decls))

	// Each name gets its node first, since a body may mention any.
	for i, decl := range g.Decls {
		if target, _ := l.synonymOf(decl); !decl.Equation && target == nil {
			l.enter(decl)
			g.definitions[i].node = l.newNode(l.allInScope(), decl)
			g.definitions[i].node.Join = true
		}
	}
	roots := l.nodes
	for _, decl := range g.Decls {
		l.findSynonym(decl)
	}
	for _, n := range roots {
		if n.Decl.Base {
			l.order(n)
			continue
		}
		l.enter(n.Decl)
		l.current = n
		l.free.definition(n.Decl.Body())
		l.body(n.Decl.Body())
	}
	l.finish()
}

// enter makes the parameters of a declaration the only variables in scope.
func (l *lifter) enter(decl *validity.Decl) {
	l.m.Spend(1 + len(decl.TypeVars) + len(decl.Vars))
	l.empty()
	l.bindAll(decl.TypeVars, decl.Vars, decl.Sorts)
}

// synonymOf returns the name, if any, to which a definition just passes on its parameters,
// perhaps under dual. The two then have one node, so what is proved of one holds of the other.
func (l *lifter) synonymOf(decl *validity.Decl) (target *validity.Decl, dual bool) {
	if decl.Equation {
		return nil, false
	}
	body := decl.Body()
	for mirror, ok := body.(*types.Mirror); ok; mirror, ok = body.(*types.Mirror) {
		body = mirror.Of
		dual = !dual
	}
	use, ok := body.(*types.Named)
	if !ok || len(use.TypeArgs) != len(decl.TypeVars) || len(use.Indices) != len(decl.Vars) {
		return nil, false
	}
	l.m.Spend(1 + len(decl.TypeVars) + len(decl.Vars))
	target = l.table.Lookup(use.Name)
	for i, a := range decl.TypeVars {
		if use.TypeArgs[i] != a {
			return nil, false
		}
	}
	for i, x := range decl.Vars {
		if use.Indices[i] != arith.Expr(x) || validity.SortAt(decl.Sorts, i) != validity.SortAt(target.Sorts, i) {
			return nil, false
		}
	}
	return target, dual
}

// findSynonym gives a node to a name that has none of its own, and to those that it leads through.
func (l *lifter) findSynonym(decl *validity.Decl) {
	var chain []*definition
	for !decl.Equation && l.definition(decl).node == nil {
		def := l.definition(decl)
		chain = append(chain, def)
		decl, def.dual = l.synonymOf(decl)
	}
	if chain == nil {
		return
	}
	target := l.definition(decl)
	for _, def := range slices.Backward(chain) {
		def.node = target.node
		def.dual = def.dual != target.dual
		target = def
	}
}

// order makes the base type of n, after those that it is declared to be below.
func (l *lifter) order(n *term.Node) {
	for stack := []*term.Node{n}; len(stack) > 0; {
		top, waiting := stack[len(stack)-1], len(stack)
		if top.BaseType != nil {
			stack = stack[:waiting-1]
			continue
		}
		l.m.Spend(2 + 2*len(top.Decl.Below))
		above := make([]*term.BaseType, len(top.Decl.Below))
		for i, name := range top.Decl.Below {
			other := l.definition(l.table.Lookup(name)).node
			above[i] = other.BaseType
			if above[i] == nil {
				stack = append(stack, other)
			}
		}
		if len(stack) == waiting {
			top.Form = term.Base
			top.BaseType = term.NewBaseType(l.m, top.Decl.Name, top.Decl.Serial, above)
		}
	}
}
