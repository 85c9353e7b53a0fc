package term_test

import (
	"errors"
	"fmt"
	"strings"
	"testing"

	"github.com/sessioneq/sessioneq/arith"
	"github.com/sessioneq/sessioneq/internal/arithmetic/logic"
	"github.com/sessioneq/sessioneq/internal/arithmetic/lower"
	"github.com/sessioneq/sessioneq/internal/arithmetic/piecewise"
	"github.com/sessioneq/sessioneq/internal/arithmetic/poly"
	"github.com/sessioneq/sessioneq/internal/budget"
	"github.com/sessioneq/sessioneq/internal/term"
	"github.com/sessioneq/sessioneq/internal/testenv/termtest"
	"github.com/sessioneq/sessioneq/internal/validity"
	"github.com/sessioneq/sessioneq/types"
)

// A walk unfolds an open term and its tree side by side, along all paths. The tree is
// unfolded by substitution, which shares no code with this package.
type walk struct {
	*testing.T
	s        *term.Store
	table    *validity.Table
	indices  map[arith.Var]poly.Poly
	typeVars map[types.Var]term.TypeVar
}

func (w *walk) index(x arith.Var) poly.Poly { return w.indices[x] }

// known stands for the locals of the tree, which the term must have defined in l before.
func (w *walk) known(l piecewise.Locals) lower.Namer {
	return func(m *budget.Meter, let piecewise.Let) poly.Poly {
		after := l
		value := after.Apply(m, let)
		if after.Next != l.Next {
			w.Fatalf("no local stands for %+v", let)
		}
		return value
	}
}

// compare follows each path for that many constructors, not counting quantifiers.
func (w *walk) compare(t *term.Term, tree types.Type, l piecewise.Locals, depth int) {
	s, n := w.s, t.Node
	agree := func(ok bool, what string) {
		if !ok {
			w.Fatalf("the term of %v has another %s: %s", tree, what, show(t))
		}
	}
	form := func(f term.Form, p types.Polarity, parts int) {
		agree(n != nil && n.Form == f && n.Parts() == parts, "form")
		agree(f == term.Conditional || (n.Polarity == term.Send) == (p == types.Send), "polarity")
	}
	child := func(i int, part types.Type) {
		if depth > 0 {
			own := l
			next := s.Child(t, &own, i)
			w.compare(next, part, own, depth-1)
		}
	}
	cond := func(p arith.Prop) {
		own := l
		got := s.Cond(t, &own)
		agree(got.Equal(lower.PropWith(s.Meter, p, w.index, w.known(own))), "condition")
	}
	checkSummary(w.T, s.Meter, t)
	agree(t.Width() <= l.Next, "width")
	w.checkAliases(t, l)

	var delay poly.Poly
	head := w.table.Unfold(tree)
	for d, ok := head.(*types.Delay); ok; d, ok = head.(*types.Delay) {
		delay = delay.Add(lower.ExprWith(s.Meter, d.Amount, w.index, w.known(l)))
		head = w.table.Unfold(d.Next)
	}
	agree(delay.Equal(t.Delay()), "delay")
	polarity := types.Send
	if mirror, ok := head.(*types.Mirror); ok {
		head = mirror.Of
		polarity = types.Receive
	}
	switch head := head.(type) {
	case types.Var:
		agree(n == nil && t.Var == w.typeVars[head] && t.Mirrored == (polarity == types.Receive), "variable")
	case types.Unit:
		form(term.Unit, polarity, 0)
	case *types.Named:
		form(term.Base, polarity, 0)
		agree(n.BaseType.Name == head.Name, "base type")
	case *types.Choice:
		form(term.Choice, head.Polarity, len(head.Branches))
		for _, branch := range head.Branches {
			i, ok := n.Branch(branch.Label)
			agree(ok, "label")
			child(i, branch.Next)
		}
	case *types.Channel:
		form(term.Channel, head.Polarity, 2)
		child(0, head.Payload)
		child(1, head.Next)
	case *types.Guard:
		form(term.Guard, head.Polarity, 1)
		cond(head.Cond)
		child(0, head.Next)
	case *types.IfElse:
		form(term.Conditional, polarity, 2)
		cond(head.Cond)
		child(0, head.Then)
		child(1, head.Else)
	case *types.Potential:
		form(term.Potential, head.Polarity, 1)
		own := l
		amount := s.Amount(t, &own)
		agree(amount.Equal(lower.ExprWith(s.Meter, head.Amount, w.index, w.known(own))), "amount")
		child(0, head.Next)
	case *types.Modal:
		form(term.Modal, head.Polarity, 1)
		child(0, head.Next)
	case *types.IndexQuantifier:
		form(term.IndexQuantifier, head.Polarity, 1)
		number := l.Fresh(head.Sort == arith.Integer)
		x := arith.Var(number.String())
		w.indices[x] = number
		next := s.UnderIndex(t, &l, number)
		w.compare(next, types.Subst(head.Next, types.Substitution{Indices: map[arith.Var]arith.Expr{head.Var: x}}), l, depth)
	case *types.TypeQuantifier:
		form(term.TypeQuantifier, head.Polarity, 1)
		v := term.TypeVar(l.Fresh(false).MaxVar())
		a := types.Var(fmt.Sprint("T", v))
		w.typeVars[a] = v
		next := s.UnderType(t, &l, term.Variable(v))
		w.compare(next, types.Subst(head.Next, types.Substitution{Types: map[types.Var]types.Type{head.Var: a}}), l, depth)
	default:
		w.Fatalf("%v unfolds to %v", tree, head)
	}
}

