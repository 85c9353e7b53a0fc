package small

// Components numbers the strongly connected components of a graph, which is given by the
// successors of each node, and returns that of each node. No edge leads to a higher number.
func Components(successors [][]int) []int {
	// This is Tarjan's algorithm, with a stack of its own, as a graph may be one long chain.
	const none = -1
	type frame struct{ node, next int }
	order := make([]int, len(successors)) // in which nodes were found, from 1
	lowest := make([]int, len(successors))
	component := make([]int, len(successors))
	var path []frame
	var open []int
	found := 0
	completed := 0
	enter := func(node int) {
		found++
		order[node] = found
		lowest[node] = found
		component[node] = none
		path = append(path, frame{node, 0})
		open = append(open, node)
	}
	for root := range successors {
		if order[root] == 0 {
			enter(root)
		}
		for len(path) > 0 {
			top := &path[len(path)-1]
			node := top.node
			if top.next < len(successors[node]) {
				next := successors[node][top.next]
				if order[next] == 0 {
					enter(next) // and this edge is looked at again afterwards
					continue
				}
				if component[next] == none {
					lowest[node] = min(lowest[node], lowest[next])
				}
				top.next++
				continue
			}
			path = path[:len(path)-1]
			if lowest[node] < order[node] {
				continue
			}
			for component[node] == none {
				component[open[len(open)-1]] = completed
				open = open[:len(open)-1]
			}
			completed++
		}
	}
	return component
}
