package desugar

import (
	"github.com/sessioneq/sessioneq/arith"
	"github.com/sessioneq/sessioneq/internal/arithmetic/num"
	"github.com/sessioneq/sessioneq/internal/budget"
	"github.com/sessioneq/sessioneq/internal/term"
	"github.com/sessioneq/sessioneq/internal/validity"
	"github.com/sessioneq/sessioneq/types"
)

// A lifter makes the nodes of a statement, or of a group of definitions.
type lifter struct {
	job

	groupRoom term.Room // a group has no store to lend it one
	free      finder
	scope
	nodes     []*term.Node         // by Number
	levels    [recKind + 1][]int32 // of the parameters that are being listed
	typeVars  []types.Var          // the free ones of a statement
	flows     flows
	invariant []term.Variance // never written to, since nodes share it
}

// A job is the part of a lifter that starts afresh each time. The rest is stacks.
type job struct {
	m     *budget.Meter
	room  *term.Room
	start int64 // what m had used before
	table *validity.Table
	group *group // the one that is being made, if any
	seed  uint64 // of the IDs

	latestGroup *group // the latest result of groupOf, as the next name is most often from the same group

	current  *term.Node   // whose body is being made
	side     int          // of a statement
	openings []*term.Node // the nodes that have one

	// Nodes share these with the ones before them, where they can.
	latest         *term.Parameters
	latestIntegers []bool
	latestBranches []types.Branch
	latestLabels   []string
	latestIndices  *term.Arguments // it has nothing but indices
}

// stepsPerNode pays for the memory of a node.
const stepsPerNode = 6

func (l *lifter) newNode(params *term.Parameters, decl *validity.Decl) *term.Node {
	l.m.Spend(stepsPerNode)
	n := l.room.Nodes.New()
	n.Parameters = params
	n.Decl = decl
	n.Number = int32(len(l.nodes))
	n.ID = num.Mix(l.seed, uint64(n.Number))
	l.nodes = append(l.nodes, n)
	return n
}

// A copied is what a large subtree has become at one of the places where it occurs.
type copied struct {
	use   term.Use
	from  *term.Node // whose body has the use
	scope int        // see scope.innermost
	side  int        // the sides of a statement share nothing, so that each has its own locations
}

// use returns what t is in the body of the current node.
func (l *lifter) use(t types.Type) term.Use {
	l.m.Spend(1)
	large := l.free.largeUsage(t)
	if large == nil {
		return l.newUse(t)
	}
	if last := len(large.copies) - 1; last >= 0 {
		if c := large.copies[last]; c.from == l.current && c.side == l.side {
			return join(c.use)
		}
	}
	u := l.newUse(t)
	if len(u.With.Types) > 0 {
		u.With.Large = true
	}
	large.copies = append(large.copies, copied{u, l.current, l.innermost, l.side})
	return u
}

// join notes that more than one place may lead to the node of u.
func join(u term.Use) term.Use {
	// A node that other goroutines can see is a Join already, or else is builtin.
	if u.Node != nil && !u.Node.Join && !u.Node.Builtin {
		u.Node.Join = true
	}
	return u
}

func (l *lifter) newUse(t types.Type) term.Use {
	switch t := t.(type) {
	case types.Unit:
		return term.Use{Node: term.One().Node, With: term.NoArguments}
	case types.Var:
		return term.Use{With: term.NoArguments, Var: l.position(typeKind, l.level(typeKind, string(t)))}
	case *types.Delay:
		delays, rest := l.delays(t)
		return l.after(delays, l.use(rest))
	case *types.Mirror:
		u := l.use(t.Of)
		u.Dual = !u.Dual
		return u
	case *types.Named:
		return l.named(t)
	case *types.Recur:
		rec := l.recs[l.level(recKind, string(t.Var))]
		l.mention(t.Indices...)
		return term.Use{Node: rec, With: l.pass(rec.Parameters, t.Indices)}
	case *types.Recursive:
		return l.recursive(t)
	}
	u, isNew := l.lift(l.free.usageOf(t), nil)
	if isNew {
		outer := l.current
		l.current = u.Node
		l.constructor(t)
		l.current = outer
	}
	return u
}

// fewDelays is how many delays in a row need no allocation. Few types have more than one.
const fewDelays = 2

// delays returns the amounts of the delays with which t begins, and what follows them.
func (l *lifter) delays(t types.Type) (amounts []arith.Expr, rest types.Type) {
	for {
		delay, ok := t.(*types.Delay)
		if !ok {
			l.mention(amounts...)
			return amounts, t
		}
		l.m.Spend(1)
		if amounts == nil {
			amounts = l.room.Delays.Blank(fewDelays)[:0]
		}
		amounts = append(amounts, delay.Amount)
		t = delay.Next
	}
}

