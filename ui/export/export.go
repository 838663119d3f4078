// Package export writes a result as a figure or as geographic data. The window
// and the command line both use it. It knows nothing of Fyne.
package export

import (
	"cmp"
	"context"
	"fmt"
	"io"
	"path/filepath"
	"slices"
	"strings"

	"github.com/paulmach/orb"

	"tollscape/geo/disk"
	"tollscape/geo/tiles"
	"tollscape/model"
	"tollscape/model/scheme"
	"tollscape/ui/internal/layer"
)

// The layers that are not heat maps.
const (
	SchemeLayer    = "scheme"
	ReceptorsLayer = "receptors"
)

// Layers lists the keys of all that can be exported.
func Layers() []string {
	var keys []string
	for _, l := range layer.All {
		keys = append(keys, l.Key)
	}
	return append(keys, SchemeLayer, ReceptorsLayer)
}

// Options says what to export. Only Layer is needed.
type Options struct {
	Layer   string
	Species model.Species
	// Before and Change show the baseline, or the difference from it, in place of
	// the scheme's outcome.
	Before, Change bool
	// Extent defaults, in a figure, to the scheme's surroundings, and in data to
	// the whole study.
	Extent *orb.Bound
	// Width and Height are a figure's, in pixels. They default to 2400 × 1800, and half that
	// in an animation.
	Width, Height int
	// At, if set, is the hour of the day to show, within a peak that is followed through time.
	At *float64
	// Title defaults to what the figure shows.
	Title string
	// Show is what a figure has besides its heat; nil for the usual.
	Show *layer.Show
	// Tiles, if set, is a figure's basemap.
	Tiles *tiles.Map
}

// The limits of a figure's sides, in pixels.
const (
	MinSide = 320
	MaxSide = 10000
)

// Check returns what is wrong with the options and the file's name, if anything.
func (o Options) Check(path string) error {
	if !slices.Contains(Layers(), o.Layer) {
		return fmt.Errorf("there is no layer named %q: there are %s", o.Layer, strings.Join(Layers(), ", "))
	}
	switch FormatOf(path) {
	case "":
		return fmt.Errorf("%s: the name must end in .png, .geojson, .tif or .gif", path)
	case GeoTIFF:
		if !o.HasGrid() {
			return fmt.Errorf("the layer %q is not a grid, so it cannot be a GeoTIFF", o.Layer)
		}
	}
	width, height := o.size(FormatOf(path))
	if choice, heat := o.choice(); (o.At != nil || FormatOf(path) == GIF) && (!heat || !choice.Layer.Timed) {
		return fmt.Errorf("the layer %q does not change through the peak", o.Layer)
	}
	if FormatOf(path) == GIF && max(width, height) > MaxAnimatedSide {
		return fmt.Errorf("the size is %d × %d, but no side of an animation can be over %d pixels", width, height, MaxAnimatedSide)
	}
	if min(width, height) < MinSide || max(width, height) > MaxSide {
		return fmt.Errorf("the size is %d × %d, but each side must be from %d to %d pixels", width, height, MinSide, MaxSide)
	}
	return nil
}

// The formats, by their usual extensions.
const (
	PNG     = ".png"
	GeoJSON = ".geojson"
	GeoTIFF = ".tif"
	GIF     = ".gif"
)

// FormatOf returns the format that a file's name ends in, or nothing.
func FormatOf(path string) string {
	return map[string]string{PNG: PNG, GIF: GIF, GeoJSON: GeoJSON, ".json": GeoJSON, GeoTIFF: GeoTIFF, ".tiff": GeoTIFF}[strings.ToLower(filepath.Ext(path))]
}

// HasGrid reports whether the layer is computed on a grid, and so has an extent.
func (o Options) HasGrid() bool {
	choice, _ := o.choice()
	return choice.Layer.OfLink == nil && choice.Layer.OfZone == nil
}

// choice returns false for a layer that is no heat map.
func (o Options) choice() (layer.Choice, bool) {
	choice := layer.Choice{Layer: layer.Traffic, Species: o.Species, Mode: layer.After}
	if o.Change {
		choice.Mode = layer.Change
	} else if o.Before {
		choice.Mode = layer.Before
	}
	i := slices.IndexFunc(layer.All, func(l *layer.Layer) bool { return l.Key == o.Layer })
	if i >= 0 {
		choice.Layer = layer.All[i]
	}
	return choice.Settled(), i >= 0
}

// moment returns one more than the interval that is asked for, or zero.
func (o Options) moment(r *model.Result) (int, error) {
	if o.At == nil {
		return 0, nil
	}
	if !r.HasPeak() {
		return 0, noPeak(r)
	}
	interval, found := r.IntervalAt(*o.At)
	if clock := r.Study.PeakClock(); !found {
		return 0, fmt.Errorf("%s is outside the peak, which is followed %s", scheme.Clock(*o.At), scheme.Step{From: clock.Start / 3600, To: clock.End(clock.Intervals-1) / 3600})
	}
	return interval + 1, nil
}

// NeedsAir reports whether the export reads concentrations.
func (o Options) NeedsAir() bool {
	choice, _ := o.choice()
	return choice.Layer.OfLink == nil || choice.Layer == layer.Health || o.Layer == ReceptorsLayer
}

// Write exports to a file in the format that its name ends in. If it fails, an
// earlier file of that name is left as it was.
func Write(ctx context.Context, path string, r *model.Result, o Options) error {
	if err := o.Check(path); err != nil {
		return err
	}
	write, err := prepare(ctx, FormatOf(path), r, o)
	if err != nil {
		return err
	}
	return disk.Write(path, write)
}

// prepare does all that can fail for other reasons than the disk.
func prepare(ctx context.Context, format string, r *model.Result, o Options) (func(io.Writer) error, error) {
	choice, _ := o.choice()
	moment, err := o.moment(r)
	switch err = cmp.Or(err, choice.Layer.Lacks(r)); {
	case err != nil:
		return nil, err
	case format == PNG:
		return preparePNG(ctx, r, o)
	case format == GIF:
		return prepareGIF(ctx, r, o)
	case moment > 0:
		if r, err = r.At(ctx, moment-1); err != nil {
			return nil, err
		}
	}
	switch {
	case format == GeoTIFF:
		return prepareGeoTIFF(ctx, r, choice, o.Extent)
	case choice.Layer == layer.Contours:
		return prepareContours(ctx, r, choice, o.Extent)
	case o.Layer == SchemeLayer:
		return func(w io.Writer) error { return scheme.WriteGeoJSON(w, r.Scheme, r.Study.Network, r.Study.Plane) }, nil
	case o.Layer == ReceptorsLayer && !r.HasAir():
		return nil, model.ErrNoAir
	case o.Layer == ReceptorsLayer:
		return func(w io.Writer) error { return writeReceptors(w, r) }, nil
	case choice.Layer.OfZone != nil:
		return prepareZones(ctx, r, choice)
	case choice.Layer.OfLink != nil:
		return func(w io.Writer) error { return writeLinks(w, r, choice) }, nil
	}
	return prepareCells(ctx, r, choice, o.Extent)
}

// caveats is what every export of a result must say about it.
func caveats(r *model.Result) string {
	text := "A screening model, for comparing schemes. Made with Tollscape."
	if r.Study.Fictional {
		text = "A fictional place. " + text
	}
	if text = strings.TrimSpace(r.Study.Synthetic.String() + " " + text); len(r.Study.Credits) > 0 {
		text += " Data " + strings.Join(r.Study.Credits, ", ") + "."
	}
	if !r.Converged() {
		text = "The traffic did not converge: small changes may be noise. " + text
	}
	return text
}
