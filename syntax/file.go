package syntax

import (
	"math/big"
	"slices"
	"strings"

	"github.com/sessioneq/sessioneq/arith"
	"github.com/sessioneq/sessioneq/internal/small"
	"github.com/sessioneq/sessioneq/internal/spelling"
	"github.com/sessioneq/sessioneq/signature"
	"github.com/sessioneq/sessioneq/types"
)

// A File is what [Parse] found in a text. Each list is in the order of the text.
type File struct {
	Source *Source

	// Decls are the type and eqtype declarations. A definition with a syntax
	// error stays in the list with a nil Body, so that package signature sets
	// aside whatever uses it.
	Decls     []signature.Decl
	DeclSpans []Span // of each of Decls

	Queries   []Query
	Pragmas   []Span // the #options and #test lines
	Processes []Span // each decl, proc and exec, from its keyword on

	// Warnings point at what is valid but likely means something else than was
	// meant: today, a comment in the place of a remainder, as in n % 2.
	Warnings Errors

	// Constants are the values of the const declarations that have no fault. The
	// trees have them put in already; further text gets them by [Config.Constant].
	Constants map[string]*big.Int
}

// A Query is a check line, which says that a relation holds for all values of
// its variables that meet its constraints, or a refute line, which denies that.
type Query struct {
	Name        string
	TypeVars    []types.Var
	Vars        []arith.Var
	Constraints arith.Prop
	Left, Right types.Type
	Subtype     bool // <= in place of =
	Refute      bool
	Span        Span
	Sorts       []arith.Sort // of Vars; those past its end are naturals
}

// String returns the text form. It lists every free type variable as a parameter.
func (q Query) String() string {
	var typeVars small.Set[types.Var]
	typeVars.Add(slices.Concat(q.TypeVars, types.FreeTypeVars(q.Left), types.FreeTypeVars(q.Right))...)

	// An equation prints its parameters and sides the way a query does.
	eq := signature.Equation{
		TypeVars: typeVars.List, Vars: q.Vars, Sorts: q.Sorts, Constraint: q.Constraints,
		Left: q.Left, Right: q.Right, Subtype: q.Subtype,
	}
	rest := strings.TrimPrefix(eq.String(), "eqtype ")
	if !strings.HasPrefix(rest, "[") && !strings.HasPrefix(rest, "{") {
		rest = " : " + strings.TrimPrefix(rest, ": ")
	}
	if q.Refute {
		return "refute " + spelling.Name(q.Name) + rest
	}
	return "check " + spelling.Name(q.Name) + rest
}

// GoString returns the text form.
func (q Query) GoString() string { return q.String() }

// A Config adapts the parser to a larger language. The zero value is ready for use.
type Config struct {
	// Defined reports whether a type is defined outside the file. In an eqtype
	// without parameters, an argument that names no type is a type variable.
	Defined func(name string) bool

	// Reserved reports whether a word is a keyword, and so neither a name nor
	// a label. The words type, eqtype, decl, proc and exec always are.
	Reserved func(word string) bool

	// Constant returns the value of a constant that is declared outside the text, or nil.
	// A variable that the text binds hides it. Where the caller has a variable
	// of that name in scope, Constant should return nil.
	Constant func(name string) *big.Int
}

// Parse reads a file; see [NewSource] for the encodings. The error is an
// [Errors], with at most one fault for each declaration. The File is never nil,
// and holds the declarations that could be read: none, if the file is past the
// limit on its size, its declarations or its errors.
func Parse(filename string, src []byte) (*File, error) {
	return Config{}.Parse(filename, src)
}

// Parse is like the function [Parse], under this configuration.
func (c Config) Parse(filename string, src []byte) (*File, error) {
	source, err := NewSource(filename, src)
	file := &File{Source: source}
	if err != nil {
		return file, err
	}
	r := fileReader{Parser: c.Parser(source, source.Span()), file: file}
	r.leaves = &leaves{}
	r.readConstants()
	r.read()
	for _, span := range r.remainders {
		file.Warnings = append(file.Warnings, source.Errorf(span, "%s", remainderAdvice))
	}
	r.settleEquations(c.Defined)
	if r.errs != nil {
		return file, r.errs
	}
	return file, nil
}
