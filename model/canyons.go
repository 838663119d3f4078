package model

import (
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/planar"

	"tollscape/geo"
	"tollscape/model/air"
	"tollscape/model/emission"
	"tollscape/model/internal/parallel"
)

// A Canyon says that a link, and with it the other direction of its road, runs
// between buildings of a height that stand a width apart.
type Canyon struct {
	Link          string
	Height, Width float64
}

// The limits of a canyon, in meters.
const (
	LowestCanyon, HighestCanyon   = 3, 300
	NarrowestCanyon, WidestCanyon = 5, 150
)

// Check returns what is wrong with the canyon's size, if anything.
func (c Canyon) Check() error {
	if ok := c.Height >= LowestCanyon && c.Height <= HighestCanyon && c.Width >= NarrowestCanyon && c.Width <= WidestCanyon; !ok {
		return fmt.Errorf("the canyon is %g m high and %g m wide, but must be %d to %d m high and %d to %d m wide",
			c.Height, c.Width, LowestCanyon, HighestCanyon, NarrowestCanyon, WidestCanyon)
	}
	return nil
}

// streets are a study's canyons, laid on its sources.
type streets struct{ list []street }

type street struct {
	air.Canyon
	road   air.Road
	source int
	links  []int
	length float64
	bound  orb.Bound
}

type streetsKey struct {
	sources *sources
	canyons identity[Canyon]
}

func newStreets(study *Study, s *sources) (*streets, error) {
	laid, links, opposite, taken := new(streets), study.Network.LinksByID(), study.Network.Opposites(), map[int]bool{}
	for _, c := range study.Canyons {
		l, known := links[c.Link]
		if !known {
			return nil, fmt.Errorf("a canyon is on link %q, which the network does not have", c.Link)
		}
		if err := c.Check(); err != nil {
			return nil, fmt.Errorf("link %q: %w", c.Link, err)
		}
		source := s.of[l]
		if source >= len(s.Roads) || taken[source] || planar.Length(s.Roads[source].Line) < 1 {
			continue
		}
		road := s.Roads[source]
		first, last, length := road.Line[0], road.Line[len(road.Line)-1], planar.Length(road.Line)
		taken[source], laid.list = true, append(laid.list, street{
			Canyon: air.Canyon{Height: c.Height, Width: c.Width, ToEnd: length / 2, Bearing: math.Atan2(last[0]-first[0], last[1]-first[1]) * 180 / math.Pi},
			road:   road, source: source, length: length, bound: road.Line.Bound().Pad(c.Width),
			links: slices.DeleteFunc([]int{l, opposite[l]}, func(l int) bool { return l < 0 }),
		})
	}
	return laid, nil
}

// beside returns the point so far to the right of a share of a line's length.
func beside(line orb.LineString, t, right float64) orb.Point {
	at, i := geo.Along(line, t)
	a, b := line[i-1], line[i]
	scale := right / max(planar.Distance(a, b), 1e-9)
	return orb.Point{at[0] + scale*(b[1]-a[1]), at[1] - scale*(b[0]-a[0])}
}

// kerb is how far from the buildings people walk.
const kerb = 1.5

// open returns, for each street, what one µg/s of it would give on its pavements
// with no buildings there.
func (s *streets) open(ctx context.Context, c *climate) ([]air.Pavements, error) {
	return c.open.get(s, func() ([]air.Pavements, error) {
		open := make([]air.Pavements, len(s.list))
		return open, parallel.Each(ctx, len(open), func(i int) {
			st := &s.list[i]
			for side, sign := range [...]float64{-1, 1} {
				open[i][side] = c.model.Own(st.source, st.road, beside(st.road.Line, 0.5, sign*(st.Width/2-kerb)))
			}
		})
	})
}

func (st *street) turbulence(traffic []linkPeriod, hours float64) float64 {
	var light, heavy, speed float64
	for _, l := range st.links {
		t := &traffic[l]
		light, heavy, speed = light+t.vehicles-t.heavy, heavy+t.heavy, speed+t.vehicles*t.speed
	}
	return st.Turbulence(max(0, light)/hours, heavy/hours, speed/max(light+heavy, 1e-9))
}

// trap works out what the buildings add, in each period and street, for one µg/s.
func (r *Result) trap(ctx context.Context, o *Outcome) error {
	o.trapped = make([][]air.Pavements, len(r.Study.Periods))
	for _, p := range r.periods {
		open, err := r.streets.open(ctx, r.air.climates[p])
		if err != nil {
			return err
		}
		o.trapped[p] = make([]air.Pavements, len(open))
		err = parallel.Each(ctx, len(open), func(i int) {
			st := &r.streets.list[i]
			for side, share := range st.Mean(r.air.climates[p].winds, st.turbulence(o.periods[p], r.hoursOf(p))) {
				o.trapped[p][i][side] = share/st.length - open[i][side]
			}
		})
		if err != nil {
			return err
		}
	}
	return nil
}

// trappedIn returns the mean concentration that the buildings add in a street.
func (r *Result) trappedIn(o *Outcome, street int, pollutant emission.Pollutant) (added air.Pavements) {
	for _, p := range r.periods {
		for _, l := range r.streets.list[street].links {
			rate := o.periods[p][l].grams[pollutant] * r.toRate(pollutant, r.Hours())
			added[0], added[1] = added[0]+rate*o.trapped[p][street][0], added[1]+rate*o.trapped[p][street][1]
		}
	}
	return added
}

// A pavement is one side of a street.
type pavement struct{ street, side int }

// at returns the side of the nearest street that a point is in. One on a facade counts.
func (s *streets) at(p orb.Point) (in pavement, found bool) {
	const facade = 2
	least := math.Inf(1)
	for i := range s.list {
		st := &s.list[i]
		if !st.bound.Contains(p) {
			continue
		}
		if d, k := planar.DistanceFromWithIndex(st.road.Line, p); d <= st.Width/2+facade && d < least {
			a, b := st.road.Line[k], st.road.Line[k+1]
			if least, in, found = d, (pavement{street: i}), true; (b[0]-a[0])*(p[1]-a[1]) < (b[1]-a[1])*(p[0]-a[0]) {
				in.side = 1
			}
		}
	}
	return in, found
}

// cover visits points that tile both sides of a street, finely enough for a grid,
// with the share of a cell that each stands for.
func (st *street) cover(g geo.Grid, visit func(p orb.Point, side int, cells float64)) {
	bound := g.Pad(1).Bound()
	if !st.bound.Intersects(bound) {
		return
	}
	along, across := math.Ceil(3*st.length/g.Cell), math.Ceil(1.5*st.Width/g.Cell)
	cells := st.length / along * st.Width / 2 / across / (g.Cell * g.Cell)
	for i := 0.5; i < along; i++ {
		left, right := beside(st.road.Line, i/along, -st.Width/2), beside(st.road.Line, i/along, st.Width/2)
		for k := 0.5; k < 2*across && bound.Pad(st.Width).Contains(left); k++ {
			visit(geo.Between(left, right, k/(2*across)), int(k/across), cells)
		}
	}
}
