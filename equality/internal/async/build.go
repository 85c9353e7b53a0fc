package async

import (
	"slices"
	"strconv"

	"github.com/sessioneq/sessioneq/arith"
	"github.com/sessioneq/sessioneq/internal/budget"
	"github.com/sessioneq/sessioneq/internal/validity"
	"github.com/sessioneq/sessioneq/types"
)

// A Closure is a place, with values for the variables that it needs.
type Closure struct {
	*Place
	Dual bool
	Env  *Binding
}

// A Binding is a list of values: expressions for indices, and closures for type variables.
type Binding struct {
	*Binder
	Index arith.Expr
	Type  Closure
	Outer *Binding
}

// An OutsideError says that the text of a query leads to a form for which the relation is not defined.
type OutsideError struct {
	Party Party // whose type does
	At    *Place
	What  string
}

func (e *OutsideError) Error() string { return e.What }

// NewPair makes the machines of a query that is valid with silent promises. The sides
// are those of the query, and first is the place among them of the provider's type.
func NewPair(m *budget.Meter, table *validity.Table, c validity.Context, sides [2]types.Type, first int) (*Pair, *OutsideError) {
	const leftOfQuery = 2
	pair := &Pair{table: table, bases: map[string]*validity.Decl{}}
	with := map[arith.Var]arith.Expr{}
	for i, x := range c.Vars {
		pair.Sorts = append(pair.Sorts, validity.SortAt(c.Sorts, i))
		with[x] = Variable(i)
	}
	pair.Constraint = arith.SubstProp(c.Constraint, with)
	bodies := map[*validity.Decl]body{}
	for party, side := range [...]int{first, 1 - first} {
		b := builder{m: m, pair: pair, party: Party(party), bodies: bodies, states: map[string]*State{}, places: map[*Place]int{}}
		root := resolve(m, &validity.Decl{Vars: c.Vars, Sorts: c.Sorts}, sides[side], leftOfQuery+side)
		b.build(root)
		if b.outside != nil {
			return nil, b.outside
		}
		pair.Machines[party] = &b.Machine
	}
	return pair, nil
}

// maxSize bounds the arithmetic of an edge, in nodes, so that no traversal of package arith gives up on it.
// Tests lower it.
var maxSize = budget.MaxDepth

const betweenMessages = "the arithmetic between two messages"

// A builder makes the machine of one party.
type builder struct {
	Machine
	m        *budget.Meter
	pair     *Pair
	party    Party
	bodies   map[*validity.Decl]body
	states   map[string]*State
	places   map[*Place]int // numbers for the keys of states
	promises int            // how many have been passed
	depth    int            // how many promises and conditionals lie on the way that is being settled
	outside  *OutsideError
}

func (b *builder) refuse(at *Place, what string) {
	if b.outside == nil {
		b.outside = &OutsideError{b.party, at, what}
	}
}

func (b *builder) build(root body) {
	start := Closure{Place: root.Place}
	for i, x := range root.vars {
		start.Env = &Binding{Binder: x, Index: Variable(i), Outer: start.Env}
	}
	b.settle(start, nil, nil, func(c Closure, guard arith.Prop) {
		b.Start = append(b.Start, b.edge(nil, Message{}, guard, c))
	})
	for i := 0; i < len(b.States) && b.outside == nil; i++ {
		b.expand(b.States[i])
	}
	b.markEndless()
}

// expand gives a state its role and its edges.
func (b *builder) expand(s *State) {
	c := s.Type
	send := func(p types.Polarity, message Message, guard arith.Prop, next Closure) {
		p = c.polarity(p)
		s.Role = Reads
		if (p == types.Send) == (b.party == Provider) {
			s.Role = Sends
		}
		first, promises := len(b.Edges), b.promises
		b.settle(next, guard, &p, func(to Closure, guard arith.Prop) {
			e := b.edge(s, message, guard, to)
			e.ID = len(b.Edges)
			s.Edges = append(s.Edges, e)
			b.Edges = append(b.Edges, e)
		})
		for _, e := range b.Edges[first:] {
			e.sure = guard == nil && b.promises == promises
		}
	}
	switch t := c.Tree.(type) {
	case *types.Choice:
		for i, branch := range t.Branches {
			send(t.Polarity, Message{KindLabel, branch.Label}, nil, c.part(i))
		}
	case *types.IndexQuantifier:
		next := c.part(0)
		next.Env = &Binding{Binder: c.binds[0], Index: Number, Outer: c.Env}
		var guard arith.Prop
		if t.Sort == arith.Natural {
			guard = arith.Ge(Number, zero)
		}
		send(t.Polarity, Message{Kind: KindNumber}, guard, next)
	case *types.Channel:
		b.settle(Closure{Place: c.parts[0], Env: c.Env}, nil, nil, func(payload Closure, guard arith.Prop) {
			if !isEnd(payload.Tree) || payload.Dual {
				b.refuse(c.parts[0], "a payload other than a base type, 1 or a type variable")
			}
			send(t.Polarity, Message{KindPayload, endWord(payload.Tree)}, guard, c.part(1))
		})
	default:
		s.Role = Ends
		s.End = End{endWord(t), c.Dual}
	}
}

