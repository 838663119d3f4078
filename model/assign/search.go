package assign

import (
	"context"
	"math"

	"tollscape/model/internal/parallel"
)

// A balance is what a search learns of the distance to equilibrium.
type balance struct {
	used     float64 // cost of all trips on their routes
	cheapest float64 // their cost if each took its cheapest route
	offCurve float64 // cost of the trips that the response would add or remove
}

func (b balance) gap() float64 {
	excess := max(0, b.used-b.cheapest) + b.offCurve
	if b.cheapest == 0 {
		return min(excess, 1)
	}
	return excess / b.cheapest
}

// costs returns the current cost of each link, by link and by arc.
func (s *solver) costs() (byLink, byArc []float64) {
	byLink, byArc = make([]float64, len(s.links)), make([]float64, len(s.links))
	for i, a := range s.Graph.arcs {
		byLink[a.link], byArc[i] = s.links[a.link].cost, s.links[a.link].cost
	}
	return byLink, byArc
}

// load makes a first solution. It loads the origins in interleaved batches,
// each on the costs that the earlier ones left, which starts far nearer to
// equilibrium than loading all on empty roads.
func (s *solver) load(ctx context.Context) error {
	const batches = 12
	pairs := s.Demand.Pairs
	for first := 0; first < len(pairs); {
		end := first
		for end < len(pairs) && pairs[end].From == pairs[first].From {
			end++
		}
		s.origins = append(s.origins, origin{node: pairs[first].From, firstPair: first, offsets: make([]int32, end-first+1)})
		first = end
	}
	flow := make([]float64, len(s.links))
	for batch := range batches {
		_, byArc := s.costs()
		count := (len(s.origins) - batch + batches - 1) / batches
		err := parallel.For(ctx, len(s.searchers), count, func(worker, i int) {
			s.loadOrigin(&s.origins[batch+i*batches], s.searchers[worker], byArc)
		})
		if err != nil {
			return err
		}
		for i := range count {
			s.origins[batch+i*batches].addFlows(flow)
		}
		for l := range s.links {
			s.links[l].set(flow[l])
		}
	}
	return nil
}

func (s *solver) loadOrigin(o *origin, tree *searcher, byArc []float64) {
	tree.grow(o.node, byArc)
	o.routes = make([]route, 0, o.pairs())
	o.links = make([]int32, 0, 32*o.pairs())
	for k := range o.pairs() {
		pair := s.Demand.Pairs[o.firstPair+k]
		if cost := tree.dist[pair.To]; pair.To != o.node && !math.IsInf(cost, 1) {
			r := o.trace(tree, pair.To)
			r.flow = pair.Trips
			if s.Response != nil {
				r.flow, _ = s.Response.Trips(o.firstPair+k, cost)
			}
			o.routes = append(o.routes, r)
		}
		o.offsets[k+1] = int32(len(o.routes))
	}
}

// search gives every pair its cheapest route at the current costs, drops the
// routes that nobody takes, and measures the gap.
func (s *solver) search(ctx context.Context) (balance, error) {
	byLink, byArc := s.costs()
	balances := make([]balance, len(s.origins))
	err := parallel.For(ctx, len(s.searchers), len(s.origins), func(worker, i int) {
		s.searchers[worker].grow(s.origins[i].node, byArc)
		balances[i] = s.refresh(&s.origins[i], s.searchers[worker], byLink)
	})
	var total balance
	for _, b := range balances {
		total.used += b.used
		total.cheapest += b.cheapest
		total.offCurve += b.offCurve
	}
	return total, err
}

func (s *solver) refresh(o *origin, tree *searcher, cost []float64) balance {
	var b balance
	kept := o.spare[:0]
	if cap(kept) < len(o.routes) {
		kept = make([]route, 0, len(o.routes)+len(o.routes)/4)
	}
	o.choices = o.choices[:0]
	from := int32(0)
	for k := range o.pairs() {
		pair := o.firstPair + k
		to := s.Demand.Pairs[pair].To
		least := tree.dist[to]
		s.pairCost[pair] = least
		old := o.routes[from:o.offsets[k+1]]
		from = o.offsets[k+1]
		first, cheapest, trips := len(kept), -1, 0.0
		for i := range old {
			r := &old[i]
			if r.flow == 0 {
				continue
			}
			// Summed in the tree's order, the tree's own route gives exactly least.
			c, links := 0.0, o.linksOf(r)
			for j := len(links) - 1; j >= 0; j-- {
				c += cost[links[j]]
			}
			if c <= least*(1+1e-15) {
				cheapest = len(kept)
			}
			trips += r.flow
			b.used += r.flow * c
			kept = append(kept, *r)
		}
		if len(old) > 0 && !math.IsInf(least, 1) {
			if cheapest < 0 {
				cheapest = len(kept)
				kept = append(kept, o.trace(tree, to))
			}
			b.cheapest += trips * least
			if s.Response != nil {
				wanted, _ := s.Response.Trips(pair, least)
				b.offCurve += math.Abs(wanted-trips) * max(least, s.Graph.shortTrip)
			}
			if len(kept)-first > 1 {
				o.offer(first, len(kept), cheapest, first+busiest(kept[first:]))
			}
		}
		o.offsets[k+1] = int32(len(kept))
	}
	o.routes, o.spare = kept, o.routes
	o.compact()
	return b
}

// offer pairs each of the routes from first to end with the cheapest and with
// the busiest. The second keeps them all connected if the cheapest runs dry.
func (o *origin) offer(first, end, cheapest, busiest int) {
	for r := first; r < end; r++ {
		if r == cheapest {
			continue
		}
		o.choices = append(o.choices, [2]int32{int32(r), int32(cheapest)})
		if r != busiest && busiest != cheapest {
			o.choices = append(o.choices, [2]int32{int32(r), int32(busiest)})
		}
	}
}
