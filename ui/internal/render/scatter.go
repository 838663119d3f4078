package render

import (
	"math"
	"slices"
	"strconv"

	"github.com/paulmach/orb"
)

// A Scatter is pairs of values that ought to be equal. There must be at least one.
type Scatter struct {
	Names          []string
	X, Y           []float64
	XLabel, YLabel string
}

// AddTo implements Chart. It plots the pairs about the line of equality, in a square.
func (c Scatter) AddTo(sheet *Sheet, x, y, width, height float64) {
	const left, below, beyond = 34.0, 44.0, 26.0
	side, palette := min(width, height), sheet.Palette
	highest := max(slices.Max(c.X), slices.Max(c.Y), 1e-3)
	step := roundDown(highest / 3)
	top := step * math.Ceil(1.05*highest/step)
	unit := top / (side - below - beyond)
	view := View{Center: orb.Point{(side/2 - left) * unit, (side/2 - below) * unit}, Meters: unit, Width: side, Height: side}
	o := Overlay{Labels: []Label{
		{At: orb.Point{top / 2, -32 * unit}, Text: c.XLabel, Size: 12, Bold: true, Color: palette.Ink},
		{At: orb.Point{top / 5, top + 15*unit}, Text: c.YLabel, Size: 12, Bold: true, Color: palette.Ink},
	}}
	for at := 0.0; at < top+step/2; at += step {
		tick := strconv.FormatFloat(at, 'g', 6, 64)
		o.Lines = append(o.Lines, Line{Path: orb.LineString{{at, 0}, {at, top}}, Width: 0.8, Color: palette.Rule}, Line{Path: orb.LineString{{0, at}, {top, at}}, Width: 0.8, Color: palette.Rule})
		o.Labels = append(o.Labels, Label{At: orb.Point{at, -11 * unit}, Text: tick, Size: 11, Color: palette.Muted}, Label{At: orb.Point{-17 * unit, at}, Text: tick, Size: 11, Color: palette.Muted})
	}
	o.Lines = append(o.Lines, Line{Path: orb.LineString{{0, 0}, {top, top}}, Width: 1.2, Color: palette.Muted})
	for i := range c.X {
		at := orb.Point{c.X[i], c.Y[i]}
		if o.Marks = append(o.Marks, Mark{At: at, Radius: max(3, 5.5-float64(len(c.X))/50), Fill: palette.Accent, Edge: palette.Paper}); c.Names != nil {
			o.Labels = append(o.Labels, Label{At: at, Text: c.Names[i], Size: 11, Drop: 15, Color: palette.Ink})
		}
	}
	sheet.Map(x+(width-side)/2, y, view, nil, &o)
}
