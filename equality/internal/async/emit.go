package async

import (
	"encoding/binary"
	"fmt"
	"slices"
	"strconv"

	"github.com/sessioneq/sessioneq/arith"
	"github.com/sessioneq/sessioneq/signature"
	"github.com/sessioneq/sessioneq/types"
)

// A point is all situations that differ only in their numbers. It becomes a definition.
type point struct {
	situation // with a variable for each number
	id        int
	sorts     []arith.Sort
	moves     []move
}

type move struct {
	Action
	guard  arith.Prop // nil means true
	to     *point     // nil if the move must not be possible
	update []arith.Expr
}

func (t *translator) add(m move) {
	t.m.Spend(8)
	t.current.moves = append(t.current.moves, m)
}

// fail ends a move at a fault.
func (t *translator) fail(s situation, fault Fault, party Party) {
	s.Fault = fault
	s.Party = party
	t.add(move{Action: s.Action, guard: s.guard})
}

// leave ends a move that the recipe cannot follow. It has to be ruled out, as a fault has.
func (t *translator) leave(s situation) {
	s.Uncovered = true
	t.add(move{Action: s.Action, guard: s.guard})
}

// arrive ends a move at the point of s.
func (t *translator) arrive(s situation) {
	m := move{Action: s.Action, guard: s.guard}
	var sorts []arith.Sort
	general := t.renumber(s, func(value arith.Expr, sort arith.Sort) arith.Expr {
		t.m.Spend(4)
		// In a real run no natural is negative. Saying so makes the definition valid.
		if sort == arith.Natural && !t.plainlyNatural(value) {
			m.guard = and(m.guard, arith.Ge(value, zero))
		}
		m.update = append(m.update, value)
		sorts = append(sorts, sort)
		return Variable(len(sorts) - 1)
	})
	key := t.key(&s)
	m.to = t.points[key]
	if m.to == nil {
		m.to = &point{situation: general, id: len(t.list), sorts: sorts}
		t.points[key] = m.to
		t.list = append(t.list, m.to)
	}
	// Of several messages that have the same effect, one will do.
	effect := fmt.Sprint(m.to.id, m.guard, m.update)
	t.m.Spend(4 + len(effect)/4)
	if !t.made[effect] {
		t.made[effect] = true
		t.add(m)
	}
}

func (t *translator) plainlyNatural(e arith.Expr) bool {
	switch e := e.(type) {
	case arith.Const:
		return e.Sign() >= 0
	case arith.Var:
		return e != Number && t.current.sorts[Index(e)] == arith.Natural
	case *arith.Binary:
		return e.Op == arith.OpAdd && t.plainlyNatural(e.Left) && t.plainlyNatural(e.Right)
	default:
		return false
	}
}

func sortOf(natural bool) arith.Sort {
	if natural {
		return arith.Natural
	}
	return arith.Integer
}

// renumber returns s between two moves, with each number that a point keeps replaced.
func (t *translator) renumber(s situation, replace func(arith.Expr, arith.Sort) arith.Expr) situation {
	all := func(values []arith.Expr, sorts []arith.Sort) (replaced []arith.Expr) {
		for i, sort := range sorts {
			replaced = append(replaced, replace(values[i], sort))
		}
		return replaced
	}
	general := situation{at: s.at, stopped: s.stopped, queue: queue{front: s.front, back: s.back}}
	for party, state := range s.at {
		general.values[party] = all(s.values[party], state.Sorts)
	}
	general.slots = slices.Clone(s.slots)
	for i, waiting := range s.slots {
		if waiting.Kind == KindNumber {
			general.slots[i].number = replace(waiting.number, sortOf(waiting.natural))
		}
	}
	if t.Echo && s.front != None {
		general.echo = all(s.echo, t.edges[s.front].From.Sorts)
	}
	for _, old := range s.tallies {
		renewed := tally{old.counter, replace(old.count, arith.Natural), zero}
		if t.summed[old.counter] {
			renewed.total = replace(old.total, sortOf(!t.signed[old.counter]))
		}
		general.tallies = append(general.tallies, renewed)
	}
	return general
}

func (t *translator) key(s *situation) string {
	t.m.Spend(4 + 2*len(s.slots))
	key := strconv.AppendBool(nil, s.stopped)
	for _, n := range [...]int{s.at[Provider].ID, s.at[Client].ID, s.front, s.back} {
		key = binary.AppendVarint(key, int64(n))
	}
	for _, waiting := range s.slots {
		if _, known := t.kinds[waiting.slotKind]; !known {
			t.kinds[waiting.slotKind] = len(t.kinds)
		}
		key = binary.AppendVarint(key, int64(t.kinds[waiting.slotKind]))
	}
	return string(key)
}

// A Translation is definitions, and the query Left <= Right about them, in the paper's reading of promises.
//
// Left sends a label for each move, then its number if it has one, and then promises its guard if it
// has one. Right takes all of that, but for a move that must not be possible it wants the promise false.
type Translation struct {
	Decls       []signature.Decl
	Vars        []arith.Var // one for each variable of the original query
	Sorts       []arith.Sort
	Constraint  arith.Prop
	Left, Right types.Type

	Recipe  *Recipe
	Actions map[string]Action // of each label
}

// A label serves the moves of all points that have the same action and shape.
type label struct {
	Action
	guarded, forbidden bool
	ordinal            int // among such moves of one point
}

func (t *translator) emit() *Translation {
	const idle = "idle" // a choice needs a label
	const anything = "anything"
	accepted := []types.Branch{types.On(idle, types.One)}
	out := &Translation{Recipe: t.Recipe, Sorts: t.Sorts, Constraint: t.Constraint, Right: types.Name(anything), Actions: map[string]Action{}}
	words := map[label]string{}
	for _, p := range t.list {
		var branches []types.Branch
		ordinals := map[label]int{}
		for _, m := range p.moves {
			t.m.Spend(8)
			shape := label{Action: m.Action, guarded: m.guard != nil || m.to == nil, forbidden: m.to == nil}
			ordinals[shape]++
			shape.ordinal = ordinals[shape]
			if words[shape] == "" {
				words[shape] = "l" + strconv.Itoa(len(words))
				out.Actions[words[shape]] = m.Action
				accepted = append(accepted, types.On(words[shape], shape.then(arith.Bool(!shape.forbidden), types.Name(anything))))
			}
			next := types.Name(anything)
			if m.to != nil {
				next = types.Name(m.to.name(), m.update...)
			}
			branches = append(branches, types.On(words[shape], shape.then(arith.And(m.guard), next)))
		}
		if branches == nil {
			branches = []types.Branch{types.On(idle, types.One)}
		}
		out.Decls = append(out.Decls, signature.Def{Name: p.name(), Vars: variables(len(p.sorts)), Sorts: p.sorts, Body: types.Plus(branches...)})
	}
	out.Decls = append(out.Decls, signature.Def{Name: anything, Body: types.Plus(accepted...)})
	out.Vars = variables(len(t.Sorts))
	var indices []arith.Expr
	for _, x := range out.Vars {
		indices = append(indices, x)
	}
	out.Left = types.Name(t.list[0].name(), indices...)
	return out
}

// then returns what follows a label.
func (l label) then(promise arith.Prop, next types.Type) types.Type {
	if l.guarded {
		next = types.Assert(promise, next)
	}
	if l.Numbered {
		next = types.ExistsInt(Number, next)
	}
	return next
}

func (p *point) name() string { return "p" + strconv.Itoa(p.id) }

func variables(n int) []arith.Var {
	vars := make([]arith.Var, n)
	for i := range vars {
		vars[i] = Variable(i)
	}
	return vars
}
