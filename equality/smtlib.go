package equality

import (
	"context"
	"errors"
	"fmt"
	"strings"

	"github.com/sessioneq/sessioneq/equality/internal/certificate"
	"github.com/sessioneq/sessioneq/equality/internal/decide"
	"github.com/sessioneq/sessioneq/equality/internal/kernel"
	"github.com/sessioneq/sessioneq/equality/internal/prove"
	"github.com/sessioneq/sessioneq/internal/budget"
	"github.com/sessioneq/sessioneq/internal/small"
	"github.com/sessioneq/sessioneq/internal/spelling"
	"github.com/sessioneq/sessioneq/internal/term"
	"github.com/sessioneq/sessioneq/signature"
)

// SMTLIB returns every fact of arithmetic on which the kernel relied for p, and
// for the eqtype declarations that p uses, as a script for an SMT solver. Each fact
// has one (check-sat), whose answer must be unsat, under a comment that gives the
// name and the rule. Then the proof does not rest on our solver.
func (p *Proof) SMTLIB(ctx context.Context, name string) (string, error) {
	if p != nil && p.directions != nil {
		return "", errAsyncProof
	}
	if p == nil || p.checker == nil {
		return "", errors.New("equality: only a proof that a checker has found has a derivation")
	}
	return p.checker.SMTLIB(ctx, []string{name}, p)
}

// SMTLIB is [Proof.SMTLIB] for several proofs from c, with a name for each. The
// facts of an eqtype declaration come once, under its own text.
func (c *Checker) SMTLIB(ctx context.Context, names []string, proofs ...*Proof) (string, error) {
	ctx, err := c.ready(ctx)
	if err != nil {
		return "", err
	}
	proofs, err = wholeProofs(proofs)
	if err != nil {
		return "", err
	}
	th, err := c.theoryOf(proofs)
	if err != nil {
		return "", err
	}
	if len(names) != len(proofs) {
		return "", errors.New("equality: each proof needs one name")
	}
	script := factWriter{m: c.writingBudget(ctx, len(proofs))}
	stopped := script.m.Run(func() {
		err = script.equations(th, proofs, c.signature().Equations())
		for i := 0; i < len(proofs) && err == nil; i++ {
			err = script.query(ctx, proofs[i], "query "+spelling.Name(names[i]))
		}
	})
	if err = errors.Join(stopped, err); err != nil {
		return "", fmt.Errorf("equality: writing the facts: %w", err)
	}
	return script.String(), nil
}

// A factWriter has the kernel check derivations again, and writes down what it asks.
type factWriter struct {
	strings.Builder
	m *budget.Meter
}

func (w *factWriter) equations(th *theory, proofs []*Proof, declared []signature.Equation) error {
	needed := th.needed(proofs, false, func(p *decide.Proof) prove.Outline { return p.Standalone() })
	titles := map[*kernel.Closure]string{}
	var layers small.Set[*theory]
	for i, e := range th.all() {
		if needed[&e.claim] {
			layers.Add(e.theory)
			title := show(declared[i])
			for _, closure := range e.outcome.Proof.Owned() {
				titles[closure] = title
			}
		}
	}
	for _, layer := range layers.List {
		_, err := kernel.Check(term.NewStore(w.m), layer.derivation, func(f kernel.Fact) {
			if title, ok := titles[f.Closure]; ok {
				w.fact(title, f)
			}
		})
		if err != nil {
			return err
		}
	}
	return nil
}

func (w *factWriter) query(ctx context.Context, p *Proof, title string) error {
	var found *prove.Found
	switch {
	case p == nil || p.task != nil && p.task.declared:
		return nil
	case p.task != nil:
		found = p.found.Found
	case p.query == nil:
		return nil
	default:
		// The shortcut does arithmetic of its own, so the kernel is asked after all.
		t, err := p.checker.begin(ctx, *p.query, config{silent: p.checker.config.silent})
		if err == nil {
			err = t.stopped
		}
		if err == nil {
			found, err = t.derive(nil)
		}
		if err != nil {
			return err
		}
	}
	for _, d := range append(found.Recalled(), found.Derivation()) {
		if _, err := kernel.Check(term.NewStore(w.m), d, func(f kernel.Fact) { w.fact(title, f) }); err != nil {
			return err
		}
	}
	return nil
}

func (w *factWriter) fact(title string, f kernel.Fact) {
	if w.WriteString(certificate.Question(w.m, title, f)); w.Len() > budget.MaxText {
		w.m.Exceed("length of the script")
	}
}
