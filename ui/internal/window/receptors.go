package window

import (
	"context"
	"fmt"
	"slices"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/widget"

	"tollscape/model"
	"tollscape/ui/internal/editor"
	"tollscape/ui/internal/widgets"
	"tollscape/ui/plain"
)

func (s *screen) receptorForm(index int) form {
	title, limit, verdict := widgets.NewText("", widgets.Heading), widgets.NewText("", widgets.Small.Shrunk()), widgets.NewText("", widgets.Body.Shrunk())
	name, showName := s.nameField()
	column := widgets.Column(4, s.formHeading(title, s.editor.Delete), labeled("Name", 50, name))
	var values [model.SpeciesCount]*widgets.Text
	for species := range values {
		values[species] = widgets.NewText("", widgets.Body.Right().Shrunk())
		column.Add(labeled(model.Species(species).String(), 50, values[species]))
	}
	column.Objects = append(column.Objects, widgets.NewText("NO2 and PM2.5 include the background.", widgets.Small.Wrapped(formWidth)),
		widgets.Spread(nil, widgets.NewText("Limit", widgets.Caption), widgets.NewButton(widgets.Link, "Change…", func() { s.showLimit(index) })), limit, verdict)
	return form{object: column, update: func() {
		receptor, r := s.study().Receptors[index], s.runner.Result
		held := s.study().LimitOf(receptor)
		title.Set(receptor.Name, widgets.Ink)
		showName(title.Text)
		if limit.Set(plain.Limit(held), widgets.Ink); !s.runner.Current || !r.HasAir() {
			for _, text := range append(values[:], verdict) {
				text.Set("…", widgets.Faint)
			}
			return
		}
		before, after := r.Before.Receptors[index], r.After.Receptors[index]
		for species, text := range values {
			text.Set(plain.Number(after.Mean[species])+" µg/m³, was "+plain.Number(before.Mean[species]), widgets.Ink)
		}
		if verdict.Set("Missed: "+plain.Standing(held, after), widgets.Fault); after.Met {
			verdict.Set("Met: "+plain.Standing(held, after), widgets.Accent)
		}
	}}
}

// standardsMenu offers the published limits, by regime.
func standardsMenu(choose func(model.Limit)) (items []*fyne.MenuItem) {
	for _, standard := range model.Standards() {
		if len(items) == 0 || items[len(items)-1].Label != standard.Regime {
			items = append(items, submenu(standard.Regime))
		}
		menu := items[len(items)-1].ChildMenu
		menu.Items = append(menu.Items, fyne.NewMenuItem(fmt.Sprintf("%s, %s: %s µg/m³", standard.Species, standard.Averaging, plain.Whole(standard.Most)),
			func() { choose(standard.Limit) }))
	}
	return items
}

