package traversal

import (
	"github.com/sessioneq/sessioneq/internal/budget"
	"github.com/sessioneq/sessioneq/internal/small"
)

// A Collector gathers the free variables of a tree with nodes of type N.
//
// A shared node may be met under many different binders. What it can still add
// are the variables that it uses and that were bound around it before. Those are
// listed at the second visit, and later visits only go through the list.
type Collector[N, V comparable] struct {
	Guard
	Found small.Set[V]
	All   bool // gather the bound variables too

	binders map[V]int // the depth of the innermost binder of each variable
	visited map[N]*listing[V]
	open    []*listing[V] // of the nodes that are in their second visit, the innermost last
}

// A listing holds the variables that a node uses, and that are bound around it.
type listing[V comparable] struct {
	vars     small.Set[V]
	depth    int // of the node
	complete bool
}

// Visit is Enter, but also reports false if it has dealt with the node itself.
func (c *Collector[N, V]) Visit(node N) bool {
	const few = 256 // below this, walking a shared part twice beats remembering it
	if c.Nodes() <= few {
		return c.Enter()
	}
	if c.visited == nil {
		c.visited = map[N]*listing[V]{}
		c.Allow(3 * budget.MaxNodes) // for second visits, and for the lists
	}
	list, met := c.visited[node]
	if list != nil && list.complete {
		c.useAll(list)
		return false
	}
	if !c.Enter() {
		return false
	}
	if met {
		list = &listing[V]{depth: c.Depth()}
		c.open = append(c.open, list)
	}
	c.visited[node] = list
	return true
}

// Leave ends the node that Visit began.
func (c *Collector[N, V]) Leave() {
	if last := len(c.open) - 1; last >= 0 && c.open[last].depth == c.Depth() {
		list := c.open[last]
		list.complete = true
		c.open = c.open[:last]
		c.useAll(list)
	}
	c.Guard.Leave()
}

func (c *Collector[N, V]) useAll(list *listing[V]) {
	c.Count(len(list.vars.List) / 4) // a variable of a list is less work than a node
	if c.Tripped() {
		return
	}
	for _, v := range list.vars.List {
		c.Use(v)
	}
}

// Use records an occurrence of v.
func (c *Collector[N, V]) Use(v V) {
	depth := c.binders[v]
	if depth == 0 {
		c.Found.Add(v)
	} else if last := len(c.open) - 1; last >= 0 && depth < c.open[last].depth {
		c.open[last].vars.Add(v)
	}
}

// Bind runs body below a binder of v, which belongs to the node that is being visited.
func (c *Collector[N, V]) Bind(v V, body func()) { c.BindAll([]V{v}, body) }

// BindAll runs body below a binder of several variables.
func (c *Collector[N, V]) BindAll(vs []V, body func()) {
	if c.All {
		c.Found.Add(vs...)
		body()
		return
	}
	if c.binders == nil {
		c.binders = map[V]int{}
	}
	hidden := make([]int, 0, 4)
	for _, v := range vs {
		hidden = append(hidden, c.binders[v])
	}
	for _, v := range vs {
		c.binders[v] = c.Depth()
	}
	body()
	for i, v := range vs {
		c.binders[v] = hidden[i]
	}
}
