package walk

import "slices"

// A Set lists its members in the order in which they were first added.
type Set[V comparable] struct {
	List  []V
	index map[V]bool // nil while a search of List is quicker
}

// Has reports whether v is a member.
func (s *Set[V]) Has(v V) bool {
	if s.index != nil {
		return s.index[v]
	}
	return slices.Contains(s.List, v)
}

// Add makes members of vs.
func (s *Set[V]) Add(vs ...V) {
	for _, v := range vs {
		if s.Has(v) {
			continue
		}
		s.List = append(s.List, v)
		switch {
		case s.index != nil:
			s.index[v] = true
		case len(s.List) > 16:
			s.index = map[V]bool{}
			for _, member := range s.List {
				s.index[member] = true
			}
		}
	}
}

// A Collector gathers the free variables of a tree with nodes of type N.
type Collector[N, V comparable] struct {
	Guard
	Found Set[V]
	All   bool // gather the bound variables too

	bound   map[V]bool
	scope   int // names the set bound
	scopes  map[extension[V]]int
	visited map[extension[N]]bool
}

type extension[T comparable] struct {
	scope int
	with  T
}

// Visit is Enter, but also reports false if the node has nothing new to give.
func (c *Collector[N, V]) Visit(node N) bool {
	const small = 256 // below this, walking a shared part twice beats remembering it
	if c.Nodes() > small {
		if c.visited == nil {
			c.visited = map[extension[N]]bool{}
		}
		key := extension[N]{c.scope, node}
		if c.visited[key] {
			return false
		}
		c.visited[key] = true
	}
	return c.Enter()
}

// Use records an occurrence of v.
func (c *Collector[N, V]) Use(v V) {
	if !c.bound[v] {
		c.Found.Add(v)
	}
}

// Bind runs body below a binder of v.
func (c *Collector[N, V]) Bind(v V, body func()) {
	if c.All {
		c.Found.Add(v)
	}
	if c.All || c.bound[v] {
		body()
		return
	}
	if c.bound == nil {
		c.bound, c.scopes = map[V]bool{}, map[extension[V]]int{}
	}
	outer, key := c.scope, extension[V]{c.scope, v}
	if c.scopes[key] == 0 {
		c.scopes[key] = len(c.scopes) + 1
	}
	c.scope, c.bound[v] = c.scopes[key], true
	body()
	c.scope, c.bound[v] = outer, false
}
