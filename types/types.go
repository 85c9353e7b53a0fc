package types

import "github.com/sessioneq/sessioneq/arith"

// A Type is [One], a [Var], or a pointer to a [Choice], [Channel], [Guard],
// [IndexQuantifier], [TypeQuantifier], [Potential], [Delay], [Modal], [Named],
// [Mirror], [Recursive], [Recur] or [IfElse].
type Type interface {
	String() string
	isType()
}

// A Polarity says which way the next message goes, seen from the provider.
type Polarity int

// The polarities.
const (
	Send Polarity = iota
	Receive
)

// Unit is the Go type of [One].
type Unit int

// One is the type 1: the provider closes the channel.
const One Unit = 1

// A Var is a type variable. Where it is free, it equals only itself.
type Var string

// A Choice sends a label, +{l : A, ...}, or receives one, &{l : A, ...}.
type Choice struct {
	Polarity Polarity
	Branches []Branch
}

// A Branch is a label and the type that follows it.
type Branch struct {
	Label string
	Next  Type
}

// A Channel sends a channel, Payload * Next, or receives one, Payload -o Next.
type Channel struct {
	Polarity      Polarity
	Payload, Next Type
}

// A Guard asserts a proposition, ?{Cond}. Next, or assumes one, !{Cond}. Next.
type Guard struct {
	Polarity Polarity
	Cond     arith.Prop
	Next     Type
}

// An IndexQuantifier sends a number, ?Var. Next, or receives one, !Var. Next.
type IndexQuantifier struct {
	Polarity Polarity
	Var      arith.Var
	Next     Type
	Sort     arith.Sort
}

// A TypeQuantifier sends a type, ?[Var]. Next, or receives one, ![Var]. Next.
type TypeQuantifier struct {
	Polarity Polarity
	Var      Var
	Next     Type
}

// A Potential pays, |{Amount}> Next, or gets, <{Amount}| Next.
type Potential struct {
	Polarity Polarity
	Amount   arith.Expr
	Next     Type
}

// A Delay lets time pass: ({Amount}) Next.
type Delay struct {
	Amount arith.Expr
	Next   Type
}

// A Modal goes on when the provider says, <> Next, or when it is told, [] Next.
type Modal struct {
	Polarity Polarity
	Next     Type
}

// A Named is a use of a defined name: Name[TypeArgs]...{Indices}...
type Named struct {
	Name     string
	TypeArgs []Type
	Indices  []arith.Expr
}

// A Mirror is dual(Of): the channel as its other end sees it.
type Mirror struct {
	Of Type
}

// A Recursive is a recursive type in place: rec Var{Vars = First | Constraint}. Body.
//
// Within Body, a [Recur] of Var stands for the whole. First holds the first
// value of each of Vars, and is read outside the type. Body may rely on
// Constraint, which is true if nil, but not on the first values.
type Recursive struct {
	Var        Var
	Vars       []arith.Var
	Sorts      []arith.Sort // of Vars; those past its end are naturals
	First      []arith.Expr
	Constraint arith.Prop
	Body       Type
}

// A Recur goes round the nearest enclosing [Recursive] of the same Var again,
// with new values for its indices: Var{Indices}... Every other variable has the
// value that it had at the Recursive, even if its name has been bound since.
//
// In a tree, a Recur, a [Var] and a [Named] never hide one another.
type Recur struct {
	Var     Var
	Indices []arith.Expr
}

// An IfElse is if(Cond, Then, Else): the type Then where Cond holds, and Else
// where it does not. It is no message. Then may rely on Cond for its validity,
// and Else on the negation.
type IfElse struct {
	Cond       arith.Prop
	Then, Else Type
}

func (Unit) isType()             {}
func (Var) isType()              {}
func (*Choice) isType()          {}
func (*Channel) isType()         {}
func (*Guard) isType()           {}
func (*IndexQuantifier) isType() {}
func (*TypeQuantifier) isType()  {}
func (*Potential) isType()       {}
func (*Delay) isType()           {}
func (*Modal) isType()           {}
func (*Named) isType()           {}
func (*Mirror) isType()          {}
func (*Recursive) isType()       {}
func (*Recur) isType()           {}
func (*IfElse) isType()          {}

// composite reports whether t is a pointer to one of the nodes above.
func composite(t Type) bool {
	switch t := t.(type) {
	case *Choice:
		return t != nil
	case *Channel:
		return t != nil
	case *Guard:
		return t != nil
	case *IndexQuantifier:
		return t != nil
	case *TypeQuantifier:
		return t != nil
	case *Potential:
		return t != nil
	case *Delay:
		return t != nil
	case *Modal:
		return t != nil
	case *Named:
		return t != nil
	case *Mirror:
		return t != nil
	case *Recursive:
		return t != nil
	case *Recur:
		return t != nil
	case *IfElse:
		return t != nil
	}
	return false
}
