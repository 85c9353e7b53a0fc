package document

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/sessioneq/sessioneq/equality"
	"github.com/sessioneq/sessioneq/syntax"
	"github.com/sessioneq/sessioneq/types"
)

// A Flag selects a reading with buffered channels. The zero Flag is none.
type Flag string

// The flags.
const (
	Async   Flag = "-async"
	Streams Flag = "-streams"
)

// outsideAt says where a definition has the form for which a query is refused, if that is the error.
func (d *Document) outsideAt(err error) string {
	var outside interface{ Location() equality.Location }
	if !errors.As(err, &outside) || !d.Defines(outside.Location().Definition) {
		return ""
	}
	at := d.place(outside.Location(), nil, "", syntax.Span{}).Position
	return fmt.Sprintf(" (%s:%d:%d)", at.File, at.Line, at.Column)
}

// adviceBudget, about a tenth of a second, is for a reading that the user has not asked for.
const adviceBudget = 2_000_000

// maxAdvised is the most types of a diff that are compared under such a reading. Each takes a pass over all that it leads to.
const maxAdvised = 32

// looser returns the reading under which a failure might pass, if there is one. The
// witness is that with silent promises.
func (s Settings) looser(w *equality.Witness, subtype bool) (Flag, []equality.Option) {
	switch {
	case !s.Advise || s.Paper || w == nil:
	case !s.Async && (sendsEarly(w.Left, w.Right) || !subtype && sendsEarly(w.Right, w.Left)):
		return Async, []equality.Option{equality.Asynchronous(), equality.Budget(adviceBudget)}
	case w.Mismatch == equality.MismatchFlood:
		return Streams, []equality.Option{equality.Streams(), equality.Budget(adviceBudget)}
	}
	return "", nil
}

// sendsEarly reports whether one type sends where the other receives. Queues mend no other difference.
func sendsEarly(sub, super types.Type) bool {
	return begins(sub, types.Send) && begins(super, types.Receive)
}

func begins(t types.Type, p types.Polarity) bool {
	switch t := t.(type) {
	case *types.Choice:
		return t.Polarity == p
	case *types.Channel:
		return t.Polarity == p
	case *types.IndexQuantifier:
		return t.Polarity == p
	default:
		return false
	}
}

// adviseAsync tells a check that fails, also with silent promises, of a reading in which it holds.
func (d *Document) adviseAsync(ctx context.Context, e *Entry, q equality.Query, silent *equality.Witness) {
	flag, opts := d.settings.looser(silent, q.Subtype)
	if flag == "" || e.Kind != Check {
		return
	}
	r, _ := d.Checker.Check(ctx, q, opts...) // an error has no verdict
	if r.Verdict == equality.Success {
		e.HoldsWith = flag
	}
}

// addAsync does the same for the types that break.
func (v Versions) addAsync(ctx context.Context, changes []Change) {
	var flag Flag
	var opts []equality.Option
	var names []string
	for _, c := range changes {
		looser, looserOpts := v.Old.settings.looser(cmp.Or(c.Silent, &c).Witness, true)
		if looser != "" {
			flag = looser
			opts = looserOpts
			names = append(names, c.Name)
		}
	}
	if len(names) == 0 || len(names) > maxAdvised {
		return
	}
	// A type that cannot be compared so gets no advice.
	found, _ := equality.Diff(ctx, v.Old.Signature, v.New.Signature, names, slices.Concat(v.Options, opts)...)
	passes := map[string]bool{}
	for _, c := range found {
		passes[c.Name] = (&Change{Change: c}).Passes()
	}
	for i := range changes {
		if passes[changes[i].Name] {
			changes[i].PassesWith = flag
		}
	}
}
