package assign

import "math"

// A searcher grows shortest-path trees, reusing its memory.
type searcher struct {
	graph *Graph
	dist  []float64
	via   []int32 // the link by which each node is reached
	heap  []queued
}

type queued struct {
	dist float64
	node int32
}

func newSearcher(g *Graph) *searcher {
	n := len(g.deadEnd)
	return &searcher{graph: g, dist: make([]float64, n), via: make([]int32, n)}
}

// grow runs Dijkstra's method from root. arcCost is in the order of Graph.arcs.
func (s *searcher) grow(root int32, arcCost []float64) {
	g, dist, via := s.graph, s.dist, s.via
	for n := range dist {
		dist[n] = math.Inf(1)
	}
	dist[root] = 0
	heap := append(s.heap[:0], queued{0, root})
	for len(heap) > 0 {
		top := heap[0]
		heap = pop(heap)
		if top.dist > dist[top.node] {
			continue
		}
		from, to := g.first[top.node], g.first[top.node+1]
		costs := arcCost[from:to]
		for i, a := range g.arcs[from:to] {
			if d := top.dist + costs[i]; d < dist[a.head] {
				dist[a.head], via[a.head] = d, a.link
				if !g.deadEnd[a.head] {
					heap = push(heap, queued{d, a.head})
				}
			}
		}
	}
	s.heap = heap
}

func push(heap []queued, q queued) []queued {
	heap = append(heap, q)
	rise(heap, len(heap)-1, q)
	return heap
}

func rise(heap []queued, i int, q queued) {
	for i > 0 {
		parent := (i - 1) >> 1
		if heap[parent].dist <= q.dist {
			break
		}
		heap[i] = heap[parent]
		i = parent
	}
	heap[i] = q
}

// pop sinks the hole at the top all the way down, then lets the last entry rise
// from there. That leaves one comparison a level, and it needs no branch.
func pop(heap []queued) []queued {
	n := len(heap) - 1
	last, i := heap[n], 0
	for child := 1; child < n; child = 2*i + 1 {
		right := 0
		if heap[child+1].dist < heap[child].dist {
			right = 1
		}
		child += right
		heap[i] = heap[child]
		i = child
	}
	if i < n {
		rise(heap, i, last)
	}
	return heap[:n]
}
