package model

import (
	"fmt"
	"math"
	"slices"

	"github.com/paulmach/orb"

	"tollscape/geo"
	"tollscape/model/network"
)

// A Finding is something doubtful in a study's network.
type Finding struct {
	// Key names its kind for programs.
	Key, Text string
	// Serious marks one that changes results.
	Serious bool
	// Links and Nodes are indexes of what it is about.
	Links []int
	Nodes []int32
}

// Places returns where the finding is, on a placed network.
func (f Finding) Places(net *network.Network) (places []orb.Point) {
	for _, l := range f.Links {
		middle, _ := geo.Along(net.Line(l), 0.5)
		places = append(places, middle)
	}
	for _, n := range f.Nodes {
		places = append(places, net.Nodes[n].Point)
	}
	return places
}

// Diagnose checks the health of the study's network. The serious findings come first.
func (s *Study) Diagnose() (findings []Finding) {
	const slowest, fastest = 3, 160
	net, reach := s.Network, s.Network.Reach()
	add := func(f Finding, count int, what, consequence string) {
		if f.Links != nil {
			f.Text = fmt.Sprintf("%s: %d, such as %s. %s", what, count, net.Ends(f.Links[0]), consequence)
		} else if f.Nodes != nil {
			f.Text = fmt.Sprintf("%s: %d, such as at %s. %s", what, count, net.Nodes[f.Nodes[0]].ZoneName(), consequence)
		}
		if count > 0 {
			findings = append(findings, f)
		}
	}
	links := func(key string, serious bool, what, consequence string, doubtful func(*network.Link) bool) {
		f := Finding{Key: key, Serious: serious}
		for l := range net.Links {
			if doubtful(&net.Links[l]) {
				f.Links = append(f.Links, l)
			}
		}
		add(f, len(f.Links), what, consequence)
	}
	nodes := func(key string, serious bool, what, consequence string, doubtful func(n int32) bool) {
		f := Finding{Key: key, Serious: serious}
		for n := range int32(len(net.Nodes)) {
			if doubtful(n) {
				f.Nodes = append(f.Nodes, n)
			}
		}
		add(f, len(f.Nodes), what, consequence)
	}
	lost, starts, ends := s.lostTrips(reach)
	if lost.Nodes != nil {
		findings = append(findings, lost)
	}
	nodes("cut_off_zones", lost.Nodes != nil, "Zones that are cut off, one way or both", "Look for a missing link, or one that points the wrong way.", func(n int32) bool {
		return lost.Nodes != nil && (starts[n] && !reach.ToCore[n] || ends[n] && !reach.FromCore[n]) || net.Nodes[n].Zone && !starts[n] && !ends[n] && !reach.ToCore[n] && !reach.FromCore[n]
	})
	links("zero_capacity", true, "Links with no capacity", "They never get congested.", func(l *network.Link) bool { return l.Capacity == 0 && !l.Connector && !l.Closed })
	links("impossible_speed", true, "Links with an impossible speed", fmt.Sprintf("They are under %d km/h or over %d, or take no time.", slowest, fastest), func(l *network.Link) bool {
		return !l.Connector && l.Length > 10 && (l.Speed() < slowest || l.Speed() > fastest)
	})
	type twin struct {
		from, to int32
		length   float64
		middle   orb.Point
	}
	seen := make(map[twin]bool, len(net.Links))
	links("duplicate_links", true, "Links that are there twice", "Each doubles a road's capacity.", func(l *network.Link) bool {
		key := twin{from: l.From, to: l.To, length: math.Round(l.Length)}
		if len(l.Via) > 0 {
			key.middle = l.Via[len(l.Via)/2]
		}
		twice := seen[key]
		seen[key] = true
		return twice
	})
	islands, parts := Finding{Key: "islands"}, net.Parts()
	slices.SortStableFunc(parts, func(a, b []int32) int { return len(b) - len(a) })
	for _, part := range parts[min(1, len(parts)):] {
		islands.Nodes = append(islands.Nodes, part[0])
	}
	add(islands, len(islands.Nodes), "Islands that do not connect to the rest", "Lines that should meet may not share an end.")
	entered, left, single := make([]bool, len(net.Nodes)), make([]bool, len(net.Nodes)), net.DeadEnds()
	for _, l := range net.Links {
		left[l.From], entered[l.To] = true, true
	}
	nodes("traps", false, "One-way dead ends", "Cars can only enter them, or only leave.", func(n int32) bool { return entered[n] != left[n] && !net.Nodes[n].Zone })
	nodes("dead_ends", false, "Dead ends", "No trips use them. Most are as they should be, but one may be a gap.", func(n int32) bool { return single[n] && entered[n] && left[n] && !net.Nodes[n].Zone })
	slices.SortStableFunc(findings, func(a, b Finding) int { return int(when(b.Serious, 1) - when(a.Serious, 1)) })
	return findings
}

// lostTrips finds those with no route. It also marks the nodes where any trips start, and where they end.
func (s *Study) lostTrips(reach network.Reach) (f Finding, starts, ends []bool) {
	net := s.Network
	starts, ends = make([]bool, len(net.Nodes)), make([]bool, len(net.Nodes))
	router, marked, lost := net.QuickestRouter(), make([]bool, len(net.Nodes)), 0.0
	for _, table := range slices.Concat(s.demand()...) {
		for _, p := range table.Pairs {
			if starts[p.From], ends[p.To] = true, true; reach.ToCore[p.From] && reach.FromCore[p.To] || !math.IsInf(router.Cost(p.From, p.To), 1) {
				continue
			}
			zone := p.To
			if lost += p.Trips; !reach.ToCore[p.From] {
				zone = p.From
			}
			if !marked[zone] {
				marked[zone], f.Nodes = true, append(f.Nodes, zone)
			}
		}
	}
	f.Key, f.Serious, f.Text = "cut_off_trips", true, fmt.Sprintf("Trips with no route: %.0f, which is %.2g%% of all. They are left off the roads.", math.Ceil(lost), 100*lost/s.Trips())
	return f, starts, ends
}
