package model

import (
	"context"
	"slices"

	"github.com/paulmach/orb"

	"tollscape/geo"
	"tollscape/model/emission"
	"tollscape/model/exposure"
	"tollscape/model/internal/parallel"
)

// Habits returns how the study's residents breathe in the result's periods.
func (r *Result) Habits() exposure.Habits {
	return exposure.Habits{Groups: r.Study.Groups, Hours: r.Hours(), Aversion: r.Study.Settings.Aversion}
}

func (e *evaluation) expose(ctx context.Context) (err error) {
	if len(e.Study.Population) == 0 {
		return nil
	}
	e.Residents, err = e.Cache.residents.get(residentsKey{identify(e.Study.Population), identify(e.Study.Groups), e.Grid}, func() (*exposure.Residents, error) {
		return exposure.Settle(e.Study.Population, e.Study.Groups, e.Grid), nil
	})
	if err == nil && e.depth(e.Study) == toHomes {
		return e.exposeAll()
	}
	if err == nil {
		err = e.findReach(ctx)
	}
	if err != nil {
		return err
	}
	outcomes, settings := []*Outcome{e.Before, e.After}, &e.Study.Settings
	sides := e.Residents.Sides(e.Scheme.Area(), settings.Fringe)
	return parallel.Each(ctx, len(outcomes), func(i int) {
		o := outcomes[i]
		breathed := exposure.Air{NOx: o.fields[emission.NOx].Values, PM25: o.fields[emission.PM25].Values, NO2: NO2.total(settings)}
		o.Exposure = e.Residents.Expose(breathed, sides, e.Habits())
		o.Fortunes = e.Residents.Compare(e.Before.fields[emission.NOx].Values, breathed.NOx)
		e.charge(o)
	})
}

// exposeAll sums up only the NOx, of all residents together.
func (e *evaluation) exposeAll() (err error) {
	all := func(o *Outcome) exposure.Summary {
		return e.Residents.ExposeAll(exposure.Air{NOx: o.fields[emission.NOx].Values, NO2: NO2.total(&e.Study.Settings)}, e.Habits())
	}
	e.After.Exposure.All = all(e.After)
	e.Before.Exposure.All, err = e.Cache.homes.get(healthKey{e.before, e.Before.fields, e.Residents, identify(e.Study.Groups)}, func() (exposure.Summary, error) {
		return all(e.Before), nil
	})
	return err
}

// findReach finds the intake factors. A canyon's are those of the baseline's traffic.
func (e *evaluation) findReach(ctx context.Context) (err error) {
	weighed, _ := e.Cache.weighed.get(e.Residents, func() (both [2]*geo.Raster, _ error) {
		both[0], both[1] = e.Residents.Weighed(e.Habits())
		return both, nil
	})
	e.Inhaling = weighed[0]
	e.reach, err = e.reachOf(ctx, weighed[0], 0)
	if e.harmReach = e.reach; err == nil && weighed[1] != weighed[0] {
		e.harmReach, err = e.reachOf(ctx, weighed[1], 1)
	}
	return err
}

func (e *evaluation) reachOf(ctx context.Context, people *geo.Raster, slot int) ([][]float64, error) {
	walled := make([][2]float64, len(e.streets.list))
	for i := range walled {
		e.streets.list[i].cover(e.Grid, func(p orb.Point, side int, cells float64) { walled[i][side] += cells * people.At(p) })
	}
	reach := make([][]float64, len(e.Study.Periods))
	for _, p := range e.periods {
		c := e.air.climates[p]
		open, err := c.reach[slot].get(people, func() ([]float64, error) { return c.model.Reach(ctx, people) })
		if err != nil {
			return nil, err
		}
		reach[p] = slices.Clone(open)
		for i, added := range e.Before.trapped[p] {
			reach[p][e.streets.list[i].source] += added[0]*walled[i][0] + added[1]*walled[i][1]
		}
	}
	return reach, nil
}

// harm returns the health cost of a gram of PM2.5 on a link in a period.
func (r *Result) harm(period, link int) float64 {
	return r.Study.Settings.LifeYear * r.Habits().LifeYears(r.harmReach[period][r.air.of[link]], r.toRate(emission.PM25, hoursInYear))
}

// charge puts the intake and the health cost down to the links that cause them.
func (r *Result) charge(o *Outcome) {
	var fleet emission.Mix
	trips := 0.0
	for c, own := range r.Before.traffic.tripsByClass() {
		fleet.Add(&r.Study.Classes[c].Fleet, own+1e-9)
		trips += own + 1e-9
	}
	var bySpeed [151]float64
	factors := r.Study.EmissionFactors()
	for speed := range bySpeed {
		bySpeed[speed] = factors.PerKilometer(&fleet, float64(speed))[emission.PM25] / trips
	}
	for l := range o.Links {
		out := &o.Links[l]
		for _, p := range r.periods {
			t, harm, weight := &o.periods[p][l], r.harm(p, l), 1/float64(len(r.periods))
			if out.Flow > 0 {
				weight = t.vehicles / out.Flow
			}
			out.HealthCost += weight * bySpeed[int(min(t.speed+0.5, 150))] * harm
			out.Intake += r.Habits().Intake(r.reach[p][r.air.of[l]], t.grams[emission.NOx]*r.toRate(emission.NOx, r.Hours()))
			o.harm += t.grams[emission.PM25] * harm
		}
	}
}

// tripsByClass counts each class's trips by road in the whole day.
func (t *traffic) tripsByClass() []float64 {
	trips := make([]float64, len(t.study.Classes))
	for p := range t.books {
		for c, ledgers := range t.books[p].ledgers {
			for n := range ledgers {
				trips[c] += ledgers[n].Car
			}
		}
	}
	return trips
}

// lifeYears is those lost in a year to the roads' PM2.5.
func lifeYears(r *Result, o *Outcome) float64 {
	own, rest := r.annual()
	return r.Habits().LifeYears(o.Exposure.All.People, own*o.Exposure.All.HarmfulPM25+rest*r.Before.Exposure.All.HarmfulPM25)
}

// intakeAndEquity is equation 2.7 of Rodríguez Román (2015), with each term over its
// value in the baseline.
func intakeAndEquity(r *Result, o *Outcome) float64 {
	ratio := func(now, before float64) float64 { return (now + 1e-12) / (before + 1e-12) }
	now, before, weight := &o.Exposure.All, &r.Before.Exposure.All, r.Study.Settings.IntakeWeight
	return weight*ratio(now.IntakeNOx, before.IntakeNOx) + (1-weight)*ratio(now.Atkinson, before.Atkinson)
}
