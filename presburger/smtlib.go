package presburger

import (
	"errors"
	"strings"

	"github.com/sessioneq/sessioneq/arith"
	"github.com/sessioneq/sessioneq/internal/arithmetic/lower"
	"github.com/sessioneq/sessioneq/internal/arithmetic/smtlib"
	"github.com/sessioneq/sessioneq/internal/budget"
)

// SMTLIB returns a script of SMT-LIB 2 that answers unsat exactly if facts
// entail goal. A nil proposition is true. With [arith.False] for the goal it
// answers sat exactly if facts are satisfiable.
//
// The propositions keep their shape. A variable n becomes $n, and each byte of
// its name other than an ASCII letter, digit or _ becomes %XX.
func SMTLIB(facts, goal arith.Prop) (string, error) { return SMTLIBWith(facts, goal) }

// SMTLIBWith is [SMTLIB] for a question with options, of which only [Integers] matters.
func SMTLIBWith(facts, goal arith.Prop, opts ...Option) (string, error) {
	if err := checkBoth(facts, goal); err != nil {
		return "", err
	}
	var s script
	s.put("(set-logic ALL)\n")
	declared, integers := map[arith.Var]bool{}, integersOf(opts)
	for _, p := range [...]arith.Prop{facts, goal} {
		for _, v := range arith.FreeVars(p) {
			if symbol := smtlib.Symbol(string(v)); !declared[v] {
				declared[v] = true
				s.put("(declare-const ", symbol, " Int)\n")
				if !integers.has(v) {
					s.put("(assert (>= ", symbol, " 0))\n")
				}
			}
		}
	}
	s.apply("assert", facts)
	s.put("\n(assert ")
	s.apply("not", goal)
	s.put(")\n(check-sat)\n")
	if s.unknown {
		return "", errors.New("presburger: a node has an unknown form")
	}
	if s.full() {
		return "", errors.New("presburger: the script is longer than the limit of 64 MB")
	}
	return s.String(), nil
}

type script struct {
	strings.Builder
	unknown bool // a node had a form that is not written
}

func (s *script) full() bool { return s.Len() > budget.MaxText }

func (s *script) put(parts ...string) {
	for _, part := range parts {
		s.WriteString(part)
	}
}

func (s *script) apply(function string, args ...arith.Term) {
	s.put("(", function)
	for _, t := range args {
		s.put(" ")
		s.term(t)
	}
	s.put(")")
}

func (s *script) term(t arith.Term) {
	if s.full() {
		return
	}
	switch t := t.(type) {
	case nil:
		s.put("true")
	case arith.Bool:
		s.put(t.String())
	case arith.Var:
		s.put(smtlib.Symbol(string(t)))
	case arith.Const:
		s.put(smtlib.Int(lower.Const(t)))
	case *arith.Negation:
		s.apply("-", t.Operand)
	case *arith.Binary:
		s.binary(t)
	case *arith.Conditional:
		s.apply("ite", t.Cond, t.Then, t.Else)
	case *arith.Comparison:
		function := t.Op.String()
		if t.Op == arith.OpNe {
			function = "distinct"
		}
		s.apply(function, t.Left, t.Right)
	case *arith.Divisibility:
		s.put("(= ")
		s.apply("mod", t.Operand, t.Divisor)
		s.put(" 0)")
	case *arith.Complement:
		s.apply("not", t.Operand)
	case *arith.Compound:
		s.apply([...]string{arith.OpAnd: "and", arith.OpOr: "or", arith.OpImplies: "=>"}[t.Op], t.Left, t.Right)
	case *arith.Quantified:
		binder, connective := "exists", "and"
		if t.Op == arith.OpForall {
			binder = "forall"
			connective = "=>"
		}
		s.put("(", binder, " ((", smtlib.Symbol(string(t.Var)), " Int)) ")
		if t.Sort == arith.Integer {
			s.term(t.Body)
		} else {
			s.apply(connective, arith.Ge(t.Var, arith.Int(0)), t.Body)
		}
		s.put(")")
	default:
		s.unknown = true
	}
}

// piecewiseTerms spell out the operators that SMT-LIB lacks, or leaves
// unspecified at 0, over the operands ?a and ?b.
var piecewiseTerms = map[arith.Op]string{
	arith.OpDiv: "(ite (= ?b 0) 0 (div ?a ?b))",
	arith.OpMod: "(ite (= ?b 0) ?a (mod ?a ?b))",
	arith.OpMin: "(ite (<= ?a ?b) ?a ?b)",
	arith.OpMax: "(ite (<= ?a ?b) ?b ?a)",
}

func (s *script) binary(e *arith.Binary) {
	term, piecewise := piecewiseTerms[e.Op]
	divisor, _ := e.Right.(arith.Const)
	if !piecewise || divisor.Sign() != 0 && (e.Op == arith.OpDiv || e.Op == arith.OpMod) {
		s.apply(e.Op.String(), e.Left, e.Right)
		return
	}
	s.put("(let (")
	s.apply("?a", e.Left)
	s.put(" ")
	s.apply("?b", e.Right)
	s.put(") ", term, ")")
}
