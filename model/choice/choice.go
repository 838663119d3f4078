// Package choice says how many car trips are made at a given cost. Costs are
// seconds of generalized time. It knows nothing of routes.
package choice

import (
	"math"

	"tollscape/model/network"
)

// A Curve is a demand curve for each pair of a trip table.
type Curve interface {
	// Trips returns a pair's trips at a cost, and their derivative.
	Trips(pair int, cost float64) (trips, derivative float64)
	// Surplus is the gain to a pair's travelers when its cost goes from before
	// to after: the area under its curve between the two.
	Surplus(pair int, before, after float64) float64
}

// Fixed is demand that does not respond to cost.
type Fixed struct {
	Demand *network.Demand
}

// Trips implements Curve.
func (f Fixed) Trips(pair int, _ float64) (trips, derivative float64) {
	return f.Demand.Pairs[pair].Trips, 0
}

// Surplus implements Curve.
func (f Fixed) Surplus(pair int, before, after float64) float64 {
	return f.Demand.Pairs[pair].Trips * (before - after)
}

// Pivot moves the observed trips with a constant elasticity to the cost:
// trips = observed·(cost/base)^Elasticity. At the baseline's costs it returns
// the observed table.
type Pivot struct {
	Demand     *network.Demand
	BaseCost   []float64
	Elasticity float64
}

// Trips implements Curve. A pair that costs nothing in the baseline has no
// ratio to pivot on, and keeps its trips.
func (p Pivot) Trips(pair int, cost float64) (trips, derivative float64) {
	observed, base := p.Demand.Pairs[pair].Trips, p.BaseCost[pair]
	if base <= 0 || cost <= 0 {
		return observed, 0
	}
	trips = observed * math.Exp(p.Elasticity*math.Log(cost/base))
	return trips, p.Elasticity * trips / cost
}

// Surplus implements Curve.
func (p Pivot) Surplus(pair int, before, after float64) float64 {
	if p.BaseCost[pair] <= 0 || before <= 0 || after <= 0 {
		return Fixed{p.Demand}.Surplus(pair, before, after)
	}
	trips, _ := p.Trips(pair, before)
	growth, power := math.Log(after/before), 1+p.Elasticity
	if power != 0 {
		growth = math.Expm1(power*growth) / power
	}
	return -trips * before * growth
}

// Linear is demand that falls by each pair's slope until none is left
// (Zhang, 2008, Table 3.1).
type Linear struct {
	Demand *network.Demand
}

// Trips implements Curve.
func (l Linear) Trips(pair int, cost float64) (trips, derivative float64) {
	p := l.Demand.Pairs[pair]
	// The slope is kept beyond the end of the line, where it damps a step that
	// would otherwise take every trip away at once.
	return max(0, p.Trips-p.Slope*cost), -p.Slope
}

// Surplus implements Curve.
func (l Linear) Surplus(pair int, before, after float64) float64 {
	slope := l.Demand.Pairs[pair].Slope
	if slope == 0 {
		return Fixed(l).Surplus(pair, before, after)
	}
	tripsBefore, _ := l.Trips(pair, before)
	tripsAfter, _ := l.Trips(pair, after)
	return (tripsAfter*tripsAfter - tripsBefore*tripsBefore) / (2 * slope)
}
