package assign_test

import (
	"math"
	"math/rand/v2"
	"slices"
	"strconv"
	"testing"

	"tollscape/model/assign"
	"tollscape/model/network"
)

// enumerate returns the least cost over every route that repeats no node.
func enumerate(net *network.Network, cost, time []float64, t *assign.Tariff, from, to int32) float64 {
	least, visited := math.Inf(1), make([]bool, len(net.Nodes))
	var walk func(node int32, spent, charge float64, areas uint8)
	walk = func(node int32, spent, charge float64, areas uint8) {
		if node == to {
			for i, fee := range t.Fees {
				charge += fee * float64(areas>>i&1)
			}
			if t.Cap > 0 {
				charge = min(charge, t.Cap)
			}
			least = min(least, spent+charge)
			return
		}
		visited[node] = true
		for l, link := range net.Links {
			if link.From == node && !visited[link.To] && (node == from || !net.Nodes[node].NoThrough) {
				walk(link.To, spent+cost[l]+t.Other[l], charge+t.Toll[l]+t.PerTime[l]*time[l], areas|t.Area[l])
			}
		}
		visited[node] = false
	}
	walk(from, 0, 0, t.NodeArea[from])
	return least
}

// randomTariff has up to three areas that may overlap, tolls, and perhaps a cap,
// charges for time and a banned link.
func randomTariff(r *rand.Rand, net *network.Network) *assign.Tariff {
	n := len(net.Links)
	t := &assign.Tariff{Toll: make([]float64, n), PerTime: make([]float64, n), Other: make([]float64, n), Area: make([]uint8, n), NodeArea: make([]uint8, len(net.Nodes))}
	for area := range 1 + r.IntN(3) {
		t.Fees = append(t.Fees, 8*r.Float64())
		for range 1 + r.IntN(2) {
			t.NodeArea[r.IntN(len(net.Nodes))] |= 1 << area
		}
	}
	timed := r.IntN(2) == 0
	for l, link := range net.Links {
		if t.Area[l] = t.NodeArea[link.From] | t.NodeArea[link.To]; r.IntN(4) == 0 {
			t.Toll[l] = 5 * r.Float64()
		}
		if timed && t.Area[l] != 0 {
			t.PerTime[l] = r.Float64()
		}
	}
	if t.Cap = float64(r.IntN(2)) * (2 + 10*r.Float64()); r.IntN(3) == 0 {
		t.Other[r.IntN(n)] = math.Inf(1)
	}
	return t
}

func TestLicensesAndCapsMatchTheEnumerationOfAllRoutes(t *testing.T) {
	for seed := range uint64(250) {
		t.Run(strconv.Itoa(int(seed)), func(t *testing.T) {
			r := rand.New(rand.NewPCG(seed, 1))
			net, p := randomProblem(seed, 4+r.IntN(5))
			base := solve(t, p, assign.Settings{})
			cars := p.Periods[0].Classes[0]
			trucks := assign.Class{Demand: cars.Demand.Scaled(0.2, true), PCE: 2, Tariffs: []*assign.Tariff{randomTariff(r, net)}}
			cars.Tariffs, cars.TariffOf = []*assign.Tariff{randomTariff(r, net), randomTariff(r, net)}, func(_, to int32) int { return int(to % 2) }
			p.Periods = []assign.Period{{Hours: 1, Classes: []assign.Class{cars, trucks}}}
			for _, start := range []*assign.Solution{nil, base} {
				solved := solve(t, p, assign.Settings{Start: start}).Periods[0]
				cost := slices.Clone(solved.Time)
				var used, least float64
				for l := range cost {
					cost[l] += p.Extra[l]
					used += cost[l] * (solved.Classes[0].Flow[l] + solved.Classes[1].Flow[l])
				}
				for c, class := range p.Periods[0].Classes {
					for i, pair := range class.Demand.Pairs {
						want := enumerate(net, cost, solved.Time, class.Tariffs[int(pair.To)%len(class.Tariffs)], pair.From, pair.To)
						if got := solved.Classes[c].Cost[i]; got != want && math.Abs(got-want) > 1e-9*want {
							t.Fatalf("class %d, pair %d costs %g, but the best of all routes %g", c, i, got, want)
						}
						if !math.IsInf(want, 1) {
							used, least = used+solved.Classes[c].Paid[i], least+pair.Trips*want
						}
					}
				}
				if math.Abs(used-least) > 1.01e-6*least {
					t.Errorf("drivers spend and pay %g, where %g would do", used, least)
				}
			}
		})
	}
}

// Two origins and two classes share two equal roads from node 2 to node 3, and go
// on to nodes 4 and 5.
func TestABlendDividesEveryoneAlikeBetweenEqualRoads(t *testing.T) {
	net := &network.Network{Nodes: make([]network.Node, 6)}
	for _, ends := range [][2]int32{{0, 2}, {1, 2}, {2, 3}, {2, 3}, {3, 4}, {3, 5}} {
		net.Links = append(net.Links, network.Link{From: ends[0], To: ends[1], FreeTime: 10, Capacity: 100, B: 1, Power: 1})
	}
	net.Links[3].Capacity = 300
	toll := []*assign.Tariff{{Toll: []float64{0, 0, 0, 0, 3, 0}}}
	p := assign.Problem{Graph: assign.NewGraph(net), Periods: []assign.Period{{Hours: 1, Classes: []assign.Class{
		{PCE: 1, Tariffs: toll, Demand: network.NewDemand([]network.Pair{{From: 0, To: 4, Trips: 200}, {From: 1, To: 4, Trips: 40}, {From: 1, To: 5, Trips: 80}})},
		{PCE: 2, Demand: network.NewDemand([]network.Pair{{From: 0, To: 5, Trips: 40}})},
	}}}}
	blend, err := solve(t, p, assign.Settings{Gap: 1e-10}).Blend(t.Context(), 0)
	if err != nil {
		t.Fatal(err)
	}
	flows, trace := blend.ClassFlows(), &assign.Trace{Flow: make([]float64, 6), From: make([]float64, 6), To: make([]float64, 6)}
	blend.Follow(2, trace)
	for name, c := range map[string][2][]float64{
		"cars": {flows[0], {200, 120, 80, 240, 240, 80}}, "trucks": {flows[1], {40, 0, 10, 30, 0, 40}},
		"the narrow road's traffic": {trace.Flow, {60, 30, 90, 0, 60, 30}}, "its origins": {trace.From, {60, 30, 0, 0, 0, 0}},
		"its destinations": {trace.To, {0, 0, 0, 0, 60, 30}}, "what cars pay": {blend.Paid()[0], {600, 120, 0}},
	} {
		if !slices.EqualFunc(c[0], c[1], func(a, b float64) bool { return math.Abs(a-b) < 1e-3 }) {
			t.Errorf("%s: %v, not %v", name, c[0], c[1])
		}
	}
}
