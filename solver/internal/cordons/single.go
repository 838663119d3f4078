package cordons

import (
	"slices"

	"gonum.org/v1/gonum/stat/distuv"

	"tollscape/solver/internal/method"
	"tollscape/solver/internal/pareto"
)

// CAPSA is SB-CAPSA (Rodríguez Román, 2015, sections 3.4 and 3.5.4).
func CAPSA(l *Land, p method.Plan, try method.Try) {
	const candidates, variance = 5000, 0.3
	weights, stretch := []float64{0.75, 0.85, 0.90, 0.95, 0.97, 1}, distuv.Beta{Alpha: 2, Beta: 20, Src: p.Random}
	a := newArchive(l, p, try)
	for iteration := 0; a != nil; iteration++ {
		m, best := a.fitPenalized(), a.designs[pareto.Ranked(a.scores)[0]].shape
		moved := func(sign func() float64) []*shape {
			return a.generate(candidates, best, func() polar {
				next := best.polar
				for j := range next {
					next[j].radius *= 1 + sign()*stretch.Rand()
				}
				return a.turn(next, variance)
			})
		}
		var batch []priced
		for _, group := range [][]*shape{
			{best}, moved(func() float64 { return 1 }), moved(func() float64 { return -1 }), moved(p.Sign), a.generate(candidates, nil, a.draw),
		} {
			batch = choose(batch, a.predict(m, group), weights[iteration%len(weights)])
		}
		a.evaluate(batch)
	}
}

// SBSHPenalty is SBSH-SP-P (the Area report, section 3.3.3 and Table 1).
func SBSHPenalty(l *Land, p method.Plan, try method.Try) {
	sbsh(newArchive(l, p, try), (*archive).fitPenalized)
}

// SBSHSurrogate is SBSH-SP-S, which has a surrogate for each limit in place of a penalty.
func SBSHSurrogate(l *Land, p method.Plan, try method.Try) {
	sbsh(newArchive(l, p, try), (*archive).fitEach)
}

func sbsh(a *archive, fit func(*archive) models) {
	const (
		nearLevels                         = 5
		resized, reshaped, crossed, random = 10, 4000, 1000, 1000
		mostFailures                       = 20
	)
	if a == nil {
		return
	}
	weights, crossWeights := []float64{0.95, 0.97, 1}, []float64{0.70, 0.85, 0.90, 0.95, 1}
	// focus is the design that groups I to III start from: the best, until that fails too often.
	focus, failures, way := pareto.Ranked(a.scores)[0], 0, a.strategy()
	for iteration := 0; ; iteration++ {
		m, from, weight := fit(a), a.designs[focus], weights[iteration%len(weights)]
		within := func(levels int, group []forecast) []forecast {
			return slices.DeleteFunc(group, func(f forecast) bool { return max(f.level-from.level, from.level-f.level) > levels })
		}
		parent := func() polar { return a.designs[a.Random.IntN(len(a.designs))].polar }
		batch := choose(nil, within(nearLevels, a.predict(m, []*shape{from.shape})), weight)
		second := len(batch)
		batch = choose(batch, within(0, a.predict(m, a.generate(resized, from.shape, func() polar { return a.resize(from.polar, way) }))), weight)
		if len(batch) == second {
			second = -1
		}
		batch = choose(batch, a.predict(m, a.generate(reshaped, from.shape, func() polar { return a.reshape(from.polar, a.strategy()) })), weight)
		batch = choose(batch, a.predict(m, a.generate(crossed, nil, func() polar { return a.cross(parent(), parent()) })), crossWeights[iteration%len(crossWeights)])
		batch = choose(batch, a.predict(m, a.generate(random, nil, a.draw)), weight)

		first := a.evaluate(batch)
		if second < 0 || !a.scores[first+second].Better(a.scores[focus]) {
			way = a.strategy()
		}
		failures += len(batch)
		for i := first; i < len(a.scores); i++ {
			if a.scores[i].Better(a.scores[focus]) {
				focus, failures = i, 0
			}
		}
		if failures > mostFailures {
			focus, failures = a.nextBest(focus), 0
		}
	}
}

// nextBest returns the design that ranks after one and has another boundary.
func (a *archive) nextBest(after int) int {
	ranked := pareto.Ranked(a.scores)
	for _, i := range ranked[slices.Index(ranked, after):] {
		if !slices.Equal(a.designs[i].nodes, a.designs[after].nodes) {
			return i
		}
	}
	return ranked[0]
}
