package search

import (
	"cmp"
	"math"
	"slices"

	"tollscape/model/scheme"
)

// A Timing says which schedules a search may try. A design has a toll for each step of the first
// rate, and then for each of the second.
type Timing struct {
	// From and To are hours of the day, and are divided into equal steps.
	From  float64 `json:"from"`
	To    float64 `json:"to"`
	Steps int     `json:"steps"`
	// OnLinks times the link tolls of the start, or else equal ones on the candidates. Otherwise the
	// rates replace the charges of the start's first cordon.
	OnLinks bool   `json:"on_links,omitempty"`
	Rates   []Rate `json:"rates"`
	// FromZero holds the first and the last toll to the step limit too, as steps from and to no charge.
	FromZero bool `json:"from_zero,omitempty"`
	// Target is the density to hold the zone at, in vehicles for each km of lane.
	Target float64 `json:"target,omitempty"`
}

// A Rate is one charge whose toll may differ from step to step. On links, Entry is a toll for each
// passage and Time one for each hour.
type Rate struct {
	Kind scheme.Kind `json:"charge"`
	Min  float64     `json:"min,omitempty"`
	Max  float64     `json:"max"`
	// Change, if above zero, is the most that neighboring steps may differ by.
	Change float64 `json:"change,omitempty"`
}

// Clone returns a copy that shares nothing; nil for nil.
func (t *Timing) Clone() *Timing {
	if t != nil {
		t = new(*t)
		t.Rates = slices.Clone(t.Rates)
	}
	return t
}

// Step returns the hours of one step.
func (t *Timing) Step(i int) scheme.Step {
	at := func(i int) float64 { return t.From + (t.To-t.From)*float64(i)/float64(t.Steps) }
	return scheme.Step{From: at(i), To: at(i + 1)}
}

// Of returns the tolls of one rate in a design.
func (t *Timing) Of(d Design, rate int) []float64 { return d.Tolls[rate*t.Steps:][:t.Steps] }

// StepExcess is the key under which a trial's values say by how much its steps are over their limits.
const StepExcess = "step_excess"

// Limited reports whether any rate has a step limit.
func (t *Timing) Limited() bool {
	return t != nil && slices.ContainsFunc(t.Rates, func(r Rate) bool { return r.Change > 0 })
}

// Excess sums what a design's steps are over their limits by, as shares of the highest tolls.
func (t *Timing) Excess(d Design) (sum float64) {
	for k, r := range t.Rates {
		tolls := t.Of(d, k)
		if t.FromZero {
			tolls = slices.Concat([]float64{0}, tolls, []float64{0})
		}
		for i := 1; i < len(tolls) && r.Change > 0; i++ {
			if over := math.Abs(tolls[i]-tolls[i-1]) - r.Change; over > 1e-9 {
				sum += over / r.Max
			}
		}
	}
	return sum
}

// schedule returns a rate's highest toll, and its steps as shares of that.
func (t *Timing) schedule(d Design, rate int) (highest float64, steps scheme.Schedule) {
	highest = slices.Max(t.Of(d, rate))
	for i, toll := range t.Of(d, rate) {
		step := t.Step(i)
		step.Factor = toll / cmp.Or(highest, 1)
		steps = append(steps, step)
	}
	return highest, steps
}

func (p Problem) timed(d Design) scheme.Scheme {
	s, t := p.Start.Clone(), p.Timing
	highest, steps := t.schedule(d, 0)
	if !t.OnLinks {
		c := &s.Cordons[0]
		c.Charges, c.Rules.Schedule, c.Rules.Others, c.Rules.Target = []scheme.Charge{{Kind: t.Rates[0].Kind, Rate: highest}}, steps, nil, t.Target
		if len(t.Rates) > 1 {
			highest, c.Rules.Others = t.schedule(d, 1)
			c.Charges = append(c.Charges, scheme.Charge{Kind: t.Rates[1].Kind, Rate: highest})
		}
		return s
	}
	for i := 0; len(p.Start.LinkTolls) == 0 && i < len(p.Candidates); i++ {
		s.LinkTolls = append(s.LinkTolls, scheme.LinkToll{Link: p.Candidates[i].Link})
	}
	own := 0.0
	for _, toll := range s.LinkTolls {
		own = max(own, toll.Toll)
	}
	for i := range s.LinkTolls {
		toll, share := &s.LinkTolls[i], 1.0
		if own > 0 {
			share = toll.Toll / own
		}
		toll.Toll, toll.Hourly = highest*share, t.Rates[0].Kind == scheme.Time
	}
	s.LinkRules.Schedule, s.LinkRules.Target = steps, t.Target
	return s
}
