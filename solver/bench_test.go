package solver

import (
	"math"
	"testing"

	"github.com/paulmach/orb"

	"tollscape/geo"
	"tollscape/model"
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
