// Package layer holds the table of what can be mapped, and turns a result into
// a description of a map. The table feeds the window, the legend and every
// export. It knows nothing of Fyne.
package layer

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/paulmach/orb"

	"tollscape/geo"
	"tollscape/model"
	"tollscape/ui/internal/render"
)

// A Layer is one quantity that can be shown as a heat map. It has either a
// value everywhere or a value on each link.
type Layer struct {
	Key, Label string
	// Species lists those that the layer can be shown for; none if it does not
	// depend on one.
	Species []model.Species
	// Describe names the quantity, its unit, and its period and basis.
	Describe func(*model.Result, model.Species) Description
	// OfLink is nil for a layer that has a value everywhere.
	OfLink func(*model.LinkOutcome) float64

	// Timed is set for a layer that changes through the peak.
	Timed bool

	// OfZone is set for a layer whose values are those of the nearest zone.
	OfZone func(model.Burden) float64

	field func(context.Context, *model.Result, *model.Outcome, model.Species, geo.Grid) (*geo.Raster, error)
	// ofResidents marks a layer that has nothing to show without a population.
	ofResidents bool
	// floor is the value where there is no traffic.
	floor func(*model.Settings, model.Species) float64
	// The scale runs through so many stops, which start with these digits.
	digits      []float64
	stops       int
	light, dark *render.Ramp
	// fixed, if set, are the stops of a scale that diverges in every mode.
	fixed      []float64
	less, more string
}

// IsConcentration reports whether the layer's values are µg/m³ of its species.
func (l *Layer) IsConcentration() bool { return l.floor != nil }

// A Description says what a layer's values are.
type Description struct {
	Quantity, Unit, Basis string
}

var (
	warmLight = render.Sequential(0xfffbd9, 0xfde68a, 0xfbb040, 0xee6a36, 0xc02f5e, 0x771c7c, 0x2a0c52)
	warmDark  = render.Sequential(0x1d1236, 0x521470, 0xa82a66, 0xe45f36, 0xfba930, 0xfdf3b0)
	plumLight = render.Sequential(0xfff4ef, 0xfcc9bf, 0xf583a5, 0xc93a98, 0x781484, 0x36065a)
	plumDark  = render.Sequential(0x22122e, 0x5e1a72, 0xb02f8e, 0xf0709f, 0xfcc0bd, 0xfff1ea)
	seaLight  = render.Sequential(0xf4f9d2, 0xb5e0a0, 0x55b894, 0x21838e, 0x2b4a86, 0x27104f)
	seaDark   = render.Sequential(0x1b1a40, 0x2f4f8c, 0x228b8f, 0x52bf82, 0xb5df5a, 0xfbf6a8)

	changeLight = render.Diverging([]uint32{0xf1f4f6, 0xa9cdee, 0x4a8fd8, 0x12408c}, []uint32{0xf7f2ea, 0xfdbf78, 0xe2741a, 0x7f2f04})
	changeDark  = render.Diverging([]uint32{0x1a2230, 0x1f4f96, 0x4f97e8, 0xc4e2ff}, []uint32{0x281f19, 0x8a420c, 0xe8832a, 0xffddae})
)

// The layers.
var (
	Concentration = &Layer{
		Key: "concentration", Label: "Concentration", Timed: true, Species: []model.Species{model.NO2, model.NOx, model.PM25, model.CO},
		Describe: func(r *model.Result, species model.Species) Description {
			if species.HasBackground() {
				return Description{species.String(), "µg/m³", "Mean of " + r.When() + ", background included"}
			}
			return Description{species.String() + " from roads", "µg/m³", "Mean of " + r.When() + ", no background"}
		},
		field: func(ctx context.Context, r *model.Result, o *model.Outcome, s model.Species, g geo.Grid) (*geo.Raster, error) {
			return r.Map(ctx, o, s, g)
		},
		floor:  background,
		digits: fineSteps, stops: 5, light: warmLight, dark: warmDark, less: "cleaner", more: "dirtier",
	}
	Queue = &Layer{
		Key: "queue", Label: "Queue length", Timed: true,
		Describe: func(r *model.Result, _ model.Species) Description {
			if _, moment := r.Interval(); moment {
				return Description{"Queue length", "m", "At the end of " + r.When()}
			} else if r.HasPeak() {
				return Description{"Queue length", "m", "The worst of the peak, " + r.Study.PeakPeriod().Clock()}
			}
			return Description{"Queue length", "m", "Estimated from overflow, the worst of " + r.When()}
		},
		OfLink: func(l *model.LinkOutcome) float64 { return l.QueueLength },
		digits: wideSteps, stops: 6, light: warmLight, dark: warmDark, less: "shorter", more: "longer",
	}
	Exposure = &Layer{
		Key: "exposure", Label: "Exposure", Timed: true, Species: []model.Species{model.NOx, model.PM25, model.CO},
		Describe: func(r *model.Result, species model.Species) Description {
			return Description{"Road " + species.String() + " inhaled", "mg per km²", "By residents at home, " + r.When()}
		},
		field: inhaled, ofResidents: true,
		digits: wideSteps, stops: 7, light: plumLight, dark: plumDark, less: "less", more: "more",
	}
	Traffic = &Layer{
		Key: "traffic", Label: "Traffic", Timed: true,
		Describe: func(r *model.Result, _ model.Species) Description {
			return Description{"Traffic", "vehicles", "In each direction, " + r.When()}
		},
		OfLink: func(l *model.LinkOutcome) float64 { return l.Flow },
		digits: wideSteps, stops: 6, light: seaLight, dark: seaDark, less: "less", more: "more",
	}

	Paid = ofZones(&Layer{Key: "paid", Label: "Who pays"}, "Charges paid", func(b model.Burden) float64 { return b.Paid })
	Cost = ofZones(&Layer{Key: "cost", Label: "Who gains or loses"}, "Cost of travel", func(b model.Burden) float64 { return b.Cost - b.Gain })

	// All lists the layers in the order that they are offered.
	All = []*Layer{Concentration, Queue, Exposure, Traffic, Limit, Contours, Health, Paid, Cost, Counts, Spent}
)

