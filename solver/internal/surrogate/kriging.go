package surrogate

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/optimize"
	"gonum.org/v1/gonum/stat"
)

// A Kriging is the regressing kriging model of Gu (2019), section 3.4.2, for inputs from 0 to 1.
type Kriging struct {
	// Shape holds the θ of each input and then λ, each as a number that may take any value.
	Shape []float64

	x           [][]float64
	y           []float64
	theta       []float64
	lambda      float64
	mean, sigma float64
	// psi is Ψ, regressing the factors of R, and weights R⁻¹(y − μ).
	psi        *mat.SymDense
	regressing mat.Cholesky
	weights    *mat.VecDense
	// whitener is the inverse of Ψ's lower factor, and sigmaAgain the variance of the reinterpolation.
	whitener   mat.TriDense
	sigmaAgain float64
}

// The powers of ten that θ and λ lie between.
var thetaRange, lambdaRange = [2]float64{-2.5, 2}, [2]float64{-8, 0.5}

// bounded returns a parameter, and the slope of its logarithm.
func bounded(free float64, powers [2]float64) (value, slope float64) {
	share := 1 / (1 + math.Exp(-free))
	return math.Pow(10, powers[0]+share*(powers[1]-powers[0])), math.Ln10 * (powers[1] - powers[0]) * share * (1 - share)
}

// NewKriging fits a model with the Shape of an earlier one. If tune is set, or there is none, it goes on to the shape
// of the greatest likelihood.
func NewKriging(x [][]float64, y []float64, shape []float64, tune bool) *Kriging {
	k, size := &Kriging{x: x, y: y}, len(x[0])
	if k.Shape = shape; tune || shape == nil {
		starts := [][]float64{append(slices.Repeat([]float64{0.9 - 0.3*math.Log(float64(size))}, size), 1)}
		if shape != nil {
			starts = append(starts, shape)
		}
		least := math.Inf(1)
		problem := optimize.Problem{Func: func(shape []float64) float64 {
			misfit := k.fit(shape)
			if misfit < least || k.Shape == nil {
				least, k.Shape = misfit, slices.Clone(shape)
			}
			return misfit
		}, Grad: k.slopes}
		for _, start := range starts {
			// However it ends, the likeliest shape that it met has been kept.
			_, _ = optimize.Minimize(problem, start, &optimize.Settings{FuncEvaluations: 25, GradientThreshold: 0.02}, &optimize.LBFGS{})
		}
	}
	k.fit(k.Shape)
	k.reinterpolate()
	return k
}

func (k *Kriging) correlation(a, b []float64) (sum float64) {
	for l, theta := range k.theta {
		sum += theta * (a[l] - b[l]) * (a[l] - b[l])
	}
	return math.Exp(-sum)
}

// factor takes the diagonal of Ψ higher by at least so much, and by more if rounding calls for it.
func (k *Kriging) factor(into *mat.Cholesky, added float64) {
	raised := mat.NewSymDense(len(k.x), nil)
	for raised.CopySym(k.psi); ; added *= 10 {
		for i := range k.x {
			raised.SetSym(i, i, 1+added)
		}
		if into.Factorize(raised) || added > 10 {
			return
		}
	}
}

// fit returns the concentrated log likelihood (equations 3.26 to 3.28), negated.
func (k *Kriging) fit(shape []float64) float64 {
	n := len(k.x)
	k.theta, k.psi, k.weights = make([]float64, len(shape)-1), mat.NewSymDense(n, nil), new(mat.VecDense)
	for l := range k.theta {
		k.theta[l], _ = bounded(shape[l], thetaRange)
	}
	for i := range n {
		for j := i; j < n; j++ {
			k.psi.SetSym(i, j, k.correlation(k.x[i], k.x[j]))
		}
	}
	k.lambda, _ = bounded(shape[len(k.theta)], lambdaRange)
	k.factor(&k.regressing, k.lambda)
	var ofOnes mat.VecDense
	_ = k.regressing.SolveVecTo(&ofOnes, mat.NewVecDense(n, slices.Repeat([]float64{1}, n))) // which only warns of rounding
	k.mean = floats.Dot(ofOnes.RawVector().Data, k.y) / mat.Sum(&ofOnes)
	residuals := slices.Clone(k.y)
	floats.AddConst(-k.mean, residuals)
	_ = k.regressing.SolveVecTo(k.weights, mat.NewVecDense(n, residuals))
	k.sigma = max(floats.Dot(residuals, k.weights.RawVector().Data)/float64(n), 1e-200)
	return (float64(n)*math.Log(k.sigma) + k.regressing.LogDet()) / 2
}

