package lint_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/sessioneq/sessioneq/internal/testenv"
	"github.com/sessioneq/sessioneq/lint"
	"github.com/sessioneq/sessioneq/syntax"
	"github.com/sessioneq/sessioneq/types"
	"pgregory.net/rapid"
)

// A writer draws the text of a small protocol. All indices are integers, so it is always valid.
type writer struct {
	t     *rapid.T
	vars  []string
	ends  []string // the recs and type parameters in scope
	fresh int
}

func (w *writer) pick(options ...string) string { return rapid.SampledFrom(options).Draw(w.t, "") }

func (w *writer) expr() string {
	v := w.pick(w.vars...)
	other := w.pick(w.vars...)
	return w.pick(v, "("+v+"+1) mod 4", "min("+v+"+1, 5)", "max("+v+"-1, 0)", "0", other, "("+v+"+"+other+") mod 3", v+" div 2", v+"+1")
}

func (w *writer) prop() string {
	atom := func() string {
		return w.expr() + w.pick(" < ", " >= ", " <> ", " = ", " <= ") + w.pick("2", "1", "4", w.pick(w.vars...))
	}
	if connective := w.pick("", "", ` /\ `, ` \/ `); connective != "" {
		return atom() + connective + atom()
	}
	return atom()
}

// leaf returns a use of a name, or the end.
func (w *writer) leaf() string {
	if end := w.pick(append([]string{"", "", "", "", "1"}, w.ends...)...); end != "" {
		return strings.ReplaceAll(end, "#", w.expr())
	}
	use := fmt.Sprintf("%s{%s}{%s}", w.pick("a", "b"), w.expr(), w.expr())
	return w.pick(use, use, use, "dual("+use+")", "then["+use+"]{"+w.expr()+"}")
}

func (w writer) typ(depth int) string {
	if depth == 0 {
		return w.leaf()
	}
	sign := w.pick("?", "!")
	switch w.pick("choice", "promise", "number", "leaf", "choice", "promise", "channel", "if", "rec", "signal") {
	case "choice":
		return w.choice(depth)
	case "promise":
		return sign + "{" + w.prop() + "}. " + w.typ(depth-1)
	case "number":
		return w.number(sign, depth)
	case "channel":
		return "(" + w.typ(depth-1) + ")" + w.pick(" * ", " -o ") + w.typ(depth-1)
	case "if":
		return fmt.Sprintf("if(%s, %s, %s)", w.prop(), w.typ(depth-1), w.typ(depth-1))
	case "rec":
		w.fresh++
		first := w.expr()
		w.vars = append([]string{fmt.Sprint("i", w.fresh)}, w.vars...)
		w.ends = append([]string{fmt.Sprint("r", w.fresh, "{#}")}, w.ends...)
		return fmt.Sprintf("rec r%d{%s : int = %s}. %s", w.fresh, w.vars[0], first, w.choice(depth))
	case "signal":
		return w.pick("<> ", "[] ", "() ") + w.typ(depth-1)
	}
	return w.leaf()
}

// number is followed at once by a promise that keeps it within the explorer's reach. No other
// type leads to that promise, so a move never ends between the two.
func (w writer) number(sign string, depth int) string {
	w.fresh++
	x := fmt.Sprint("x", w.fresh)
	w.vars = append([]string{x}, w.vars...)
	bounds := w.pick(fmt.Sprintf(". %s{%s <= 2", sign, x), fmt.Sprintf(`:int. %[1]s{-1 <= %[2]s /\ %[2]s <= 1`, sign, x))
	return sign + x + bounds + w.pick("", ` /\ (`+w.prop()+")") + "}. " + w.typ(depth-1)
}

func (w *writer) choice(depth int) string {
	branches := make([]string, rapid.IntRange(1, 3).Draw(w.t, ""))
	for i := range branches {
		branches[i] = fmt.Sprintf("%c : %s", 'z'-i, w.typ(depth-1))
	}
	return w.pick("+", "&") + "{ " + strings.Join(branches, ", ") + " }"
}

