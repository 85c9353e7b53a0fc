package validity

import "github.com/sessioneq/sessioneq/types"

// contractive checks what a finite body starts with. As that is never a type
// parameter, the start of an unfolding does not depend on the type arguments.
// So a cycle without a message can run only through the names that bodies
// start with, which this records for [builder.findCycles].
func (b *builder) contractive(d *Decl) {
	head, delaysOnly := headOf(d.Body())
	behind := ""
	if _, delayed := d.Body().(*types.Delay); !delaysOnly {
		behind = " behind dual or rec"
	} else if delayed {
		behind = " behind delays"
	}
	switch head := head.(type) {
	case types.Var:
		b.fault(NotContractive, "type %s is not contractive: its body is a type variable"+behind, d.Name).Path = []int{partFirstType}
	case *types.Named:
		if delaysOnly && !d.Alias {
			b.fault(NotContractive, "type %s is not contractive: its body is a name"+behind+"; for an alias, write := in place of =", d.Name).
				Path = []int{partFirstType}
		} else if head != nil {
			b.addEdges(d, head.Name)
		}
	}
}

// headOf returns what follows the leading delays, duals and rec binders of t.
func headOf(t types.Type) (head types.Type, delaysOnly bool) {
	for delaysOnly = true; ; {
		if d, ok := t.(*types.Delay); ok && d != nil {
			t = d.Next
		} else if m, ok := t.(*types.Mirror); ok && m != nil {
			t, delaysOnly = m.Of, false
		} else if r, ok := t.(*types.Recursive); ok && r != nil {
			t, delaysOnly = r.Body, false
		} else {
			return t, delaysOnly
		}
	}
}

// supertypes checks the list of a base type.
func (b *builder) supertypes(d *Decl) {
	for i, name := range d.Below {
		if !b.guard.Enter() {
			b.refuse()
			return
		}
		b.guard.Leave()
		mark := len(b.faults)
		if above := b.table.Lookup(name); above == nil {
			b.named(&types.Named{Name: name})
		} else if !above.Base {
			b.fault(BadOrder, "base type %s cannot be below %s, which has a body", d.Name, name)
		}
		b.under(mark, partFirstType+i)
	}
	b.addEdges(d, d.Below...)
}

func (b *builder) addEdges(from *Decl, to ...string) {
	if b.edges == nil {
		b.edges = map[*Decl][]string{}
	}
	b.edges[from] = to
}

// findCycles searches the edges depth first, and faults a declaration on each
// cycle. The others on it depend on that one. No edge leads back from the table
// that is being extended, so the search stops there.
func (b *builder) findCycles(decls []*Decl) {
	if b.edges == nil {
		return
	}
	type frame struct {
		decl *Decl
		next int
	}
	const unseen, onPath, done = 0, 1, 2
	state := make([]uint8, len(decls)) // by Given
	var path []frame
	turn := 0
	for i, root := range decls {
		if len(b.edges[root]) > 0 && state[root.Given] == unseen {
			state[root.Given], path = onPath, append(path, frame{decl: root})
		}
		for ; len(path) > 0 && !b.endedAt(turn); turn++ {
			top := &path[len(path)-1]
			if top.next == len(b.edges[top.decl]) {
				state[top.decl.Given], path = done, path[:len(path)-1]
				continue
			}
			to := b.table.Lookup(b.edges[top.decl][top.next])
			top.next++
			switch {
			case len(b.edges[to]) == 0 || to.Base != top.decl.Base:
			case state[to.Given] == unseen:
				state[to.Given], path = onPath, append(path, frame{decl: to})
			case state[to.Given] == onPath && !b.faulty[top.decl.Given]:
				b.check(top.decl.Given, func() { b.cycle(top.decl, top.next-1, to) })
			}
		}
		if b.err != nil || b.endedAt(i) {
			return
		}
	}
}

// cycle reports that an edge of d closes a cycle.
func (b *builder) cycle(d *Decl, edge int, to *Decl) {
	var f *Fault
	switch {
	case d.Base && to == d:
		f = b.fault(BadOrder, "base type %s is declared below itself", d.Name)
	case d.Base:
		f = b.fault(BadOrder, "base type %s is declared below %s, which is below it in turn", d.Name, to.Name)
	case to == d:
		f = b.fault(NotContractive, "type %s is not contractive: it leads back to itself before any message", d.Name)
	default:
		f = b.fault(NotContractive, "type %s is not contractive: through %s it leads back to itself before any message", d.Name, to.Name)
	}
	f.Path = []int{partFirstType + edge}
}
