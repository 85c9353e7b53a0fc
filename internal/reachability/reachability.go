// Package reachability asks of one type whether a conversation can get somewhere.
//
// The question is put to package equality as a subtyping, so each answer rests on the
// kernel: a goal is reached only by a trace that it has replayed, and unreachable only by
// a derivation that it has checked. Trusted are the statement of that subtyping in
// encode.go, the reading of its trace in trace.go, and the code that sets a verdict.
//
// One query rules out any number of goals. Package route finds most of the others at
// one go, and leaves for the engines only those that it misses.
package reachability

import (
	"context"
	"slices"

	"github.com/sessioneq/sessioneq/equality"
	"github.com/sessioneq/sessioneq/internal/arithmetic/solver"
	"github.com/sessioneq/sessioneq/internal/automaton"
	"github.com/sessioneq/sessioneq/internal/budget"
	"github.com/sessioneq/sessioneq/internal/route"
)

// A Verdict says whether a goal is reached.
type Verdict uint8

// The verdicts.
const (
	Unknown Verdict = iota
	Reached
	Unreachable
)

// An Answer is a verdict on one goal.
type Answer struct {
	Verdict Verdict
	Way     *route.Leg // for Reached: the last leg of a route from the root, without rules
	Reason  string     // for Unknown
}

// Steps returns the default budget of a query on a signature of that many nodes. It has
// more for each than that of package equality, as the claim is larger than the signature.
func Steps(nodes int) int64 {
	const base, perNode = 20_000_000, 2_000
	return base + perNode*int64(nodes)
}

const (
	// fruitlessQueries is how many budgets may be spent on queries that decide nothing. It is
	// enough to tell a few hard goals from hundreds of easy ones, by halving.
	fruitlessQueries = 10
	// A query about half of some goals, which could not be decided together, gets this part of the budget.
	halvingPart = 4
)

// Decide answers for each goal, with a budget of that many steps for each query. The error is that of the context.
func Decide(ctx context.Context, g *automaton.Graph, goals []route.Goal, steps int64) ([]Answer, error) {
	d := decision{ctx: ctx, graph: g, goals: goals, answers: make([]Answer, len(goals)), steps: steps}
	d.spare = fruitlessQueries * min(steps, 1<<56)
	var possible, absurd []int
	m := budget.New(ctx, steps)
	for i, goal := range goals {
		if Absurd(m, goal) {
			absurd = append(absurd, i)
		} else {
			possible = append(possible, i)
		}
	}
	for found := true; found; {
		found = d.survey(d.open(possible))
	}
	// Those that need no invariant go apart from the rest, so that a hard goal does not hold them up.
	d.search(absurd, d.open(possible))
	return d.answers, ctx.Err()
}

// Absurd reports whether the guard of each mark of a goal is plainly never true.
func Absurd(m *budget.Meter, goal route.Goal) (absurd bool) {
	const effort = 50_000 // about a millisecond
	_ = m.Run(func() {
		m.Try(effort, func() {
			absurd = !slices.ContainsFunc(goal, func(e *automaton.Edge) bool {
				status, _ := solver.Check(m, e.Guard.Formula, e.Guard.Locals.Facts())
				return status != solver.Unsat
			})
		})
	})
	return absurd
}

type decision struct {
	ctx     context.Context
	graph   *automaton.Graph
	goals   []route.Goal
	answers []Answer
	steps   int64 // for one query
	spare   int64 // for all that decide nothing
}

func (d *decision) root() automaton.Position { return automaton.Position{State: d.graph.Root()} }

// open returns those of some goals that have no verdict.
func (d *decision) open(goals []int) []int {
	return slices.DeleteFunc(slices.Clone(goals), func(i int) bool { return d.answers[i].Verdict != Unknown })
}

// A batch is some goals to ask about at once.
type batch struct {
	goals  []int
	halved bool
}

// search asks the engines. A trace settles one goal of a batch, and a proof all. A batch that
// stays undecided is halved.
func (d *decision) search(batches ...[]int) {
	var queue []batch
	for _, goals := range batches {
		queue = append(queue, batch{goals: goals})
	}
	for ; len(queue) > 0 && d.ctx.Err() == nil; queue = queue[1:] {
		b := queue[0]
		steps := d.steps
		if b.halved && len(b.goals) > 1 {
			steps /= halvingPart
		}
		for len(b.goals) > 0 && d.spare >= 0 && d.ask(b.goals, steps) {
			b.goals = d.open(b.goals)
		}
		if half := len(b.goals) / 2; half > 0 && d.spare >= 0 {
			queue = append(queue, batch{b.goals[:half], true}, batch{b.goals[half:], true})
		}
	}
	for i := range d.answers {
		if a := &d.answers[i]; a.Verdict == Unknown && a.Reason == "" {
			a.Reason = equality.Reason{Cause: equality.CauseBudget}.String()
		}
	}
}

// ask makes a query about some goals, and reports whether that settled any.
func (d *decision) ask(goals []int, steps int64) bool {
	var marks []*automaton.Edge
	for _, i := range goals {
		marks = append(marks, d.goals[i]...)
	}
	result, run, reason := d.check(marks, true, steps)
	if result.Verdict == equality.Counterexample && guesses(run) {
		// That run may be no conversation, but another may be one.
		d.spare -= result.Steps
		result, run, _ = d.check(marks, false, steps)
		if result.Verdict != equality.Counterexample {
			result.Verdict = equality.Unknown
			reason = "it depends on type arguments that keep growing"
		}
	}
	settled := false
	for _, i := range goals {
		switch {
		case result.Verdict == equality.Success:
			d.answers[i] = Answer{Verdict: Unreachable}
			settled = true
		case result.Verdict == equality.Counterexample && slices.Contains(d.goals[i], markOf(run)):
			d.answers[i] = Answer{Verdict: Reached, Way: &route.Leg{Steps: run}}
			settled = true
		default:
			d.answers[i].Reason = reason
		}
	}
	if !settled {
		const stating = 100 // about the steps that a state of the claim takes to be made
		d.spare -= result.Steps + stating*int64(len(d.graph.States))
	}
	return settled
}

// check returns the verdict on the claim that no mark is taken, and its run or its reason.
func (d *decision) check(marks []*automaton.Edge, guessing bool, steps int64) (result equality.Result, run route.Route, reason string) {
	c, err := newClaim(d.ctx, d.graph, marks, nil, guessing)
	if err == nil {
		result, err = c.checker.Check(d.ctx, c.from(d.root()), equality.Budget(steps))
	}
	switch {
	case err != nil:
		return equality.Result{Steps: steps}, nil, "the arithmetic is too large or too hard to state the question"
	case result.Verdict == equality.Counterexample:
		return result, c.route(result.Witness.Trace), ""
	case result.Reason.Cause == equality.CauseInvariant:
		return result, nil, "neither an invariant nor a conversation was found"
	}
	// The types in the reason are those of the claim, which mean nothing to the user.
	return result, nil, equality.Reason{Cause: result.Reason.Cause, Limit: result.Reason.Limit}.String()
}

// guesses reports whether a route takes an edge that is a guess.
func guesses(r route.Route) bool {
	return slices.ContainsFunc(r, func(s route.Step) bool { return s.Edge != nil && s.Edge.Guess || guesses(s.Body) })
}
