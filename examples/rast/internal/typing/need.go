package typing

import (
	"errors"
	"fmt"
	"slices"

	"github.com/sessioneq/sessioneq/arith"
	"github.com/sessioneq/sessioneq/equality"
	"github.com/sessioneq/sessioneq/examples/rast/internal/ast"
	"github.com/sessioneq/sessioneq/examples/rast/internal/session"
	"github.com/sessioneq/sessioneq/presburger"
	"github.com/sessioneq/sessioneq/signature"
	"github.com/sessioneq/sessioneq/types"
)

// A doubt is a goal that was not proved from the facts.
type doubt struct {
	facts, goal arith.Prop
	refuted     bool
	model       arith.Model
}

func (d *doubt) Error() string {
	if d.refuted {
		return fmt.Sprintf("%s is false%s%s", brief(d.goal), d.when(), d.given())
	}
	return fmt.Sprintf("cannot prove %s; what is not proved is never trusted%s", brief(d.goal), d.given())
}

func (d *doubt) when() string {
	if len(d.model) == 0 {
		return ""
	}
	return " when " + brief(d.model)
}

func (d *doubt) given() string {
	if d.facts == nil {
		return ""
	}
	return "\nfacts: " + brief(d.facts)
}

// doubt returns nil if the facts of a scope imply goal.
func (j *judgment) doubt(scope *equality.Scope, goal arith.Prop) (*doubt, error) {
	answer, err := scope.Entails(j.ctx, goal)
	if err != nil || answer.Verdict == presburger.Proved {
		return nil, err
	}
	return &doubt{scope.Facts(), goal, answer.Verdict == presburger.Refuted, answer.Values}, nil
}

func (j *judgment) holds(goal arith.Prop) (bool, error) {
	doubt, err := j.doubt(j.scope, goal)
	return doubt == nil && err == nil, err
}

func (j *judgment) needIn(scope *equality.Scope, goal arith.Prop) error {
	doubt, err := j.doubt(scope, goal)
	if doubt != nil {
		return doubt
	}
	return err
}

func (j *judgment) need(goal arith.Prop) error {
	if goal == nil {
		return nil
	}
	return j.needIn(j.scope, goal)
}

func (j *judgment) needNatural(e arith.Expr) error {
	if session.Natural(e) {
		return nil
	}
	return j.need(arith.Ge(e, ast.Zero))
}

func (j *judgment) needEqual(a, b arith.Expr) error {
	if session.Same(a, b) {
		return nil
	}
	return j.need(arith.Eq(a, b))
}

// valid checks a type that the programmer wrote.
func (j *judgment) valid(t types.Type) error {
	err := j.scope.Validate(j.ctx, t)
	if err == nil {
		return nil
	}
	var faults signature.Errors
	if !errors.As(err, &faults) {
		return err
	}
	for _, fault := range faults {
		if fault.Code != signature.Dependent {
			return fmt.Errorf("invalid type %s: %s", brief(t), fault.Message)
		}
	}
	return session.ErrDependent
}

// subtype checks that a channel of type have can serve where want is expected.
func (j *judgment) subtype(have, want types.Type) error {
	if identical(have, want) {
		return nil
	}
	result, err := j.offered.Subtype(j.ctx, have, want)
	switch {
	case err != nil:
		return err
	case result.Verdict == equality.Success:
		return nil
	case result.Verdict == equality.Counterexample:
		return fmt.Errorf("%s is not a subtype of %s\n%s", brief(have), brief(want), Evidence(result))
	}
	return fmt.Errorf("cannot prove that %s is a subtype of %s\n%s", brief(have), brief(want), Evidence(result))
}

// identical reports whether a and b are seen at a glance to be written alike, as most
// types are that a process compares. A false only means that the scope has to be asked.
func identical(a, b types.Type) bool {
	x, _ := a.(*types.Named)
	y, _ := b.(*types.Named)
	return a == b || x != nil && y != nil && x.Name == y.Name &&
		slices.EqualFunc(x.Indices, y.Indices, session.Same) && slices.Equal(x.TypeArgs, y.TypeArgs)
}

// Evidence returns the lines that explain a result other than success.
func Evidence(result equality.Result) string {
	if result.Verdict == equality.Counterexample {
		return "counterexample:\n" + result.Witness.String()
	}
	return result.Reason.String()
}
