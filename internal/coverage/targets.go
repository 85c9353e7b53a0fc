package coverage

import (
	"strconv"

	"github.com/sessioneq/sessioneq/arith"
	"github.com/sessioneq/sessioneq/internal/arithmetic/logic"
	"github.com/sessioneq/sessioneq/internal/arithmetic/lower"
	"github.com/sessioneq/sessioneq/internal/arithmetic/num"
	"github.com/sessioneq/sessioneq/internal/arithmetic/piecewise"
	"github.com/sessioneq/sessioneq/internal/arithmetic/poly"
	"github.com/sessioneq/sessioneq/internal/automaton"
	"github.com/sessioneq/sessioneq/internal/budget"
	"github.com/sessioneq/sessioneq/internal/reachability"
	"github.com/sessioneq/sessioneq/internal/route"
	"github.com/sessioneq/sessioneq/internal/spelling"
	"github.com/sessioneq/sessioneq/internal/term"
	"github.com/sessioneq/sessioneq/internal/validity"
)

// A Kind of target.
type Kind uint8

// The kinds.
const (
	Branch Kind = iota // a label is sent
	Edge               // a promise or a conditional is passed, with a comparison on one side of its edge
	Barred             // a label is sent where such a comparison just rules out another
	Step               // a div or a mod is on one side of a step
	Hint               // a bug may well lie here, but coverage does not count it
)

// A Target is one thing to reach, at one place in the text.
type Target struct {
	Site
	Marks route.Goal // one for each state that is written there
}

// A Site tells a target from all others.
type Site struct {
	Kind  Kind
	Place *term.Node
	Part  int    // of Place, or [automaton.NoPart]
	Where string // the condition in the user's variables, such as n = 99; empty for a Branch
}

// Label returns that of the branch at which the target lies, or "".
func (s Site) Label() string {
	if s.Place.Form != term.Choice || s.Part == automaton.NoPart {
		return ""
	}
	return s.Place.Labels[s.Part]
}

func (s Site) String() string {
	branch := "the branch " + validity.Show(spelling.Name(s.Label()))
	switch s.Kind {
	case Branch:
		return branch
	case Barred:
		return "the edge " + validity.Show(s.Where) + ", which bars " + branch
	case Step:
		return "the step " + validity.Show(s.Where)
	default:
		return "the edge " + validity.Show(s.Where)
	}
}

type finder struct {
	*Chart
	m       *budget.Meter
	indices map[Site]int
}

func (c *Chart) findTargets(m *budget.Meter) {
	f := finder{c, m, map[Site]int{}}
	for _, s := range c.States {
		if s.Node == nil {
			continue
		}
		facts := c.states[s.ID]
		if s.Kind == automaton.Promise || s.Kind == automaton.Conditional {
			f.edges(spot{Edge, automaton.NoPart, s.Mark(facts.canMove)}, s.Out[0].Guard)
		}
		for i, e := range s.Out {
			if s.Kind == automaton.Choice {
				f.add(spot{Branch, e.Part, e.Mark(facts.onward[i])}, automaton.Always, automaton.Always)
				f.barred(e, facts.possible[i])
			}
			for _, let := range e.Guard.Lets {
				f.turns(e, let.Let)
			}
		}
	}
}

// A spot is where targets of one kind may lie. The guard of the mark holds in each.
type spot struct {
	kind Kind
	part int
	mark *automaton.Edge
}

func (s spot) hint() spot { return spot{Hint, s.part, s.mark} }

// add makes a target of being at a spot where a condition holds, unless that is plainly
// impossible. The target is known by the condition that is shown.
func (f finder) add(at spot, when, shown automaton.Condition) {
	when = automaton.Both(f.m, at.mark.Inputs(), when, at.mark.Guard)
	narrowed := at.mark.Mark(when)
	if when.Formula == logic.False || when.Formula != logic.True && reachability.Absurd(f.m, route.Goal{narrowed}) {
		return
	}
	s := at.mark.From
	site := Site{Kind: at.kind, Place: s.Place(), Part: at.part}
	if at.kind != Branch {
		f.m.Spend(8 * shown.Formula.Size())
		site.Where = write(s, shown)
	}
	i, known := f.indices[site]
	if !known {
		i = len(f.Targets)
		f.indices[site] = i
		f.Targets = append(f.Targets, &Target{Site: site})
	}
	f.Targets[i].Marks = append(f.Targets[i].Marks, narrowed)
	if at.kind != Hint {
		f.states[s.ID].marks = append(f.states[s.ID].marks, mark{narrowed, i})
	}
}

// write gives a condition on the inputs of an edge of s in the text form.
func write(s *automaton.State, c automaton.Condition) string {
	names := s.Names()
	name := func(v poly.Var) arith.Var {
		switch i := v.Index(); {
		case i < s.Node.Params():
			return names[i]
		case i == len(s.Vars):
			return names[len(names)-1]
		default:
			return arith.Var("_" + strconv.Itoa(i)) // an index within a type argument
		}
	}
	return lower.NewRaiser(c.Locals, name).Prop(c.Formula).String()
}

// with returns another formula over the locals of c.
func with(c automaton.Condition, formula *logic.Formula) automaton.Condition {
	c.Formula = formula
	return c
}

