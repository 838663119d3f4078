package assign_test

import (
	"context"
	"errors"
	"math"
	"math/rand/v2"
	"runtime"
	"slices"
	"strconv"
	"strings"
	"testing"

	"tollscape/model/assign"
	"tollscape/model/importer"
	"tollscape/model/internal/choice"
	"tollscape/model/internal/realdata"
	"tollscape/model/network"
)

func benchmarkProblem(t testing.TB, name string) (*network.Network, assign.Problem) {
	t.Helper()
	net, demand, _, err := importer.ReadTNTP(realdata.Path(t, "tntp/"+name+"_net.tntp"), realdata.Path(t, "tntp/"+name+"_trips.tntp"))
	if err != nil {
		t.Fatal(err)
	}
	extra := make([]float64, len(net.Links))
	for l, link := range net.Links {
		if strings.HasPrefix(name, "Chicago") {
			extra[l] = 0.02*link.Toll + 0.04*link.Length
		}
	}
	return net, assign.Single(assign.NewGraph(net), demand, extra)
}

func solve(t testing.TB, p assign.Problem, s assign.Settings) *assign.Solution {
	t.Helper()
	solution, err := assign.Solve(t.Context(), p, s)
	if err != nil {
		t.Fatal(err)
	}
	if !solution.Converged {
		t.Fatalf("the gap is %g after %d iterations", solution.Gap, solution.Iterations)
	}
	return solution
}

func TestEquilibriaMatchTheBestKnown(t *testing.T) {
	for _, c := range []struct {
		name                      string
		objective, gap, tolerance float64
	}{
		{"SiouxFalls/SiouxFalls", 4231335.28710744, 1e-12, 1e-9},
		{"Anaheim/Anaheim", 1286032.17109602, 1e-12, 1e-9},
		{"Winnipeg/Winnipeg", 827911.494629963, 1e-12, 1e-9},
		{"Chicago-Sketch/ChicagoSketch", 17313018.7387477, 1e-12, 1e-9},
		{"Berlin-Center/berlin-center", 20817213, 1e-6, 1e-6},
		{"Austin/Austin", 12950560, 1e-6, 1e-6},
	} {
		t.Run(c.name, func(t *testing.T) {
			if testing.Short() && c.gap > 1e-12 {
				t.Skip("a regional network takes seconds")
			}
			net, problem := benchmarkProblem(t, c.name)
			s := solve(t, problem, assign.Settings{Gap: c.gap})
			if off := math.Abs(s.Objective/c.objective - 1); off > c.tolerance {
				t.Errorf("objective %.12g is %.2g off %.12g", s.Objective, off, c.objective)
			}
			if c.gap > 1e-12 {
				return
			}
			// Where a link's time is constant, its flow is not unique.
			for l, line := range strings.Split(strings.TrimSpace(realdata.Text(t, "tntp/"+c.name+"_flow.tntp")), "\n")[1:] {
				best, err := strconv.ParseFloat(strings.Fields(line)[2], 64)
				if err != nil || net.Links[l].Congestible() && math.Abs(s.Periods[0].Flow[l]-best) > 0.5 {
					t.Fatalf("link %s carries %g, not %g (%v)", net.Ends(l), s.Periods[0].Flow[l], best, err)
				}
			}
		})
	}
}

func TestSiouxFallsTotalTime(t *testing.T) {
	_, problem := benchmarkProblem(t, "SiouxFalls/SiouxFalls")
	if total := solve(t, problem, assign.Settings{Gap: 1e-12}).TotalTime(); math.Abs(total-7480225.3) > 0.1 {
		t.Errorf("total time is %.1f", total)
	}
}

func TestBraessDriversAllTakeNinetyTwoMinutes(t *testing.T) {
	_, problem := benchmarkProblem(t, "Braess-Example/Braess")
	if s := solve(t, problem, assign.Settings{Gap: 1e-12}); math.Abs(s.Periods[0].Classes[0].Cost[0]-92) > 1e-6 {
		t.Errorf("the trip costs %g", s.Periods[0].Classes[0].Cost[0])
	}
}

func TestThreadsDoNotChangeTheResult(t *testing.T) {
	_, problem := benchmarkProblem(t, "Winnipeg/Winnipeg")
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(1))
	one := solve(t, problem, assign.Settings{})
	runtime.GOMAXPROCS(5)
	if five := solve(t, problem, assign.Settings{}); !slices.Equal(one.Periods[0].Flow, five.Periods[0].Flow) {
		t.Error("flows differ between one thread and five")
	}
}

// randomProblem has parallel links, loops, links of constant or no time, zones
// that carry no through traffic, and pairs with no route.
func randomProblem(seed uint64, nodes int) (*network.Network, assign.Problem) {
	r := rand.New(rand.NewPCG(seed, 0))
	net := &network.Network{Nodes: make([]network.Node, nodes)}
	net.Nodes[0].NoThrough = true
	node := func() int32 { return r.Int32N(int32(len(net.Nodes))) }
	var extra []float64
	for range 4 * len(net.Nodes) {
		net.Links = append(net.Links, network.Link{
			From: node(), To: node(), FreeTime: float64(r.IntN(10)), Capacity: 20 + 200*r.Float64(),
			B: 0.3 * float64(r.IntN(4)), Power: []float64{0, 1.2, 1, 2.5, 4, 4}[r.IntN(6)],
		})
		extra = append(extra, float64(r.IntN(3)))
	}
	var pairs []network.Pair
	for range 25 {
		pairs = append(pairs, network.Pair{From: node(), To: node(), Trips: 100 * r.Float64(), Slope: 4 * r.Float64()})
	}
	return net, assign.Single(assign.NewGraph(net), network.NewDemand(pairs), extra)
}

