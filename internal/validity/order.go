package validity

import "github.com/sessioneq/sessioneq/types"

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
}

// The states of a declaration in a depth-first search.
const (
	unseen uint8 = iota
	onPath
	done
)

// findOrderCycles searches the order of base types depth first, and faults a
// declaration on each cycle. The others on it depend on that one. No edge leads
// back from the table that is being extended, so the search stops there.
func (b *builder) findOrderCycles(decls []*Decl) {
	type frame struct {
		decl *Decl
		next int // in decl.Below
	}
	var state []uint8 // by Given
	var path []frame
	turn := 0
	for _, root := range decls {
		if root == nil || len(root.Below) == 0 {
			continue
		}
		if state == nil {
			state = make([]uint8, len(decls))
		}
		if state[root.Given] == unseen {
			state[root.Given] = onPath
			path = append(path, frame{decl: root})
		}
		for ; len(path) > 0; turn++ {
			if b.endedAt(turn) {
				return
			}
			top := &path[len(path)-1]
			if top.next == len(top.decl.Below) {
				state[top.decl.Given] = done
				path = path[:len(path)-1]
				continue
			}
			above := b.table.names.find(top.decl.Below[top.next])
			top.next++
			switch {
			case above == nil || !above.Base:
			case state[above.Given] == unseen:
				state[above.Given] = onPath
				path = append(path, frame{decl: above})
			case state[above.Given] == onPath && !b.faulty[top.decl.Given]:
				b.check(top.decl.Given, func() { b.orderCycle(top.decl, top.next-1, above) })
			}
		}
	}
}

// orderCycle reports that entry i in the list of d closes a cycle.
func (b *builder) orderCycle(d *Decl, i int, above *Decl) {
	var f *Fault
	if above == d {
		f = b.fault(BadOrder, "base type %s is declared below itself", d.Name)
	} else {
		f = b.fault(BadOrder, "base type %s is declared below %s, which is below it in turn", d.Name, above.Name)
	}
	f.Path = []int{partFirstType + i}
}
