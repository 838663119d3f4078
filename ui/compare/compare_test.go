package compare

import (
	"fmt"
	"slices"
	"testing"

	"tollscape/model"
	"tollscape/model/sample"
	"tollscape/model/scheme"
	"tollscape/ui/plain"
)

func study(t *testing.T) (*model.Study, []scheme.Scheme) {
	t.Helper()
	s, err := sample.Named("nine-node")
	if err != nil {
		t.Fatal(err)
	}
	links, _ := s.Network.Between("8-4")
	one := scheme.Scheme{LinkTolls: []scheme.LinkToll{{Link: s.Network.Links[links[0]].ID, Toll: 1.08}}}
	schemes := []scheme.Scheme{one, one.Scaled(0.8), one.Scaled(3)}
	for i, name := range []string{"Best", "Low", "High"} {
		schemes[i].Name = name
	}
	return s, schemes
}

func TestTheBestOfARowIsMarked(t *testing.T) {
	cells := func(pairs ...[2]float64) (list []Cell) {
		for _, p := range pairs {
			list = append(list, Cell{p[0], p[1], p[0] >= 0})
		}
		return list
	}
	for name, c := range map[string]struct {
		better model.Direction
		cells  []Cell
		want   string
	}{
		"the least":            {model.Lower, cells([2]float64{9, 9}, [2]float64{9, 7}, [2]float64{9, 8}), "[1 2 0] [1]"},
		"the baseline":         {model.Higher, cells([2]float64{0, 0}, [2]float64{0, -7}, [2]float64{-1, 5}), "[0 1 2] [0]"},
		"a tie":                {model.Higher, cells([2]float64{1, 1}, [2]float64{1, 2}, [2]float64{1, 2}), "[1 2 0] [1 2]"},
		"none, with all alike": {model.Lower, cells([2]float64{1, 1}, [2]float64{1, 1 + 1e-9}), "[0 1] []"},
		"each by its own base": {model.Lower, cells([2]float64{-1, 0}, [2]float64{10, 9}, [2]float64{100, 50}), "[2 1 0] [2]"},
		"neither way":          {model.Neither, cells([2]float64{1, 1}, [2]float64{1, 2}), "[1 0] []"},
	} {
		row, best := Row{model.Indicator{Better: c.better}, c.cells}, []int{}
		for i := range c.cells {
			if row.IsBest(i) {
				best = append(best, i)
			}
		}
		if got := fmt.Sprint(row.Order(), best); got != c.want {
			t.Errorf("%s: %s", name, got)
		}
	}
}

// The best toll on that link is 1.08 (Rodríguez Román, 2015).
func TestASweepShowsTheBestToll(t *testing.T) {
	s, schemes := study(t)
	sweep, err := NewSweep(t.Context(), s, schemes[0], 2, 9, model.Options{}, func(Sweep) {})
	hours, _ := sweep.Values("vehicle_hours")
	revenue, _ := sweep.Values("revenue")
	if err != nil || sweep.Levels[slices.Index(hours, slices.Min(hours))] != 1.08 || revenue[0] != 0 || revenue[1] <= 0 {
		t.Errorf("the hours are %v at %v (%v)", hours, sweep.Levels, err)
	}
	if _, err := NewSweep(t.Context(), s, scheme.Scheme{}, 2, 9, model.Options{}, nil); err == nil {
		t.Error("a scheme with no toll was swept")
	}
}

func TestRobustnessFindsTheCaseThatTurnsARanking(t *testing.T) {
	s, schemes := study(t)
	check, err := Check(t.Context(), s, schemes, "", UsualDoubts(), func(int, int) {})
	if err != nil {
		t.Fatal(err)
	}
	// With time worth 30% less, the low toll weighs about as the best one did.
	if upsets := check.Upsets("vehicle_hours"); !slices.Contains(upsets, "Value of time −30% puts “Low” ahead of “Best”.") || !slices.Contains(check.Unvaried, "Elasticity") {
		t.Errorf("the upsets are %q, without %v", upsets, check.Unvaried)
	}
	span, known := check.Range("revenue", 1)
	if !known || span.Relative || span.Low >= span.Central || span.Central >= span.High || check.Verdict(plain.Indicator("charged_links")) != "" {
		t.Errorf("the revenue ranges over %+v", span)
	}
	if UsualDoubts().Check() != nil || (Doubts{Demand: 1}).Check() == nil {
		t.Error("the doubts are not checked")
	}
}
