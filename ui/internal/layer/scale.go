package layer

import (
	"context"
	"math"
	"slices"

	"tollscape/model"
	"tollscape/ui/internal/render"
	"tollscape/ui/plain"
)

// top returns the value that all but a sliver of the total lies under. Weighing
// values by their size lets the busy places set a scale, however much empty
// country surrounds them, and yet no single hot spot.
func top(values []float64, sliver float64) float64 {
	const perOctave, lowest = 8, -40
	var bins [100 * perOctave]float64
	total := 0.0
	for _, v := range values {
		if v = math.Abs(v); v > 0 {
			fraction, exponent := math.Frexp(v)
			bins[min(max((exponent-lowest)*perOctave+int((2*fraction-1)*perOctave), 0), len(bins)-1)] += v
			total += v
		}
	}
	above := 0.0
	for bin := len(bins) - 1; bin >= 0; bin-- {
		if above += bins[bin]; above > sliver*total {
			return math.Ldexp(0.5+float64(bin%perOctave+1)/(2*perOctave), bin/perOctave+lowest)
		}
	}
	return 0
}

// Round numbers, in steps of about 2.2 and of about 1.8.
var (
	wideSteps = []float64{1, 2, 5}
	fineSteps = []float64{1, 2, 3, 5}
)

// roundSteps returns n round numbers that start with the given digits, rising
// to about highest.
func roundSteps(digits []float64, highest float64, n int) []float64 {
	var steps []float64
	for power := int(math.Log10(highest)) + 1; len(steps) < n; power-- {
		for _, digit := range slices.Backward(digits) {
			if step := digit * math.Pow10(power); step <= 1.3*highest && len(steps) < n {
				steps = slices.Insert(steps, 0, step)
			}
		}
	}
	return steps
}

// evenStops suits zones, which differ by little and fill the map: it runs evenly,
// and on past the highest value so that the darkest shades stay rare.
func evenStops(highest float64, diverging bool) []float64 {
	if diverging {
		return []float64{-2 * highest, -highest, 0, highest, 2 * highest}
	}
	return []float64{0, highest / 2, highest, 1.5 * highest}
}

// sample returns the values of a choice over the whole study, less its floor.
func (c *Composer) sample(ctx context.Context, r *model.Result, choice Choice) ([]float64, error) {
	if choice.Layer.OfLink != nil {
		r, err := choice.Of(ctx, r)
		if err != nil {
			return nil, err
		}
		var values []float64
		for l, link := range r.Study.Network.Links {
			if !link.Connector {
				values = append(values, choice.linkValue(r, l))
			}
		}
		return values, nil
	}
	raster, err := c.Values(ctx, r, choice, r.Grid)
	if err != nil {
		return nil, err
	}
	values, floor := make([]float64, len(raster.Values)), float32(choice.floor(r))
	for i, v := range raster.Values {
		values[i] = float64(v - floor)
	}
	return values, nil
}

func (c Choice) floor(r *model.Result) float64 {
	if c.Layer.floor == nil || c.Mode == Change {
		return 0
	}
	return c.Layer.floor(&r.Study.Settings, c.Species)
}

