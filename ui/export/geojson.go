package export

import (
	"context"
	"fmt"
	"io"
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

func describe(r *model.Result, choice layer.Choice) string {
	d := choice.Describe(r)
	return fmt.Sprintf("%s, %s. %s. %s, scheme %q. %s", d.Quantity, d.Unit, d.Basis, r.Study.Name, r.Scheme.Name, caveats(r))
}

func startLayer(w io.Writer, r *model.Result, choice layer.Choice) (out *geo.FeatureWriter, unit string) {
	return geo.NewFeatureWriter(w, r.Study.Plane, decimals, choice.Layer.Key, describe(r, choice)), choice.Describe(r).Unit
}

// peakValues are a link's in one interval, or else the highest of the peak.
type peakValues struct {
	QueueBefore   float64 `json:"queue_before_vehicles"`
	QueueAfter    float64 `json:"queue_after_vehicles"`
	DensityBefore float64 `json:"density_before_per_lane_km"`
	DensityAfter  float64 `json:"density_after_per_lane_km"`
	FlowBefore    float64 `json:"flow_before_per_h"`
	FlowAfter     float64 `json:"flow_after_per_h"`
}

func peakValuesOf(r *model.Result, link int) *peakValues {
	if !r.HasPeak() {
		return nil
	}
	v := &peakValues{QueueBefore: short(r.Before.Links[link].Queue), QueueAfter: short(r.After.Links[link].Queue)}
	density, flow := r.Crowding(r.Before, link)
	v.DensityBefore, v.FlowBefore = short(density), short(flow)
	density, flow = r.Crowding(r.After, link)
	v.DensityAfter, v.FlowAfter = short(density), short(flow)
	return v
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
		// These are of a peak that is followed through time.
		*peakValues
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
			SpeedBefore: short(before.Speed), SpeedAfter: short(after.Speed), Toll: r.Charges.Toll[l], peakValues: peakValuesOf(r, l),
		})
	}
	return out.Close()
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

		// These can be read back as receptors.
		Pollutant    string  `json:"pollutant"`
		Limit        float64 `json:"limit_ugm3"`
		Ratio        float64 `json:"limit_ratio"`
		Probability  float64 `json:"probability"`
		MeasuredNO2  float64 `json:"measured_no2_ugm3,omitempty"`
		MeasuredPM25 float64 `json:"measured_pm25_ugm3,omitempty"`

		AnnualBefore float64 `json:"annual_before_ugm3"`
		AnnualAfter  float64 `json:"annual_after_ugm3"`
		ChanceBefore float64 `json:"chance_before"`
		ChanceAfter  float64 `json:"chance_after"`
		MetBefore    bool    `json:"met_before"`
		MetAfter     bool    `json:"met_after"`
	}
	about := fmt.Sprintf("Means of %s. NO2 and PM2.5 include the background; NOx and CO are from roads alone. %s, scheme %q. %s",
		r.When(), r.Study.Name, r.Scheme.Name, caveats(r))
	out := geo.NewFeatureWriter(w, r.Study.Plane, decimals, ReceptorsLayer, about)
	for i, receptor := range r.Study.Receptors {
		before, after, limit := r.Before.Receptors[i], r.After.Receptors[i], r.Study.LimitOf(receptor)
		b, a := before.Mean, after.Mean
		geo.WriteFeature(out, receptor.Point, properties{
			receptor.Name, short(b[model.NO2]), short(a[model.NO2]), short(b[model.NOx]), short(a[model.NOx]),
			short(b[model.PM25]), short(a[model.PM25]), short(b[model.CO]), short(a[model.CO]),
			limit.Species.Key(), limit.Most, limit.Ratio, limit.Probability, receptor.MeasuredNO2, receptor.MeasuredPM25,
			short(before.Annual[limit.Species]), short(after.Annual[limit.Species]), short(before.Chance), short(after.Chance), before.Met, after.Met,
		})
	}
	return out.Close()
}
