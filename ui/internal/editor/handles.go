package editor

import (
	"math"
	"slices"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/planar"
	"github.com/paulmach/orb/simplify"

	"tollscape/geo"
	"tollscape/model/scheme"
)

// handleSpacing is the least distance, in units, between two handles. The corners between them have none at that zoom,
// and follow when one is dragged.
const handleSpacing = 22

// handled returns the indexes of a ring's corners that have handles.
func handled(ring orb.Ring, meters float64) (indexes []int) {
	for i := range len(ring) - 1 {
		if i == 0 || len(ring) <= 13 || min(planar.Distance(ring[indexes[len(indexes)-1]], ring[i]), planar.Distance(ring[0], ring[i])) >= handleSpacing*meters {
			indexes = append(indexes, i)
		}
	}
	return indexes
}

// handlesOf returns the corners of an area that have handles.
func handlesOf(area orb.MultiPolygon, meters float64) map[Corner]bool {
	set := map[Corner]bool{}
	for part, polygon := range area {
		for r, ring := range polygon {
			for _, i := range handled(ring, meters) {
				set[Corner{part, r, i}] = true
			}
		}
	}
	return set
}

// pulls returns how much of a drag of one corner each of a ring's takes: less and less, out to the next handles.
func pulls(ring orb.Ring, corner int, meters float64) []float64 {
	n, shown := len(ring)-1, handled(ring, meters)
	shares := make([]float64, n)
	shares[corner] = 1
	for _, step := range []int{1, n - 1} {
		passed, along := []int(nil), []float64{0}
		for i := corner; len(passed) == 0 || !slices.Contains(shown, i) && i != corner; {
			next := (i + step) % n
			i, passed, along = next, append(passed, next), append(along, along[len(passed)]+planar.Distance(ring[i], ring[next]))
		}
		for k, i := range passed[:len(passed)-1] {
			shares[i] = max(shares[i], 1-along[k+1]/max(along[len(passed)], 1e-9))
		}
	}
	return shares
}

// Corners counts those of the selected cordon.
func (e *Editor) Corners() (count int) {
	for range corners(e.Scheme().Cordons[e.selection.Index].Area) {
		count++
	}
	return count
}

// Simplify takes about three in four of the selected cordon's corners away: those that matter least to its shape.
func (e *Editor) Simplify() {
	e.Edit("simplify cordon", e.inCordon(func(c *scheme.Cordon) {
		for _, polygon := range c.Area {
			for i, ring := range polygon {
				for keep := max(len(ring)/4, 9); keep < len(ring); keep += keep/4 + 1 {
					if plain := simplify.Visvalingam(math.MaxFloat64, keep).Ring(ring.Clone()); geo.SelfCrossings(plain) == nil {
						polygon[i] = plain
						break
					}
				}
			}
		}
		e.selection.HasCorner = false
	}))
}
