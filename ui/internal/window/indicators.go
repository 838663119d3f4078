package window

import (
	"context"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"

	"tollscape/model"
	"tollscape/ui/export"
	"tollscape/ui/internal/widgets"
	"tollscape/ui/plain"
)

// showIndicators lists every indicator and receptor of the current result.
func (s *screen) showIndicators() {
	if !s.hasResult("There are no indicators yet") {
		return
	}
	r, body := s.runner.Result, container.NewStack()
	head := tableRow(widgets.Caption, widgets.Muted, r.When(), model.BaselineName, r.Scheme.Name, "Change")
	m := s.newModal("All indicators", 740, widgets.Column(0, head, s.tall(container.NewVScroll(body))))
	m.aside("Export…", func() { s.showExportOf(export.IndicatorsLayer) })
	m.show()
	// The table is shown at once, and again when the benchmark is in.
	var rows []plain.Row
	fill := func() { widgets.Fill(body, indicatorTable(rows)) }
	m.fetch("Adding up…", func(ctx context.Context) error {
		err := r.Complete(ctx)
		if err == nil {
			rows = indicatorRows(r)
		}
		return err
	}, func() {
		if fill(); !r.Charges.Any() || !r.Study.HasFirstBest() {
			return
		}
		s.dispatch(func() {
			m.fetch(plain.Stage(model.FirstBestStage)+", to measure the scheme by…", func(ctx context.Context) error {
				measured, err := s.runner.WithFirstBest(ctx, r)
				if err == nil {
					rows = indicatorRows(measured)
				}
				return err
			}, fill)
		})
	})
}

func indicatorRows(r *model.Result) []plain.Row {
	units := plain.UnitsOf(r.Study)
	rows := plain.Comparison(r)
	for i, before := range r.Before.Receptors {
		const listed = 200 // the export has them all
		if r.Study.Receptors[i].Generated || i >= listed {
			continue
		}
		b, a := before.Mean[model.NO2], r.After.Receptors[i].Mean[model.NO2]
		_, direction := plain.Percent(b, a)
		rows = append(rows, plain.Row{
			Indicator: model.Indicator{Topic: "NO2 at receptors, with background", Label: r.Study.Receptors[i].Name},
			Before:    units.Value(model.Micrograms, b), After: units.Value(model.Micrograms, a),
			Change: plain.SignedPercent(b, a), Verdict: -direction,
		})
	}
	return rows
}

func indicatorTable(rows []plain.Row) fyne.CanvasObject {
	column, topic := widgets.Column(4), ""
	for _, row := range rows {
		if row.Topic != topic {
			topic = row.Topic
			column.Objects = append(column.Objects, widgets.Gap(0, 6), widgets.NewText(topic, widgets.Body.Strong()), widgets.Line())
		}
		column.Objects = append(column.Objects, tableRow(widgets.Body, verdictColor(row.Verdict), row.Label, row.Before, row.After, row.Change))
	}
	return column
}

func tableRow(style widgets.Style, change fyne.ThemeColorName, label, before, after, difference string) fyne.CanvasObject {
	cell := func(width float32, text string, style widgets.Style) fyne.CanvasObject {
		return widgets.Wide(width, widgets.NewText(text, style.Right().Shrunk()))
	}
	return widgets.Spread(nil, widgets.NewText(label, style.Shrunk()),
		widgets.Row(8, cell(140, before, style), cell(150, after, style), cell(76, difference, style.In(change)), widgets.Gap(8, 0)))
}
