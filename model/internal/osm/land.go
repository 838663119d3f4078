package osm

import (
	"cmp"
	"maps"
	"math"
	"slices"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/clip"
	orbgeo "github.com/paulmach/orb/geo"

	"tollscape/geo"
)

// eachArea visits the closed ways and the multipolygons whose tags are wanted.
func (d *Data) eachArea(wanted func(tags) bool, visit func(tags, orb.MultiPolygon)) {
	for _, w := range d.ways {
		if len(w.nodes) > 3 && w.nodes[0] == w.nodes[len(w.nodes)-1] && wanted(w.tags) {
			if rings := d.rings([][]int64{w.nodes}); rings != nil {
				visit(w.tags, orb.MultiPolygon{{rings[0]}})
			}
		}
	}
	nodesOf := func(ids []int64) (lists [][]int64) {
		for _, id := range ids {
			if i, found := slices.BinarySearchFunc(d.ways, id, func(w way, id int64) int { return cmp.Compare(w.id, id) }); found {
				lists = append(lists, d.ways[i].nodes)
			}
		}
		return lists
	}
	for _, r := range d.relations {
		if !wanted(r.tags) {
			continue
		}
		if outers := d.rings(chains(nodesOf(r.outers), true)); outers != nil {
			visit(r.tags, geo.Nest(outers, d.rings(chains(nodesOf(r.inners), true))))
		}
	}
}

// rings closes each chain that an extract has cut, by a straight line.
func (d *Data) rings(chains [][]int64) (rings []orb.Ring) {
	for _, chain := range chains {
		ring := orb.Ring(d.Line(chain))
		if len(ring) > 2 && !ring.Closed() {
			ring = append(ring, ring[0])
		}
		if len(ring) > 3 {
			rings = append(rings, ring)
		}
	}
	return rings
}

// chains joins lists of nodes end to end, and turns them around for that if they may be.
func chains(lists [][]int64, mayTurn bool) (joined [][]int64) {
	ends, taken := map[int64][]int{}, make([]bool, len(lists))
	for i, list := range lists {
		if taken[i] = len(list) < 2; !taken[i] {
			ends[list[0]], ends[list[len(list)-1]] = append(ends[list[0]], i), append(ends[list[len(list)-1]], i)
		}
	}
	for i, list := range lists {
		if taken[i] {
			continue
		}
		chain := slices.Clone(list)
		taken[i] = true
		for _, backward := range []bool{false, true} {
			for chain[0] != chain[len(chain)-1] {
				end := chain[len(chain)-1]
				k := slices.IndexFunc(ends[end], func(k int) bool { return !taken[k] && (mayTurn || (lists[k][0] == end) != backward) })
				if k < 0 {
					break
				}
				next := slices.Clone(lists[ends[end][k]])
				if next[0] != end {
					slices.Reverse(next)
				}
				chain, taken[ends[end][k]] = append(chain, next[1:]...), true
			}
			slices.Reverse(chain)
		}
		joined = append(joined, chain)
	}
	return joined
}

// An Area is a lake or a park.
type Area struct {
	Name  string
	Water bool
	Shape orb.MultiPolygon
}

// Areas returns the parks, and then the water. The sea is cut to a bound.
func (d *Data) Areas(bound orb.Bound) (areas []Area) {
	const least = 400 // m²
	isWater := func(t tags) bool {
		return t.get("natural") == "water" || t.get("waterway") == "riverbank" || t.get("landuse") == "reservoir"
	}
	isPark := func(t tags) bool {
		return t.get("leisure") == "park" || t.get("natural") == "wood" || slices.Contains([]string{"forest", "cemetery", "recreation_ground"}, t.get("landuse"))
	}
	for i, wanted := range []func(tags) bool{isPark, isWater} {
		d.eachArea(wanted, func(t tags, shape orb.MultiPolygon) {
			if orbgeo.Area(shape) >= least {
				areas = append(areas, Area{t.get("name"), i == 1, shape})
			}
		})
	}
	if sea := d.sea(bound); len(sea) > 0 {
		areas = append(areas, Area{Water: true, Shape: sea})
	}
	return areas
}

