package desugar_test

import (
	"fmt"
	"regexp"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/sessioneq/sessioneq/arith"
	"github.com/sessioneq/sessioneq/equality"
	"github.com/sessioneq/sessioneq/equality/equalitytest"
	"github.com/sessioneq/sessioneq/internal/arithmetic/logic"
	"github.com/sessioneq/sessioneq/internal/arithmetic/lower"
	"github.com/sessioneq/sessioneq/internal/arithmetic/piecewise"
	"github.com/sessioneq/sessioneq/internal/arithmetic/poly"
	"github.com/sessioneq/sessioneq/internal/arithmetic/solver"
	"github.com/sessioneq/sessioneq/internal/budget"
	"github.com/sessioneq/sessioneq/internal/desugar"
	"github.com/sessioneq/sessioneq/internal/resugar"
	"github.com/sessioneq/sessioneq/internal/term"
	"github.com/sessioneq/sessioneq/internal/testenv"
	"github.com/sessioneq/sessioneq/internal/testenv/termtest"
	"github.com/sessioneq/sessioneq/internal/validity"
	"github.com/sessioneq/sessioneq/signature"
	"github.com/sessioneq/sessioneq/syntax"
	"github.com/sessioneq/sessioneq/types"
)

var extended = equalitytest.Language{Extended: true, Conditionals: true}

// A walk unfolds a closed term and its tree side by side, along a random path.
// The tree is unfolded by substitution, which shares nothing with the pass.
type walk struct {
	*rapid.T
	s      *term.Store
	m      *budget.Meter
	sig    *signature.Signature
	locals piecewise.Locals
}

func (w *walk) value(e arith.Expr) poly.Poly { return lower.ExprWith(w.m, e, nil, w.locals.Apply) }

func (w *walk) holds(f *logic.Formula) bool { return (*solver.Facts)(nil).Entails(w.m, f) }

// follow compares the two for that many constructors, and returns where the path ends.
func (w *walk) follow(t *term.Term, tree types.Type, steps int) (*term.Term, types.Type) {
	for range steps {
		next, nextTree := w.step(t, tree)
		if next == nil || w.locals.Next > 0 { // an if with a quantifier has no plain value
			break
		}
		if len(nextTree.String()) > 10_000 { // substitution may double an index at each step
			break
		}
		t, tree = next, nextTree
	}
	return t, tree
}

func (w *walk) step(t *term.Term, tree types.Type) (*term.Term, types.Type) {
	s, m, l, n, table := w.s, w.m, &w.locals, t.Node, validity.TableOf(w.sig)
	agree := func(ok bool, what string) {
		if !ok && w.locals.Next == 0 {
			w.Fatalf("the term of %v has another %s: %+v", tree, what, n.Constructor)
		}
	}
	form := func(f term.Form, p types.Polarity) {
		if n.Form != f || (n.Polarity == term.Send) != (p == types.Send) {
			w.Fatalf("the term of %v has another form: %+v", tree, n.Constructor)
		}
	}
	var delay poly.Poly
	head := table.Unfold(tree)
	for d, ok := head.(*types.Delay); ok; d, ok = head.(*types.Delay) {
		delay, head = delay.Add(w.value(d.Amount)), table.Unfold(d.Next)
	}
	agree(delay.Equal(t.Delay()), "delay")
	polarity := types.Send
	if mirror, ok := head.(*types.Mirror); ok {
		head, polarity = mirror.Of, types.Receive
	}
	switch head := head.(type) {
	case types.Unit:
		form(term.Unit, polarity)
	case *types.Named:
		form(term.Base, polarity)
		agree(n.BaseType.Name == head.Name, "base type")
	case *types.Choice:
		form(term.Choice, head.Polarity)
		branch := rapid.SampledFrom(head.Branches).Draw(w.T, "branch")
		i, ok := n.Branch(branch.Label)
		agree(ok && len(n.Labels) == len(head.Branches), "label")
		return s.Child(t, l, i), branch.Next
	case *types.Channel:
		form(term.Channel, head.Polarity)
		i := rapid.IntRange(0, 1).Draw(w.T, "side")
		return s.Child(t, l, i), []types.Type{head.Payload, head.Next}[i]
	case *types.Guard:
		form(term.Guard, head.Polarity)
		holds := w.holds(lower.Prop(m, head.Cond, nil))
		if agree(w.holds(s.Cond(t, l)) == holds, "condition"); holds {
			return s.Child(t, l, 0), head.Next
		}
	case *types.IfElse:
		holds := w.holds(lower.Prop(m, head.Cond, nil))
		agree(n.Form == term.Conditional && w.holds(s.Cond(t, l)) == holds, "condition")
		if holds {
			return s.Child(t, l, 0), head.Then
		}
		return s.Child(t, l, 1), head.Else
	case *types.IndexQuantifier:
		form(term.IndexQuantifier, head.Polarity)
		agree(n.Integer == (head.Sort == arith.Integer), "sort")
		number := rapid.Int64Range(-3*int64(head.Sort), 5).Draw(w.T, "number")
		with := types.Substitution{Indices: map[arith.Var]arith.Expr{head.Var: arith.Int(number)}}
		return s.UnderIndex(t, l, poly.Int(number)), types.Subst(head.Next, with)
	case *types.TypeQuantifier:
		form(term.TypeQuantifier, head.Polarity)
		arg := types.After(arith.Int(1), types.Plus(types.On(string(head.Var), types.One)))
		named := desugar.Query(s, table, validity.Context{}, arg)
		return s.UnderType(t, l, named.Terms[0]), types.Subst(head.Next, types.Substitution{Types: map[types.Var]types.Type{head.Var: arg}})
	case *types.Potential:
		form(term.Potential, head.Polarity)
		agree(s.Amount(t, l).Equal(w.value(head.Amount)), "amount")
		return s.Child(t, l, 0), head.Next
	case *types.Modal:
		form(term.Modal, head.Polarity)
		return s.Child(t, l, 0), head.Next
	default:
		w.Fatalf("%v unfolds to %v", tree, head)
	}
	return nil, nil
}

