package small

// A Heap is a priority queue whose first element comes before all the others.
// Unlike container/heap, it does not allocate to box an element.
type Heap[T interface{ Before(other T) bool }] []T

// Push adds an element.
func (h *Heap[T]) Push(element T) {
	*h = append(*h, element)
	list := *h
	for i := len(list) - 1; i > 0; {
		parent := (i - 1) / 2
		if !list[i].Before(list[parent]) {
			break
		}
		list[i], list[parent], i = list[parent], list[i], parent
	}
}

// Pop removes and returns the first element. The heap must not be empty.
func (h *Heap[T]) Pop() T {
	list, last := *h, len(*h)-1
	first := list[0]
	list[0], *h = list[last], list[:last]
	for i := 0; 2*i+1 < last; {
		child := 2*i + 1
		if child+1 < last && list[child+1].Before(list[child]) {
			child++
		}
		if !list[child].Before(list[i]) {
			break
		}
		list[i], list[child], i = list[child], list[i], child
	}
	return first
}