func drawProtocol(t *rapid.T) string {
	w := writer{t: t, vars: []string{"m", "n"}}
	then := writer{t: t, vars: []string{"n"}, ends: []string{"k", "k", "dual(k)", "then[then[k]{#}]{#}"}}
	return fmt.Sprintf("type main := a{0}{1}\ntype a{m : int}{n : int} = %s\ntype b{m : int}{n : int} = %s\ntype then[k]{n : int} = %s",
		w.choice(3), w.number(w.pick("?", "!"), 3), then.choice(2))
}

func TestLintAgreesWithTheExplorer(t *testing.T) {
	const spots = 150
	seen := map[string]int{}
	testenv.Check(t, 120, func(t *rapid.T) {
		text := drawProtocol(t)
		file, err := syntax.Parse("", []byte(text))
		if err != nil {
			t.Fatalf("%v in\n%s", err, text)
		}
		sig, err := file.Signature(t.Context())
		if err != nil {
			t.Fatalf("%v in\n%s", err, text)
		}
		findings, err := lint.Check(t.Context(), sig, []types.Type{types.Name("main")}, lint.Budget(300_000))
		if err != nil {
			t.Fatalf("%v in\n%s", err, text)
		}
		e := newExplorer(file.Decls)
		e.explore("main", spots)
		if err := agree(e, findings, seen); err != nil {
			t.Fatalf("%v in\n%s\n%v", err, text, findings)
		}
	})
	t.Log(seen)
	for key, floor := range map[string]int{"complete": 40, "stuck": 15, "broken": 15, "dead": 15, "clean": 10} {
		if seen[key] < floor && !t.Failed() {
			t.Errorf("%s: only %d cases", key, seen[key])
		}
	}
}

// agree returns an error if lint has a finding that the explorer refutes, or lacks one that it has.
func agree(e *explorer, findings []lint.Finding, seen map[string]int) error {
	said := map[string]bool{}
	for _, f := range findings {
		place := placeOf(f.Location)
		kind := f.Kind.String()
		if said[kind+place] && f.Kind != lint.Unknown {
			return fmt.Errorf("%s is %s twice", place, kind)
		}
		said[kind+place] = true
		seen[kind]++
		if err := confirm(e, f); err != nil {
			return fmt.Errorf("%v: %w", f, err)
		}
	}
	dead := map[string]bool{}
	for place := range e.reached {
		dead[place] = e.complete && !e.taken[place]
	}
	for kind, places := range map[string]map[string]bool{"stuck": e.stuck, "broken": e.broken, "dead": dead} {
		for place, found := range places {
			if found && !said[kind+place] && !said["unknown"+place] {
				return fmt.Errorf("%s is %s, and lint does not say so", place, kind)
			}
		}
	}
	if e.complete {
		seen["complete"]++
	}
	if len(findings) == 0 {
		seen["clean"]++
	}
	return nil
}

func confirm(e *explorer, f lint.Finding) error {
	place := placeOf(f.Location)
	switch f.Kind {
	case lint.Unknown:
		return nil
	case lint.Dead:
		if e.taken[place] || e.complete && !e.reached[place] {
			return fmt.Errorf("the explorer takes %s, or never comes to it", place)
		}
		return nil
	default:
	}
	if e.complete && !e.stuck[place] && !e.broken[place] {
		return fmt.Errorf("the explorer finds no fault at %s", place)
	}
	end, err := e.follow(e.start("main"), f.Trace, nil)
	if err != nil {
		return err
	}
	end = e.pastPromises(end)
	if end.place != place || end.party() != f.Party || len(e.moves(end)) > 0 {
		return fmt.Errorf("the trace leads to %s, where the %v has %d moves", end.place, end.party(), len(e.moves(end)))
	}
	return nil
}
