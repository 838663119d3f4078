package model

import (
	"math"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/planar"

	"tollscape/geo"
	"tollscape/model/air"
	"tollscape/model/emission"
	"tollscape/model/network"
)

// sources ties a network's links to the sources of a dispersion model. The two
// directions of a road are one source, and so are all the connectors of a zone.
type sources struct {
	air.Sources
	of    []int // by link
	first []int // each road's link
}

const (
	laneWidth = 3.5
	// wake is the 3 m on each side of the roadway that traffic stirs.
	wake = 6
)

func newSources(net *network.Network) *sources {
	s := &sources{of: make([]int, len(net.Links))}
	list := &s.Sources
	for l, back := range net.Opposites() {
		switch link := &net.Links[l]; {
		case link.Connector:
		case back >= 0 && back < l:
			s.of[l] = s.of[back]
			list.Roads[s.of[l]].Width += laneWidth * float64(link.LaneCount())
		default:
			s.of[l], s.first = len(list.Roads), append(s.first, l)
			list.Roads = append(list.Roads, air.Road{Line: net.Line(l), Width: wake + laneWidth*float64(link.LaneCount())})
		}
	}
	areaOf := map[int32]int{}
	for l := range net.Links {
		link := &net.Links[l]
		if !link.Connector {
			continue
		}
		zone := link.From
		if !net.Nodes[zone].Zone {
			zone = link.To
		}
		if _, known := areaOf[zone]; !known {
			areaOf[zone] = len(list.Roads) + len(list.Areas)
			list.Areas = append(list.Areas, zonePatch(net, zone))
		}
		s.of[l] = areaOf[zone]
	}
	return s
}

// zonePatch guesses a zone's extent: a square as wide as the mean distance to
// its two nearest neighbors.
func zonePatch(net *network.Network, zone int32) geo.Patch {
	center := net.Nodes[zone].Point
	first, second := math.Inf(1), math.Inf(1)
	for n := range net.Nodes {
		if !net.Nodes[n].Zone || n == int(zone) {
			continue
		}
		if d := planar.Distance(center, net.Nodes[n].Point); d < first {
			first, second = d, first
		} else if d < second {
			second = d
		}
	}
	side := min(max((first+min(second, 2*first))/2, 100), 15e3)
	return geo.PatchOfArea(center, side*side)
}

// toRate turns grams over so many hours into calibrated µg/s.
func (r *Result) toRate(p emission.Pollutant, hours float64) float64 {
	s := &r.Study.Settings
	return [airborne]float64{s.CalibrationNOx, s.CalibrationPM25, 1}[p] * 1e6 / (hours * 3600)
}

// rates returns each source's emissions in some periods, spread over so many hours.
func (r *Result) rates(o *Outcome, pollutant emission.Pollutant, periods []int, hours float64) []float64 {
	rates, scale := make([]float64, len(r.air.Roads)+len(r.air.Areas)), r.toRate(pollutant, hours)
	for _, p := range periods {
		for l := range o.periods[p] {
			rates[r.air.of[l]] += scale * o.periods[p][l].grams[pollutant]
		}
	}
	return rates
}

// hinterland is how far beyond the network residents are counted.
const hinterland = 10e3

// studyGrid covers the network and the residents near it.
func studyGrid(study *Study) geo.Grid {
	const (
		mostCells  = 600e3
		finestCell = 40
	)
	roads := study.Network.Bound()
	bound, limit := roads.Pad(1000), roads.Pad(hinterland)
	for _, block := range study.Population {
		if b := block.Patch().Bound(); b.Intersects(limit) {
			bound = bound.Union(orb.Bound{
				Min: orb.Point{max(b.Min[0], limit.Min[0]), max(b.Min[1], limit.Min[1])},
				Max: orb.Point{min(b.Max[0], limit.Max[0]), min(b.Max[1], limit.Max[1])},
			})
		}
	}
	area := (bound.Max[0] - bound.Min[0]) * (bound.Max[1] - bound.Min[1])
	return geo.GridOver(bound, geo.RoundCell(max(finestCell, math.Sqrt(area/mostCells))/study.Settings.Detail)).Pad(1)
}
