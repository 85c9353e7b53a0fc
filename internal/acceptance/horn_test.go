package acceptance

import (
	"regexp"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/sessioneq/sessioneq/equality"
)

// An sexpr is a symbol or numeral of SMT-LIB, or else a list.
type sexpr struct {
	atom string
	list []sexpr
}

var smtToken = regexp.MustCompile(`;.*|\|[^|\\]*\||[()]|[^\s()|;]+`)

func readScript(text string) []sexpr {
	open := [][]sexpr{nil}
	for _, token := range smtToken.FindAllString(text, -1) {
		last := len(open) - 1
		switch token[0] {
		case ';':
		case '(':
			open = append(open, nil)
		case ')':
			open = append(open[:last-1], append(open[last-1], sexpr{list: open[last]}))
		default:
			open[last] = append(open[last], sexpr{atom: strings.Trim(token, "|")})
		}
	}
	return open[0]
}

func (s sexpr) head() string {
	if len(s.list) == 0 {
		return s.atom
	}
	return s.list[0].atom
}

func (s sexpr) contains(f func(sexpr) bool) bool {
	return f(s) || slices.ContainsFunc(s.list, func(part sexpr) bool { return part.contains(f) })
}

// multiplies reports whether a script has a product of two variables. On such
// clauses Spacer can be wrong: z3 5.1.0 finds the false triangular_vs_doubling satisfiable.
func multiplies(script string) bool {
	return sexpr{list: readScript(script)}.contains(func(s sexpr) bool {
		constant := func(factor sexpr) bool { return strings.Trim(factor.atom, "0123456789") == "" }
		return s.head() == "*" && len(s.list) > 0 && len(slices.DeleteFunc(slices.Clone(s.list[1:]), constant)) > 1
	})
}

// requireHornFormat fails unless a script keeps to the format of CHC-COMP.
func requireHornFormat(t reporter, script string) {
	t.Helper()
	require := func(ok bool, rule string) {
		if t.Helper(); !ok {
			t.Fatalf("%s:\n%s", rule, script)
		}
	}
	for _, text := range strings.SplitAfter(script, ")))\n") {
		require(multiplies(text) == strings.Contains(text, "outside CHC-COMP's format"), "a comment marks just the clauses with a product")
	}
	commands := readScript(script)
	last := len(commands) - 1
	require(commands[0].head() == "set-logic" && commands[last].head() == "check-sat", "the logic comes first, and check-sat last")
	arity, clauses := map[string]int{}, commands[1:last]
	for ; clauses[0].head() == "declare-fun"; clauses = clauses[1:] {
		_, again := arity[clauses[0].list[1].atom]
		require(!again, "a predicate is declared once")
		arity[clauses[0].list[1].atom] = len(clauses[0].list[2].list)
	}
	for i, c := range clauses {
		require(c.head() == "assert" && c.list[1].head() == "forall" && c.list[1].list[2].head() == "=>", "a clause is an implication under a forall")
		unused := map[string]bool{}
		for _, binder := range c.list[1].list[1].list {
			_, shadows := arity[binder.head()]
			require(!unused[binder.head()] && !shadows, "variables have names of their own")
			unused[binder.head()] = true
		}
		body, head := c.list[1].list[2].list[1], c.list[1].list[2].list[2]
		require(!body.contains(func(s sexpr) bool { return s.atom == "forall" || s.atom == "exists" }), "a body has no quantifier")
		require(body.atom == "true" || !body.contains(func(s sexpr) bool { return s.atom == "true" }), "no conjunct is true")
		require((head.atom == "false") == (i == len(clauses)-1), "the last clause is the one query")
		require(arity[head.head()] == max(len(head.list)-1, 0), "a head has its predicate's arity")
		for _, arg := range head.list[min(1, len(head.list)):] {
			require(unused[arg.atom], "the arguments of a head are distinct variables")
			unused[arg.atom] = false
		}
	}
}

