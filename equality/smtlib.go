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
	"github.com/sessioneq/sessioneq/internal/arithmetic/logic"
	"github.com/sessioneq/sessioneq/internal/budget"
	"github.com/sessioneq/sessioneq/internal/small"
	"github.com/sessioneq/sessioneq/internal/spelling"
	"github.com/sessioneq/sessioneq/internal/term"
	"github.com/sessioneq/sessioneq/internal/validity"
	"github.com/sessioneq/sessioneq/types"
)

// SMTLIB is [Checker.SMTLIB] for one proof.
func (p *Proof) SMTLIB(ctx context.Context, name string) (string, error) {
	if p != nil && p.directions != nil {
		return "", errAsyncProof
	}
	if p == nil || p.checker == nil {
		return "", errors.New("equality: only a proof that a checker has found has a derivation")
	}
	return p.checker.SMTLIB(ctx, []string{name}, p)
}

// SMTLIB returns the facts of arithmetic on which some proofs from c rest, as a script for
// an SMT solver. Those are what the kernel asked for the proofs and for the eqtype
// declarations that they use, and what makes their types valid. Each fact has one
// (check-sat), whose answer must be unsat, under a comment that says what it is for. Then the
// proofs do not rest on our solver. A comment at the top names each query that needs no fact.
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
	script := factWriter{ctx: ctx, checker: c, m: c.writingBudget(ctx, len(proofs))}
	stopped := script.m.Run(func() { err = script.write(th, names, proofs) })
	if err = errors.Join(stopped, err); err != nil {
		return "", fmt.Errorf("equality: writing the facts: %w", err)
	}
	return script.comments.String() + script.facts.String(), nil
}

// A factWriter has the kernel and validity do their work again, and writes down what they ask.
type factWriter struct {
	ctx     context.Context
	checker *Checker
	m       *budget.Meter

	comments, facts strings.Builder
	reached         small.Set[*validity.Decl] // the definitions that the types so far mention
}

func (w *factWriter) write(th *theory, names []string, proofs []*Proof) error {
	if err := w.equations(th, proofs); err != nil {
		return err
	}
	for i, p := range proofs {
		if p == nil || p.task != nil && p.task.declared {
			continue
		}
		title := "query " + spelling.Name(names[i])
		before := w.facts.Len()
		if err := w.query(p, title); err != nil {
			return err
		}
		if w.facts.Len() == before {
			fmt.Fprintf(&w.comments, "; %s needs no fact of its own: its arithmetic is settled by normal forms\n", title)
		}
	}
	for i := 0; i < len(w.reached.List); i++ { //nolint:intrange // the list grows
		d := w.reached.List[i]
		if err := w.declaration("type "+spelling.Name(d.Name), d); err != nil {
			return err
		}
	}
	return nil
}

func (w *factWriter) equations(th *theory, proofs []*Proof) error {
	needed := th.needed(proofs, false, func(p *decide.Proof) prove.Outline { return p.Standalone() })
	declared := w.checker.signature().Equations()
	titles := map[*kernel.Closure]string{}
	var layers small.Set[*theory]
	for i, e := range th.all() {
		if !needed[&e.claim] {
			continue
		}
		layers.Add(e.theory)
		title := show(declared[i])
		for _, closure := range e.outcome.Proof.Owned() {
			titles[closure] = title
		}
		if err := w.declaration(title, e.decl); err != nil {
			return err
		}
	}
	for _, layer := range layers.List {
		_, err := kernel.Check(term.NewStore(w.m), layer.derivation, func(f kernel.Fact) {
			if title, ok := titles[f.Closure]; ok {
				w.fact(title+", rule "+f.Rule, f.Assumptions, f.Goal)
			}
		})
		if err != nil {
			return err
		}
	}
	return nil
}

func (w *factWriter) query(p *Proof, title string) error {
	found, err := w.derivationOf(p)
	if found == nil {
		return err
	}
	for _, d := range append(found.Recalled(), found.Derivation()) {
		_, err := kernel.Check(term.NewStore(w.m), d, func(f kernel.Fact) { w.fact(title+", rule "+f.Rule, f.Assumptions, f.Goal) })
		if err != nil {
			return err
		}
	}
	return w.validity(title, p.query.context(), p.query.Left, p.query.Right)
}

// derivationOf returns nil if one side is a copy or an unfolding of the other, letter for letter.
func (w *factWriter) derivationOf(p *Proof) (*prove.Found, error) {
	switch {
	case p.task != nil:
		return p.found.Found, nil
	case p.query == nil:
		return nil, nil
	}
	// The shortcut does arithmetic of its own, so the kernel is asked after all.
	t, err := p.checker.begin(w.ctx, *p.query, config{silent: p.checker.config.silent})
	if err != nil {
		return nil, err
	}
	if t.stopped != nil {
		return nil, t.stopped
	}
	return t.derive(nil)
}

func (w *factWriter) declaration(title string, d *validity.Decl) error {
	return w.validity(title, validity.Context{Vars: d.Vars, Sorts: d.Sorts, Constraint: d.Constraint}, d.Parts...)
}

// validity writes what makes some types valid, and notes the definitions that they mention.
func (w *factWriter) validity(title string, scope validity.Context, ts ...types.Type) error {
	table := w.checker.table
	obligations, err := table.Obligations(w.ctx, scope, ts...)
	for _, o := range obligations {
		w.fact(title+", validity", o.Assumptions, o.Goal)
	}
	for part := range types.Walk(together(ts...)) {
		w.m.Spend(1)
		if named, ok := part.(*types.Named); ok && table.Lookup(named.Name) != nil {
			w.reached.Add(table.Lookup(named.Name))
		}
	}
	return err
}

func (w *factWriter) fact(title string, assumptions []*logic.Formula, goal *logic.Formula) {
	w.facts.WriteString(certificate.Question(w.m, title, assumptions, goal))
	if w.facts.Len() > budget.MaxText {
		w.m.Exceed("length of the script")
	}
}
