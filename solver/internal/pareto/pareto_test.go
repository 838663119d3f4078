package pareto

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"
)

func scoresOf(aims ...[]float64) (scores []Score) {
	for _, a := range aims {
		scores = append(scores, Score{Aims: a})
	}
	return scores
}

func TestFrontsAndCrowding(t *testing.T) {
	scores := append(scoresOf([]float64{0, 4}, []float64{3, 3}, []float64{1, 2}, []float64{4, 0}, []float64{2, 1}), Score{}, Score{Aims: []float64{-9, -9}, Excess: []float64{0.1}})
	fronts := Fronts(scores)
	if slices.CompareFunc(fronts, [][]int{{0, 2, 3, 4}, {1}, {6}, {5}}, slices.Compare) != 0 || !slices.Equal(Front(scores), []int{0, 2, 4, 3}) {
		t.Errorf("the fronts are %v, and the first %v", fronts, Front(scores))
	}
	if got := Crowding(Pick(scores, fronts[0])); !slices.Equal(got, []float64{math.Inf(1), 1.25, math.Inf(1), 1.25}) {
		t.Errorf("the crowding distances are %v", got)
	}
	if got := Hypervolume(scores, []float64{5, 5}); got != 1+3+8+5 {
		t.Errorf("the hypervolume is %v", got)
	}
}

func TestHypervolumeCountsTheDominatedCells(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	for round := range 150 {
		const side = 6
		aims := 1 + round%3
		scores, reference := make([]Score, random.IntN(12)), slices.Repeat([]float64{side}, aims)
		for i := range scores {
			for range aims {
				scores[i].Aims = append(scores[i].Aims, float64(random.IntN(side+2)))
			}
		}
		cells := 0.0
		for n := range int(math.Pow(side, float64(aims))) {
			cell := Score{Aims: []float64{float64(n%side) + 0.5, float64(n/side%side) + 0.5, float64(n/side/side) + 0.5}[:aims]}
			if slices.ContainsFunc(scores, func(s Score) bool { return s.Dominates(cell) }) {
				cells++
			}
		}
		if got := Hypervolume(scores, reference); got != cells || got != Hypervolume(Pick(scores, Front(scores)), reference) {
			t.Fatalf("%v dominate %v cells, not %v", scores, cells, got)
		}
	}
}
