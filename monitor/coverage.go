package monitor

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"sync/atomic"

	"github.com/sessioneq/sessioneq/equality"
	"github.com/sessioneq/sessioneq/internal/arithmetic/num"
	"github.com/sessioneq/sessioneq/internal/automaton"
	"github.com/sessioneq/sessioneq/internal/budget"
	"github.com/sessioneq/sessioneq/internal/conversation"
	"github.com/sessioneq/sessioneq/internal/coverage"
	"github.com/sessioneq/sessioneq/internal/position"
	"github.com/sessioneq/sessioneq/internal/reachability"
	"github.com/sessioneq/sessioneq/internal/route"
	"github.com/sessioneq/sessioneq/internal/term"
	"github.com/sessioneq/sessioneq/internal/validity"
	"github.com/sessioneq/sessioneq/signature"
	"github.com/sessioneq/sessioneq/syntax"
	"github.com/sessioneq/sessioneq/types"
)

// A Coverage counts how often the conversations of one type reach each of its targets:
// each branch, each side of the edge of a comparison, and each side of a step of a div or a mod.
// It is safe for many goroutines.
type Coverage struct {
	chartHolder
	start  *term.Term
	counts []atomic.Int64 // for each target of the chart
}

type chartHolder = coverage.Holder

var errNoCoverage = errors.New("monitor: the Coverage was not made by NewCoverage")

// NewCoverage returns a coverage of t in which nothing has been reached.
// The type must be as for [New], and is an error if it has too many states to list.
func NewCoverage(sig *signature.Signature, t types.Type) (*Coverage, error) {
	start, err := closedTerm(sig, t)
	if err != nil {
		return nil, err
	}
	var chart *coverage.Chart
	meter := budget.New(context.Background(), chartingSteps(sig))
	if err := meter.Run(func() { chart = coverage.New(meter, start) }); err != nil {
		return nil, fmt.Errorf("monitor: cannot list the targets of the type: %w", err)
	}
	return &Coverage{coverage.Hold(chart, sig), start, make([]atomic.Int64, len(chart.Targets))}, nil
}

func chartingSteps(sig *signature.Signature) int64 {
	return reachability.Steps(validity.TableOf(sig).Size())
}

// Monitor is [New] for one more conversation that counts. So does each channel that is sent in it.
// A message that is refused reaches nothing.
func (c *Coverage) Monitor() (*Monitor, error) {
	if c == nil || c.start == nil {
		return nil, errNoCoverage
	}
	_, sig := coverage.HeldBy(c)
	m, err := startAt(sig, c.start)
	if err != nil {
		return nil, err
	}
	counter := c.attach(m)
	counter.run(func() { counter.chart.Start(&counter.evaluator, counter.pass) })
	return m, nil
}

// A counter counts the messages of one monitor.
type counter struct {
	*Coverage
	chart     *coverage.Chart
	cursor    *conversation.Cursor
	evaluator automaton.Evaluator
	number    num.Int // of the message that is being counted
}

func (c *Coverage) attach(m *Monitor) *counter {
	m.coverage = c
	chart, _ := coverage.HeldBy(c)
	counter := &counter{Coverage: c, chart: chart, cursor: conversation.CursorOf(m)}
	counter.evaluator.Meter = new(budget.Meter)
	counter.cursor.Watcher = counter.count
	return counter
}

func (c *counter) pass(e *automaton.Edge, values []num.Int) {
	c.chart.Reached(&c.evaluator, e, values, c.number, func(target int) { c.counts[target].Add(1) })
}

// run gives f the steps of one message. What it cannot work out in those is not counted.
func (c *counter) run(f func()) {
	c.evaluator.Meter.Reset(context.Background(), conversation.Steps)
	_ = c.evaluator.Meter.Run(f)
}

func (c *counter) count(part int) {
	c.run(func() {
		at, charted := c.chart.Locate(c.evaluator.Meter, c.cursor)
		if !charted {
			return
		}
		c.number = c.cursor.Number()
		edges := at.State.Out // a channel goes into both of its parts
		if at.State.Kind == automaton.Choice {
			edges = edges[part : part+1]
		}
		for _, e := range edges {
			c.chart.Take(&c.evaluator, e, at.Values, c.number, c.pass)
		}
	})
}

// A Target is a branch, or one side of an edge or a step.
type Target struct {
	// Location is the branch, the promise or the conditional, or the message after which an index takes
	// a step. Its Definition is empty for a part of the type that was given. Position is the same
	// place, and has no line unless the signature came from [syntax.File.Signature].
	Location equality.Location
	Position syntax.Position

	Label string // if the place is a branch
	Where string // for an edge or a step, the values that reach it, such as "n = 99"
	Count int64  // how often it has been reached

	text string
}

// String gives the place and the target, such as "mail.rast:19:38: the edge n = 99".
func (t Target) String() string { return position.In(t.Position, t.Location) + t.text }

// Targets returns all targets with their counts so far, in the order of the text. It leaves out
// those that are proved unreachable, which takes about as long as package lint does.
// The error is that of the context.
func (c *Coverage) Targets(ctx context.Context) ([]Target, error) {
	if c == nil || c.start == nil {
		return nil, errNoCoverage
	}
	ctx = cmp.Or(ctx, context.Background())
	chart, sig := coverage.HeldBy(c)
	counts := make([]int64, len(c.counts))
	var missed []route.Goal
	for i, t := range chart.Targets {
		counts[i] = c.counts[i].Load()
		if counts[i] == 0 && t.Kind != coverage.Hint {
			missed = append(missed, t.Marks)
		}
	}
	answers, err := reachability.Decide(ctx, chart.Graph, missed, chartingSteps(sig))
	if err != nil {
		return nil, err
	}
	var targets []Target
	var finder position.Finder
	for i, t := range chart.Targets {
		if t.Kind == coverage.Hint {
			continue
		}
		if counts[i] == 0 {
			verdict := answers[0].Verdict
			answers = answers[1:]
			if verdict == reachability.Unreachable {
				continue
			}
		}
		target := Target{Label: t.Label(), Where: t.Where, Count: counts[i], text: t.String()}
		target.Location, target.Position = finder.Find(sig, t.Place, t.Part)
		targets = append(targets, target)
	}
	place := func(t Target) position.Place { return position.Place{Location: t.Location, Label: t.Label != ""} }
	slices.SortStableFunc(targets, func(a, b Target) int { return position.Compare(sig, place(a), place(b)) })
	return targets, nil
}
