package geo

import (
	"cmp"
	"iter"
	"math"
	"slices"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/planar"
)

// Edges yields the ends of every edge of an area whose rings are closed.
func Edges(area orb.MultiPolygon) iter.Seq2[orb.Point, orb.Point] {
	return func(yield func(a, b orb.Point) bool) {
		for _, polygon := range area {
			for _, ring := range polygon {
				for i := 1; i < len(ring); i++ {
					if !yield(ring[i-1], ring[i]) {
						return
					}
				}
			}
		}
	}
}

// Between returns the point a share t of the way from a to b.
func Between(a, b orb.Point, t float64) orb.Point {
	return orb.Point{a[0] + t*(b[0]-a[0]), a[1] + t*(b[1]-a[1])}
}

// Along returns the point a share t of the way along a line, and the index of
// the vertex that follows it. The line needs two vertices or more.
func Along(line orb.LineString, t float64) (orb.Point, int) {
	left := t * planar.Length(line)
	for i := 1; i < len(line); i++ {
		d := planar.Distance(line[i-1], line[i])
		if left <= d && d > 0 {
			return Between(line[i-1], line[i], left/d), i
		}
		left -= d
	}
	return line[len(line)-1], len(line) - 1
}

// meet finds where segment ab meets segment cd, as a share of ab. Of segments
// that overlap along one line it returns the first point they share.
func meet(a, b, c, d orb.Point) (t float64, ok bool) {
	rx, ry, sx, sy := b[0]-a[0], b[1]-a[1], d[0]-c[0], d[1]-c[1]
	qx, qy := c[0]-a[0], c[1]-a[1]
	cross := rx*sy - ry*sx
	if cross != 0 {
		t, u := (qx*sy-qy*sx)/cross, (qx*ry-qy*rx)/cross
		return t, t >= 0 && t <= 1 && u >= 0 && u <= 1
	}
	length := rx*rx + ry*ry
	if qx*ry-qy*rx != 0 || length == 0 {
		return 0, false
	}
	t0, t1 := (qx*rx+qy*ry)/length, ((qx+sx)*rx+(qy+sy)*ry)/length
	return max(0, min(t0, t1)), max(t0, t1) >= 0 && min(t0, t1) <= 1
}

// SelfCrossings returns the places where a closed ring crosses or touches
// itself. A vertex given twice in a row is no crossing.
func SelfCrossings(ring orb.Ring) []orb.Point {
	ring = slices.Compact(slices.Clone(ring))
	n := len(ring) - 1
	if n < 3 {
		return nil
	}
	// Sweeping from west to east keeps a boundary of many thousand vertices quick.
	west := func(i int) float64 { return min(ring[i][0], ring[i+1][0]) }
	order := make([]int, n)
	for i := range order {
		order[i] = i
	}
	slices.SortFunc(order, func(i, j int) int { return cmp.Compare(west(i), west(j)) })
	var found []orb.Point
	for k, i := range order {
		east := max(ring[i][0], ring[i+1][0])
		for _, j := range order[k+1:] {
			if west(j) > east {
				break
			}
			if (i+1)%n == j || (j+1)%n == i {
				continue
			}
			if t, ok := meet(ring[i], ring[i+1], ring[j], ring[j+1]); ok {
				found = append(found, Between(ring[i], ring[i+1], t))
			}
		}
	}
	return found
}

// FirstCrossing returns where a line first meets an area's boundary.
func FirstCrossing(line orb.LineString, area orb.MultiPolygon) (orb.Point, bool) {
	for i := 1; i < len(line); i++ {
		first := math.Inf(1)
		for a, b := range Edges(area) {
			if t, ok := meet(line[i-1], line[i], a, b); ok {
				first = min(first, t)
			}
		}
		if first <= 1 {
			return Between(line[i-1], line[i], first), true
		}
	}
	return orb.Point{}, false
}

// ShareInside returns how much of a line lies where inside says so, which may
// only change at an area's boundary, and the first place where it changes. That
// is the line's middle if there is none.
func ShareInside(line orb.LineString, area orb.MultiPolygon, inside func(orb.Point) bool) (share float64, first orb.Point) {
	first, _ = Along(line, 0.5)
	was, changed, total := inside(line[0]), false, planar.Length(line)
	for i := 1; i < len(line) && total > 0; i++ {
		cuts := []float64{0, 1}
		for a, b := range Edges(area) {
			if t, ok := meet(line[i-1], line[i], a, b); ok {
				cuts = append(cuts, t)
			}
		}
		slices.Sort(cuts)
		for k := 1; k < len(cuts); k++ {
			is := inside(Between(line[i-1], line[i], (cuts[k-1]+cuts[k])/2))
			if is {
				share += (cuts[k] - cuts[k-1]) * planar.Distance(line[i-1], line[i]) / total
			}
			if is != was && !changed {
				first, changed = Between(line[i-1], line[i], cuts[k-1]), true
			}
		}
	}
	if end := line[len(line)-1]; !changed && inside(end) != was {
		first = end
	}
	return share, first
}

// Untangle returns a closed ring without its spurs and loops: wherever it meets
// itself, the part that encloses less is cut off.
func Untangle(ring orb.Ring) orb.Ring {
	ring = slices.Compact(slices.Clone(ring))
	for i := 0; i+1 < len(ring); i++ {
		for j := len(ring) - 2; j > i+1; j-- {
			t, ok := meet(ring[i], ring[i+1], ring[j], ring[j+1])
			if !ok || i == 0 && j == len(ring)-2 {
				continue
			}
			at := orb.Ring{Between(ring[i], ring[i+1], t)}
			if t == 1 {
				at[0] = ring[i+1]
			}
			loop, rest := slices.Compact(slices.Concat(at, ring[i+1:j+1], at)), slices.Compact(slices.Concat(ring[:i+1], at, ring[j+1:]))
			if math.Abs(planar.Area(loop)) > math.Abs(planar.Area(rest)) {
				rest = loop
			}
			if len(rest) < len(ring) {
				ring, i = rest, -1
				break
			}
		}
	}
	return ring
}

// Circle returns a closed, counterclockwise ring of n vertices.
func Circle(center orb.Point, radius float64, n int) orb.Ring {
	ring := make(orb.Ring, n+1)
	for i := range n {
		sin, cos := math.Sincos(2 * math.Pi * float64(i) / float64(n))
		ring[i] = orb.Point{center[0] + radius*cos, center[1] + radius*sin}
	}
	ring[n] = ring[0]
	return ring
}