// sea closes the coastlines, which have the water on their right, clockwise along a bound.
func (d *Data) sea(b orb.Bound) orb.MultiPolygon {
	var lists [][]int64
	for _, w := range d.ways {
		if w.tags.get("natural") == "coastline" {
			lists = append(lists, w.nodes)
		}
	}
	var shores []orb.LineString
	var waters, islands []orb.Ring
	for _, chain := range chains(lists, false) {
		for _, line := range clip.LineString(b, d.Line(chain)) {
			if orb.Ring(line).Closed() {
				islands = append(islands, orb.Ring(line))
			} else if len(line) > 1 {
				shores = append(shores, line)
			}
		}
	}
	corners := []orb.Point{b.Min, b.LeftTop(), b.Max, b.RightBottom()}
	// around returns the nearest place on the bound, and how far around that is, from 0 to 4.
	around := func(p orb.Point) (orb.Point, float64) {
		x, y := (p[0]-b.Left())/(b.Right()-b.Left()), (p[1]-b.Bottom())/(b.Top()-b.Bottom())
		distances := []float64{x, 1 - y, 1 - x, y}
		side := max(0, slices.Index(distances, slices.Min(distances)))
		along := []float64{y, x, 1 - y, 1 - x}[side]
		return geo.Between(corners[side], corners[(side+1)%4], along), float64(side) + along
	}
	taken := make([]bool, len(shores))
	for first := range shores {
		var ring orb.Ring
		for i := first; !taken[i]; {
			start, _ := around(shores[i][0])
			end, from := around(shores[i][len(shores[i])-1])
			ring, taken[i] = append(append(append(ring, start), shores[i]...), end), true
			least := math.Inf(1)
			for k, shore := range shores {
				if _, to := around(shore[0]); math.Mod(to-from+4, 4) < least && (!taken[k] || k == first) {
					i, least = k, math.Mod(to-from+4, 4)
				}
			}
			for corner := int(from) + 1; float64(corner) < from+least && least < 5; corner++ {
				ring = append(ring, corners[corner%4])
			}
		}
		if ring != nil {
			waters = append(waters, append(ring, ring[0]))
		}
	}
	return geo.Nest(waters, islands)
}

// A Place is a named part of a town.
type Place struct {
	Name  string
	Point orb.Point
}

// Places returns the towns and their parts, the larger kinds first.
func (d *Data) Places() (places []Place) {
	ids := slices.Sorted(maps.Keys(d.tagged))
	for _, kind := range []string{"town", "suburb", "village", "quarter", "neighbourhood"} { //nolint:misspell // the tag's own spelling
		for _, id := range ids {
			if p, known := d.point(id); known && d.tagged[id].get("place") == kind && d.tagged[id].get("name") != "" {
				places = append(places, Place{d.tagged[id].get("name"), p})
			}
		}
	}
	return places
}

// A Building has the floor, in m², that is homes and that is workplaces.
type Building struct {
	Point       orb.Point
	Homes, Work float64
}

// Buildings takes one of no stated use as half homes, and one of no stated height as two floors, or four of flats.
func (d *Data) Buildings() (buildings []Building) {
	d.eachArea(func(t tags) bool { return t.get("building") != "" }, func(t tags, shape orb.MultiPolygon) {
		homes, work, floors := 0.0, 1.0, 2.0
		switch t.get("building") {
		case "apartments", "residential", "dormitory":
			homes, work, floors = 1, 0, 4
		case "house", "detached", "semidetached_house", "terrace", "bungalow":
			homes, work, floors = 1, 0, 1.5
		case "yes":
			homes, work = 0.5, 0.5
		case "no", "garage", "garages", "shed", "roof", "carport", "hut", "parking", "ruins", "greenhouse", "barn", "church", "cathedral", "service", "construction":
			return
		}
		floor := orbgeo.Area(shape) * min(cmp.Or(numberIn(t.get("building:levels")), numberIn(t.get("height"))/3.2, floors), 150)
		buildings = append(buildings, Building{shape.Bound().Center(), homes * floor, work * floor})
	})
	return buildings
}
