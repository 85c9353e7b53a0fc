package small

// A Memo is a map that allocates nothing while it is small.
type Memo[K comparable, V any] struct {
	count  int
	keys   [12]K
	values [12]V
	rest   map[K]V
}

// Get returns what Put stored under key.
func (m *Memo[K, V]) Get(key K) (V, bool) {
	for i := range m.count {
		if m.keys[i] == key {
			return m.values[i], true
		}
	}
	if m.rest == nil {
		var none V
		return none, false
	}
	value, ok := m.rest[key]
	return value, ok
}

// Put stores a value under a key that has none yet.
func (m *Memo[K, V]) Put(key K, value V) {
	if m.count < len(m.keys) {
		m.keys[m.count] = key
		m.values[m.count] = value
		m.count++
		return
	}
	if m.rest == nil {
		m.rest = map[K]V{}
	}
	m.rest[key] = value
}

// Clear forgets every key.
func (m *Memo[K, V]) Clear() { m.count, m.rest = 0, nil }
