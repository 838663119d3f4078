package window

import (
	"cmp"
	"slices"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/layout"
	"github.com/paulmach/orb"

	"tollscape/model/scheme"
	"tollscape/ui/internal/chart"
	"tollscape/ui/internal/widgets"
)

func pointOf(at fyne.Position) orb.Point { return orb.Point{float64(at.X), float64(at.Y)} }

// scheduleRows edit the schedule of the selected cordon, or else of the link tolls, on a chart. show takes the
// steps and the full rate.
func (s *screen) scheduleRows() (rows fyne.CanvasObject, show func(steps scheme.Schedule, rate float64)) {
	if len(s.editor.Schedule()) == 0 {
		return widgets.Row(0, widgets.NewButton(widgets.Link, "+ Vary it by the time of day", s.editor.StartSchedule)), func(scheme.Schedule, float64) {}
	}
	picture := widgets.NewPicture(fyne.NewSize(formWidth, 124))
	var plot *chart.Schedule
	// last is the end of the stroke so far. The axes hold still until it is over.
	var last *scheme.Step
	full := 1.0
	stroke := func(at fyne.Position) {
		step := plot.StepAt(pointOf(at))
		drawn := step
		if last != nil && last.From != step.From {
			drawn.From, drawn.To = min(step.From, last.To), max(step.To, last.From)
		}
		last = &step
		s.editor.DrawStep(drawn)
	}
	picture.OnDone = func() {
		last = nil
		s.editor.Seal()
		s.refresh()
	}
	picture.Answers, picture.OnDragged = func(fyne.Position) bool { return true }, stroke
	picture.OnTapped = func(at fyne.Position) {
		stroke(at)
		picture.OnDone()
	}
	links := widgets.Row(0, widgets.NewButton(widgets.Link, "Type the steps…", func() { s.showSteps(full) }), layout.NewSpacer(),
		widgets.NewButton(widgets.Link, "Same all day", func() { _ = s.editor.SetSchedule(nil) })) // no steps are always valid
	column, title := widgets.Column(0, picture, links), "Drag to draw the toll, "+s.units().Currency
	if hasCordon(s) && len(s.editor.Scheme().Cordons[s.editor.Selection().Index].Charges) > 1 {
		which := widgets.NewChoices(widgets.Segment, []string{"First charge", "The others"}, func(i int) { s.editor.TimeOthers(i == 1) })
		if which.Choose(position(s.editor.TimesOthers())); s.editor.TimesOthers() {
			links.Objects[2].(*widgets.Button).SetText("As the first")
		}
		column.Objects = slices.Insert(column.Objects, 0, fyne.CanvasObject(widgets.Row(0, which.Objects()...)))
	}
	return column, func(steps scheme.Schedule, rate float64) {
		full = cmp.Or(rate, 1)
		if period := s.study().PeakPeriod(); last == nil || plot == nil {
			plot = chart.NewSchedule(steps, rate, title, period.Start-0.75, period.Start+period.Hours+0.75, widgets.Palette())
		} else {
			plot.SetSteps(steps, widgets.Palette())
		}
		s.draw(picture, &plot.Plot)
	}
}

// clock returns a field that edits an hour of the day.
func (f *sheet) clock(hour *float64) fyne.CanvasObject {
	field, fault := widgets.NewField(), error(nil)
	if field.SetText(scheme.Clock(*hour)); *hour == 24 {
		field.SetText("24:00")
	}
	field.OnChanged = func(text string) {
		var typed float64
		if typed, fault = scheme.ParseClock(text); fault == nil {
			*hour = typed
		}
	}
	f.checks = append(f.checks, func() error { return fault })
	return field
}

func (s *screen) showSteps(rate float64) {
	var fields sheet
	rows := rowsOf(s.editor.Schedule().Sorted(), scheme.Step.String)
	table := list[scheme.Step]{
		headings: []string{"From", "To", "Toll, " + s.units().Currency}, widths: []float32{90, 90, 90}, rows: &rows, add: "+ Add a step",
		cells: func(f *sheet, r *row[scheme.Step]) []fyne.CanvasObject {
			return []fyne.CanvasObject{f.clock(&r.value.From), f.clock(&r.value.To), f.number("The toll from "+scheme.Clock(r.value.From), &r.value.Factor, rate, 0, rate*scheme.MaxFactor)}
		},
		fresh: func() scheme.Step {
			from := s.study().PeakPeriod().Start
			if len(rows) > 0 {
				from = min(slices.MaxFunc(rows, func(a, b *row[scheme.Step]) int { return cmp.Compare(a.value.To, b.value.To) }).value.To, 23.5)
			}
			return scheme.Step{From: from, To: from + 0.5, Factor: 1}
		},
	}.build(&fields)
	m := s.newModal("The toll's steps", 440, widgets.Column(8, paragraph("Nothing is charged outside the steps. A period with static traffic pays their mean.", 440),
		container.NewStack(widgets.Gap(0, 300), container.NewVScroll(table))))
	m.action("Apply", func() {
		var steps scheme.Schedule
		for _, r := range rows {
			steps = append(steps, r.value)
		}
		if !m.failed(fields.fault()) && !m.failed(s.editor.SetSchedule(steps)) {
			m.close()
		}
	})
	m.show()
}
