package export

import (
	"cmp"
	"context"
	"image/color"
	"io"
	"math"
	"slices"

	"github.com/paulmach/orb"

	"tollscape/geo"
	"tollscape/geo/disk"
	"tollscape/model"
	"tollscape/ui/internal/layer"
	"tollscape/ui/internal/render"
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

// addCells adds a square for each cell, of few enough for a web map.
func (m mapped) addCells(ctx context.Context, extent *orb.Bound) error {
	grid, err := gridOf(m.Result, extent, 50e3)
	if err != nil {
		return err
	}
	before, err := m.choice.Field(ctx, m.Result, m.Before, grid)
	if err != nil {
		return err
	}
	after, err := m.choice.Field(ctx, m.Result, m.After, grid)
	for i := 0; err == nil && i < len(before.Values); i++ {
		if before.Values[i] != 0 || after.Values[i] != 0 {
			cells, shade := m.values(float64(before.Values[i]), float64(after.Values[i]))
			m.add(grid.Center(i).Bound().Pad(grid.Cell/2).ToPolygon(), filled(shade), cells...)
		}
	}
	return err
}

func filled(c color.NRGBA) geo.Style {
	return geo.Style{Fill: render.Hex(c), FillOpacity: new(math.Round(float64(c.A)/255*75) / 100), StrokeOpacity: new(0.0)}
}

// addContours adds the area beyond each of the legend's levels.
func (m mapped) addContours(ctx context.Context, extent *orb.Bound) error {
	grid, err := gridOf(m.Result, extent, 500e3)
	if err != nil {
		return err
	}
	raster, err := new(layer.Composer).Values(ctx, m.Result, m.choice, grid)
	if err != nil {
		return err
	}
	contours := layer.ContoursOf(raster, m.scale.Stops)
	slices.SortStableFunc(contours, func(a, b layer.Contour) int { return cmp.Compare(math.Abs(a.Level), math.Abs(b.Level)) })
	for _, c := range contours {
		if side := map[bool]string{false: "above", true: "below"}[c.Level < 0]; len(c.Area) > 0 {
			m.add(c.Area, filled(m.scale.Color(1.01*c.Level)), number("level", c.Level), text("side", side), text("unit", m.unit))
		}
	}
	return nil
}

func writeGeoTIFF(ctx context.Context, path string, r *model.Result, choice layer.Choice, extent *orb.Bound) error {
	grid, err := gridOf(r, extent, 2e6)
	if err != nil {
		return err
	}
	raster, err := new(layer.Composer).Values(ctx, r, choice, grid)
	if err != nil {
		return err
	}
	shown, err := choice.Of(ctx, r)
	if err != nil {
		return err
	}
	return disk.Write(path, func(w io.Writer) error { return geo.WriteGeoTIFF(w, raster, r.Study.Plane, describe(shown, choice)) })
}
