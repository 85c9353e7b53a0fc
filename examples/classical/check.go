package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"maps"
	"slices"

	"github.com/sessioneq/sessioneq/arith"
	"github.com/sessioneq/sessioneq/equality"
	"github.com/sessioneq/sessioneq/presburger"
	"github.com/sessioneq/sessioneq/signature"
	"github.com/sessioneq/sessioneq/types"
)

// A state is what holds at a point of a function.
type state struct {
	*program
	ctx      context.Context
	scope    *equality.Scope
	channels map[string]types.Type
}

// check returns the errors in the types or else the headers or else, one for each, the functions.
func check(ctx context.Context, prog *program) error {
	var decls []signature.Decl
	for _, def := range prog.defs {
		decls = append(decls, def)
	}
	sig, err := signature.Build(ctx, append(decls, signature.Base{Name: skip}))
	if err != nil {
		return prog.invalidDefinitions(err)
	}
	checker, err := equality.Build(ctx, sig, equality.SilentGuards(), equality.Remember())
	if err != nil {
		return err
	}
	for _, phase := range []func(*state, *function) error{(*state).header, (*state).body} {
		var errs []error
		for _, f := range prog.functions {
			st := &state{prog, ctx, checker.Scope(), map[string]types.Type{}}
			for i, x := range f.Vars {
				st.scope = st.scope.Bind(x, f.sort(i))
			}
			st.scope = st.scope.Assume(f.Constraint)
			errs = append(errs, placed(f.at, phase(st, f)))
		}
		if err := errors.Join(errs...); err != nil {
			return err
		}
	}
	return nil
}

func (f *function) sort(i int) arith.Sort {
	if f.Sorts == nil {
		return arith.Natural
	}
	return f.Sorts[i]
}

func (prog *program) function(name string) *function {
	if i := slices.IndexFunc(prog.functions, func(f *function) bool { return f.name == name }); i >= 0 {
		return prog.functions[i]
	}
	return nil
}

func (st *state) header(f *function) error {
	if st.function(f.name) != f {
		return fmt.Errorf("%s is declared twice", f.name)
	}
	errs := []error{st.declared(f.Constraint)}
	for _, c := range f.channels {
		errs = append(errs, st.valid(c.before), st.add(c.name, c.before))
		if c.after != nil {
			errs = append(errs, st.valid(c.after))
		}
	}
	return cmp.Or(errs...)
}

func (st *state) body(f *function) error {
	for _, c := range f.channels {
		st.channels[c.name] = c.before
	}
	if err := st.block(f.body); err != nil {
		return err
	}
	for _, c := range f.channels {
		if c.after != nil {
			if err := st.handOver(c.name, c.after); err != nil {
				return fmt.Errorf("at the end of %s: %w", f.name, err)
			}
		}
	}
	if left := slices.Sorted(maps.Keys(st.channels)); len(left) > 0 {
		return fmt.Errorf("%s ends before %s is used up", f.name, left[0])
	}
	return nil
}

func (st *state) block(body []statement) error {
	for _, s := range body {
		if err := st.statement(s); err != nil {
			return placed(s.at, err)
		}
	}
	return nil
}

func (st *state) statement(s statement) error {
	switch s.keyword {
	case "new":
		return cmp.Or(st.valid(s.ends[0]), st.add(s.names[0], s.ends[0]), st.add(s.names[1], s.ends[1]))
	case "call", "fork":
		return st.call(s)
	case "if":
		then, otherwise := st.branch(), st.branch()
		then.scope = st.scope.Assume(s.cond)
		otherwise.scope = st.scope.Assume(arith.Not(s.cond))
		if err := cmp.Or(st.declared(s.cond), then.block(s.branches[0].body), otherwise.block(s.branches[1].body)); err != nil {
			return err
		}
		return st.join(then, otherwise)
	}
	return st.communicate(s)
}

func (st *state) branch() *state {
	return &state{st.program, st.ctx, st.scope, maps.Clone(st.channels)}
}

// join gives each channel the least type that it has at the end of all branches.
func (st *state) join(ends ...*state) error {
	st.channels = maps.Clone(ends[0].channels)
	names := slices.Sorted(maps.Keys(st.channels))
	for _, end := range ends {
		if others := slices.Sorted(maps.Keys(end.channels)); !slices.Equal(names, others) {
			return fmt.Errorf("one branch ends with the channels %v, and another with %v", names, others)
		}
		for _, c := range names {
			bound, err := st.scope.Join(st.ctx, st.channels[c], end.channels[c])
			if err != nil {
				return fmt.Errorf("the type of %s rests on what only one branch knows: %s", c, reason(err))
			}
			if bound.Type == nil {
				return fmt.Errorf("the branches leave %s with types that have nothing in common", c)
			}
			st.channels[c] = bound.Type
		}
	}
	return nil
}

// handOver uses up a channel where another type is expected.
func (st *state) handOver(c string, want types.Type) error {
	have, err := st.take(c)
	if err != nil {
		return err
	}
	result, err := st.scope.Subtype(st.ctx, have, want)
	switch {
	case err != nil || result.Verdict == equality.Success:
		return err
	case result.Verdict == equality.Counterexample:
		return st.misfit(c, have, want, result.Witness)
	}
	return fmt.Errorf("cannot tell whether %s fits", c)
}

// declared checks the variables of p. Like any question, it also finds one that was bound twice.
func (st *state) declared(p arith.Prop) error {
	if err := st.scope.Assume(p).Validate(st.ctx, types.One); err != nil {
		return errors.New(reason(err))
	}
	return nil
}

func (st *state) need(goal arith.Prop) error {
	answer, err := st.scope.Entails(st.ctx, goal)
	if err != nil || answer.Verdict == presburger.Proved {
		return err
	}
	return errors.New(unmet(goal, answer.Verdict == presburger.Refuted, answer.Values))
}

func (st *state) take(c string) (types.Type, error) {
	t := st.channels[c]
	if t == nil {
		return nil, fmt.Errorf("there is no channel %s here", c)
	}
	delete(st.channels, c)
	return t, nil
}

func (st *state) add(c string, t types.Type) error {
	if st.channels[c] != nil {
		return fmt.Errorf("there is already a channel %s", c)
	}
	st.channels[c] = t
	return nil
}
