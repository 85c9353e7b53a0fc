package session

import (
	"slices"

	"github.com/sessioneq/sessioneq/arith"
	"github.com/sessioneq/sessioneq/examples/rast/internal/ast"
	"github.com/sessioneq/sessioneq/types"
)

// A Channel is a name and what is left of its protocol.
type Channel struct {
	Name string
	Type types.Type
}

// Channels are those that a process holds.
type Channels struct {
	Provided Channel
	Used     []Channel
}

// Clone returns a copy for one branch of a case.
func (cs *Channels) Clone() Channels {
	return Channels{cs.Provided, slices.Clone(cs.Used)}
}

// Find returns the channel of that name, or nil. The pointer is good until the
// next Add or Remove.
func (cs *Channels) Find(name string) (c *Channel, provided bool) {
	if name == cs.Provided.Name {
		return &cs.Provided, true
	}
	for i := range cs.Used {
		if cs.Used[i].Name == name {
			return &cs.Used[i], false
		}
	}
	return nil, false
}

// Add adds a used channel.
func (cs *Channels) Add(name string, t types.Type) {
	cs.Used = append(cs.Used, Channel{name, t})
}

// Remove drops a used channel, if it is there.
func (cs *Channels) Remove(name string) {
	cs.Used = slices.DeleteFunc(cs.Used, func(c Channel) bool { return c.Name == name })
}

// Due returns the step that head calls for, on a channel that is provided or
// used. There is none for a name, a variable or a delay.
func Due(head types.Type, provided bool) (ast.Op, bool) {
	pick := func(polarity types.Polarity, send, receive ast.Op) (ast.Op, bool) {
		if (polarity == types.Send) == provided {
			return send, true
		}
		return receive, true
	}
	switch head := head.(type) {
	case types.Unit:
		return pick(types.Send, ast.Close, ast.Wait)
	case *types.Choice:
		return pick(head.Polarity, ast.SendLabel, ast.Case)
	case *types.Channel:
		return pick(head.Polarity, ast.SendChannel, ast.RecvChannel)
	case *types.IndexQuantifier:
		return pick(head.Polarity, ast.SendNumber, ast.RecvNumber)
	case *types.TypeQuantifier:
		return pick(head.Polarity, ast.SendType, ast.RecvType)
	case *types.Guard:
		return pick(head.Polarity, ast.Assert, ast.Assume)
	case *types.Potential:
		return pick(head.Polarity, ast.Pay, ast.Get)
	case *types.Modal:
		return pick(head.Polarity, ast.Now, ast.When)
	}
	return 0, false
}

// After returns the type that follows head, once s, which is due, has been
// taken. It is nil after a case, a close, a wait, and a label that head lacks.
func After(head types.Type, s *ast.Step) types.Type {
	switch head := head.(type) {
	case *types.Choice:
		return Branch(head, s.Name)
	case *types.Channel:
		return head.Next
	case *types.IndexQuantifier:
		value := s.Expr
		if s.Op == ast.RecvNumber {
			value = arith.Var(s.Name)
		}
		if value == head.Var {
			return head.Next
		}
		return types.Subst(head.Next, types.Substitution{Indices: map[arith.Var]arith.Expr{head.Var: value}})
	case *types.TypeQuantifier:
		value := s.Type
		if s.Op == ast.RecvType {
			value = types.Var(s.Name)
		}
		return types.Subst(head.Next, types.Substitution{Types: map[types.Var]types.Type{head.Var: value}})
	case *types.Guard:
		return head.Next
	case *types.Potential:
		return head.Next
	case *types.Modal:
		return head.Next
	}
	return nil
}

// Branch returns the type that follows label in choice, or nil.
func Branch(choice *types.Choice, label string) types.Type {
	for _, branch := range choice.Branches {
		if branch.Label == label {
			return branch.Next
		}
	}
	return nil
}
