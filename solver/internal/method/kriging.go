package method

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/stat/distuv"

	"tollscape/solver/internal/pareto"
	"tollscape/solver/internal/surrogate"
)

// Kriging is the surrogate-based optimization of Gu (2019), section 3.4: a maximin Latin hypercube, and then one
// point at a time where regressing kriging expects the most improvement that meets the limits.
func Kriging(c Cube, p Plan, try Try) { Infill(c, p, try, nil, math.MaxInt) }

// krigingPoints is how many samples a model is fitted to: those nearest to the best.
const krigingPoints = 120

type sampled struct {
	Cube
	x      [][]float64
	scores []pareto.Score
	seen   map[string]bool
}

func (s *sampled) add(try Try, designs ...[]float64) {
	var fresh [][]float64
	for _, x := range designs {
		if point, ok := s.Decode(x); ok && !s.seen[Key(point.Inputs...)] {
			s.seen[Key(point.Inputs...)], fresh = true, append(fresh, point.Inputs)
		}
	}
	for i, score := range s.score(try, fresh) {
		if !score.Failed() {
			s.x, s.scores = append(s.x, fresh[i]), append(s.scores, score)
		}
	}
}

// Infill is Kriging with some more designs in its first sample. It returns the best after so many evaluations.
func Infill(c Cube, p Plan, try Try, seeds [][]float64, evaluations int) []float64 {
	size, s := len(c.Start), &sampled{Cube: c, seen: map[string]bool{}}
	level := func(v float64) []float64 { return slices.Repeat([]float64{v}, size) }
	s.add(try, slices.Concat(seeds, [][]float64{level(0), level(0.5), level(1)}, Hypercube(p, 2*(size+1), size))...)
	if s.x == nil {
		return c.Start
	}
	models := make([]*surrogate.Kriging, 1+len(s.scores[0].Excess))
	for round := 0; len(s.seen) < evaluations; round++ {
		best := pareto.Ranked(s.scores)[0]
		near := pareto.Order(len(s.x), func(i, j int) int {
			return cmp.Compare(surrogate.Squared(s.x[i], s.x[best]), surrogate.Squared(s.x[j], s.x[best]))
		})[:min(len(s.x), krigingPoints)]
		Each(len(models), func(k int) {
			y := make([]float64, len(near))
			for n, i := range near {
				y[n] = append([]float64{s.scores[i].Aims[0]}, s.scores[i].Excess...)[k]
			}
			var shape []float64
			if models[k] != nil {
				shape = models[k].Shape
			}
			if k == 0 || slices.Max(y) > 0 { // a limit that has never been missed needs no model
				models[k] = surrogate.NewKriging(pareto.Pick(s.x, near), y, shape, round%(1+len(near)/20) == 0)
			}
		})
		s.add(try, s.mostPromising(p, models, best))
	}
	return s.x[pareto.Ranked(s.scores)[0]]
}

// Hypercube returns the Latin hypercube, of some drawn at random, whose nearest two points are farthest apart.
func Hypercube(p Plan, points, size int) (best [][]float64) {
	widest := -1.0
	for range 100 {
		plan := make([][]float64, points)
		for range size {
			for i, stratum := range p.Random.Perm(points) {
				plan[i] = append(plan[i], (float64(stratum)+p.Random.Float64())/float64(points))
			}
		}
		nearest := math.Inf(1)
		for i, a := range plan {
			for _, b := range plan[:i] {
				nearest = min(nearest, surrogate.Squared(a, b))
			}
		}
		if nearest > widest {
			best, widest = plan, nearest
		}
	}
	return best
}

// logBelow is the logarithm of the normal distribution function, which it keeps apart far out in the tail.
func logBelow(z float64) float64 {
	if z < -8 {
		return distuv.UnitNormal.LogProb(z) - math.Log(-z)
	}
	return math.Log(distuv.UnitNormal.CDF(z))
}

// promise is the logarithm of the constrained expected improvement (equations 3.33 and 3.35). With no feasible best
// yet, it is that of the chance of meeting the limits.
func promise(models []*surrogate.Kriging, best pareto.Score, x []float64) (sum float64) {
	for k, m := range models {
		if m == nil || k == 0 && !best.Feasible() {
			continue
		}
		mean, deviation := m.Predict(x)
		deviation += 1e-12 * (1 + math.Abs(mean))
		switch z := (best.Aims[0] - mean) / deviation; {
		case k > 0:
			sum += logBelow(-mean / deviation)
		case z < -6:
			sum += math.Log(deviation) + distuv.UnitNormal.LogProb(z) - 2*math.Log(-z)
		default:
			sum += math.Log(deviation * (z*distuv.UnitNormal.CDF(z) + distuv.UnitNormal.Prob(z)))
		}
	}
	return sum
}

// mostPromising runs a genetic algorithm on the models.
func (s *sampled) mostPromising(p Plan, models []*surrogate.Kriging, best int) []float64 {
	const size, generations = 40, 20
	type candidate struct {
		x       []float64
		promise float64
	}
	var population []candidate
	consider := func(x []float64) {
		if point, ok := s.Decode(x); ok && !s.seen[Key(point.Inputs...)] {
			population = append(population, candidate{point.Inputs, promise(models, s.scores[best], point.Inputs)})
		}
	}
	for range size {
		near, reach := slices.Clone(s.x[best]), math.Pow(10, p.Between(-2.5, -0.7))
		for j := range near {
			near[j] = min(max(near[j]+reach*p.Random.NormFloat64(), 0), 1)
		}
		consider(near)
		consider(s.Draw())
	}
	if population == nil {
		return s.Draw()
	}
	for generation := 0; ; generation++ {
		slices.SortStableFunc(population, func(a, b candidate) int { return cmp.Compare(b.promise, a.promise) })
		population = slices.CompactFunc(population, func(a, b candidate) bool { return a.promise == b.promise })
		if generation == generations {
			return population[0].x
		}
		parents := min(len(population), size)
		population = population[:parents]
		for range size {
			consider(p.breed(population[p.Tournament(parents, 2, cmp.Less)].x, population[p.Tournament(parents, 2, cmp.Less)].x))
		}
	}
}
