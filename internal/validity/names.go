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
	return nameIndex{slots: make([]*Decl, 2<<bits.Len(uint(room)))}
}

func (x *nameIndex) firstSlot(name string) int {
	if len(x.slots) > maxCheapSlots || name == "" {
		return int(maphash.String(nameSeed, name) >> 33)
	}
	return len(name) + 3*int(name[0]) + 10*int(name[len(name)/2]) + 5*int(name[len(name)-1])
}

// find returns the declaration of name, even one that was dropped, or else nil.
func (x *nameIndex) find(name string) *Decl {
	if x.count == 0 {
		return nil
	}
	for i := x.firstSlot(name); ; i++ {
		if d := x.slots[i&(len(x.slots)-1)]; d == nil || d.Name == name {
			return d
		}
	}
}

// add takes a declaration of a name that is new.
func (x *nameIndex) add(d *Decl) {
	i, mask := x.firstSlot(d.Name), len(x.slots)-1
	for x.slots[i&mask] != nil {
		i++
	}
	x.slots[i&mask] = d
	x.count++
}
