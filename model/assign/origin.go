package assign

import "slices"

// An origin holds the routes of all the pairs that start at one node.
type origin struct {
	node      int32
	firstPair int
	// The routes of its k-th pair are routes[offsets[k]:offsets[k+1]].
	offsets []int32
	routes  []route
	// links holds every route's links, from the destination back. It is only
	// ever appended to or replaced, so solutions can share it.
	links []int32
	// choices lists, as indexes into routes, the routes worth weighing against
	// each other.
	choices [][2]int32
	spare   []route
}

type route struct {
	start, end int32
	flow       float64
	mark       uint64 // the sum of its links' marks
}

func (o *origin) pairs() int { return len(o.offsets) - 1 }

func (o *origin) routesOf(k int) []route { return o.routes[o.offsets[k]:o.offsets[k+1]] }

func (o *origin) linksOf(r *route) []int32 { return o.links[r.start:r.end] }

// detach makes a copied origin safe to change.
func (o *origin) detach() {
	o.offsets, o.routes, o.links = slices.Clone(o.offsets), slices.Clone(o.routes), slices.Clip(o.links)
}

// trace records the tree's route to a node.
func (o *origin) trace(s *searcher, to int32) route {
	r := route{start: int32(len(o.links))}
	links := o.links
	for to != o.node {
		l := s.via[to]
		links = append(links, l)
		r.mark += s.graph.marks[l]
		to = s.graph.tail[l]
	}
	o.links, r.end = links, int32(len(links))
	return r
}

// compact drops the links of abandoned routes once they outweigh the rest.
func (o *origin) compact() {
	live := 0
	for _, r := range o.routes {
		live += int(r.end - r.start)
	}
	if 2*live >= len(o.links) {
		return
	}
	links := make([]int32, 0, live+live/2)
	for i := range o.routes {
		r := &o.routes[i]
		start := len(links)
		links = append(links, o.linksOf(r)...)
		r.start, r.end = int32(start), int32(len(links))
	}
	o.links = links
}

func (o *origin) addFlows(flow []float64) {
	for i := range o.routes {
		r := &o.routes[i]
		for _, l := range o.linksOf(r) {
			flow[l] += r.flow
		}
	}
}

func flowOf(routes []route) float64 {
	total := 0.0
	for i := range routes {
		total += routes[i].flow
	}
	return total
}

func busiest(routes []route) int {
	most := 0
	for i := 1; i < len(routes); i++ {
		if routes[i].flow > routes[most].flow {
			most = i
		}
	}
	return most
}
