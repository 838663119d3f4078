package export

import (
	"context"
	"fmt"
	"io"
	"math"
	"strconv"

	"github.com/paulmach/orb"

	"tollscape/geo"
	"tollscape/model"
	"tollscape/ui/internal/layer"
)

// decimals of a degree place a point to about a tenth of a meter.
const decimals = 6

// values are the properties that every feature of a heat map has. Value is the
// one of the other three that was asked for.
type values struct {
	Value  float64 `json:"value"`
	Before float64 `json:"before"`
	After  float64 `json:"after"`
	Change float64 `json:"change"`
	Unit   string  `json:"unit"`
}

func valuesOf(mode layer.Mode, before, after float64, unit string) values {
	return values{short(mode.Pick(before, after)), short(before), short(after), short(after - before), unit}
}

// short keeps six significant digits, which is more than the model has.
func short(v float64) float64 {
	rounded, err := strconv.ParseFloat(strconv.FormatFloat(v, 'e', 5, 64), 64)
	if err != nil {
		return v
	}
	return rounded
}

func startLayer(w io.Writer, r *model.Result, choice layer.Choice) (out *geo.FeatureWriter, unit string) {
	d := choice.Describe(r)
	about := fmt.Sprintf("%s, %s. %s. %s, scheme %q. %s", d.Quantity, d.Unit, d.Basis, r.Study.Name, r.Scheme.Name, caveats(r))
	return geo.NewFeatureWriter(w, r.Study.Plane, decimals, choice.Layer.Key, about), d.Unit
}

func writeLinks(w io.Writer, r *model.Result, choice layer.Choice) error {
	type properties struct {
		Link      string `json:"link"`
		Name      string `json:"name"`
		From      string `json:"from"`
		To        string `json:"to"`
		Connector bool   `json:"connector"`
		values
		SpeedBefore float64 `json:"speed_before_kmh"`
		SpeedAfter  float64 `json:"speed_after_kmh"`
		Toll        float64 `json:"toll"`
	}
	out, unit := startLayer(w, r, choice)
	net := r.Study.Network
	for l, link := range net.Links {
		before, after := &r.Before.Links[l], &r.After.Links[l]
		var line orb.Geometry
		if net.Placed {
			line = net.Line(l)
		}
		geo.WriteFeature(out, line, properties{
			Link: link.ID, Name: link.Name, From: net.Nodes[link.From].ID, To: net.Nodes[link.To].ID, Connector: link.Connector,
			values:      valuesOf(choice.Mode, choice.Layer.OfLink(before), choice.Layer.OfLink(after), unit),
			SpeedBefore: short(before.Speed), SpeedAfter: short(after.Speed), Toll: r.Charges.Toll[l],
		})
	}
	return out.Close()
}

// prepareCells writes a square for each cell, of few enough for a web map.
func prepareCells(ctx context.Context, r *model.Result, choice layer.Choice, extent *orb.Bound) (func(io.Writer) error, error) {
	const mostCells = 50e3
	if !r.HasAir() {
		return nil, model.ErrNoAir
	}
	b := r.Grid.Bound()
	if extent != nil {
		b = *extent
	}
	grid := geo.GridOver(b, geo.RoundCell(max(4, math.Sqrt((b.Max[0]-b.Min[0])*(b.Max[1]-b.Min[1])/mostCells))))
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

// prepareZones writes a point for each zone that has travelers.
func prepareZones(ctx context.Context, r *model.Result, choice layer.Choice) (func(io.Writer) error, error) {
	type properties struct {
		Zone  string  `json:"zone"`
		Trips float64 `json:"trips"`
		values
	}
	before, err := r.ByHome(ctx, r.Before)
	if err != nil {
		return nil, err
	}
	after, err := r.ByHome(ctx, r.After)
	return func(w io.Writer) error {
		out, unit := startLayer(w, r, choice)
		for _, z := range layer.Zones(r, before) {
			var at orb.Geometry
			if r.Study.Network.Placed {
				at = z.Center
			}
			b, a := before[z.Node], after[z.Node]
			geo.WriteFeature(out, at, properties{b.Name, short(b.Travelers), valuesOf(choice.Mode, choice.Layer.OfZone(b), choice.Layer.OfZone(a), unit)})
		}
		return out.Close()
	}, err
}

func writeReceptors(w io.Writer, r *model.Result) error {
	type properties struct {
		Name       string  `json:"name"`
		NO2Before  float64 `json:"no2_before_ugm3"`
		NO2After   float64 `json:"no2_after_ugm3"`
		NOxBefore  float64 `json:"nox_before_ugm3"`
		NOxAfter   float64 `json:"nox_after_ugm3"`
		PM25Before float64 `json:"pm25_before_ugm3"`
		PM25After  float64 `json:"pm25_after_ugm3"`
		COBefore   float64 `json:"co_before_ugm3"`
		COAfter    float64 `json:"co_after_ugm3"`
	}
	about := fmt.Sprintf("Means of %s. NO2 and PM2.5 include the background; NOx and CO are from roads alone. %s, scheme %q. %s",
		r.When(), r.Study.Name, r.Scheme.Name, caveats(r))
	out := geo.NewFeatureWriter(w, r.Study.Plane, decimals, ReceptorsLayer, about)
	for i, receptor := range r.Study.Receptors {
		b, a := r.Before.Receptors[i], r.After.Receptors[i]
		geo.WriteFeature(out, receptor.Point, properties{
			receptor.Name, short(b[model.NO2]), short(a[model.NO2]), short(b[model.NOx]), short(a[model.NOx]),
			short(b[model.PM25]), short(a[model.PM25]), short(b[model.CO]), short(a[model.CO]),
		})
	}
	return out.Close()
}
