package validity

import (
	"slices"

	"github.com/sessioneq/sessioneq/types"
)

// A definition is contractive if unfolding it comes to a message. What decides
// that is how its body starts: the parts that lie behind no message, but only
// behind delays, duals, rec binders, conditionals and aliases. Aliases are not
// filled in, which could take exponential time. Each is summed up once instead,
// by the type parameters that it may start with.

// A start says with which of its type parameters an alias may start.
type start struct {
	params []int // in ascending order

	// forwards says that the alias is just its one such parameter, or the dual
	// of that if mirrored, with neither a delay nor a conditional before it.
	forwards, mirrored bool
}

// exposes reports whether no message need come before type argument i.
func (s *start) exposes(i int) bool {
	if s == nil {
		return false
	}
	_, found := slices.BinarySearch(s.params, i)
	return found
}

// A flaw is why a definition is not contractive.
type flaw struct {
	cycle *Decl // the name by which it leads back to itself; if nil, it starts with a parameter
}

// A startSearch goes depth first from each body to the names that it starts
// with. It keeps its own stack, since a chain of aliases may be very long. The
// trees have not been validated yet, and may be anything at all.
type startSearch struct {
	*builder
	state []uint8 // by Given
	path  []startFrame
	todo  []types.Type // of all the frames
}

// A startFrame is a definition whose start is being read.
type startFrame struct {
	decl     *Decl
	firstJob int // where its part of todo begins

	vars             []types.Var // that it starts with
	mirrored, halted bool        // an odd number of duals were passed; a delay or a conditional was

	nodes int
	seen  map[types.Type]struct{} // once there are many nodes, which may be shared or cyclic
}

// findStarts sums up each alias, and notes the definitions that are not contractive.
func (b *builder) findStarts(decls []*Decl) {
	s := startSearch{builder: b}
	turn := 0
	for _, d := range decls {
		if !hasOpenStart(d) {
			continue
		}
		if s.state == nil {
			s.state = make([]uint8, len(decls))
		}
		if s.state[d.Given] == unseen {
			s.enter(d)
		}
		for ; len(s.path) > 0; turn++ {
			if b.endedAt(turn) {
				return
			}
			if top := &s.path[len(s.path)-1]; len(s.todo) > top.firstJob {
				s.step(top)
			} else {
				s.leave(top)
			}
		}
	}
}

// hasOpenStart reports whether d is a definition whose body is not plainly a message.
func hasOpenStart(d *Decl) bool {
	if d == nil || d.Base || d.Equation {
		return false
	}
	switch d.Body().(type) {
	case types.Var, *types.Named, *types.Delay, *types.Mirror, *types.Recursive, *types.IfElse:
		return true
	default:
		return false
	}
}

func (s *startSearch) enter(d *Decl) {
	s.state[d.Given] = onPath
	s.path = append(s.path, startFrame{decl: d, firstJob: len(s.todo)})
	s.todo = append(s.todo, d.Body())
}

// step reads the next part of f, unless that is a name which has to be read first.
func (s *startSearch) step(f *startFrame) {
	t := s.todo[len(s.todo)-1]
	if use, _ := t.(*types.Named); use != nil {
		if def := s.table.names.find(use.Name); hasOpenStart(def) {
			switch s.state[def.Given] {
			case unseen:
				s.enter(def)
				return
			case onPath: // the others on the cycle depend on this one
				s.note(f.decl, flaw{cycle: def})
			}
		}
	}
	s.todo = s.todo[:len(s.todo)-1]
	switch t := t.(type) {
	case types.Var:
		f.vars = append(f.vars, t)
	case *types.Named:
		if t != nil && f.isNew(t) {
			s.arguments(f, t)
		}
	case *types.Delay:
		if t != nil && f.isNew(t) {
			f.halted = true
			s.todo = append(s.todo, t.Next)
		}
	case *types.Mirror:
		if t != nil && f.isNew(t) {
			f.mirrored = !f.mirrored
			s.todo = append(s.todo, t.Of)
		}
	case *types.Recursive:
		if t != nil && f.isNew(t) {
			s.todo = append(s.todo, t.Body)
		}
	case *types.IfElse:
		if t != nil && f.isNew(t) {
			f.halted = true
			s.todo = append(s.todo, t.Else, t.Then)
		}
	}
}

// arguments goes on in those type arguments that the name may start with.
func (s *startSearch) arguments(f *startFrame, use *types.Named) {
	def := s.table.Lookup(use.Name)
	if def == nil || def.start == nil || len(use.TypeArgs) != len(def.TypeVars) {
		return
	}
	f.halted = f.halted || !def.start.forwards
	f.mirrored = f.mirrored != def.start.mirrored
	for _, i := range def.start.params {
		s.todo = append(s.todo, use.TypeArgs[i])
	}
}

// isNew reports false only for a node that has been read before.
func (f *startFrame) isNew(node types.Type) bool {
	const few = 32 // so many nodes are more quickly read again than remembered
	f.nodes++
	if f.nodes <= few {
		return true
	}
	if f.seen == nil {
		f.seen = map[types.Type]struct{}{}
	}
	before := len(f.seen)
	f.seen[node] = struct{}{}
	return len(f.seen) > before
}

func (s *startSearch) leave(f *startFrame) {
	d := f.decl
	switch params := placesAmong(d.TypeVars, f.vars); {
	case len(params) == 0:
	case d.Alias:
		d.start = &start{params: params, forwards: !f.halted, mirrored: f.mirrored}
	default:
		s.note(d, flaw{})
	}
	s.state[d.Given] = done
	s.path = slices.Delete(s.path, len(s.path)-1, len(s.path))
}

// placesAmong returns the places of those params that are among vars.
func placesAmong(params, vars []types.Var) []int {
	slices.Sort(vars)
	var places []int
	for i, a := range params {
		if _, found := slices.BinarySearch(vars, a); found {
			places = append(places, i)
		}
	}
	return places
}

func (s *startSearch) note(d *Decl, why flaw) {
	if s.uncontractive == nil {
		s.uncontractive = map[int]flaw{}
	}
	s.uncontractive[d.Given] = why
}

// contractive reports what is wrong with the start of d, whose body is finite.
func (b *builder) contractive(d *Decl) {
	if !hasOpenStart(d) {
		return
	}
	head, behind := d.Body(), ""
	for delay, _ := head.(*types.Delay); delay != nil; delay, _ = head.(*types.Delay) {
		head = delay.Next
		behind = " behind delays"
	}
	_, isName := head.(*types.Named)
	if _, isVar := head.(types.Var); !isName && !isVar {
		behind = " behind dual, rec or a conditional"
	}
	const advice = "; for an alias, write := in place of ="
	var f *Fault
	switch why, flawed := b.uncontractive[d.Given]; {
	case isName && !d.Alias:
		f = b.fault(NotContractive, "type %s is not contractive: its body is a name"+behind+advice, d.Name)
	case !flawed:
		return
	case why.cycle == nil:
		f = b.fault(NotContractive, "type %s is not contractive: its body is a type variable"+behind+advice, d.Name)
	case why.cycle == d:
		f = b.fault(NotContractive, "type %s is not contractive: it leads back to itself before any message", d.Name)
	default:
		f = b.fault(NotContractive, "type %s is not contractive: through %s it leads back to itself before any message", d.Name, why.cycle.Name)
	}
	f.Path = []int{partFirstType}
}
