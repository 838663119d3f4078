package surrogate

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"
)

func sampled(n int, f func(x []float64) float64) (x [][]float64, y []float64) {
	random := rand.New(rand.NewPCG(uint64(n), 1))
	for range n {
		point := []float64{random.Float64(), random.Float64(), random.Float64()}
		x, y = append(x, point), append(y, f(point))
	}
	return x, y
}

func wavy(x []float64) float64 { return 1e6 + math.Sin(4*x[0])*x[1] + x[2] }

func TestRadialFormsPassThroughTheirPointsAndPredictOthers(t *testing.T) {
	x, y := sampled(120, wavy)
	for _, form := range Forms() {
		m := Fit(form, x, y)
		for i := range x {
			if got := m.Predict(x[i]); form != Quadratic && math.Abs(got-y[i]) > 1e-4 || got != m.Along(x[i][:2], []float64{0, x[i][2]})[1] {
				t.Fatalf("%s gives %v for %v", form, got, y[i])
			}
		}
		if a := Validate(form, x, y, 10, rand.New(rand.NewPCG(1, 1))); a.Correlation < 0.93 || a.Error > 0.08 || a.Error == 0 {
			t.Errorf("%s validates as %+v", form, a)
		}
	}
}

func TestValidationFindsNothingInNoise(t *testing.T) {
	random := rand.New(rand.NewPCG(2, 2))
	x, y := sampled(200, func([]float64) float64 { return random.Float64() })
	if a := Validate(Cubic, x, y, 5, random); math.Abs(a.Correlation) > 0.2 {
		t.Errorf("noise validates as %+v", a)
	}
}

func TestThePolynomialRecoversAQuadratic(t *testing.T) {
	f := func(x []float64) float64 { return 3 - x[0] + 2*x[0]*x[1] - 5*x[2]*x[2] }
	x, y := sampled(25, f)
	if at := []float64{1.5, -0.3, 0.8}; math.Abs(Fit(Quadratic, x, y).Predict(at)-f(at)) > 0.01 {
		t.Errorf("it gives %v for %v", Fit(Quadratic, x, y).Predict(at), f(at))
	}
}

func TestTooFewOrRepeatedPointsStillFit(t *testing.T) {
	x := [][]float64{{0.5, 0.5, 0}, {0.5, 0.5, 0}, {0.1, 0.5, 0}}
	for _, form := range Forms() {
		if got := Fit(form, x, []float64{2, 2, 4}).Predict(x[2]); math.Abs(got-4) > 0.01 || Fit(form, nil, nil).Predict(x[0]) != 0 {
			t.Errorf("%s gives %v for 4", form, got)
		}
	}
}

func TestTheWeightedScore(t *testing.T) {
	if got := Weigh([]float64{10, 20, 30}, []float64{1, 5, 3}, 0.75); !slices.Equal(got, []float64{0.25, 0.375, 0.875}) {
		t.Errorf("the scores are %v", got)
	}
}

func TestAProcessKnowsHowUnsureItIs(t *testing.T) {
	x, y := sampled(60, wavy)
	var samples []Sample
	for _, point := range x {
		samples = append(samples, Sample{point, point})
	}
	p, within := NewProcess(samples, [][]float64{y, make([]float64, len(y))}), 0
	others, truth := sampled(200, wavy)
	for i, point := range others {
		means, deviations := p.Predict(Sample{point, point})
		if math.Abs(means[0]-truth[i]) < 2*deviations[0] {
			within++
		}
		if deviations[0] > 0.2 || means[1] != 0 || deviations[1] != 0 {
			t.Fatalf("at %v it says %v ± %v", point, means, deviations)
		}
	}
	if within < 170 {
		t.Errorf("%d of 200 are within two deviations", within)
	}
}
