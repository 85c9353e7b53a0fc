package main

import (
	"errors"
	"fmt"
	"strings"

	"github.com/sessioneq/sessioneq/arith"
	"github.com/sessioneq/sessioneq/equality"
	"github.com/sessioneq/sessioneq/signature"
	"github.com/sessioneq/sessioneq/syntax"
	"github.com/sessioneq/sessioneq/types"
)

// placed gives an error a position, unless it has one.
func placed(at syntax.Position, err error) error {
	if err == nil || errors.As(err, new(*syntax.Error)) {
		return err
	}
	return &syntax.Error{Position: at, Message: err.Error()}
}

// reason words the first fault in an error of the library.
func reason(err error) string {
	var fault *signature.Error
	if !errors.As(err, &fault) {
		return err.Error()
	}
	switch fault.Code {
	case signature.Undefined, signature.Unbound:
		return fault.Name + " is not declared"
	case signature.Duplicate:
		return fault.Name + " is declared twice"
	case signature.Arity:
		return fault.Name + " has another number of indices"
	case signature.NotContractive:
		return fault.Name + " comes back to itself before any message"
	case signature.Violated, signature.Undecided:
		return "for " + fault.Name + ", " + unmet(fault.Goal, fault.Code == signature.Violated, fault.Values)
	default:
		return fault.Message
	}
}

func unmet(goal arith.Prop, refuted bool, values arith.Model) string {
	switch {
	case !refuted:
		return fmt.Sprintf("%v cannot be proved", goal)
	case len(values) == 0:
		return fmt.Sprintf("%v is false", goal)
	}
	return fmt.Sprintf("%v is false if %v", goal, values)
}

// invalid places the first fault of a type.
func (prog *program) invalid(t types.Type, err error) error {
	var fault *signature.Error
	if !errors.As(err, &fault) {
		return err
	}
	const inType = 2 // the first element of a path into a body or a lone type
	worded := errors.New(reason(fault))
	if _, at := prog.positions.Find(t, equality.Location{Path: fault.Path}); at.Line > 0 && len(fault.Path) > 0 && fault.Path[0] == inType {
		return placed(at, worded)
	}
	return worded // it lies in the parameters
}

func (st *state) valid(t types.Type) error { return st.invalid(t, st.scope.Validate(st.ctx, t)) }

func (prog *program) invalidDefinitions(err error) error {
	var faults signature.Errors
	if !errors.As(err, &faults) {
		return err
	}
	var errs []error
	for _, fault := range faults {
		i := min(fault.Decl, len(prog.defs)-1) // Skip comes last, and may be declared in quotes before
		errs = append(errs, placed(prog.defsAt[i], prog.invalid(prog.defs[i].Body, fault)))
	}
	return errors.Join(errs...)
}

// due returns the statement that a head calls for, and what that is about.
func due(head types.Type) (keyword, object string) {
	send := map[types.Polarity]string{out: "send", in: "recv"}
	switch head := head.(type) {
	case *types.IndexQuantifier:
		return send[head.Polarity], "a number"
	case *types.Channel:
		return send[head.Polarity], "a channel"
	case *types.Choice:
		var labels []string
		for _, b := range head.Branches {
			labels = append(labels, b.Label)
		}
		if head.Polarity == out {
			return "select", strings.Join(labels, " or ")
		}
		return "case", "on " + strings.Join(labels, " and ")
	case *types.Guard:
		return "have", head.Cond.String()
	case *types.IfElse:
		return "go on", "according to whether " + head.Cond.String()
	case types.Unit:
		return "wait", "for the end"
	case *types.Mirror:
		if head.Of == types.One {
			return "close", "now"
		}
		return "go on", "as dualof " + head.Of.String()
	}
	return "go on", "as " + head.String()
}

// describe says what a head calls for, and where that is written in a type.
func (prog *program) describe(head, within types.Type, at equality.Location) string {
	keyword, object := due(head)
	if _, written := prog.positions.Find(within, at); written.Line > 0 {
		return fmt.Sprintf("%s %s (line %d)", keyword, object, written.Line)
	}
	return keyword + " " + object
}

func (prog *program) unexpected(c string, head types.Type) error {
	return fmt.Errorf("%s is to %s", c, prog.describe(head, head, equality.Location{}))
}

// misfit words a witness as the statements that lead to the difference.
func (prog *program) misfit(c string, have, want types.Type, w *equality.Witness) error {
	after := ""
	if len(w.Trace) > 0 {
		after = "after " + conversation(w.Trace) + ", "
	}
	return fmt.Errorf("%s does not fit: %sit is to %s, but is expected to %s", c, after,
		prog.describe(w.Left, have, w.LeftAt), prog.describe(w.Right, want, w.RightAt))
}

func conversation(trace []equality.Step) string {
	words := make([]string, len(trace))
	for i, step := range trace {
		message, label := "recv", "case"
		if step.Sender == equality.Client {
			message, label = "send", "select"
		}
		switch step.Kind {
		case equality.StepLabel:
			words[i] = label + " " + step.Label
		case equality.StepNumber:
			words[i] = message + " " + step.Value.String()
		case equality.StepContinue:
			words[i] = message + " a channel"
		case equality.StepChannel:
			words[i] = message + " a channel and use it"
		case equality.StepRepeat:
			words[i] = fmt.Sprintf("%v times (%s)", step.Times, conversation(step.Trace))
		}
	}
	return strings.Join(words, "; ")
}
