package surrogate

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat"
)

// A Sample describes a design to a Process.
type Sample struct {
	// Trend holds the quantities that an outcome is likely to be linear in.
	Trend []float64
	// Place is near that of designs which are likely to depart from the trend alike.
	Place []float64
}

// A Process is a Gaussian process for several outcomes at once: a linear trend with a
// prior on its slopes, plus a Matérn 5/2 term. Unlike a Model it knows how unsure it is.
// It is not safe for concurrent use.
type Process struct {
	samples []Sample
	// center is taken off every trend.
	center []float64
	// slopes is the trend's variance beside the Matérn term's, and reach that term's length.
	slopes, reach float64
	// lower is the Cholesky factor, by rows.
	lower [][]float64
	// whitened, means and scales are by outcome.
	whitened       [][]float64
	means, scales  []float64
	trend, against []float64
}

const nugget = 1e-5

// NewProcess fits outcomes, each with a value for every sample. It takes the weight of the
// trend and the length that are likeliest.
func NewProcess(samples []Sample, outcomes [][]float64) *Process {
	n := len(samples)
	base := Process{center: make([]float64, len(samples[0].Trend)), against: make([]float64, n)}
	for _, s := range samples {
		floats.AddScaled(base.center, 1/float64(n), s.Trend)
	}
	var dots, distances []float64
	spread, apart := 1e-12, 1e-12
	for i, s := range samples {
		s.Trend = floats.SubTo(make([]float64, len(s.Trend)), s.Trend, base.center)
		base.samples = append(base.samples, s)
		for _, other := range base.samples {
			dots, distances = append(dots, floats.Dot(s.Trend, other.Trend)), append(distances, math.Sqrt(Squared(s.Place, other.Place)))
		}
		spread, apart = spread+dots[len(dots)-1]/float64(n), apart+2*floats.Sum(distances[len(distances)-i-1:])/float64(n*n)
	}
	var best *Process
	likeliest, smooth := math.Inf(-1), make([]float64, len(distances))
	for _, reach := range []float64{0.7, 2, 6} {
		for k, d := range distances {
			smooth[k] = matern(d / (reach * apart))
		}
		for _, slopes := range []float64{0.03, 1, 30} {
			p := base
			p.reach, p.slopes = reach*apart, slopes/spread
			if likelihood := p.fit(smooth, dots, outcomes); best == nil || likelihood > likeliest {
				best, likeliest = &p, likelihood
			}
		}
	}
	return best
}

func matern(d float64) float64 {
	d *= 2.2360679775
	return (1 + d + d*d/3) * math.Exp(-d)
}

// fit takes the lower triangles of the two terms, and returns the log likelihood.
func (p *Process) fit(smooth, dots []float64, outcomes [][]float64) (likelihood float64) {
	n := len(p.samples)
	covariance := mat.NewSymDense(n, nil)
	for i, k := 0, 0; i < n; i++ {
		for j := range i + 1 {
			covariance.SetSym(j, i, 1+smooth[k]+p.slopes*dots[k])
			k++
		}
		covariance.SetSym(i, i, covariance.At(i, i)+nugget)
	}
	var factored mat.Cholesky
	if !factored.Factorize(covariance) {
		panic("a covariance with a nugget is not positive definite")
	}
	var lower mat.TriDense
	factored.LTo(&lower)
	for i := range n {
		p.lower = append(p.lower, lower.RawTriangular().Data[i*n:][:i+1])
	}
	for _, y := range outcomes {
		mean, residuals := stat.Mean(y, nil), slices.Clone(y)
		floats.AddConst(-mean, residuals)
		p.whiten(residuals)
		variance := floats.Dot(residuals, residuals) / float64(n)
		p.whitened, p.means, p.scales = append(p.whitened, residuals), append(p.means, mean), append(p.scales, math.Sqrt(variance))
		if floats.Max(y) > floats.Min(y) {
			likelihood -= (float64(n)*math.Log(variance) + factored.LogDet()) / 2
		}
	}
	return likelihood
}

func (p *Process) whiten(v []float64) {
	for i, row := range p.lower {
		v[i] = (v[i] - floats.Dot(row[:i], v[:i])) / row[i]
	}
}

// Predict returns each outcome's mean and standard deviation for a sample.
func (p *Process) Predict(s Sample) (means, deviations []float64) {
	p.trend = append(p.trend[:0], s.Trend...)
	floats.Sub(p.trend, p.center)
	for i, other := range p.samples {
		p.against[i] = 1 + matern(math.Sqrt(Squared(s.Place, other.Place))/p.reach) + p.slopes*floats.Dot(p.trend, other.Trend)
	}
	p.whiten(p.against)
	unsure := math.Sqrt(max(0, 2+p.slopes*floats.Dot(p.trend, p.trend)-floats.Dot(p.against, p.against)))
	means, deviations = make([]float64, len(p.means)), make([]float64, len(p.means))
	for k := range means {
		means[k], deviations[k] = p.means[k]+floats.Dot(p.against, p.whitened[k]), unsure*p.scales[k]
	}
	return means, deviations
}
