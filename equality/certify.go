package equality

import (
	"context"
	"errors"
	"fmt"

	"github.com/sessioneq/sessioneq/arith"
	"github.com/sessioneq/sessioneq/equality/internal/certificate"
	"github.com/sessioneq/sessioneq/equality/internal/decide"
	"github.com/sessioneq/sessioneq/equality/internal/engine/karr"
	"github.com/sessioneq/sessioneq/equality/internal/kernel"
	"github.com/sessioneq/sessioneq/equality/internal/prove"
	"github.com/sessioneq/sessioneq/internal/budget"
	"github.com/sessioneq/sessioneq/internal/domain"
	"github.com/sessioneq/sessioneq/internal/resugar"
	"github.com/sessioneq/sessioneq/internal/term"
	"github.com/sessioneq/sessioneq/signature"
)

// Certify returns a signature in which [PaperRules] proves the queries of the
// proofs, which must come from c. It has every definition with its internal
// names, the eqtype declarations that c proved, and those that it inferred.
//
// Certify has those rules check the certificate. If they do not accept it, it is returned
// together with an error that says why. No certificate is returned if a proof is not from c,
// if the context ends, or if it would be past the limits.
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
	var decls []signature.Decl
	var refused error
	for _, style := range styles {
		defs, equations, err := c.certify(ctx, th, proofs, style)
		if err != nil && decls == nil {
			return nil, err
		}
		if err != nil {
			continue
		}
		decls = append(append([]signature.Decl{}, defs...), equations...) // never nil
		refused = c.checkCertificate(ctx, decls, proofs)
		if refused == nil {
			return decls, nil
		}
	}
	if ctx.Err() != nil {
		return nil, ctx.Err()
	}
	return decls, fmt.Errorf("equality: the paper's rules do not accept the certificate: %w", refused)
}

// A style is a way to write a certificate.
type style struct {
	everyEquation bool // also those that no proof uses
	// inline gives no name to a part whose constraint would be hard to check, unless an eqtype needs one.
	inline bool
	// thorough searches for each proof again with every part named, and adds what that needs.
	thorough bool
	// byContext constrains a hard part that needs a name by the promises around it.
	byContext bool
	linear    bool // and then only by those without products
	// general guesses that indices keep their distance, which may give simpler closures than the proof had.
	general bool
}

// styles are tried in this order. The first is the easiest to read, and nearly always passes.
var styles = []style{
	{everyEquation: true},
	{everyEquation: true, inline: true},
	{everyEquation: true, inline: true, thorough: true},
	{everyEquation: true, inline: true, thorough: true, byContext: true, linear: true},
	{everyEquation: true, inline: true, thorough: true, byContext: true},
	{everyEquation: true, inline: true, thorough: true, byContext: true, general: true},
}

// checkCertificate does what the command's check -paper would.
func (c *Checker) checkCertificate(ctx context.Context, decls []signature.Decl, proofs []*Proof) error {
	sig, err := signature.Build(ctx, decls)
	if err != nil {
		return err
	}
	cfg := config{paper: true, silent: c.config.silent}
	for _, p := range proofs {
		if p != nil && p.task != nil {
			cfg.silent = p.task.config.silent
			if p.task.config.steps > (config{}).budget(p.task.size) {
				cfg.steps = max(cfg.steps, p.task.config.steps)
				cfg.limited = true
			}
		}
	}
	paper, err := Build(ctx, sig, Option{func(config) config { return cfg }})
	for i := 0; i < len(proofs) && err == nil; i++ {
		// A proof without a query is of a copy or an unfolding, for which the rules need no help.
		// And premises cannot be written in a query.
		if p := proofs[i]; p != nil && p.query != nil && (p.task == nil || len(p.task.stated.Premises) == 0) {
			var r Result
			r, err = paper.Check(ctx, *p.query)
			if err == nil && r.Verdict != Success {
				err = fmt.Errorf("%s against %s is %v", show(p.query.Left), show(p.query.Right), r)
			}
		}
	}
	return err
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

// certify writes the proofs, and the declared equations that the style asks for.
func (c *Checker) certify(ctx context.Context, th *theory, proofs []*Proof, style style) (defs, equations []signature.Decl, err error) {
	m := c.writingBudget(ctx, len(proofs))
	stopped := m.Run(func() {
		entries := c.certificateEntries(m, th, proofs, style)
		catalog := resugar.NewCatalog(m, c.table)
		if style.inline {
			catalog.InlineAllBut(certificate.Nodes(m, entries))
		}
		if style.byContext {
			catalog.Domains = domain.ByContext(m, certificate.Nodes(m, entries).List, constraintsOf(proofs), style.linear)
		}
		defs = catalog.Definitions()
		equations = certificate.Write(catalog, entries)
		defs = append(defs, catalog.Pending()...)
	})
	if stopped != nil {
		return nil, nil, fmt.Errorf("equality: writing the certificate: %w", stopped)
	}
	return defs, equations, nil
}

// constraintsOf returns the constraints of the queries of some proofs, by their roots.
func constraintsOf(proofs []*Proof) map[*term.Node]arith.Prop {
	constraints := map[*term.Node]arith.Prop{}
	for _, p := range proofs {
		if p != nil && p.task != nil && p.query != nil {
			constraints[p.task.Root] = p.query.Constraints
		}
	}
	return constraints
}

func (c *Checker) certificateEntries(m *budget.Meter, th *theory, proofs []*Proof, style style) (entries []certificate.Entry) {
	steps := config{}.budget(c.table.Size())
	tidy := func(p *decide.Proof) prove.Outline { return p.Tidy(steps) }
	var guess func(kernel.Pair) *kernel.Closure
	if style.general {
		domains := domain.Domains{}
		guess = func(p kernel.Pair) *kernel.Closure { return karr.Offsets(m, domains, p) }
	}
	outline := func(t *task, p *decide.Proof) prove.Outline {
		o := tidy(p)
		if style.thorough {
			m.Try(steps, func() { o = prove.WithAllNamed(m, o, p.Claim(), t.declared, th.allLemmas(), guess) })
		}
		return o
	}
	declared := c.signature().Equations()
	needed := th.needed(proofs, style.everyEquation, tidy)
	for i, e := range th.all() {
		if needed[&e.claim] {
			entries = append(entries, certificate.Entry{Declared: &declared[i], Claim: &e.claim, Outline: outline(&e.task, e.outcome.Proof)})
		}
	}
	for _, p := range proofs {
		if p != nil && p.found != nil && !p.task.declared {
			entries = append(entries, certificate.Entry{Outline: outline(p.task, p.found), Swapped: p.task.swapped})
		}
	}
	return entries
}
