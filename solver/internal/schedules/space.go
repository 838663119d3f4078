// Package schedules holds the methods that choose a toll for each step of a schedule. It sees only numbers.
package schedules

import (
	"math"
	"slices"

	"tollscape/solver/internal/method"
)

// A Space is one or two rates, each with a toll for every step.
type Space struct {
	Steps int
	Rates []Rate
	// FromZero holds the first and the last toll to the step limit.
	FromZero bool
	// Penalized leaves a design over a step limit as it is, for its score to say so. Otherwise it is mended.
	Penalized bool
	// Shape is how much of the baseline's congestion falls in each step, with 1 for the worst. Own is the planner's
	// design, if there is one.
	Shape, Own []float64
	// Several says that there is more than one aim, and Noisy that the model is stochastic.
	Several, Noisy bool
	// Target, if above zero, says that the one aim is to hold a zone at that density, and that there is no limit.
	Target float64
	// Ratio, if above zero, is the second rate over the first where a controller sets both at once.
	Ratio float64
}

// A Rate is the tolls that one charge may have.
type Rate struct {
	method.Ladder
	// Change, if above zero, is the step limit.
	Change float64
}

// Ceiling is the highest toll that the limits leave for a step.
func (s *Space) Ceiling(rate, step int) float64 {
	r := s.Rates[rate]
	if !s.FromZero || r.Change == 0 {
		return r.Max
	}
	return min(r.Max, r.rise()*float64(min(step+1, s.Steps-step)))
}

// rise is the step limit in whole rungs.
func (r Rate) rise() float64 { return math.Floor(r.Change/r.Step+1e-9) * r.Step }

// point puts tolls on their ladders and, unless that is left to a penalty, within the step limits.
func (s *Space) point(tolls []float64) method.Point {
	p := method.Point{Tolls: slices.Clone(tolls)}
	for k, r := range s.Rates {
		own := p.Tolls[k*s.Steps:][:s.Steps]
		if r.Change > 0 && !s.Penalized {
			s.mend(k, own)
		}
		for i := range own {
			own[i] = r.Round(own[i])
			p.Inputs = append(p.Inputs, (own[i]-r.Min)/max(r.Max-r.Min, r.Step))
		}
	}
	return p
}

// mend takes the middle of the lowest allowed schedule above some tolls and the highest below them.
func (s *Space) mend(rate int, tolls []float64) {
	r, wanted := s.Rates[rate], slices.Clone(tolls)
	for i := range tolls {
		low, high := math.Inf(1), math.Inf(-1)
		for j, toll := range wanted {
			slack := r.rise() * math.Abs(float64(i-j))
			low, high = min(low, toll+slack), max(high, toll-slack)
		}
		if tolls[i] = r.Round(min((low+high)/2, s.Ceiling(rate, i))); i > 0 {
			tolls[i] = min(max(tolls[i], tolls[i-1]-r.rise()), tolls[i-1]+r.rise()) // which undoes only rounding
		}
	}
}

// shaped returns the design that follows the congestion, up to a share of each rate's range.
func (s *Space) shaped(share, power float64) (x []float64) {
	for range s.Rates {
		for _, congestion := range s.Shape {
			x = append(x, share*math.Pow(congestion, power))
		}
	}
	return x
}

// Cube offers the space to the generic methods.
func (s *Space) Cube(p method.Plan) method.Cube {
	c := method.Cube{Start: s.shaped(0.4, 1), Finest: 1}
	for _, r := range s.Rates {
		c.Finest = min(c.Finest, r.Step/r.Max)
	}
	c.Draw = func() []float64 {
		x := make([]float64, len(c.Start))
		for j := range x {
			x[j] = p.Random.Float64()
		}
		return x
	}
	c.Decode = func(x []float64) (method.Point, bool) {
		tolls := make([]float64, len(x))
		for j := range x {
			r := s.Rates[j/s.Steps]
			tolls[j] = r.Min + x[j]*(r.Max-r.Min)
		}
		return s.point(tolls), true
	}
	if s.Penalized {
		// A local search starts where the limits are met.
		mending := *s
		mending.Penalized = false
		start, _ := mending.Cube(p).Decode(c.Start)
		c.Start = start.Inputs
	}
	return c
}

// Automatic takes the controller where there is a set point, NSGA-II for several aims, and otherwise kriging from
// schedules that follow the congestion. Where the model has no noise, pattern search polishes its best.
func Automatic(s *Space, p method.Plan, try method.Try) {
	c := s.Cube(p)
	switch {
	case s.Target > 0:
		Control(s, p, try)
		return
	case s.Several:
		method.NSGA2(c, p, try)
	}
	var seeds [][]float64
	if s.Own != nil {
		seeds = append(seeds, s.point(s.Own).Inputs)
	}
	for _, share := range []float64{0.15, 0.3, 0.5, 0.75, 1} {
		seeds = append(seeds, s.shaped(share, 1), s.shaped(share, 0.5))
	}
	share := max(3*p.Budget/5, 4*len(c.Start))
	if s.Noisy {
		share = math.MaxInt
	}
	c.Start, c.FirstMesh = method.Infill(c, p, try, seeds, share), 0.04
	method.PatternSearch(c, p, try)
}
