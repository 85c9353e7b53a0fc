package equality

import (
	"context"
	"errors"
	"fmt"
	"reflect"
	"slices"

	"github.com/sessioneq/sessioneq/equality/internal/certificate"
	"github.com/sessioneq/sessioneq/equality/internal/decide"
	"github.com/sessioneq/sessioneq/equality/internal/kernel"
	"github.com/sessioneq/sessioneq/equality/internal/prove"
	"github.com/sessioneq/sessioneq/equality/internal/transcript"
	"github.com/sessioneq/sessioneq/internal/budget"
	"github.com/sessioneq/sessioneq/internal/resugar"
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
	query    *Query    // if the shortcut has answered it with arithmetic; if the kernel has:
	task     *task
	found    *decide.Proof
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
	defs, equations, err := p.checker.certify(ctx, p.theory(), []*Proof{p}, false)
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

// Certify returns a signature in which [PaperRules] proves the queries of the
// proofs, which must come from c. It has every definition with its internal
// names, the eqtype declarations that c proved, and those that it inferred.
//
// There is an error if a proof is not from c, if the context ends, or if the
// certificate would be past the limits.
func (c *Checker) Certify(ctx context.Context, proofs ...*Proof) ([]signature.Decl, error) {
	ctx, err := c.ready(ctx)
	if err != nil {
		return nil, err
	}
	proofs, err = wholeProofs(proofs)
	if err != nil {
		return nil, err
	}
	th, err := c.theoryOf(proofs)
	if err != nil {
		return nil, err
	}
	defs, equations, err := c.certify(ctx, th, proofs, true)
	return append(defs, equations...), err
}

// theoryOf returns the one theory in which the proofs were found.
func (c *Checker) theoryOf(proofs []*Proof) (*theory, error) {
	var first *Proof
	for _, p := range proofs {
		switch {
		case p == nil:
		case p.directions != nil:
			return nil, errAsyncProof
		case p.checker != c:
			return nil, errors.New("equality: a proof is not from this checker")
		case p.task == nil:
		case first == nil:
			first = p
		case p.task.config.silent != first.task.config.silent:
			return nil, errors.New("equality: promises are silent in one proof and not in another")
		}
	}
	if first == nil {
		return c.theory, nil
	}
	return first.theory(), nil
}

// writingBudget allows for the signature ten times over, and once more for each proof.
func (c *Checker) writingBudget(ctx context.Context, proofs int) *budget.Meter {
	return budget.New(ctx, (10+int64(proofs))*config{}.budget(c.table.Size()))
}

// certify writes the proofs, and the declared equations that they use, or all.
func (c *Checker) certify(ctx context.Context, th *theory, proofs []*Proof, all bool) (defs, equations []signature.Decl, err error) {
	m := c.writingBudget(ctx, len(proofs))
	tidy := func(p *decide.Proof) prove.Outline { return p.Tidy(config{}.budget(c.table.Size())) }
	stopped := m.Run(func() {
		catalog := resugar.NewCatalog(m, c.table)
		defs = catalog.Definitions()
		w := certificate.NewWriter(catalog)
		declared, needed := c.signature().Equations(), th.needed(proofs, all, tidy)
		for i, e := range th.all() {
			if needed[&e.claim] {
				w.Declare(declared[i])
				if !resugar.UserNamed(e.claim.Left) || !resugar.UserNamed(e.claim.Right) {
					w.Closure(&e.claim, false)
				}
				w.Derivation(tidy(e.outcome.Proof), false)
			}
		}
		for _, p := range proofs {
			if p != nil && p.found != nil && !p.task.declared {
				w.Derivation(tidy(p.found), p.task.swapped)
			}
		}
		defs, equations = append(defs, catalog.Pending()...), w.Equations
	})
	if stopped != nil {
		return nil, nil, fmt.Errorf("equality: writing the certificate: %w", stopped)
	}
	return defs, equations, nil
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
