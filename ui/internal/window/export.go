package window

import (
	"context"
	"errors"
	"image"
	"math"
	"path/filepath"
	"slices"
	"strings"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/canvas"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/widget"

	"tollscape/model"
	"tollscape/model/scheme"
	"tollscape/ui/export"
	"tollscape/ui/internal/layer"
	"tollscape/ui/internal/live"
	"tollscape/ui/internal/widgets"
)

// An exportForm is the fields of File > Export, with a preview.
type exportForm struct {
	*screen
	result                     *model.Result
	what, mode, format, extent *widget.Select
	time                       *widget.Select
	title, path                *widgets.Field
	width, height              *widgets.NumberField
	preview                    *canvas.Image
	dialog                     *modal
	worker                     live.Worker
	// suggested is the file's name until the user changes it.
	suggested string
	animated  bool
}

var extensions = []string{export.PNG, export.GeoJSON, export.GeoTIFF, export.GIF}

const previewWidth, previewHeight = 400, 300

func (s *screen) showExport() {
	if !s.hasResult("There is nothing to export yet") {
		return
	}
	const labelWidth = 62
	f := &exportForm{screen: s, result: s.runner.Result, title: widgets.NewField(), preview: canvas.NewImageFromImage(nil)}
	var labels []string
	for _, l := range layer.All {
		labels = append(labels, l.Label)
	}
	choose := func(selected int, options ...string) *widget.Select {
		field := widget.NewSelect(options, func(string) { f.changed() })
		field.Selected = options[selected]
		return field
	}
	f.what = choose(slices.Index(layer.All, s.choice.Layer), append(labels, "The scheme", "Receptors")...)
	f.mode, f.format = choose(int(s.choice.Mode), modeNames...), choose(0, "Figure (PNG)", "Data (GeoJSON)", "Grid (GeoTIFF)", "The whole peak (animated GIF)")
	times := []string{f.result.When()}
	for j := range f.result.Intervals() {
		times = append(times, scheme.Clock(f.result.Study.PeakClock().End(j-1)/3600))
	}
	if f.time = choose(min(s.choice.Settled().Moment, len(times)-1), times...); len(times) == 1 {
		f.format.Options = f.format.Options[:len(extensions)-1]
	}
	f.extent = choose(0, "The view on screen", "The whole network")
	f.width, f.height = widgets.NewNumberField(2400, export.MinSide, export.MaxSide, nil), widgets.NewNumberField(1800, export.MinSide, export.MaxSide, nil)
	for _, side := range []*widgets.NumberField{f.width, f.height} {
		side.Strict, side.OnValue = true, func(float64) { f.changed() }
	}
	f.title.SetPlaceHolder("What the map shows")
	f.title.OnChanged = func(string) { f.changed() }
	if !s.study().Network.Placed {
		f.what.Selected, f.format.Selected = layer.Traffic.Label, f.format.Options[1]
	}
	f.suggested = f.suggestName()
	var output fyne.CanvasObject
	f.path, output = s.outputField(f.suggested)
	f.path.OnChanged = f.followExtension

	f.preview.FillMode = canvas.ImageFillContain
	size := widgets.Row(6, widgets.Wide(72, f.width), widgets.NewText("×", widgets.Caption), widgets.Wide(72, f.height), widgets.NewText("pixels", widgets.Caption))
	fields := widgets.Column(8, labeled("Layer", labelWidth, f.what), labeled("Showing", labelWidth, f.mode), labeled("Extent", labelWidth, f.extent),
		labeled("Format", labelWidth, f.format), labeled("Size", labelWidth, size), labeled("Title", labelWidth, f.title))
	if len(times) > 1 {
		fields.Objects = slices.Insert(fields.Objects, 2, labeled("Time", labelWidth, f.time))
	}
	frame := container.NewStack(widgets.NewBox(widgets.Panel, widgets.Rule, 0).Sized(previewWidth+2, previewHeight+2), widgets.Inset(1, 1, f.preview))
	f.dialog = s.newModal("Export", 740, widgets.Column(12, widgets.Spread(nil, fields, widgets.Row(0, widgets.Gap(12, 0), frame)), labeled("File", labelWidth, output)))
	f.dialog.action("Export", f.run)
	f.dialog.show(f.path, f.title)
	f.changed()
}

