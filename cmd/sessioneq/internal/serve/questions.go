package serve

import (
	"context"
	"errors"
	"slices"

	"github.com/sessioneq/sessioneq/arith"
	"github.com/sessioneq/sessioneq/cmd/sessioneq/internal/document"
	"github.com/sessioneq/sessioneq/cmd/sessioneq/internal/report"
	"github.com/sessioneq/sessioneq/equality"
	"github.com/sessioneq/sessioneq/internal/validity"
	"github.com/sessioneq/sessioneq/presburger"
	"github.com/sessioneq/sessioneq/signature"
	"github.com/sessioneq/sessioneq/syntax"
	"github.com/sessioneq/sessioneq/types"
)

// The fields of a result may be added to, never renamed or removed.

type checkResult struct {
	Verdict        string                 `json:"verdict"`
	Steps          int64                  `json:"steps"`
	Counterexample *report.Counterexample `json:"counterexample,omitempty"`
	Reason         string                 `json:"reason,omitempty"`
}

func (c *call) check() (result, error) {
	cl, err := c.readClaim()
	if err == nil {
		err = c.suppose(cl)
	}
	if err != nil {
		return nil, err
	}
	ask := c.scope.Equal
	if cl.Subtype {
		ask = c.scope.Subtype
	}
	r, err := ask(c.ctx, cl.Left, cl.Right)
	if err != nil {
		return nil, cl.refuse(err)
	}
	answer := checkResult{Verdict: r.Verdict.String(), Steps: r.Steps, Counterexample: c.counterexample(r.Witness, cl.text)}
	if r.Verdict == equality.Unknown {
		answer.Reason = r.Reason.String()
	}
	return answer, nil
}

// counterexample returns nil for no witness.
func (c *call) counterexample(w *equality.Witness, claim text) *report.Counterexample {
	if w == nil {
		return nil
	}
	place := func(at equality.Location, side types.Type) document.Place {
		p := document.Place{Location: at}
		mark := document.Mark(at, side, w.Label)
		if def, defined := c.definitions[at.Definition]; defined {
			file := syntax.File{Source: def.source}
			p.Position = file.LocateQuery(syntax.Query{Span: def.span}, mark)[0].Position
		} else if len(at.Path) > 0 {
			p.Position = claim.locate(mark)[0].Position
		}
		return p
	}
	places := [2]document.Place{place(w.LeftAt, w.Left), place(w.RightAt, w.Right)}
	return report.CounterexampleOf(document.Counterexample{Witness: w, Places: places}, c.bound.Vars)
}

type whenResult struct {
	Condition string `json:"condition"`
	Exact     bool   `json:"exact"`
	Open      string `json:"open,omitempty"`
	Steps     int64  `json:"steps"`
}

func (c *call) when() (result, error) {
	cl, err := c.readClaim()
	if err != nil {
		return nil, err
	}
	if len(cl.premises) > 0 {
		return nil, cl.refuse(cl.source.Errorf(cl.keyword, "the claim of when takes no premises"))
	}
	q := equality.Query{Vars: c.bound.Vars, Sorts: c.bound.Sorts, Constraints: c.bound.Constraint, Left: cl.Left, Right: cl.Right, Subtype: cl.Subtype}
	condition, err := c.checker.When(c.ctx, q)
	if err != nil {
		return nil, cl.refuse(err)
	}
	answer := whenResult{Condition: condition.Holds.String(), Exact: condition.Exact, Steps: condition.Steps}
	if !condition.Exact {
		answer.Open = condition.Open.String()
	}
	return answer, nil
}

type entailsResult struct {
	Verdict string      `json:"verdict"`
	Values  arith.Model `json:"values,omitzero"`
}

