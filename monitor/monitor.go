package monitor

import (
	"context"
	"errors"
	"fmt"
	"math/big"
	"strings"

	"github.com/sessioneq/sessioneq/arith"
	"github.com/sessioneq/sessioneq/internal/arithmetic/num"
	"github.com/sessioneq/sessioneq/internal/arithmetic/poly"
	"github.com/sessioneq/sessioneq/internal/budget"
	"github.com/sessioneq/sessioneq/internal/conversation"
	"github.com/sessioneq/sessioneq/internal/desugar"
	"github.com/sessioneq/sessioneq/internal/resugar"
	"github.com/sessioneq/sessioneq/internal/small"
	"github.com/sessioneq/sessioneq/internal/term"
	"github.com/sessioneq/sessioneq/internal/validity"
	"github.com/sessioneq/sessioneq/signature"
	"github.com/sessioneq/sessioneq/types"
)

// A Monitor follows one conversation on one channel.
type Monitor struct {
	holder
	sig     *signature.Signature
	history history
	// A Monitor must stay comparable, so there is no list or map here.
	early    *pipeline                       // nil without [Monitor.Pipeline]
	coverage *Coverage                       // nil unless it counts
	aliases  *small.Trie[string, *term.Node] // the base type of each that Value has been given
}

type holder = conversation.Holder

// The parts of a node that sends or receives a channel.
const payload, continuation = 0, 1

var errNoMonitor = errors.New("monitor: the Monitor was not made by New")

// New returns a monitor at the start of t, which has no free variable and
// reaches no cycle of promises, such as type idle = ?{true}. idle.
//
// The error is [signature.Errors] if t is not valid in sig. It is a [*Refusal]
// or an [*UndecidedError] if t starts with a promise that is not known to hold.
//
// The work on the definitions of sig is done once, so a monitor for each
// connection costs little.
func New(sig *signature.Signature, t types.Type) (*Monitor, error) {
	start, err := closedTerm(sig, t)
	if err != nil {
		return nil, err
	}
	return startAt(sig, start)
}

func startAt(sig *signature.Signature, start *term.Term) (*Monitor, error) {
	m := &Monitor{sig: sig}
	cursor, err := conversation.Start(start)
	if err != nil {
		return nil, m.stopped(record{}, err)
	}
	m.holder = conversation.Hold(cursor)
	return m, nil
}

// closedTerm checks t and runs the naming pass on it.
func closedTerm(sig *signature.Signature, t types.Type) (*term.Term, error) {
	ctx := context.Background()
	if err := sig.Validate(ctx, nil, nil, t); err != nil {
		return nil, err
	}
	switch cycle, err := desugar.Unsettled(ctx, validity.TableOf(sig), validity.Context{}, t); {
	case err != nil:
		return nil, err
	case cycle != "":
		return nil, fmt.Errorf("monitor: %s is a cycle of promises, in which no message would ever be due", cycle)
	}
	// The pass reads the tree as the conversation goes on, when the caller may have changed it.
	t = (&validity.Decl{Parts: []types.Type{t}}).Copy(nil).Parts[0]
	var named desugar.Statement
	var closed *term.Term
	meter := budget.New(ctx, conversation.NamingSteps)
	err := meter.Run(func() {
		store := term.NewStore(meter)
		defer store.Release()
		named = desugar.Query(store, validity.TableOf(sig), validity.Context{}, t)
		locals := named.Values(meter, nil)
		value := func(v poly.Var) num.Int { return locals[v.Index()] }
		ground := term.Rewriter{Store: store, Poly: func(p poly.Poly) poly.Poly { return poly.Constant(p.Eval(meter, value)) }}
		closed = ground.Rewrite(named.Terms[0])
	})
	switch {
	case err != nil:
		return nil, fmt.Errorf("monitor: the type is too large: %w", err)
	case len(named.Root.Types) > 0:
		return nil, fmt.Errorf("monitor: the type variable %s is free; a monitor needs a closed type", show(types.Var(named.Root.Types[0].Name)))
	}
	return closed, nil
}

// at returns the cursor and its node, or nils for a monitor that New did not make.
func (m *Monitor) at() (*conversation.Cursor, *term.Node) {
	if m == nil || m.holder == (holder{}) {
		return nil, nil
	}
	c := conversation.CursorOf(m)
	return c, c.Node()
}

// due reports whether n waits for a message of that form from that party.
func due(n *term.Node, form term.Form, from Party) bool {
	return n != nil && n.Form == form && sender(n) == from
}

// take accepts a message that leads into that part of the current node, if the promises there hold.
func (m *Monitor) take(c *conversation.Cursor, part int, r record) error {
	if _, err := c.Look(part); err != nil {
		return m.stopped(r, err)
	}
	c.Advance()
	m.history.add(r)
	return m.catchUp()
}

// Label checks a label, which picks a branch of +{…} or &{…}.
func (m *Monitor) Label(from Party, label string) error {
	c, n := m.at()
	// The caller's string is never kept, so it may lie on the stack or in a large buffer.
	if due(n, term.Choice, from) {
		if branch, ok := n.Branch(label); ok {
			return m.take(c, branch, record{from: from, kind: KindLabel, word: n.Labels[branch]})
		}
	}
	return m.unexpected(record{from: from, kind: KindLabel, word: strings.Clone(label)})
}

