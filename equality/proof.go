package equality

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"sync"

	"github.com/sessioneq/sessioneq/equality/internal/certificate"
	"github.com/sessioneq/sessioneq/equality/internal/decide"
	"github.com/sessioneq/sessioneq/equality/internal/kernel"
	"github.com/sessioneq/sessioneq/internal/budget"
	"github.com/sessioneq/sessioneq/internal/naming"
	"github.com/sessioneq/sessioneq/internal/validity"
	"github.com/sessioneq/sessioneq/signature"
)

// A Proof is evidence for [Success]. It costs nothing until it is read, and
// until then the trees of its query must not be changed.
type Proof struct {
	given []signature.Decl // by NewProof

	checker  *Checker
	found    *decide.Proof // nil if the rules needed no closure
	swapped  bool
	declared *equation // if that is what it proves

	once sync.Once
	tidy kernel.Derivation
}

// NewProof returns the proof that consists of decls, for [Checker.Verify].
func NewProof(decls ...signature.Decl) *Proof { return &Proof{given: signature.Rename(decls, nil)} }

// Decls returns the eqtype declarations with which the rules prove the query,
// after the definitions of the internal names that they mention. It returns
// none if the rules need no help. [Checker.Certify] says when there is an error.
func (p *Proof) Decls() ([]signature.Decl, error) {
	switch {
	case p == nil:
		return nil, nil
	case p.found == nil:
		return signature.Rename(p.given, nil), nil
	}
	defs, equations, err := p.checker.certify(context.Background(), []*Proof{p}, false)
	return append(p.checker.mentioned(defs, equations), equations...), err
}

// derivation may be called from many goroutines.
func (p *Proof) derivation() kernel.Derivation {
	p.once.Do(func() {
		p.tidy = p.found.Derivation
		m := budget.New(context.Background(), config{}.budget(p.checker.table.Size()))
		_ = m.Run(func() { p.tidy = p.found.Tidy(m) }) // an untidy proof will do
		for _, c := range p.tidy.Closures {
			c.Where()
		}
	})
	return p.tidy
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
	if slices.ContainsFunc(proofs, func(p *Proof) bool { return p != nil && p != &c.plain && p.checker != c }) {
		return nil, errors.New("equality: a proof is not from this checker")
	}
	defs, equations, err := c.certify(ctx, proofs, true)
	return append(defs, equations...), err
}

// certify writes the proofs, and the declared equations that they use, or all.
func (c *Checker) certify(ctx context.Context, proofs []*Proof, all bool) (defs, equations []signature.Decl, err error) {
	m := budget.New(ctx, (10+int64(len(proofs)))*config{}.budget(c.table.Size()))
	stopped := m.Run(func() {
		catalog := naming.NewCatalog(m, c.table)
		defs = catalog.Definitions()
		w := certificate.NewWriter(catalog)
		needed := c.needed(proofs, all)
		for i, e := range validity.Wrap[signature.Signature](c.table).Equations() {
			if own := c.equations[i]; needed[own] {
				w.Declare(e)
				if !naming.UserNamed(own.claim.Left) || !naming.UserNamed(own.claim.Right) {
					w.Closure(&own.claim, false)
				}
				w.Derivation(own.result.Proof.derivation(), false)
			}
		}
		for _, p := range proofs {
			if p != nil && p.found != nil && p.declared == nil {
				w.Derivation(p.derivation(), p.swapped)
			}
		}
		defs, equations = append(defs, catalog.Pending()...), w.Equations
	})
	if err = errors.Join(stopped, err); err != nil {
		return nil, nil, fmt.Errorf("equality: writing the certificate: %w", err)
	}
	return defs, equations, nil
}

// needed returns the declared equations on which the proofs rest.
func (c *Checker) needed(proofs []*Proof, all bool) map[*equation]bool {
	needed, byClaim := map[*equation]bool{}, map[*kernel.Closure]*equation{}
	for _, e := range c.equations {
		byClaim[&e.claim] = e
	}
	for queue := slices.Clip(proofs); len(queue) > 0 && !all; queue = queue[1:] {
		if queue[0].declared != nil {
			needed[queue[0].declared] = true
		}
		d := queue[0].derivation()
		all = d.Transitive
		for _, lemma := range d.Lemmas {
			if e := byClaim[lemma]; !needed[e] {
				needed[e], queue = true, append(queue, e.result.Proof)
			}
		}
	}
	for _, e := range c.equations {
		needed[e] = needed[e] || all && !e.failed()
	}
	return needed
}

// mentioned returns the definitions of internal names that the equations reach.
func (c *Checker) mentioned(defs, equations []signature.Decl) []signature.Decl {
	internal := map[string]signature.Decl{}
	for _, d := range defs {
		if name := d.(signature.Def).Name; c.table.Lookup(name) == nil {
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