func (c *call) entails() (result, error) {
	var goal arith.Prop
	at, err := c.read("goal", propFrame, func(p *syntax.Parser) { goal = p.Prop() })
	if err != nil {
		return nil, err
	}
	answer, err := c.scope.Entails(c.ctx, goal)
	switch {
	case err != nil:
		return nil, at.refuse(err)
	case answer.Verdict == presburger.Proved:
		return entailsResult{Verdict: equality.Success.String()}, nil
	case answer.Verdict == presburger.Refuted:
		return entailsResult{equality.Counterexample.String(), answer.Values}, nil
	}
	return entailsResult{Verdict: equality.Unknown.String()}, nil
}

type matchResult struct {
	Verdict        string                 `json:"verdict"`
	Types          map[types.Var]string   `json:"types"`
	Indices        map[arith.Var]string   `json:"indices"`
	Claim          *int                   `json:"claim,omitempty"`
	Counterexample *report.Counterexample `json:"counterexample,omitempty"`
	Reason         string                 `json:"reason,omitempty"`
}

func (c *call) match() (result, error) {
	params, unknownsAt, err := c.readParams("unknowns")
	if err != nil {
		return nil, err
	}
	claims, texts, err := c.readRelations("claims")
	if err != nil {
		return nil, err
	}
	solution, err := c.scope.Match(c.ctx, unknownsOf(params), claims...)
	if err != nil {
		return nil, refuseEach(err, unknownsAt, texts)
	}
	answer := matchResult{Verdict: solution.Verdict.String(), Types: map[types.Var]string{}, Indices: map[arith.Var]string{}, Reason: solution.Detail}
	for _, a := range params.TypeVars {
		if err := c.writable(solution.Values.Types[a]); err != nil {
			return nil, err
		}
		answer.Types[a] = solution.Values.Types[a].String()
	}
	for x, e := range solution.Values.Indices {
		answer.Indices[x] = e.String()
	}
	if solution.Claim >= 0 {
		answer.Claim = &solution.Claim
		answer.Counterexample = c.counterexample(solution.Witness, texts[solution.Claim])
	}
	return answer, nil
}

func unknownsOf(params syntax.Params) equality.Unknowns {
	u := equality.Unknowns{Types: params.TypeVars, Constraint: params.Constraint}
	for i, x := range params.Vars {
		switch {
		case x == validity.Anonymous:
		case validity.SortAt(params.Sorts, i) == arith.Integer:
			u.Integers = append(u.Integers, x)
		default:
			u.Naturals = append(u.Naturals, x)
		}
	}
	return u
}

// refuseEach shares out the faults of a match between its unknowns and its claims.
func refuseEach(err error, unknowns text, claims []text) error {
	var all signature.Errors
	if !errors.As(err, &all) {
		return err
	}
	var faults []fault
	for i, t := range slices.Concat([]text{unknowns}, claims) {
		own := 0
		for own < len(all) && all[own].Decl == i-1 {
			own++
		}
		if own > 0 {
			faults = append(faults, t.faults(all[:own])...)
		}
		all = all[own:]
	}
	return faulty(faults)
}

type boundResult struct {
	Type  *string `json:"type"`
	Exact bool    `json:"exact"`
}

func (c *call) join() (result, error) { return c.findBound((*equality.Scope).Join) }

func (c *call) meet() (result, error) { return c.findBound((*equality.Scope).Meet) }

func (c *call) findBound(find func(*equality.Scope, context.Context, types.Type, types.Type) (equality.Bound, error)) (result, error) {
	left, leftAt, err := c.readType("left")
	if err != nil {
		return nil, err
	}
	right, rightAt, err := c.readType("right")
	if err != nil {
		return nil, err
	}
	bound, err := find(c.scope, c.ctx, left, right)
	if err != nil {
		// Both are valid, so one leads to a cycle of silent promises.
		if _, own := find(c.scope, c.ctx, left, left); own != nil {
			return nil, leftAt.refuse(own)
		}
		return nil, rightAt.refuse(err)
	}
	answer := boundResult{Exact: bound.Exact}
	if bound.Type != nil {
		written := bound.Type.String()
		answer.Type = &written
	}
	return answer, c.writable(bound.Type)
}
