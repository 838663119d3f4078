package model

import (
	"context"
	"fmt"

	"github.com/paulmach/orb"

	"tollscape/geo"
	"tollscape/model/air"
	"tollscape/model/network"
)

// An atmosphere is a network's sources under each period's weather.
type atmosphere struct {
	*sources
	// climates are by period. Periods that have the same weather share one.
	climates []*climate
}

// A climate is one weather set, and all that it and the geometry alone decide.
type climate struct {
	model *air.Model
	winds air.RoofWinds
	// scenarios are its cases of one direction each, over which chances are counted.
	scenarios []air.Weather

	reach     [2]memo[*geo.Raster, []float64]
	open      memo[*streets, []air.Pavements]
	rows      shelf[orb.Point, []float32]
	responses shelf[orb.Point, air.Response]
}

type atmosphereKey struct {
	network   *network.Network
	weather   identity[air.Weather]
	roughness float64
	clock     string
}

func atmosphereKeyOf(s *Study) atmosphereKey {
	key := atmosphereKey{network: s.Network, weather: identify(s.Weather), roughness: s.Settings.Roughness}
	for _, p := range s.Periods {
		if key.clock += ";"; air.IsHourly(s.Weather) {
			key.clock += fmt.Sprint(p.Start, p.Hours)
		}
	}
	return key
}

func newAtmosphere(ctx context.Context, study *Study, report func(share float64)) (*atmosphere, error) {
	// A plume is about this many degrees wide, so closer scenarios would tell little more.
	const scenarioStep = 15
	a := &atmosphere{sources: newSources(study.Network)}
	for p, period := range study.Periods {
		if p > 0 && !air.IsHourly(study.Weather) {
			a.climates = append(a.climates, a.climates[0])
			continue
		}
		cases := air.During(study.Weather, period.Start, period.Hours)
		model, err := air.NewModel(ctx, a.Sources, cases, study.Settings.Roughness)
		if err != nil {
			return nil, err
		}
		a.climates = append(a.climates, &climate{model: model, winds: air.NewRoofWinds(cases), scenarios: air.Directions(cases, scenarioStep)})
		report(float64(p+1) / float64(len(study.Periods)))
	}
	return a, nil
}

// A spell is those of a result's periods that share a climate.
type spell struct {
	*climate
	periods []int
}

func (r *Result) spells() (spells []spell) {
	for _, p := range r.periods {
		if c := r.air.climates[p]; len(spells) == 0 || spells[len(spells)-1].climate != c {
			spells = append(spells, spell{climate: c})
		}
		last := &spells[len(spells)-1]
		last.periods = append(last.periods, p)
	}
	return spells
}
