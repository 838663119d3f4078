// Package pareto compares scores that have several aims, and limits. Lower is always better.
package pareto

import (
	"cmp"
	"math"
	"slices"
)

// A Score is the outcome of one evaluation. The zero value is one that failed.
type Score struct {
	Aims []float64
	// Excess is by limit, and above zero where that is missed.
	Excess []float64
	// Readings are what a controller measures.
	Readings []float64
}

// Failed reports whether the evaluation gave no figures.
func (s Score) Failed() bool { return s.Aims == nil }

// Violation sums the excess over the missed limits.
func (s Score) Violation() (sum float64) {
	if s.Failed() {
		return math.Inf(1)
	}
	for _, excess := range s.Excess {
		sum += max(0, excess)
	}
	return sum
}

// Feasible reports whether every limit is met.
func (s Score) Feasible() bool { return s.Violation() == 0 }

// Compare orders scores by their violation, and then by their aims in turn (Deb, 2000).
func Compare(a, b Score) int {
	return cmp.Or(cmp.Compare(a.Violation(), b.Violation()), slices.Compare(a.Aims, b.Aims))
}

// Better reports whether s comes first by Compare.
func (s Score) Better(other Score) bool { return Compare(s, other) < 0 }

// Dominates reports whether s misses the limits by less or, if neither misses them, is
// better in one aim and worse in none (Deb et al., 2002).
func (s Score) Dominates(other Score) bool {
	if own, others := s.Violation(), other.Violation(); own > 0 || others > 0 {
		return own < others
	}
	better := false
	for k, aim := range s.Aims {
		if aim > other.Aims[k] {
			return false
		}
		better = better || aim < other.Aims[k]
	}
	return better
}

// Order returns the indexes from 0 to n, sorted and otherwise as they come.
func Order(n int, compare func(i, j int) int) []int {
	order := make([]int, n)
	for i := range order {
		order[i] = i
	}
	slices.SortStableFunc(order, compare)
	return order
}

// Ranked returns the indexes of scores, the best first by Compare.
func Ranked(scores []Score) []int {
	return Order(len(scores), func(i, j int) int { return Compare(scores[i], scores[j]) })
}

// Pick returns the items at some indexes.
func Pick[T any](items []T, indexes []int) []T {
	picked := make([]T, len(indexes))
	for k, i := range indexes {
		picked[k] = items[i]
	}
	return picked
}

// A Frame is the range of each aim over some scores.
type Frame struct {
	Low, High []float64
}

// FrameOf returns the range of the scores that did not fail.
func FrameOf(scores []Score) (f Frame) {
	for _, s := range scores {
		if f.Low == nil {
			f.Low, f.High = slices.Clone(s.Aims), slices.Clone(s.Aims)
		}
		for k, aim := range s.Aims {
			f.Low[k], f.High[k] = min(f.Low[k], aim), max(f.High[k], aim)
		}
	}
	return f
}

// Span is the width of an aim's range, or 1 where it has none.
func (f Frame) Span(aim int) float64 { return cmp.Or(f.High[aim]-f.Low[aim], 1) }

// Scaled returns aims as shares of their ranges.
func (f Frame) Scaled(aims []float64) []float64 {
	scaled := make([]float64, len(aims))
	for k, aim := range aims {
		scaled[k] = (aim - f.Low[k]) / f.Span(k)
	}
	return scaled
}

// Distance is that between two sets of aims, each aim as a share of its range.
func (f Frame) Distance(a, b []float64) (sum float64) {
	for k := range a {
		d := (a[k] - b[k]) / f.Span(k)
		sum += d * d
	}
	return math.Sqrt(sum)
}