// checkAliases holds that to follow aliases one by one leads where Resolve does.
func (w *walk) checkAliases(t *term.Term, l piecewise.Locals) {
	if t.Node == nil {
		return
	}
	own := l
	resolved := w.s.Resolve(t, &own)
	if resolved.Width() > own.Next {
		w.Fatalf("%s has a local that is not defined", show(resolved))
	}
	for t.Node.Alias {
		t = w.s.Target(t, &l)
	}
	if !term.Identical(w.s.Meter, t, resolved) || l.Next != own.Next {
		w.Fatalf("aliases lead to %s, but are resolved to %s", show(t), show(resolved))
	}
}

// names are the definitions that most tests use.
const names = `
	type text
	type pair[a][b]{i}{j} = +{ first : a, second : b, amount : |{i+2*j}> 1 }
	type late[a]{i} = ({i+1}) <> a
	type capped[a]{i} = ({min(i, 3)}) <> a
	type later[a]{i} := ({2}) dual(late[a]{2*i})
	type laterStill[a]{i} := ({i}) capped[later[a]{i}]{max(i, 7)}

	type second[a][b] := b
	type turn[a] := dual(a)
	type wait[a]{i} := ({i}) turn[second[1][() a]]
	type waitLess[a]{i} := ({min(i, 5)}) a
	type through[a]{i} := second[1][pair[a][1]{i}{1}]

	type hop1[a]{i} := pair[a][text]{i+1}{i}
	type hop2[a]{i} := dual(hop1[dual(a)]{2*i})
	type hop3[a]{i} := hop2[({i}) a]{i+5}
	type hop4[a]{i} := dual(hop3[late[a]{i}]{3})
	type low2[a]{i} := hop1[a]{min(i, 4)}
	type low3[a]{i} := low2[a]{i+1}

	type guard{i}{j} = ?{i > j}. 1
	type flipped{j}{i} = ?{i > j}. 1
	type number{i} = ?k. |{k+min(i, k)}> guard{k}{max(i, 2)}
	type some[a]{i} = ?[b]. ({i mod 3}) pair[b][a]{i}{0}
	type toGuard{j}{i} := guard{i+1}{j}
	type toNumber{j} := number{j+1}
	type toSome[b]{j} := some[dual(b)]{j+1}
	type pay{i} = |{i}> 1
	type toPay{i} := pay{i+1}
`

