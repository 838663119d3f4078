package model

import (
	"context"
	"errors"

	"github.com/paulmach/orb"

	"tollscape/geo"
	"tollscape/model/air"
	"tollscape/model/emission"
	"tollscape/model/exposure"
	"tollscape/model/internal/parallel"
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

func (e *evaluation) residentsKey() residentsKey {
	return residentsKey{e.Study.Network, identify(e.Study.Population)}
}

func (e *evaluation) disperse(ctx context.Context) (err error) {
	study := e.Study
	key := sourcesKey{study.Network, identify(study.Weather), study.Settings.Roughness}
	if e.sources, err = e.Cache.sources.get(key, func() (*sources, error) { return newSources(ctx, study) }); err != nil {
		return err
	}
	e.Grid = studyGrid(study)
	base := baseAirKey{baseline: e.before, period: e.Result.Period, sources: e.sources, residents: e.residentsKey(), settings: study.Settings}
	copy(base.classes[:], study.Classes)
	e.Before.fields, err = e.Cache.baseAir.get(base, func() (fields, error) { return e.fieldsOf(ctx, e.Before) })
	if err != nil {
		return err
	}
	e.report(0.5)
	if e.After.fields = e.Before.fields; e.After.traffic != e.Before.traffic {
		if e.After.fields, err = e.fieldsOf(ctx, e.After); err != nil {
			return err
		}
	}
	rows, err := e.Cache.rows.get(rowsKey{e.sources, identify(study.Receptors)}, func() ([][]float32, error) {
		rows := make([][]float32, len(study.Receptors))
		return rows, parallel.Each(ctx, len(rows), func(i int) { rows[i] = e.sources.model.Row(study.Receptors[i].Point) })
	})
	if err != nil {
		return err
	}
	e.Before.Receptors, e.After.Receptors = e.read(e.Before, rows), e.read(e.After, rows)
	return nil
}

func (r *Result) fieldsOf(ctx context.Context, o *Outcome) (f fields, err error) {
	for p := range f {
		rates := r.sources.rates(o, emission.Pollutant(p), r.Hours())
		if f[p], err = r.sources.model.Field(ctx, rates, r.Grid); err != nil {
			return f, err
		}
	}
	return f, nil
}

// read returns an outcome's concentrations at the places that rows describe.
func (r *Result) read(o *Outcome, rows [][]float32) []Concentrations {
	values := make([]Concentrations, len(rows))
	for s := range Species(SpeciesCount) {
		rates, total := r.sources.rates(o, s.emitted(), r.Hours()), s.total(&r.Study.Settings)
		for i, row := range rows {
			roads := 0.0
			for source, share := range row {
				roads += float64(share) * rates[source]
			}
			values[i][s] = total(roads)
		}
	}
	return values
}

// Habits returns how the study's residents breathe in the result's periods.
func (r *Result) Habits() exposure.Habits {
	s := &r.Study.Settings
	return exposure.Habits{Breathed: s.Breathing * r.Hours() / 24, Indoor: s.Indoor, Aversion: s.Aversion}
}

func (e *evaluation) expose(ctx context.Context) (err error) {
	if len(e.Study.Population) == 0 {
		return nil
	}
	e.Residents, err = e.Cache.residents.get(e.residentsKey(), func() (*exposure.Residents, error) {
		return exposure.Settle(e.Study.Population, e.Grid), nil
	})
	if err != nil {
		return err
	}
	settings := &e.Study.Settings
	sides := e.Residents.Sides(e.Scheme.Area(), settings.Fringe)
	outcomes := []*Outcome{e.Before, e.After}
	return parallel.Each(ctx, len(outcomes), func(i int) {
		o := outcomes[i]
		breathed := exposure.Air{NOx: o.fields[emission.NOx].Values, PM25: o.fields[emission.PM25].Values, NO2: NO2.total(settings)}
		o.Exposure = e.Residents.Expose(breathed, sides, e.Habits())
	})
}

// ErrNoAir is returned for the air of a result that has none.
var ErrNoAir = errors.New("the network has no coordinates, so there is no map of it: import it with its nodes")

// Map returns the concentration of a species, in one of the result's outcomes,
// on any grid. The raster is the caller's to change.
func (r *Result) Map(ctx context.Context, o *Outcome, s Species, grid geo.Grid) (*geo.Raster, error) {
	if !r.HasAir() {
		return nil, ErrNoAir
	}
	var raster *geo.Raster
	if p := s.emitted(); grid == r.Grid && int(p) < len(o.fields) {
		raster = geo.NewRaster(grid)
		copy(raster.Values, o.fields[p].Values)
	} else {
		var err error
		if raster, err = r.sources.model.Field(ctx, r.sources.rates(o, p, r.Hours()), grid); err != nil {
			return nil, err
		}
	}
	total := s.total(&r.Study.Settings)
	for i, roads := range raster.Values {
		raster.Values[i] = float32(total(float64(roads)))
	}
	return raster, nil
}

// AirAt returns the concentrations that a receptor at a point would have. They
// are zero in a result with no air.
func (r *Result) AirAt(p orb.Point) (before, after Concentrations) {
	if !r.HasAir() {
		return before, after
	}
	rows := [][]float32{r.sources.model.Row(p)}
	return r.read(r.Before, rows)[0], r.read(r.After, rows)[0]
}

// SameBaseline reports whether two results have the same Before, so that a map
// of one serves the other.
func (r *Result) SameBaseline(other *Result) bool {
	return other != nil && r.Before.traffic == other.Before.traffic && r.Before.fields == other.Before.fields && r.Period == other.Period &&
		r.Study.Settings == other.Study.Settings
}
