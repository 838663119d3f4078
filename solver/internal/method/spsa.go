package method

import (
	"math"
	"slices"

	"tollscape/solver/internal/pareto"
)

// A penalty turns a score into one number, by the penalty function method. Gu (2019) weighs a violation by 10 in
// the thesis's own units. Here the unit is the range of the aim over the first designs.
type penalty struct{ worst, span float64 }

func newPenalty(first []pareto.Score) penalty {
	if frame := pareto.FrameOf(first); frame.Low != nil {
		return penalty{frame.High[0], frame.Span(0)}
	}
	return penalty{span: 1}
}

func (p penalty) of(s pareto.Score) float64 {
	if s.Failed() {
		return p.worst + p.span
	}
	return s.Aims[0] + 10*p.span*s.Violation()
}

// SPSA is simultaneous perturbation stochastic approximation, as Gu (2019) gives it in section 6.1, with the gains
// that Spall (1998) advises.
func SPSA(c Cube, p Plan, try Try) {
	const alpha, gamma, reach, firstStep, calibrations = 0.602, 0.101, 0.08, 0.08, 4
	x, stability := slices.Clone(c.Start), 0.1*float64(p.Budget)/2
	// pair returns a random perturbation, and the designs on both sides.
	pair := func(i int) (perturbation []float64, designs [][]float64) {
		designs = [][]float64{slices.Clone(x), slices.Clone(x)}
		for j := range x {
			perturbation = append(perturbation, p.Sign()*max(reach/math.Pow(float64(i+1), gamma), c.Finest))
			designs[0][j], designs[1][j] = min(max(x[j]+perturbation[j], 0), 1), min(max(x[j]-perturbation[j], 0), 1)
		}
		return perturbation, designs
	}
	var first [][]float64
	for range calibrations {
		_, designs := pair(1)
		first = append(first, designs...)
	}
	scores := c.score(try, first)
	weigh, slope := newPenalty(scores), 1e-300
	for two := range slices.Chunk(scores, 2) {
		slope += math.Abs(weigh.of(two[0])-weigh.of(two[1])) / (2 * reach) / calibrations
	}
	gain := firstStep * math.Pow(stability+1, alpha) / slope
	for i := 1; ; i++ {
		perturbation, designs := pair(i)
		if i%5 == 0 {
			designs = append(designs, slices.Clone(x)) // only what has been evaluated can be the answer
		}
		scores := c.score(try, designs)
		for j := range x {
			step := gain / math.Pow(stability+float64(i), alpha) * (weigh.of(scores[0]) - weigh.of(scores[1])) / (2 * perturbation[j])
			x[j] = min(max(x[j]-min(max(step, -firstStep), firstStep), 0), 1)
		}
	}
}
