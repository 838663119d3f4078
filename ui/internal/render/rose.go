package render

import (
	"fmt"
	"math"
	"slices"

	"github.com/paulmach/orb"

	"tollscape/geo"
)

// A WindRose is how often the wind comes from each sector, the first of which is centered on north.
type WindRose []float64

// AddTo implements Chart.
func (shares WindRose) AddTo(sheet *Sheet, x, y, width, height float64) {
	side, palette := min(width, height), sheet.Palette
	step := roundDown(slices.Max(shares) / 2)
	rings := math.Ceil(slices.Max(shares) / step)
	view := View{Meters: 2 * rings * step / (side - 48), Width: side, Height: side}
	toward := func(share, degrees float64) orb.Point {
		sin, cos := math.Sincos(degrees * math.Pi / 180)
		return orb.Point{share * sin, share * cos}
	}
	var o Overlay
	for i, share := range shares {
		petal := orb.Ring{{}}
		for _, part := range []float64{-0.42, -0.2, 0, 0.2, 0.42} {
			petal = append(petal, toward(share, 360*(float64(i)+part)/float64(len(shares))))
		}
		o.Areas = append(o.Areas, Area{Shape: orb.MultiPolygon{{append(petal, orb.Point{})}}, Fill: Faded(palette.Accent, 0.8)})
	}
	for i, name := range []string{"N", "E", "S", "W"} {
		o.Labels = append(o.Labels, Label{At: toward(rings*step+13*view.Meters, 90*float64(i)), Text: name, Size: 13, Bold: true, Color: palette.Ink})
	}
	for ring := 1.0; ring <= rings; ring++ {
		o.Lines = append(o.Lines, Line{Path: orb.LineString(geo.Circle(orb.Point{}, ring*step, 90)), Width: 0.8, Color: palette.Rule})
		o.Labels = append(o.Labels, Label{At: toward(ring*step, 45), Text: fmt.Sprintf("%.3g%%", 100*ring*step), Size: 11, Color: palette.Muted})
	}
	sheet.Map(x+(width-side)/2, y, view, nil, &o)
}
