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

// joinConstraints takes the constraints among the last count nodes, and puts
// them at the end as one node, joined as arith.And joins them.
func (o *outline) joinConstraints(count int) {
	if o == nil {
		return
	}
	first := max(len(o.places)-count, 0)
	var all place
	for _, part := range slices.Backward(o.places[first:]) {
		switch {
		case !part.constraint:
		case !all.constraint:
			all = part
		default:
			all = place{span: Span{part.span.Start, all.span.End}, constraint: true, parts: []place{part, all}}
		}
	}
	others := slices.DeleteFunc(o.places[first:], func(part place) bool { return part.constraint })
	o.places = o.places[:first+len(others)]
	if all.constraint {
		o.places = append(o.places, all)
	}
}

// joinParams turns the nodes so far into the first two parts of a declaration:
// its parameters, and its constraint.
func (o *outline) joinParams(span Span, constrained bool) {
	if o == nil {
		return
	}
	o.joinConstraints(len(o.places))
	names, constraint := o.places, place{span: span}
	if last := len(names) - 1; constrained && last >= 0 {
		names, constraint = names[:last], names[last]
	}
	o.places = []place{{span: span, parts: names}, constraint}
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