// Find returns the layer with a key, or nil.
func Find(key string) *Layer {
	if i := slices.IndexFunc(All, func(l *Layer) bool { return l.Key == key }); i >= 0 {
		return All[i]
	}
	return nil
}

// ErrNoPopulation is returned for the exposure of a study with no residents.
var ErrNoPopulation = errors.New("the study has no population, so there is no exposure to map: import one")

// inhaled is the residents' intake on each square kilometer.
func inhaled(ctx context.Context, r *model.Result, o *model.Outcome, s model.Species, g geo.Grid) (*geo.Raster, error) {
	raster, err := r.Map(ctx, o, s, g)
	if err != nil {
		return nil, err
	}
	for i, c := range raster.Values {
		raster.Values[i] = float32(InhaledAt(r, g.Center(i), s, float64(c)))
	}
	return raster, nil
}

// InhaledAt returns the exposure layer's value at a point with a given
// concentration, in a result that has residents.
func InhaledAt(r *model.Result, p orb.Point, s model.Species, concentration float64) float64 {
	settings := &r.Study.Settings
	perKm2 := r.Inhaling.At(p) * 1e6 / (r.Grid.Cell * r.Grid.Cell)
	return 1000 * r.Habits().Intake(perKm2, max(0, concentration-background(settings, s)))
}

func background(s *model.Settings, species model.Species) float64 {
	return [model.SpeciesCount]float64{model.NO2: s.BackgroundNO2, model.PM25: s.BackgroundPM25}[species]
}

// A Mode says which side of a result is shown.
type Mode int

// The modes.
const (
	Before Mode = iota
	After
	Change
)

func (m Mode) String() string { return [...]string{"Before", "After", "Change"}[m] }

// A Choice is one heat map.
type Choice struct {
	Layer   *Layer
	Species model.Species
	Mode    Mode
	// Moment is one more than the interval of the peak to show, and zero for the whole result.
	Moment int
}

// Settled returns the choice with a species and a time that its layer can show.
func (c Choice) Settled() Choice {
	if !c.Layer.Timed {
		c.Moment = 0
	}
	if c.Layer.Species == nil {
		c.Species = model.NOx
	} else if !slices.Contains(c.Layer.Species, c.Species) {
		c.Species = c.Layer.Species[0]
	}
	return c
}

// Describe says what the choice shows.
func (c Choice) Describe(r *model.Result) Description {
	d := c.Layer.Describe(r, c.Settled().Species)
	if c.Mode == Change {
		if !c.Layer.IsConcentration() {
			d.Quantity = string(d.Quantity[0]+'a'-'A') + d.Quantity[1:]
		}
		d.Quantity = "Change in " + d.Quantity
		d.Basis = strings.TrimSuffix(strings.TrimSuffix(d.Basis, ", background included"), ", no background")
	}
	return d
}

// Field returns the values, in one outcome, of a layer that has them everywhere.
func (c Choice) Field(ctx context.Context, r *model.Result, o *model.Outcome, g geo.Grid) (*geo.Raster, error) {
	if c.Layer.field == nil {
		return nil, fmt.Errorf("%s has values on links only", c.Layer.Key)
	}
	if err := c.Layer.Lacks(r); err != nil {
		return nil, err
	}
	return c.Layer.field(ctx, r, o, c.Settled().Species, g)
}

// Pick returns before, after or their difference.
func (m Mode) Pick(before, after float64) float64 {
	return [...]float64{before, after, after - before}[m]
}
