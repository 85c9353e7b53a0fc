package syntax

import "slices"

// An outline says where each node of a declaration stands. Trees carry no
// positions, so one is made on demand, by parsing the declaration again. The
// parser calls the methods that do nothing on a nil outline without asking.
type outline struct {
	name   Span
	places []place // the nodes that have no parent yet, in the order of the text
}

type place struct {
	span       Span
	label      Span // of the branch that leads here, if any
	constraint bool
	parts      []place
}

// join makes the last nodes the parts of a new one.
func (o *outline) join(span Span, parts int) {
	first := max(len(o.places)-parts, 0) // after an error, parts may be missing
	o.places = append(o.places[:first], place{span: span, parts: slices.Clone(o.places[first:])})
}

func (o *outline) title(span Span) {
	if o != nil {
		o.name = span
	}
}

func (o *outline) last() *place {
	if o == nil || len(o.places) == 0 {
		return nil
	}
	return &o.places[len(o.places)-1]
}

func (o *outline) drop() {
	if o.last() != nil {
		o.places = o.places[:len(o.places)-1]
	}
}

func (o *outline) label(span Span) {
	if last := o.last(); last != nil {
		last.label = span
	}
}

func (o *outline) markConstraint() {
	if last := o.last(); last != nil {
		last.constraint = true
	}
}

// joinParams turns the nodes so far into the first two parts of a declaration:
// its parameters, and its constraints joined as arith.And joins them.
func (o *outline) joinParams(span Span) {
	if o == nil {
		return
	}
	names, all := place{span: span}, place{span: span}
	for _, part := range slices.Backward(o.places) {
		switch {
		case !part.constraint:
			names.parts = append(names.parts, part)
		case !all.constraint:
			all = part
		default:
			all = place{span: Span{part.span.Start, all.span.End}, constraint: true, parts: []place{part, all}}
		}
	}
	slices.Reverse(names.parts)
	o.places = []place{names, all}
}

// follow returns the place at the end of a path, or the last one on the way.
func (o *outline) follow(path []int) place {
	at := place{span: o.name, parts: o.places}
	for _, step := range path {
		if step < 0 || step >= len(at.parts) {
			break
		}
		at = at.parts[step]
	}
	return at
}
