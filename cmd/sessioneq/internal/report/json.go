package report

import (
	"encoding/json"
	"maps"
	"math/big"
	"strings"

	"github.com/sessioneq/sessioneq/arith"
	"github.com/sessioneq/sessioneq/cmd/sessioneq/internal/console"
	"github.com/sessioneq/sessioneq/cmd/sessioneq/internal/document"
	"github.com/sessioneq/sessioneq/equality"
	"github.com/sessioneq/sessioneq/internal/traversal"
	"github.com/sessioneq/sessioneq/syntax"
)

// maxTypeText bounds "left" and "right", which programs may want to parse.
const maxTypeText = 256 << 10

// A record is one line. Its fields may be added to, never renamed or removed.
type record struct {
	File           string            `json:"file"`
	Line           int               `json:"line"`
	Column         int               `json:"column"`
	Kind           document.Kind     `json:"kind,omitempty"`
	Name           string            `json:"name,omitempty"`
	Verdict        string            `json:"verdict,omitempty"`
	Nanos          *int64            `json:"nanos,omitempty"`
	Steps          *int64            `json:"steps,omitempty"`
	Reason         string            `json:"reason,omitempty"`
	Error          string            `json:"error,omitempty"`
	Code           document.Code     `json:"code,omitempty"`
	Counterexample *Counterexample   `json:"counterexample,omitempty"`
	Breaks         []*Counterexample `json:"breaks,omitempty"`
	Condition      string            `json:"condition,omitempty"`
	Exact          *bool             `json:"exact,omitempty"`
	Open           string            `json:"open,omitempty"`

	findingFields
}

// A Counterexample is one as JSON has it.
type Counterexample struct {
	Values   arith.Model `json:"values"`
	Trace    []step      `json:"trace"`
	Loop     []step      `json:"loop,omitempty"`
	Swapped  bool        `json:"swapped,omitempty"`
	Left     string      `json:"left"`
	Right    string      `json:"right"`
	Mismatch string      `json:"mismatch"`
	Label    string      `json:"label,omitempty"`
	LeftAt   *location   `json:"left_at,omitempty"`
	RightAt  *location   `json:"right_at,omitempty"`

	PromisesLess bool `json:"promises_less,omitempty"` // of a break
}

type location struct {
	File       string `json:"file"`
	Line       int    `json:"line"`
	Column     int    `json:"column"`
	Definition string `json:"definition,omitempty"`
}

type step struct {
	Step    string     `json:"step"`
	Sender  string     `json:"sender,omitempty"`
	Label   string     `json:"label,omitempty"`
	Name    string     `json:"name,omitempty"`
	Value   *big.Int   `json:"value,omitempty"`
	Strides []*big.Int `json:"strides,omitempty"`
	Times   *big.Int   `json:"times,omitempty"`
	Trace   []step     `json:"trace,omitzero"`
}

// JSON prints one object a line.
type JSON struct{ Out *console.Writer }

// Entry prints a verdict or a fault.
func (j JSON) Entry(e document.Entry) {
	r := recordAt(e.Position)
	r.Name = e.Name
	r.Error = e.Error
	r.Code = e.Code
	if c := e.Condition; e.Kind == document.When {
		r.Condition = c.Holds.String()
		r.Exact = &c.Exact
		r.Steps = &c.Steps
		if !c.Exact {
			r.Open = c.Open.String()
		}
	} else if e.Kind != document.Fault {
		nanos := e.Elapsed.Nanoseconds()
		r.Kind = e.Kind
		r.Verdict = e.Result.Verdict.String()
		r.Nanos = &nanos
		r.Steps = &e.Result.Steps
		r.Counterexample = CounterexampleOf(document.Counterexample{Witness: e.Result.Witness, Places: e.Places}, e.Vars)
		if e.Result.Verdict == equality.Unknown {
			r.Reason = e.Result.Reason.String()
		}
	}
	j.print(r)
}

// Diff prints how each type changed.
func (j JSON) Diff(diff document.Diff) {
	for _, c := range diff.Changes {
		r := recordAt(c.Position)
		r.Name, r.Verdict, r.Reason = c.Name, c.Kind.String(), c.Detail
		for _, b := range c.Breaks {
			printed := CounterexampleOf(b, nil)
			printed.PromisesLess = promisesLess(b.Witness)
			r.Breaks = append(r.Breaks, printed)
			r.Counterexample = r.Breaks[0]
		}
		j.print(r)
	}
}

func recordAt(p syntax.Position) record { return record{File: p.File, Line: p.Line, Column: p.Column} }

func (j JSON) print(r record) {
	var line strings.Builder
	encoder := json.NewEncoder(&line)
	encoder.SetEscapeHTML(false) // types are full of < > &
	_ = encoder.Encode(r)        // strings and integers always encode
	j.Out.Lines("", line.String())
}

// CounterexampleOf returns nil for no witness. The vars are those of the query.
func CounterexampleOf(c document.Counterexample, vars []arith.Var) *Counterexample {
	w := c.Witness
	if w == nil {
		return nil
	}
	values := arith.Model{}
	for _, v := range vars {
		values[v] = new(big.Int) // for _, whose value cannot matter
	}
	maps.Copy(values, w.Values)
	return &Counterexample{
		Values: values, Trace: stepsOf(w.Trace), Loop: stepsOf(w.Loop), Swapped: w.Swapped,
		Left: traversal.Clip(w.Left.String(), maxTypeText), Right: traversal.Clip(w.Right.String(), maxTypeText),
		Mismatch: w.Mismatch.String(), Label: w.Label, LeftAt: locationOf(c.Places[0]), RightAt: locationOf(c.Places[1]),
	}
}

func locationOf(p document.Place) *location {
	if p.Position.Line == 0 {
		return nil
	}
	return &location{p.Position.File, p.Position.Line, p.Position.Column, p.Definition}
}

func stepsOf(trace []equality.Step) []step {
	steps := make([]step, len(trace))
	for i, s := range trace {
		steps[i].Step = s.Kind.String()
		if s.Sender != equality.Nobody {
			steps[i].Sender = s.Sender.String()
		}
		switch s.Kind {
		case equality.StepLabel:
			steps[i].Label = s.Label
		case equality.StepNumber:
			steps[i].Name = s.Name
			steps[i].Value = s.Value
			steps[i].Strides = s.Strides
		case equality.StepRepeat:
			steps[i].Times, steps[i].Trace = s.Times, stepsOf(s.Trace)
		case equality.StepChannel, equality.StepContinue:
		}
	}
	return steps
}
