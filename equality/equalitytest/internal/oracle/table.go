package oracle

import (
	"fmt"
	"math/big"
	"slices"

	"github.com/sessioneq/sessioneq/arith"
	"github.com/sessioneq/sessioneq/equality/equalitytest/internal/shape"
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
	signed   bool // a number that may be negative
}

// A row is the line of the definition that applies to a pair.
type row struct {
	left, right side
	turned      bool
	mismatch    string   // how the pair breaks the definition at once, if it does
	label       string   // a label that one side lacks
	labels      []string // the branches that must be related
	signed      bool     // the number that follows may be negative
	blocked     bool     // a false guard hides what follows
}

func (m *machine) look(c *closure) (side, error) {
	if m.Silent {
		return m.settle(c)
	}
	delay, c, err := m.head(c)
	switch {
	case err != nil:
		return side{}, err
	case delay.Sign() > 0:
		return side{closure: c, delay: delay, form: "delay"}, nil
	}
	return m.observe(c)
}

// observe describes a closure that head has returned. The dual of 1, of a
// variable or of a base type is that form with the polarity Receive.
func (m *machine) observe(c *closure) (s side, err error) {
	s = side{closure: c, delay: zero}
	switch t := c.node.(type) {
	case types.Unit:
		s.form = "1"
	case types.Var:
		s.form = "variable"
	case *types.Named:
		s.form = "base"
	case *types.Choice:
		s.form = "label"
		s.polarity = t.Polarity
	case *types.Channel:
		s.form = "channel"
		s.polarity = t.Polarity
	case *types.IndexQuantifier:
		s.form = "number"
		s.polarity = t.Polarity
		s.signed = t.Sort == arith.Integer
	case *types.TypeQuantifier:
		s.form = "type"
		s.polarity = t.Polarity
	case *types.Modal:
		s.form = "modality"
		s.polarity = t.Polarity
	case *types.Guard:
		s.form, s.polarity, s.guard = "guard", t.Polarity, m.holds(t.Cond, c.numbers)
	case *types.Potential:
		s.form = "potential"
		s.polarity = t.Polarity
		s.amount, err = m.number(t.Amount, c.numbers, false)
	default:
		err = fmt.Errorf("the oracle does not know the form of %v", t)
	}
	if c.mirrored {
		s.polarity = shape.Opposite(s.polarity)
	}
	return s, err
}

// sides starts the row for p.
func (m *machine) sides(p pair) (r row, err error) {
	m.fuel--
	if m.fuel < 0 {
		return r, fmt.Errorf("too many steps: %w", ErrUndecided)
	}
	r.turned = p.turned
	if r.left, err = m.look(p.left); err == nil {
		r.right, err = m.look(p.right)
	}
	return r, err
}

// inspect finds the row for p.
func (m *machine) inspect(p pair) (row, error) {
	r, err := m.sides(p)
	switch {
	case err != nil:
	case m.Silent && r.extreme():
		r = m.extremes(r)
	case r.left.delay.Cmp(r.right.delay) != 0:
		r.mismatch = "delay"
	case r.left.form != r.right.form || r.left.polarity != r.right.polarity:
		r.mismatch = "form"
	case r.left.form == "guard" && (r.left.guard == maybe || r.right.guard == maybe):
		err = fmt.Errorf("a guard has no clear value: %w", ErrUndecided)
	default:
		r = m.alike(r)
	}
	return r, err
}

// alike completes a row whose sides have the same form.
func (m *machine) alike(r row) row {
	// Under subtyping, whatever the narrow side allows the wide side must allow.
	narrow, wide := r.left, r.right
	if r.turned != (narrow.polarity == types.Receive) {
		narrow, wide = wide, narrow
	}
	switch {
	case narrow.form == "label" && m.Silent:
		r.labels = union(labels(narrow), labels(wide))
		for _, label := range r.labels {
			if (branch(narrow, label) == nil || branch(wide, label) == nil) && m.refuses(r, label) {
				r.mismatch = "label"
				r.label = label
				break
			}
		}
		return r
	case narrow.form == "number" && m.Silent:
		r.signed = true
		return r
	case narrow.form == "label":
		r.labels = slices.DeleteFunc(labels(narrow), func(label string) bool { return branch(wide, label) == nil })
	}
	r.signed = narrow.signed && wide.signed
	r.blocked = narrow.form == "guard" && narrow.guard == no
	r.mismatch, r.label = m.exceeds(narrow, wide)
	if r.mismatch == "" && !m.Subtype {
		r.mismatch, r.label = m.exceeds(wide, narrow)
	}
	return r
}

// exceeds returns the kind of mismatch if narrow allows something that wide does not.
func (m *machine) exceeds(narrow, wide side) (mismatch, label string) {
	more := false
	switch narrow.form {
	case "variable":
		more = narrow.node != wide.node
	case "base":
		more = !m.below(narrow.node.(*types.Named).Name, wide.node.(*types.Named).Name)
	case "potential":
		more = narrow.amount.Cmp(wide.amount) != 0
	case "guard":
		more = narrow.guard > wide.guard
	case "label":
		label, more = lacking(wide, labels(narrow))
	case "number":
		if narrow.signed && !wide.signed {
			return "sort", ""
		}
	}
	if more {
		return narrow.form, label
	}
	return "", ""
}

// branch returns what follows label in a choice, or nil.
func branch(s side, label string) types.Type {
	for _, b := range s.node.(*types.Choice).Branches {
		if b.Label == label {
			return b.Next
		}
	}
	return nil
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

// demands reports whether r asks for the pair after s. Choices that differ in
// their labels still ask for the branches that they share.
func (r row) demands(s Step) bool {
	if r.blocked || r.mismatch != "" && r.mismatch != "label" {
		return false
	}
	switch r.left.form {
	case "1", "variable", "base":
		return false
	case "label":
		return s.Kind == "label" && slices.Contains(r.labels, s.Label)
	case "number":
		return s.Kind == "number" && s.Value != nil && (r.signed || s.Value.Sign() >= 0)
	case "channel":
		return s.Kind == "channel" || s.Kind == "continue"
	}
	return s.Kind == "continue"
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

// after moves one side. A step that the side does not allow, which only the
// silent reading demands, leads to never or to anything.
func (m *machine) after(from side, s Step, fresh *closure) *closure {
	if from.form == "delay" {
		return from.closure
	}
	env := from.environment
	_, children := parts(from.node)
	next := children[len(children)-1]
	switch t := from.node.(type) {
	case *types.Choice:
		next = branch(from, s.Label)
	case *types.Channel:
		if s.Kind == "channel" {
			return m.close(t.Payload, env)
		}
	case *types.IndexQuantifier:
		env.numbers = env.numbers.with(t.Var, point(s.Value))
		if s.Value.Sign() < 0 && !from.signed {
			next = nil
		}
	case *types.TypeQuantifier:
		env.arguments = env.hiding(typeVar{name: t.Var}, fresh)
	}
	if next == nil {
		return m.close(broken[from.polarity], environment{})
	}
	return m.close(next, env).dualIf(from.mirrored)
}
