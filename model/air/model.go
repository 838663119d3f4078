package air

import (
	"context"
	"math"
	"sync"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/planar"

	"tollscape/geo"
	"tollscape/model/internal/parallel"
)

// A Road is a source along a line. Width is that of its mixing zone.
type Road struct {
	Line  orb.LineString
	Width float64
}

// Sources lists where emissions come from. A list of rates gives the roads'
// first, then the areas'.
type Sources struct {
	Roads []Road
	// Areas stand for local streets that the network leaves out.
	Areas []geo.Patch
}

// A Model holds all that depends only on the sources' geometry and the weather.
// It gives concentrations averaged over the weather set, and is safe for
// concurrent use.
type Model struct {
	roads    int
	areas    []geo.Patch
	bound    orb.Bound
	segments [][]segment // by width class
	classOf  []int       // by road
	widths   []float64
	kernels  []*kernel
	// resolution is the distance, in cells, from which a grid resolves the plume.
	resolution float64
	// subcells is how many positions across a cell the near band tells apart: a
	// power of two.
	subcells int

	mutex  sync.Mutex
	stamps map[stampKey][]stamp
}

type segment struct {
	a, b  orb.Point
	width float64
	road  int
	share float64 // of its road's emissions
}

const (
	// streetWidth is the mixing zone of a two-lane street: class 0, which the
	// area sources use.
	streetWidth = 13
	// widthStep is the ratio between width classes. Taking the nearest class
	// moves a concentration by under 4%.
	widthStep = 1.25
)

// NewModel prepares the dispersion of a set of sources.
func NewModel(ctx context.Context, sources Sources, weather []Weather, roughnessCM float64) (*Model, error) {
	if err := CheckWeather(weather); err != nil {
		return nil, err
	}
	m := &Model{
		roads: len(sources.Roads), areas: sources.Areas, stamps: map[stampKey][]stamp{},
		widths: []float64{streetWidth}, segments: make([][]segment, 1),
		bound: orb.Bound{Min: orb.Point{math.Inf(1), math.Inf(1)}, Max: orb.Point{math.Inf(-1), math.Inf(-1)}},
	}
	classes := map[float64]int{0: 0}
	for r, road := range sources.Roads {
		step := math.Round(math.Log(road.Width/streetWidth) / math.Log(widthStep))
		class, known := classes[step]
		if !known {
			class, classes[step] = len(m.widths), len(m.widths)
			m.widths, m.segments = append(m.widths, streetWidth*math.Pow(widthStep, step)), append(m.segments, nil)
		}
		m.segments[class], m.classOf = append(m.segments[class], segmentsOf(r, road)...), append(m.classOf, class)
		m.bound = m.bound.Extend(road.Line.Bound().Min).Extend(road.Line.Bound().Max)
	}
	for _, area := range sources.Areas {
		m.bound = m.bound.Extend(area.Bound().Min).Extend(area.Bound().Max)
	}
	regimes := regimesOf(weather)
	m.kernels = make([]*kernel, len(m.widths))
	err := parallel.Each(ctx, len(m.widths), func(class int) {
		m.kernels[class] = newKernel(regimes, m.widths[class], roughnessCM)
	})
	if err != nil {
		return nil, err
	}
	// Among many winds no one plume is much of the mean, so each needs fewer cells.
	const many = 30
	finest := 18.0
	if len(weather) >= many {
		finest = 6
	}
	m.resolution = min(max(math.Round(3.3/m.kernels[0].featureAngle()), 3), finest)
	if m.subcells = 8; m.resolution > 6 {
		m.subcells = 16
	}
	return m, nil
}

func segmentsOf(index int, road Road) (segments []segment) {
	length := planar.Length(road.Line)
	for i := 1; i < len(road.Line); i++ {
		s := segment{a: road.Line[i-1], b: road.Line[i], width: road.Width, road: index, share: 1 / float64(len(road.Line)-1)}
		if length > 0 {
			s.share = planar.Distance(s.a, s.b) / length
		}
		segments = append(segments, s)
	}
	return segments
}

// Own returns the concentration at a point from one µg/s of one road.
func (m *Model) Own(index int, road Road, p orb.Point) float64 {
	total := 0.0
	for _, s := range segmentsOf(index, road) {
		total += s.share * m.kernels[m.classOf[index]].alongRoad(&s, p, 0.6/m.resolution)
	}
	return total
}

// Row returns the concentration at a point from one µg/s of each source. It
// integrates along every road and over every area, without a grid.
func (m *Model) Row(p orb.Point) []float32 {
	row := make([]float32, m.roads+len(m.areas))
	fineness := 0.6 / m.resolution
	for class, segments := range m.segments {
		for i := range segments {
			s := &segments[i]
			row[s.road] += float32(s.share * m.kernels[class].alongRoad(s, p, fineness))
		}
	}
	for i, area := range m.areas {
		sum, weight := m.kernels[0].overSquare(area, p, area.Center, 2*area.Radius, 1.5*fineness)
		row[m.roads+i] = float32(sum / weight)
	}
	return row
}

// alongRoad averages the kernel over a segment, in steps that are a small part,
// fineness, of the distance to p.
func (k *kernel) alongRoad(s *segment, p orb.Point, fineness float64) float64 {
	normal, length := across(s.a, s.b)
	if length == 0 {
		return k.at(p[0]-s.a[0], p[1]-s.a[1])
	}
	distance := planar.DistanceFromSegment(s.a, s.b, p)
	lanes := 1
	if distance*fineness < s.width {
		lanes = lanesFor(s.width, distance)
	}
	total := 0.0
	for lane := range lanes {
		d := laneOffset(lane, lanes, s.width)
		q := orb.Point{p[0] - d*normal[0], p[1] - d*normal[1]}
		for t := 0.0; t < 1; {
			step := min(1-t, fineness*max(1, planar.Distance(geo.Between(s.a, s.b, t), q))/length)
			source := geo.Between(s.a, s.b, t+step/2)
			total += step * k.at(q[0]-source[0], q[1]-source[1])
			t += max(step, 1e-9)
		}
	}
	return total / float64(lanes)
}

// overSquare integrates the kernel, and the density alone, over a square of a
// patch. It quarters the square until it is small beside the distance to p.
func (k *kernel) overSquare(area geo.Patch, p, center orb.Point, side, fineness float64) (sum, weight float64) {
	if planar.Distance(center, area.Center) > area.Radius+side/math.Sqrt2 {
		return 0, 0
	}
	if side > 1 && side > fineness*planar.Distance(center, p) || side > area.Radius {
		for _, corner := range [...]orb.Point{{-1, -1}, {1, -1}, {-1, 1}, {1, 1}} {
			s, w := k.overSquare(area, p, orb.Point{center[0] + corner[0]*side/4, center[1] + corner[1]*side/4}, side/2, fineness)
			sum, weight = sum+s, weight+w
		}
		return sum, weight
	}
	if weight = area.Density(center) * side * side; weight == 0 {
		return 0, 0
	}
	return weight * k.at(p[0]-center[0], p[1]-center[1]), weight
}
