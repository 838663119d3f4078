package geo

import (
	"math"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/planar"
)

// A Patch spreads something over an area of which only the center and the size
// are known. Its density falls smoothly to zero at Radius, so that neighboring
// patches blend into one surface.
type Patch struct {
	Center orb.Point
	Radius float64
}

// PatchOfArea returns the patch that stands for an area. Three fifths of it
// lie within a disc of that area, and the rest overlaps its neighbors just
// enough for a lattice of equal patches to come out level.
func PatchOfArea(center orb.Point, area float64) Patch {
	return Patch{Center: center, Radius: 1.1 * math.Sqrt(area)}
}

// Bound encloses the patch.
func (p Patch) Bound() orb.Bound { return p.Center.Bound().Pad(p.Radius) }

// Density is the share of the whole in each square meter at a point.
func (p Patch) Density(at orb.Point) float64 {
	r2 := p.Radius * p.Radius
	u := 1 - planar.DistanceSquared(p.Center, at)/r2
	if u <= 0 {
		return 0
	}
	return 3 * u * u / (math.Pi * r2)
}

// Spread calls visit with each cell's share of the patch. The shares sum to
// one, less whatever lies beyond the grid. A patch smaller than a cell is
// widened to one, so that it cannot fall between the centers.
func (p Patch) Spread(g Grid, visit func(index int, share float64)) {
	p.Radius = max(p.Radius, g.Cell)
	total := 1 / (g.Cell * g.Cell)
	if p.Radius < 16*g.Cell {
		total = 0
		GridOver(p.Bound(), g.Cell).Within(p.Bound(), func(_ int, c orb.Point) { total += p.Density(c) })
	}
	g.Within(p.Bound(), func(index int, c orb.Point) {
		if d := p.Density(c); d > 0 {
			visit(index, d/total)
		}
	})
}
