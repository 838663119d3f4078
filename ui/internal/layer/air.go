package layer

import (
	"context"
	"fmt"
	"image/color"
	"math"

	"github.com/paulmach/orb"

	"tollscape/geo"
	"tollscape/model"
	"tollscape/ui/internal/render"
	"tollscape/ui/plain"
)

// The layers of limits and health.
var (
	Limit = &Layer{
		Key: "limit", Label: "Above the limit", Species: []model.Species{model.NO2, model.PM25},
		Describe: func(r *model.Result, species model.Species) Description {
			units := plain.UnitsOf(r.Study)
			extent := func(e model.Extent) string {
				if r.Residents == nil {
					return units.Area(e.Area)
				}
				return units.Area(e.Area) + ", " + plain.Whole(e.People) + " people"
			}
			before, after, _ := r.Above(context.Background(), species) // the map itself tells of any failure
			basis := "With no charge " + extent(before)
			if r.Charges.Any() {
				basis = "Before: " + extent(before) + ". After: " + extent(after)
			}
			return Description{fmt.Sprintf("Annual %s above a %g µg/m³ limit", species, *r.Study.Settings.AnnualLimit(species)), "µg/m³", basis}
		},
		field: func(ctx context.Context, r *model.Result, o *model.Outcome, s model.Species, g geo.Grid) (*geo.Raster, error) {
			raster, err := r.AnnualMap(ctx, o, s, g)
			for i := 0; err == nil && i < len(raster.Values); i++ {
				raster.Values[i] = max(0, raster.Values[i]-float32(*r.Study.Settings.AnnualLimit(s)))
			}
			return raster, err
		},
		digits: wideSteps, stops: 6, light: warmLight, dark: warmDark, less: "cleaner", more: "made worse",
	}
	Contours = func() *Layer {
		l := *Concentration
		l.Key, l.Label, l.stops = "contours", "Contours", 6
		return &l
	}()
	Health = &Layer{
		Key: "health", Label: "Health cost of driving",
		Describe: func(r *model.Result, _ model.Species) Description {
			return Description{"Health cost of driving", r.Study.Settings.Currency + " per 1,000 veh·km", "Years of life lost to PM2.5, " + r.When()}
		},
		OfLink: func(l *model.LinkOutcome) float64 { return 1000 * l.HealthCost }, ofResidents: true,
		digits: fineSteps, stops: 7, light: warmLight, dark: warmDark, less: "less", more: "more",
	}
)

// Lacks says what keeps a layer from being shown for a result, if anything.
func (l *Layer) Lacks(r *model.Result) error {
	switch {
	case l == Counts && len(r.Before.Counted) == 0:
		return ErrNoCounts
	case l == Spent && r.After.Lives == nil:
		return ErrNoDays
	case !l.ofResidents:
		return nil
	case !r.HasAir():
		return model.ErrNoAir
	case r.Residents == nil:
		return ErrNoPopulation
	}
	return nil
}

// stepped gives each band between two stops one color.
func stepped(scale render.Scale, diverging bool) *render.Ramp {
	var ramp render.Ramp
	bands := float64(len(scale.Stops) - 1)
	for i := 1; i < len(ramp); i++ {
		band := math.Floor(float64(i) / 255 * bands)
		if diverging && math.Abs(band+0.5-bands/2) < 1 {
			continue // next to no change
		}
		ramp[i] = scale.Ramp[int(255*min(1, (band+0.5)/bands))]
	}
	if diverging {
		ramp[0] = scale.Ramp[0]
	}
	return &ramp
}

// A Contour is the area beyond a level: above one over zero, and below one under it.
type Contour struct {
	Level float64
	Area  orb.MultiPolygon
}

// ContoursOf returns one for each level but zero.
func ContoursOf(raster *geo.Raster, levels []float64) (contours []Contour) {
	negative := geo.NewRaster(raster.Grid)
	for i, v := range raster.Values {
		negative.Values[i] = -v
	}
	for _, level := range levels {
		if level > 0 {
			contours = append(contours, Contour{level, raster.Above(level)})
		} else if level < 0 {
			contours = append(contours, Contour{level, negative.Above(-level)})
		}
	}
	return contours
}

// addOutlines draws the contours, or the edge of what is above the limit.
func addOutlines(g *render.Ground, q Request) {
	outline := func(level, width float64, ink color.NRGBA) {
		for _, ring := range g.Heat.Isolines(level) {
			g.Lines = append(g.Lines, render.Line{Path: orb.LineString(ring), Width: width, Color: ink})
		}
	}
	switch {
	case q.Choice.Layer == Limit && q.Choice.Mode != Change:
		outline(1e-3, 1.1, q.Palette.Fault)
	case q.Choice.Layer == Contours:
		for _, level := range g.Scale.Stops {
			if level != 0 {
				outline(level, 0.8, render.Faded(q.Palette.Ink, 0.6))
			}
		}
	}
}

// addCanyons draws the buildings' line on each side of a street.
func (r *roads) addCanyons(g *render.Ground, q Request) {
	links := r.net.LinksByID()
	for _, c := range q.Study.Canyons {
		for _, side := range []float64{-1, 1} {
			g.Lines = append(g.Lines, render.Line{Path: r.lines[links[c.Link]], Width: 1.4, Offset: side * max(2, c.Width/2/q.View.Meters), Color: q.Palette.Ink})
		}
	}
}

// FailureMark returns the symbol of a receptor that misses its limit.
func FailureMark(r model.Receptor, p render.Palette) render.Mark {
	mark := ReceptorMark(r, p)
	mark.Fill = p.Fault
	return mark
}

// AddFailures marks the receptors that miss their limits, and returns whether any does.
func AddFailures(o *render.Overlay, r *model.Result, mode Mode, p render.Palette) (some bool) {
	outcome := r.After
	if mode == Before {
		outcome = r.Before
	}
	for i, reading := range outcome.Receptors {
		if !reading.Met {
			o.Marks, some = append(o.Marks, FailureMark(r.Study.Receptors[i], p)), true
		}
	}
	return some
}
