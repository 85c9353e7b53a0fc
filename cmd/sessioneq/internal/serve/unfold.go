package serve

import (
	"slices"
	"strconv"

	"github.com/sessioneq/sessioneq/arith"
	"github.com/sessioneq/sessioneq/equality"
	"github.com/sessioneq/sessioneq/internal/spelling"
	"github.com/sessioneq/sessioneq/internal/validity"
	"github.com/sessioneq/sessioneq/types"
)

// A head is what a type does first, with its parts in the text form.
type head struct {
	Form   string `json:"form"`
	Sender string `json:"sender,omitempty"`

	Branches  []branch `json:"branches,omitempty"`
	Payload   string   `json:"payload,omitempty"`
	Variable  string   `json:"variable,omitempty"`
	Sort      string   `json:"sort,omitempty"`
	Condition string   `json:"condition,omitempty"`
	Amount    string   `json:"amount,omitempty"`
	Next      string   `json:"next,omitempty"`
	Then      string   `json:"then,omitempty"`
	Else      string   `json:"else,omitempty"`
	Name      string   `json:"name,omitempty"`
	Dual      bool     `json:"dual,omitempty"`
}

type branch struct {
	Label string `json:"label"`
	Type  string `json:"type"`
}

func (c *call) unfold() (result, error) {
	t, at, err := c.readType("type")
	if err != nil {
		return nil, err
	}
	if t, err = c.scope.Unfold(c.ctx, t); err != nil {
		return nil, at.refuse(err)
	}
	return c.headOf(t), c.writable(t)
}

func sender(p types.Polarity) string {
	if p == types.Send {
		return equality.Provider.String()
	}
	return equality.Client.String()
}

func (c *call) headOf(t types.Type) head {
	switch t := t.(type) {
	case *types.Choice:
		h := head{Form: "choice", Sender: sender(t.Polarity)}
		for _, b := range t.Branches {
			h.Branches = append(h.Branches, branch{b.Label, b.Next.String()})
		}
		return h
	case *types.Channel:
		return head{Form: "channel", Sender: sender(t.Polarity), Payload: t.Payload.String(), Next: t.Next.String()}
	case *types.IndexQuantifier:
		return c.number(t)
	case *types.TypeQuantifier:
		a := fresh(t.Var, func(a types.Var) bool { return slices.Contains(c.visible.TypeVars, a) || c.defines(string(a)) })
		next := types.Subst(t.Next, types.Substitution{Types: map[types.Var]types.Type{t.Var: a}})
		return head{Form: "type", Sender: sender(t.Polarity), Variable: spelling.Name(string(a)), Next: next.String()}
	case *types.Guard:
		return head{Form: "promise", Sender: sender(t.Polarity), Condition: t.Cond.String(), Next: t.Next.String()}
	case *types.Potential:
		return head{Form: "potential", Sender: sender(t.Polarity), Amount: t.Amount.String(), Next: t.Next.String()}
	case *types.Modal:
		return head{Form: "now", Sender: sender(t.Polarity), Next: t.Next.String()}
	case *types.Delay:
		return head{Form: "delay", Amount: t.Amount.String(), Next: t.Next.String()}
	case *types.IfElse:
		return head{Form: "conditional", Condition: t.Cond.String(), Then: t.Then.String(), Else: t.Else.String()}
	case *types.Mirror:
		return end(t.Of, true)
	}
	return end(t, false)
}

func (c *call) number(t *types.IndexQuantifier) head {
	x := fresh(t.Var, func(x arith.Var) bool { return slices.Contains(c.visible.Vars, x) })
	next := types.Subst(t.Next, types.Substitution{Indices: map[arith.Var]arith.Expr{t.Var: x}})
	h := head{Form: "number", Sender: sender(t.Polarity), Variable: x.String(), Sort: "nat", Next: next.String()}
	if t.Sort == arith.Integer {
		h.Sort = "int"
	}
	return h
}

// end describes 1, a base type, a type variable, or the dual of one.
func end(t types.Type, dual bool) head {
	switch t := t.(type) {
	case *types.Named:
		return head{Form: "base", Name: t.Name, Dual: dual}
	case types.Var:
		return head{Form: "variable", Name: string(t), Dual: dual}
	}
	if dual {
		return head{Form: "close", Sender: sender(types.Receive)}
	}
	return head{Form: "close", Sender: sender(types.Send)}
}

// fresh returns a name like v that the client can add to its scope.
func fresh[V ~string](v V, taken func(V) bool) V {
	name := v
	for i := 1; name == validity.Anonymous || taken(name); i++ {
		name = v + V(strconv.Itoa(i))
	}
	return name
}