func (f *exportForm) options() export.Options {
	o := export.Options{
		Layer: export.Layers()[f.what.SelectedIndex()], Species: f.choice.Species, Title: strings.TrimSpace(f.title.Text), Show: new(f.show),
		Before: f.mode.SelectedIndex() == int(layer.Before), Change: f.mode.SelectedIndex() == int(layer.Change),
		Extent: new(f.mapView.view.Bound()),
	}
	if f.show.Basemap {
		o.Tiles = f.tiles
	}
	if j := f.time.SelectedIndex(); j > 0 && f.timed() {
		clock := f.result.Study.PeakClock()
		o.At = new((clock.End(j-1) - clock.Step/2) / 3600)
	}
	width, _ := f.width.Value()
	height, _ := f.height.Value()
	if o.Width, o.Height = int(width), int(height); f.extent.SelectedIndex() == 1 {
		o.Extent = new(f.study().Network.Bound().Pad(500))
	}
	return o
}

func (f *exportForm) heat() bool { return f.what.SelectedIndex() < len(layer.All) }

func (f *exportForm) timed() bool { return f.heat() && layer.All[f.what.SelectedIndex()].Timed }

func (f *exportForm) suggestName() string {
	name := fileName(f.result.Scheme.Name) + " " + f.options().Layer
	if f.heat() {
		name += " " + strings.ToLower(f.mode.Selected)
	}
	return name + extensions[f.format.SelectedIndex()]
}

// followExtension lets a typed extension choose the format.
func (f *exportForm) followExtension(path string) {
	if i := slices.Index(extensions, export.FormatOf(path)); i >= 0 && i < len(f.format.Options) && i != f.format.SelectedIndex() {
		f.format.SetSelectedIndex(i)
	}
}

func (f *exportForm) changed() {
	animated := extensions[f.format.SelectedIndex()] == export.GIF
	figure := f.format.SelectedIndex() == 0 || animated
	if width, _ := f.width.Value(); animated != f.animated && (animated && width == 2400 || !animated && width == 1200) {
		height, _ := f.height.Value()
		f.width.SetValue(3600 - width)
		f.height.SetValue(math.Round(height * (3600 - width) / width))
	}
	f.animated = animated
	setEnabled(f.time, f.timed() && !animated)
	for _, field := range []fyne.Disableable{f.width, f.height, f.title} {
		setEnabled(field, figure)
	}
	o := f.options()
	setEnabled(f.mode, f.heat())
	setEnabled(f.extent, figure || o.HasGrid())
	path := f.path.Text
	if filepath.Base(path) == f.suggested {
		f.suggested = f.suggestName()
		path = filepath.Join(filepath.Dir(path), f.suggested)
	} else if extension := strings.ToLower(filepath.Ext(path)); slices.Contains(extensions, extension) && extension != extensions[f.format.SelectedIndex()] {
		path = path[:len(path)-len(extension)] + extensions[f.format.SelectedIndex()]
	}
	if path != f.path.Text {
		setPath(f.path, path)
	}
	// Twice the preview's size keeps it sharp on a dense screen.
	shrink := min(1, 2*previewWidth/float64(o.Width), 2*previewHeight/float64(o.Height))
	o.Width, o.Height = max(1, int(shrink*float64(o.Width))), max(1, int(shrink*float64(o.Height)))
	f.worker.Submit(func() {
		var img image.Image
		err := live.Guard(func() error {
			figure, err := export.Figure(f.dialog.ctx, f.result, o)
			if err == nil {
				img = figure
			}
			return err
		})
		f.dispatch(func() {
			f.preview.Image = img
			f.preview.Refresh()
			widgets.SetVisible(f.preview, err == nil)
		})
	})
}

func (f *exportForm) run() {
	path, o := f.resolve(f.path.Text), f.options()
	if path != "" && export.FormatOf(path) == "" {
		path += extensions[f.format.SelectedIndex()]
	}
	_, widthFault := numberOf("Width", f.width)
	_, heightFault := numberOf("Height", f.height)
	if path == "" {
		widthFault = errors.New("name the file to write")
	}
	if f.dialog.failed(widthFault) || f.dialog.failed(heightFault) {
		return
	}
	f.confirmReplace(path, func() {
		f.dialog.work("Exporting…", func(ctx context.Context) error { return export.Write(ctx, path, f.result, o) }, func() {
			f.useFolder(path)
			f.status.tell("Exported " + path)
		})
	})
}
