package window

import (
	"errors"
	"fmt"
	"slices"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/widget"

	"tollscape/model"
	"tollscape/model/dynamic"
	"tollscape/model/scheme"
	"tollscape/ui/export"
	"tollscape/ui/internal/chart"
	"tollscape/ui/internal/render"
	"tollscape/ui/internal/widgets"
	"tollscape/ui/plain"
)

// draw shows a plot at a picture's size.
func (s *screen) draw(picture *widgets.Picture, plot *render.Plot) {
	plot.Width, plot.Height = float64(picture.MinSize().Width), float64(picture.MinSize().Height)
	s.drawChart(picture, *plot)
}

func (s *screen) drawChart(picture *widgets.Picture, c render.Chart) {
	fonts, _ := mapFonts() // New has read them already
	size := picture.MinSize()
	picture.Set(render.DrawChart(c, float64(size.Width), float64(size.Height), s.density(), widgets.Palette(), fonts))
}

// A peakChart is a small chart through the peak. It marks the time on show, and a click on it goes to another.
type peakChart struct {
	*widgets.Picture
	screen *screen
	of     func(r *model.Result, moment int) render.Plot
	plot   render.Plot
	drawn  peakChartKey
}

type peakChartKey struct {
	result  *model.Result
	moment  int
	palette render.Palette
}

func (s *screen) newPeakChart(size fyne.Size, of func(*model.Result, int) render.Plot) *peakChart {
	c := &peakChart{Picture: widgets.NewPicture(size), screen: s, of: of}
	c.Answers = func(fyne.Position) bool { return s.timeBar.intervals() > 0 }
	c.OnTapped = func(at fyne.Position) {
		if interval, found := c.drawn.result.IntervalAt(c.plot.Value(pointOf(at))[0]); found && c.Answers(at) {
			s.timeBar.stopAt(interval + 1)
		}
	}
	c.OnDragged = c.OnTapped
	c.Hide()
	return c
}

// update reports whether the chart has come or gone.
func (c *peakChart) update() (moved bool) {
	key := peakChartKey{c.screen.runner.Result, c.screen.choice.Settled().Moment, widgets.Palette()}
	wanted := key.result != nil && key.result.HasPeak()
	if moved = wanted != c.Visible(); wanted && key != c.drawn {
		c.drawn, c.plot = key, c.of(key.result, key.moment)
		c.screen.draw(c.Picture, &c.plot)
	}
	widgets.SetVisible(c.Picture, wanted)
	return moved
}

// showPeakCharts charts the peak before and after, for one zone.
func (s *screen) showPeakCharts() {
	const title, width = "Through the peak", 330
	if !s.hasResult(title) {
		return
	}
	r, palette, grid := s.runner.Result, widgets.Palette(), container.NewGridWithColumns(3)
	if !r.HasPeak() {
		s.showError(title, errors.New("this result is static: choose queues or spillback from the Traffic menu, and show the period that they follow"))
		return
	}
	zones := []string{"The whole network"}
	if len(r.Scheme.Cordons) > 0 {
		zones = nil
	}
	for i, c := range r.Scheme.Cordons {
		zones = append(zones, fmt.Sprintf("%d. %s", i+1, c.Name))
	}
	size := fyne.NewSize(width, min(250, (s.Canvas().Size().Height-240)/2))
	fill := func(cordon int) {
		about := paragraph("This zone has no road in it.", width-20)
		if r.Diagram(r.Before, cordon) != nil {
			about = describeZone(r, cordon, width-20)
		}
		var objects []fyne.CanvasObject
		for _, plot := range chart.Peak(r, cordon, palette) {
			picture := widgets.NewPicture(size)
			s.drawChart(picture, plot)
			objects = append(objects, picture)
		}
		widgets.Fill(grid, append(objects, widgets.Inset(10, 10, about))...)
	}
	fill(min(0, len(r.Scheme.Cordons)-1))
	key := widgets.Row(14, widgets.NewText("— "+model.BaselineName, widgets.Caption.Strong()))
	if r.Charges.Any() {
		key.Add(widgets.NewText("— "+r.Scheme.Name, widgets.Body.Strong().In(widgets.Accent)))
	}
	var zone fyne.CanvasObject = widgets.NewText("The zone: "+plain.Lower(zones[0]), widgets.Caption)
	if len(r.Scheme.Cordons) == 1 {
		zone = widgets.NewText("The zone: "+r.Scheme.Cordons[0].Name, widgets.Caption)
	} else if len(zones) > 1 {
		choice := widget.NewSelect(zones, nil)
		choice.Selected, choice.OnChanged = zones[0], func(string) { fill(choice.SelectedIndex()) }
		zone = widgets.Wide(300, labeled("The zone", 70, choice))
	}
	m := s.newModal(title, 3*width+16, widgets.Column(6, widgets.Spread(key, widgets.Gap(0, 0), zone), grid))
	m.aside("Export…", func() { s.showExportOf(export.PeakLayer) })
	m.show()
}

