package main

import (
	"github.com/sessioneq/sessioneq/arith"
	"github.com/sessioneq/sessioneq/types"
)

// A Session is the type of one end of a channel, as the language has it.
type Session interface {
	// translate takes the type that stands for End.
	translate(end types.Type) types.Type
}

type (
	End  struct{}             // end
	Dual struct{ Of Session } // dualof S, where S is closed
	Var  string               // X
	Rec  struct {             // rec X. S
		Name Var
		Body Session
	}
	Data struct { // !text. S or ?text. S
		Way  types.Polarity
		Base string
		Next Session
	}
	Int struct { // !(x : Int | p). S or ?(x : Int | p). S
		Way   types.Polarity
		Name  arith.Var
		Where arith.Prop
		Next  Session
	}
	Choice struct { // +{l : S, ...} or &{l : S, ...}
		Way   types.Polarity
		Cases []Case
	}
	Case struct {
		Label string
		Next  Session
	}
)

func (End) translate(end types.Type) types.Type { return end }

func (s Dual) translate(end types.Type) types.Type {
	return types.Dual(s.Of.translate(types.Dual(end)))
}

func (s Var) translate(types.Type) types.Type { return types.Again(types.Var(s)) }

func (s Rec) translate(end types.Type) types.Type {
	return types.Rec(types.Var(s.Name), s.Body.translate(end))
}

func (s Data) translate(end types.Type) types.Type {
	return &types.Channel{Polarity: s.Way, Payload: types.Name(s.Base), Next: s.Next.translate(end)}
}

func (s Int) translate(end types.Type) types.Type {
	promise := &types.Guard{Polarity: s.Way, Cond: s.Where, Next: s.Next.translate(end)}
	return &types.IndexQuantifier{Polarity: s.Way, Var: s.Name, Sort: arith.Integer, Next: promise}
}

func (s Choice) translate(end types.Type) types.Type {
	choice := &types.Choice{Polarity: s.Way}
	for _, c := range s.Cases {
		choice.Branches = append(choice.Branches, types.On(c.Label, c.Next.translate(end)))
	}
	return choice
}
