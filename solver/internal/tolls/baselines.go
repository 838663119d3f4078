package tolls

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"

	"tollscape/solver/internal/method"
	"tollscape/solver/internal/pareto"
)

// population is the paper's 64 for 1,500 evaluations, and fewer for a smaller budget.
func population(p method.Plan) int { return p.Share(64.0/1500, 12, 64) }

// SAGA is the SA-GA heuristic of Yang and Zhang (2002), with the parameters of Rodríguez
// Román (2015): a genetic search for the links, each choice of which is given its tolls by
// simulated annealing.
func SAGA(s *Space, p method.Plan, try method.Try) {
	a, choices := newArchive(s, p, try), make([]choice, population(p))
	for i := range choices {
		choices[i] = s.drawChoice(p)
	}
	annealed := map[string]int{}
	for {
		places := make([]int, len(choices))
		for i, y := range choices {
			name := key(s.only(y, slices.Repeat([]float64{math.MaxFloat32}, len(y))))
			if _, done := annealed[name]; !done {
				annealed[name] = a.anneal(y)
			}
			places[i] = annealed[name]
		}
		parent := func() choice { return choices[slices.Index(places, a.winner(places))] }
		next := []choice{choices[slices.Index(places, a.bestOf(places...))]}
		for len(next) < len(choices) {
			next = append(next, a.child(parent(), parent()))
		}
		choices = next
		a.evaluate() // which lets the search end, once every choice has been annealed
	}
}

// visit evaluates one design unless it is known, since a local search often retraces its steps.
func (a *archive) visit(tolls []float64) int {
	if i, found := a.known[key(tolls)]; found {
		return i
	}
	return a.evaluate(tolls)[0]
}

// anneal is the method of Dekkers and Aarts (1991), and returns the best design it meets.
func (a *archive) anneal(y choice) int {
	const (
		firstTrials, firstAcceptance = 30, 0.9
		uniform, distance, coldest   = 0.7, 0.1, 1e-3
	)
	trials := make([][]float64, firstTrials)
	for i := range trials {
		trials[i] = a.drawTolls(a.Plan, y)
	}
	places := a.evaluate(trials...)
	values := pareto.Pick(method.Penalized(a.scores), places)
	var falls, rises, risen float64
	for i := 1; i < len(values); i++ {
		if change := values[i] - values[i-1]; change > 0 {
			rises, risen = rises+1, risen+change
		} else {
			falls++
		}
	}
	best := a.bestOf(places...)
	first := risen / rises / math.Log(rises/max(rises*firstAcceptance-falls*(1-firstAcceptance), 0.1))
	for current, temperature := best, first; temperature > coldest*first; {
		chain := []int{current}
		for range y.tolled() {
			var next int
			if a.Chance(uniform) {
				next = a.visit(a.drawTolls(a.Plan, y))
			} else {
				next = a.hookeJeeves(y, current)
			}
			if values = method.Penalized(a.scores); a.Chance(math.Exp((values[current] - values[next]) / temperature)) {
				current = next
			}
			best, chain = a.bestOf(best, next), append(chain, current)
		}
		// A chain that no longer moves has frozen.
		temperature /= 1 + temperature*math.Log(1+distance)/(3*stat.StdDev(pareto.Pick(values, chain), nil))
	}
	return best
}

// hookeJeeves is the pattern search with discrete steps of Bazaraa and Shetty (1979).
func (a *archive) hookeJeeves(y choice, base int) int {
	const firstStep, lastStep = 0.25 / paperRange, 0.001 / paperRange
	for from, step := base, firstStep; step > lastStep; {
		for _, i := range y.tolled() {
			for _, sign := range []float64{1, -1} {
				tolls := slices.Clone(a.tolls[from])
				tolls[i] += sign * step * a.Candidates[i].Max
				if next := a.visit(a.only(y, tolls)); a.better(next, from) {
					from = next
					break
				}
			}
		}
		if !a.better(from, base) {
			from, step = base, step/2
			continue
		}
		ahead := slices.Clone(a.tolls[from])
		for i := range ahead {
			ahead[i] += ahead[i] - a.tolls[base][i]
		}
		base, from = from, a.visit(a.only(y, ahead))
	}
	return base
}

// FGGA is the genetic method of Fan and Gurmu (2014), whose genes are a fixed number of
// links and their tolls. As in Rodríguez Román (2015) it is given that number, which is here
// the most that the budget allows.
func FGGA(s *Space, p method.Plan, try method.Try) {
	type gene struct {
		link int
		toll float64
	}
	cheapest := pareto.Order(len(s.Candidates), func(i, j int) int { return cmp.Compare(s.Candidates[i].Cost, s.Candidates[j].Cost) })
	a, count := newArchive(s, p, try), len(s.afford(cheapest).tolled())
	genomes := make([][]gene, population(p))
	for g := range genomes {
		for _, link := range p.Random.Perm(len(s.Candidates))[:count] {
			genomes[g] = append(genomes[g], gene{link, s.drawToll(p, link)})
		}
	}
	for {
		designs := make([][]float64, len(genomes))
		for g, genome := range genomes {
			tolls, links := make([]float64, len(s.Candidates)), make([]int, count)
			for k, one := range genome {
				tolls[one.link], links[k] = one.toll, one.link
			}
			designs[g] = s.only(s.afford(links), tolls)
		}
		places := a.evaluate(designs...)
		parent := func() []gene { return genomes[slices.Index(places, a.winner(places))] }
		next := [][]gene{genomes[slices.Index(places, a.bestOf(places...))]}
		for len(next) < len(genomes) {
			child := slices.Clone(parent())
			if cut := p.Random.IntN(count); p.Chance(crossoverRate) {
				copy(child[cut:], parent()[cut:])
			}
			for k := range child {
				if p.Chance(mutationRate) {
					child[k].link = p.Random.IntN(len(s.Candidates))
				}
				for slices.ContainsFunc(child[:k], func(g gene) bool { return g.link == child[k].link }) {
					child[k].link = p.Random.IntN(len(s.Candidates))
				}
				if p.Chance(mutationRate) {
					child[k].toll = s.drawToll(p, child[k].link)
				}
			}
			next = append(next, child)
		}
		genomes = next
	}
}
