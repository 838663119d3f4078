package layer

import (
	"cmp"
	"math"
	"slices"

	"github.com/paulmach/orb"

	"tollscape/model"
	"tollscape/ui/internal/render"
	"tollscape/ui/plain"
)

// AddTrace veils the map, and draws over it the ways of some links' traffic: lines
// as wide as their flow, with rings where it starts and discs where it ends.
func AddTrace(o *render.Overlay, study *model.Study, trace *model.Trace, view render.View, p render.Palette) {
	net, most := study.Network, slices.Max(trace.Flow)
	if most <= 0 {
		return
	}
	o.Areas = slices.Insert(o.Areas, 0, render.Area{Shape: orb.MultiPolygon{view.Bound().Pad(view.Meters).ToPolygon()}, Fill: render.Faded(p.Land, 0.72)})
	var lines []render.Line
	for l, flow := range trace.Flow {
		if flow > 0.004*most && !net.Links[l].Connector {
			lines = append(lines, render.Line{Path: net.Line(l), Width: 0.5 + 9*math.Pow(flow/most, 0.75), Color: p.Trace})
		}
	}
	var marks []render.Mark
	end, start := render.Mark{Fill: render.Faded(p.Worse, 0.8)}, render.Mark{Fill: render.Faded(p.Paper, 0.9), Edge: p.Trace}
	for n, node := range net.Nodes {
		end.At, end.Radius, start.At, start.Radius = node.Point, 26*math.Sqrt(trace.To[n]/most), node.Point, 26*math.Sqrt(trace.From[n]/most)
		marks = append(marks, end, start)
	}
	marks = slices.DeleteFunc(marks, func(m render.Mark) bool { return m.Radius < 2.2 })
	slices.SortStableFunc(marks, func(a, b render.Mark) int { return cmp.Compare(b.Radius, a.Radius) })
	o.Lines, o.Marks = append(o.Lines, lines...), append(marks, o.Marks...)
	end.Radius, start.Radius, o.KeyInPlaceOfLegend = 6, 6, true
	o.Key = append(o.Key, render.KeyEntry{Mark: start, Text: "Where its trips start"}, render.KeyEntry{Mark: end, Text: "Where they end"})
}

// An End is a place and its share of some trips.
type End struct {
	Name  string
	Share float64
}

// Ends groups trips, given by node, under the nearest district or else their zone,
// the most first.
func Ends(study *model.Study, trips []float64) []End {
	var ends []End
	total := 0.0
	for _, t := range trips {
		total += t
	}
	for n, t := range trips {
		if t <= 0 {
			continue
		}
		name := plain.PlaceName(study, n)
		if i := slices.IndexFunc(ends, func(e End) bool { return e.Name == name }); i >= 0 {
			ends[i].Share += t / total
		} else {
			ends = append(ends, End{name, t / total})
		}
	}
	slices.SortStableFunc(ends, func(a, b End) int { return cmp.Compare(b.Share, a.Share) })
	return ends
}
