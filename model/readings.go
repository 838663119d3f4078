package model

import (
	"context"
	"slices"

	"github.com/paulmach/orb"

	"tollscape/model/air"
	"tollscape/model/emission"
	"tollscape/model/internal/parallel"
)

// A Reading is the air at one place in one outcome.
type Reading struct {
	// Mean is over the result's periods. Annual, the year's estimate, and all below
	// are from all the study's.
	Mean, Annual Concentrations
	// Chance is the probability of meeting a receptor's limit: 0 or 1 for a limit on
	// the annual mean. Met says whether that is enough.
	Chance float64
	Met    bool
	// Shortfall is how far it is from enough: in probability, or as a share of an annual limit.
	Shortfall float64
}

// airborne is how many of the first pollutants are dispersed.
const airborne = emission.CO + 1

// A reader turns the geometry of a place into its readings, before and after.
type reader struct {
	*Result
	spells []spell
	totals [SpeciesCount]func(float64) float64
	// bySpell holds each spell's part of the mean µg/s, and byPeriod each period's own,
	// by outcome, pollutant and source.
	bySpell, byPeriod [][2][airborne][]float64
}

func (r *Result) newReader(chances bool) *reader {
	d := &reader{Result: r, spells: r.spells(), byPeriod: make([][2][airborne][]float64, len(r.Study.Periods))}
	for s := range d.totals {
		d.totals[s] = Species(s).total(&r.Study.Settings)
	}
	rates := func(periods []int, hours float64) (rates [2][airborne][]float64) {
		for p := range airborne {
			rates[0][p], rates[1][p] = r.rates(r.Before, p, periods, hours), r.rates(r.After, p, periods, hours)
		}
		return rates
	}
	for _, s := range d.spells {
		d.bySpell = append(d.bySpell, rates(s.periods, r.Hours()))
	}
	for i := 0; chances && i < len(r.periods); i++ {
		d.byPeriod[r.periods[i]] = rates(r.periods[i:i+1], r.Study.Periods[r.periods[i]].Hours)
	}
	return d
}

// means reads a place from its row in each spell.
func (d *reader) means(at orb.Point, rows [][]float32) (readings [2]Reading) {
	var roads [2][airborne]float64
	in, walled := d.streets.at(at)
	own, rest := d.annual()
	for k, o := range [...]*Outcome{d.Before, d.After} {
		for p := range airborne {
			for s, row := range rows {
				rates, sum := d.bySpell[s][k][p][:len(row)], 0.0
				for source, share := range row {
					sum += float64(share) * rates[source]
				}
				roads[k][p] += sum
			}
			if walled {
				roads[k][p] = max(0, roads[k][p]+d.trappedIn(o, in.street, p)[in.side])
			}
		}
		for s, total := range d.totals {
			p := Species(s).emitted()
			readings[k].Mean[s], readings[k].Annual[s] = total(roads[k][p]), total(own*roads[k][p]+rest*roads[0][p])
		}
	}
	return readings
}

// chances returns the share of the modeled time in which a receptor meets its limit.
// A ratio is to the baseline in the same period and weather.
func (d *reader) chances(r Receptor, responses []air.Response) (chances [2]float64) {
	in, walled := d.streets.at(r.Point)
	pollutant, total, all := r.Limit.Species.emitted(), d.totals[r.Limit.Species], 0.0
	for s, spell := range d.spells {
		for c, w := range spell.scenarios {
			var winds air.RoofWinds
			if walled {
				winds = air.NewRoofWinds(spell.scenarios[c : c+1])
			}
			for _, p := range spell.periods {
				var levels [2]float64
				hours := d.Study.Periods[p].Hours
				for k, o := range [...]*Outcome{d.Before, d.After} {
					rates := d.byPeriod[p][k][pollutant]
					if levels[k] = responses[s].Of(c, rates); walled {
						st := &d.streets.list[in.street]
						share := st.Mean(winds, st.turbulence(o.periods[p], hours))[in.side] / st.length
						levels[k] += rates[st.source] * (share - responses[s].Share(c, st.source))
					}
					levels[k] = total(max(0, levels[k]))
					chances[k] += when(r.Limit.allows(levels[0], levels[k]), w.Weight*hours)
				}
				all += w.Weight * hours
			}
		}
	}
	return [2]float64{chances[0] / all, chances[1] / all}
}

