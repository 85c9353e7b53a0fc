package program

import (
	"slices"

	"github.com/sessioneq/sessioneq/equality/internal/kernel"
	"github.com/sessioneq/sessioneq/internal/arithmetic/num"
	"github.com/sessioneq/sessioneq/internal/arithmetic/poly"
	"github.com/sessioneq/sessioneq/internal/budget"
)

// A Move is a step of a trace whose numbers are still open.
type Move struct {
	Kind    kernel.StepKind
	Label   string
	Binder  string      // what the user calls the number
	Value   poly.Poly   // the number, the count of a repeat, or the delay
	Delay   bool        // the step is taken only if Value is positive
	Strides []poly.Poly // of a number, for each enclosing repeat
	Body    []Move
}

// MapMoves returns the moves with f applied to each, those in repeats first.
func MapMoves(m *budget.Meter, moves []Move, f func(*Move)) []Move {
	m.Spend(2 * len(moves))
	moves = slices.Clone(moves)
	for i := range moves {
		moves[i].Body = MapMoves(m, moves[i].Body, f)
		f(&moves[i])
	}
	return moves
}

// EachMove calls f on each move, also within repeats.
func EachMove(moves []Move, f func(*Move)) {
	for i := range moves {
		f(&moves[i])
		EachMove(moves[i].Body, f)
	}
}

// Steps appends the steps of moves under the given values. It writes out short repeats.
func Steps(m *budget.Meter, steps []kernel.Step, moves []Move, value func(poly.Var) num.Int) []kernel.Step {
	return emitter{m: m, value: value}.emit(steps, moves)
}

type emitter struct {
	m      *budget.Meter
	value  func(poly.Var) num.Int
	rounds []int64 // of each enclosing repeat that is written out, or -1
}

func (e emitter) emit(steps []kernel.Step, moves []Move) []kernel.Step {
	const short = 3
	for _, move := range moves {
		e.m.Spend(2)
		step := kernel.Step{Kind: move.Kind, Label: move.Label, Value: poly.Constant(move.Value.Eval(e.m, e.value))}
		switch {
		case move.Delay && step.Value.IsZero():
			continue
		case move.Delay:
			step.Value = poly.Poly{}
		case move.Kind == kernel.StepNumber:
			e.stride(&step, move.Strides)
		case move.Kind == kernel.StepRepeat && step.Value.Const.Cmp(num.Of(short)) <= 0:
			times, _ := step.Value.Const.Int64()
			for round := range times {
				steps = e.within(round).emit(steps, move.Body)
			}
			continue
		case move.Kind == kernel.StepRepeat:
			step.Body = e.within(-1).emit(nil, move.Body)
		}
		steps = append(steps, step)
	}
	return steps
}

func (e emitter) within(round int64) emitter {
	e.rounds = append(slices.Clip(e.rounds), round)
	return e
}

func (e emitter) stride(step *kernel.Step, strides []poly.Poly) {
	for i, open := range strides {
		stride := open.Eval(e.m, e.value)
		if e.rounds[i] < 0 {
			step.Strides = append(step.Strides, poly.Constant(stride))
		} else {
			step.Value = step.Value.AddConst(stride.Mul(num.Of(e.rounds[i])))
		}
	}
	if !slices.ContainsFunc(step.Strides, func(s poly.Poly) bool { return !s.IsZero() }) {
		step.Strides = nil
	}
}

// A path is a list of moves that shares its start with others.
type path struct {
	before *path
	move   Move
	inner  *path // if set, stands here in place of move
	call   bool  // inner is meant even if it is nil
	length int   // stops counting past MaxRoute
}

// MaxRoute bounds a route, which calls can make exponentially long.
const MaxRoute = 200_000

func (p *path) len() int {
	if p == nil {
		return 0
	}
	return p.length
}

func (p *path) then(move Move) *path { return &path{before: p, move: move, length: p.len() + 1} }

func (p *path) thenAll(inner *path) *path {
	return &path{before: p, inner: inner, call: true, length: min(p.len()+inner.len(), MaxRoute+1)}
}

func (p *path) moves(m *budget.Meter) []Move {
	m.Spend(4 * p.len())
	moves := make([]Move, 0, p.len())
	for pending := []*path{p}; len(pending) > 0; {
		last := pending[len(pending)-1]
		pending = pending[:len(pending)-1]
		m.Spend(2)
		switch {
		case last == nil:
		case last.call:
			pending = append(pending, last.before, last.inner)
		default:
			moves = append(moves, last.move)
			pending = append(pending, last.before)
		}
	}
	slices.Reverse(moves)
	return moves
}

// Route returns the moves of an edge of a parametric graph. Their numbers mean nothing.
func (e *Edge) Route(m *budget.Meter) []Move {
	if e.path.len() > MaxRoute {
		m.Exceed("steps in a trace")
	}
	return e.path.moves(m)
}