// cheapest is Bellman and Ford's method, which shares nothing with the solver.
func cheapest(net *network.Network, cost []float64, from int32) []float64 {
	dist := slices.Repeat([]float64{math.Inf(1)}, len(net.Nodes))
	dist[from] = 0
	for range net.Nodes {
		for l, link := range net.Links {
			if link.From == from || !net.Nodes[link.From].NoThrough {
				dist[link.To] = min(dist[link.To], dist[link.From]+cost[l])
			}
		}
	}
	return dist
}

func checkEquilibrium(t *testing.T, net *network.Network, p assign.Problem, s *assign.Solution, curve func(pair int, cost float64) float64) {
	t.Helper()
	cost, balance := make([]float64, len(net.Links)), make([]float64, len(net.Nodes))
	var used, least, offCurve, unrouted float64
	for l, link := range net.Links {
		cost[l] = link.FreeTime*(1+link.B*math.Pow(s.Periods[0].Flow[l]/link.Capacity, link.Power)) + p.Extra[l]
		used += s.Periods[0].Flow[l] * cost[l]
		balance[link.From] -= s.Periods[0].Flow[l]
		balance[link.To] += s.Periods[0].Flow[l]
	}
	for i, pair := range p.Periods[0].Classes[0].Demand.Pairs {
		c := cheapest(net, cost, pair.From)[pair.To]
		if math.IsInf(c, 1) {
			unrouted += pair.Trips
			continue
		}
		wanted := pair.Trips
		if curve != nil {
			wanted = curve(i, c)
		}
		offCurve += math.Abs(s.Periods[0].Classes[0].Trips[i]-wanted) * c
		least += s.Periods[0].Classes[0].Trips[i] * c
		balance[pair.From] += s.Periods[0].Classes[0].Trips[i]
		balance[pair.To] -= s.Periods[0].Classes[0].Trips[i]
	}
	if math.Abs(used-least)+offCurve > 1.01e-7*(least+1) || math.Abs(unrouted-s.Periods[0].Classes[0].Unrouted) > 1e-9 {
		t.Errorf("drivers pay %g where %g would do, and %g is off the demand curves; %g trips are unrouted, reported as %g", used, least, offCurve, unrouted, s.Periods[0].Classes[0].Unrouted)
	}
	if worst := max(slices.Max(balance), -slices.Min(balance)); worst > 1e-7 {
		t.Errorf("a node gains or loses %g vehicles", worst)
	}
}

func TestRandomNetworksConserveFlowAndLeaveNoCheaperRoute(t *testing.T) {
	for seed := range uint64(300) {
		t.Run(strconv.Itoa(int(seed)), func(t *testing.T) {
			net, p := randomProblem(seed, 4+int(seed%12))
			base := solve(t, p, assign.Settings{Gap: 1e-7})
			checkEquilibrium(t, net, p, base, nil)
			before := slices.Clone(base.Periods[0].Flow)

			p.Extra = slices.Clone(p.Extra)
			p.Extra[0], p.Extra[5] = 9, 4
			last := base
			demand, costs := p.Periods[0].Classes[0].Demand, base.Periods[0].Classes[0].Cost
			market := &choice.Market{Nodes: len(net.Nodes), Demand: [][]*network.Demand{{demand}}, CarShare: []float64{1}, Homeward: []bool{false}}
			for _, c := range []struct {
				rule  choice.Rule
				curve func(pair int, cost float64) float64
			}{
				{choice.Elastic{Elasticity: -0.7}, func(i int, cost float64) float64 {
					if costs[i] == 0 {
						return demand.Pairs[i].Trips
					}
					return demand.Pairs[i].Trips * math.Pow(max(cost/costs[i], 0.01), -0.7)
				}},
				{choice.Linear{}, func(i int, cost float64) float64 { return max(0, demand.Pairs[i].Trips-demand.Pairs[i].Slope*cost) }},
				{},
			} {
				if p.Response = nil; c.rule != nil {
					p.Response, _ = choice.NewPivot(t.Context(), market, c.rule, choice.Tastes{}, choice.Baseline{Costs: [][][]float64{{costs}}})
				}
				checkEquilibrium(t, net, p, solve(t, p, assign.Settings{Gap: 1e-7}), c.curve)
				last = solve(t, p, assign.Settings{Gap: 1e-7, Start: last})
				checkEquilibrium(t, net, p, last, c.curve)
			}
			if !slices.Equal(before, base.Periods[0].Flow) {
				t.Error("a warm start changed the solution that it started from")
			}
		})
	}
}

func TestARunThatStopsEarlySaysSo(t *testing.T) {
	_, problem := benchmarkProblem(t, "SiouxFalls/SiouxFalls")
	if s, err := assign.Solve(t.Context(), problem, assign.Settings{MaxIterations: 2}); err != nil || s.Converged || s.Gap <= assign.DefaultGap {
		t.Errorf("two iterations gave %+v, %v", s, err)
	}
	ctx, cancel := context.WithCancel(t.Context())
	if _, err := assign.Solve(ctx, problem, assign.Settings{Progress: func(float64) { cancel() }}); !errors.Is(err, context.Canceled) {
		t.Errorf("a canceled run returned %v", err)
	}
	cancel()
}