func TestTermsUnfoldAsTreesDo(t *testing.T) {
	// A node that mentions so many variables is Wide, and a tree of this size is Large.
	numbers, sum := termtest.Each(33, "?w#. "), termtest.Each(33, "w#+")+"0"
	typeVars, product := termtest.Each(33, "?[t#]. "), termtest.Each(33, "t# * ")+"1"
	rotate := "type rotate = " + typeVars + "<> ends" + termtest.Each(32, "[t@]") + "[t0]  type ends" + termtest.Each(33, "[t#]") + " = t0 * t32"
	large := "(" + strings.Repeat("<> ", 64) + "b)"
	for name, text := range map[string]string{
		"constructors":    "&{ a : a * b, b : text -o 1, c : ?{n > m}. !{n = 1}. a, d : |{n}> <{m+1}| 1, e : [] <> b, f : if(n < m, a, dual(b)) }",
		"quantifiers":     "?k. !i:int. ?[c]. ![d]. +{ a : ?{i < k+m}. d, b : ?n. |{n+k}> c, c : ?[a]. a * b, d : ?k. ({k}) pair[d][c]{k}{m} }",
		"arguments":       "+{ a : pair[b][a]{m}{n}, b : pair[dual(a)][() b]{1}{n*m}, c : pair[pair[1][a]{n}{0}][dual(1)]{0}{0}, d : a * b * |{m}> |{n}> 1 }",
		"delays":          "+{ a : () ({n}) a, b : late[() a]{m}, c : ({m}) later[b]{n}, d : laterStill[a]{n+m}, e : ({0}) 1, f : pair[({n}) a][late[b]{m}]{0}{0} }",
		"projections":     "+{ a : second[a][b], b : turn[turn[a]], c : dual(wait[({m}) b]{n}), d : wait[late[1]{m}]{1}, e : waitLess[a]{n}, f : through[b]{m} }",
		"aliases":         "+{ a : hop1[a]{n}, b : hop2[b]{m}, c : hop3[() a]{n}, d : hop4[dual(b)]{m}, e : low2[a]{n}, f : low3[b]{m} }",
		"alias forms":     "+{ a : toGuard{n}{m}, b : toNumber{m}, c : toSome[a]{n}, d : toPay{m} }",
		"locals":          "+{ a : ?{min(n, m) > 2}. 1, b : |{n div 2}> 1, c : pay{max(n, m)}, d : ({n mod 2}) capped[a]{m}, e : number{n}, f : some[a]{m} }",
		"locals in a row": "+{ a : ?k. pay{min(k, n)}, b : ({min(n, m)}) capped[a]{2}, c : ({min(n, m)}) capped[a]{n} }",
		"conditions": `+{ a : guard{n}{m}, b : guard{m}{n}, c : ?{n > m}. 1, d : ?{n < m}. 1, e : ?{n < m \/ n = 7}. 1,
			f : ?{n > m \/ n = 7}. 1, g : ?{n > m}. 1, h : guard{n}{m+1}, i : flipped{n}{m+1} }`,
		"recs":  "?k. rec x{i = n+1}. ({i}) +{ a : ?k. x{i+k}, b : rec y. dual(|{k}> &{ a : y, b : x{m} }), c : a }",
		"large": "+{ a : pair[a][" + large + "]{n}{m}, b : pair[pair[" + large + "][a]{1}{2}][dual(pair[b][" + large + "]{3}{4})]{m}{n} }",
		"wide numbers": numbers + "rec x{i = n}. ({i}) +{ a : |{" + sum + "}> x{i+1}, b : ?k. ?[c]. |{k+" + sum + "}> +{ a : c, b : x{k} }," +
			" c : pair[a][b]{w3}{i}, d : dual(?{" + sum + " > i}. b) }",
		"wide types":                       typeVars + "rec x. +{ a : " + product + ", b : ?[c]. +{ a : c, b : x }, c : ?k. &{ a : |{k}> t32, b : x } }",
		"as many arguments as a wide node": "rotate",
	} {
		t.Run(name, func(t *testing.T) {
			src := termtest.Load(t, names+rotate+"\ncheck q[a][b]{n}{m} : "+text+" = dual("+text+")")
			termtest.Run(t, func(s *term.Store) {
				st := src.Query(s)
				w := &walk{t, s, src.Table, map[arith.Var]poly.Poly{}, map[types.Var]term.TypeVar{}}
				for i, x := range st.Root.Indices {
					w.indices[arith.Var(x.Name)] = poly.Of(st.Variables[i])
				}
				for i, a := range st.Root.Types {
					w.typeVars[types.Var(a.Name)] = term.TypeVar(-1 - i)
				}
				// The second time the store knows the parts, but the new variables are others.
				for _, l := range []piecewise.Locals{st.Locals, {Next: 100}} {
					w.compare(st.Terms[0], src.Queries[0].Left, l, 5)
					w.compare(st.Terms[1], src.Queries[0].Right, l, 5)
				}
			})
		})
	}
}