// after returns u with more delays.
func (l *lifter) after(delays []arith.Expr, u term.Use) term.Use {
	with := l.room.Arguments.New()
	*with = *u.With
	l.m.Spend(len(with.Delays) / 4)
	with.Delays = append(delays, with.Delays...)
	u.With = with
	return u
}

func (l *lifter) named(t *types.Named) term.Use {
	def := l.definition(l.table.Lookup(t.Name))
	u := term.Use{Node: def.node, With: term.NoArguments, Dual: def.dual}
	if len(t.TypeArgs)+len(t.Indices) == 0 {
		return u
	}
	l.mention(t.Indices...)
	if len(t.TypeArgs) == 0 {
		u.With = l.onlyIndices(t.Indices)
		return u
	}
	u.With = l.room.Arguments.New()
	if len(t.Indices) > 0 {
		u.With.Indices = t.Indices
	}
	u.With.Types = l.room.Uses.Blank(len(t.TypeArgs))
	for i, arg := range t.TypeArgs {
		u.With.Types[i] = join(l.use(arg)) // the definition may have the parameter in many places
	}
	return u
}

// onlyIndices returns the arguments for a list of indices, which the trees of a signature may share.
func (l *lifter) onlyIndices(indices []arith.Expr) *term.Arguments {
	if with := l.latestIndices; with == nil || len(with.Indices) != len(indices) || &with.Indices[0] != &indices[0] {
		l.latestIndices = l.room.Arguments.New()
		l.latestIndices.Indices = indices
	}
	return l.latestIndices
}

func (l *lifter) recursive(t *types.Recursive) term.Use {
	usage := l.free.usageOf(t)
	if !usage.recurs && len(t.Vars) == 0 {
		return l.use(t.Body)
	}
	l.mention(t.First...)
	u, isNew := l.lift(usage, t)
	if !isNew {
		return u
	}
	outer := l.current
	l.current = u.Node
	l.bindAll(nil, t.Vars, t.Sorts)
	l.bind(binding{kind: recKind, name: string(t.Var), rec: u.Node})
	l.mentionProp(t.Constraint)
	l.body(t.Body)
	l.unbind(1 + len(t.Vars))
	l.current = outer
	return u
}

// lift returns a use of the node for a constructor, or else for the given rec. If the
// node is new, the caller must fill it in.
func (l *lifter) lift(usage *usage, rec *types.Recursive) (u term.Use, isNew bool) {
	var first []arith.Expr
	if rec != nil {
		first = rec.First
		l.bindAll(nil, rec.Vars, rec.Sorts)
	}
	params := l.parameters(usage, len(first))
	l.unbind(len(first))
	u.With = l.pass(params, first)
	u.Node = l.earlierCopy(usage, params)
	if u.Node != nil {
		return join(u), false
	}
	u.Node = l.newNode(params, l.current.Decl)
	u.Node.Parent = l.current
	u.Node.Rec = rec
	u.Node.Join = rec != nil
	return u, true
}

// earlierCopy returns a node that a shared subtree has become elsewhere, if that
// takes the same parameters; and otherwise nil.
func (l *lifter) earlierCopy(usage *usage, params *term.Parameters) *term.Node {
	for _, c := range usage.copies {
		n := c.use.Node
		l.m.Spend(2 + len(params.Types) + len(params.Indices))
		if c.side != l.side || n.Wide != params.Wide {
			continue
		}
		same := sameParameters(n.Parameters, params)
		if n.Wide {
			var steps int
			same, steps = l.sameAs(c.scope)
			l.m.Spend(steps)
		}
		if same {
			return n
		}
	}
	return nil
}

// body fills in the current node, which is a definition or a rec.
func (l *lifter) body(t types.Type) {
	n := l.current
	delays, rest := l.delays(t)
	opening := term.Use{Node: term.One().Node, With: term.NoArguments}
	if isConstructor(rest) {
		l.constructor(rest)
	} else {
		opening = l.use(rest)
		n.Alias = true
		n.Form = notYetKnown
	}
	if len(delays) > 0 {
		opening = l.after(delays, opening)
	}
	if n.Alias || len(delays) > 0 {
		n.Opening = &term.Opening{Use: opening, Delayed: len(delays) > 0}
		l.openings = append(l.openings, n)
	}
}

// finish runs the later passes on all the nodes that were made.
func (l *lifter) finish() {
	l.findVariances()
	if len(l.openings) > 0 {
		l.abridge(l.findHeads())
	}
}
