package arith

import "strconv"

// A Prop is a [Bool], a [*Comparison], a [*Divisibility], a [*Complement], a
// [*Compound] or a [*Quantified].
type Prop interface {
	Term
	isProp()
}

// A Bool is [True] or [False].
type Bool bool

// The truth values.
const (
	True  Bool = true
	False Bool = false
)

// A Comparison relates two expressions.
type Comparison struct {
	Op          Relation
	Left, Right Expr
}

// A Relation is the operator of a [Comparison].
type Relation int

// The relations.
const (
	OpEq Relation = iota // =
	OpNe                 // <>
	OpLt                 // <
	OpLe                 // <=
	OpGt                 // >
	OpGe                 // >=
)

// A Divisibility says that Divisor, which is positive, divides Operand.
type Divisibility struct {
	Divisor Const
	Operand Expr
}

// A Complement is ~Operand.
type Complement struct {
	Operand Prop
}

// A Compound joins two propositions.
type Compound struct {
	Op          Connective
	Left, Right Prop
}

// A Connective is the operator of a [Compound].
type Connective int

// The connectives.
const (
	OpAnd     Connective = iota // /\
	OpOr                        // \/
	OpImplies                   // =>
)

// A Quantified says that Body holds for some value of Var, or for all.
type Quantified struct {
	Op   Quantifier
	Var  Var
	Body Prop
	Sort Sort // of Var
}

// A Quantifier is the operator of a [Quantified].
type Quantifier int

// The quantifiers.
const (
	OpExists Quantifier = iota // ?
	OpForall                   // !
)

// Eq returns a = b.
func Eq(a, b Expr) Prop { return &Comparison{OpEq, a, b} }

// Ne returns a <> b.
func Ne(a, b Expr) Prop { return &Comparison{OpNe, a, b} }

// Lt returns a < b.
func Lt(a, b Expr) Prop { return &Comparison{OpLt, a, b} }

// Le returns a <= b.
func Le(a, b Expr) Prop { return &Comparison{OpLe, a, b} }

// Gt returns a > b.
func Gt(a, b Expr) Prop { return &Comparison{OpGt, a, b} }

// Ge returns a >= b.
func Ge(a, b Expr) Prop { return &Comparison{OpGe, a, b} }

// Divides returns divisor | e. For a larger divisor, write a [Divisibility].
func Divides(divisor int64, e Expr) Prop { return &Divisibility{Const{small: divisor}, e} }

// Not returns ~p. A nil p counts as true.
func Not(p Prop) Prop { return &Complement{orTrue(p)} }

// And returns the conjunction of ps, grouped to the right. It leaves out those
// that are nil, so a constraint can grow from nil. Of nothing it is [True].
func And(ps ...Prop) Prop {
	var all Prop
	for i := len(ps) - 1; i >= 0; i-- {
		switch {
		case ps[i] == nil:
		case all == nil:
			all = ps[i]
		default:
			all = &Compound{OpAnd, ps[i], all}
		}
	}
	return orTrue(all)
}

// Or returns the disjunction of ps, grouped to the right. One that is nil
// counts as true. Of nothing it is [False].
func Or(ps ...Prop) Prop {
	if len(ps) == 0 {
		return False
	}
	some := orTrue(ps[len(ps)-1])
	for i := len(ps) - 2; i >= 0; i-- {
		some = &Compound{OpOr, orTrue(ps[i]), some}
	}
	return some
}

// Implies returns p => q. A side that is nil counts as true.
func Implies(p, q Prop) Prop { return &Compound{OpImplies, orTrue(p), orTrue(q)} }

// Iff returns (p => q) /\ (q => p).
func Iff(p, q Prop) Prop { return And(Implies(p, q), Implies(q, p)) }

// Exists returns ?v. body.
func Exists(v Var, body Prop) Prop { return &Quantified{OpExists, v, orTrue(body), Natural} }

// Forall returns !v. body.
func Forall(v Var, body Prop) Prop { return &Quantified{OpForall, v, orTrue(body), Natural} }

// ExistsInt returns ?v:int. body.
func ExistsInt(v Var, body Prop) Prop { return &Quantified{OpExists, v, orTrue(body), Integer} }

// ForallInt returns !v:int. body.
func ForallInt(v Var, body Prop) Prop { return &Quantified{OpForall, v, orTrue(body), Integer} }

func orTrue(p Prop) Prop {
	if p == nil {
		return True
	}
	return p
}

func (p Bool) String() string          { return strconv.FormatBool(bool(p)) }
func (p *Comparison) String() string   { return format(p) }
func (p *Divisibility) String() string { return format(p) }
func (p *Complement) String() string   { return format(p) }
func (p *Compound) String() string     { return format(p) }
func (p *Quantified) String() string   { return format(p) }

func (Bool) isTerm()          {}
func (*Comparison) isTerm()   {}
func (*Divisibility) isTerm() {}
func (*Complement) isTerm()   {}
func (*Compound) isTerm()     {}
func (*Quantified) isTerm()   {}

func (Bool) isProp()          {}
func (*Comparison) isProp()   {}
func (*Divisibility) isProp() {}
func (*Complement) isProp()   {}
func (*Compound) isProp()     {}
func (*Quantified) isProp()   {}