// AirAt returns the readings that a receptor at a point would have, less its
// limit. They are zero in a result with no air.
func (r *Result) AirAt(p orb.Point) (before, after Reading) {
	if !r.HasAir() {
		return before, after
	}
	d := r.newReader(false)
	var rows [][]float32
	for _, s := range d.spells {
		rows = append(rows, s.model.Row(p))
	}
	readings := d.means(p, rows)
	if r.isPart() {
		before, after = r.day.AirAt(p)
		readings[0].Annual, readings[1].Annual = before.Annual, after.Annual
	}
	return readings[0], readings[1]
}

// shelfBytes is how much of the receptors' geometry is kept between evaluations.
// What does not fit is worked out again each time.
const shelfBytes = 600e6

func (e *evaluation) readReceptors(ctx context.Context) error {
	const batch = 128
	receptors := e.Study.Receptors
	e.Before.Receptors, e.After.Receptors = make([]Reading, len(receptors)), make([]Reading, len(receptors))
	d := e.newReader(slices.ContainsFunc(receptors, func(r Receptor) bool { return r.Limit.Probability > 0 }))
	present := map[orb.Point]bool{}
	for _, r := range receptors {
		present[r.Point] = true
	}
	for _, s := range d.spells {
		s.rows.retain(present)
		s.responses.retain(present)
	}
	for first := 0; first < len(receptors); first += batch {
		part := receptors[first:min(first+batch, len(receptors))]
		responses, err := d.respond(ctx, part)
		if err != nil {
			return err
		}
		err = parallel.Each(ctx, len(part), func(i int) {
			readings := d.read(part[i], responses[i])
			for k, o := range [...]*Outcome{e.day.Before, e.day.After} {
				if mean := readings[k].Mean; e.isPart() {
					readings[k] = o.Receptors[first+i]
					readings[k].Mean = mean
				}
			}
			e.Before.Receptors[first+i], e.After.Receptors[first+i] = readings[0], readings[1]
		})
		if err != nil {
			return err
		}
		e.report(float64(first+len(part)) / float64(len(receptors)))
	}
	return nil
}

// room is each shelf's part of shelfBytes, by its kind's share.
func (d *reader) room(share float64) int {
	if air.IsHourly(d.Study.Weather) {
		share /= float64(len(d.air.climates))
	}
	return int(share * shelfBytes)
}

func (d *reader) read(r Receptor, responses []air.Response) [2]Reading {
	rows := make([][]float32, len(d.spells))
	for i, s := range d.spells {
		if rows[i] = s.rows.find(r.Point); rows[i] == nil {
			rows[i] = s.model.Row(r.Point)
			s.rows.keep(r.Point, rows[i], 4*len(rows[i]), d.room(0.4))
		}
	}
	readings, limit := d.means(r.Point, rows), d.Study.LimitOf(r)
	var chances [2]float64
	if responses != nil {
		chances = d.chances(r, responses)
	}
	for k := range readings {
		if limit.Probability == 0 && limit.allows(readings[0].Annual[limit.Species], readings[k].Annual[limit.Species]) {
			chances[k] = 1
		}
		readings[k].Chance, readings[k].Met = chances[k], chances[k] > 0 && chances[k] >= limit.Probability-1e-9
		if readings[k].Met {
			continue
		}
		if readings[k].Shortfall = limit.Probability - chances[k]; limit.Probability == 0 {
			readings[k].Shortfall = readings[k].Annual[limit.Species]/max(limit.level(readings[0].Annual[limit.Species]), 1e-9) - 1
		}
	}
	return readings
}

// respond returns, by receptor and spell, the responses of those with a chance limit.
func (d *reader) respond(ctx context.Context, receptors []Receptor) ([][]air.Response, error) {
	responses := make([][]air.Response, len(receptors))
	for s, spell := range d.spells {
		var missing []int
		var probes []air.Probe
		for i, r := range receptors {
			if r.Limit.Probability == 0 || d.isPart() {
				continue
			}
			if responses[i] = append(responses[i], spell.responses.find(r.Point)); responses[i][s] == nil {
				missing, probes = append(missing, i), append(probes, air.Probe{Point: r.Point, Height: air.BreathingHeight})
			}
		}
		if missing == nil {
			continue
		}
		found, err := air.Respond(ctx, d.air.Sources, probes, spell.scenarios, d.Study.Settings.Roughness)
		if err != nil {
			return nil, err
		}
		for k, i := range missing {
			responses[i][s] = found[k]
			spell.responses.keep(receptors[i].Point, found[k], found[k].Bytes(), d.room(0.6))
		}
	}
	return responses, nil
}
