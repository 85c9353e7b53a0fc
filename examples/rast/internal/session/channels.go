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

// spare is the room left for channels to come.
const spare = 2

// Clone returns a copy for one branch of a case.
func (cs *Channels) Clone() Channels {
	return Channels{cs.Provided, append(make([]Channel, 0, len(cs.Used)+spare), cs.Used...)}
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
	if i := slices.IndexFunc(cs.Used, func(c Channel) bool { return c.Name == name }); i >= 0 {
		cs.Used = append(cs.Used[:i], cs.Used[i+1:]...)
	}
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
// taken. It is nil after a case, a close, a wait and a label that head lacks,
// and if it is too large.
func (env *Env) After(head types.Type, s *ast.Step) types.Type {
	switch head := head.(type) {
	case *types.Choice:
		return Branch(head, s.Name)
	case *types.Channel:
		return head.Next
	case *types.IndexQuantifier, *types.TypeQuantifier:
		if env.opened[s].quantifier != head {
			env.opened[s] = opening{head, env.open(head, s)}
		}
		return env.opened[s].next
	case *types.Guard:
		return head.Next
	case *types.Potential:
		return head.Next
	case *types.Modal:
		return head.Next
	}
	return nil
}

// An opening is the type under a quantifier, with what a step sent or received put in.
type opening struct{ quantifier, next types.Type }

func (env *Env) open(quantifier types.Type, s *ast.Step) types.Type {
	with := env.substitution()
	if q, ok := quantifier.(*types.TypeQuantifier); ok {
		if with.Types[q.Var] = s.Type; s.Op == ast.RecvType {
			with.Types[q.Var] = types.Var(s.Name)
		}
		return types.Subst(q.Next, with)
	}
	q, value := quantifier.(*types.IndexQuantifier), s.Expr
	if s.Op == ast.RecvNumber {
		value = arith.Var(s.Name)
	}
	if value != q.Var {
		with.Indices[q.Var] = value
	}
	return types.Subst(q.Next, with)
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
