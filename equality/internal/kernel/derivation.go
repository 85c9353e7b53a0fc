package kernel

import (
	"github.com/sessioneq/sessioneq/internal/arithmetic/logic"
	"github.com/sessioneq/sessioneq/internal/arithmetic/poly"
	"github.com/sessioneq/sessioneq/internal/term"
)

// A Derivation is the paper's Γ written out: each closure that expd would make,
// with a proof. A proof may use any of them below a constructor, and anywhere
// those that come earlier and those of the Lemmas.
type Derivation struct {
	Lemmas   []Theorem
	Closures []Derived
}

// A Derived is a closure with its proof.
type Derived struct {
	*Closure
	Proof Proof
}

// A Proof names the rule for a goal V; C ⊢ A ≡ B, and says all that a search
// would have to find. The nil Proof says that A and B are identical, and is meant
// wherever a list of proofs is too short.
type Proof interface{ isProof() }

// Unfold is the rule for the constructors of A and B, whatever they are: C implies
// that they agree, and each part of their [Demand] has a proof.
type Unfold struct{ Parts []Proof }

// Absurd is ⊥: C is contradictory.
type Absurd struct{}

// Cases splits a goal: C implies one of the Conditions, and each has a proof.
type Cases struct {
	Conditions []*logic.Formula
	Proofs     []Proof
}

// Refl is refl: A is V[A']{e} and B is V[B']{e'}, C implies e = e', and each
// [Pair.Argument] has a proof.
type Refl struct{ Arguments []Proof }

// Def is def: C implies that one of the uses applies.
type Def struct{ Uses []Use }

// A Use is an instance of a closure. A variable without a binding stands for
// itself, and index variables outside the goal's scope are existential.
type Use struct {
	Closure  *Closure
	Indices  []Binding[poly.Var, poly.Poly]
	Types    []Binding[term.TypeVar, *term.Term]
	Premises []Proof // of the closure's
	Link
}

// A Binding gives a variable its value. Lists of them are sorted by variable.
type Binding[V ~int32, T any] struct {
	Var   V
	Value T
}

// Hyp proves a goal from a premise of the closure in hand.
type Hyp struct {
	Premise int
	Link
}

// A Link is transitivity. It proves A ≡ B from a known A' ≡ B', given A ≡ A' and
// B' ≡ B. The known pair first gains the delay that makes those of A and A'
// equal, and Left is about the two without it.
type Link struct {
	Swapped     bool // the known pair is an equality, taken the other way round
	Dual        bool // it is taken as dual(B') ≡ dual(A')
	Left, Right Proof
}

func (*Unfold) isProof() {}
func (Absurd) isProof()  {}
func (Cases) isProof()   {}
func (*Refl) isProof()   {}
func (*Def) isProof()    {}
func (Hyp) isProof()     {}

// A Fact is a question of arithmetic on which a derivation rests: that the
// assumptions imply the goal.
type Fact struct {
	Closure     *Closure // whose proof asks it
	Rule        string
	Assumptions []*logic.Formula
	Goal        *logic.Formula
}

// A Rejection says why the proof of a closure is none.
type Rejection struct {
	Closure *Closure
	Reason  string
}

func (r *Rejection) Error() string { return r.Reason }