// slopes is the gradient of fit, which has just been called with the same shape.
func (k *Kriging) slopes(slopes, shape []float64) {
	var inverse mat.SymDense
	_ = k.regressing.InverseTo(&inverse)
	clear(slopes)
	weights, last := k.weights.RawVector().Data, len(k.theta)
	for i, a := range k.x {
		slopes[last] += (inverse.At(i, i) - weights[i]*weights[i]/k.sigma) / 2
		for j, b := range k.x[:i] {
			pull := (weights[i]*weights[j]/k.sigma - inverse.At(i, j)) * k.psi.At(i, j)
			for l := range last {
				slopes[l] += pull * (a[l] - b[l]) * (a[l] - b[l])
			}
		}
	}
	for l := range slopes {
		value, slope := bounded(shape[l], thetaRange)
		if l == last {
			value, slope = bounded(shape[l], lambdaRange)
		}
		slopes[l] *= value * slope
	}
}

// reinterpolate is equation 3.32. The error that goes with it takes Ψ⁻¹, as in Forrester et al. (2006): with the R⁻¹
// that the thesis prints, it would not be zero at the samples.
func (k *Kriging) reinterpolate() {
	k.sigmaAgain = mat.Inner(k.weights, k.psi, k.weights) / float64(len(k.x))
	var factored mat.Cholesky
	k.factor(&factored, 1e-9)
	var lower mat.TriDense
	factored.LTo(&lower)
	_ = k.whitener.InverseTri(&lower)
}

// Predict returns the regression at a point (equation 3.29), and the standard error of its reinterpolation.
func (k *Kriging) Predict(at []float64) (mean, deviation float64) {
	n := len(k.x)
	against, known, rows := make([]float64, n), 0.0, k.whitener.RawTriangular().Data
	for i, x := range k.x {
		against[i] = k.correlation(at, x)
		part := floats.Dot(rows[i*n:][:i+1], against[:i+1])
		known += part * part
	}
	return k.mean + floats.Dot(against, k.weights.RawVector().Data), math.Sqrt(k.sigmaAgain * max(0, 1-known))
}

// LeaveOneOut predicts each sample from the others, and gives each miss in standard errors (section 3.4.4).
func (k *Kriging) LeaveOneOut() (predicted, residuals []float64) {
	var inverse mat.SymDense
	_ = k.regressing.InverseTo(&inverse)
	for i, y := range k.y {
		miss := k.weights.AtVec(i) / inverse.At(i, i)
		predicted, residuals = append(predicted, y-miss), append(residuals, miss/math.Sqrt(k.sigma/inverse.At(i, i)))
	}
	return predicted, residuals
}

func accuracyOf(predicted, y []float64) (a Accuracy) {
	if span := floats.Max(y) - floats.Min(y); span > 0 {
		a.Error = floats.Distance(predicted, y, 2) / math.Sqrt(float64(len(y))) / span
	}
	if c := stat.Correlation(predicted, y, nil); !math.IsNaN(c) {
		a.Correlation = c
	}
	return a
}

// ValidateKriging leaves each point out in turn. It also returns the share of the residuals that are within three
// standard errors, which for a sound model is nearly all.
func ValidateKriging(x [][]float64, y []float64) (a Accuracy, within float64) {
	predicted, residuals := NewKriging(x, y, nil, true).LeaveOneOut()
	beyond := slices.DeleteFunc(residuals, func(r float64) bool { return math.Abs(r) <= 3 })
	return accuracyOf(predicted, y), 1 - float64(len(beyond))/float64(len(y))
}
