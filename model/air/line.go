package air

import (
	"context"
	"math"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/planar"

	"tollscape/model/internal/parallel"
)

// A LineSource is a straight road at ground level.
type LineSource struct {
	A, B orb.Point
	// Width is that of the mixing zone: the roadway and 3 m on each side.
	Width float64
	// Rate is in µg per meter and second.
	Rate float64
}

// A Probe is a point at which a concentration is wanted.
type Probe struct {
	Point  orb.Point
	Height float64
}

// Disperse returns the concentration at each probe in each weather case.
func Disperse(ctx context.Context, roads []LineSource, probes []Probe, weather []Weather, roughnessCM float64) ([][]float64, error) {
	out := make([][]float64, len(probes))
	for i := range out {
		out[i] = make([]float64, len(weather))
	}
	plumes := make([]plume, len(roads))
	for c, w := range weather {
		for r, road := range roads {
			plumes[r] = newPlume(w, road.Width, roughnessCM)
		}
		winds := directions(w)
		err := parallel.Each(ctx, len(probes), func(i int) {
			total := 0.0
			for _, wind := range winds {
				for r := range roads {
					total += roads[r].Rate * plumes[r].road(&roads[r], probes[i], wind)
				}
			}
			out[i][c] = total / float64(len(winds))
		})
		if err != nil {
			return nil, err
		}
	}
	return out, nil
}

// directions returns unit vectors, pointing downwind, that sample a case's sector.
func directions(w Weather) []orb.Point {
	winds := make([]orb.Point, max(1, int(math.Ceil(w.sector()/2))))
	for i := range winds {
		from := w.From + w.sector()*((float64(i)+0.5)/float64(len(winds))-0.5)
		sin, cos := math.Sincos(from * math.Pi / 180)
		winds[i] = orb.Point{-sin, -cos}
	}
	return winds
}

// lanesFor is how many parallel lines stand for a road's width, seen from a
// distance.
func lanesFor(width, distance float64) int {
	switch {
	case distance > 40*width:
		return 1
	case distance > width:
		return 5
	}
	return max(5, int(math.Ceil(width/2)))
}

// across returns the unit vector square to a segment, or zero for a point.
func across(a, b orb.Point) (normal orb.Point, length float64) {
	if length = planar.Distance(a, b); length > 0 {
		normal = orb.Point{(a[1] - b[1]) / length, (b[0] - a[0]) / length}
	}
	return normal, length
}

// laneOffset is how far the i-th of n lines lies from the middle of the road.
func laneOffset(i, n int, width float64) float64 {
	return width * ((float64(i)+0.5)/float64(n) - 0.5)
}

// road returns the concentration from a road that emits one unit a meter.
func (p *plume) road(road *LineSource, probe Probe, wind orb.Point) float64 {
	// x is how far downwind of a source the probe lies, and y how far aside.
	frame := func(dx, dy float64) (x, y float64) { return dx*wind[0] + dy*wind[1], dy*wind[0] - dx*wind[1] }
	x0, y0 := frame(probe.Point[0]-road.A[0], probe.Point[1]-road.A[1])
	x1, y1 := frame(probe.Point[0]-road.B[0], probe.Point[1]-road.B[1])
	if max(x0, x1)+road.Width/2 < nearest {
		return 0
	}
	normal, length := across(road.A, road.B)
	nx, ny := frame(normal[0], normal[1])
	lanes := lanesFor(road.Width, planar.DistanceFromSegment(road.A, road.B, probe.Point))
	total := 0.0
	for i := range lanes {
		d := laneOffset(i, lanes, road.Width)
		total += p.line(x0+d*nx, y0+d*ny, x1+d*nx, y1+d*ny, probe.Height)
	}
	return total * length / float64(lanes)
}

// line averages the point source along a segment. It cuts the part that can
// reach the probe into elements, short enough for the spread to be constant on
// each, across which the Gaussian integrates exactly.
func (p *plume) line(x0, y0, x1, y1, z float64) float64 {
	if x0 > x1 {
		x0, y0, x1, y1 = x1, y1, x0, y0
	}
	if x1 <= nearest {
		return 0
	}
	dx, dy := x1-x0, y1-y0
	from, to := 0.0, 1.0
	if x0 < nearest {
		from = (nearest - x0) / dx
	}
	for range 2 {
		reach := 5 * p.sigmaY(x0+to*dx)
		if dy != 0 {
			t0, t1 := (-reach-y0)/dy, (reach-y0)/dy
			from, to = max(from, min(t0, t1)), min(to, max(t0, t1))
		}
		if from >= to || dy == 0 && math.Abs(y0) > reach {
			return 0
		}
	}
	if axis := -y0 / dy; axis > from && axis < to {
		return p.elements(x0, y0, dx, dy, from, axis, z) + p.elements(x0, y0, dx, dy, axis, to, z)
	}
	return p.elements(x0, y0, dx, dy, from, to, z)
}

func (p *plume) elements(x0, y0, dx, dy, from, to, z float64) float64 {
	const growth = 0.04 // of x along one element
	total := 0.0
	for t := from; t < to; {
		next := to
		if dx > 0 {
			next = min(to, t+max(growth*(x0+t*dx)/dx, 1e-12))
		}
		// Within an element most comes from the end nearer the plume's axis.
		ya, yb := y0+t*dy, y0+next*dy
		weight := 0.5
		if spread := p.sigmaY(x0 + (t+next)/2*dx); spread > 0 {
			tilt := (yb*yb - ya*ya) / (2 * spread * spread)
			weight -= 0.5 * tilt / (6 + math.Abs(tilt))
		}
		integral, sigma := p.at(x0+(t+weight*(next-t))*dx, z)
		a, b := ya/(math.Sqrt2*sigma), yb/(math.Sqrt2*sigma)
		mean := math.Exp(-a*b) / math.SqrtPi
		if math.Abs(b-a) > 1e-3 {
			mean = (math.Erf(b) - math.Erf(a)) / (2 * (b - a))
		}
		total += (next - t) * integral * mean / (math.Sqrt2 * sigma)
		t = next
	}
	return total
}
