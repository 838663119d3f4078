package solver

import (
	"cmp"
	"fmt"
	"math"
	"path/filepath"
	"slices"
	"testing"

	"math/rand/v2"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/planar"

	"tollscape/geo"
	"tollscape/model"
	"tollscape/model/importer"
	"tollscape/model/network"
	"tollscape/model/sample"
	"tollscape/model/scheme"
	"tollscape/model/search"
	"tollscape/solver/internal/pareto"
)

// morning is the demo city in its morning peak, with one class and a cost elasticity, which
// takes a tenth of the time of its whole day.
func morning() *model.Study {
	study := sample.Demo()
	var pairs []network.Pair
	for _, table := range study.Tables {
		if table.Period == "" {
			pairs = append(pairs, table.Demand.Pairs...)
		}
	}
	study.Periods, study.Classes, study.Lines, study.Tables, study.Demand = study.Periods[:1], []model.Class{model.DefaultClass()}, nil, nil, network.NewDemand(pairs)
	study.Settings.Response = model.PivotResponse
	return study
}

// gain is how much better than no charge a search's best is in its one aim: zero if it misses
// a limit. For several aims it is the hypervolume beyond no charge.
func gain(s search.Search) float64 {
	return pareto.Hypervolume(scoresOf(s, s.Trials), scoreOf(s, s.Base).Aims)
}

// BenchmarkMethods compares every method at equal budgets, over ten seeds.
func BenchmarkMethods(b *testing.B) {
	sioux, demo := siouxFalls(b), morning()
	cordon := func(study *model.Study, budget int, keys ...string) search.Problem {
		p := NewProblem(study, search.Cordon)
		if p.Aims, p.Planned = aims(keys...), budget; study == demo {
			p.Start.PointCost, p.Area = 25, orb.MultiPolygon{{geo.Circle(orb.Point{}, 5000, 24)}}
		}
		return p
	}
	limited := func(p search.Problem, limit search.Limit) search.Problem {
		p.Limits = []search.Limit{limit}
		return p
	}
	links := NewProblem(demo, search.LinkTolls)
	links.Aims, links.Candidates, links.MaxLinks, links.Planned = aims("+welfare_change"), nil, new(6), 150
	for _, id := range Congested(must(model.Evaluate(b.Context(), demo, scheme.Scheme{}, model.Options{})), 10) {
		links.Candidates = append(links.Candidates, search.Candidate{Link: id, Cost: 1})
	}
	for _, c := range []struct {
		name    string
		study   *model.Study
		problem search.Problem
	}{
		{"SiouxFallsLinks", sioux, tollLinks(sioux)},
		{"SiouxFallsCordon", sioux, limited(cordon(sioux, 250, "+welfare_change"), search.Limit{Key: "nox_kg", Value: 0.97, OfBase: true})},
		{"SiouxFallsFront", sioux, cordon(sioux, 250, "+welfare_change", "nox_kg")},
		{"DemoLinks", demo, links},
		{"DemoCordon", demo, limited(cordon(demo, 150, "+welfare_change"), search.Limit{Key: "intake_g", Value: 0.96, OfBase: true})},
		{"DemoFront", demo, cordon(demo, 150, "+welfare_change", "intake_g")},
	} {
		for _, m := range MethodsFor(c.problem) {
			b.Run(c.name+"/"+m.Name, func(b *testing.B) {
				var choosing, all float64
				c.problem.Method = m.Name
				gains := overSeeds(10, c.problem, func(p search.Problem) float64 {
					s := solve(b, c.study, p)
					choosing, all = choosing+s.Choosing.Seconds(), all+(s.Choosing+s.Evaluating).Seconds()
					return gain(s.Search)
				})
				b.ReportMetric(0, "ns/op")
				b.ReportMetric(math.Round(median(gains)), "median")
				b.ReportMetric(math.Round(gains[0]), "worst")
				b.ReportMetric(math.Round(gains[len(gains)-1]), "best")
				b.ReportMetric(all/10, "s")
				b.ReportMetric(100*choosing/all, "%choosing")
			})
		}
	}
}

// BenchmarkThreeSteps solves the toll problem of Zhang (2008), section 5.4, beside a search of its whole grid.
func BenchmarkThreeSteps(b *testing.B) {
	methods := []string{Automatic, "de", "ps"}
	queues, share := againstGrid(b, 21, 600, methods...)
	for i, name := range append(methods, "grid") {
		b.ReportMetric(24*queues[i], name) // as the thesis sums queues over intervals of 2.5 minutes
	}
	b.ReportMetric(100*share, "%hypervolume")
}

