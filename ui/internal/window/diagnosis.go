package window

import (
	"context"
	"fmt"
	"slices"
	"strings"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"

	"tollscape/model"
	"tollscape/ui/export"
	"tollscape/ui/internal/chart"
	"tollscape/ui/internal/editor"
	"tollscape/ui/internal/layer"
	"tollscape/ui/internal/widgets"
	"tollscape/ui/plain"
)

// showDiagnosis lists what is doubtful in the network, and what its import assumed.
func (s *screen) showDiagnosis() {
	const width = 620
	study, column := s.study(), widgets.Column(6)
	m := s.newModal("The network's health", width, container.NewStack(widgets.Gap(0, min(s.Canvas().Size().Height-280, 380)), container.NewVScroll(column)))
	m.show()
	var findings []model.Finding
	m.fetch("Checking…", func(context.Context) error {
		findings = study.Diagnose()
		return nil
	}, func() {
		verdict := "Nothing was found that would change a result."
		if len(findings) > 0 && findings[0].Serious {
			verdict = "Some of these change the results. Click one to see where it is."
		}
		objects := []fyne.CanvasObject{widgets.NewText(verdict, widgets.Body.Strong())}
		for _, f := range findings {
			box := widgets.NewBox(widgets.Panel, widgets.Rule, 7)
			if f.Serious {
				box.Set(widgets.Caution, widgets.CautionEdge)
			}
			text := widgets.Column(0, paragraph(f.Text, width-44), widgets.NewText("Show it", widgets.Small.In(widgets.Accent)))
			if !study.Network.Placed && f.Links == nil {
				objects = append(objects, container.NewStack(box, widgets.Inset(12, 7, text.Objects[0])))
				continue
			}
			objects = append(objects, widgets.NewPressable(box, widgets.Inset(12, 7, text), func() {
				m.close()
				s.showFinding(f)
			}))
		}
		if len(study.Notes) > 0 {
			objects = append(objects, widgets.Inset(0, 4, widgets.NewText("What the import assumed", widgets.Body.Strong())))
		}
		for _, note := range study.Notes {
			objects = append(objects, widgets.NewText(note, widgets.Caption.Wrapped(width-20)))
		}
		widgets.Fill(column, objects...)
	})
}

func (s *screen) showFinding(f model.Finding) {
	const mostMarked = 300
	if f.Links != nil {
		s.tracer.off = true
		s.editor.Select(editor.Selection{Kind: editor.Road, Index: f.Links[0]})
	}
	places := f.Places(s.study().Network)
	s.mapView.reveal(places[:min(len(places), mostMarked)], true)
	s.status.tell("Traffic > Check the Network lists the rest.")
}

// showCounts sets the baseline beside the counts, and offers to adjust the trips to them.
func (s *screen) showCounts() {
	const title, side, listed = "The model against the counts", 380, 7
	if !s.hasResult(title) {
		return
	}
	r := s.runner.Result
	fit := slices.Clone(r.Before.Counted)
	if len(fit) == 0 {
		s.addCounts()
		return
	}
	slices.SortStableFunc(fit, func(a, b model.Counted) int { return int(1000 * (b.GEH() - a.GEH())) })
	plot := chart.Counts(fit)
	picture := widgets.NewPicture(fyne.NewSquareSize(side))
	s.drawChart(picture, plot)
	rmse, share := fit.RMSE()
	line := func(style widgets.Style, name string, cells ...string) fyne.CanvasObject {
		row := widgets.Row(0)
		for _, cell := range cells {
			row.Add(widgets.Wide(62, widgets.NewText(cell, style.Right())))
		}
		return widgets.Inset(4, 2, widgets.Spread(nil, widgets.NewText(name, style.Shrunk()), row))
	}
	facts := widgets.Column(2, paragraph(fmt.Sprintf("%.0f%% of %s have a GEH under 5, where 85%% is usually asked for. The root-mean-square error is %s vehicles an hour, or %.0f%% of the mean count.",
		100*fit.GoodShare(), plain.Count(len(fit), "count"), plain.Whole(rmse), 100*share), 420), widgets.Gap(0, 8), line(widgets.Small, "The worst", "Counted", "Modeled", "GEH"))
	m := s.newModal(title, side+440, widgets.Spread(picture, widgets.Inset(8, 8, facts), nil))
	for _, c := range fit[:min(len(fit), listed)] {
		cells := line(widgets.Body, strings.TrimSuffix(c.Link+" · "+r.Study.Network.Links[c.Links[0]].Name, " · "), plain.Whole(c.Hourly), plain.Whole(c.Modeled), plain.Fixed(c.GEH(), 1))
		facts.Add(widgets.NewPressable(widgets.NewBox(widgets.Clear, widgets.Clear, 5), cells, func() {
			m.close()
			s.showFinding(model.Finding{Links: c.Links[:1]})
		}))
	}
	facts.Add(widgets.Inset(0, 6, widgets.NewText("Adjusting multiplies each pair's trips, by a quarter to four times. It hides any error in the network, so check that first. It can be undone.", widgets.Small.Wrapped(420))))
	m.aside("Export…", func() { s.showExportExhibit("Counts", export.ChartOf(r, title, r.When(), plot)) })
	if placed(s) {
		m.aside("Map the misfit", func() {
			m.close()
			s.setChoice(func(c *layer.Choice) { c.Layer, c.Mode = layer.Counts, layer.Before })
		})
	}
	m.action("Adjust the trips to the counts", func() {
		var adjusted *model.Study
		m.work("Adjusting…", func(ctx context.Context) (err error) {
			adjusted, err = model.AdjustToCounts(ctx, r.Study, func(done float64) {
				s.dispatch(func() { m.say(fmt.Sprintf("Adjusting… %.0f%%", 100*done), widgets.Muted) })
			})
			return err
		}, func() {
			s.editor.Edit("adjust trips", func(study *model.Study) {
				addNote(study, fmt.Sprintf("The trips were adjusted to the counts, from %.0f to %.0f.", study.Trips(), adjusted.Trips()))
				study.Demand, study.Tables = adjusted.Demand, adjusted.Tables
			})
			s.setChoice(func(c *layer.Choice) { c.Layer, c.Mode = layer.Counts, layer.Before })
		})
	})
	m.dismiss.SetText("Close")
	m.show()
}