// Number checks the number of ?n. or !n. A negative one, where n is a natural,
// breaks its sender's promise n >= 0.
func (m *Monitor) Number(from Party, n int64) error { return m.number(from, num.Of(n)) }

// BigNumber is [Monitor.Number] for a number of any size. It does not keep n.
func (m *Monitor) BigNumber(from Party, n *big.Int) error {
	switch {
	case n == nil:
		return errors.New("monitor: the number is nil")
	case n.BitLen() > budget.MaxBits:
		return fmt.Errorf("monitor: the number is longer than the limit of %d bits", budget.MaxBits)
	}
	return m.number(from, num.FromBig(n))
}

func (m *Monitor) number(from Party, value num.Int) error {
	c, n := m.at()
	r := record{from: from, kind: KindNumber, number: value}
	if !due(n, term.IndexQuantifier, from) {
		return m.unexpected(r)
	}
	r.word = resugar.Binder(n)
	if value.Sign() < 0 && !n.Integer {
		v := arith.Var(r.word)
		return m.broken(r, from, arith.Ge(v, arith.Int(0)), arith.Model{v: value.Big()})
	}
	c.BindNumber(value)
	return m.take(c, 0, r)
}

// Value checks a value of the named base type, which must be the expected one or
// below it; an alias counts as the type that it stands for. A value is due where the payload of * or -o is a base type. It is also
// due, as the last message, where the type itself is a base type or its dual.
func (m *Monitor) Value(from Party, base string) error {
	c, n := m.at()
	r := record{from: from, kind: KindValue, word: base}
	switch {
	case due(n, term.Base, from) && m.below(base, n):
		c.End()
		m.history.add(r)
		return m.catchUp()
	case due(n, term.Channel, from):
		carried, err := c.Look(payload)
		if err != nil {
			return m.stopped(r, ofPayload{err})
		}
		if isValue(carried) && m.below(base, carried) {
			return m.take(c, continuation, r)
		}
	}
	return m.unexpected(r)
}

// isValue reports whether a payload is a value, and not a channel.
func isValue(payload *term.Node) bool {
	return payload.Form == term.Base && payload.Polarity == term.Send
}

// below reports whether name stands for a base type at or below that of the node.
func (m *Monitor) below(name string, base *term.Node) (below bool) {
	if name == baseName(base) {
		return true
	}
	meter := budget.New(context.Background(), conversation.NamingSteps)
	_ = meter.Run(func() { // enough for any signature
		n := m.baseType(meter, name)
		below = n != nil && n.Below(meter, base)
	})
	return below
}

// baseType returns the base type of that name, or of which it is an alias, or else nil.
func (m *Monitor) baseType(meter *budget.Meter, name string) *term.Node {
	decl := validity.TableOf(m.sig).Lookup(name)
	switch {
	case decl == nil:
		return nil
	case decl.Base:
		return desugar.Node(meter, decl)
	}
	if known, ok := m.aliases.Get(decl.Name); ok {
		return known
	}
	alias, err := New(m.sig, types.Name(decl.Name))
	if _, n := alias.at(); err == nil && isValue(n) {
		m.aliases = m.aliases.With(decl.Name, n)
		return n
	}
	return nil
}

func baseName(base *term.Node) string { return base.BaseType.Name }

// Channel checks that a channel is sent, as the payload of * or -o, and returns
// a monitor for it. On the new channel the sender is the [Provider], and the
// party that receives it the [Client].
func (m *Monitor) Channel(from Party) (*Monitor, error) {
	c, n := m.at()
	r := record{from: from, kind: KindChannel}
	if !due(n, term.Channel, from) {
		return nil, m.unexpected(r)
	}
	carried, err := c.Look(payload)
	if err != nil {
		return nil, m.stopped(r, ofPayload{err})
	}
	if isValue(carried) {
		return nil, m.unexpected(r)
	}
	second := &Monitor{holder: conversation.Hold(c.Fork()), sig: m.sig}
	if m.coverage != nil {
		m.coverage.attach(second)
	}
	accepted := m.history.count
	err = m.take(c, continuation, r)
	if m.history.count == accepted {
		return nil, err
	}
	return second, err // an error is then about a message that had waited
}

// Type checks that a type is sent, for ?[a]. or ![a]. From then on a stands for t,
// which must be valid and closed like the argument of [New].
func (m *Monitor) Type(from Party, t types.Type) error {
	c, n := m.at()
	r := record{from: from, kind: KindType}
	if !due(n, term.TypeQuantifier, from) {
		return m.unexpected(r)
	}
	arg, err := closedTerm(m.sig, t)
	if err != nil {
		return err
	}
	r.word = resugar.Binder(n)
	c.BindType(arg)
	return m.take(c, 0, r)
}

// Continue checks a message that carries nothing but what the type says: the
// potential of |{e}> or <{e}|, or the signal to go on of <> or [].
func (m *Monitor) Continue(from Party) error {
	c, n := m.at()
	r := record{from: from, kind: KindContinue}
	if !due(n, term.Potential, from) && !due(n, term.Modal, from) {
		return m.unexpected(r)
	}
	return m.take(c, 0, r)
}
