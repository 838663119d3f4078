package geo

import (
	"maps"
	"slices"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/planar"
)

// Isolines returns the closed lines around where a raster is above a level, by
// marching squares. Each keeps the higher ground on its left, so holes run clockwise.
// Those that meet the raster's edge are closed just beyond it.
func (r *Raster) Isolines(level float64) []orb.Ring {
	// An edge joins a lattice point to the next one east or north.
	type edge struct {
		col, row int
		north    bool
	}
	height := func(col, row int) (above float64, known bool) {
		if col < 0 || row < 0 || col >= r.Cols || row >= r.Rows {
			return 0, false
		}
		return float64(r.Values[row*r.Cols+col]) - level, true
	}
	next := map[int]edge{}
	index := func(e edge) int {
		if e.north {
			return 2*((e.row+1)*(r.Cols+2)+e.col+1) + 1
		}
		return 2 * ((e.row+1)*(r.Cols+2) + e.col + 1)
	}
	for row := -1; row < r.Rows; row++ {
		for col := -1; col < r.Cols; col++ {
			var high [4]bool // counterclockwise from the southwest
			for i, corner := range [4][2]int{{0, 0}, {1, 0}, {1, 1}, {0, 1}} {
				above, _ := height(col+corner[0], row+corner[1])
				high[i] = above > 0
			}
			for side := range 4 {
				if !high[side] || high[(side+1)%4] {
					continue
				}
				out := side + 1
				for !high[(out+1)%4] {
					out++
				}
				sides := [4]edge{{col, row, false}, {col + 1, row, true}, {col, row + 1, false}, {col, row, true}}
				next[index(sides[side])] = sides[out%4]
			}
		}
	}
	place := func(e edge) orb.Point {
		col, row := e.col+1, e.row
		if e.north {
			col, row = e.col, e.row+1
		}
		a, knownA := height(e.col, e.row)
		b, knownB := height(col, row)
		t := 0.5
		if knownA && knownB {
			t = min(max(a/(a-b), 0.05), 0.95) // which keeps rings from touching
		}
		return orb.Point{(float64(r.Col0+e.col) + t*float64(col-e.col)) * r.Cell, (float64(r.Row0+e.row) + t*float64(row-e.row)) * r.Cell}
	}
	var rings []orb.Ring
	for _, at := range slices.Sorted(maps.Keys(next)) {
		var ring orb.Ring
		for e, open := next[at]; open; e, open = next[at] {
			delete(next, at)
			ring, at = append(ring, place(e)), index(e)
		}
		if ring != nil {
			rings = append(rings, append(ring, ring[0]))
		}
	}
	return rings
}

// Above returns the area where a raster is above a level.
func (r *Raster) Above(level float64) (area orb.MultiPolygon) {
	var holes []orb.Ring
	var bounds []orb.Bound
	for _, ring := range r.Isolines(level) {
		if ring.Orientation() == orb.CW {
			holes = append(holes, ring)
		} else {
			area, bounds = append(area, orb.Polygon{ring}), append(bounds, ring.Bound())
		}
	}
	for _, hole := range holes {
		owner := -1
		for i, b := range bounds {
			if b.Contains(hole[0]) && (owner < 0 || bounds[owner].Contains(b.Min) && bounds[owner].Contains(b.Max)) && planar.RingContains(area[i][0], hole[0]) {
				owner = i
			}
		}
		if owner >= 0 {
			area[owner] = append(area[owner], hole)
		}
	}
	return area
}
