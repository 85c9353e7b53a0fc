package types

import "github.com/sessioneq/sessioneq/arith"

// On returns the branch label : next.
func On(label string, next Type) Branch { return Branch{label, next} }

// Plus returns the internal choice +{...}: the provider sends a label.
func Plus(branches ...Branch) Type { return &Choice{Send, branches} }

// With returns the external choice &{...}: the provider receives a label.
func With(branches ...Branch) Type { return &Choice{Receive, branches} }

// Tensor returns payload * next: the provider sends a channel.
func Tensor(payload, next Type) Type { return &Channel{Send, payload, next} }

// Lolli returns payload -o next: the provider receives a channel.
func Lolli(payload, next Type) Type { return &Channel{Receive, payload, next} }

// Assert returns ?{cond}. next: the provider vouches for cond.
func Assert(cond arith.Prop, next Type) Type { return &Guard{Send, arith.And(cond), next} }

// Assume returns !{cond}. next: the client vouches for cond.
func Assume(cond arith.Prop, next Type) Type { return &Guard{Receive, arith.And(cond), next} }

// Exists returns ?v. next: the provider sends a natural number.
func Exists(v arith.Var, next Type) Type { return &IndexQuantifier{Send, v, next, arith.Natural} }

// Forall returns !v. next: the provider receives a natural number.
func Forall(v arith.Var, next Type) Type { return &IndexQuantifier{Receive, v, next, arith.Natural} }

// ExistsInt returns ?v:int. next: the provider sends an integer.
func ExistsInt(v arith.Var, next Type) Type { return &IndexQuantifier{Send, v, next, arith.Integer} }

// ForallInt returns !v:int. next: the provider receives an integer.
func ForallInt(v arith.Var, next Type) Type { return &IndexQuantifier{Receive, v, next, arith.Integer} }

// ExistsType returns ?[v]. next: the provider sends a type.
func ExistsType(v Var, next Type) Type { return &TypeQuantifier{Send, v, next} }

// ForallType returns ![v]. next: the provider receives a type.
func ForallType(v Var, next Type) Type { return &TypeQuantifier{Receive, v, next} }

// Pay returns |{amount}> next: the provider sends potential.
func Pay(amount arith.Expr, next Type) Type { return &Potential{Send, amount, next} }

// Get returns <{amount}| next: the provider receives potential.
func Get(amount arith.Expr, next Type) Type { return &Potential{Receive, amount, next} }

// After returns ({amount}) next: that much time passes first.
func After(amount arith.Expr, next Type) Type { return &Delay{amount, next} }

// Eventually returns <> next: the provider says when to go on.
func Eventually(next Type) Type { return &Modal{Send, next} }

// Always returns [] next: the client says when to go on.
func Always(next Type) Type { return &Modal{Receive, next} }

// Name returns a use of a defined name that has no type parameters.
func Name(name string, indices ...arith.Expr) Type { return Instance(name, nil, indices...) }

// Instance returns a use of a defined name.
func Instance(name string, typeArgs []Type, indices ...arith.Expr) Type {
	// An empty list is always nil, so that cmp.Diff sees one tree.
	if len(typeArgs) == 0 {
		typeArgs = nil
	}
	if len(indices) == 0 {
		indices = nil
	}
	return &Named{name, typeArgs, indices}
}

// Dual returns dual(t): the channel as its other end sees it.
func Dual(t Type) Type { return &Mirror{t} }

// If returns if(cond, then, otherwise): the first type where cond holds, and the
// second where it does not. A nil cond is true.
func If(cond arith.Prop, then, otherwise Type) Type { return &IfElse{arith.And(cond), then, otherwise} }

// Rec returns rec v. body. Within body, [Again] of v stands for the whole.
func Rec(v Var, body Type) Type { return &Recursive{Var: v, Body: body} }

// RecOver returns rec v{index = first | constraint}. body. A nil constraint is
// true. For several indices, or for an integer, write a [Recursive].
func RecOver(v Var, index arith.Var, first arith.Expr, constraint arith.Prop, body Type) Type {
	return &Recursive{Var: v, Vars: []arith.Var{index}, First: []arith.Expr{first}, Constraint: constraint, Body: body}
}

// Again returns v{indices}...: a use of the name that [Rec] or [RecOver] binds.
func Again(v Var, indices ...arith.Expr) Type {
	if len(indices) == 0 {
		indices = nil
	}
	return &Recur{v, indices}
}
