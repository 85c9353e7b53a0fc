package lint_test

import (
	"fmt"
	"maps"
	"math/big"
	"slices"

	"github.com/sessioneq/sessioneq/arith"
	"github.com/sessioneq/sessioneq/equality"
	"github.com/sessioneq/sessioneq/signature"
	"github.com/sessioneq/sessioneq/types"
)

// The explorer plays the definition of a conversation on the trees, number by number. It
// shares no code with the automaton. It is exact where each number is promised to be small.

// largestNumber is the greatest that the explorer sends, and minus it the least.
const largestNumber = 3

// A spot is a part of a definition, with what its variables stand for.
type spot struct {
	tree    types.Type
	place   string // as by placeOf
	values  arith.Model
	args    map[types.Var]spot // type arguments, and each rec around it
	flipped bool
}

func placeOf(at equality.Location) string {
	place := at.Definition
	for _, step := range at.Path {
		place += fmt.Sprint(".", step)
	}
	return place
}

func (s spot) part(i int, tree types.Type) spot {
	s.tree = tree
	s.place += fmt.Sprint(".", i)
	return s
}

func (s spot) with(v arith.Var, n *big.Int) spot {
	s.values = maps.Clone(s.values)
	s.values[v] = n
	return s
}

func (s spot) binding(v types.Var, arg spot) spot {
	s.args = maps.Clone(s.args)
	s.args[v] = arg
	return s
}

func (s spot) key() string {
	key := fmt.Sprint(s.place, s.values, s.flipped)
	for _, v := range slices.Sorted(maps.Keys(s.args)) {
		key += "[" + s.args[v].key() + "]"
	}
	return key
}

func (s spot) holds(p arith.Prop) bool {
	holds, err := arith.EvalProp(p, s.values)
	if err != nil {
		panic(err)
	}
	return holds
}

// given returns body with the values that some indices have at s.
func (s spot) given(body spot, vars []arith.Var, indices []arith.Expr) spot {
	for i, v := range vars {
		n, err := arith.Eval(indices[i], s.values)
		if err != nil {
			panic(err)
		}
		body = body.with(v, n)
	}
	body.flipped = s.flipped
	return body
}

// party returns who sends or promises at s, or nobody at an end.
func (s spot) party() equality.Party {
	var polarity types.Polarity
	switch t := s.tree.(type) {
	case *types.Choice:
		polarity = t.Polarity
	case *types.IndexQuantifier:
		polarity = t.Polarity
	case *types.Channel:
		polarity = t.Polarity
	case *types.Guard:
		polarity = t.Polarity
	case *types.Modal:
		polarity = t.Polarity
	default:
		return equality.Nobody
	}
	if (polarity == types.Send) != s.flipped {
		return equality.Provider
	}
	return equality.Client
}

type explorer struct {
	defs map[string]signature.Def

	stuck, broken, reached, taken map[string]bool // by place
	complete                      bool
}

func newExplorer(decls []signature.Decl) *explorer {
	e := &explorer{
		defs:  map[string]signature.Def{},
		stuck: map[string]bool{}, broken: map[string]bool{}, reached: map[string]bool{}, taken: map[string]bool{},
	}
	for _, decl := range decls {
		if def, ok := decl.(signature.Def); ok {
			e.defs[def.Name] = def
		}
	}
	return e
}

func (e *explorer) start(name string) spot {
	return spot{tree: e.defs[name].Body, place: name + ".2", values: arith.Model{}, args: map[types.Var]spot{}}
}

// unfold passes all that is neither a message nor a promise. It takes each conditional as cases says.
func (e *explorer) unfold(s spot, cases func(spot, *types.IfElse) bool) spot {
	for {
		switch t := s.tree.(type) {
		case *types.Named:
			def, defined := e.defs[t.Name]
			if !defined {
				return s
			}
			body := s.given(e.start(t.Name), def.Vars, t.Indices)
			for i, v := range def.TypeVars {
				body = body.binding(v, s.part(i, t.TypeArgs[i]))
			}
			s = body
		case types.Var:
			s = s.given(s.args[t], nil, nil)
		case *types.Mirror:
			s = s.part(0, t.Of)
			s.flipped = !s.flipped
		case *types.Delay:
			s = s.part(1, t.Next)
		case *types.Recursive:
			s = s.given(s.binding(t.Var, s).part(len(t.First), t.Body), t.Vars, t.First)
		case *types.Recur:
			at := s.args[t.Var]
			rec := at.tree.(*types.Recursive)
			s = s.given(at.binding(t.Var, at).part(len(rec.First), rec.Body), rec.Vars, t.Indices)
		case *types.IfElse:
			if cases(s, t) {
				s = s.part(1, t.Then)
			} else {
				s = s.part(2, t.Else)
			}
		default:
			return s
		}
	}
}

func (e *explorer) head(s spot) spot {
	return e.unfold(s, func(s spot, t *types.IfElse) bool { return s.holds(t.Cond) })
}

// A move is where one ends, and the channels that it has sent.
type move struct {
	end      spot
	payloads []spot
}

