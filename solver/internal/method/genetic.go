package method

import (
	"cmp"
	"math"
	"slices"

	"tollscape/solver/internal/pareto"
)

// NSGA2 is NSGA-II as Zhang (2008) gives it in section 6.3, with the simulated binary
// crossover and polynomial mutation of Deb et al. (2002).
func NSGA2(c Cube, p Plan, try Try) {
	size := p.Share(0.06, 12, 100)
	population := c.draw(size)
	scores := c.score(try, population)
	for {
		// In the order of the crowded comparison, a lower index is the better one.
		var order []int
		for _, front := range pareto.Fronts(scores) {
			crowding := pareto.Crowding(pareto.Pick(scores, front))
			order = append(order, pareto.Pick(front, pareto.Order(len(front), func(i, j int) int { return cmp.Compare(crowding[j], crowding[i]) }))...)
		}
		population, scores = pareto.Pick(population, order[:size]), pareto.Pick(scores, order[:size])
		offspring := make([][]float64, size)
		for i := range offspring {
			a, b := p.Tournament(size, 2, cmp.Less), p.Tournament(size, 2, cmp.Less)
			offspring[i] = p.breed(population[a], population[b])
		}
		population, scores = append(population, offspring...), append(scores, c.score(try, offspring)...)
	}
}

func (p Plan) breed(a, b []float64) []float64 {
	const crossover, index = 0.9, 20
	child, crossed := slices.Clone(a), p.Chance(crossover)
	for j := range child {
		if u := p.Random.Float64(); crossed && p.Chance(0.5) {
			spread := math.Pow(2*u, 1.0/(index+1))
			if u > 0.5 {
				spread = math.Pow(2*(1-u), -1.0/(index+1))
			}
			child[j] = (a[j]+b[j])/2 + p.Sign()*spread*(a[j]-b[j])/2
		}
		if p.Chance(1 / float64(len(child))) {
			child[j] += p.Sign() * (1 - math.Pow(p.Random.Float64(), 1.0/(index+1)))
		}
		child[j] = min(max(child[j], 0), 1)
	}
	return child
}

// SPEA2 is the method of Zitzler, Laumanns and Thiele (2001), on genes of any kind. draw
// and breed return false for a design that is rejected, and are then asked again.
func SPEA2[G any](p Plan, draw func() (G, Point, bool), breed func(a, b G) (G, Point, bool), try Try) {
	size := p.Share(0.06, 12, 100)
	var archive []G
	var scores []pareto.Score
	var fitness []float64
	for {
		parents := len(archive)
		parent := func() G {
			return archive[p.Tournament(parents, 2, func(i, j int) bool { return fitness[i] < fitness[j] })]
		}
		var batch []Point
		for attempt := 0; len(batch) < size && attempt < 30*size; attempt++ {
			next := draw
			if parents > 0 {
				next = func() (G, Point, bool) { return breed(parent(), parent()) }
			}
			if genes, point, ok := next(); ok {
				archive, batch = append(archive, genes), append(batch, point)
			}
		}
		if batch == nil {
			return
		}
		scores = append(scores, try(batch)...)
		var kept []int
		kept, fitness = survivors(scores, size)
		archive, scores, fitness = pareto.Pick(archive, kept), pareto.Pick(scores, kept), pareto.Pick(fitness, kept)
	}
}

// survivors is SPEA2's fitness assignment and environmental selection.
func survivors(scores []pareto.Score, size int) (kept []int, fitness []float64) {
	n, frame := len(scores), pareto.FrameOf(scores)
	neighbors := func(i int, among []int) (distances []float64) {
		for _, j := range among {
			if scores[i].Failed() || scores[j].Failed() {
				distances = append(distances, math.Inf(1))
			} else {
				distances = append(distances, frame.Distance(scores[i].Aims, scores[j].Aims))
			}
		}
		slices.Sort(distances)
		return distances
	}
	all, fitness := pareto.Ranked(scores), make([]float64, n)
	for i := range n {
		beaten := slices.DeleteFunc(slices.Clone(all), func(j int) bool { return !scores[i].Dominates(scores[j]) })
		for _, j := range beaten {
			fitness[j] += float64(len(beaten))
		}
		fitness[i] += 1 / (2 + neighbors(i, all)[min(int(math.Sqrt(float64(n))), n-1)])
	}
	kept = pareto.Order(n, func(i, j int) int { return cmp.Compare(fitness[i], fitness[j]) })
	for len(kept) > size && fitness[kept[len(kept)-1]] >= 1 {
		kept = kept[:len(kept)-1]
	}
	for len(kept) > size {
		var distances [][]float64
		for _, i := range kept {
			distances = append(distances, neighbors(i, kept))
		}
		crowded := pareto.Order(len(kept), func(a, b int) int { return slices.Compare(distances[a], distances[b]) })[0]
		kept = slices.Delete(kept, crowded, crowded+1)
	}
	return kept, fitness
}
