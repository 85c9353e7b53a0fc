package equality

import (
	"context"
	"errors"
	"math"
	"slices"
	"strings"

	"github.com/sessioneq/sessioneq/equality/internal/kernel"
	"github.com/sessioneq/sessioneq/equality/internal/transcript"
	"github.com/sessioneq/sessioneq/internal/budget"
	"github.com/sessioneq/sessioneq/internal/desugar"
	"github.com/sessioneq/sessioneq/internal/term"
	"github.com/sessioneq/sessioneq/internal/validity"
	"github.com/sessioneq/sessioneq/signature"
)

// derivation returns that of p as plain data. It returns nil if p has none: if the shortcut
// gave the verdict, or p came from [NewProof] or from version 1 of the JSON.
func (p *Proof) derivation(ctx context.Context) (*transcript.Transcript, error) {
	p, err := p.whole()
	if err != nil {
		return nil, err
	}
	if p.found == nil {
		return p.stored, nil
	}
	source := transcript.Source{Query: p.task.Root, Claim: p.found.Claim(), Text: p.checker.equationText}
	for layer := p.task.theory; layer != nil; layer = layer.earlier {
		source.Derivations = append(source.Derivations, layer.derivation)
	}
	slices.Reverse(source.Derivations)
	if !p.task.declared {
		source.Derivations = append(append(source.Derivations, p.found.Recalled()...), p.found.Derivation())
	}
	// Writing takes less than the kernel's check did. If the source lacks something,
	// as a proof under premises may, the declarations are all the evidence.
	var written *transcript.Transcript
	m := budget.New(ctx, math.MaxInt64)
	_ = m.Run(func() { written = transcript.Write(m, source) })
	return written, ctx.Err()
}

func (c *Checker) equationText(d *validity.Decl) string {
	return c.signature().Equations()[slices.Index(c.table.Equations(), d)].String()
}

// checkDerivation has the kernel check that a derivation proves q.
func (c *Checker) checkDerivation(ctx context.Context, t *task, q Query, written *transcript.Transcript) error {
	equations, err := c.equationsOf(ctx, written)
	if err != nil {
		return err
	}
	store := term.NewStore(&t.meter)
	defer store.Release()
	c.nameQueryIn(store, t, &q)
	if t.stopped != nil {
		return t.stopped
	}
	var d kernel.Derivation
	var proved *kernel.Closure
	stopped := t.meter.Run(func() {
		setting := transcript.Setting{Table: c.table, Query: t.Root, Silent: t.config.silent}
		for _, e := range equations {
			setting.Equations = append(setting.Equations, desugar.Equation(store, e).Root)
		}
		d, proved = written.Read(store, setting)
	})
	var malformed *budget.LimitError
	if errors.As(stopped, &malformed) {
		return errors.New("the derivation cannot be read: " + malformed.What)
	}
	if stopped != nil {
		return stopped
	}
	var theorem kernel.Theorem
	stopped = t.meter.Run(func() {
		if sameClosure(&t.meter, proved, &t.claim) {
			*proved = t.claim
		} else {
			bridge := written.Bridge(&t.meter, proved, &t.claim, q.Vars, t.Variables)
			d.Closures = append(d.Closures, kernel.Derived{Closure: &t.claim, Proof: bridge})
		}
		theorem, err = kernel.Check(store, d, nil)
	})
	if stopped == nil && err == nil && !theorem.Proves(&t.stated) {
		return errOtherClaim
	}
	return errors.Join(stopped, err)
}

var errOtherClaim = errors.New("the derivation is of another claim")

func sameClosure(m *budget.Meter, a, b *kernel.Closure) bool {
	return a.Subtype == b.Subtype && a.Scope == b.Scope && len(a.Premises)+len(b.Premises) == 0 &&
		a.Constraint.Equal(b.Constraint) && term.Identical(m, a.Left, b.Left) && term.Identical(m, a.Right, b.Right)
}

// equationsOf validates the eqtypes whose parts a derivation mentions. They are not taken to hold.
func (c *Checker) equationsOf(ctx context.Context, written *transcript.Transcript) ([]*validity.Decl, error) {
	if len(written.Equations) == 0 {
		return nil, nil
	}
	decls, err := parseDecls(strings.Join(written.Equations, "\n"))
	if err != nil {
		return nil, err
	}
	if slices.ContainsFunc(decls, func(d signature.Decl) bool { return definedBy(d) != "" }) {
		return nil, errors.New("a derivation has a definition among its eqtypes")
	}
	sig, err := signature.Build(ctx, decls, signature.Extending(c.signature()))
	if err != nil {
		return nil, err
	}
	all := validity.TableOf(sig).Equations()
	return all[len(all)-len(decls):], nil
}
