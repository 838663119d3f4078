package assign

import (
	"math"

	"tollscape/model/internal/queue"
)

// A tree is the shortest paths from one node. Its memory is used again.
type tree struct {
	plan *plan
	dist []float64
	via  []int32 // the link by which each node is reached
	// skip marks the nodes that need not be queued when their label falls: dead
	// ends, and those that a sweep has yet to come to.
	skip []bool
	heap queue.Heap
}

func newTree(g *Graph) *tree {
	n := len(g.deadEnd)
	return &tree{dist: make([]float64, n), via: make([]int32, n), skip: make([]bool, n)}
}

// grow finds the shortest paths from root. arcCost is in the order of Graph.arcs.
//
// order, if not empty, is the nodes by their distance in an earlier tree from the
// same root. Costs change little between searches, so one sweep in that order
// labels nearly all nodes for good, and Dijkstra's method only mends the rest.
// grow returns the order to use next time.
func (t *tree) grow(g *Graph, root int32, arcCost []float64, order []int32) []int32 {
	for n := range t.dist {
		t.dist[n] = math.Inf(1)
	}
	copy(t.skip, g.deadEnd)
	t.dist[root], t.heap = 0, t.heap[:0]
	fresh := len(order) == 0
	if fresh {
		t.heap = t.heap.Push(0, root)
	}
	for _, node := range order {
		t.skip[node] = true
	}
	for _, node := range order {
		t.skip[node] = g.deadEnd[node]
		t.relax(g, node, arcCost)
	}
	mended := len(t.heap) > 0
	for len(t.heap) > 0 {
		top := t.heap[0]
		if t.heap = t.heap.Pop(); top.Label > t.dist[top.Node] {
			continue
		}
		if t.relax(g, top.Node, arcCost); fresh {
			order = append(order, top.Node)
		}
	}
	if mended && !fresh && !t.resort(order) {
		return order[:0]
	}
	return order
}

func (t *tree) relax(g *Graph, node int32, arcCost []float64) {
	from, to, dist := g.first[node], g.first[node+1], t.dist
	here, costs := dist[node], arcCost[from:to]
	for i, a := range g.arcs[from:to] {
		if d := here + costs[i]; d < dist[a.head] {
			if dist[a.head], t.via[a.head] = d, a.link; !t.skip[a.head] {
				t.heap = t.heap.Push(d, a.head)
			}
		}
	}
}

// resort sorts by insertion, and gives up where a fresh start would be quicker.
func (t *tree) resort(order []int32) bool {
	budget := 30 * len(order)
	for i := 1; i < len(order); i++ {
		node, j := order[i], i
		for d := t.dist[node]; j > 0 && t.dist[order[j-1]] > d; j-- {
			order[j] = order[j-1]
		}
		order[j] = node
		if budget -= i - j; budget < 0 {
			return false
		}
	}
	return true
}
