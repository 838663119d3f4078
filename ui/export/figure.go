package export

import (
	"cmp"
	"context"
	"fmt"
	"image"
	"image/png"
	"io"
	"math"
	"slices"

	"github.com/paulmach/orb"

	"tollscape/model"
	"tollscape/model/network"
	"tollscape/model/scheme"
	"tollscape/ui/internal/layer"
	"tollscape/ui/internal/render"
	"tollscape/ui/plain"
)

func (o Options) size(format string) (width, height int) {
	if format == GIF {
		return cmp.Or(o.Width, 1200), cmp.Or(o.Height, 900)
	}
	return cmp.Or(o.Width, 2400), cmp.Or(o.Height, 1800)
}

// Figure draws the map with its title, legend, scale bar and north arrow. Type
// and lines keep their proportions at any size.
func Figure(ctx context.Context, r *model.Result, o Options) (*image.RGBA, error) {
	moment, err := o.moment(r)
	if err != nil {
		return nil, err
	}
	return figure(ctx, r, o, moment, new(layer.Composer))
}

func figure(ctx context.Context, r *model.Result, o Options, moment int, composer *layer.Composer) (*image.RGBA, error) {
	width, height := o.size(PNG)
	// Laid out, the page has about the area of the window's map.
	density := min(math.Sqrt(float64(width*height)/(1100*825)), float64(width)/560, float64(height)/420)
	view := render.View{Width: float64(width) / density, Height: float64(height)/density - render.HeaderHeight - render.FooterHeight, Density: density}
	if !r.Study.Network.Placed {
		return nil, model.ErrNoAir
	}
	if view = view.Fit(layer.Focus(r.Study.Network, r.Scheme.Area())); o.Extent != nil {
		view = view.Fit(*o.Extent)
	}
	choice, heat := o.choice()
	choice.Moment = moment
	shown, err := choice.Of(ctx, r)
	if err != nil {
		return nil, err
	}
	request := layer.Request{Study: r.Study, Choice: choice, Show: *cmp.Or(o.Show, &layer.DefaultShow), View: view, Palette: render.Light}
	if heat {
		request.Result = r
	}
	if request.Tiles = o.Tiles; o.Tiles != nil {
		if err := o.Tiles.Fetch(ctx, request.TileView(), func() {}); err != nil {
			return nil, fmt.Errorf("the basemap cannot be had: %w", err)
		}
	}
	ground, legend, err := composer.Ground(ctx, request)
	if err != nil {
		return nil, err
	}
	fonts, err := render.FigureFonts()
	if err != nil {
		return nil, err
	}
	overlay := layer.Overlay(r.Study, r.Scheme, r.Charges, request.Show, render.Light)
	overlay.Legend, overlay.NorthArrow, overlay.Credit = legend, true, request.Credit()
	if overlay.Key = key(r, request.Show); request.ShowsQueues() {
		overlay.Key = append(overlay.Key, request.QueueKey())
	}
	if request.Show.Receptors && layer.AddFailures(overlay, r, choice.Mode, render.Light) {
		overlay.Key = append(overlay.Key, render.KeyEntry{Mark: layer.FailureMark(r.Study.Receptors[0], render.Light), Text: "Misses its limit"})
	}
	for _, receptor := range r.Study.Receptors {
		if o.Layer == ReceptorsLayer && !receptor.Generated {
			overlay.Labels = append([]render.Label{{At: receptor.Point, Text: receptor.Name, Size: 12, Drop: 17, Color: render.Light.Ink}}, overlay.Labels...)
		}
	}
	img := render.DrawGround(view, ground)
	render.DrawOverlay(img, view, overlay, render.Light, fonts)
	return render.Frame(image.Pt(width, height), density, img, o.caption(shown), render.Light, fonts), nil
}

// key explains the symbols that the figure has.
func key(r *model.Result, show layer.Show) []render.KeyEntry {
	var entries []render.KeyEntry
	for status, text := range [...]string{scheme.Charged: "Toll point", scheme.Exempt: "Exempt", scheme.Passing: "Passes through, uncharged"} {
		for _, p := range r.Charges.Points {
			if show.TollPoints && p.Status == scheme.Status(status) {
				entries = append(entries, render.KeyEntry{Mark: layer.TollMark(p, render.Light), Text: text})
				break
			}
		}
	}
	if slices.ContainsFunc(r.After.Network().Links, func(l network.Link) bool { return l.Closed }) {
		entries = append(entries, render.KeyEntry{Mark: layer.ClosureMark(orb.Point{}, render.Light), Text: "Closed to cars"})
	}
	if len(r.Scheme.Sites) > 0 {
		entries = append(entries, render.KeyEntry{Mark: layer.SiteMark(orb.Point{}, render.Light), Text: "Park-and-ride"})
	}
	if show.Receptors && len(r.Study.Receptors) > 0 {
		entries = append(entries, render.KeyEntry{Mark: layer.ReceptorMark(r.Study.Receptors[0], render.Light), Text: "Receptor"})
	}
	return entries
}

func (o Options) caption(r *model.Result) render.Caption {
	choice, heat := o.choice()
	title := r.Scheme.Name
	if heat {
		title = choice.Describe(r).Quantity
		switch {
		case choice.Mode == layer.Before || r.Scheme.Name == model.BaselineName:
			title += " with no charge"
		default:
			title += " under “" + r.Scheme.Name + "”"
		}
	}
	interval, timed := r.Interval()
	clock := r.Study.PeakClock()
	if timed {
		title = scheme.Clock(clock.End(interval-1)/3600) + " · " + title
	}
	subtitle := r.Study.Name + " · " + r.When()
	if r.Charges.Any() {
		about := plain.UnitsOf(r.Study).Scheme(r.Scheme)
		if timed {
			about = plain.UnitsOf(r.Study).InForce(r.Scheme, clock.End(interval-1)/3600, clock.End(interval)/3600) + ", at this time"
		}
		if heat && choice.Mode == layer.Before {
			about = "proposed: " + about
		}
		subtitle += " · " + about
	}
	return render.Caption{Title: cmp.Or(o.Title, title), Subtitle: subtitle, Footer: caveats(r)}
}

func preparePNG(ctx context.Context, r *model.Result, o Options) (func(io.Writer) error, error) {
	img, err := Figure(ctx, r, o)
	return func(w io.Writer) error { return png.Encode(w, img) }, err
}