// isEnd takes a tree at which settling has stopped, so that a name is a base type and a variable is free.
func isEnd(t types.Type) bool {
	switch t.(type) {
	case types.Unit, types.Var, *types.Named:
		return true
	default:
		return false
	}
}

func (c Closure) part(i int) Closure { return Closure{c.parts[i], c.Dual, c.Env} }

func (c Closure) polarity(p types.Polarity) types.Polarity {
	if c.Dual {
		return types.Send + types.Receive - p
	}
	return p
}

// settle unfolds c up to a message or an end, and calls reach for each way there, with the
// condition of that way joined to guard. Only the sender, who may be nil, can make promises.
func (b *builder) settle(c Closure, guard arith.Prop, sender *types.Polarity, reach func(Closure, arith.Prop)) {
	defer func(depth int) { b.depth = depth }(b.depth)
	for b.outside == nil {
		b.m.Spend(2)
		switch t := c.Tree.(type) {
		case types.Unit, *types.Choice, *types.IndexQuantifier, *types.Channel:
			reach(c, guard)
			return
		case types.Var, *types.Mirror:
			next := b.bare(c)
			if next == c {
				reach(c, guard)
				return
			}
			c = next
		case *types.Named:
			def := b.pair.table.Lookup(t.Name)
			if def.Base {
				b.pair.bases[endWord(t)] = def
				reach(c, guard)
				return
			}
			c = b.enter(c, t, def)
		case *types.Recursive:
			c = b.goRound(c, c.Place, t.First)
		case *types.Recur:
			c = b.goRound(c, c.refers.At, t.Indices)
		case *types.Guard:
			if sender == nil || c.polarity(t.Polarity) != *sender {
				b.refuse(c.Place, "a promise that does not directly follow a message or promise of its own party")
			}
			b.promises++
			b.deepen()
			guard = and(guard, arith.SubstProp(t.Cond, b.values(c)))
			c = c.part(0)
		case *types.IfElse:
			cond := arith.SubstProp(t.Cond, b.values(c))
			b.deepen()
			b.settle(c.part(0), and(guard, cond), sender, reach)
			guard = and(guard, arith.Not(cond))
			c = c.part(1)
		case *types.TypeQuantifier:
			b.refuse(c.Place, "a type quantifier")
		case *types.Potential:
			b.refuse(c.Place, "potential")
		default:
			b.refuse(c.Place, "time")
		}
	}
}

func (b *builder) deepen() {
	b.depth++
	if b.depth > maxSize {
		b.m.Exceed(betweenMessages)
	}
}

// bare passes over dual and bound type variables.
func (b *builder) bare(c Closure) Closure {
	for {
		b.m.Spend(1)
		_, isMirror := c.Tree.(*types.Mirror)
		_, isVar := c.Tree.(types.Var)
		switch {
		case isMirror:
			c = Closure{c.parts[0], !c.Dual, c.Env}
		case isVar && c.refers != nil:
			arg := b.lookup(c.Env, c.refers).Type
			c = Closure{arg.Place, arg.Dual != c.Dual, arg.Env}
		default:
			return c
		}
	}
}

// enter replaces a use of a name by the body of its definition.
func (b *builder) enter(c Closure, use *types.Named, def *validity.Decl) Closure {
	const bodyOfDefinition = 2
	callee, known := b.bodies[def]
	if !known {
		callee = resolve(b.m, def, def.Body(), bodyOfDefinition)
		b.bodies[def] = callee
	}
	env := b.bindIndices(c, callee.vars, use.Indices, nil)
	for i, a := range callee.typeVars {
		env = &Binding{Binder: a, Type: b.bare(Closure{Place: c.parts[i], Env: c.Env}), Outer: env}
	}
	return Closure{callee.Place, c.Dual, env}
}