// widened gives every definition more variables than a place lists, and has some guards use them all.
func widened(t *rapid.T, sig *signature.Signature) (*signature.Signature, int) {
	const count = 34
	var binders, vars []string
	for i := range count {
		binders, vars = append(binders, fmt.Sprintf("!w%d. ", i)), append(vars, fmt.Sprintf("w%d", i))
	}
	var decls []signature.Decl
	for _, d := range sig.Decls() {
		if def, ok := d.(signature.Def); ok && !def.Alias {
			body := regexp.MustCompile(`[?!]\{`).ReplaceAllStringFunc(def.Body.String(), func(guard string) string {
				if rapid.Bool().Draw(t, "wide") {
					return "?{" + strings.Join(vars, "+") + " > w7}. " + guard
				}
				return guard
			})
			def.Body = types.One
			file, err := syntax.Parse("", []byte(strings.TrimSuffix(def.String(), "1")+strings.Join(binders, "")+body))
			if err != nil {
				t.Fatal(err)
			}
			d = file.Decls[0]
		}
		decls = append(decls, d)
	}
	wide, err := signature.New(decls...)
	if err != nil {
		t.Fatal(err)
	}
	return wide, count
}

// Along any path a term does what its tree does, and is written back as a type that is the same.
func TestTermsUnfoldAsTreesDo(t *testing.T) {
	testenv.Check(t, 250, func(r *rapid.T) {
		sig, steps := extended.Signatures().Draw(r, "signature"), rapid.IntRange(0, 12).Draw(r, "steps")
		tree := extended.Types(sig).Draw(r, "type")
		if rapid.IntRange(0, 4).Draw(r, "widen") == 0 {
			var more int
			sig, more = widened(r, sig)
			steps += 2 * more
		}
		compare(t, r, sig, tree, steps)
	})
}

func compare(t *testing.T, r *rapid.T, sig *signature.Signature, tree types.Type, steps int) {
	termtest.Run(t, func(s *term.Store) {
		w := &walk{T: r, s: s, m: s.Meter, sig: sig}
		named := desugar.Query(s, validity.TableOf(sig), validity.Context{}, tree)
		if len(named.Variables) > 0 {
			return
		}
		end, endTree := w.follow(named.Terms[0], tree, steps)
		if w.locals.Next > 0 {
			return
		}
		writer := resugar.Writer{Meter: s.Meter, Names: &resugar.Names{}}
		for _, written := range []types.Type{writer.Tree(end), writer.Unfolded(end)} {
			result, err := extended.Bisimulate(sig, equality.Query{Left: written, Right: endTree}, equalitytest.Bounds{Pairs: 40, Number: 1})
			if err != nil || result.Verdict == equality.Counterexample {
				r.Fatalf("%v\n%v is written as %v: %v %v", sig, endTree, written, result.Witness, err)
			}
		}
	})
}

// The generator seldom hides a variable that a rec needs, or starts a rec with a delay.
func TestRecsKeepTheirVariablesAndDelays(t *testing.T) {
	many, all := termtest.Each(34, "?w#. "), termtest.Each(34, "w#+")+"0"
	var sources []termtest.Source
	for _, text := range []string{
		"?n. rec x{i = n+1}. ({i+n}) ?n. ?i. ({n}) x{i+2*n}",
		"?n. rec x. |{n}> ?n. rec y{j = n}. ({j}) +{ a : x, b : ?n. y{j+n}, c : |{n}> y{0} }",
		"?n. rec x{i = n}. ({i}) rec y{j = i+1}. ({j+n}) dual(+{ a : x{j}, b : ?n. y{n} })",
		"?n. rec x{i = 1}. ({n}) late[?n. x{n+i}]{i+n}",
		"?n. rec x{n = n+1}. rec y{m = n+2}. ({m}) late[rec z{m = m+n}. ({m}) 1]{min(m, 4)}",
		"?[a]. rec x. a * ?[a]. +{ a : a, b : dual(x) }",
		"?n:int. rec x{i : int = n-1}. ?{i <> n}. ?n. x{i-n}",
		"?n. " + many + "rec x{i = 0}. ({n+i}) rec y. ({w3}) +{ a : |{" + all + "}> y, b : ?n. x{n}, c : <> <> x{i+1} }",
		many + "rec x. |{" + all + "}> ?w0. rec z{k = w0}. +{ a : x, b : late[|{" + all + "+k}> x]{k} }",
	} {
		sources = append(sources, termtest.Load(t, "type late[a]{k} := ({k}) dual(later[a]{k+1})  type later[a]{k} = ({2*k}) <> a  check q : "+text+" = 1"))
	}
	testenv.Check(t, 100, func(r *rapid.T) {
		src := sources[rapid.IntRange(0, len(sources)-1).Draw(r, "source")]
		steps := rapid.IntRange(0, 10).Draw(r, "steps") + strings.Count(src.Queries[0].Left.String(), "?w")
		compare(t, r, validity.Wrap[signature.Signature](src.Table), src.Queries[0].Left, steps)
	})
}
