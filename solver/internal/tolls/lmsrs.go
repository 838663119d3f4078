package tolls

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"tollscape/solver/internal/method"
	"tollscape/solver/internal/pareto"
)

// paperRange is the range of tolls for which Rodríguez Román (2015) states variances and
// steps. Here they are the same shares of any range.
const paperRange = 5

// LMSRS is MI-LMSRS (Rodríguez Román, 2015, section 2.4), with the parameters of its
// Sioux Falls tests. It does not state the first variance, nor how many tolls a neighbor gets.
func LMSRS(s *Space, p method.Plan, try method.Try) {
	const (
		firstVariance, leastVariance = 1.0, 0.1
		perturbed                    = 0.8
		successes, failures          = 8, 12
	)
	weights := [][]float64{{0.15, 0.40, 0.75, 0.95, 0.97, 1}, {0.6, 0.95, 0.99, 1}, {1}}
	a := newArchive(s, p, try)
	first := make([][]float64, p.Share(0.4, 4, 30))
	for i := range first {
		first[i] = s.drawTolls(p, s.drawChoice(p))
	}
	best := a.bestOf(a.evaluate(first...)...)
	variance, succeeded, failed := firstVariance, 0, 0
	for iteration := 0; ; iteration++ {
		model, y := a.fit(), choiceOf(a.tolls[best])
		same := make([][]float64, 1000)
		for i := range same {
			same[i] = a.perturb(y, a.tolls[best], perturbed, math.Sqrt(variance)/paperRange)
		}
		var batch [][]float64
		for g, group := range [][][]float64{same, a.neighbors(a.tolls[best], perturbed, math.Sqrt(firstVariance)/paperRange), a.strangers(y)} {
			if group != nil {
				batch = append(batch, group[floats.MinIdx(a.weigh(model, group, weights[g][iteration%len(weights[g])]))])
			}
		}
		for g, i := range a.evaluate(batch...) {
			switch improved := a.better(i, best); {
			case improved && g == 0:
				best, succeeded, failed = i, succeeded+1, 0
			case g == 0:
				succeeded, failed = 0, failed+1
			case improved:
				best, succeeded, failed = i, 0, 0
			}
		}
		if succeeded == successes {
			variance, succeeded = 2*variance, 0
		}
		if failed == failures {
			variance, failed = max(leastVariance, variance/2), 0
		}
	}
}

// neighborhood is in how many candidates a choice may differ from the best, and be its neighbor.
const neighborhood = 3

// neighbors is group II.
func (a *archive) neighbors(best []float64, perturbed, deviation float64) (group [][]float64) {
	const choices, tollsEach = 2000, 2
	own := choiceOf(best)
	// The paper's 0.1 would leave a long list of candidates with no neighbors.
	flipped := min(0.1, neighborhood/float64(len(own)))
	for range choices {
		y := a.mutate(own, flipped)
		if d := y.distance(own); d == 0 || d > neighborhood {
			continue
		}
		y = a.adjust(a.Plan, y)
		for range tollsEach {
			tolls := a.perturb(y, best, perturbed, deviation)
			for i := range y {
				if y[i] && !own[i] {
					tolls[i] = a.drawToll(a.Plan, i)
				}
			}
			group = append(group, tolls)
		}
	}
	return group
}

// strangers is group III. It is empty where every choice is a neighbor.
func (a *archive) strangers(best choice) (group [][]float64) {
	for range 1000 {
		if y := a.drawChoice(a.Plan); y.distance(best) > neighborhood {
			for range 1000 {
				group = append(group, a.drawTolls(a.Plan, y))
			}
			break
		}
	}
	return group
}

func (a *archive) mutate(y choice, rate float64) choice {
	y = slices.Clone(y)
	for i := range y {
		y[i] = y[i] != a.Chance(rate)
	}
	return y
}

// The genetic operators' parameters (Fan and Gurmu, 2014).
const (
	crossoverRate, mutationRate = 0.7, 0.05
	tournamentSize              = 3
)

// child crosses two choices at one point, mutates the outcome and fits it to the budget.
func (a *archive) child(first, second choice) choice {
	if cut := a.Random.IntN(len(first)); a.Chance(crossoverRate) {
		first = slices.Concat(first[:cut], second[cut:])
	}
	return a.adjust(a.Plan, a.mutate(first, mutationRate))
}

// winner holds a tournament among some of the archive's indexes.
func (a *archive) winner(places []int) int {
	return places[a.Tournament(len(places), tournamentSize, func(i, j int) bool { return a.better(places[i], places[j]) })]
}

// GALMS is GA-LMS (Rodríguez Román, 2015, section 2.6). Its 60 parents are for 1,500
// evaluations, and there are fewer in proportion for a smaller budget.
func GALMS(s *Space, p method.Plan, try method.Try) {
	const children, tollsEach, childWeight = 10, 20, 0.9
	a, parents := newArchive(s, p, try), make([]int, p.Share(60.0/1500, 4, 60))
	var first [][]float64
	for range parents {
		y := s.drawChoice(p)
		first = append(first, s.drawTolls(p, y), s.drawTolls(p, y))
	}
	places := a.evaluate(first...)
	for i := range parents {
		parents[i] = a.bestOf(places[2*i], places[2*i+1])
	}
	for a.improve(parents); ; {
		model := a.fit()
		var batch [][]float64
		for _, parent := range parents {
			// A child's score is the least of those of its tolls.
			var designs [][]float64
			for range children {
				y := a.child(choiceOf(a.tolls[parent]), choiceOf(a.tolls[a.winner(parents)]))
				for range tollsEach {
					designs = append(designs, s.drawTolls(p, y))
				}
			}
			batch = append(batch, designs[floats.MinIdx(a.weigh(model, designs, childWeight))])
		}
		offspring := a.evaluate(batch...)
		a.improve(offspring)
		all := slices.Concat(parents, offspring)
		for i := range parents {
			parents[i] = a.winner(all)
		}
		parents[0] = all[pareto.Ranked(pareto.Pick(a.scores, all))[0]]
	}
}

// improve runs LMSRS on the tolls of each of some designs, and puts the best in its place.
func (a *archive) improve(places []int) {
	const iterations, candidates, variance, weight = 5, 2500, 0.7, 0.8
	for range iterations {
		model, batch := a.fit(), make([][]float64, len(places))
		for k, i := range places {
			designs, y := make([][]float64, candidates), choiceOf(a.tolls[i])
			for c := range designs {
				designs[c] = a.perturb(y, a.tolls[i], 1, math.Sqrt(variance)/paperRange)
			}
			batch[k] = designs[floats.MinIdx(a.weigh(model, designs, weight))]
		}
		for k, i := range a.evaluate(batch...) {
			places[k] = a.bestOf(places[k], i)
		}
	}
}