// showLimit edits one receptor's limit and measurements, or gives its limit to all.
func (s *screen) showLimit(index int) {
	const labelWidth = 200
	receptor, all := s.study().Receptors[index], false
	limit := s.study().LimitOf(receptor)
	var fields sheet
	var names []string
	for species := range model.Species(model.SpeciesCount) {
		names = append(names, species.String())
	}
	species := widget.NewSelect(names, func(name string) { limit.Species = model.Species(slices.Index(names, name)) })
	species.Selected = limit.Species.String()
	most, ratio := fields.number("The limit", &limit.Most, 1, 0, 1e6), fields.number("The ratio", &limit.Ratio, 1, 0, 100)
	probability := fields.number("The probability", &limit.Probability, 100, 0, 100)
	presets := newDropdown("Take a published limit", func(below fyne.Position) {
		s.popUp(below, standardsMenu(func(chosen model.Limit) {
			s.Canvas().Unfocus()
			limit = chosen
			species.SetSelected(limit.Species.String())
			most.SetValue(limit.Most)
			ratio.SetValue(limit.Ratio)
			probability.SetValue(100 * limit.Probability)
		})...)
	})
	m := s.newModal("“"+receptor.Name+"”: its limit and measurements", 560, widgets.Column(6,
		labeled("", labelWidth, widgets.Row(0, widgets.Wide(220, presets))), labeled("Pollutant", labelWidth, widgets.Row(0, widgets.Wide(220, widgets.Framed(species)))),
		labeled("At most", labelWidth, withUnit(most, "µg/m³; 0 for no such limit")), labeled("And at most", labelWidth, withUnit(ratio, "times its own baseline; 0 for none")),
		labeled("In at least", labelWidth, withUnit(probability, "% of the modeled hours; 0 for the annual mean")),
		labeled("", labelWidth, s.newCheck("Give every receptor this limit", func(on bool) { all = on })), widgets.Line(),
		labeled("Measured annual NO2", labelWidth, withUnit(fields.number("The NO2", &receptor.MeasuredNO2, 1, 0, 998), "µg/m³; 0 if it is no monitor")),
		labeled("Measured annual PM2.5", labelWidth, withUnit(fields.number("The PM2.5", &receptor.MeasuredPM25, 1, 0, 998), "µg/m³"))))
	m.action("Apply", func() {
		// A limit left as the study's keeps following the study's.
		if receptor.Limit = limit; limit == s.study().LimitOf(model.Receptor{}) {
			receptor.Limit = model.Limit{}
		}
		if m.failed(fields.fault()) || m.failed(s.editor.Try("change limit", func(study *model.Study) {
			study.Receptors = slices.Clone(study.Receptors)
			for i := 0; all && i < len(study.Receptors); i++ {
				study.Receptors[i].Limit = receptor.Limit
			}
			study.Receptors[index] = receptor
		})) {
			return
		}
		m.close()
	})
	m.show()
}

func hasGenerated(s *screen) bool {
	return slices.ContainsFunc(s.study().Receptors, func(r model.Receptor) bool { return r.Generated })
}

func (s *screen) removeGenerated() {
	s.editor.Select(editor.Selection{})
	s.editor.Edit("remove receptors", func(study *model.Study) {
		study.Receptors = slices.DeleteFunc(slices.Clone(study.Receptors), func(r model.Receptor) bool { return r.Generated })
	})
}

func (s *screen) addReceptors(added []model.Receptor) {
	s.show.Receptors = true
	if err := s.editor.Try("add receptors", func(study *model.Study) { study.Receptors = slices.Concat(study.Receptors, added) }); err != nil {
		s.showError("The receptors cannot be added", err)
		return
	}
	s.status.tell("Added " + plain.Count(len(added), "receptor"))
}

// showGenerate adds receptors on a grid or along the roads, in the view.
func (s *screen) showGenerate() {
	const labelWidth = 170
	study, bound := s.study(), s.mapView.view.Bound()
	spacing, setback := max(50, 100*float64(int((bound.Max[0]-bound.Min[0])/2500))), 5.0
	var fields sheet
	back := fields.number("The distance", &setback, 1, 0, 2000)
	where := widget.NewRadioGroup([]string{"Along the roads", "On a grid"}, func(chosen string) { setEnabled(back, chosen != "On a grid") })
	where.Horizontal, where.Required, where.Selected = true, true, where.Options[0]
	m := s.newModal("Generate receptors in the view", 480, widgets.Column(6, where,
		labeled("Every", labelWidth, withUnit(fields.number("The spacing", &spacing, 1, 5, 1e5), "m")),
		labeled("Back from the road's edge", labelWidth, withUnit(back, "m; in a canyon, on the pavement"))))
	m.action("Add", func() {
		if m.failed(fields.fault()) {
			return
		}
		var added []model.Receptor
		grid, spacing, setback := where.Selected == where.Options[1], spacing, setback
		m.work("Placing…", func(context.Context) (err error) {
			if grid {
				added, err = model.GridReceptors(bound, spacing)
			} else {
				added, err = model.RoadsideReceptors(study, bound, spacing, setback)
			}
			return err
		}, func() { s.addReceptors(added) })
	})
	m.show()
}
