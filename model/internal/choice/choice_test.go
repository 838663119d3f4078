package choice

import (
	"math"
	"testing"

	"tollscape/model/network"
	"tollscape/model/transit"
)

// A town's node 0 sends 100 cars to node 1 and 50 to node 2 in the morning, and 30
// to node 1 in the evening. Every trip costs 600 s in the baseline.
type costs [3]float64

var (
	unchanged = costs{600, 600, 600}
	observed  = [3]float64{100, 50, 30}
	tastes    = Tastes{Sensitivity: 0.002}
	logit     = Logit{DestinationShare: 0.3, DestinationScale: 0.5, PeriodShare: 0.2, PeriodScale: 0.25}
)

func (c costs) byPair() [][][]float64 { return [][][]float64{{c[:2]}, {c[2:]}} }

func accounts(t *testing.T, rule Rule, now costs) (list [3]Account) {
	t.Helper()
	market := &Market{Nodes: 3, CarShare: []float64{0.8}, Homeward: []bool{false, true}, Transit: transit.NewStated(new(network.Network), 0, 20)}
	market.Demand = [][]*network.Demand{{
		{Pairs: []network.Pair{{To: 1, Trips: 100, Slope: 0.08}, {To: 2, Trips: 50}}}, {Pairs: []network.Pair{{To: 1, Trips: 30}}},
	}}
	m, err := NewPivot(t.Context(), market, rule, tastes, Baseline{Costs: unchanged.byPair()})
	if err == nil {
		_, err = m.Observe(t.Context(), nil, now.byPair())
	}
	if err != nil {
		t.Fatal(err)
	}
	m.Account(0, func(period, pair int, a Account) { list[2*period+pair] = a })
	return list
}

func total(list [3]Account) (sum Account) {
	for _, a := range list {
		sum.Add(a)
	}
	return sum
}

func TestEveryPivotingModelReturnsTheObservedTableAtTheBaselineCosts(t *testing.T) {
	for _, rule := range []Rule{Fixed{}, Elastic{-0.3}, logit} {
		for i, a := range accounts(t, rule, unchanged) {
			if math.Abs(a.Car-observed[i]) > 1e-13*observed[i] || a.Surplus != 0 {
				t.Errorf("%T gives pair %d %+v", rule, i, a)
			}
		}
	}
}

func TestSurplusIsTheAreaUnderTheDemandCurve(t *testing.T) {
	for _, rule := range []Rule{Fixed{}, Linear{}, Elastic{-0.3}, Elastic{-1}, logit} {
		area := 0.0
		for cost := 600.5; cost < 1500; cost++ {
			area += accounts(t, rule, costs{cost, 600, 600})[0].Car
		}
		if got := total(accounts(t, rule, costs{1500, 600, 600})).Surplus; math.Abs(got/area+1) > 1e-5 {
			t.Errorf("%#v: the surplus is %g, but the area %g", rule, got, area)
		}
	}
}

func TestTheLogitMatchesACaseWorkedByHand(t *testing.T) {
	// The charge halves the car's odds: 80 to 20 becomes 40 to 20.
	list := accounts(t, logit, costs{600 + math.Ln2/tastes.Sensitivity, 600, 600})
	toDestination, toPeriod := math.Pow(0.6, 0.5), math.Pow(0.6, 0.25)
	destinations, periods := (125*toDestination+62.5)/187.5, (125*toPeriod+37.5)/162.5
	for i, want := range []float64{
		125 * (0.5 + 0.3*toDestination/destinations + 0.2*toPeriod/periods) * 2 / 3,
		50 * (0.7 + 0.3/destinations),
		30 * (0.8 + 0.2/periods),
	} {
		if math.Abs(list[i].Car-want) > 1e-9 {
			t.Errorf("pair %d has %g cars, not %g", i, list[i].Car, want)
		}
	}
	if travelers := total(list).Travelers(); math.Abs(travelers-180/0.8) > 1e-9 {
		t.Errorf("there are %g travelers", travelers)
	}
	if banned := accounts(t, logit, costs{math.Inf(1), 600, 600}); banned[0].Car != 0 || math.Abs(total(banned).Travelers()-225) > 1e-9 || total(banned).Half > 0 {
		t.Errorf("a ban gives %+v", banned)
	}
}

func TestQuickExpAndLogAreExact(t *testing.T) {
	for x := -0.02; x < 0.02; x += 0.00013 {
		if math.Abs(exp(x)-math.Exp(x)) > 5e-16 || math.Abs(log(1+x)-math.Log(1+x)) > 5e-17 {
			t.Fatalf("at %g they are %g and %g", x, exp(x), log(1+x))
		}
	}
}
