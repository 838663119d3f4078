package network

import (
	"cmp"
	"slices"
)

// A Pair is the car trips from one zone to another in the period.
type Pair struct {
	// From and To index Network.Nodes.
	From, To int32
	// Trips is the observed number or, under linear demand, the number at no cost.
	Trips float64
	// Slope is the trips lost for each second of cost. Only linear demand reads it.
	Slope float64
}

// Demand is a trip table. It is not changed once it is part of a study.
type Demand struct {
	// Pairs are sorted by origin, then by destination.
	Pairs []Pair
}

// NewDemand sorts pairs, in place, into a trip table.
func NewDemand(pairs []Pair) *Demand {
	order := func(a, b Pair) int { return cmp.Or(cmp.Compare(a.From, b.From), cmp.Compare(a.To, b.To)) }
	if !slices.IsSortedFunc(pairs, order) {
		slices.SortFunc(pairs, order)
	}
	return &Demand{Pairs: pairs}
}

// Total counts all trips, those within a zone too.
func (d *Demand) Total() float64 {
	total := 0.0
	for _, p := range d.Pairs {
		total += p.Trips
	}
	return total
}

// WithTrips returns the same pairs with other trips, given in their order.
func (d *Demand) WithTrips(trips []float64) *Demand {
	pairs := slices.Clone(d.Pairs)
	for i := range pairs {
		pairs[i].Trips = trips[i]
	}
	return &Demand{Pairs: pairs}
}

// Scaled returns the table times a factor, and turned around if homeward. It may
// be the table itself.
func (d *Demand) Scaled(factor float64, homeward bool) *Demand {
	if factor == 1 && !homeward {
		return d
	}
	var pairs []Pair
	if factor > 0 {
		pairs = slices.Clone(d.Pairs)
	}
	for i := range pairs {
		p := &pairs[i]
		if p.Trips, p.Slope = factor*p.Trips, factor*p.Slope; homeward {
			p.From, p.To = p.To, p.From
		}
	}
	return NewDemand(pairs)
}