// finish returns the ways to finish a move that has come to s, and has passed some places.
// The generator sees to it that one which comes to a place again could go on for ever.
func (e *explorer) finish(s spot, party equality.Party, passed []string) (moves []move) {
	s = e.head(s)
	if _, choice := s.tree.(*types.Choice); choice || s.party() != party || slices.Contains(passed, s.place) {
		return []move{{end: s}}
	}
	passed = append(slices.Clip(passed), s.place)
	switch t := s.tree.(type) {
	case *types.Guard:
		if s.holds(t.Cond) {
			moves = e.finish(s.part(1, t.Next), party, passed)
		}
	case *types.Modal:
		moves = e.finish(s.part(0, t.Next), party, passed)
	case *types.IndexQuantifier:
		for n := int64(-largestNumber); n <= largestNumber; n++ {
			if n >= 0 || t.Sort == arith.Integer {
				moves = append(moves, e.finish(s.with(t.Var, big.NewInt(n)).part(0, t.Next), party, passed)...)
			}
		}
	case *types.Channel:
		for _, rest := range e.finish(s.part(1, t.Next), party, passed) {
			moves = append(moves, move{rest.end, append(slices.Clip(rest.payloads), payloadOf(s, t))})
		}
	}
	return moves
}

func payloadOf(s spot, t *types.Channel) spot {
	s.flipped = false
	return s.part(0, t.Payload)
}

// moves returns those from a spot between moves, and notes what it finds there.
func (e *explorer) moves(s spot) (moves []move) {
	switch t := s.tree.(type) {
	case *types.Guard:
		if !s.holds(t.Cond) {
			e.broken[s.place] = true
			return nil
		}
		return []move{{end: s.part(1, t.Next)}}
	case *types.Choice:
		for i, branch := range t.Branches {
			next := s.part(i, branch.Next)
			ways := e.finish(next, s.party(), nil)
			e.reached[next.place] = true
			e.taken[next.place] = e.taken[next.place] || len(ways) > 0
			moves = append(moves, ways...)
		}
	default:
		if s.party() == equality.Nobody {
			return nil
		}
		moves = e.finish(s, s.party(), nil)
	}
	e.stuck[s.place] = e.stuck[s.place] || len(moves) == 0
	return moves
}

// explore follows the conversations of a definition through at most so many spots.
func (e *explorer) explore(name string, most int) {
	const longestKey = 600 // of a spot whose type arguments have grown
	seen := map[string]bool{}
	for queue := []spot{e.start(name)}; len(queue) > 0; queue = queue[1:] {
		s := e.head(queue[0])
		key := s.key()
		if seen[key] {
			continue
		}
		if len(seen) == most || len(key) > longestKey {
			return
		}
		seen[key] = true
		for _, m := range e.moves(s) {
			queue = append(append(queue, m.end), m.payloads...)
		}
	}
	e.complete = true
}

// follow returns where a trace leads, before any promise that comes after its last step.
func (e *explorer) follow(s spot, trace []equality.Step, rounds []int64) (spot, error) {
	for _, step := range trace {
		var err error
		if step.Kind == equality.StepRepeat {
			for round := int64(0); round < step.Times.Int64() && err == nil; round++ {
				s, err = e.follow(s, step.Trace, append(slices.Clip(rounds), round))
			}
		} else {
			s, err = e.send(e.pastPromises(s), step, rounds)
		}
		if err != nil {
			return s, err
		}
	}
	return s, nil
}

// pastPromises returns the next message, or the first promise before it that is false.
func (e *explorer) pastPromises(s spot) spot {
	for s = e.head(s); ; {
		guard, ok := s.tree.(*types.Guard)
		if !ok || !s.holds(guard.Cond) {
			return s
		}
		s = e.head(s.part(1, guard.Next))
	}
}

func (e *explorer) send(s spot, step equality.Step, rounds []int64) (spot, error) {
	switch t := s.tree.(type) {
	case *types.Choice:
		i := slices.IndexFunc(t.Branches, func(b types.Branch) bool { return b.Label == step.Label })
		if i >= 0 && step.Sender == s.party() {
			return s.part(i, t.Branches[i].Next), nil
		}
	case *types.IndexQuantifier:
		if step.Kind != equality.StepNumber || step.Sender != s.party() {
			break
		}
		n := step.Value.Int64()
		for i, stride := range step.Strides {
			n += stride.Int64() * rounds[i]
		}
		if n >= 0 || t.Sort == arith.Integer {
			return s.with(t.Var, big.NewInt(n)).part(0, t.Next), nil
		}
	case *types.Channel:
		if step.Kind == equality.StepChannel {
			return payloadOf(s, t), nil
		}
		if step.Kind == equality.StepContinue {
			return s.part(1, t.Next), nil
		}
	case *types.Modal:
		if step.Kind == equality.StepContinue {
			return s.part(0, t.Next), nil
		}
	}
	return s, fmt.Errorf("%q does not fit %v", step, s.tree)
}
