package types

import "github.com/sessioneq/sessioneq/internal/spelling"

// Every tree prints as its text form under %v and %#v, and marshals as that text.
// A Var is a string, and marshals as one.

func (Unit) String() string               { return "1" }
func (t Var) String() string              { return spelling.Name(string(t)) }
func (t *Choice) String() string          { return format(t) }
func (t *Channel) String() string         { return format(t) }
func (t *Guard) String() string           { return format(t) }
func (t *IndexQuantifier) String() string { return format(t) }
func (t *TypeQuantifier) String() string  { return format(t) }
func (t *Potential) String() string       { return format(t) }
func (t *Delay) String() string           { return format(t) }
func (t *Modal) String() string           { return format(t) }
func (t *Named) String() string           { return format(t) }
func (t *Mirror) String() string          { return format(t) }
func (t *Recursive) String() string       { return format(t) }
func (t *Recur) String() string           { return format(t) }
func (t *IfElse) String() string          { return format(t) }

// GoString returns the text form.
func (t Unit) GoString() string { return t.String() }

// GoString returns the text form.
func (t Var) GoString() string { return t.String() }

// GoString returns the text form.
func (t *Choice) GoString() string { return t.String() }

// GoString returns the text form.
func (t *Channel) GoString() string { return t.String() }

// GoString returns the text form.
func (t *Guard) GoString() string { return t.String() }

// GoString returns the text form.
func (t *IndexQuantifier) GoString() string { return t.String() }

// GoString returns the text form.
func (t *TypeQuantifier) GoString() string { return t.String() }

// GoString returns the text form.
func (t *Potential) GoString() string { return t.String() }

// GoString returns the text form.
func (t *Delay) GoString() string { return t.String() }

// GoString returns the text form.
func (t *Modal) GoString() string { return t.String() }

// GoString returns the text form.
func (t *Named) GoString() string { return t.String() }

// GoString returns the text form.
func (t *Mirror) GoString() string { return t.String() }

// GoString returns the text form.
func (t *Recursive) GoString() string { return t.String() }

// GoString returns the text form.
func (t *Recur) GoString() string { return t.String() }

// GoString returns the text form.
func (t *IfElse) GoString() string { return t.String() }

// MarshalText returns the text form, or an error if the tree has none.
func (t Unit) MarshalText() ([]byte, error) { return marshal(t) }

// MarshalText returns the text form, or an error if the tree has none.
func (t *Choice) MarshalText() ([]byte, error) { return marshal(t) }

// MarshalText returns the text form, or an error if the tree has none.
func (t *Channel) MarshalText() ([]byte, error) { return marshal(t) }

// MarshalText returns the text form, or an error if the tree has none.
func (t *Guard) MarshalText() ([]byte, error) { return marshal(t) }

// MarshalText returns the text form, or an error if the tree has none.
func (t *IndexQuantifier) MarshalText() ([]byte, error) { return marshal(t) }

// MarshalText returns the text form, or an error if the tree has none.
func (t *TypeQuantifier) MarshalText() ([]byte, error) { return marshal(t) }

// MarshalText returns the text form, or an error if the tree has none.
func (t *Potential) MarshalText() ([]byte, error) { return marshal(t) }

// MarshalText returns the text form, or an error if the tree has none.
func (t *Delay) MarshalText() ([]byte, error) { return marshal(t) }

// MarshalText returns the text form, or an error if the tree has none.
func (t *Modal) MarshalText() ([]byte, error) { return marshal(t) }

// MarshalText returns the text form, or an error if the tree has none.
func (t *Named) MarshalText() ([]byte, error) { return marshal(t) }

// MarshalText returns the text form, or an error if the tree has none.
func (t *Mirror) MarshalText() ([]byte, error) { return marshal(t) }

// MarshalText returns the text form, or an error if the tree has none.
func (t *Recursive) MarshalText() ([]byte, error) { return marshal(t) }

// MarshalText returns the text form, or an error if the tree has none.
func (t *Recur) MarshalText() ([]byte, error) { return marshal(t) }

// MarshalText returns the text form, or an error if the tree has none.
func (t *IfElse) MarshalText() ([]byte, error) { return marshal(t) }
