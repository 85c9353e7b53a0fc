// Package session holds what reconstruction and typing share: the declarations
// in force, the channels of a process, and how a step moves their types on.
package session

import (
	"errors"
	"fmt"

	"github.com/sessioneq/sessioneq/arith"
	"github.com/sessioneq/sessioneq/equality"
	"github.com/sessioneq/sessioneq/examples/rast/internal/ast"
	"github.com/sessioneq/sessioneq/signature"
	"github.com/sessioneq/sessioneq/types"
)

// ErrDependent stops the check of what uses a declaration already reported as
// faulty. It is not itself reported.
var ErrDependent = errors.New("depends on a faulty declaration")

// An Env holds the types and process declarations in force. Each pass over a
// process meets the same types, so an Env remembers what it has substituted.
type Env struct {
	Global *equality.Scope // outside all processes
	Steps  ast.Steps       // for those that reconstruction supplies

	sig       *signature.Signature
	decls     map[string]*ast.Decl
	plain     map[string]bool
	lastPlain string
	instances map[*ast.Call]*Instance
	opened    map[*ast.Step]opening
	current   string // the process to which header, instances and opened belong
	header    *Instance
	scratch   types.Substitution
}

// NewEnv returns an Env. In decls, nil marks a declaration as faulty.
func NewEnv(sig *signature.Signature, checker *equality.Checker, decls map[string]*ast.Decl) *Env {
	return &Env{
		Global: checker.Scope(), sig: sig, decls: decls,
		plain: map[string]bool{}, instances: map[*ast.Call]*Instance{}, opened: map[*ast.Step]opening{},
		scratch: types.Substitution{Types: map[types.Var]types.Type{}, Indices: map[arith.Var]arith.Expr{}},
	}
}

// substitution returns an empty substitution, which is good until the next call.
func (env *Env) substitution() types.Substitution {
	clear(env.scratch.Types)
	clear(env.scratch.Indices)
	return env.scratch
}

// An Instance is a decl with arguments in place of its parameters.
type Instance struct {
	Constraint arith.Prop
	Uses       []types.Type
	Potential  arith.Expr
	Provides   types.Type
}

// Instantiate returns the decl that call names, for its arguments.
func (env *Env) Instantiate(call *ast.Call) (*Instance, error) {
	if instance, ok := env.instances[call]; ok {
		return instance, nil
	}
	decl, err := env.decl(call.Proc, len(call.TypeArgs), len(call.Indices), len(call.Args))
	if err != nil {
		return nil, err
	}
	instance := instantiate(env.substitution(), decl, call.TypeArgs, call.Indices)
	env.instances[call] = instance
	return instance, nil
}

// Enter returns the decl of p in the names that p uses, and the channels with
// which its body starts.
func (env *Env) Enter(p *ast.Proc) (*Instance, Channels, error) {
	decl, err := env.decl(p.Name, len(p.TypeVars), len(p.Vars), len(p.Uses))
	if err != nil {
		return nil, Channels{}, err
	}
	// What is remembered for the steps of the last process is of no more use.
	if env.current != p.Name {
		env.current, env.header = p.Name, instantiate(env.substitution(), decl, p.TypeVars, p.Vars)
		clear(env.instances)
		clear(env.opened)
	}
	instance := env.header
	channels := Channels{Channel{p.Provides, instance.Provides}, make([]Channel, 0, len(p.Uses)+spare)}
	for i, name := range p.Uses {
		channels.Add(name, instance.Uses[i])
	}
	return instance, channels, nil
}

func (env *Env) decl(name string, typeArgs, indices, channels int) (*ast.Decl, error) {
	decl, ok := env.decls[name]
	mismatch := func(what string, declared, given int) error {
		return fmt.Errorf("wrong number of %s for %s: %d here, %d in its decl", what, name, given, declared)
	}
	switch {
	case !ok:
		return nil, fmt.Errorf("process %s has no decl", name)
	case decl == nil:
		return nil, ErrDependent
	case typeArgs != len(decl.TypeVars):
		return nil, mismatch("types", len(decl.TypeVars), typeArgs)
	case indices != len(decl.Vars):
		return nil, mismatch("indices", len(decl.Vars), indices)
	case channels != len(decl.Uses):
		return nil, mismatch("channels", len(decl.Uses), channels)
	}
	return decl, nil
}

// arguments adds to with each argument that differs from its parameter.
func arguments[T types.Type, E arith.Expr](with types.Substitution, typeVars []types.Var, typeArgs []T, vars []arith.Var, indices []E) types.Substitution {
	for i, v := range typeVars {
		if types.Type(typeArgs[i]) != v {
			with.Types[v] = typeArgs[i]
		}
	}
	for i, v := range vars {
		if v != ast.Blank && arith.Expr(indices[i]) != v {
			with.Indices[v] = indices[i]
		}
	}
	return with
}

func instantiate[T types.Type, E arith.Expr](with types.Substitution, decl *ast.Decl, typeArgs []T, indices []E) *Instance {
	with = arguments(with, decl.TypeVars, typeArgs, decl.Vars, indices)
	instance := &Instance{
		Constraint: arith.SubstProp(decl.Constraint, with.Indices),
		Uses:       make([]types.Type, len(decl.Uses)),
		Potential:  arith.Subst(decl.Potential, with.Indices),
		Provides:   subst(decl.Provides.Type, with),
	}
	for i, used := range decl.Uses {
		instance.Uses[i] = subst(used.Type, with)
	}
	return instance
}

// subst is [types.Subst], but quicker for a name with indices alone, as most types in a header are.
func subst(t types.Type, with types.Substitution) types.Type {
	name, ok := t.(*types.Named)
	if !ok || len(name.TypeArgs) > 0 {
		return types.Subst(t, with)
	}
	if len(name.Indices) == 0 || len(with.Indices) == 0 {
		return t
	}
	indices := make([]arith.Expr, len(name.Indices))
	for i, e := range name.Indices {
		indices[i] = arith.Subst(e, with.Indices)
	}
	return &types.Named{Name: name.Name, Indices: indices}
}
