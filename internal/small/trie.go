package small

// A Trie is an immutable map from strings, which shares what it had before. Adding a
// key and finding one take logarithmic time. The nil *Trie is empty.
type Trie[K ~string, V any] struct {
	key   K
	value V
	below [1 << trieBits]*Trie[K, V]
}

// trieBits is how many bits of a key's hash pick the way at each level.
const trieBits = 2

// Get returns the value of a key.
func (t *Trie[K, V]) Get(key K) (value V, ok bool) {
	for h := hashOf(string(key)); t != nil; h >>= trieBits {
		if t.key == key {
			return t.value, true
		}
		t = t.below[h%(1<<trieBits)]
	}
	return value, false
}

// With returns t with a value for a key, in place of any other.
func (t *Trie[K, V]) With(key K, value V) *Trie[K, V] {
	return t.with(hashOf(string(key)), key, value)
}

func (t *Trie[K, V]) with(h uint64, key K, value V) *Trie[K, V] {
	if t == nil {
		return &Trie[K, V]{key: key, value: value}
	}
	changed := *t
	if t.key == key {
		changed.value = value
	} else {
		way := &changed.below[h%(1<<trieBits)]
		*way = (*way).with(h>>trieBits, key, value)
	}
	return &changed
}

// hashOf is FNV-1a, with its better half folded into the bits that are used first.
func hashOf(key string) uint64 {
	const offset, prime = 14695981039346656037, 1099511628211
	h := uint64(offset)
	for i := range len(key) {
		h = (h ^ uint64(key[i])) * prime
	}
	return h ^ h>>32
}

// A List is an immutable list, newest first. The nil *List is empty.
type List[V any] struct {
	Value V
	Rest  *List[V]
}

// Push returns l with v in front.
func (l *List[V]) Push(v V) *List[V] { return &List[V]{v, l} }

// Slice returns the values, newest first.
func (l *List[V]) Slice() (values []V) {
	for ; l != nil; l = l.Rest {
		values = append(values, l.Value)
	}
	return values
}
