package validity

// A Holder keeps a table inside a public type, which embeds it under a private
// name. It has no exported method, so users see nothing of it, while the
// library's own packages get at the table with [TableOf].
type Holder struct {
	table  *Table
	places Places // nil unless it was made from a text
}

func (h *Holder) holder() *Holder { return h }

// holding is a pointer to a struct that embeds a Holder.
type holding[S any] interface {
	*S
	holder() *Holder
}

var empty Table

// TableOf returns the table of a signature. That of nil, or of the zero value, is empty.
func TableOf[S any, P holding[S]](sig P) *Table {
	if sig == nil || sig.holder().table == nil {
		return &empty
	}
	return sig.holder().table
}

// Wrap returns a new signature that holds t, as in Wrap[signature.Signature](t).
func Wrap[S any, P holding[S]](t *Table) P {
	sig := P(new(S))
	sig.holder().table = t
	return sig
}

// Places knows where the definitions of a signature are written.
type Places interface {
	// Position returns that of a part of a definition, or of the label before it.
	// The line is 0 if the text has no such definition.
	Position(definition string, path []int, label bool) (file string, line, column int)
}

// SetPlaces is for a signature that nobody else has seen yet.
func SetPlaces[S any, P holding[S]](sig P, places Places) { sig.holder().places = places }

// PlacesOf returns those of a signature, or nil.
func PlacesOf[S any, P holding[S]](sig P) Places {
	if sig == nil {
		return nil
	}
	return sig.holder().places
}
