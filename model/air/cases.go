package air

import (
	"context"
	"math"
	"slices"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/planar"

	"tollscape/geo"
	"tollscape/model/internal/parallel"
)

// A Probe is a point at which a concentration is wanted.
type Probe struct {
	Point  orb.Point
	Height float64
}

// A Response holds, for each weather case, the concentration at one probe from
// one µg/s of each source that reaches it.
type Response [][]entry

type entry struct {
	source int32
	share  float32
}

// Of returns the concentration in one case, from the µg/s of each source.
func (r Response) Of(weatherCase int, rates []float64) float64 { return dot(r[weatherCase], rates) }

// Share returns the concentration in one case from one µg/s of one source.
func (r Response) Share(weatherCase, source int) float64 {
	if i, found := slices.BinarySearchFunc(r[weatherCase], source, func(e entry, source int) int { return int(e.source) - source }); found {
		return float64(r[weatherCase][i].share)
	}
	return 0
}

// Bytes is about how much memory the response takes.
func (r Response) Bytes() int {
	bytes := 0
	for _, row := range r {
		bytes += 24 + 8*len(row)
	}
	return bytes
}

func dot(row []entry, rates []float64) float64 {
	total := 0.0
	for _, e := range row {
		total += float64(e.share) * rates[e.source]
	}
	return total
}

// Respond integrates along every road and over every area, case by case. It is
// all the work that does not depend on what they emit.
func Respond(ctx context.Context, sources Sources, probes []Probe, weather []Weather, roughnessCM float64) ([]Response, error) {
	responses := make([]Response, len(probes))
	for i := range responses {
		responses[i] = make(Response, len(weather))
	}
	return responses, eachRow(ctx, sources, probes, weather, roughnessCM, func(probe, c int, row []entry) { responses[probe][c] = slices.Clone(row) })
}

// A LineSource is a straight road at ground level.
type LineSource struct {
	A, B orb.Point
	// Width is that of the mixing zone: the roadway and 3 m on each side.
	Width float64
	// Rate is in µg per meter and second.
	Rate float64
}

// sourcesOf returns straight roads as sources, with their µg/s.
func sourcesOf(roads []LineSource) (sources Sources, rates []float64) {
	for _, road := range roads {
		sources.Roads = append(sources.Roads, Road{Line: orb.LineString{road.A, road.B}, Width: road.Width})
		rates = append(rates, road.Rate*planar.Distance(road.A, road.B))
	}
	return sources, rates
}

// Disperse returns the concentration at each probe in each weather case. Unlike
// Respond it keeps nothing, so it can take any number of cases.
func Disperse(ctx context.Context, roads []LineSource, probes []Probe, weather []Weather, roughnessCM float64) ([][]float64, error) {
	sources, rates := sourcesOf(roads)
	out := make([][]float64, len(probes))
	for i := range out {
		out[i] = make([]float64, len(weather))
	}
	return out, eachRow(ctx, sources, probes, weather, roughnessCM, func(probe, c int, row []entry) { out[probe][c] = dot(row, rates) })
}

// eachRow visits, from several goroutines, a row that is only lent.
func eachRow(ctx context.Context, sources Sources, probes []Probe, weather []Weather, roughnessCM float64, visit func(probe, weatherCase int, row []entry)) error {
	// Each batch turns the sources anew, so batches are as large as leaves enough of them to share out.
	batch := min(max(len(probes)*len(weather)/(16*parallel.Workers()), 64), 256)
	var segments []segment
	for r, road := range sources.Roads {
		segments = append(segments, segmentsOf(r, road)...)
	}
	var rulers [F + 1]*ruler
	for s := range F + 1 {
		rulers[s] = newRuler(new(newPlume(Weather{Stability: s}, streetWidth, roughnessCM)))
	}
	batches := (len(probes) + batch - 1) / batch
	return parallel.Each(ctx, batches*len(weather), func(job int) {
		c, first := job/batches, job%batches*batch
		plumes := map[float64]*quickPlume{}
		plumeOf := func(width float64) *quickPlume {
			if plumes[width] == nil {
				plumes[width] = &quickPlume{plume: newPlume(weather[c], width, roughnessCM), ruler: rulers[weather[c].Stability]}
			}
			return plumes[width]
		}
		rows, winds := make([][]entry, min(batch, len(probes)-first)), Directions(weather[c:c+1], 2)
		var scratch []entry
		for _, wind := range winds {
			f := newFrame(wind.From, segments, sources, plumeOf)
			for i := range rows {
				if scratch = f.row(scratch[:0], probes[first+i], 1/float64(len(winds))); len(winds) == 1 {
					visit(first+i, c, scratch)
				} else {
					rows[i] = merge(rows[i], scratch)
				}
			}
		}
		for i := 0; i < len(rows) && len(winds) > 1; i++ {
			visit(first+i, c, rows[i])
		}
	})
}