// edges adds the sides of each comparison in a condition. Where another comparison may hide
// a slip in this one, as in a > 9 \/ b > 9, a hint asks for that side with nothing to hide it.
func (f finder) edges(at spot, c automaton.Condition) {
	for _, atom := range freeAtoms(c.Formula) {
		for _, side := range sides(atom) {
			f.add(at, with(c, side), with(c, side))
			decides := decisive(f.m, c.Formula, atom)
			hidden := automaton.Both(f.m, at.mark.Inputs(), with(c, logic.And(side, logic.Not(decides))), at.mark.Guard)
			if decides != logic.True && !reachability.Absurd(f.m, route.Goal{at.mark.Mark(hidden)}) {
				alone := with(c, logic.And(side, decides))
				f.add(at.hint(), alone, alone)
			}
		}
	}
}

// barred adds the targets at which the branch e is not possible. A counter that moves in
// strides may jump over an edge, so hints ask for anywhere beyond it.
func (f finder) barred(e *automaton.Edge, possible automaton.Condition) {
	if possible.Formula.Width() == 0 {
		return
	}
	s := e.From
	at := spot{Barred, e.Part, s.Mark(automaton.Both(f.m, s.Vars, possible.Not(), f.CanMove(s)))}
	f.edges(at, possible)
	for _, atom := range freeAtoms(possible.Formula) {
		if atom.Op == logic.OpGe {
			beyond := with(possible, logic.Not(atom))
			f.add(spot{Hint, e.Part, s.Mark(automaton.Always)}, beyond, beyond)
		}
	}
}

// turns adds the steps of a div or a mod, and hints at where a min, a max or an if changes sides.
func (f finder) turns(e *automaton.Edge, let piecewise.Let) {
	at := spot{Step, e.Part, e.Mark(f.Onward(e))}
	if e.From.Kind != automaton.Choice {
		at.part = automaton.NoPart
	}
	if let.Op != piecewise.Div && let.Op != piecewise.Mod {
		turn := let.Choice(f.m)
		if let.Op != piecewise.If {
			turn = logic.Eq(let.A, let.B)
		}
		f.edges(at.hint(), with(e.Guard, turn))
		return
	}
	locals := e.Guard.Locals
	remainder := locals.Apply(f.m, piecewise.Let{Op: piecewise.Mod, A: let.A, B: let.B})
	c := automaton.NewCondition(logic.True, locals)
	last := let.B.AddConst(num.Of(-1))
	if let.B.IsConst() {
		last = poly.Constant(let.B.Const.Abs().Sub(num.Of(1)))
	}
	// Variables that are all 0 are on a step by chance, and show nothing.
	moved := logic.Ne(let.A, poly.Constant(let.A.Const))
	for _, side := range [...]*logic.Formula{logic.Zero(remainder), logic.Eq(remainder, last)} {
		f.add(at, with(c, logic.And(side, moved)), with(c, side))
	}
	for _, further := range [...]*logic.Formula{
		logic.And(logic.Eq(remainder, poly.Int(1)), logic.Gt(let.A, let.B)),
		logic.And(logic.Eq(remainder, last), logic.Gt(let.A, let.B)),
		logic.And(logic.Zero(remainder), logic.Gt(let.A, let.B)),
	} {
		f.add(at.hint(), with(c, further), with(c, further))
	}
}

// freeAtoms returns the atoms of f that lie under no quantifier.
func freeAtoms(f *logic.Formula) (atoms []*logic.Formula) {
	if f.IsAtom() {
		return []*logic.Formula{f}
	}
	if f.Op == logic.OpAnd || f.Op == logic.OpOr {
		for _, arg := range f.Args {
			atoms = append(atoms, freeAtoms(arg)...)
		}
	}
	return atoms
}

// sides returns the conditions under which an atom is only just true, or only just false.
func sides(atom *logic.Formula) []*logic.Formula {
	at := atom.Poly
	below := at.AddConst(num.Of(1)) // it is 0 where the polynomial is -1
	above := at.AddConst(num.Of(-1))
	switch atom.Op {
	case logic.OpGe:
		return []*logic.Formula{logic.Zero(at), logic.Zero(below)}
	case logic.OpEq, logic.OpNe:
		return []*logic.Formula{logic.Zero(below), logic.Zero(at), logic.Zero(above)}
	default:
		d := atom.Divisor
		moved := logic.Ne(at, poly.Constant(at.Const))
		return []*logic.Formula{logic.Divides(d, below), logic.And(logic.Divides(d, at), moved), logic.Divides(d, above)}
	}
}

// decisive returns the condition under which the truth of f hangs on one of its atoms.
func decisive(m *budget.Meter, f, atom *logic.Formula) *logic.Formula {
	opposite := logic.Not(atom)
	assuming := func(holds bool) *logic.Formula {
		return f.MapAtoms(m, func(other *logic.Formula) *logic.Formula {
			switch {
			case other.Equal(atom):
				return logic.Bool(holds)
			case other.Equal(opposite):
				return logic.Bool(!holds)
			default:
				return other
			}
		})
	}
	yes := assuming(true)
	no := assuming(false)
	return logic.Or(logic.And(yes, logic.Not(no)), logic.And(no, logic.Not(yes)))
}
