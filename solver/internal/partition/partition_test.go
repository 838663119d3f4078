package partition

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
)

type dense [][]float64

func (d dense) Counts() []float64 { return slices.Repeat([]float64{1}, len(d)) }

func (d dense) Times(into, v []float64) {
	for i, row := range d {
		into[i] = floats.Dot(row, v)
	}
}

// The example is equation 3.48 of Gu (2019).
func TestThreeByThree(t *testing.T) {
	for theta, alone := range map[float64]int{1: 2, 0.95: 2, 0.9: 2, 0.1: 0, 0: 0} {
		a, b := 0.6*theta+0.2, 0.8-0.6*theta
		if c := Factor(dense{{1, a, 0.2}, {a, 1, b}, {0.2, b, 1}}); c[alone] == c[1] || c[2-alone] != c[1] {
			t.Errorf("at θ = %g the clusters are %v", theta, c)
		}
	}
}

func TestTheSortedProductIsTheMatrixs(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	for n := 1; n < 40; n++ {
		w, v, matrix := levels{}, make([]float64, n), make(dense, n)
		for i := range n {
			w.measures, v[i] = append(w.measures, random.Float64()), random.NormFloat64()
		}
		slices.Sort(w.measures)
		for i, a := range w.measures {
			for _, b := range w.measures {
				matrix[i] = append(matrix[i], 1-math.Abs(a-b))
			}
		}
		got, want := make([]float64, n), make([]float64, n)
		w.Times(got, v)
		if matrix.Times(want, v); !floats.EqualApprox(got, want, 1e-12) {
			t.Fatalf("%v, not %v", got, want)
		}
	}
}

func TestGapsTakeTheMeanOfTheirNeighbors(t *testing.T) {
	gap := math.NaN()
	densities := []float64{10, gap, gap, gap, 30, gap}
	Fill(densities, func(l int) []int { return [][]int{{1}, {0, 2}, {1, 3}, {2, 4}, {3}, nil}[l] })
	if !slices.Equal(densities, []float64{10, 10, 20, 30, 30, 0}) {
		t.Errorf("the densities are %v", densities)
	}
}
