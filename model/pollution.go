package model

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"strings"

	"github.com/paulmach/orb"

	"tollscape/geo"
	"tollscape/model/air"
	"tollscape/model/emission"
)

// A Species is something in the air that can be mapped.
type Species int

// The species. NO2 and PM25 include their backgrounds; NOx and CO come from the
// roads alone.
const (
	NO2 Species = iota
	NOx
	PM25
	CO
	SpeciesCount = 4
)

// Concentrations holds the µg/m³ of each species at one place, averaged over
// the periods and the weather.
type Concentrations [SpeciesCount]float64

func (s Species) String() string { return [...]string{"NO2", "NOx", "PM2.5", "CO"}[s] }

// Key names the species in files and flags.
func (s Species) Key() string { return [...]string{"no2", "nox", "pm25", "co"}[s] }

// ParseSpecies reads a key or a name, in any letter case.
func ParseSpecies(text string) (Species, error) {
	for s := range Species(SpeciesCount) {
		if strings.EqualFold(text, s.Key()) || strings.EqualFold(text, s.String()) {
			return s, nil
		}
	}
	return 0, fmt.Errorf("the pollutant is %q, but must be no2, nox, pm25 or co", text)
}

// HasBackground reports whether the species includes what does not come from roads.
func (s Species) HasBackground() bool { return s == NO2 || s == PM25 }

func (s Species) emitted() emission.Pollutant {
	return [...]emission.Pollutant{emission.NOx, emission.NOx, emission.PM25, emission.CO}[s]
}

// total returns what turns the roads' part of a species into the whole.
func (s Species) total(settings *Settings) func(float64) float64 {
	switch s {
	case NO2:
		return air.NewChemistry(settings.BackgroundNO2).NO2
	case PM25:
		return func(roads float64) float64 { return roads + settings.BackgroundPM25 }
	}
	return func(roads float64) float64 { return roads }
}

// fields is the roads' NOx and PM2.5 on the study's grid.
type fields [emission.PM25 + 1]*geo.Raster

func (e *evaluation) disperse(ctx context.Context) (err error) {
	study := e.Study
	e.air, err = e.Cache.air.get(atmosphereKeyOf(study), func() (*atmosphere, error) {
		return newAtmosphere(ctx, study, func(share float64) { e.report(share / 2) })
	})
	if err != nil {
		return err
	}
	e.streets, err = e.Cache.streets.get(streetsKey{e.air.sources, identify(study.Canyons)}, func() (*streets, error) { return newStreets(study, e.air.sources) })
	if err != nil {
		return err
	}
	if err := cmp.Or(e.trap(ctx, e.Before), e.trap(ctx, e.After)); err != nil {
		return err
	}
	depth := e.depth(study)
	if e.Grid = studyGrid(study); depth == toReceptors {
		return nil
	}
	base := baseAirKey{baseline: e.before, period: e.Result.Period, streets: e.streets, factors: identify(study.Factors), grid: e.Grid, settings: study.Settings}
	copy(base.classes[:], study.Classes)
	kept := &e.Cache.dayAir
	if e.isPart() {
		kept = &e.Cache.periodAir
	}
	e.Before.fields, err = kept.get(base, func() (fields, error) { return e.fieldsOf(ctx, e.Before) })
	if err != nil {
		return err
	}
	e.report(0.75)
	switch {
	case e.After.traffic == e.Before.traffic:
		e.After.fields = e.Before.fields
	case depth == toHomes:
		e.After.fields[emission.NOx], err = e.field(ctx, e.After, emission.NOx, e.Grid)
	default:
		e.After.fields, err = e.fieldsOf(ctx, e.After)
	}
	return err
}

func (r *Result) fieldsOf(ctx context.Context, o *Outcome) (f fields, err error) {
	for p := 0; p < len(f) && err == nil; p++ {
		f[p], err = r.field(ctx, o, emission.Pollutant(p), r.Grid)
	}
	return f, err
}

// field returns a new raster of the roads' part of a pollutant.
func (r *Result) field(ctx context.Context, o *Outcome, p emission.Pollutant, grid geo.Grid) (*geo.Raster, error) {
	if !r.HasAir() {
		return nil, ErrNoAir
	}
	sum := geo.NewRaster(grid)
	if grid == r.Grid && int(p) < len(o.fields) && o.fields[p] != nil {
		copy(sum.Values, o.fields[p].Values)
		return sum, nil
	}
	for i := range r.streets.list {
		added := r.trappedIn(o, i, p)
		r.streets.list[i].cover(grid, func(at orb.Point, side int, cells float64) { sum.Add(at, cells*added[side]) })
	}
	for _, s := range r.spells() {
		part, err := s.model.Field(ctx, r.rates(o, p, s.periods, r.Hours()), grid)
		if err != nil {
			return nil, err
		}
		for i, v := range part.Values {
			sum.Values[i] += v
		}
	}
	for i := 0; i < len(sum.Values) && r.streets.list != nil; i++ {
		sum.Values[i] = max(0, sum.Values[i])
	}
	return sum, nil
}

// ErrNoAir is returned for the air of a result that has none.
var ErrNoAir = errors.New("the network has no coordinates, so there is no map of it: import it with its nodes")

// Map returns the concentration of a species, in one of the result's outcomes,
// on any grid. The raster is the caller's to change.
func (r *Result) Map(ctx context.Context, o *Outcome, s Species, grid geo.Grid) (*geo.Raster, error) {
	raster, err := r.field(ctx, o, s.emitted(), grid)
	if err != nil {
		return nil, err
	}
	total := s.total(&r.Study.Settings)
	for i, roads := range raster.Values {
		raster.Values[i] = float32(total(float64(roads)))
	}
	return raster, nil
}

// AnnualMap is Map for the estimate of the year's mean.
func (r *Result) AnnualMap(ctx context.Context, o *Outcome, s Species, grid geo.Grid) (*geo.Raster, error) {
	r, o = r.day, r.inDay(o)
	raster, err := r.field(ctx, o, s.emitted(), grid)
	before := raster
	if err == nil && o.traffic != r.Before.traffic {
		before, err = r.field(ctx, r.Before, s.emitted(), grid)
	}
	if err != nil {
		return nil, err
	}
	own, rest := r.annual()
	total := s.total(&r.Study.Settings)
	for i, roads := range raster.Values {
		raster.Values[i] = float32(total(own*float64(roads) + rest*float64(before.Values[i])))
	}
	return raster, nil
}

// SameBaseline reports whether two results have the same Before, so that a map
// of one serves the other.
func (r *Result) SameBaseline(other *Result) bool {
	return other != nil && r.Before.traffic == other.Before.traffic && r.Before.fields == other.Before.fields && r.Period == other.Period &&
		r.Study.Settings == other.Study.Settings && Same(r.Study.Groups, other.Study.Groups)
}