// Legend returns the scale of a choice, with its words. Before and After share
// one, which comes from the baseline and so holds still while a scheme is edited.
func (c *Composer) Legend(ctx context.Context, r *model.Result, choice Choice, dark bool) (*render.Legend, error) {
	choice = choice.Settled()
	if err := choice.Layer.Lacks(r); err != nil {
		return nil, err
	}
	if choice.Layer.fixed != nil {
		return choice.fixedLegend(r, dark), nil
	}
	base := choice
	if base.Mode = Before; choice.Layer == Paid {
		base.Mode = After // nothing is paid before
	}
	highest, err := c.top(ctx, r, base)
	if err != nil {
		return nil, err
	}
	if highest < 1e-9 {
		highest = 100
	}
	shown, err := choice.Of(ctx, r)
	if err != nil {
		return nil, err
	}
	d := choice.Describe(shown)
	legend := &render.Legend{Title: d.Quantity + ", " + d.Unit, Note: d.Basis, Scale: render.Scale{Ramp: choice.Layer.light}}
	if dark {
		legend.Scale.Ramp = choice.Layer.dark
	}
	if choice.Mode == Change {
		largest, err := c.top(ctx, r, choice)
		if err != nil {
			return nil, err
		}
		// The lower limit keeps a change of next to nothing from looking like much.
		s := roundSteps(wideSteps, max(largest, highest/100), 4)
		legend.Scale = render.Scale{Stops: []float64{-s[3], -s[2], -s[0], 0, s[0], s[2], s[3]}, Ramp: changeLight}
		if legend.Low, legend.High = choice.Layer.less, choice.Layer.more; dark {
			legend.Scale.Ramp = changeDark
		}
	} else {
		for _, step := range roundSteps(choice.Layer.digits, highest, choice.Layer.stops) {
			if step < 3*choice.floor(r) {
				step += choice.floor(r) // beyond that a round number matters more
			}
			legend.Scale.Stops = append(legend.Scale.Stops, step)
		}
		slices.Sort(legend.Scale.Stops)
		if legend.Scale.Stops = slices.Compact(legend.Scale.Stops); choice.Layer.OfLink != nil || choice.Layer == Limit {
			legend.Scale.Stops[0] = 0
		}
	}
	if last := legend.Scale.Stops[len(legend.Scale.Stops)-1]; choice.Layer == Health && choice.Mode != Change {
		legend.Scale.Stops = []float64{0, last / 2, last}
	}
	if choice.Layer.OfZone != nil {
		legend.Scale.Stops = evenStops(legend.Scale.Stops[len(legend.Scale.Stops)-1], choice.Mode == Change)
	}
	if choice.Layer == Contours {
		legend.Scale.Ramp = stepped(legend.Scale, choice.Mode == Change)
	}
	for _, stop := range legend.Scale.Stops {
		tick := plain.Round(stop)
		if choice.Mode == Change {
			tick = plain.Signed(tick)
		}
		legend.Ticks = append(legend.Ticks, tick)
	}
	return legend, nil
}

// SharedLegend returns one scale for several results: the widest of theirs.
func SharedLegend(ctx context.Context, results []*model.Result, choice Choice, dark bool) (shared *render.Legend, err error) {
	composer, alike := new(Composer), true
	for _, r := range results {
		own, err := composer.Legend(ctx, r, choice, dark)
		if err != nil {
			return nil, err
		}
		if alike = alike && (shared == nil || shared.Note == own.Note); shared == nil || slices.Max(own.Scale.Stops) > slices.Max(shared.Scale.Stops) {
			shared = own
		}
	}
	if !alike {
		shared.Note = "One scale for all the maps"
	}
	return shared, nil
}

func (c Choice) fixedLegend(r *model.Result, dark bool) *render.Legend {
	d := c.Describe(r)
	legend := &render.Legend{Title: d.Quantity + ", " + d.Unit, Note: d.Basis, Scale: render.Scale{Stops: c.Layer.fixed, Ramp: changeLight}, Low: c.Layer.less, High: c.Layer.more}
	if dark {
		legend.Scale.Ramp = changeDark
	}
	for _, stop := range c.Layer.fixed {
		legend.Ticks = append(legend.Ticks, plain.Signed(plain.Round(stop)))
	}
	return legend
}

func (c *Composer) top(ctx context.Context, r *model.Result, choice Choice) (float64, error) {
	// All times share one scale, so that the peak is seen to build and clear.
	if c.follow(r); choice.Layer == Queue || !r.HasPeak() {
		choice.Moment = 0
	} else if choice.Moment > 0 {
		choice.Moment = r.Busiest() + 1
	}
	if highest, known := c.tops[choice]; known {
		return highest, nil
	}
	values, err := c.sample(ctx, r, choice)
	if err != nil {
		return 0, err
	}
	highest := top(values, 0.03)
	if choice.Layer.IsConcentration() {
		// A close-up shows the roadside, which the study's grid averages away. A few
		// jammed links must not leave the rest of a small network blank.
		highest = min(1.4*top(values, 0.005), 7*top(values, 0.5))
	}
	c.tops[choice] = highest
	return highest, nil
}
