package export

import (
	"context"
	"io"
	"math"

	"github.com/paulmach/orb"

	"tollscape/geo"
	"tollscape/model"
	"tollscape/ui/internal/layer"
)

// gridOf covers an extent, or else the study, with at most about so many cells.
func gridOf(r *model.Result, extent *orb.Bound, mostCells float64) (geo.Grid, error) {
	if !r.HasAir() {
		return geo.Grid{}, model.ErrNoAir
	}
	b := r.Grid.Bound()
	if extent != nil {
		b = *extent
	}
	return geo.GridOver(b, geo.RoundCell(max(4, math.Sqrt((b.Max[0]-b.Min[0])*(b.Max[1]-b.Min[1])/mostCells)))), nil
}

// prepareCells writes a square for each cell, of few enough for a web map.
func prepareCells(ctx context.Context, r *model.Result, choice layer.Choice, extent *orb.Bound) (func(io.Writer) error, error) {
	grid, err := gridOf(r, extent, 50e3)
	if err != nil {
		return nil, err
	}
	before, err := choice.Field(ctx, r, r.Before, grid)
	if err != nil {
		return nil, err
	}
	after, err := choice.Field(ctx, r, r.After, grid)
	if err != nil {
		return nil, err
	}
	return func(w io.Writer) error {
		out, unit := startLayer(w, r, choice)
		for i := range before.Values {
			if before.Values[i] != 0 || after.Values[i] != 0 {
				cell := grid.Center(i).Bound().Pad(grid.Cell / 2).ToPolygon()
				geo.WriteFeature(out, cell, valuesOf(choice.Mode, float64(before.Values[i]), float64(after.Values[i]), unit))
			}
		}
		return out.Close()
	}, nil
}

// prepareContours writes the area beyond each of the legend's levels.
func prepareContours(ctx context.Context, r *model.Result, choice layer.Choice, extent *orb.Bound) (func(io.Writer) error, error) {
	type properties struct {
		Level float64 `json:"level"`
		Side  string  `json:"side"`
		Unit  string  `json:"unit"`
	}
	composer := new(layer.Composer)
	grid, err := gridOf(r, extent, 500e3)
	if err != nil {
		return nil, err
	}
	legend, err := composer.Legend(ctx, r, choice, false)
	if err != nil {
		return nil, err
	}
	raster, err := composer.Values(ctx, r, choice, grid)
	return func(w io.Writer) error {
		out, unit := startLayer(w, r, choice)
		for _, c := range layer.ContoursOf(raster, legend.Scale.Stops) {
			about := properties{short(c.Level), "above", unit}
			if c.Level < 0 {
				about.Side = "below"
			}
			if len(c.Area) > 0 {
				geo.WriteFeature(out, c.Area, about)
			}
		}
		return out.Close()
	}, err
}

func prepareGeoTIFF(ctx context.Context, r *model.Result, choice layer.Choice, extent *orb.Bound) (func(io.Writer) error, error) {
	grid, err := gridOf(r, extent, 2e6)
	if err != nil {
		return nil, err
	}
	raster, err := new(layer.Composer).Values(ctx, r, choice, grid)
	return func(w io.Writer) error { return geo.WriteGeoTIFF(w, raster, r.Study.Plane, describe(r, choice)) }, err
}
