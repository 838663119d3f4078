package pareto

import (
	"cmp"
	"math"
	"slices"
)

// Front returns the indexes of the scores that none dominates, in the order of Compare.
// Of equal scores it keeps the first, and of failed ones none.
func Front(scores []Score) (front []int) {
	for _, i := range Ranked(scores) {
		if !scores[i].Failed() && !slices.ContainsFunc(front, func(j int) bool { return scores[j].Dominates(scores[i]) || Compare(scores[j], scores[i]) == 0 }) {
			front = append(front, i)
		}
	}
	return front
}

// Fronts is the fast non-dominated sort of Deb et al. (2002).
func Fronts(scores []Score) (fronts [][]int) {
	dominated, dominators := make([][]int, len(scores)), make([]int, len(scores))
	var front []int
	for p := range scores {
		for q := range scores {
			if scores[p].Dominates(scores[q]) {
				dominated[p] = append(dominated[p], q)
			} else if scores[q].Dominates(scores[p]) {
				dominators[p]++
			}
		}
		if dominators[p] == 0 {
			front = append(front, p)
		}
	}
	for front != nil {
		fronts, front = append(fronts, front), nil
		for _, p := range fronts[len(fronts)-1] {
			for _, q := range dominated[p] {
				if dominators[q]--; dominators[q] == 0 {
					front = append(front, q)
				}
			}
		}
	}
	return fronts
}

// Crowding returns the crowding distance of each score of one front (Deb et al., 2002).
func Crowding(front []Score) []float64 {
	distances, frame := make([]float64, len(front)), FrameOf(front)
	for k := range frame.Low {
		order := Order(len(front), func(i, j int) int { return cmp.Compare(front[i].Aims[k], front[j].Aims[k]) })
		for place, i := range order {
			if place == 0 || place == len(order)-1 {
				distances[i] = math.Inf(1)
			} else {
				distances[i] += (front[order[place+1]].Aims[k] - front[order[place-1]].Aims[k]) / frame.Span(k)
			}
		}
	}
	return distances
}

// Hypervolume returns the volume that the feasible scores dominate, up to a reference point.
func Hypervolume(scores []Score, reference []float64) float64 {
	var points [][]float64
	for _, s := range scores {
		within := s.Feasible()
		for k, aim := range s.Aims {
			within = within && aim < reference[k]
		}
		if within {
			points = append(points, s.Aims)
		}
	}
	return volume(points, reference)
}

// volume adds up slices along the last aim.
func volume(points [][]float64, reference []float64) (sum float64) {
	last := len(reference) - 1
	points = slices.SortedFunc(slices.Values(points), func(a, b []float64) int { return cmp.Compare(a[last], b[last]) })
	least := reference[0]
	for i, p := range points {
		top := reference[last]
		if i+1 < len(points) {
			top = points[i+1][last]
		}
		switch least = min(least, p[0]); last {
		case 0:
			sum += top - p[0]
		case 1:
			sum += (top - p[1]) * (reference[0] - least)
		default:
			sum += (top - p[last]) * volume(points[:i+1], reference[:last])
		}
	}
	return sum
}

// Reference returns a point a tenth of each range beyond the frame, so that the ends of a
// front count in its hypervolume.
func (f Frame) Reference() []float64 {
	reference := make([]float64, len(f.High))
	for k, high := range f.High {
		reference[k] = high + 0.1*f.Span(k)
	}
	return reference
}
