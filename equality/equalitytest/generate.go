package equalitytest

import (
	"fmt"
	"strings"

	"github.com/sessioneq/sessioneq/equality"
	"github.com/sessioneq/sessioneq/equality/equalitytest/internal/gen"
	"github.com/sessioneq/sessioneq/signature"
	"github.com/sessioneq/sessioneq/syntax"
	"github.com/sessioneq/sessioneq/types"
	"pgregory.net/rapid"
)

// A Pair is a valid query, with the definitions that it uses.
type Pair struct {
	Signature *signature.Signature
	Query     equality.Query

	// Lemmas say how the definitions of one side were made from those of the
	// other. They are not part of Signature. After a mutation some may be false.
	Lemmas []signature.Equation
}

// String returns a file with the definitions and the query, which sessioneq check reads.
func (p Pair) String() string {
	var text strings.Builder
	for _, decl := range p.Signature.Decls() {
		fmt.Fprintln(&text, decl)
	}
	q := p.Query
	fmt.Fprintln(&text, syntax.Query{
		Name: "pair", TypeVars: types.FreeTypeVars(types.Tensor(q.Left, q.Right)),
		Vars: q.Vars, Sorts: q.Sorts, Constraints: q.Constraints, Left: q.Left, Right: q.Right, Subtype: q.Subtype,
	})
	return text.String()
}

// GoString is what rapid shows of a failing draw: the file, on lines of its own.
func (p Pair) GoString() string { return "\n" + p.String() }

// Signatures draws one to three definitions, most often recursive, each with up
// to three indices and two type parameters. Every form of the paper occurs; for
// the others, see [Language].
func Signatures() *rapid.Generator[*signature.Signature] { return Language{}.Signatures() }

// Types draws types without free variables that are valid in sig.
func Types(sig *signature.Signature) *rapid.Generator[types.Type] { return Language{}.Types(sig) }

// EqualPairs draws types that are equal by construction. One side is the other
// with its indices shifted, scaled, split, reordered or joined by unused ones,
// and with names unrolled, guards reworded and delays regrouped. In one pair of
// five, both sides use the same definitions.
func EqualPairs() *rapid.Generator[Pair] { return Language{}.EqualPairs() }

// SubtypePairs draws types of which the left is a subtype of the right by
// construction: they differ in labels, guards and type arguments, and as [EqualPairs] do.
func SubtypePairs() *rapid.Generator[Pair] { return Language{}.SubtypePairs() }

// MutatedPairs draws an equal pair or a subtype pair, and makes one small
// change. The query is then often false, but the change may never show.
func MutatedPairs() *rapid.Generator[Pair] { return Language{}.MutatedPairs() }

// A Language chooses the forms and the reading for the generators and the
// definition. Its zero value is the paper's, which the functions of this package use.
type Language struct {
	// Extended makes the generators also draw integers, min, max, if, div, mod,
	// base types, aliases, rec, dual, and names that need quotes. [Bisimulate]
	// and [Replay] know these either way.
	Extended bool

	// Silent reads promises as [equality.SilentGuards] does. The generators then
	// draw only types that settle, and pairs that are related under this reading,
	// most often under it alone.
	Silent bool

	// Conditionals makes the generators also draw conditional types and, together
	// with Extended, aliases of a parameter. [Bisimulate] and [Replay] know these either way.
	Conditionals bool

	// Async and Streams make [Language.Bisimulate] and [Language.Replay] play two parties with
	// a queue each, as [equality.Asynchronous] and [equality.Streams] define. The generators
	// take no notice of them, and may draw forms for which that relation is not defined.
	Async, Streams bool
}

func (l Language) drawn() gen.Language {
	return gen.Language{Extended: l.Extended, Silent: l.Silent, Conditionals: l.Conditionals}
}

// Signatures is [Signatures] in this language. Aliases and duals of definitions may add to their number.
func (l Language) Signatures() *rapid.Generator[*signature.Signature] {
	return rapid.Custom(func(t *rapid.T) *signature.Signature { return mustBuild(t, l.drawn().Signature(t)).Signature })
}

// Types is [Types] in this language.
func (l Language) Types(sig *signature.Signature) *rapid.Generator[types.Type] {
	decls := sig.Decls()
	return rapid.Custom(func(t *rapid.T) types.Type { return l.drawn().Type(t, decls) })
}

// EqualPairs is [EqualPairs] in this language.
func (l Language) EqualPairs() *rapid.Generator[Pair] {
	return rapid.Custom(func(t *rapid.T) Pair { return mustBuild(t, l.drawn().Related(t, false)) })
}

// SubtypePairs is [SubtypePairs] in this language.
func (l Language) SubtypePairs() *rapid.Generator[Pair] {
	return rapid.Custom(func(t *rapid.T) Pair { return mustBuild(t, l.drawn().Related(t, true)) })
}

// MutatedPairs is [MutatedPairs] in this language.
func (l Language) MutatedPairs() *rapid.Generator[Pair] {
	valid := func(p gen.Pair) bool {
		_, err := build(p)
		return err == nil
	}
	return rapid.Custom(func(t *rapid.T) Pair { return mustBuild(t, l.drawn().Mutated(t, valid)) })
}

func build(p gen.Pair) (Pair, error) {
	var decls []signature.Decl
	for _, base := range p.Bases {
		decls = append(decls, base)
	}
	for _, def := range p.Defs {
		decls = append(decls, def)
	}
	sig, err := signature.New(decls...)
	q := equality.Query{Vars: p.Vars, Sorts: p.Sorts, Constraints: p.Constraints, Left: p.Left, Right: p.Right, Subtype: p.Subtype}
	if err == nil && p.Left != nil {
		err = validate(sig, q)
	}
	return Pair{sig, q, p.Lemmas}, err
}

func mustBuild(t *rapid.T, p gen.Pair) Pair {
	pair, err := build(p)
	if err != nil {
		t.Fatalf("equalitytest: a draw that is valid by construction was refused: %v\n%v", err, p)
	}
	return pair
}
