package network

import (
	"math"
	"slices"

	"tollscape/model/internal/queue"
)

// A Router finds single routes under fixed costs. It is not safe for concurrent use.
type Router struct {
	net   *Network
	out   [][]int
	costs []float64
	dist  []float64
	via   []int
	// root is the node that dist is complete for, or -1.
	root int32
}

// NewRouter returns a router that weighs each link by a cost, which may be
// infinite to keep routes off it.
func (n *Network) NewRouter(cost func(link int) float64) *Router {
	r := &Router{net: n, out: make([][]int, len(n.Nodes)), dist: make([]float64, len(n.Nodes)), via: make([]int, len(n.Nodes)), root: -1}
	for l := range n.Links {
		r.out[n.Links[l].From], r.costs = append(r.out[n.Links[l].From], l), append(r.costs, cost(l))
	}
	return r
}

// QuickestRouter returns a router by the times on empty roads, which keeps off those that are closed.
func (n *Network) QuickestRouter() *Router {
	return n.NewRouter(func(l int) float64 {
		if n.Links[l].Closed {
			return math.Inf(1)
		}
		return n.Links[l].EmptyTime()
	})
}

// search stops early at a goal, unless that is -1.
func (r *Router) search(from, goal int32) {
	for n := range r.dist {
		r.dist[n] = math.Inf(1)
	}
	r.dist[from], r.root = 0, -1
	for heap := queue.Heap(nil).Push(0, from); len(heap) > 0; {
		top := heap[0]
		if heap = heap.Pop(); top.Node == goal {
			return
		}
		if top.Label > r.dist[top.Node] || top.Node != from && r.net.Nodes[top.Node].NoThrough {
			continue
		}
		for _, l := range r.out[top.Node] {
			if to, d := r.net.Links[l].To, top.Label+r.costs[l]; d < r.dist[to] {
				r.dist[to], r.via[to], heap = d, l, heap.Push(d, to)
			}
		}
	}
	r.root = from
}

// Cost returns the least cost between two nodes, infinite if there is no route.
// It is quick for many calls from one node.
func (r *Router) Cost(from, to int32) float64 {
	if r.root != from {
		r.search(from, -1)
	}
	return r.dist[to]
}

// Route returns the links of the cheapest route between two nodes.
func (r *Router) Route(from, to int32) (links []int, found bool) {
	if r.search(from, to); math.IsInf(r.dist[to], 1) {
		return nil, false
	}
	for ; to != from; to = r.net.Links[r.via[to]].From {
		links = append(links, r.via[to])
	}
	slices.Reverse(links)
	return links, true
}
