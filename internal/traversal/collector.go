package traversal

import "github.com/sessioneq/sessioneq/internal/small"

// A Collector gathers the free variables of a tree with nodes of type N.
type Collector[N, V comparable] struct {
	Guard
	Found small.Set[V]
	All   bool // gather the bound variables too

	bound   map[V]int // how many binders of each are in force
	scope   int       // names the set bound
	scopes  map[extension[V]]int
	visited map[extension[N]]bool
}

type extension[T comparable] struct {
	scope int
	with  T
}

// Visit is Enter, but also reports false if the node has nothing new to give.
func (c *Collector[N, V]) Visit(node N) bool {
	const few = 256 // below this, walking a shared part twice beats remembering it
	if c.Nodes() > few {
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
	if c.bound[v] == 0 {
		c.Found.Add(v)
	}
}

// Bind runs body below a binder of v.
func (c *Collector[N, V]) Bind(v V, body func()) { c.BindAll([]V{v}, body) }

// BindAll runs body below a binder of several variables.
func (c *Collector[N, V]) BindAll(vs []V, body func()) {
	if c.All {
		c.Found.Add(vs...)
		body()
		return
	}
	if c.bound == nil {
		c.bound, c.scopes = map[V]int{}, map[extension[V]]int{}
	}
	outer := c.scope
	for _, v := range vs {
		if c.bound[v]++; c.bound[v] == 1 {
			key := extension[V]{c.scope, v}
			if c.scopes[key] == 0 {
				c.scopes[key] = len(c.scopes) + 1
			}
			c.scope = c.scopes[key]
		}
	}
	body()
	for _, v := range vs {
		c.bound[v]--
	}
	c.scope = outer
}