// goRound enters the body of a rec. Every other variable keeps its value, since a name
// that was bound again on the way has a binder of its own.
func (b *builder) goRound(c Closure, rec *Place, indices []arith.Expr) Closure {
	return Closure{rec.parts[0], c.Dual, b.bindIndices(c, rec.binds, indices, c.Env)}
}

func (b *builder) bindIndices(c Closure, binders []*Binder, indices []arith.Expr, env *Binding) *Binding {
	with := b.values(c)
	for i, x := range binders {
		value := arith.Subst(indices[i], with)
		weigh(b.m, value)
		env = &Binding{Binder: x, Index: value, Outer: env}
	}
	return env
}

// values returns the substitution for the arithmetic at the top of c.
func (b *builder) values(c Closure) map[arith.Var]arith.Expr {
	with := make(map[arith.Var]arith.Expr, len(c.mentions))
	for _, x := range c.mentions {
		with[arith.Var(x.Name)] = b.lookup(c.Env, x).Index
	}
	return with
}

func (b *builder) lookup(env *Binding, x *Binder) *Binding {
	for ; env.Binder != x; env = env.Outer {
		b.m.Spend(1)
	}
	return env
}

// edge makes an edge to the state for c, and that state if it is new.
func (b *builder) edge(from *State, message Message, guard arith.Prop, c Closure) *Edge {
	b.m.Spend(12)
	var s shape
	general := b.generalise(&s, c, nil)
	to := b.states[string(s.key)]
	if to == nil {
		to = &State{ID: len(b.States), Sorts: s.sorts, Type: general}
		b.states[string(s.key)] = to
		b.States = append(b.States, to)
	}
	e := &Edge{From: from, To: to, Message: message, Guard: guard, Update: s.indices}
	if guard != nil {
		e.size = weigh(b.m, guard)
	}
	for _, index := range s.indices {
		e.size += weigh(b.m, index)
	}
	if e.size > maxSize {
		b.m.Exceed(betweenMessages)
	}
	return e
}

// A shape is a closure taken apart into its indices, and a key for all else.
type shape struct {
	key     []byte
	indices []arith.Expr
	sorts   []arith.Sort
}

// generalise returns c with a new variable for each index, and adds it to s. Around holds
// the type arguments within which c lies. If one lies within itself, the text that put it
// there does so again and again.
func (b *builder) generalise(s *shape, c Closure, around []*Place) Closure {
	b.m.Spend(4 + len(around)/16)
	if _, known := b.places[c.Place]; !known {
		b.places[c.Place] = len(b.places)
	}
	s.key = strconv.AppendInt(s.key, int64(b.places[c.Place]), 10)
	s.key = strconv.AppendBool(s.key, c.Dual)
	general := Closure{Place: c.Place, Dual: c.Dual}
	for _, x := range c.needs(b.m) {
		value := b.lookup(c.Env, x)
		general.Env = &Binding{Binder: x, Outer: general.Env}
		switch {
		case value.Index != nil:
			general.Env.Index = Variable(len(s.indices))
			s.indices = append(s.indices, value.Index)
			s.sorts = append(s.sorts, x.sort)
		case slices.Contains(around, value.Type.Place):
			b.refuse(value.Type.Place, "a type argument that keeps growing")
		default:
			general.Env.Type = b.generalise(s, value.Type, append(around, value.Type.Place))
		}
	}
	return general
}

// markEndless starts from all states that send, and strikes out those whose edges all lead elsewhere.
func (b *builder) markEndless() {
	open := make([]int, len(b.States))
	into := make([][]*Edge, len(b.States))
	for _, e := range b.Edges {
		if e.From.Role == Sends {
			open[e.From.ID]++
			into[e.To.ID] = append(into[e.To.ID], e)
		}
	}
	var struck []*State
	for _, s := range b.States {
		s.Endless = s.Role == Sends
		if !s.Endless {
			struck = append(struck, s)
		}
	}
	for ; len(struck) > 0; struck = struck[1:] {
		for _, e := range into[struck[0].ID] {
			open[e.From.ID]--
			if open[e.From.ID] == 0 {
				e.From.Endless = false
				struck = append(struck, e.From)
			}
		}
	}
}
