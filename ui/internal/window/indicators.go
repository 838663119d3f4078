package window

import (
	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"

	"tollscape/model"
	"tollscape/ui/internal/widgets"
	"tollscape/ui/plain"
)

// showIndicators lists every indicator and receptor of the current result.
func (s *screen) showIndicators() {
	if !s.runner.Current {
		return
	}
	r := s.runner.Result
	rows := plain.Comparison(r)
	for i, before := range r.Before.Receptors {
		b, a := before[model.NO2], r.After.Receptors[i][model.NO2]
		_, direction := plain.Percent(b, a)
		rows = append(rows, plain.Row{
			Indicator: model.Indicator{Topic: "NO2 at receptors, with background", Label: r.Study.Receptors[i].Name},
			Before:    s.units().Value(model.Micrograms, b), After: s.units().Value(model.Micrograms, a),
			Change: plain.SignedPercent(b, a), Verdict: -direction,
		})
	}
	column, topic := widgets.Column(4), ""
	for _, row := range rows {
		if row.Topic != topic {
			topic = row.Topic
			column.Objects = append(column.Objects, widgets.Gap(0, 6), widgets.NewText(topic, widgets.Body.Strong()), widgets.Line())
		}
		column.Objects = append(column.Objects, tableRow(widgets.Body, verdictColor(row.Verdict), row.Label, row.Before, row.After, row.Change))
	}
	head := tableRow(widgets.Caption, widgets.Muted, r.Study.Settings.Period(), model.BaselineName, r.Scheme.Name, "Change")
	m := s.newModal("All indicators", 720, widgets.Column(0, head, s.tall(container.NewVScroll(column))))
	m.show()
}

func tableRow(style widgets.Style, change fyne.ThemeColorName, label, before, after, difference string) fyne.CanvasObject {
	cell := func(width float32, text string, style widgets.Style) fyne.CanvasObject {
		return widgets.Wide(width, widgets.NewText(text, style.Right().Shrunk()))
	}
	return widgets.Spread(nil, widgets.NewText(label, style.Shrunk()),
		widgets.Row(8, cell(140, before, style), cell(150, after, style), cell(70, difference, style.In(change)), widgets.Gap(8, 0)))
}
