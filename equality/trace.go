package equality

import (
	"errors"
	"math/big"

	"github.com/sessioneq/sessioneq/arith"
	"github.com/sessioneq/sessioneq/equality/internal/decide"
	"github.com/sessioneq/sessioneq/equality/internal/kernel"
	"github.com/sessioneq/sessioneq/internal/arithmetic/num"
	"github.com/sessioneq/sessioneq/internal/arithmetic/poly"
	"github.com/sessioneq/sessioneq/internal/naming"
	"github.com/sessioneq/sessioneq/internal/term"
	"github.com/sessioneq/sessioneq/internal/traversal"
	"github.com/sessioneq/sessioneq/internal/validity"
	"github.com/sessioneq/sessioneq/types"
)

// The functions here carry traces between the public form and the kernel's, whose
// kinds of step and of mismatch are numbered alike.

func (t *task) witness(table *validity.Table, r *decide.Refutation) *Witness {
	steps, left, right := r.Steps, r.Left, r.Right
	if r.Turned {
		left, right = right, left
	}
	w := &Witness{Values: arith.Model{}, Mismatch: Mismatch(r.Mismatch), Label: r.Label}
	// With silent promises, a missing label fails as a broken promise, one step later.
	if last := len(steps) - 1; last >= 0 && lacksLabel(steps[last]) {
		w.Mismatch, w.Label, left, right, steps = MismatchLabel, steps[last].Label, steps[last].Left, steps[last].Right, steps[:last]
	}
	if w.Trace = t.publish(steps); t.swapped {
		left, right = right, left
	}
	for i, x := range t.Vars {
		if x != validity.Anonymous || w.Values[x] == nil {
			w.Values[x] = r.Values[i].Big()
		}
	}
	names := naming.NewNames(nil, t.TypeVars)
	names.Avoid(func(name string) bool { return table.Lookup(name) != nil })
	for i, binder := range r.Binders {
		names.Type(term.TypeVar(i), naming.Binder(binder))
	}
	w.Left, w.Right = unfolded(names, left), unfolded(names, right)
	return w
}

func lacksLabel(s kernel.Step) bool {
	lacks := func(t *term.Term) bool {
		_, has := t.Node.Branch(s.Label)
		return !has
	}
	return s.Kind == kernel.StepLabel && (lacks(s.Left) || lacks(s.Right))
}

// unfolded writes t whole, or if that is too large, its start.
func unfolded(names *naming.Names, t *term.Term) (tree types.Type) {
	for _, parts := range [...]int{0, brief} {
		write(names.Clone(), func(w *naming.Writer) {
			w.Brief = parts
			tree = w.Unfolded(t)
		})
		if tree != nil {
			return tree
		}
	}
	return naming.Elided
}

func (t *task) publish(steps []kernel.Step) []Step {
	published := make([]Step, len(steps))
	for i, s := range steps {
		p := &published[i]
		switch p.Kind, p.Label = StepKind(s.Kind), s.Label; s.Kind {
		case kernel.StepRepeat:
			p.Times, p.Trace = s.Value.Const.Big(), t.publish(s.Body)
			continue
		case kernel.StepNumber:
			p.Value = s.Value.Const.Big()
			for _, stride := range s.Strides {
				p.Strides = append(p.Strides, stride.Const.Big())
			}
		}
		if t.swapped {
			s.Left = s.Right
		}
		p.Sender, p.Note = narrate(s.Left)
	}
	return published
}

// unpublish converts steps that anyone may have made.
func unpublish(g *traversal.Guard, steps []Step) ([]kernel.Step, error) {
	converted := make([]kernel.Step, len(steps))
	for i, s := range steps {
		if !g.Enter() {
			return nil, g.Err()
		}
		numbers := []*big.Int{new(big.Int)}
		switch s.Kind {
		case StepNumber:
			numbers = append([]*big.Int{s.Value}, s.Strides...)
		case StepRepeat:
			numbers[0] = s.Times
		case StepLabel, StepChannel, StepContinue:
		default:
			return nil, errors.New("a step is of no known kind")
		}
		values, err := exact(numbers)
		if err != nil {
			return nil, err
		}
		converted[i] = kernel.Step{Kind: kernel.StepKind(s.Kind), Label: s.Label, Value: poly.Constant(values[0])}
		for _, stride := range values[1:] {
			converted[i].Strides = append(converted[i].Strides, poly.Constant(stride))
		}
		if converted[i].Body, err = unpublish(g, s.Trace); err != nil {
			return nil, err
		}
		g.Leave()
	}
	return converted, nil
}

func exact(numbers []*big.Int) ([]num.Int, error) {
	values := make([]num.Int, len(numbers))
	for i, n := range numbers {
		if n == nil {
			return nil, errors.New("a number is missing")
		}
		values[i] = num.FromBig(n)
	}
	return values, nil
}
