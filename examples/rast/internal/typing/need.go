package typing

import (
	"errors"
	"fmt"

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

// doubt returns nil if facts imply goal.
func (j *judgment) doubt(facts, goal arith.Prop) (*doubt, error) {
	answer, err := presburger.Entails(j.ctx, facts, goal)
	if err != nil || answer.Verdict == presburger.Proved {
		return nil, err
	}
	return &doubt{facts, goal, answer.Verdict == presburger.Refuted, answer.Values}, nil
}

func (j *judgment) holds(goal arith.Prop) (bool, error) {
	doubt, err := j.doubt(j.facts, goal)
	return doubt == nil && err == nil, err
}

func (j *judgment) needUnder(facts, goal arith.Prop) error {
	doubt, err := j.doubt(facts, goal)
	if doubt != nil {
		return doubt
	}
	return err
}

func (j *judgment) need(goal arith.Prop) error {
	if goal == nil {
		return nil
	}
	return j.needUnder(j.facts, goal)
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

// and adds a fact in front, where a conjunction grows without parentheses.
func and(facts, fact arith.Prop) arith.Prop { return arith.And(fact, facts) }

// valid checks a type that the programmer wrote.
func (j *judgment) valid(t types.Type) error {
	err := j.Signature.Validate(j.ctx, j.vars, j.facts, t)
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
	if session.Identical(have, want) {
		return nil
	}
	result, err := j.Equality.Check(j.ctx, equality.Query{
		Vars: j.vars, Constraints: j.offered, Left: have, Right: want, Subtype: true,
	})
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

// Evidence returns the lines that explain a result other than success.
func Evidence(result equality.Result) string {
	if result.Verdict == equality.Counterexample {
		return "counterexample:\n" + result.Witness.String()
	}
	return result.Reason.String()
}
