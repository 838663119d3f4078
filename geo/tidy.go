package geo

import (
	"cmp"
	"math"
	"slices"
	"sort"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/planar"
)

// turn is twice the area of a triangle, above zero if it runs counterclockwise.
func turn(a, b, c orb.Point) float64 { return (b[0]-a[0])*(c[1]-a[1]) - (b[1]-a[1])*(c[0]-a[0]) }

// cosine is that of the angle at b.
func cosine(a, b, c orb.Point) float64 {
	return ((a[0]-b[0])*(c[0]-b[0]) + (a[1]-b[1])*(c[1]-b[1])) / math.Sqrt(planar.DistanceSquared(a, b)*planar.DistanceSquared(c, b))
}

// LeastAngle returns a closed ring's sharpest corner, whichever way it points, in radians.
func LeastAngle(ring orb.Ring) float64 {
	n, most := len(ring)-1, -1.0
	for i := range n {
		most = max(most, cosine(ring[(i+n-1)%n], ring[i], ring[i+1]))
	}
	return math.Acos(min(most, 1))
}

// Convexity returns the share of its convex hull that a closed ring fills.
func Convexity(ring orb.Ring) float64 {
	points := slices.SortedFunc(slices.Values(ring[1:]), func(a, b orb.Point) int { return cmp.Or(cmp.Compare(a[0], b[0]), cmp.Compare(a[1], b[1])) })
	hull := make(orb.Ring, 0, 2*len(points))
	for range 2 {
		first := len(hull)
		for _, p := range points {
			for len(hull) >= first+2 && turn(hull[len(hull)-2], hull[len(hull)-1], p) <= 0 {
				hull = hull[:len(hull)-1]
			}
			hull = append(hull, p)
		}
		slices.Reverse(points)
	}
	return math.Abs(planar.Area(ring) / planar.Area(hull))
}

// Encloses reports whether a ring, closed or not, holds a point, by the even-odd rule.
// It is several times quicker than planar.RingContains, and undecided on the boundary.
func Encloses(ring orb.Ring, p orb.Point) (inside bool) {
	a := ring[len(ring)-1]
	for _, b := range ring {
		if (a[1] > p[1]) != (b[1] > p[1]) && (turn(a, b, p) > 0) == (b[1] > a[1]) {
			inside = !inside
		}
		a = b
	}
	return inside
}

// A Tidier takes corners out of boundaries.
type Tidier struct {
	// Posts stay on their side of the boundary, and Clearance from it if they were.
	Posts     []orb.Point
	Clearance float64
	// LeastAngle is the sharpest corner that it makes, in radians.
	LeastAngle float64
	// Allows says where a corner may go.
	Allows func(orb.Point) bool
}

// Tidy returns a simple closed ring with few corners, though at least four. It makes the
// smallest changes first: dropping a corner, or merging two.
func (t Tidier) Tidy(ring orb.Ring) orb.Ring {
	t.Posts = slices.SortedFunc(slices.Values(t.Posts), func(a, b orb.Point) int { return cmp.Compare(a[0], b[0]) })
	corners, whole := slices.Clone(ring[1:]), math.Abs(planar.Area(ring))
	for most := t.Clearance * t.Clearance; most < whole; most *= 2 {
		for i := 0; i < len(corners) && len(corners) > 4; i++ {
			if next := t.shorten(corners, i, most); next != nil {
				corners = next
			}
		}
	}
	return append(corners, corners[0])
}

// shorten does without corner i, if that changes little enough area.
func (t Tidier) shorten(corners orb.Ring, i int, most float64) orb.Ring {
	n := len(corners)
	at := func(k int) orb.Point { return corners[(i+k+n)%n] }
	a, b, c, d := at(-1), at(0), at(1), at(2)
	if math.Abs(turn(a, b, c)) <= most && t.permits(corners, i, c) {
		return slices.Delete(corners, i, i+1)
	}
	merged := []orb.Point{Between(b, c, 0.5)}
	if across := turn(a, b, d) - turn(a, b, c); across != 0 {
		meeting := Between(c, d, -turn(a, b, c)/across)
		merged = append(merged, meeting, Between(merged[0], meeting, 0.5), Between(b, meeting, 0.5), Between(c, meeting, 0.5))
	}
	for _, p := range merged {
		if math.Abs(turn(a, b, p))+math.Abs(turn(b, c, p))+math.Abs(turn(c, d, p)) <= most && t.Allows(p) && t.permits(corners, i, p) {
			corners[(i+1)%n] = p
			return slices.Delete(corners, i, i+1)
		}
	}
	return nil
}

// permits reports whether corner i and the next may give way to one at p.
func (t Tidier) permits(corners orb.Ring, i int, p orb.Point) bool {
	n := len(corners)
	at := func(k int) orb.Point { return corners[(i+k+n)%n] }
	a, b, c, d := at(-1), at(0), at(1), at(2)
	before := max(cosine(at(-2), a, b), cosine(a, b, c), cosine(b, c, d), cosine(c, d, at(3)))
	if after := max(cosine(at(-2), a, p), cosine(a, p, d), cosine(p, d, at(3))); math.IsNaN(after) || after > max(before, math.Cos(t.LeastAngle)) {
		return false
	}
	swept := orb.Ring{a, b, c, d, p}
	bound := swept.Bound().Pad(t.Clearance)
	first := sort.Search(len(t.Posts), func(k int) bool { return t.Posts[k][0] >= bound.Min[0] })
	for k := first; k < len(t.Posts) && t.Posts[k][0] <= bound.Max[0]; k++ {
		post := t.Posts[k]
		if !bound.Contains(post) {
			continue
		}
		from := func(a, b orb.Point) float64 { return planar.DistanceFromSegmentSquared(a, b, post) }
		if now := min(from(a, p), from(p, d)); Encloses(swept, post) || now < t.Clearance*t.Clearance && now < min(from(a, b), from(b, c), from(c, d)) {
			return false
		}
	}
	for k := 2; k < n-1; k++ {
		_, first := meet(a, p, at(k), at(k+1))
		_, second := meet(p, d, at(k), at(k+1))
		if first && k != n-2 || second && k != 2 {
			return false
		}
	}
	return true
}
