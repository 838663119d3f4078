// Package partition finds the congested district around a center, by the method of Gu (2019), sections 3.5 and 7.1.
// It sees only a graph and numbers.
package partition

import (
	"math"
	"math/rand/v2"

	"gonum.org/v1/gonum/floats"
)

// A Similarity is a symmetric matrix that is known only by its products.
type Similarity interface {
	// Counts says how many like objects each row stands for.
	Counts() []float64
	// Times sets into to the matrix times v.
	Times(into, v []float64)
}

// levels is the matrix 1 − |Si − Sj| (equation 3.41) of some distinct measures, in rising order.
type levels struct{ measures, counts []float64 }

func (l levels) Counts() []float64 { return l.counts }

// Times needs only running sums, since the order says which way each difference goes.
func (l levels) Times(into, v []float64) {
	all, moment := floats.Sum(v), floats.Dot(v, l.measures)
	below, momentBelow := 0.0, 0.0
	for i, s := range l.measures {
		below, momentBelow = below+v[i], momentBelow+v[i]*s
		into[i] = all - s*(2*below-all) - (moment - 2*momentBelow)
	}
}

// Factor is symmetric nonnegative matrix factorization with two columns (equation 3.44), by the damped multiplicative
// rule of Ding, He and Simon (2005), from several starts. It returns the column in which each row is larger.
func Factor(w Similarity) (clusters []int) {
	const starts, rounds = 3, 400
	counts, random, least := w.Counts(), rand.New(rand.NewPCG(3, 44)), math.Inf(1)
	n := len(counts)
	for range starts {
		var h, weighted, product [2][]float64
		for c := range h {
			h[c], weighted[c], product[c] = make([]float64, n), make([]float64, n), make([]float64, n)
			for i := range n {
				h[c][i] = 0.1 + random.Float64()
			}
		}
		misfit := 0.0
		for range rounds {
			for c := range h {
				w.Times(product[c], floats.MulTo(weighted[c], h[c], counts))
			}
			aa, ab, bb := floats.Dot(weighted[0], h[0]), floats.Dot(weighted[0], h[1]), floats.Dot(weighted[1], h[1])
			misfit = aa*aa + 2*ab*ab + bb*bb - 2*(floats.Dot(weighted[0], product[0])+floats.Dot(weighted[1], product[1])) // less ‖W‖²
			for i, a := range h[0] {
				b := h[1][i]
				h[0][i], h[1][i] = max(1e-12, a*(1+product[0][i]/(a*aa+b*ab))/2), max(1e-12, b*(1+product[1][i]/(a*ab+b*bb))/2)
			}
		}
		if misfit < least {
			least, clusters = misfit, make([]int, n)
			for i := range clusters {
				if h[1][i] > h[0][i] {
					clusters[i] = 1
				}
			}
		}
	}
	return clusters
}

// split returns which of some measures, from 0 to 1, are in the cluster of the highest. Sorting them into fine
// levels is the one sort, and leaves the factorization the same size for any network.
func split(measures []float64) []bool {
	const fineness = 400
	var counts [fineness + 1]float64
	var row [fineness + 1]int
	level := func(s float64) int { return int(s*fineness + 0.5) }
	for _, s := range measures {
		counts[level(s)]++
	}
	var w levels
	for k, count := range counts {
		if count > 0 {
			row[k], w.measures, w.counts = len(w.measures), append(w.measures, float64(k)/fineness), append(w.counts, count)
		}
	}
	clusters, chosen := Factor(w), make([]bool, len(measures))
	for i, s := range measures {
		chosen[i] = clusters[row[level(s)]] == clusters[len(clusters)-1]
	}
	return chosen
}
