package city

import (
	"math"
	"slices"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/planar"

	"tollscape/geo"
)

// A corner is a junction's place in its district's grid.
type corner struct {
	district *district
	col, row int
}

// layStreets gives each district a bent grid of junctions, and joins neighbors.
// Where grids meet each other or a main road, the joins come out irregular.
func (b *builder) layStreets() {
	corners := map[int32]corner{}
	for i := range districts {
		d := &districts[i]
		sin, cos := math.Sincos(radians(d.grain))
		for row := -12; row <= 12; row++ {
			for col := -12; col <= 12; col++ {
				u, v := 1.12*d.block*float64(col), 0.89*d.block*float64(row)
				p := orb.Point{d.center()[0] + u*cos - v*sin, d.center()[1] + u*sin + v*cos}
				p[0] += 70*math.Sin(p[1]/520) + 0.045*d.block*b.random.NormFloat64()
				p[1] += 70*math.Sin(p[0]/610+1) + 0.045*d.block*b.random.NormFloat64()
				if districtAt(p) == d && b.open(p) && b.clearOf(p, 0.5*d.block) {
					corners[b.addNode(p, true)] = corner{d, col, row}
				}
			}
		}
	}
	main := slices.Clone(b.streets)
	for i, from := range b.junctions {
		for _, to := range b.junctions[i+1:] {
			ca, gridA := corners[from]
			cb, gridB := corners[to]
			if !gridA && !gridB || !b.neighbors(from, to) || b.blocked(from, to, main) {
				continue
			}
			s := street{a: from, b: to, class: local, name: districtAt(b.point(from)).name + " street"}
			through := func(c corner) bool { return c.col%3 == 0 || c.row%3 == 0 }
			if ca.district == cb.district && (ca.col == cb.col && ca.col%3 == 0 || ca.row == cb.row && ca.row%3 == 0) ||
				ca.district != cb.district && through(ca) && through(cb) {
				s.class = collector
			} else if b.random.Float64() < 0.07 {
				continue
			}
			b.streets = append(b.streets, s)
		}
	}
	b.dropIslands()
}

// clearOf reports whether a point keeps a distance from every junction.
func (b *builder) clearOf(p orb.Point, distance float64) bool {
	return !slices.ContainsFunc(b.junctions, func(n int32) bool { return planar.DistanceSquared(b.point(n), p) < distance*distance })
}

// neighbors reports whether two junctions are close, and no third sees them at
// a wide angle. That keeps the sides of a block and drops its diagonals.
func (b *builder) neighbors(from, to int32) bool {
	const longest, widest = 640, 0.26 // the cosine of 75°
	p, q := b.point(from), b.point(to)
	if planar.DistanceSquared(p, q) > longest*longest {
		return false
	}
	return !slices.ContainsFunc(b.junctions, func(n int32) bool {
		o := b.point(n)
		if n == from || n == to || planar.DistanceSquared(o, p) > longest*longest {
			return false
		}
		return (p[0]-o[0])*(q[0]-o[0])+(p[1]-o[1])*(q[1]-o[1]) < widest*planar.Distance(o, p)*planar.Distance(o, q)
	})
}

// blocked reports whether the river, a park or a main road is in the way. A few
// streets pass under the motorway.
func (b *builder) blocked(from, to int32, main []street) bool {
	p, q := b.point(from), b.point(to)
	if middle := geo.Between(p, q, 0.5); crossesRiver(p, q) || nearRiver(middle, 10) || b.inPark(middle) {
		return true
	}
	shortened := orb.LineString{geo.Between(p, q, 0.02), geo.Between(p, q, 0.98)}
	for _, s := range main {
		line := slices.Concat([]orb.Point{b.point(s.a)}, s.via, []orb.Point{b.point(s.b)})
		if _, crosses := geo.FirstCrossing(shortened, orb.MultiPolygon{{line}}); crosses {
			return s.class != motorway || b.random.Float64() > 0.3
		}
	}
	return false
}

// dropIslands removes the junctions that cannot be reached from the center.
func (b *builder) dropIslands() {
	reached := make([]bool, len(b.net.Nodes))
	reached[0] = true
	for grown := true; grown; {
		grown = false
		for _, s := range b.streets {
			if reached[s.a] != reached[s.b] {
				reached[s.a], reached[s.b], grown = true, true, true
			}
		}
	}
	b.streets = slices.DeleteFunc(b.streets, func(s street) bool { return !reached[s.a] })
	b.junctions = slices.DeleteFunc(b.junctions, func(n int32) bool { return !reached[n] })
}
