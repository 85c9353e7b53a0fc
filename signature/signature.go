package signature

import (
	"context"
	"sync"

	"github.com/sessioneq/sessioneq/arith"
	"github.com/sessioneq/sessioneq/internal/budget"
	"github.com/sessioneq/sessioneq/internal/validity"
	"github.com/sessioneq/sessioneq/types"
)

// A Signature is a set of valid declarations, which see each other in any
// order. It keeps its own copy of them and hands out copies. Nil is empty.
type Signature struct {
	// Naming is never used.
	//
	// Deprecated: it has no effect, and is kept so that programs still compile.
	Naming *sync.Mutex

	holder //nolint:unused // reached through validity.TableOf
}

type holder = validity.Holder //nolint:unused // a private name for the field

// New returns the signature of decls, or nil and [Errors].
func New(decls ...Decl) (*Signature, error) {
	sig, err := Build(context.Background(), decls)
	if err != nil {
		return nil, err
	}
	return sig, nil
}

// Build is [New] with a context and options. Beside [Errors] it returns the
// signature of those declarations that depend on no faulty one. The signature
// is nil only if the context ended.
func Build(ctx context.Context, decls []Decl, opts ...Option) (*Signature, error) {
	cfg := config{steps: validity.DefaultSteps}
	for _, opt := range opts {
		if opt.apply != nil {
			cfg = opt.apply(cfg)
		}
	}
	given, room := make([]*validity.Decl, len(decls)), make([]stored, len(decls))
	ctx = orBackground(ctx)
	for i, d := range decls {
		if i%budget.PollEvery == 0 && ctx.Err() != nil {
			return nil, ctx.Err()
		}
		given[i] = room[i].fill(d)
	}
	table, faults, err := validity.Build(ctx, cfg.base.table(), given, cfg.steps)
	if err != nil {
		return nil, err
	}
	sig := validity.Wrap[Signature](table)
	sig.Naming = new(sync.Mutex)
	return sig, report(faults)
}

// An Option adjusts [Build].
type Option struct{ apply func(config) config }

type config struct {
	steps int64
	base  *Signature
}

// Budget bounds the steps spent on hard arithmetic, beyond a small allowance
// for each node. What it leaves open is [Undecided].
func Budget(steps int64) Option {
	return Option{func(c config) config {
		c.steps = min(max(steps, 0), 1<<61)
		return c
	}}
}

// Extending adds the declarations to those of base, which stays as it is and is
// not checked again. Checkers of both share their work on its definitions.
func Extending(base *Signature) Option {
	return Option{func(c config) config {
		c.base = base
		return c
	}}
}

func (s *Signature) table() *validity.Table { return validity.TableOf(s) }

func orBackground(ctx context.Context) context.Context {
	if ctx == nil {
		return context.Background()
	}
	return ctx
}

// Decls returns the declarations in order.
func (s *Signature) Decls() []Decl {
	var decls []Decl
	for _, d := range s.table().Decls() {
		decls = append(decls, load(d, nil))
	}
	return decls
}

// Equations returns the eqtype declarations in order.
func (s *Signature) Equations() []Equation {
	var equations []Equation
	for _, d := range s.table().Equations() {
		equations = append(equations, load(d, nil).(Equation))
	}
	return equations
}

// Lookup returns the definition of name. A [Base] has none.
func (s *Signature) Lookup(name string) (Def, bool) {
	d := s.table().Lookup(name)
	if d == nil || d.Base {
		return Def{}, false
	}
	return load(d, nil).(Def), true
}

// Validate checks t for all values of vars that satisfy constraints. Free type
// variables are allowed. The error is [Errors], or that of the context. The vars
// are naturals; bind an integer in t, with [types.ForallInt] and [types.Assume].
func (s *Signature) Validate(ctx context.Context, vars []arith.Var, constraints arith.Prop, t types.Type) error {
	ctx = orBackground(ctx)
	if err := ctx.Err(); err != nil {
		return err
	}
	_, faults, err := s.table().Check(ctx, validity.Context{Vars: vars, Constraint: constraints}, t)
	if err != nil {
		return err
	}
	return report(faults)
}

// Unfold returns t in the form that shows what happens first. It replaces a name
// by its definition with the arguments put in, unrolls a rec, and pushes a dual
// inwards, until none of them is at the top. What is left there may be a base
// type, or the dual of 1, of a type variable or of a base type. It stops at a
// delay and at a conditional, whatever its condition.
//
// It returns any other type as it is, and does not check the arguments.
func (s *Signature) Unfold(t types.Type) (types.Type, error) {
	if unfolded := s.table().Unfold(t); unfolded != nil {
		return unfolded, nil
	}
	if err := s.Validate(context.Background(), types.FreeVars(t), arith.False, t); err != nil {
		return nil, err
	}
	return nil, Errors{{Decl: -1, Code: TooLarge, Message: "the type is too large to unfold, or starts with too many rec binders"}}
}
