package main

import (
	"fmt"

	"github.com/sessioneq/sessioneq/arith"
	"github.com/sessioneq/sessioneq/equality"
	"github.com/sessioneq/sessioneq/signature"
	"github.com/sessioneq/sessioneq/types"
)

// call infers the type and index arguments from the types of the channels.
func (st *state) call(s statement) error {
	f, args := st.function(s.names[0]), s.names[1:]
	if f == nil || len(args) != len(f.channels) {
		return fmt.Errorf("there is no function %s of %d channels", s.names[0], len(args))
	}
	unknowns, apart := f.unknowns()
	claims := make([]signature.Premise, len(args))
	for i, arg := range args {
		have, err := st.take(arg)
		if err != nil {
			return err
		}
		claims[i] = signature.Premise{Left: have, Right: st.positions.Subst(f.channels[i].before, apart), Subtype: true}
	}
	solution, err := st.scope.Match(st.ctx, unknowns, claims...)
	switch {
	case err != nil:
		return err
	case solution.Witness != nil:
		failed := claims[solution.Claim]
		return st.misfit(args[solution.Claim], failed.Left, st.positions.Subst(failed.Right, solution.Values), solution.Witness)
	case solution.Verdict != equality.Success:
		return fmt.Errorf("cannot infer the arguments of %s: %s", f.name, solution.Detail)
	}
	for i, c := range f.channels {
		if c.after != nil && s.keyword == "fork" {
			return fmt.Errorf("%s gives back %s, and so cannot be forked", f.name, c.name)
		}
		if c.after != nil {
			st.channels[args[i]] = st.positions.Subst(st.positions.Subst(c.after, apart), solution.Values)
		}
	}
	return nil
}

// unknowns renames the parameters of f apart from the variables of any caller, f included.
func (f *function) unknowns() (u equality.Unknowns, apart types.Substitution) {
	apart = types.Substitution{Types: map[types.Var]types.Type{}, Indices: map[arith.Var]arith.Expr{}}
	for _, a := range f.TypeVars {
		apart.Types[a] = "?" + a
		u.Types = append(u.Types, "?"+a)
	}
	for i, x := range f.Vars {
		apart.Indices[x] = "?" + x
		if f.sort(i) == arith.Natural {
			u.Naturals = append(u.Naturals, "?"+x)
		} else {
			u.Integers = append(u.Integers, "?"+x)
		}
	}
	u.Constraint = arith.SubstProp(f.Constraint, apart.Indices)
	return u, apart
}
