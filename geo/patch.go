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
	if p.Radius = max(p.Radius, g.Cell); !p.Bound().Intersects(g.Bound()) {
		return
	}
	total := 1 / (g.Cell * g.Cell)
	if p.Radius < 16*g.Cell {
		total = 0
		reach, x, y := p.Radius/g.Cell, p.Center[0]/g.Cell, p.Center[1]/g.Cell
		for row, scale := math.Ceil(y-reach), 1/(reach*reach); row < y+reach; row++ {
			across := 1 - (row-y)*(row-y)*scale
			half := reach * math.Sqrt(max(0, across))
			for col := math.Ceil(x - half); col < x+half; col++ {
				u := across - (col-x)*(col-x)*scale
				total += u * u
			}
		}
		total *= 3 / (math.Pi * p.Radius * p.Radius)
	}
	scale, inverse := 3/(math.Pi*p.Radius*p.Radius*total), 1/(p.Radius*p.Radius)
	g.Within(p.Bound(), func(index int, c orb.Point) {
		if u := 1 - planar.DistanceSquared(p.Center, c)*inverse; u > 0 {
			visit(index, u*u*scale)
		}
	})
}