func describeZone(r *model.Result, cordon int, width float32) fyne.CanvasObject {
	before, after := r.Diagram(r.Before, cordon), r.Diagram(r.After, cordon)
	text := "With no charge the zone never gets so full that it passes less."
	if critical, reached := dynamic.Critical(before); reached {
		text = "With no charge the zone passes most at " + plain.Number(critical) + " vehicles a km of lane, and gets fuller than that."
	}
	column, envelope := widgets.Column(3, paragraph(text, width), widgets.Gap(0, 2)), dynamic.FitEnvelope(before)
	row := func(label string, of func([]dynamic.State) float64) {
		column.Add(widgets.Spread(nil, widgets.NewText(label, widgets.Caption.Shrunk()), widgets.Row(0,
			widgets.Wide(52, widgets.NewText(plain.Number(of(before)), widgets.Caption.Right())), widgets.Wide(52, widgets.NewText(plain.Number(of(after)), widgets.Body.In(widgets.Accent).Right())))))
	}
	row("Highest density", func(states []dynamic.State) float64 { return states[dynamic.Fullest(states)].Density })
	row("Flow lost as it empties", dynamic.Hysteresis)
	row("Most spread over the envelope", envelope.MostDeviation)
	column.Add(widgets.NewText("The strong lines are the zone filling, and the faint ones its emptying. A wide loop between them is flow lost to uneven queues.", widgets.Small.Wrapped(width)))
	return column
}

var methodLabels = []string{"Steps in cumulative departures", "Route and time swapping", "Projection with averaging"}

// pick returns a list that sets a value to one of some.
func pick[T comparable](labels []string, values []T, value *T, changed func()) fyne.CanvasObject {
	field := newSelect(labels, max(0, slices.Index(values, *value)), func(i int) {
		*value = values[i]
		changed()
	})
	return widgets.Row(0, widgets.Wide(300, widgets.Framed(field)))
}

func (f *assumptionsForm) peakTab(fields *sheet) fyne.CanvasObject {
	settings, names, hours := &f.draft.Settings, []string(nil), widgets.NewText("", widgets.Small.Shrunk())
	for _, p := range f.draft.Periods {
		names = append(names, p.Name)
	}
	describe := func() {
		clock, tastes := f.draft.PeakClock(), f.draft.PeakTastes()
		span := func(from, to float64) scheme.Step { return scheme.Step{From: from / 3600, To: to / 3600} }
		hours.Set(fmt.Sprintf("Travelers want to arrive %s, and may set out %s. The roads are followed until %s. Other periods stay static.",
			span(tastes.Arrival-tastes.Window, tastes.Arrival+tastes.Window), span(clock.Start, clock.End(clock.Departures-1)), scheme.Clock(clock.End(clock.Intervals-1)/3600)), widgets.Ink)
	}
	describe()
	fields.changed = describe
	return widgets.Column(6, labeled("Traffic", parameterLabelWidth, pick(trafficLabels, model.TrafficModels(), &settings.Traffic, describe)),
		labeled("The peak", parameterLabelWidth, pick(names, names, &settings.Peak, describe)), hours, f.parameters(fields, model.PeakTopic),
		widgets.NewText("Where queues spill back", widgets.Body.Strong()), f.parameters(fields, model.SpillbackTopic))
}

func (f *assumptionsForm) advancedTab(fields *sheet) fyne.CanvasObject {
	return widgets.Column(6, f.parameters(fields, model.AdvancedTopic), f.parameters(fields, model.SolverTopic),
		labeled("The peak's method, with no spread", parameterLabelWidth, pick(methodLabels, dynamic.Methods(), &f.draft.Settings.Method, func() {})))
}
