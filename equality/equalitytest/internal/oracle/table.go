package oracle

import (
	"fmt"
	"math/big"
	"slices"

	"github.com/sessioneq/sessioneq/types"
)

// A Step moves both types of a pair.
type Step struct {
	Kind    string // label, number, channel, continue or repeat
	Label   string
	Value   *big.Int
	Strides []*big.Int
	Times   *big.Int
	Trace   []Step
	Sender  int // 1 for the provider of the query's types, -1 for their client
}

// A pair is two types that must be related.
type pair struct {
	left, right *closure
	turned      bool // below the left of an odd number of -o
}

// A side is one type of a pair, as an observer sees it.
type side struct {
	*closure
	delay    *big.Int
	form     string
	polarity types.Polarity
	guard    truth
	amount   *big.Int
}

// A row is the line of the definition that applies to a pair.
type row struct {
	left, right side
	turned      bool
	mismatch    string   // how the pair breaks the definition at once, if it does
	label       string   // a label that one side lacks
	labels      []string // the branches that must be related
	blocked     bool     // a false guard hides what follows
}

func (m *machine) look(c *closure) (side, error) {
	delay, c, err := m.head(c)
	if err != nil {
		return side{}, err
	}
	s := side{closure: c, delay: delay}
	if delay.Sign() > 0 {
		s.form = "delay"
		return s, nil
	}
	switch t := c.node.(type) {
	case types.Unit:
		s.form = "1"
	case types.Var:
		s.form = "variable"
	case *types.Choice:
		s.form, s.polarity = "label", t.Polarity
	case *types.Channel:
		s.form, s.polarity = "channel", t.Polarity
	case *types.IndexQuantifier:
		s.form, s.polarity = "number", t.Polarity
	case *types.TypeQuantifier:
		s.form, s.polarity = "type", t.Polarity
	case *types.Modal:
		s.form, s.polarity = "modality", t.Polarity
	case *types.Guard:
		s.form, s.polarity, s.guard = "guard", t.Polarity, m.holds(t.Cond, c.numbers)
	case *types.Potential:
		s.form, s.polarity = "potential", t.Polarity
		s.amount, err = natural(t.Amount, c.numbers)
	}
	return s, err
}

// inspect finds the row for p.
func (m *machine) inspect(p pair) (r row, err error) {
	if m.fuel--; m.fuel < 0 {
		return r, fmt.Errorf("too many steps: %w", ErrUndecided)
	}
	if r.left, err = m.look(p.left); err != nil {
		return r, err
	}
	if r.right, err = m.look(p.right); err != nil {
		return r, err
	}
	r.turned = p.turned
	if r.left.delay.Cmp(r.right.delay) != 0 {
		r.mismatch = "delay"
		return r, nil
	}
	if r.left.form != r.right.form || r.left.polarity != r.right.polarity {
		r.mismatch = "form"
		return r, nil
	}

	// Under subtyping, whatever the narrow side allows the wide side must allow.
	narrow, wide := r.left, r.right
	if p.turned != (narrow.polarity == types.Receive) {
		narrow, wide = wide, narrow
	}
	broken := false
	switch narrow.form {
	case "variable":
		broken = narrow.closure != wide.closure
	case "potential":
		broken = narrow.amount.Cmp(wide.amount) != 0
	case "guard":
		if narrow.guard == maybe || wide.guard == maybe {
			return r, fmt.Errorf("a guard has no clear value: %w", ErrUndecided)
		}
		broken = narrow.guard > wide.guard || !m.Subtype && narrow.guard != wide.guard
		r.blocked = narrow.guard == no
	case "label":
		r.labels = labels(narrow)
		if r.label, broken = lacking(wide, r.labels); !broken && !m.Subtype {
			r.label, broken = lacking(narrow, labels(wide))
		}
	}
	if broken {
		r.mismatch = narrow.form
	}
	return r, nil
}

func labels(s side) []string {
	var all []string
	for _, b := range s.node.(*types.Choice).Branches {
		all = append(all, b.Label)
	}
	return all
}

// lacking returns the first of the wanted labels that s does not have.
func lacking(s side, wanted []string) (string, bool) {
	has := map[string]bool{}
	for _, label := range labels(s) {
		has[label] = true
	}
	if i := slices.IndexFunc(wanted, func(label string) bool { return !has[label] }); i >= 0 {
		return wanted[i], true
	}
	return "", false
}

// demands reports whether r, which is not broken, asks for the pair after s.
func (r row) demands(s Step) bool {
	switch r.left.form {
	case "1", "variable":
		return false
	case "label":
		return s.Kind == "label" && slices.Contains(r.labels, s.Label)
	case "number":
		return s.Kind == "number" && s.Value != nil && s.Value.Sign() >= 0
	case "channel":
		return s.Kind == "channel" || s.Kind == "continue"
	}
	return s.Kind == "continue" && !r.blocked
}

// move takes a step that r demands.
func (m *machine) move(r row, s Step) pair {
	var fresh *closure
	if r.left.form == "type" {
		fresh = m.fresh(r.left.node.(*types.TypeQuantifier).Var)
	}
	return pair{
		left:   m.after(r.left, s, fresh),
		right:  m.after(r.right, s, fresh),
		turned: r.turned != (s.Kind == "channel" && r.left.polarity == types.Receive),
	}
}

func (m *machine) after(from side, s Step, fresh *closure) *closure {
	if from.form == "delay" {
		return from.closure
	}
	env := from.environment
	switch t := from.node.(type) {
	case *types.Choice:
		i := slices.IndexFunc(t.Branches, func(b types.Branch) bool { return b.Label == s.Label })
		return m.close(t.Branches[i].Next, env)
	case *types.Channel:
		if s.Kind == "channel" {
			return m.close(t.Payload, env)
		}
	case *types.IndexQuantifier:
		env.numbers = env.numbers.with(t.Var, point(s.Value))
	case *types.TypeQuantifier:
		env.arguments = append(slices.Clip(env.arguments), argument{t.Var, fresh})
	}
	_, children := parts(from.node)
	return m.close(children[len(children)-1], env)
}
