package model

import (
	"context"
	"math"

	"github.com/paulmach/orb"

	"tollscape/geo"
	"tollscape/model/air"
	"tollscape/model/emission"
	"tollscape/model/exposure"
)

// An Extent is some land, in square meters, and its residents.
type Extent struct {
	Area, People float64
}

// add adds a cell of a side at a point.
func (e *Extent) add(r *Result, at orb.Point, side float64) {
	if e.Area += side * side; r.Residents != nil {
		e.People += r.Residents.People.At(at) * side * side / (r.Grid.Cell * r.Grid.Cell)
	}
}

// worse returns the area where an outcome has more road NOx than the baseline.
func (r *Result) worse(o *Outcome) (area float64) {
	before := r.Before.fields[emission.NOx].Values
	for cell, now := range o.fields[emission.NOx].Values {
		if exposure.Verdict(float64(before[cell]), float64(now)) > 0 {
			area += r.Grid.Cell * r.Grid.Cell
		}
	}
	return area
}

// Above returns what lies above the study's annual limit on NO2 or PM2.5. That is
// mostly strips along roads, which the study's grid averages away, so wherever
// one may be it is mapped again on finer cells. The answer is kept.
func (r *Result) Above(ctx context.Context, species Species) (before, after Extent, err error) {
	if !r.HasAir() {
		return before, after, ErrNoAir
	}
	both, err := r.above[species].get(true, func() ([2]Extent, error) { return r.day.survey(ctx, species) })
	return both[0], both[1], err
}

func (r *Result) survey(ctx context.Context, species Species) (extents [2]Extent, err error) {
	const tileCells, mostCells, finest = 32, 3e6, 11
	s, pollutant := &r.Study.Settings, species.emitted()
	allowed := s.LimitPM25 - s.BackgroundPM25
	if species == NO2 {
		allowed = math.Max(air.NewChemistry(s.BackgroundNO2).RoadNOx(s.LimitNO2), s.LimitNO2-s.BackgroundNO2)
	}
	own, rest := r.annual()
	// A road's strip is some 25 m wide, which bounds how far it can exceed its cell's mean.
	tiles := r.tilesAbove(pollutant, tileCells, allowed/(own+rest)/(1+r.Grid.Cell/25))
	split := 1
	for r.Grid.Cell/float64(2*split) >= finest && allowed > 0 && len(tiles)*tileCells*tileCells*4*split*split <= mostCells {
		split *= 2
	}
	if split == 1 {
		tiles = []geo.Grid{r.Grid}
	}
	for _, t := range tiles {
		fine := geo.Grid{Cell: t.Cell / float64(split), Col0: t.Col0 * split, Row0: t.Row0 * split, Cols: t.Cols * split, Rows: t.Rows * split}
		var before, now *geo.Raster
		for k, o := range [...]*Outcome{r.Before, r.After} {
			if k == 0 || o.traffic != r.Before.traffic {
				if now, err = r.field(ctx, o, pollutant, fine); err != nil {
					return extents, err
				}
			}
			if k == 0 {
				before = now
			}
			for cell, v := range now.Values {
				if own*float64(v)+rest*float64(before.Values[cell]) > allowed {
					extents[k].add(r, fine.Center(cell), fine.Cell)
				}
			}
		}
	}
	return extents, nil
}

// tilesAbove cuts the study's grid into squares, and returns those in which either
// outcome's mean from roads is anywhere above a level.
func (r *Result) tilesAbove(p emission.Pollutant, side int, level float64) (tiles []geo.Grid) {
	g, before, after := r.Grid, r.Before.fields[p].Values, r.After.fields[p].Values
	for row := 0; row < g.Rows; row += side {
		for col := 0; col < g.Cols; col += side {
			tile, found := geo.Grid{Cell: g.Cell, Col0: g.Col0 + col, Row0: g.Row0 + row, Cols: min(side, g.Cols-col), Rows: min(side, g.Rows-row)}, false
			g.Within(tile.Pad(1).Bound(), func(cell int, _ orb.Point) { found = found || float64(max(before[cell], after[cell])) > level })
			if found {
				tiles = append(tiles, tile)
			}
		}
	}
	return tiles
}

// Complete works out now, in a way that can be canceled, the indicators that are otherwise left until they are first read.
func (r *Result) Complete(ctx context.Context) error {
	// An indicator that cannot be had says so when it is read.
	for _, species := range []Species{NO2, PM25} {
		_, _, _ = r.Above(ctx, species)
	}
	for _, o := range []*Outcome{r.Before, r.After} {
		_, _ = r.ByIncome(ctx, o)
	}
	return ctx.Err()
}
