package validity

import (
	"hash/maphash"
	"math/bits"
)

// A nameIndex finds the declarations of one layer of a table by name. It is a hash
// table with linear probing, and takes a third of the time and the room of a map.
// The zero value is empty, and has no room.
type nameIndex struct {
	slots []*Decl // a power of two of them, at least half of which stay free
	count int
}

// maxCheapSlots is the size up to which a few bytes of a name are its hash. Even
// if all names agree in those, a search is then short.
const maxCheapSlots = 256

var nameSeed = maphash.MakeSeed()

func newNameIndex(room int) nameIndex {
	return nameIndex{slots: make([]*Decl, 2<<bits.Len(uint(max(room, 7))))}
}

// slot returns where the declaration of name is, or belongs. There must be room.
func (x *nameIndex) slot(name string) **Decl {
	if len(x.slots) <= maxCheapSlots {
		return x.probe(cheapHash(name), name)
	}
	return x.probe(int(maphash.String(nameSeed, name)>>33), name)
}

// cheapHash weighs the first, middle and last byte differently, so that names such as ab and ba differ.
func cheapHash(name string) int {
	last := len(name) - 1
	if last < 0 {
		return 0
	}
	return last + 3*int(name[0]) + 2*int(name[last>>1]) + 5*int(name[last])
}

// probe is slot for a name with the given hash.
func (x *nameIndex) probe(hash int, name string) **Decl {
	slots := x.slots
	for i := hash; ; i++ {
		if slot := &slots[i&(len(slots)-1)]; *slot == nil || (*slot).Name == name {
			return slot
		}
	}
}

// find returns the declaration of name, even one that was dropped, or else nil.
func (x *nameIndex) find(name string) *Decl {
	if x.count == 0 {
		return nil
	}
	return *x.slot(name)
}

// add takes a declaration of a name that is new.
func (x *nameIndex) add(d *Decl) {
	*x.slot(d.Name) = d
	x.count++
}
