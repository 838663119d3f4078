package model

import (
	"context"
	"math"
	"slices"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/planar"

	"tollscape/model/assign"
	"tollscape/model/network"
	"tollscape/model/scheme"
)

// A Trip is one drive by the route that costs its driver least.
type Trip struct {
	// Links is nil if there is no route.
	Links           []int32
	Seconds, Charge float64
}

// A Journey is the same drive without and with a scheme, by the study's first class.
type Journey struct {
	Before, After Trip
	// When is the hours that it is made in.
	When string
}

// Center returns the zone around which most trips start and end, or −1 with no trips.
func (s *Study) Center() int32 {
	nodes, ends := s.Network.Nodes, map[int32]float64{}
	for _, c := range s.Classes {
		table, factor, _ := s.source(s.Periods[0], c)
		for _, pair := range table.Pairs {
			ends[pair.From], ends[pair.To] = ends[pair.From]+factor*pair.Trips, ends[pair.To]+factor*pair.Trips
		}
	}
	var zones []int32
	for n := range nodes {
		if ends[int32(n)] > 0 {
			zones = append(zones, int32(n))
		}
	}
	b := s.Network.Bound()
	reach, center, most := planar.DistanceSquared(b.Min, b.Max)/1600+1, int32(-1), 0.0
	for _, n := range zones {
		around := 0.0
		for _, other := range zones {
			around += ends[other] / (1 + planar.DistanceSquared(nodes[n].Point, nodes[other].Point)/reach)
		}
		if around > most {
			center, most = n, around
		}
	}
	return center
}

// Journey drives from the junction nearest to a place to a node, in the result's first outbound period. In
// a peak it meets the roads as they are in the result's interval, or else in the busiest.
func (r *Result) Journey(ctx context.Context, from orb.Point, to int32) (j Journey, err error) {
	net, period := r.Study.Network, r.periods[max(0, slices.IndexFunc(r.periods, func(p int) bool { return !r.Study.Periods[p].Homeward }))]
	start, least := to, math.Inf(1)
	for _, l := range net.Links {
		if d := planar.DistanceSquared(from, net.Nodes[l.From].Point); d < least && !l.Connector && !l.Closed && l.From != to {
			start, least = l.From, d
		}
	}
	hours, interval := r.Study.Periods[period], r.moment-1
	if r.Before.traffic.follows(period) {
		if interval < 0 {
			interval = r.Busiest()
		}
		clock := r.Study.PeakClock()
		hours.Start, hours.Hours = clock.End(interval-1)/3600, clock.Step/3600
	}
	free, err := scheme.Apply(scheme.Scheme{}, net)
	if j.When = hours.Clock(); err != nil {
		return j, err
	}
	pair := network.Pair{From: start, To: to, Trips: 1}
	if j.Before, err = r.Before.traffic.drive(ctx, pair, free, period, hours, interval); err == nil {
		j.After, err = r.After.traffic.drive(ctx, pair, r.Charges, period, hours, interval)
	}
	return j, err
}

// drive assigns one trip to roads whose times are held as they are.
func (t *traffic) drive(ctx context.Context, pair network.Pair, charges *scheme.Charges, period int, hours Period, interval int) (trip Trip, err error) {
	held, class := t.study.Network.Clone(), t.study.Classes[0]
	for l := range held.Links {
		if held.Links[l].B, held.Links[l].FreeTime = 0, t.solution.Periods[period].Time[l]; t.follows(period) {
			held.Links[l].FreeTime = float64(t.peak.Link(l)[interval].Time)
		}
	}
	problem := assign.Single(assign.NewGraph(held), &network.Demand{Pairs: []network.Pair{pair}}, t.extra)
	priced := &problem.Periods[0].Classes[0]
	if priced.Tariffs, priced.TariffOf, err = charges.Tariffs(travelers(t.study, hours, class)); err != nil {
		return trip, err
	}
	solution, err := assign.Solve(ctx, problem, assign.Settings{})
	if err != nil {
		return trip, err
	}
	solution.EachRoute(0, func(_ network.Pair, links []int32, _ float64) { trip.Links = slices.Clone(links) })
	if len(trip.Links) > 0 && held.Links[trip.Links[0]].From != pair.From {
		slices.Reverse(trip.Links)
	}
	for _, l := range trip.Links {
		trip.Seconds, trip.Charge = trip.Seconds+held.Links[l].FreeTime, trip.Charge+held.Links[l].Toll
	}
	for _, seconds := range solution.Periods[0].Classes[0].Paid {
		trip.Charge += seconds / class.secondsPerMoney()
	}
	return trip, nil
}
