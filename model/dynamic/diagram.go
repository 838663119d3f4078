package dynamic

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"

	"tollscape/model/network"
)

// A State is a zone's traffic in one interval (Gu, 2019, equations 3.1 to 3.3). Density and Spread are
// vehicles for each km of lane, and Flow is vehicles an hour in a lane.
type State struct {
	Density, Flow, Spread float64
}

// Density returns a cell's vehicles for each km of lane. A point queue takes no room, so that may be more
// than any road holds.
func (c Cell) Density(link *network.Link) float64 {
	return 1000 * float64(c.Present) / max(link.Length*float64(link.LaneCount()), 1)
}

// States returns the network fundamental diagram of a zone, given how much of each link is in it. It is nil
// for a zone with no road.
func (l *Loading) States(net *network.Network, inside []float64) []State {
	states, lanes := make([]State, l.Clock.Intervals), 0.0
	for i, share := range inside {
		link := &net.Links[i]
		if share == 0 || link.Connector {
			continue
		}
		weight := share * link.Length * float64(link.LaneCount())
		for j, c := range l.Link(i) {
			s, density := &states[j], c.Density(link)
			s.Density, s.Spread = s.Density+weight*density, s.Spread+weight*density*density
			s.Flow += share * link.Length * float64(c.Out) * 3600 / l.Clock.Step
		}
		lanes += weight
	}
	if lanes == 0 {
		return nil
	}
	for j, s := range states {
		density := s.Density / lanes
		states[j] = State{density, s.Flow / lanes, math.Sqrt(max(0, s.Spread/lanes-density*density))}
	}
	return states
}

// Fullest returns the interval of the highest density. Up to it the zone fills, and after it the zone empties.
func Fullest(states []State) (interval int) {
	for j, s := range states {
		if s.Density > states[interval].Density {
			interval = j
		}
	}
	return interval
}

// Critical returns the density at which a filling zone passes most: the middle of those within 2% of its
// highest flow. It is not reached if the zone gets less than a tenth fuller than that. Point queues never lower
// the flow, which may creep up to the end: the critical density is then where it gets within a tenth of its highest,
// if the zone gets half as full again.
func Critical(states []State) (density float64, reached bool) {
	filling, most, count := states[:Fullest(states)+1], 0.0, 0.0
	for _, s := range filling {
		most = max(most, s.Flow)
	}
	for _, s := range filling {
		if s.Flow >= 0.98*most {
			density, count = density+s.Density, count+1
		}
	}
	fullest, knee := filling[len(filling)-1].Density, filling[slices.IndexFunc(filling, func(s State) bool { return s.Flow >= 0.9*most })].Density
	if fullest <= 1.1*density/count && fullest > 1.5*knee {
		return knee, true
	}
	return density / count, fullest > 1.1*density/count
}

// Hysteresis returns how much less a zone passes as it empties than as it fills, in the mean over its
// densities: the area of the diagram's loop over its width.
func Hysteresis(states []State) float64 {
	area := 0.0
	for j, s := range states {
		next := states[(j+1)%len(states)]
		area += (next.Density - s.Density) * (next.Flow + s.Flow) / 2
	}
	return area / max(states[Fullest(states)].Density, 1e-9)
}

// An Envelope is the least spread that goes with each density: a cubic through zero, which goes on straight
// beyond what it was fitted to.
type Envelope struct {
	terms   [3]float64
	highest float64
}

// FitEnvelope fits the lower edge of some states' spread against their density (Gu, 2019, equation 3.4), by
// least squares in which a state above the curve hardly counts.
func FitEnvelope(states []State) Envelope {
	e := Envelope{highest: max(states[Fullest(states)].Density, 1e-9)}
	weights := slices.Repeat([]float64{1}, len(states))
	for range 30 {
		gram, right := mat.NewSymDense(3, []float64{1e-9, 0, 0, 0, 1e-6, 0, 0, 0, 1e-6}), mat.NewVecDense(3, nil)
		for j, s := range states {
			x := s.Density / e.highest
			powers := mat.NewVecDense(3, []float64{x, x * x, x * x * x})
			gram.SymRankOne(gram, weights[j], powers)
			right.AddScaledVec(right, weights[j]*s.Spread, powers)
		}
		var factored mat.Cholesky
		if !factored.Factorize(gram) || factored.SolveVecTo(right, right) != nil {
			break
		}
		copy(e.terms[:], right.RawVector().Data)
		for j, s := range states {
			if weights[j] = 1; e.Deviation(s) > 0 {
				weights[j] = 1e-3
			}
		}
	}
	return e
}

// At returns the least spread at a density.
func (e Envelope) At(density float64) float64 {
	x := min(density/e.highest, 1)
	return density / e.highest * (e.terms[0] + x*(e.terms[1]+x*e.terms[2]))
}

// Deviation returns how much more unevenly a state's vehicles are spread than they need be.
func (e Envelope) Deviation(s State) float64 { return s.Spread - e.At(s.Density) }

// MostDeviation returns the highest of some states' deviations.
func (e Envelope) MostDeviation(states []State) (most float64) {
	for _, s := range states {
		most = max(most, e.Deviation(s))
	}
	return most
}
