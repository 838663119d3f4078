package choice

import (
	"math"
	"testing"

	"tollscape/model/network"
)

func TestSurplusIsTheAreaUnderEachCurve(t *testing.T) {
	demand := &network.Demand{Pairs: []network.Pair{{Trips: 100, Slope: 0.08}}}
	base := []float64{600}
	for name, curve := range map[string]Curve{
		"fixed": Fixed{demand}, "linear, past its end": Linear{demand},
		"pivot": Pivot{demand, base, -0.3}, "unit elasticity": Pivot{demand, base, -1},
	} {
		const before, after = 600, 1500
		area := 0.0
		for cost := before + 0.5; cost < after; cost++ {
			trips, _ := curve.Trips(0, cost)
			area += trips
		}
		if got := curve.Surplus(0, before, after); math.Abs(got/area+1) > 1e-5 {
			t.Errorf("%s: the surplus is %g, but the area %g", name, got, area)
		}
	}
}

func TestPivotingReturnsTheObservedTripsAtTheBaselineCost(t *testing.T) {
	p := Pivot{&network.Demand{Pairs: []network.Pair{{Trips: 123.4}}}, []float64{777}, -0.3}
	if trips, _ := p.Trips(0, 777); trips != 123.4 {
		t.Errorf("there are %g trips", trips)
	}
	if trips, _ := p.Trips(0, 2*777); math.Abs(trips-123.4*math.Pow(2, -0.3)) > 1e-9 {
		t.Errorf("at twice the cost there are %g trips", trips)
	}
}
