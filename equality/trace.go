package equality

import (
	"errors"
	"math/big"
	"slices"

	"github.com/sessioneq/sessioneq/arith"
	"github.com/sessioneq/sessioneq/equality/internal/kernel"
	"github.com/sessioneq/sessioneq/equality/internal/site"
	"github.com/sessioneq/sessioneq/internal/arithmetic/lower"
	"github.com/sessioneq/sessioneq/internal/arithmetic/num"
	"github.com/sessioneq/sessioneq/internal/arithmetic/poly"
	"github.com/sessioneq/sessioneq/internal/resugar"
	"github.com/sessioneq/sessioneq/internal/term"
	"github.com/sessioneq/sessioneq/internal/traversal"
	"github.com/sessioneq/sessioneq/internal/validity"
	"github.com/sessioneq/sessioneq/types"
)

// The functions here carry traces between the public form and the kernel's, whose
// kinds of step and of mismatch are numbered alike.

func (t *task) witness(table *validity.Table, r *kernel.Refutation) *Witness {
	w, _ := t.witnessBeyond(table, r, nil)
	return w
}

// witnessBeyond also returns the site of the mismatch on the claim's left side. If
// several labels differ there, it takes one whose site is not known.
func (t *task) witnessBeyond(table *validity.Table, r *kernel.Refutation, known *site.Set) (*Witness, site.Site) {
	trace := r.Trace()
	ending := r.Ending()
	steps := trace.Steps
	entry := lastEntry(steps)
	locator := newLocator(t.swapped)
	end := locator.mismatch(entry, &ending, known)
	w := &Witness{Values: t.values(trace), Mismatch: Mismatch(ending.Mismatch), Label: end.Label}
	// With silent promises, a missing label fails as a broken promise, one step later.
	if last := len(steps) - 1; entry.LacksLabel() && steps[last].Kind == kernel.StepLabel {
		w.Mismatch, w.Label, end.Types, steps = MismatchLabel, entry.Label, [2]*term.Term{steps[last].Left, steps[last].Right}, steps[:last]
	}
	w.LeftAt, w.RightAt = locator.both(end.Sites)
	w.Trace = t.publish(locator, steps)
	names := resugar.TypeNamesOf(&t.Statement)
	names.Avoid(func(name string) bool { return table.Lookup(name) != nil })
	for i, binder := range ending.Binders {
		names.Type(term.TypeVar(i), resugar.Binder(binder))
	}
	w.Left, w.Right = unfolded(names, end.Types[0]), unfolded(names, end.Types[1])
	if t.swapped {
		w.Left, w.Right = w.Right, w.Left
	}
	return w, end.Sites[0]
}

// values names those of a trace.
func (t *task) values(trace kernel.Trace) arith.Model {
	values := arith.Model{}
	for i, param := range t.Root.Indices {
		x := arith.Var(param.Name)
		if x != validity.Anonymous || values[x] == nil {
			values[x] = trace.Values[i].Big()
		}
	}
	return values
}

// lastEntry returns the last message of a trace that was replayed.
func lastEntry(steps []kernel.Step) site.Entry {
	for _, s := range slices.Backward(steps) {
		if s.Kind != kernel.StepRepeat && s.Left != nil {
			return site.Entry{Left: s.Left.Node, Right: s.Right.Node, Kind: s.Kind, Label: s.Label}
		}
		if entry := lastEntry(s.Body); entry.Left != nil {
			return entry
		}
	}
	return site.Entry{}
}

// unfolded writes t whole, or if that is too large, its start.
func unfolded(names *resugar.Names, t *term.Term) (tree types.Type) {
	for _, parts := range [...]int{0, brief} {
		write(names, func(w *resugar.Writer) {
			w.Brief = parts
			tree = w.Unfolded(t)
		})
		if tree != nil {
			return withItsNumber(t, tree)
		}
	}
	return resugar.Elided
}

// withItsNumber shows the number in the silent promise that stands for a natural,
// whose condition would otherwise read just false.
func withItsNumber(t *term.Term, tree types.Type) types.Type {
	guard, ok := tree.(*types.Guard)
	if !ok || resugar.Source(t.Node) != nil || len(t.Indices) != 1 || !t.Indices[0].IsConst() {
		return tree
	}
	return &types.Guard{Polarity: guard.Polarity, Cond: arith.Ge(lower.RaiseConst(t.Indices[0].Const), arith.Int(0)), Next: guard.Next}
}

func (t *task) publish(locator *locator, steps []kernel.Step) []Step {
	published := make([]Step, len(steps))
	for i, s := range steps {
		p := &published[i]
		switch p.Kind, p.Label = StepKind(s.Kind), s.Label; s.Kind {
		case kernel.StepRepeat:
			p.Times, p.Trace = s.Value.Const.Big(), t.publish(locator, s.Body)
			continue
		case kernel.StepNumber:
			p.Value = s.Value.Const.Big()
			for _, stride := range s.Strides {
				p.Strides = append(p.Strides, stride.Const.Big())
			}
		case kernel.StepLabel, kernel.StepChannel, kernel.StepContinue:
		}
		if s.Left == nil {
			continue // a delay
		}
		p.LeftAt, p.RightAt = locator.both([2]site.Site{site.Of(s.Left.Node), site.Of(s.Right.Node)})
		if t.swapped {
			s.Left, s.Right = s.Right, s.Left
		}
		p.Sender, p.Note = narrate(s.Left)
		if s.Kind == kernel.StepNumber {
			p.Name = numberName(s.Left, s.Right)
		}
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
