package schedules

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"tollscape/solver/internal/method"
)

// Control is the day-to-day PI controller of Gu (2019), section 3.3, with one loop for each step. It reads each
// step's highest density off the scores. Two rates are set at once if the space has their ratio (equation 3.11), and
// otherwise one after the other, with the first kept at half of what it takes alone (equation 3.20).
func Control(s *Space, p method.Plan, try method.Try) {
	const kept = 0.5
	first, fixed := s.Rates[0], make([]float64, s.Steps*len(s.Rates))
	if len(s.Rates) == 1 || s.Ratio > 0 {
		highest := first.Max
		if s.Ratio > 0 {
			highest = max(highest, s.Rates[1].Max/s.Ratio)
		}
		s.settle(try, math.MaxInt, method.Ladder{Min: first.Min, Max: highest, Step: first.Step}, func(tolls []float64) method.Point {
			second := floats.ScaleTo(make([]float64, s.Steps), s.Ratio, tolls)
			return s.point(slices.Concat(tolls, second)[:len(fixed)])
		})
		return
	}
	alone := s.settle(try, p.Budget/2, first.Ladder, func(tolls []float64) method.Point {
		copy(fixed, tolls)
		point := s.point(fixed)
		point.Probe = slices.Max(tolls) > first.Min
		return point
	})
	floats.Scale(kept, alone)
	s.settle(try, math.MaxInt, s.Rates[1].Ladder, func(tolls []float64) method.Point { return s.point(slices.Concat(alone, tolls)) })
}

// settle runs the loops until the densities are on target, or the tolls have nowhere to go, and returns the tolls.
//
// It tunes its own gains. The first move takes the fullest step to a fifth of the highest toll. From then on the
// integral gain is most of the inverse of the slope that the last move showed, and the proportional gain a fifth of that.
func (s *Space) settle(try method.Try, rounds int, ladder method.Ladder, design func(tolls []float64) method.Point) []float64 {
	const tolerance, patience = 0.004, 12
	tolls, last := slices.Repeat([]float64{ladder.Min}, s.Steps), make([]float64, s.Steps)
	var before, best []float64
	gain, least, stalls := 0.0, math.Inf(1), 0
	for range rounds {
		score := try([]method.Point{design(tolls)})[0]
		if stalls++; score.Failed() && (before == nil || stalls >= patience) {
			break
		}
		if score.Failed() {
			floats.Add(tolls, last)
			floats.Scale(0.5, tolls)
			continue
		}
		densities, worst := score.Readings[:s.Steps], 0.0
		for h, density := range densities {
			// A step that is under the target with no toll is as good as it can be.
			if over := density/s.Target - 1; over > 0 || tolls[h] > ladder.Min {
				worst = max(worst, math.Abs(over))
			}
		}
		if worst < least-tolerance/10 {
			least, stalls, best = worst, 0, slices.Clone(tolls)
		}
		if worst < tolerance || stalls >= patience {
			break
		}
		if before == nil {
			gain, before = ladder.Max/5/(worst*s.Target), densities
		} else {
			moved, answered := floats.SubTo(make([]float64, s.Steps), tolls, last), floats.SubTo(make([]float64, s.Steps), before, densities)
			wanted := 2 * gain
			if slope := floats.Dot(moved, answered); slope > 0 {
				wanted = 0.7 * floats.Dot(moved, moved) / slope
			}
			gain = min(max(wanted, gain/4), 2*gain, ladder.Max/5/(worst*s.Target))
		}
		copy(last, tolls)
		for h, density := range densities {
			tolls[h] = min(max(tolls[h]+gain/5*(density-before[h])+gain*(density-s.Target), ladder.Min), ladder.Max)
		}
		before = densities
	}
	if best == nil {
		return tolls
	}
	return best
}
