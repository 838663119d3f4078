package model

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/planar"

	"tollscape/geo"
	"tollscape/model/scheme"
)

// Districts divides the study's zones into so many compact districts, by k-means from the zones that lie farthest apart.
func (s *Study) Districts(count int) ([]scheme.Ration, error) {
	var zones orb.MultiPoint
	for _, node := range s.Network.Nodes {
		if node.Zone && !slices.Contains(zones, node.Point) {
			zones = append(zones, node.Point)
		}
	}
	if !s.Network.Placed {
		return nil, errors.New("the network has no coordinates, so it cannot be divided into districts")
	}
	if most := min(len(zones), scheme.MaxRations); count < 1 || count > most {
		return nil, fmt.Errorf("there are to be %d districts, but there can be from 1 to %d", count, most)
	}
	centers, rations := spreadCenters(zones, count), make([]scheme.Ration, count)
	b := zones.Bound()
	for i, center := range centers {
		ring := b.Pad(0.04*planar.Distance(b.Min, b.Max) + 100).ToRing()
		for _, other := range centers {
			if other != center {
				ring = nearerHalf(ring, center, other)
			}
		}
		rations[i] = scheme.Ration{Name: fmt.Sprintf("District %d", i+1), Area: orb.MultiPolygon{{ring}}}
	}
	return rations, nil
}

func spreadCenters(zones orb.MultiPoint, count int) []orb.Point {
	middle, _ := planar.CentroidArea(zones)
	centers := []orb.Point{middle}
	nearest := func(p orb.Point) (index int, distance float64) {
		distance = math.Inf(1)
		for i, center := range centers {
			if d := planar.Distance(p, center); d < distance {
				index, distance = i, d
			}
		}
		return index, distance
	}
	// Each next center halves the district that is widest for its zones, so that the odd far zone gets none of its own.
	for round := 0; round < 5*count+20; round++ {
		groups, spreads := make([]orb.MultiPoint, len(centers)), make([]float64, len(centers))
		for _, p := range zones {
			i, d := nearest(p)
			groups[i], spreads[i] = append(groups[i], p), spreads[i]+math.Sqrt(d)
		}
		for i, group := range groups {
			if group != nil {
				centers[i], _ = planar.CentroidArea(group)
			}
		}
		if widest := slices.Index(spreads, slices.Max(spreads)); round%5 == 0 && len(centers) < count {
			group := groups[widest]
			centers = append(centers, group[slices.IndexFunc(group, func(p orb.Point) bool { return p != centers[widest] })])
		}
	}
	return centers
}

// nearerHalf cuts off the part of a convex ring that is nearer to another point than to its own.
func nearerHalf(ring orb.Ring, own, other orb.Point) (kept orb.Ring) {
	lead := func(p orb.Point) float64 { return planar.DistanceSquared(p, other) - planar.DistanceSquared(p, own) }
	for i := 1; i < len(ring); i++ {
		a, b := lead(ring[i-1]), lead(ring[i])
		if a >= 0 {
			kept = append(kept, ring[i-1])
		}
		if a*b < 0 {
			kept = append(kept, geo.Between(ring[i-1], ring[i], a/(a-b)))
		}
	}
	return append(kept, kept[0])
}

// carUse returns the q of Rodríguez Román (2015), equation 4.1, for each district and last for all that lies in none: the
// drivers who live there where people are followed, and otherwise the baseline's trips by car.
func (r *Result) carUse() []float64 {
	use := make([]float64, len(r.Scheme.Rations)+1)
	add := func(node int32, amount float64) { use[(r.Charges.District[node]+len(use))%len(use)] += amount }
	for c, class := range r.Study.Classes {
		if l := r.Before.Lives; l != nil {
			for z, a := range l.Accounts[c] {
				add(l.nodes[z], a.Drivers)
			}
			continue
		}
		for _, p := range r.periods {
			for n, entry := range r.Before.traffic.books[p].ledgers[c] {
				add(int32(n), when(class.CarShare < 1, entry.Car))
			}
		}
	}
	return use
}

const rationTopic = "Rationing"

func rationIndicators() []Indicator {
	of := func(term func(use, withheld float64) float64) measure {
		return given(func(r *Result) bool { return len(r.Scheme.Rations) > 0 }, always(func(r *Result, o *Outcome) (sum float64) {
			for d, use := range r.carUse() {
				if d < len(r.Scheme.Rations) && o == r.After {
					sum += term(use, r.Scheme.Rations[d].Withheld)
				} else {
					sum += term(use, 0)
				}
			}
			return sum
		}))
	}
	return []Indicator{
		{"permits", rationTopic, "Car use that is permitted", Count, Higher, of(func(use, withheld float64) float64 { return math.Floor((1-withheld)*use + 1e-6) })},
		{"ration_deviation", rationTopic, "Squared car use withheld, over the districts", Count, Lower, of(func(use, withheld float64) float64 { return use * withheld * use * withheld })},
	}
}
