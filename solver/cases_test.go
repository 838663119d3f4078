package solver

import (
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"tollscape/model"
	"tollscape/model/importer"
	"tollscape/model/search"
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func siouxFalls(t testing.TB) *model.Study {
	t.Helper()
	stem := filepath.FromSlash("../../shared/data/tntp/SiouxFalls/SiouxFalls")
	if _, err := os.Stat(stem + "_net.tntp"); err != nil && os.Getenv("CI") != "true" {
		t.Skipf("skipped for want of a real file: %v", err)
	}
	return must(importer.Import(t.Context(), importer.Files{Network: stem + "_net.tntp", Demand: stem + "_trips.tntp", Nodes: stem + "_node.tntp"},
		importer.Options{LengthUnit: "km", ValueOfTime: 20}))
}

func aims(keys ...string) (list []search.Aim) {
	for _, key := range keys {
		list = append(list, search.Aim{Key: strings.TrimPrefix(key, "+"), Maximize: key[0] == '+'})
	}
	return list
}

// bestSaving is the most vehicle-hours that tollLinks is known to save.
const bestSaving = (7480225.3 - 7418447) / 60

// tollLinks is the reference case of choosing four of ten links on Sioux Falls.
func tollLinks(study *model.Study) search.Problem {
	p := NewProblem(study, search.LinkTolls)
	for ends := range strings.FieldsSeq("6-8 8-6 10-15 15-10 10-16 16-10 11-14 14-11 13-24 24-13") {
		p.Candidates = append(p.Candidates, search.Candidate{Link: study.Network.Links[must(study.Network.Between(ends))[0]].ID, Cost: 1})
	}
	p.Aims, p.MaxLinks, p.MaxToll, p.FixedDemand = aims("vehicle_hours"), new(4), 5, true
	return p
}

func solve(t testing.TB, study *model.Study, p search.Problem) *Solver {
	t.Helper()
	s, err := New(t.Context(), study, search.Search{Problem: p})
	if err == nil {
		err = s.Run(t.Context(), nil)
	}
	if err != nil {
		t.Fatalf("%s: %v", p.Method, err)
	}
	return s
}

func best(s *Solver) search.Trial { return s.Search.Trials[Stand(s.Search).Best] }

// overSeeds returns a figure for each of the seeds from 1 on, in rising order.
func overSeeds(seeds int, p search.Problem, figure func(search.Problem) float64) (figures []float64) {
	for p.Seed = 1; len(figures) < seeds; p.Seed++ {
		figures = append(figures, figure(p))
	}
	slices.Sort(figures)
	return figures
}

func median(sorted []float64) float64 { return (sorted[len(sorted)/2] + sorted[(len(sorted)-1)/2]) / 2 }
