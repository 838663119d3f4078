package tolls

import (
	"cmp"
	"math"
	"slices"

	"tollscape/solver/internal/guided"
	"tollscape/solver/internal/method"
	"tollscape/solver/internal/pareto"
	"tollscape/solver/internal/surrogate"
)

// Automatic seeds a guided search with marginal-cost tolls.
func Automatic(s *Space, p method.Plan, try method.Try) { guided.Search(moves{s}, p, try) }

// moves offers a Space to a guided search.
type moves struct{ *Space }

// Seeds are no tolls, the planner's own, shares of the marginal cost on the candidates where
// it matters most, and each of those roads by itself.
func (m moves) Seeds(p method.Plan) [][]float64 {
	const roads = 16
	n := len(m.Candidates)
	order := pareto.Order(n, func(i, j int) int {
		a, b := m.Candidates[i], m.Candidates[j]
		return cmp.Compare(b.Worth*a.Cost, a.Worth*b.Cost)
	})
	hinted := func(share float64, links ...int) []float64 {
		tolls := make([]float64, n)
		for _, i := range links {
			c := m.Candidates[i]
			tolls[i] = share * min(max(c.Hint, c.Max/20), c.Max)
		}
		return m.only(m.afford(links), tolls)
	}
	seeds := [][]float64{hinted(0), m.highest(m.Start), hinted(0.5, order...), hinted(0.15, order...), hinted(1, order...)}
	for _, i := range order[:min(n, roads)] {
		road := []int{i}
		if twin := m.Candidates[i].Twin; twin >= 0 {
			road = append(road, twin)
		}
		seeds = append(seeds, hinted(0.4, road...))
	}
	for range max(4, 12-n) {
		seeds = append(seeds, m.drawTolls(p, m.afford(p.Random.Perm(n))))
	}
	return seeds
}

// Move changes one toll, a road's two or all; takes one off; or puts one on, in place of
// others if the budget is spent.
func (m moves) Move(p method.Plan, from, other []float64) []float64 {
	tolls, tolled := slices.Clone(from), shuffled(p, choiceOf(from).tolled())
	road := func(i int) []int {
		if twin := m.Candidates[i].Twin; twin >= 0 && p.Chance(0.6) {
			return []int{i, twin}
		}
		return []int{i}
	}
	var added []int
	switch kind := p.Random.Float64(); {
	case kind < 0.35 || len(tolled) == 0:
		added = road(p.Random.IntN(len(tolls)))
		lead := m.Candidates[added[0]]
		level := lead.Max * math.Pow(p.Random.Float64(), 2)
		for _, i := range added {
			if tolls[i] = level; other[added[0]] > 0 {
				tolls[i] = other[i]
			}
		}
	case kind < 0.45:
		for _, i := range road(tolled[0]) {
			tolls[i] = 0
		}
	case kind < 0.55:
		factor := math.Exp(p.Between(-0.5, 0.5) * p.Random.Float64())
		for i := range tolls {
			tolls[i] *= factor
		}
	default:
		i := tolled[0]
		change := m.Candidates[i].Nudge(p, tolls[i], 0.4) - tolls[i]
		for _, j := range road(i) {
			if tolls[j] > 0 {
				tolls[j] += change
			}
		}
	}
	// Twins stay or go together.
	for _, i := range tolled {
		if added = append(added, i); m.Candidates[i].Twin >= 0 {
			added = append(added, m.Candidates[i].Twin)
		}
	}
	return m.only(m.afford(slices.DeleteFunc(added, func(i int) bool { return tolls[i] <= 0 })), tolls)
}

func (moves) Key(tolls []float64) string { return key(tolls) }

// Describe takes each toll's effect to be roughly a parabola of its own.
func (m moves) Describe(tolls []float64) surrogate.Sample {
	s := surrogate.Sample{Place: m.inputs(tolls)}
	for i, x := range s.Place {
		s.Trend, s.Place[i] = append(s.Trend, x, x*x), math.Sqrt(x+0.05)
	}
	return s
}

func (m moves) Settle(tolls []float64) ([]float64, method.Point, bool) {
	return tolls, m.point(tolls), true
}