// merge adds two rows that are in the order of their sources.
func merge(a, b []entry) []entry {
	sum := make([]entry, 0, len(a)+len(b))
	for len(a) > 0 && len(b) > 0 {
		switch {
		case a[0].source < b[0].source:
			sum, a = append(sum, a[0]), a[1:]
		case a[0].source > b[0].source:
			sum, b = append(sum, b[0]), b[1:]
		default:
			sum, a, b = append(sum, entry{a[0].source, a[0].share + b[0].share}), a[1:], b[1:]
		}
	}
	return append(append(sum, a...), b...)
}

// A frame is the sources turned so that the wind blows along x.
type frame struct {
	wind     orb.Point
	segments []segment
	plumes   []*quickPlume
	// boxes are the segments' and then the areas'.
	boxes  []box
	list   []int
	areas  []geo.Patch
	roads  int
	street *quickPlume
}

// A box holds a source's upwind edge, its middle across the wind and half its width.
type box struct{ x, y, half float64 }

func newFrame(from float64, segments []segment, sources Sources, plumeOf func(width float64) *quickPlume) *frame {
	sin, cos := math.Sincos(from * math.Pi / 180)
	f := &frame{wind: orb.Point{-sin, -cos}, segments: slices.Clone(segments), areas: slices.Clone(sources.Areas), roads: len(sources.Roads), street: plumeOf(streetWidth)}
	f.plumes, f.boxes = make([]*quickPlume, 0, len(segments)), make([]box, 0, len(segments)+len(f.areas))
	for i := range f.segments {
		s := &f.segments[i]
		s.a, s.b = f.turn(s.a), f.turn(s.b)
		f.plumes = append(f.plumes, plumeOf(s.width))
		f.boxes = append(f.boxes, box{min(s.a[0], s.b[0]) - s.width/2, (s.a[1] + s.b[1]) / 2, (math.Abs(s.a[1]-s.b[1]) + s.width) / 2})
	}
	for i := range f.areas {
		a := &f.areas[i]
		a.Center = f.turn(a.Center)
		f.boxes = append(f.boxes, box{a.Center[0] - a.Radius, a.Center[1], a.Radius})
	}
	f.list = make([]int, len(f.boxes))
	return f
}

func (f *frame) turn(p orb.Point) orb.Point {
	return orb.Point{p[0]*f.wind[0] + p[1]*f.wind[1], p[1]*f.wind[0] - p[0]*f.wind[1]}
}

// reaching lists the boxes whose plumes may reach a point. Which do is too haphazard for a processor to foresee, so it does not branch on that.
func (f *frame) reaching(p orb.Point, ruler *ruler) []int {
	list, count := f.list[:len(f.boxes)], 0
	for i, b := range f.boxes {
		x := p[0] - b.x
		upwind, aside := math.Float64bits(x-nearest), math.Float64bits(plumeEdge*ruler.sigmaY(x)+b.half-math.Abs(p[1]-b.y))
		list[count] = i
		count += int(1 - (upwind|aside)>>63)
	}
	return list[:count]
}

func (f *frame) row(row []entry, probe Probe, weight float64) []entry {
	p, ruler := f.turn(probe.Point), f.street.ruler
	for _, i := range f.reaching(p, ruler) {
		var source int
		var share float64
		if area := i - len(f.segments); area >= 0 {
			a := &f.areas[area]
			source, share = f.roads+area, f.street.patch(p[0]-a.Center[0], p[1]-a.Center[1], a.Radius, probe.Height)
		} else {
			s := &f.segments[i]
			source, share = s.road, s.share*f.plumes[i].road(p[0]-s.a[0], p[1]-s.a[1], p[0]-s.b[0], p[1]-s.b[1], s.width, probe.Height)
		}
		if last := len(row) - 1; last >= 0 && int(row[last].source) == source {
			row[last].share += float32(weight * share)
		} else if share > 0 {
			row = append(row, entry{int32(source), float32(weight * share)})
		}
	}
	return row
}
