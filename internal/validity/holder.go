package validity

// A Holder keeps a table inside a public type, which embeds it under a private
// name. It has no exported method, so users see nothing of it, while the
// library's own packages get at the table with [TableOf].
type Holder struct{ table *Table }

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
