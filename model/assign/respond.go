package assign

import "math"

// respond moves each pair's trips toward its demand curve, by a Newton step on
// its busiest route. It returns the cost of the trips that it found off their
// curves, and leaves alone a pair whose part of that is negligible.
func (s *solver) respond(negligible float64) float64 {
	total := 0.0
	for i := range s.origins {
		o := &s.origins[i]
		for k := range o.pairs() {
			routes := o.routesOf(k)
			if len(routes) == 0 {
				continue
			}
			r := &routes[busiest(routes)]
			links := o.linksOf(r)
			cost, slope := measure(s.links, links)
			wanted, derivative := s.Response.Trips(o.firstPair+k, cost)
			trips := flowOf(routes)
			short := wanted - trips
			off := math.Abs(short) * max(cost, s.Graph.shortTrip)
			if total += off; off <= negligible {
				continue
			}
			change := max(trusted(short/(1-derivative*slope), trips, wanted), -r.flow)
			r.flow += change
			add(s.links, links, change)
		}
	}
	return total
}

// trusted holds a Newton step to where its slopes still say something. On a
// jammed road a full step swings between no trips and far too many.
func trusted(change, trips, wanted float64) float64 {
	if change < -0.5*trips && wanted > 0 {
		return -0.5 * trips
	}
	if change > 0.4*trips {
		return min(change, max(0.4*trips, 0.01*wanted))
	}
	return change
}

// restoreTrips scales each pair's routes to the trip table, for a run with
// fixed demand that starts from a run without.
func (s *solver) restoreTrips() {
	for i := range s.origins {
		o := &s.origins[i]
		for k := range o.pairs() {
			routes := o.routesOf(k)
			have, want := flowOf(routes), s.Demand.Pairs[o.firstPair+k].Trips
			if math.Abs(have-want) <= 1e-13*want {
				continue
			}
			for j := range routes {
				share := 1 / float64(len(routes))
				if have > 0 {
					share = routes[j].flow / have
				}
				add(s.links, o.linksOf(&routes[j]), share*want-routes[j].flow)
				routes[j].flow = share * want
			}
		}
	}
}
