package equality

import (
	"context"
	"encoding"
	"encoding/json"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/sessioneq/sessioneq/arith"
	"github.com/sessioneq/sessioneq/equality/internal/transcript"
	"github.com/sessioneq/sessioneq/internal/resugar"
	"github.com/sessioneq/sessioneq/signature"
	"github.com/sessioneq/sessioneq/syntax"
	"github.com/sessioneq/sessioneq/types"
)

// The versions of the formats.
const (
	proofVersion = 2 // version 1 has no Derivation
	jsonVersion  = 1 // of witnesses and reasons
)

var errNilReceiver = errors.New("equality: cannot unmarshal into a nil pointer")

// The types called plain have the fields of a public type without its methods, so
// that encoding/json treats them as usual. A field beside them hides one of its name.

type proofJSON struct {
	Version    int
	Decls      []string               // nil if they are past the limits, and there is a Derivation
	Derivation *transcript.Transcript `json:",omitempty"`

	Directions []direction `json:",omitempty"` // of an asynchronous proof, in place of Decls
}

type witnessJSON struct {
	Version int
	*plainWitness
	Left, Right *string
	TypeVars    []types.Var `json:",omitempty"` // the words in Left and Right that are no defined names
}

type plainWitness Witness

type reasonJSON struct {
	Version int
	*plainReason
	Left, Right *string
	TypeVars    []types.Var `json:",omitempty"`
	Missing     string      `json:",omitempty"`
}

type plainReason Reason

type conditionJSON struct {
	*plainCondition
	Holds, Open *string
}

type plainCondition Condition

// MarshalJSON writes the version of the format, [Proof.Decls] in the text form, and the
// derivation that the kernel checked.
func (p *Proof) MarshalJSON() ([]byte, error) {
	if p == nil {
		return []byte("null"), nil
	}
	if p.directions != nil {
		return json.Marshal(proofJSON{Version: proofVersion, Directions: p.directions})
	}
	derivation, err := p.derivation(context.Background())
	if err != nil {
		return nil, err
	}
	decls, err := p.texts()
	if err != nil && derivation == nil {
		return nil, err
	}
	return json.Marshal(proofJSON{Version: proofVersion, Decls: decls, Derivation: derivation})
}

func (p *Proof) texts() ([]string, error) {
	decls, err := p.Decls()
	if err != nil {
		return nil, err
	}
	texts := make([]string, len(decls))
	for i, d := range decls {
		texts[i] = fmt.Sprint(d)
	}
	return texts, nil
}

// UnmarshalJSON reads what this release or an earlier one wrote. Nothing is
// checked until [Checker.Verify] is called.
func (p *Proof) UnmarshalJSON(data []byte) error {
	if p == nil {
		return errNilReceiver
	}
	var j proofJSON
	if err := decode(data, &j, &j.Version, proofVersion); err != nil {
		return err
	}
	decls, err := parseDecls(strings.Join(j.Decls, "\n"))
	switch {
	case err != nil:
		return err
	case p.checker == nil || p != &p.checker.evident:
		*p = Proof{given: decls, stored: j.Derivation, lacksDecls: j.Decls == nil && j.Derivation != nil, directions: j.Directions}
	case len(decls) > 0 || j.Derivation != nil || j.Directions != nil:
		// encoding/json writes through the pointer that a Result has, and other results have this one too.
		return errors.New("equality: cannot unmarshal into a Proof that a checker shares among its results; use a new Result")
	}
	return nil
}

// MarshalJSON writes the fields under their own names, with the types in the text form.
func (w Witness) MarshalJSON() ([]byte, error) {
	j := witnessJSON{Version: jsonVersion, plainWitness: (*plainWitness)(&w)}
	j.Left, j.Right, j.TypeVars = pairText(w.Left, w.Right)
	return json.Marshal(j)
}

// UnmarshalJSON reads what [Witness.MarshalJSON] writes.
func (w *Witness) UnmarshalJSON(data []byte) (err error) {
	if w == nil {
		return errNilReceiver
	}
	j := witnessJSON{plainWitness: (*plainWitness)(w)}
	if err = decode(data, &j, &j.Version, jsonVersion); err == nil {
		w.Left, w.Right, err = parsePair(j.Left, j.Right, j.TypeVars)
	}
	return err
}

