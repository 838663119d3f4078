// Package queue is the priority queue of every shortest-path search. It exists
// because container/heap, through its interface, takes several times as long.
package queue

// A Heap has its least entry first.
type Heap []Entry

// An Entry is a node and its label.
type Entry struct {
	Label float64
	Node  int32
}

// Push returns the heap with one more entry.
func (h Heap) Push(label float64, node int32) Heap {
	h = append(h, Entry{})
	h.rise(len(h)-1, Entry{label, node})
	return h
}

func (h Heap) rise(i int, e Entry) {
	for i > 0 {
		parent := (i - 1) >> 1
		if h[parent].Label <= e.Label {
			break
		}
		h[i] = h[parent]
		i = parent
	}
	h[i] = e
}

// Pop returns the heap without its first entry. It sinks the hole at the top all
// the way down, then lets the last entry rise from there. That leaves one
// comparison a level, and it needs no branch.
func (h Heap) Pop() Heap {
	n := len(h) - 1
	last, i := h[n], 0
	for child := 1; child < n; child = 2*i + 1 {
		right := 0
		if h[child+1].Label < h[child].Label {
			right = 1
		}
		child += right
		h[i] = h[child]
		i = child
	}
	if i < n {
		h.rise(i, last)
	}
	return h[:n]
}
