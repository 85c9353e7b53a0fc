package arith

import "github.com/sessioneq/sessioneq/internal/spelling"

// marshal returns the text of t. It refuses a tree whose text would not read back.
func marshal(t Term) ([]byte, error) {
	if err := Check(t); err != nil {
		return nil, err
	}
	for _, v := range allVars(t).List {
		if err := spelling.Check(string(v)); err != nil {
			return nil, err
		}
	}
	return []byte(t.String()), nil
}

// MarshalText returns the text form, or an error if the tree has none.
func (c Const) MarshalText() ([]byte, error) { return marshal(c) }

// MarshalText returns the text form, or an error if the tree has none.
func (e *Binary) MarshalText() ([]byte, error) { return marshal(e) }

// MarshalText returns the text form, or an error if the tree has none.
func (e *Negation) MarshalText() ([]byte, error) { return marshal(e) }

// MarshalText returns the text form, or an error if the tree has none.
func (e *Conditional) MarshalText() ([]byte, error) { return marshal(e) }

// MarshalText returns the text form, or an error if the tree has none.
func (p Bool) MarshalText() ([]byte, error) { return marshal(p) }

// MarshalText returns the text form, or an error if the tree has none.
func (p *Comparison) MarshalText() ([]byte, error) { return marshal(p) }

// MarshalText returns the text form, or an error if the tree has none.
func (p *Divisibility) MarshalText() ([]byte, error) { return marshal(p) }

// MarshalText returns the text form, or an error if the tree has none.
func (p *Complement) MarshalText() ([]byte, error) { return marshal(p) }

// MarshalText returns the text form, or an error if the tree has none.
func (p *Compound) MarshalText() ([]byte, error) { return marshal(p) }

// MarshalText returns the text form, or an error if the tree has none.
func (p *Quantified) MarshalText() ([]byte, error) { return marshal(p) }

// GoString returns the text form, for %#v.
func (v Var) GoString() string { return v.String() }

// GoString returns the text form, for %#v.
func (c Const) GoString() string { return c.String() }

// GoString returns the text form, for %#v.
func (e *Binary) GoString() string { return e.String() }

// GoString returns the text form, for %#v.
func (e *Negation) GoString() string { return e.String() }

// GoString returns the text form, for %#v.
func (e *Conditional) GoString() string { return e.String() }

// GoString returns the text form, for %#v.
func (p Bool) GoString() string { return p.String() }

// GoString returns the text form, for %#v.
func (p *Comparison) GoString() string { return p.String() }

// GoString returns the text form, for %#v.
func (p *Divisibility) GoString() string { return p.String() }

// GoString returns the text form, for %#v.
func (p *Complement) GoString() string { return p.String() }

// GoString returns the text form, for %#v.
func (p *Compound) GoString() string { return p.String() }

// GoString returns the text form, for %#v.
func (p *Quantified) GoString() string { return p.String() }