func TestLead(t *testing.T) {
	s, named := define(t, names)
	for name, want := range map[string]string{
		"pair": "0 with 5", "low3": "0 with 5", "late": "x0 + 1 with 5", "later": "2*x0 + 3 with 5", "capped": "x5 with 6",
	} {
		l := piecewise.Locals{Next: 5}
		lead := s.Lead(named(name), &l)
		if got := fmt.Sprint(lead, " with ", l.Next); got != want {
			t.Errorf("%s: got %s, want %s", name, got, want)
		}
	}
}

// A min of constants is a constant, also in a delay that cannot be summed up beforehand.
func TestConstantsNeedNoLocals(t *testing.T) {
	s, named := define(t, names+"type t = <> laterStill[1]{2}")
	if got := s.Child(named("t"), nil, 0).Delay(); !got.Equal(poly.Int(5)) {
		t.Errorf("the delay is %v", got)
	}
}

func TestSidesShareACondition(t *testing.T) {
	s, _ := define(t, "")
	sides := termtest.Load(t, "check q{n} : ?{n > 0}. 1 = ?{n > 0}. <> 1").Query(s).Terms
	if s.Cond(sides[0], nil) != s.Cond(sides[1], nil) {
		t.Error("the formula is made twice")
	}
}

func TestPropAndInstantiate(t *testing.T) {
	s, named := define(t, names+"type t{i}{j} = <> pay{min(i, j)}")
	use := term.NewTerm(poly.Poly{}, named("t").Node, nil, []poly.Poly{poly.Of(3), poly.Int(2)})
	prop := arith.Gt(arith.Min(arith.Var("i"), arith.Var("j")), arith.Int(1))

	if got := s.Prop(use, nil, prop); got.Width() != 4 || !s.Solver.Entails(s.Meter, nil, logic.Implies(got, logic.Ge(poly.Of(3), poly.Int(2)))) {
		t.Errorf("without locals the proposition is %v", got)
	}
	l := piecewise.Locals{Next: 5}
	if got := s.Prop(use, &l, prop); !got.Equal(logic.Gt(poly.Of(5), poly.Int(1))) || l.Next != 6 {
		t.Errorf("the proposition is %v, with %d variables", got, l.Next)
	}
	l = piecewise.Locals{Next: 7}
	if got := s.Instantiate(use, &l, use.Node.Body[0]); show(got) != "pay{x7}" || l.Next != 8 {
		t.Errorf("the part is %s, with %d variables", show(got), l.Next)
	}
}

func TestLimits(t *testing.T) {
	s, named := define(t, names+"type t{i} = <> pay{min(i, 2)}  type wide = "+termtest.Each(33, "?w#. ")+"|{"+termtest.Each(33, "w#+")+"0}> 1")
	unknown := arith.Gt(arith.Var("unknown"), arith.Int(0))
	wide := termtest.Follow(s, new(piecewise.Locals), named("wide"), make([]int, 33)...)
	endless := &term.Node{Parameters: term.NoParameters, Alias: true}
	endless.Opening = &term.Opening{Use: term.Use{Node: endless, With: term.NoArguments}, Delayed: true}
	for _, tt := range []struct {
		want string
		f    func()
	}{
		{"no variable can stand for it", func() { s.Child(named("t"), nil, 0) }},
		{"not in scope", func() { s.Prop(named("t"), nil, unknown) }},
		{"not in scope", func() { s.Prop(wide, nil, unknown) }},
		{"chain of aliases", func() { s.Lead(endless.Generic(), nil) }},
		{"nesting", func() {
			deep, node := term.One(), named("late").Node
			for range budget.MaxDepth {
				deep = term.NewTerm(poly.Poly{}, node, []*term.Term{deep}, nil)
			}
			s.Apply(node, []*term.Term{deep}, nil)
		}},
	} {
		var limit *budget.LimitError
		if err := s.Run(tt.f); !errors.As(err, &limit) || !strings.Contains(limit.What, tt.want) {
			t.Errorf("got %v, want a limit with %q", err, tt.want)
		}
	}
}