func TestHornFormatOfTheChallenges(t *testing.T) {
	written := 0
	for _, doc := range challenges(t) {
		if doc.name == "polymorphic" {
			continue // their type arguments grow, which takes long to find out
		}
		checker := must(equality.New(doc.sig))(t)
		for _, q := range doc.Queries {
			if script, err := checker.Horn(background, query(q)); err == nil && !strings.Contains(script, "nonlinear quantifier") {
				requireHornFormat(t, script)
				written++
			}
		}
	}
	if written < 150 {
		t.Errorf("only %d queries were written", written)
	}
}

func TestHornClausesMeanTheQuery(t *testing.T) {
	doc := load(t, "horn", []byte(`
		type holds = ?{true}. 1
		type steps{and}{mismatch} = +{ go : ?not. ?{not > 0}. steps{and+2*not}{mismatch}, ask : ?{?k. and = 2*k + mismatch}. 1 }
		type any = +{ go : ?n. ?{n > 0}. any, ask : holds }
		check  reserved_words : steps{0}{0} = any
		refute reserved_words_differ : steps{1}{0} = any
		type "a|b\\"{"x) y"}{"?1"} = +{ go : ?n. ?{n > 0}. "a|b\\"{"x) y"+n}{"?1"+n}, ask : ?{"x) y" = "?1"}. 1 }
		check  names_stay_text : "a|b\\"{0}{0} = any
		check  keywords_of_cvc5{update}{is}{char}{include}{simplify} : ?{update+is+char+include+simplify >= is + 1}. 1 = ?{update+char+include+simplify > 0}. 1
		check  universal{n} : ?{!k. k < n => k < 7}. 1 = ?{n <= 7}. 1
		refute universal_differs{n} : ?{!k. k < n => k < 7}. 1 = ?{n < 7}. 1
		check  multiple{n}{m | m = 4 /\ n = 12} : ?{?k. n = k*m}. 1 = holds
		refute no_multiple{n}{m | m = 4 /\ n = 13} : ?{?k. n = k*m}. 1 = holds
		refute negative_multiple{n}{m | m = 4 /\ n = 0} : ?{?k. n = k*m + 8}. 1 = holds`))
	checker := must(equality.New(doc.sig))(t)
	var scripts []string
	for _, q := range doc.Queries {
		scripts = append(scripts, must(checker.Horn(background, query(q)))(t))
		requireHornFormat(t, scripts[len(scripts)-1])
	}
	if !strings.Contains(scripts[0], "(steps=any and.2 ") {
		t.Errorf("the user's names are missing:\n%s", scripts[0])
	}
	if keyword := regexp.MustCompile(`\((update|is|char|include|simplify) Int`).FindString(strings.Join(scripts, "")); keyword != "" {
		t.Errorf("cvc5 cannot read %s", keyword)
	}
	z3 := newSpacer(t)
	for i, q := range doc.Queries {
		if got, _ := z3.solve(t, scripts[i], *spacerLimit); got != stated(q) {
			t.Errorf("%s: Spacer says %v:\n%s", q.Name, got, scripts[i])
		}
	}
}

func TestHornClausesOfTheWholeLanguage(t *testing.T) {
	z3, agreed := newSpacer(t), 0
	for _, doc := range loadFolder(t, "../../testdata/language") {
		var opts []equality.Option
		if strings.HasSuffix(doc.name, "silent") {
			opts = append(opts, equality.SilentGuards())
		}
		checker := must(equality.New(doc.sig, opts...))(t)
		for _, q := range doc.Queries {
			script, err := checker.Horn(background, query(q))
			if err != nil {
				t.Errorf("%s: %v", q.Name, err)
				continue
			}
			requireHornFormat(t, script)
			if got, _ := z3.solve(t, script, 100*time.Millisecond); got == stated(q) {
				agreed++
			} else if got != equality.Unknown && !multiplies(script) {
				t.Errorf("%s: Spacer says %v:\n%s", q.Name, got, script)
			}
		}
	}
	if agreed < 30 {
		t.Errorf("Spacer confirms only %d", agreed)
	}
}
