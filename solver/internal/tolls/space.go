// Package tolls holds the methods that choose which of some candidates to toll, and how
// much. It sees only numbers.
package tolls

import (
	"cmp"
	"slices"

	"tollscape/solver/internal/method"
	"tollscape/solver/internal/pareto"
	"tollscape/solver/internal/surrogate"
)

// A Space is the designs that are allowed. A design is a toll for each candidate, and zero
// for one that is not tolled.
type Space struct {
	Candidates []Candidate
	// The tolled candidates are at most MaxCount, and cost at most MaxCost.
	MaxCount int
	MaxCost  float64
	// Start is the planner's own design.
	Start []float64
	Form  surrogate.Form
}

// A Candidate is something that may be tolled.
type Candidate struct {
	method.Ladder
	Cost float64
	// Hint is the toll that its marginal cost suggests, and Worth how much that cost matters.
	Hint, Worth float64
	// Twin is the candidate that is the other direction of its road, or −1.
	Twin int
}

// A choice marks the tolled candidates.
type choice []bool

func choiceOf(tolls []float64) choice {
	y := make(choice, len(tolls))
	for i, toll := range tolls {
		y[i] = toll > 0
	}
	return y
}

// tolled lists the chosen candidates.
func (y choice) tolled() (list []int) {
	for i, on := range y {
		if on {
			list = append(list, i)
		}
	}
	return list
}

func (y choice) distance(other choice) (count int) {
	for i := range y {
		if y[i] != other[i] {
			count++
		}
	}
	return count
}

// afford chooses candidates in an order, passing over those that no longer fit the budget.
func (s *Space) afford(order []int) choice {
	y, count, cost := make(choice, len(s.Candidates)), 0, 0.0
	for _, i := range order {
		if c := s.Candidates[i].Cost; !y[i] && count < s.MaxCount && cost+c <= s.MaxCost*(1+1e-12) {
			y[i], count, cost = true, count+1, cost+c
		}
	}
	return y
}

func shuffled(p method.Plan, list []int) []int { return pareto.Pick(list, p.Random.Perm(len(list))) }

// adjust drops candidates at random until a choice fits the budget.
func (s *Space) adjust(p method.Plan, y choice) choice { return s.afford(shuffled(p, y.tolled())) }

// drawChoice takes each candidate at even odds, and at least one, and adjusts that.
func (s *Space) drawChoice(p method.Plan) choice {
	order := p.Random.Perm(len(s.Candidates))
	y := s.afford(slices.DeleteFunc(slices.Clone(order), func(int) bool { return p.Chance(0.5) }))
	if !slices.Contains(y, true) {
		y[shuffled(p, s.afford(order).tolled())[0]] = true
	}
	return y
}

func (s *Space) drawToll(p method.Plan, i int) float64 {
	c := s.Candidates[i]
	return c.Round(p.Between(0, c.Max))
}

func (s *Space) drawTolls(p method.Plan, y choice) []float64 {
	tolls := make([]float64, len(y))
	for _, i := range y.tolled() {
		tolls[i] = s.drawToll(p, i)
	}
	return s.only(y, tolls)
}

// only returns tolls on their ladders, and the lowest where a candidate is not chosen.
func (s *Space) only(y choice, tolls []float64) []float64 {
	kept := make([]float64, len(tolls))
	for i, c := range s.Candidates {
		if kept[i] = c.Min; y[i] {
			kept[i] = c.Round(tolls[i])
		}
	}
	return kept
}

// highest keeps the highest tolls that fit the budget.
func (s *Space) highest(tolls []float64) []float64 {
	return s.only(s.afford(pareto.Order(len(tolls), func(i, j int) int { return cmp.Compare(tolls[j], tolls[i]) })), tolls)
}

func (s *Space) inputs(tolls []float64) []float64 {
	x := make([]float64, len(tolls))
	for i, c := range s.Candidates {
		x[i] = tolls[i] / c.Max
	}
	return x
}

func (s *Space) point(tolls []float64) method.Point {
	return method.Point{Tolls: tolls, Inputs: s.inputs(tolls)}
}

// Cube offers the space to the methods that set only how much. Where the budget does not
// cover every candidate, a design keeps its highest tolls.
func (s *Space) Cube(p method.Plan) method.Cube {
	finest := 1.0
	for _, c := range s.Candidates {
		finest = min(finest, c.Step/c.Max)
	}
	return method.Cube{
		Start: s.inputs(s.Start), Finest: finest,
		Draw: func() []float64 { return s.inputs(s.drawTolls(p, s.afford(p.Random.Perm(len(s.Candidates))))) },
		Decode: func(x []float64) (method.Point, bool) {
			tolls := make([]float64, len(x))
			for i, c := range s.Candidates {
				tolls[i] = x[i] * c.Max
			}
			return s.point(s.highest(tolls)), true
		},
	}
}

// An archive holds what a method has evaluated.
type archive struct {
	*Space
	method.Plan
	try    method.Try
	tolls  [][]float64
	x      [][]float64
	scores []pareto.Score
	// known finds a design's index by its key.
	known map[string]int
}

func newArchive(s *Space, p method.Plan, try method.Try) *archive {
	return &archive{Space: s, Plan: p, try: try, known: map[string]int{}}
}

func key(tolls []float64) string { return method.Key(tolls...) }

// evaluate returns the index in the archive of each design.
func (a *archive) evaluate(designs ...[]float64) []int {
	batch, places := make([]method.Point, len(designs)), make([]int, len(designs))
	for i, tolls := range designs {
		batch[i] = a.point(tolls)
	}
	for i, score := range a.try(batch) {
		var found bool
		if places[i], found = a.known[key(designs[i])]; !found {
			places[i], a.known[key(designs[i])] = len(a.tolls), len(a.tolls)
			a.tolls, a.x, a.scores = append(a.tolls, designs[i]), append(a.x, batch[i].Inputs), append(a.scores, score)
		}
	}
	return places
}

func (a *archive) better(i, j int) bool { return a.scores[i].Better(a.scores[j]) }

// bestOf returns the best of some indexes.
func (a *archive) bestOf(places ...int) int {
	return places[pareto.Ranked(pareto.Pick(a.scores, places))[0]]
}

func (a *archive) fit() *surrogate.Model {
	return surrogate.Fit(a.Form, a.x, method.Penalized(a.scores))
}

// weigh returns each candidate design's weighted score. One that has been evaluated
// comes after all the others.
func (a *archive) weigh(model *surrogate.Model, designs [][]float64, weight float64) []float64 {
	predicted, distances := make([]float64, len(designs)), make([]float64, len(designs))
	method.Each(len(designs), func(i int) {
		x := a.inputs(designs[i])
		predicted[i], distances[i] = model.Predict(x), surrogate.Nearest(x, a.x)
	})
	scores := surrogate.Weigh(predicted, distances, weight)
	for i, d := range distances {
		if d == 0 {
			scores[i] = 2
		}
	}
	return scores
}

// perturb adds normal noise, with a deviation that is a share of the range, to each of the
// chosen tolls with a probability. They stay chosen, and so above zero.
func (a *archive) perturb(y choice, tolls []float64, probability, deviation float64) []float64 {
	next := slices.Clone(tolls)
	for i, on := range y {
		if on && a.Chance(probability) {
			next[i] = max(next[i]+deviation*a.Candidates[i].Max*a.Random.NormFloat64(), a.Candidates[i].Step)
		}
	}
	return a.only(y, next)
}
