package method

import (
	"cmp"
	"maps"
	"math"
	"slices"

	"tollscape/solver/internal/pareto"
)

// A box is one of DIRECT's hyperrectangles.
type box struct {
	center []float64
	// cuts counts, by dimension, how often its side has been divided in three.
	cuts  []int
	value float64
}

// radius is the distance from its center to its corners.
func (b *box) radius() (sum float64) {
	for _, cuts := range slices.Sorted(slices.Values(b.cuts)) {
		sum += math.Pow(9, -float64(cuts))
	}
	return math.Sqrt(sum) / 2
}

// samples returns the centers of the outer thirds along each of its longest sides, and those dimensions.
func (b *box) samples() (centers [][]float64, along []int) {
	for j, cuts := range b.cuts {
		if cuts > slices.Min(b.cuts) {
			continue
		}
		for _, sign := range []float64{1, -1} {
			center := slices.Clone(b.center)
			center[j] += sign * math.Pow(3, -float64(cuts+1))
			centers = append(centers, center)
		}
		along = append(along, j)
	}
	return centers, along
}

// DIRECT is the method of Jones, Perttunen and Stuckman (1993), as Gu (2019) gives it in section 6.2.
func DIRECT(c Cube, _ Plan, try Try) {
	whole := &box{center: slices.Repeat([]float64{0.5}, len(c.Start)), cuts: make([]int, len(c.Start))}
	first, _ := whole.samples()
	scores := c.score(try, append(first, whole.center))
	weigh := newPenalty(scores)
	whole.value = weigh.of(scores[len(first)])
	for boxes := []*box{whole}; ; {
		chosen := potentiallyOptimal(boxes, c.Finest)
		if chosen == nil {
			return
		}
		for _, b := range chosen {
			centers, along := b.samples()
			scores := c.score(try, centers)
			least := func(k int) float64 { return min(weigh.of(scores[2*k]), weigh.of(scores[2*k+1])) }
			for _, k := range pareto.Order(len(along), func(i, j int) int { return cmp.Compare(least(i), least(j)) }) {
				b.cuts[along[k]]++
				for side := 2 * k; side < 2*k+2; side++ {
					boxes = append(boxes, &box{centers[side], slices.Clone(b.cuts), weigh.of(scores[side])})
				}
			}
		}
	}
}

// potentiallyOptimal applies equations 6.3 and 6.4 to the boxes that are still wider than matters.
func potentiallyOptimal(boxes []*box, finest float64) (chosen []*box) {
	const epsilon = 1e-4
	bySize, least := map[float64]*box{}, math.Inf(1)
	for _, b := range boxes {
		least = min(least, b.value)
		if radius := b.radius(); math.Pow(3, -float64(slices.Min(b.cuts))) > finest && (bySize[radius] == nil || b.value < bySize[radius].value) {
			bySize[radius] = b
		}
	}
	radii := slices.Sorted(maps.Keys(bySize))
	for i, radius := range radii {
		b, low, high := bySize[radius], 0.0, math.Inf(1)
		for j, other := range radii {
			if slope := (bySize[other].value - b.value) / (other - radius); j < i {
				low = max(low, slope)
			} else if j > i {
				high = min(high, slope)
			}
		}
		if high > 0 && low <= high && b.value-high*radius <= least-epsilon*math.Abs(least) {
			chosen = append(chosen, b)
		}
	}
	return chosen
}