// MarshalJSON writes the fields under their own names, with the trees in the text form.
func (r Reason) MarshalJSON() ([]byte, error) {
	j := reasonJSON{Version: jsonVersion, plainReason: (*plainReason)(&r)}
	j.Left, j.Right, j.TypeVars = pairText(r.Left, r.Right)
	if r.Missing != nil {
		j.Missing = r.Missing.String()
	}
	return json.Marshal(j)
}

// UnmarshalJSON reads what [Reason.MarshalJSON] writes.
func (r *Reason) UnmarshalJSON(data []byte) (err error) {
	if r == nil {
		return errNilReceiver
	}
	j := reasonJSON{plainReason: (*plainReason)(r)}
	if err = decode(data, &j, &j.Version, jsonVersion); err == nil {
		r.Left, r.Right, err = parsePair(j.Left, j.Right, j.TypeVars)
	}
	r.Missing = nil
	if err != nil || j.Missing == "" {
		return err
	}
	decls, err := parseDecls(j.Missing)
	if len(decls) == 1 {
		if missing, ok := decls[0].(signature.Equation); ok {
			r.Missing = &missing
			return nil
		}
	}
	return errors.Join(errors.New("equality: Missing is not one eqtype"), err)
}

// UnmarshalJSON reads what encoding/json writes of a condition: the fields under their
// own names, with the propositions in the text form.
func (c *Condition) UnmarshalJSON(data []byte) error {
	if c == nil {
		return errNilReceiver
	}
	j := conditionJSON{plainCondition: (*plainCondition)(c)}
	err := json.Unmarshal(data, &j)
	if err == nil {
		c.Holds, err = parseProp(j.Holds)
	}
	if err == nil {
		c.Open, err = parseProp(j.Open)
	}
	return err
}

// decode unmarshals into a struct, of which version is a field.
func decode[T any](data []byte, into *T, version *int, latest int) error {
	err := json.Unmarshal(data, into)
	if *version > latest {
		return fmt.Errorf("equality: the JSON is of version %d, and this release reads version %d", *version, latest)
	}
	return err
}

// pairText returns nil for no type. One that has no text, being too large, is elided:
// the verdict and its evidence do not depend on it.
func pairText(left, right types.Type) (leftText, rightText *string, typeVars []types.Var) {
	text := func(t types.Type) *string {
		if t == nil {
			return nil
		}
		if tree, ok := t.(encoding.TextMarshaler); ok {
			if _, err := tree.MarshalText(); err != nil {
				t = resugar.Elided
			}
		}
		printed := fmt.Sprint(t)
		typeVars = append(typeVars, types.FreeTypeVars(t)...)
		return &printed
	}
	leftText, rightText = text(left), text(right)
	slices.Sort(typeVars)
	return leftText, rightText, slices.Compact(typeVars)
}

func parsePair(leftText, rightText *string, typeVars []types.Var) (left, right types.Type, err error) {
	if left, err = parseType(leftText, typeVars); err == nil {
		right, err = parseType(rightText, typeVars)
	}
	return left, right, err
}

func parseType(text *string, typeVars []types.Var) (types.Type, error) {
	return parseWhole(text, "type", func(p *syntax.Parser) types.Type { return p.Type(typeVars...) })
}

func parseProp(text *string) (arith.Prop, error) {
	return parseWhole(text, "proposition", (*syntax.Parser).Prop)
}

// parseWhole reads one tree of the kind named. It returns nil for no text.
func parseWhole[T fmt.Stringer](text *string, kind string, read func(*syntax.Parser) T) (T, error) {
	var none T
	if text == nil {
		return none, nil
	}
	source, err := syntax.NewSource("", []byte(*text))
	if err == nil {
		p := syntax.Config{}.Parser(source, source.Span())
		tree := read(p)
		if p.Peek().Kind != syntax.End {
			p.Expected("the end of the " + kind)
		}
		err = p.Err()
		if err == nil {
			return tree, nil
		}
	}
	return none, fmt.Errorf("equality: a %s in the JSON: %w", kind, err)
}

func parseDecls(text string) ([]signature.Decl, error) {
	// A declaration prints with all its type variables, so any other word is a defined name.
	file, err := syntax.Config{Defined: func(string) bool { return true }}.Parse("", []byte(text))
	if err != nil {
		return nil, fmt.Errorf("equality: a declaration in the JSON: %w", err)
	}
	return file.Decls, nil
}
