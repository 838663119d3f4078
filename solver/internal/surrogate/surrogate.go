// Package surrogate fits quick stand-ins for a slow function, and says how well they do.
package surrogate

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat"

	"tollscape/solver/internal/pareto"
)

// A Form is a kind of surrogate.
type Form string

// The radial basis functions of Gutmann (2001), and the second-degree polynomial.
const (
	Linear       Form = "linear"
	Cubic        Form = "cubic"
	ThinPlate    Form = "thin-plate"
	Multiquadric Form = "multiquadric"
	Quadratic    Form = "quadratic"
)

// Forms lists them all.
func Forms() []Form { return []Form{Linear, Cubic, ThinPlate, Multiquadric, Quadratic} }

// basis takes two points' squared distance, and the sum of their squared lengths. Its
// signs make every form conditionally positive definite, so that a ridge steadies it.
func (f Form) basis(squared, lengths float64) float64 {
	switch f {
	case Linear:
		return -math.Sqrt(squared)
	case ThinPlate:
		return squared * math.Log(squared+1e-300) / 2
	case Multiquadric:
		const shape = 0.001 // Rodríguez Román (2015), section 3.5.3
		return -math.Sqrt(squared + shape*shape)
	case Quadratic:
		// The products of the coordinates, in the form that serves too where there
		// are more coefficients than points.
		dot := (lengths - squared) / 2
		return dot * dot
	}
	return squared * math.Sqrt(squared)
}

// A Model is a weighted sum of basis functions and a linear tail.
type Model struct {
	form    Form
	centers [][]float64
	// lengths are the centers' squared lengths, and weights end with the tail's.
	lengths, weights []float64
	mean             float64
}

// MostPoints is how many points a fit takes, since its time grows with their cube.
const MostPoints = 400

// Fit returns the surrogate of y, for inputs that range over about 0 to 1. Beyond
// MostPoints it takes the lowest and the last. A radial basis function passes through them, and the
// polynomial is their least-squares fit.
func Fit(form Form, x [][]float64, y []float64) *Model {
	if older := len(x) - MostPoints/2; len(x) > MostPoints {
		lowest := pareto.Order(older, func(i, j int) int { return cmp.Compare(y[i], y[j]) })[:MostPoints/2]
		x, y = append(pareto.Pick(x, lowest), x[older:]...), append(pareto.Pick(y, lowest), y[older:]...)
	}
	m := &Model{form: form, centers: x}
	if len(x) == 0 {
		return m
	}
	n, d := len(m.centers), len(x[0])
	m.mean = stat.Mean(y, nil)
	for _, c := range m.centers {
		m.lengths = append(m.lengths, floats.Dot(c, c))
	}
	// The ridge keeps the system solvable with repeated points, or too few for the tail.
	const ridge = 1e-8
	system, right := mat.NewDense(n+d+1, n+d+1, nil), mat.NewVecDense(n+d+1, nil)
	set := func(i, j int, v float64) {
		system.Set(i, j, v)
		system.Set(j, i, v)
	}
	for i, a := range m.centers {
		for j, b := range m.centers[:i] {
			set(i, j, form.basis(Squared(a, b), m.lengths[i]+m.lengths[j]))
		}
		set(i, i, form.basis(0, 2*m.lengths[i])+ridge*(1+m.lengths[i]*m.lengths[i]))
		for k, v := range append(slices.Clone(a), 1) {
			set(i, n+k, v)
			set(n+k, n+k, -1e3*ridge)
		}
		right.SetVec(i, y[i]-m.mean)
	}
	var lu mat.LU
	lu.Factorize(system)
	weights := mat.NewVecDense(n+d+1, nil)
	_ = lu.SolveVecTo(weights, false, right) // an ill-conditioned fit still serves, and one that fails is caught below
	if m.weights = weights.RawVector().Data; math.IsNaN(0 * floats.Sum(m.weights)) {
		clear(m.weights)
	}
	return m
}

// Squared returns the squared distance between two points, over the coordinates of the first.
func Squared(a, b []float64) (sum float64) {
	b = b[:len(a)]
	for k, v := range a {
		sum += (v - b[k]) * (v - b[k])
	}
	return sum
}

// Predict returns the surrogate's value at a point.
func (m *Model) Predict(x []float64) float64 { return m.Along(x[:len(x)-1], x[len(x)-1:])[0] }

// Along returns the values at points that differ only in their last coordinate.
func (m *Model) Along(head, lasts []float64) []float64 {
	values := make([]float64, len(lasts))
	if len(m.centers) == 0 {
		return values
	}
	tail, d, length := m.weights[len(m.centers):], len(head), floats.Dot(head, head)
	for i, c := range m.centers {
		squared := Squared(head, c)
		for k, last := range lasts {
			values[k] += m.weights[i] * m.form.basis(squared+(last-c[d])*(last-c[d]), length+last*last+m.lengths[i])
		}
	}
	shared := m.mean + floats.Dot(head, tail[:d]) + tail[d+1]
	for k, last := range lasts {
		values[k] += shared + last*tail[d]
	}
	return values
}

// Weigh returns the score by which the metric stochastic response surface methods choose
// among candidates: a weight times the predicted value, plus the rest times the nearness
// to evaluated points, each scaled from 0 to 1. The lowest is the best (Rodríguez Román,
// 2015, equations 2.10 and 2.11).
func Weigh(predicted, distances []float64, weight float64) []float64 {
	scaled := func(part, whole float64) float64 {
		if whole == 0 {
			return 1
		}
		return part / whole
	}
	low, high, near, far := floats.Min(predicted), floats.Max(predicted), floats.Min(distances), floats.Max(distances)
	scores := make([]float64, len(predicted))
	for i := range scores {
		scores[i] = weight*scaled(predicted[i]-low, high-low) + (1-weight)*scaled(far-distances[i], far-near)
	}
	return scores
}

// Nearest returns the distance from a point to the nearest of some others.
func Nearest(x []float64, others [][]float64) float64 {
	least := math.MaxFloat64
	for _, other := range others {
		least = min(least, Squared(x, other))
	}
	return math.Sqrt(least)
}
