package window

import (
	"context"
	"slices"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/theme"

	"tollscape/model"
	"tollscape/model/scheme"
	"tollscape/model/search"
	"tollscape/solver"
	"tollscape/ui/internal/widgets"
	"tollscape/ui/plain"
)

// proposeTiming fills in the schedule that the baseline suggests.
func (f *optimizeForm) proposeTiming(onLinks bool) {
	study, start, options := f.study(), f.problem().Start, f.runner.Options("")
	var timing *search.Timing
	options.SkipAir = true
	f.modal.fetch("Reading the peak…", func(ctx context.Context) error {
		r, err := model.Evaluate(ctx, study, scheme.Scheme{}, options)
		if err == nil {
			timing, err = solver.ProposeTiming(r, start, onLinks)
		}
		return err
	}, func() {
		if f.timed.Start.Name == start.Name {
			f.timed.Timing = timing
			f.fill()
		}
	})
}

func (f *optimizeForm) timingFields() []fyne.CanvasObject {
	p, units := &f.timed, f.units()
	if f.study().PeakIndex() < 0 {
		return []fyne.CanvasObject{note("A schedule works by moving when people set out, which static traffic leaves out."),
			widgets.Row(0, widgets.NewButton(widgets.Outlined, "Follow the queues through the peak", f.then(func() { f.setTraffic(model.QueueTraffic) })))}
	}
	t, start := p.Timing, f.problem().Start
	if t == nil {
		return nil
	}
	var rows []fyne.CanvasObject
	switch {
	case len(start.Cordons) > 0 && len(start.LinkTolls) > 0:
		rows = append(rows, labeled("Time the tolls of", changeLabel, f.choose([]string{start.Cordons[0].Name, "Its links"}, position(t.OnLinks), func(i int) { f.proposeTiming(i == 1) })))
	case t.OnLinks && len(start.LinkTolls) == 0:
		rows = append(rows, note("It has no tolls, so the candidates are timed, all alike: "+plain.Count(len(f.study().Candidates), "link")+"."))
	}
	caption := func(text string) fyne.CanvasObject { return widgets.NewText(text, widgets.Caption) }
	rows = append(rows, labeled("Charge from", changeLabel, widgets.Row(5, widgets.Wide(64, f.fields.clock(&t.From)), caption("to"), widgets.Wide(64, f.fields.clock(&t.To)), caption("in"),
		widgets.Wide(44, f.fields.whole("The number of steps", t.Steps, 1, solver.MaxSteps, func(n int) { t.Steps = n })), caption("steps"))))
	columns := func(first fyne.CanvasObject, cells ...fyne.CanvasObject) fyne.CanvasObject {
		row := widgets.Row(5, widgets.Wide(changeLabel+4, first))
		for i, cell := range cells {
			row.Add(widgets.Wide([]float32{68, 68, 76, 22}[i], cell))
		}
		return row
	}
	small := func(text string) fyne.CanvasObject { return widgets.NewText(text, widgets.Small) }
	rows = append(rows, columns(small("Charge, "+units.Currency), small("Lowest"), small("Highest"), small("Step limit")))
	kinds := scheme.Kinds()
	var labels []string
	for _, kind := range kinds {
		labels = append(labels, units.Kind(kind))
	}
	if t.OnLinks {
		kinds, labels = []scheme.Kind{scheme.Entry, scheme.Time}, []string{"Each passage", units.Kind(scheme.Time)}
	}
	for k := range t.Rates {
		r := &t.Rates[k]
		amount := func(label string, value *float64) fyne.CanvasObject {
			return f.fields.number(label, value, units.RateScale(r.Kind), 0, scheme.MaxToll)
		}
		cells := []fyne.CanvasObject{amount("The lowest toll", &r.Min), amount("The highest toll", &r.Max), amount("The step limit", &r.Change)}
		if k > 0 {
			cells = append(cells, iconButton(theme.CancelIcon(), f.then(func() { t.Rates = t.Rates[:1] })))
		}
		rows = append(rows, columns(f.choose(labels, slices.Index(kinds, r.Kind), func(i int) { *r = solver.NewRate(f.study(), kinds[i]) }), cells...))
	}
	if len(t.Rates) == 1 && !t.OnLinks {
		rows = append(rows, widgets.Row(0, widgets.NewButton(widgets.Link, "+ A second charge", f.then(func() {
			t.Rates = append(t.Rates, solver.NewRate(f.study(), []scheme.Kind{scheme.Delay, scheme.Distance}[position(t.Rates[0].Kind == scheme.Delay)]))
		}))))
	}
	fromZero := f.newCheck("The step limit also holds from and to no charge", func(on bool) { t.FromZero = on })
	fromZero.Checked = t.FromZero
	return append(rows, fromZero, labeled("Critical density", changeLabel, withUnit(f.fields.number("The critical density", &t.Target, 1, 0, 1000), "vehicles a km of lane")),
		note("The hours and the density are proposed from the peak with no charge. A step limit of 0 means none."))
}
