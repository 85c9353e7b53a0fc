package equality

import (
	"context"
	"errors"
	"reflect"
	"slices"

	"github.com/sessioneq/sessioneq/equality/internal/decide"
	"github.com/sessioneq/sessioneq/equality/internal/kernel"
	"github.com/sessioneq/sessioneq/equality/internal/transcript"
	"github.com/sessioneq/sessioneq/signature"
)

// A Proof is evidence for [Success]. It costs nothing until it is read, and
// until then the trees of its query must not be changed.
type Proof struct {
	given      []signature.Decl       // by NewProof, or in JSON
	stored     *transcript.Transcript // the derivation in JSON
	lacksDecls bool                   // the JSON had only that

	directions []direction // if the proof is asynchronous, and then all else is zero

	checker  *Checker
	deferred *deferred // if the proof is to be made again when it is read
	query    *Query    // nil for an eqtype, and if the shortcut needed no arithmetic

	// These are set if the verdict is the kernel's.
	task  *task
	found *decide.Proof
}

// NewProof returns the proof that consists of decls, for [Checker.Verify].
func NewProof(decls ...signature.Decl) *Proof { return &Proof{given: signature.Rename(decls, nil)} }

// Equal reports whether two proofs have the same [Proof.Decls]. It lets go-cmp compare results.
func (p *Proof) Equal(other *Proof) bool {
	if p == other || p == nil || other == nil {
		return p == other
	}
	if p.directions != nil || other.directions != nil {
		return slices.EqualFunc(p.directions, other.directions, func(a, b direction) bool {
			return reflect.DeepEqual(a.Recipe, b.Recipe) && a.Proof.Equal(b.Proof)
		})
	}
	own, err := p.texts()
	others, otherErr := other.texts()
	return err == nil && otherErr == nil && slices.Equal(own, others)
}

// Decls returns the eqtype declarations with which the rules prove the query,
// after the definitions of the internal names that they mention. It returns
// none if the rules need no help. [Checker.Certify] says when there is an error.
func (p *Proof) Decls() ([]signature.Decl, error) { return p.decls(context.Background()) }

func (p *Proof) decls(ctx context.Context) ([]signature.Decl, error) {
	p, err := p.whole()
	switch {
	case p == nil:
		return nil, err
	case p.directions != nil:
		return nil, errAsyncProof
	case p.lacksDecls:
		return nil, errors.New("equality: the proof was stored without its declarations")
	case p.found == nil:
		return signature.Rename(p.given, nil), nil
	case !p.task.declared && len(p.found.Closures)+len(p.found.Lemmas) == 0 && !p.found.Transitive:
		return nil, nil
	}
	defs, equations, err := p.checker.certify(ctx, p.theory(), []*Proof{p}, style{})
	return append(p.checker.mentioned(defs, equations), equations...), err
}

// closures returns those that a certificate would state.
func (p *Proof) closures() []*kernel.Closure {
	if whole, _ := p.whole(); whole != nil && whole.found != nil {
		return whole.found.Standalone().Closures
	}
	return nil
}

// theory returns the eqtype declarations that the proof could use.
func (p *Proof) theory() *theory {
	if p.task == nil || p.task.config.silent == p.checker.config.silent {
		return p.checker.theory
	}
	return p.task.theory
}

// mentioned returns the definitions of internal names that the equations reach.
func (c *Checker) mentioned(defs, equations []signature.Decl) []signature.Decl {
	internal := map[string]signature.Decl{}
	for _, d := range defs {
		if name := definedBy(d); c.table.Lookup(name) == nil {
			internal[name] = d
		}
	}
	var reached []signature.Decl
	visit := func(name string) string {
		if d, ok := internal[name]; ok {
			delete(internal, name)
			reached = append(reached, d)
		}
		return name
	}
	for fresh := equations; len(fresh) > 0; {
		known := len(reached)
		signature.Rename(fresh, visit)
		fresh = reached[known:]
	}
	return reached
}
