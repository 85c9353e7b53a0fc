package program

import (
	"fmt"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"github.com/sessioneq/sessioneq/internal/arithmetic/logic"
	"github.com/sessioneq/sessioneq/internal/arithmetic/poly"
	"github.com/sessioneq/sessioneq/internal/arithmetic/smtlib"
	"github.com/sessioneq/sessioneq/internal/budget"
)

// HornNames say what a point is called in Horn clauses. Any text will do.
type HornNames struct {
	Comment, Predicate string
	Vars               []string // for each of the point's Vars
}

// Horn writes the graph as constrained Horn clauses, which are satisfiable if no
// error is reachable. It keeps to the format of CHC-COMP: the predicates, then the
// rules, then one query; each clause under one forall, with distinct variables in
// its head and no quantifier in its body. A comment marks each clause that cannot, being nonlinear.
func (g *Graph) Horn(m *budget.Meter, describe func(*Point) HornNames) string {
	w := hornWriter{m: m, predicates: make([]string, len(g.Points))}
	w.WriteString("; sat: the query holds. unsat: it has a counterexample.\n(set-logic HORN)\n")
	global := symbols{errorPredicate: 1}
	for _, p := range g.Points {
		names := describe(p)
		w.vars = append(w.vars, names.Vars)
		if p != g.Root() {
			w.predicates[p.ID] = global.fresh(names.Predicate)
			sorts := strings.TrimSpace(strings.Repeat("Int ", len(p.Vars)))
			fmt.Fprintf(&w, "; %s\n(declare-fun %s (%s) Bool)\n", oneLine(names.Comment), w.predicates[p.ID], sorts)
		}
	}
	fmt.Fprintf(&w, "(declare-fun %s () Bool)\n", errorPredicate)
	for _, p := range g.Points {
		for _, e := range slices.Concat(p.Out, p.Errors) {
			w.clause(e)
		}
	}
	w.assert(nil, []string{errorPredicate}, "false")
	w.WriteString("(check-sat)\n")
	return w.String()
}

// errorPredicate holds if an error is reachable. With it, one query serves all error edges.
const errorPredicate = "mismatch"

type hornWriter struct {
	strings.Builder
	m          *budget.Meter
	predicates []string   // for each point
	vars       [][]string // for each point, what the user calls its variables
}

func (w *hornWriter) clause(e *Edge) {
	w.m.Spend(4 * (e.Guard.Size() + e.From.Domain.Size() + e.Width() + len(e.Update)))
	flat := prenex{m: w.m, vars: e.Vars()}
	guard := flat.formula(logic.And(e.From.Domain, e.Guard))
	if guard == logic.False {
		return
	}
	if guard.HasQuantifier() {
		w.WriteString("; A nonlinear quantifier remains, so this clause is outside CHC-COMP's format.\n")
	} else if !guard.IsLinear() || slices.ContainsFunc(e.Update, func(p poly.Poly) bool { return !p.IsLinear() }) {
		w.WriteString("; Variables are multiplied, so this clause is outside CHC-COMP's format.\n")
	}

	local := symbols{errorPredicate: 1}
	local.reserve(w.predicates[e.From.ID])
	if e.To != nil {
		local.reserve(w.predicates[e.To.ID])
	}
	var binders, body []string
	for _, name := range w.names(e, len(flat.vars)) {
		binders = append(binders, local.fresh(name))
	}
	symbol := func(v poly.Var) string { return binders[v.Index()] }
	if e.From.ID > 0 {
		body = append(body, application(w.predicates[e.From.ID], binders[:len(e.From.Vars)]))
	}
	for _, v := range flat.vars {
		if !v.Signed() {
			body = append(body, "(>= "+symbol(v)+" 0)")
		}
	}
	for _, f := range guard.Conjuncts() {
		body = append(body, smtlib.Formula(f, symbol))
	}
	if e.To == nil {
		w.assert(binders, body, errorPredicate)
		return
	}
	args := make([]string, len(e.Update))
	for i, update := range e.Update {
		if v, plain := update.AsVar(); plain && !slices.Contains(args, symbol(v)) {
			args[i] = symbol(v)
			continue
		}
		args[i] = local.fresh(w.vars[e.To.ID][i] + ".next")
		binders, body = append(binders, args[i]), append(body, "(= "+args[i]+" "+smtlib.Poly(update, symbol)+")")
	}
	w.assert(binders, body, application(w.predicates[e.To.ID], args))
}

// names returns what to call the first so many variables of an edge.
func (w *hornWriter) names(e *Edge, count int) []string {
	names := slices.Repeat([]string{"k"}, count)
	for _, move := range e.Moves {
		if v, ok := move.Value.AsVar(); ok && move.Binder != "" {
			names[v.Index()] = move.Binder
		}
	}
	copy(names, w.vars[e.From.ID])
	return names
}

func (w *hornWriter) assert(binders, body []string, head string) {
	if len(binders) == 0 {
		binders = []string{"unused"} // the format wants a forall, and SMT-LIB no empty one
	}
	tail := "true"
	if len(body) == 1 {
		tail = body[0]
	} else if len(body) > 1 {
		tail = application("and", body)
	}
	fmt.Fprintf(w, "(assert (forall ((%s Int)) (=> %s %s)))\n", strings.Join(binders, " Int) ("), tail, head)
}

func application(function string, args []string) string {
	if len(args) == 0 {
		return function
	}
	return "(" + function + " " + strings.Join(args, " ") + ")"
}

func oneLine(text string) string {
	return strings.Map(func(r rune) rune {
		if !unicode.IsPrint(r) {
			return ' '
		}
		return r
	}, text)
}

// symbols hands out distinct symbols of SMT-LIB. It counts the uses of each, without its bars.
type symbols map[string]int

// builtIn are the words that SMT-LIB reserves, that the theory of integers defines, or that
// cvc5 takes for keywords. Those with a hyphen need no entry, as they are put between bars.
var builtIn = strings.Fields(`_ ! as let exists forall lambda match par BINARY DECIMAL HEXADECIMAL NUMERAL STRING
	assert echo exit pop push reset Bool Int true false not => and or xor = distinct ite - + * div mod abs <= < >= >
	char include is simplify update`)

func (s symbols) reserve(symbol string) { s[strings.Trim(symbol, "|")]++ }

// fresh returns a symbol that is as near to name as SMT-LIB allows.
func (s symbols) fresh(name string) string {
	unquotable := func(r rune) bool { return r == '|' || r == '\\' || !unicode.IsPrint(r) }
	// Solvers keep symbols with @ and . in front for themselves, and package smtlib those with ?.
	if name == "" || strings.ContainsFunc(name, unquotable) || strings.ContainsAny(name[:1], "@.?") {
		name = smtlib.Symbol(name)
	}
	symbol := name
	for s[symbol] > 0 || slices.Contains(builtIn, symbol) {
		s[name] = max(s[name], 1) + 1
		symbol = name + "." + strconv.Itoa(s[name])
	}
	s[symbol]++
	const letters = "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ_$"
	if !strings.Contains(letters, symbol[:1]) || strings.Trim(symbol, letters+"0123456789.%<=") != "" {
		return "|" + symbol + "|"
	}
	return symbol
}