// BenchmarkSchedules is the comparison of Gu (2019), chapter 6, on the town with queues that spill back: two distance
// tolls that hold the critical density, and sixteen distance and delay tolls for the most flow.
func BenchmarkSchedules(b *testing.B) {
	study, start := peakTown(model.SpillbackTraffic, 0.8)
	simple, large := timedProblem(b, study, start, HoldPeaks), timedProblem(b, study, start, "+zone_mean_flow")
	simple.Timing.Steps, simple.Timing.Rates, simple.Planned = 2, []search.Rate{{Kind: scheme.Distance, Max: 3}}, 40
	large.Timing.Steps, large.Timing.Rates, large.Planned = 8, []search.Rate{{Kind: scheme.Distance, Max: 1.5, Change: 0.5}, {Kind: scheme.Delay, Max: 30, Change: 10}}, 100
	for name, p := range map[string]search.Problem{"Two": simple, "Sixteen": large} {
		for _, p.Method = range []string{"pi", "kriging", "spsa", "direct"} {
			if Check(study, p) != nil {
				continue
			}
			b.Run(name+"/"+p.Method, func(b *testing.B) {
				var fresh, early, base float64
				found := overSeeds(5, p, func(p search.Problem) float64 {
					s := solve(b, study, p).Search
					first := s
					first.Trials = s.Trials[:min(len(s.Trials), p.Planned/4)]
					early, base = early+first.Trials[Stand(first).Best].Values[p.Aims[0].Key]/5, s.Base[p.Aims[0].Key]
					fresh += Spreads(s, Stand(s).Best)[0].Mean / 5
					return s.Trials[Stand(s).Best].Values[p.Aims[0].Key]
				})
				b.ReportMetric(base, "base")
				b.ReportMetric(early, "quarter-way")
				b.ReportMetric(median(found), "median")
				b.ReportMetric(fresh, "fresh")
			})
		}
	}
}

// BenchmarkJointTolls is that of its chapter 4: each toll holds the critical density, and the means are over five seeds.
func BenchmarkJointTolls(b *testing.B) {
	for _, second := range []scheme.Kind{"none", scheme.Time, scheme.Delay} {
		b.Run(string(second), func(b *testing.B) {
			means := map[string]float64{}
			for seed := range 5 {
				study, start := peakTown(model.SpillbackTraffic, 0.8)
				study.Settings.Seed, study.Settings.Replications = float64(seed+1), 3
				p := timedProblem(b, study, start, HoldPeaks)
				if p.Timing.Steps, p.Planned, p.Timing.Rates = 2, 40, []search.Rate{{Kind: scheme.Distance, Max: 3}}; second != "none" {
					p.Timing.Rates = append(p.Timing.Rates, search.Rate{Kind: second, Max: 150})
				}
				s := solve(b, study, p)
				r := must(s.Result(b.Context(), Stand(s.Search).Best))
				for _, key := range []string{HoldPeaks, "zone_mean_deviation", "zone_hysteresis", "vehicle_hours"} {
					in, _ := model.FindIndicator(key)
					_, value, _ := in.Of(r)
					means[key] += value / 5
				}
			}
			for key, mean := range means {
				b.ReportMetric(mean, key)
			}
		})
	}
}

// BenchmarkSuggest plants a district in the middle of ever larger parts of chicago-regional.
func BenchmarkSuggest(b *testing.B) {
	stem := filepath.FromSlash("../../shared/data/tntp/chicago-regional/ChicagoRegional")
	whole := must(importer.Import(b.Context(), importer.Files{Network: stem + "_net.tntp", Nodes: stem + "_node.tntp"}, importer.Options{CRS: "EPSG:26771", LengthUnit: "mi"})).Network
	middle := whole.Bound().Center()
	from := func(l network.Link) float64 { return planar.Distance(middle, whole.Nodes[l.From].Point) }
	links := slices.SortedFunc(slices.Values(whole.Links), func(a, b network.Link) int { return cmp.Compare(from(a), from(b)) })
	for _, part := range []int{8, 4, 2, 1} {
		net, random := &network.Network{Nodes: whole.Nodes, Links: links[:len(links)/part], Placed: true}, rand.New(rand.NewPCG(1, 1))
		var brief Brief
		for l := range net.Links {
			brief.Detectors = append(brief.Detectors, model.LinkDensity{Link: l, Density: (12 + 40*float64(max(0, 1-12*l/len(net.Links)))) * (0.5 + random.Float64())})
		}
		b.Run(fmt.Sprint(len(net.Links)), func(b *testing.B) {
			b.ReportAllocs()
			for b.Loop() {
				must(Suggest(b.Context(), model.NewStudy("", net), nil, brief))
			}
		})
	}
}
