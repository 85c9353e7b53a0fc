// Package transcript writes a derivation as plain data, which survives a trip through
// JSON, and reads it back for the kernel. A transcript stands alone: it has the proof of
// every lemma that it uses.
//
// The writer is not trusted. The reader is trusted only to make well-formed terms and
// formulas of whatever it is given. Whether they prove anything is for the kernel to say.
//
// The types here are part of a stored format, so their fields must keep their names and meanings.
package transcript

import (
	"math/big"

	"github.com/sessioneq/sessioneq/arith"
	"github.com/sessioneq/sessioneq/internal/arithmetic/logic"
	"github.com/sessioneq/sessioneq/internal/arithmetic/poly"
	"github.com/sessioneq/sessioneq/internal/term"
)

// A Transcript is a derivation in flat tables, so that a deep one needs no deep nesting.
type Transcript struct {
	// Vars are the names of the query's index variables, which have the first numbers in the claim.
	Vars []arith.Var `json:",omitempty"`
	// Equations are the texts of the eqtypes whose parts are among the Nodes.
	Equations []string `json:",omitempty"`

	Nodes    []Node    `json:",omitempty"`
	Terms    []Term    `json:",omitempty"` // each after its arguments
	Formulas []Formula `json:",omitempty"` // each after its parts
	Proofs   []Proof   `json:",omitempty"` // each before its premises, and used only once
	Closures []Closure
	Claim    Ref // a closure
}

// A Ref is a position in one of the tables, counted from 1. Where it may be 0, that is the
// formula true, or the proof that two types are identical.
type Ref int32

// A Node is a part of a definition or of an eqtype, or a builtin one. If it names none
// of these, it is a part of the query.
type Node struct {
	Definition string `json:",omitempty"`
	Equation   Ref    `json:",omitempty"`
	Builtin    string `json:",omitempty"`
	Part       int    `json:",omitempty"` // its position in [desugar.Parts]
	Dual       bool   `json:",omitempty"`
}

// A Term is a delay, and then a node with its arguments. Without a node it is a type variable.
type Term struct {
	Delay   Poly   `json:",omitempty"`
	Node    Ref    `json:",omitempty"`
	Args    []Ref  `json:",omitempty"`
	Indices []Poly `json:",omitempty"`
	Var     int32  `json:",omitempty"`
	Dual    bool   `json:",omitempty"` // of a variable
}

// A Var is index variable number i as a natural, or as -1-i that number as an integer.
type Var int32

// A Poly is a sum of monomials.
type Poly []Monomial

// A Monomial is a product of a number and some variables.
type Monomial struct {
	Times *big.Int
	Vars  []Var `json:",omitempty"`
}

// A Formula has the fields that a [logic.Formula] of its Op has.
type Formula struct {
	Op      string
	Poly    Poly     `json:",omitempty"`
	Divisor *big.Int `json:",omitempty"`
	Var     Var      `json:",omitempty"`
	Args    []Ref    `json:",omitempty"`
}

// A Pair is two terms in a relation.
type Pair struct {
	Left, Right Ref
	Subtype     bool `json:",omitempty"`
}

// A Closure is a [kernel.Derived].
type Closure struct {
	Pair
	Constraint Ref    `json:",omitempty"`
	Premises   []Pair `json:",omitempty"`
	Vars       int32  `json:",omitempty"`
	TypeVars   int32  `json:",omitempty"`
	Proof      Ref    `json:",omitempty"`
}

// A Proof has the fields that the [kernel.Proof] of its Rule has.
type Proof struct {
	Rule       string
	Proofs     []Ref `json:",omitempty"` // of the parts, the cases or the arguments
	Conditions []Ref `json:",omitempty"`
	Uses       []Use `json:",omitempty"`
	Premise    int   `json:",omitempty"`
	Link
}

// The rules.
const (
	ruleUnfold = "unfold"
	ruleAbsurd = "absurd"
	ruleCases  = "cases"
	ruleRefl   = "refl"
	ruleDef    = "def"
	ruleHyp    = "hyp"
)

// A Use is a [kernel.Use].
type Use struct {
	Closure  Ref
	Indices  []IndexBinding `json:",omitempty"`
	Types    []TypeBinding  `json:",omitempty"`
	Premises []Ref          `json:",omitempty"`
	Link
}

// An IndexBinding gives an index variable its value.
type IndexBinding struct {
	Var   Var
	Value Poly
}

// A TypeBinding gives a type variable its value, a term.
type TypeBinding struct {
	Var   int32
	Value Ref
}

// A Link is a [kernel.Link].
type Link struct {
	Swapped bool `json:",omitempty"`
	Dual    bool `json:",omitempty"`
	Left    Ref  `json:",omitempty"`
	Right   Ref  `json:",omitempty"`
}

// ops are the names of the forms of a formula.
var ops = []string{
	logic.OpTrue: "true", logic.OpFalse: "false", logic.OpGe: "nonnegative", logic.OpEq: "zero", logic.OpNe: "nonzero",
	logic.OpDiv: "divisible", logic.OpNotDiv: "indivisible", logic.OpAnd: "and", logic.OpOr: "or",
	logic.OpExists: "exists", logic.OpForall: "forall",
}

type builtin struct {
	name string
	node *term.Node
}

var builtins = []builtin{
	{"1", term.One().Node},
	{"?{false}", term.Impossible(term.Send).Node},
	{"!{false}", term.Impossible(term.Receive).Node},
	{"?{natural}", term.IfNatural(term.Send, poly.Poly{}, term.One()).Node},
	{"!{natural}", term.IfNatural(term.Receive, poly.Poly{}, term.One()).Node},
}
