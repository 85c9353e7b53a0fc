package grammar

import (
	"slices"

	"github.com/sessioneq/sessioneq/equality/internal/kernel"
	"github.com/sessioneq/sessioneq/internal/arithmetic/piecewise"
	"github.com/sessioneq/sessioneq/internal/budget"
	"github.com/sessioneq/sessioneq/internal/term"
)

// A name with other arguments than the continuation, such as a tree with the type
// of its elements, is one symbol for each list of these. If they keep growing, the
// types are not context-free. Those that users write stay far below these limits.
const (
	maxFixedSize = 32   // of one such argument
	maxInstances = 1000 // of symbols, beyond one for each name
)

// A reader finds the grammar of a claim.
type reader struct {
	*grammar
	// whole has the names whose last parameter has turned out to be no
	// continuation, because it is passed on in another place.
	whole     map[*term.Node]bool
	names     map[*term.Node]bool
	misplaced bool // the last sequence had k in such a place
}

// read returns the grammar of a claim, or false if its types are not context-free.
// It also declines those without any continuation, for which the rules are enough.
func read(m *budget.Meter, claim *kernel.Closure) (*grammar, bool) {
	for whole := map[*term.Node]bool{}; ; {
		r := reader{whole: whole, names: map[*term.Node]bool{}, grammar: &grammar{
			m: m, store: term.NewStore(m), scope: claim.Scope, byShape: map[uint64][]*symbol{}, cut: &symbol{},
			words: map[cell]*word{}, agreement: map[[2]*symbol]bool{}, residuals: map[[2]*word]race{},
		}}
		r.k = r.intern(term.Variable(claim.Types), true)
		r.mirrorOf(r.k)
		left, right, before := r.sequence(claim.Left), r.sequence(claim.Right), len(whole)
		if left == nil || right == nil || !r.expandAll() {
			return nil, false
		}
		if len(whole) > before {
			continue
		}
		if !slices.ContainsFunc(r.symbols, func(s *symbol) bool { return !s.final }) || !r.findNorms() {
			return nil, false
		}
		r.left, r.right = r.word(left, nil), r.word(right, nil)
		return r.grammar, true
	}
}

// expandAll finds the productions of all symbols but duals, and reports whether there are few enough.
func (r *reader) expandAll() bool {
	instances := 0
	for i := 0; i < len(r.symbols); i++ { //nolint:intrange // the list grows
		s := r.symbols[i]
		if s.pattern.Node == nil {
			continue
		}
		if _, dual := s.pattern.Node.Original(); dual {
			r.mirrorOf(s)
			continue
		}
		if r.names[s.pattern.Node] {
			instances++
		}
		r.names[s.pattern.Node] = true
		r.misplaced = false
		switch s.productions, s.opaque = r.expand(s.pattern); {
		case instances > maxInstances:
			return false
		case r.misplaced:
			r.whole[s.pattern.Node] = true
		case s.opaque && !s.final:
			return false
		}
	}
	return true
}

func (r *reader) expand(t *term.Term) (productions [][]*symbol, opaque bool) {
	if len(t.Indices) > 0 {
		return nil, true
	}
	for i := range t.Node.Parts() {
		var part *term.Term
		var locals piecewise.Locals
		switch t.Node.Form {
		case term.Choice, term.Channel, term.Potential, term.Modal:
			part = r.store.Child(t, &locals, i)
		case term.IndexQuantifier:
			part = r.store.UnderIndex(t, &locals, locals.Fresh(t.Node.Integer))
		default:
			return nil, true
		}
		production := r.sequence(part)
		if production == nil {
			return nil, true
		}
		productions = append(productions, production)
	}
	return productions, false
}

// sequence returns the symbols of t, or nil if it has none.
func (r *reader) sequence(t *term.Term) (symbols []*symbol) {
	for !t.Delayed() && !t.Indexed() {
		if t.Node == nil {
			return append(symbols, r.intern(t, true))
		}
		original, _ := t.Node.Original()
		last := len(t.Args) - 1
		final := last < 0 || t.Node.Variance[last] == term.Unused || r.whole[original]
		args := slices.Repeat([]*term.Term{term.One()}, len(t.Args))
		for i, arg := range t.Args {
			switch {
			case t.Node.Variance[i] == term.Unused:
			case i == last && !final:
				args[i] = r.k.pattern
			case arg.Size > maxFixedSize:
				return nil
			default:
				args[i] = r.withoutUnused(arg)
				if args[i].TypeWidth() > r.scope.Types {
					r.misplaced = true
					return nil
				}
				r.embedded = r.embedded || args[i].Generic()
			}
		}
		r.m.Spend(4 + len(args))
		symbols = append(symbols, r.intern(term.NewTerm(t.Delay(), t.Node, args, t.Indices), final))
		if final {
			return symbols
		}
		t = t.Args[last]
	}
	return nil
}

// withoutUnused puts 1 for the arguments that are never observed, as they may mention k.
func (r *reader) withoutUnused(t *term.Term) *term.Term {
	if t.Node == nil || !t.Generic() {
		return t
	}
	r.m.Spend(4 + len(t.Args))
	args := slices.Repeat([]*term.Term{term.One()}, len(t.Args))
	for i, arg := range t.Args {
		if t.Node.Variance[i] != term.Unused {
			args[i] = r.withoutUnused(arg)
		}
	}
	return term.NewTerm(t.Delay(), t.Node, args, t.Indices)
}
