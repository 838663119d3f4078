package geo

import (
	"cmp"
	"maps"
	"math"
	"slices"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/planar"
)

// A Mesh is the Delaunay triangulation of some points, for drawing lines between them.
type Mesh struct {
	// points ends with four far corners.
	points []orb.Point
	// triangles run counterclockwise.
	triangles [][3]int
}

// NewMesh triangulates at least one point, by the method of Bowyer (1981) and Watson (1981).
func NewMesh(points []orb.Point) *Mesh {
	n, bound := len(points), orb.MultiPoint(points).Bound()
	m := &Mesh{points: slices.Concat(points, bound.Pad(1 + 2*planar.Distance(bound.Min, bound.Max)).ToRing()[:4])}
	order := make([]int, n)
	for i := range order {
		// A shift of centimeters parts points that coincide, or share a circle as on a grid.
		sin, cos := math.Sincos(2.399963 * float64(i))
		shift := 0.01 + 0.04*math.Mod(0.618034*float64(i), 1)
		order[i], m.points[i] = i, orb.Point{points[i][0] + shift*cos, points[i][1] + shift*sin}
	}
	slices.SortStableFunc(order, func(a, b int) int { return cmp.Compare(m.points[a][0], m.points[b][0]) })
	open := []circled{m.circle(n, n+1, n+2), m.circle(n, n+2, n+3)}
	var edges [][2]int
	for _, i := range order {
		p, kept := m.points[i], open[:0]
		edges = edges[:0]
		for _, t := range open {
			switch dx := p[0] - t.center[0]; {
			case dx > 0 && dx*dx > t.squared:
				m.triangles = append(m.triangles, t.corners) // no later point can reach it
			case planar.DistanceSquared(p, t.center) < t.squared:
				c := t.corners
				edges = append(edges, [2]int{c[0], c[1]}, [2]int{c[1], c[2]}, [2]int{c[2], c[0]})
			default:
				kept = append(kept, t)
			}
		}
		open = kept
		for _, e := range edges {
			if !slices.Contains(edges, [2]int{e[1], e[0]}) {
				open = append(open, m.circle(e[0], e[1], i))
			}
		}
	}
	for _, t := range open {
		m.triangles = append(m.triangles, t.corners)
	}
	return m
}

// circled is a triangle with the circle through its corners.
type circled struct {
	corners [3]int
	center  orb.Point
	squared float64
}

func (m *Mesh) circle(a, b, c int) circled {
	o, p, q := m.points[c], m.points[a], m.points[b]
	px, py, qx, qy := p[0]-o[0], p[1]-o[1], q[0]-o[0], q[1]-o[1]
	pp, qq, d := px*px+py*py, qx*qx+qy*qy, 2*(px*qy-py*qx)
	x, y := (qy*pp-py*qq)/d, (px*qq-qx*pp)/d
	return circled{[3]int{a, b, c}, orb.Point{o[0] + x, o[1] + y}, x*x + y*y}
}

// Outlines returns the closed lines that part the chosen points from the rest, with the
// chosen on their left. cross places a corner between a chosen point and its neighbor.
func (m *Mesh) Outlines(chosen []bool, cross func(in, out orb.Point) orb.Point) []orb.Ring {
	in := func(i int) bool { return i < len(chosen) && chosen[i] }
	n, next := len(m.points), map[int]int{}
	for _, t := range m.triangles {
		from, to := -1, -1
		for k, a := range t {
			if b := t[(k+1)%3]; in(a) && !in(b) {
				from = a*n + b
			} else if !in(a) && in(b) {
				to = b*n + a
			}
		}
		if from >= 0 {
			next[from] = to
		}
	}
	var rings []orb.Ring
	for _, at := range slices.Sorted(maps.Keys(next)) {
		var ring orb.Ring
		for to, open := next[at]; open; to, open = next[at] {
			delete(next, at)
			ring, at = append(ring, cross(m.points[at/n], m.points[at%n])), to
		}
		if len(ring) >= 3 {
			rings = append(rings, append(ring, ring[0]))
		}
	}
	return rings
}
