package model

import (
	"context"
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
	model *air.Model
	of    []int // by link
	count int
}

const (
	laneWidth = 3.5
	// wake is the 3 m on each side of the roadway that traffic stirs.
	wake = 6
)

func newSources(ctx context.Context, study *Study) (*sources, error) {
	net := study.Network
	s := &sources{of: make([]int, len(net.Links))}
	var list air.Sources
	for l, back := range net.Opposites() {
		switch link := &net.Links[l]; {
		case link.Connector:
		case back >= 0 && back < l:
			s.of[l] = s.of[back]
			list.Roads[s.of[l]].Width += laneWidth * float64(link.LaneCount())
		default:
			s.of[l] = len(list.Roads)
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
	s.count = len(list.Roads) + len(list.Areas)
	var err error
	s.model, err = air.NewModel(ctx, list, study.Weather, study.Settings.Roughness)
	return s, err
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

// rates returns each source's emissions in µg/s.
func (s *sources) rates(o *Outcome, p emission.Pollutant, hours float64) []float64 {
	rates := make([]float64, s.count)
	for l := range o.Links {
		rates[s.of[l]] += o.Links[l].Grams[p] * 1e6 / (hours * 3600)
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
	return geo.GridOver(bound, geo.RoundCell(max(finestCell, math.Sqrt(area/mostCells)))).Pad(1)
}
