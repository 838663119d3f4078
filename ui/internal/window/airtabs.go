package window

import (
	"fmt"
	"slices"
	"strings"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/widget"

	"tollscape/model"
	"tollscape/model/emission"
	"tollscape/model/exposure"
	"tollscape/model/importer"
	"tollscape/ui/internal/widgets"
)

// curveLabels is in the order of emission.AllCurves.
var curveLabels = []string{"EMEP/EEA guidebook", "Afandizadeh and Abdolmanafi (2016): CO, HC, NOx", "Sugawara and Niemeier (2002): CO"}

func (f *assumptionsForm) emissionsTab(fields *sheet) fyne.CanvasObject {
	curves := widget.NewSelect(curveLabels, func(label string) { f.draft.Settings.Curves = emission.AllCurves()[slices.Index(curveLabels, label)] })
	curves.Selected = curveLabels[slices.Index(emission.AllCurves(), f.draft.Settings.Curves)]
	about, column := widgets.NewText("", widgets.Body.Wrapped(assumptionsWidth-30)), widgets.Column(8)
	var drop *widgets.Button
	use := func(factors []emission.Factor, note string) {
		f.draft.Factors = factors
		about.Set(describeFactors(factors)+" "+note, widgets.Ink)
		drop.SetEnabled(len(factors) > 0)
		column.Refresh()
	}
	drop = widgets.NewButton(widgets.Outlined, "Remove", func() { use(nil, "") })
	read := widgets.NewButton(widgets.Outlined, "Read from CSV…", func() {
		f.pickFile("Read emission factors", "", tableFiles, func(path string) {
			f.readInto("The factors cannot be imported", func(*model.Study) (func(), error) {
				factors, note, err := importer.ReadFactors(path)
				return func() { use(factors, note) }, err
			})
		})
	})
	column.Objects = []fyne.CanvasObject{
		labeled("Exhaust curves", parameterLabelWidth, widgets.Row(0, widgets.Wide(420, widgets.Framed(curves)))),
		labeled("Your own factors by speed", parameterLabelWidth, widgets.Row(8, read, drop)), about,
		widgets.NewText("The file has the columns vehicle, pollutant, speed_kmh and g_per_km, or is an export of MOVES or HBEFA. "+
			"It goes before the curves, and the guidebook fills in the rest.", widgets.Small.Wrapped(assumptionsWidth-30)),
		widgets.Line(), f.parameters(fields, model.EmissionTopic),
	}
	use(f.draft.Factors, "")
	return column
}

func describeFactors(factors []emission.Factor) string {
	var parts []string
	for v := range emission.Vehicle(emission.Vehicles) {
		var names []string
		for p := range emission.Pollutant(emission.Pollutants) {
			if slices.ContainsFunc(factors, func(f emission.Factor) bool { return f.Vehicle == v && f.Pollutant == p }) {
				names = append(names, p.String())
			}
		}
		if names != nil {
			parts = append(parts, fmt.Sprintf("%s (%s)", strings.ToLower(v.String()), strings.Join(names, ", ")))
		}
	}
	if parts == nil {
		return "The study has no table of its own."
	}
	return "The table covers " + strings.Join(parts, ", ") + "."
}

func (f *assumptionsForm) airTab(fields *sheet) fyne.CanvasObject {
	var shown sheet
	fields.checks = append(fields.checks, shown.fault)
	list := container.NewStack(f.parameters(&shown, model.AirTopic))
	presets := newDropdown("Take published limits", func(below fyne.Position) {
		var items []*fyne.MenuItem
		annual := slices.DeleteFunc(model.Standards(), func(s model.Standard) bool { return s.Probability > 0 })
		for pair := range slices.Chunk(annual, 2) {
			items = append(items, fyne.NewMenuItem(fmt.Sprintf("%s: NO2 %g, PM2.5 %g", pair[0].Regime, pair[0].Most, pair[1].Most), func() {
				f.draft.Settings.LimitNO2, f.draft.Settings.LimitPM25, shown.checks = pair[0].Most, pair[1].Most, nil
				widgets.Fill(list, f.parameters(&shown, model.AirTopic))
				f.tabs.Refresh()
			}))
		}
		f.popUp(below, items...)
	})
	return widgets.Column(6, labeled("", parameterLabelWidth, widgets.Row(0, widgets.Wide(220, presets))), list)
}

func (f *assumptionsForm) healthTab(fields *sheet) fyne.CanvasObject {
	groups := list[exposure.Group]{
		headings: []string{"Population group", "% of residents", "Breathes, m³ a day", "Share that gets indoors", "Years of life lost a year, per 10,000 and µg/m³ of PM2.5"},
		widths:   []float32{190, 100, 120, 140, 200}, rows: &f.groups, least: 1, add: "+ Add a group",
		cells: func(fields *sheet, r *row[exposure.Group]) []fyne.CanvasObject {
			g := &r.value
			share := fields.number("The share", &g.Share, 100, 0, 100)
			setEnabled(share, g.Column == 0)
			return []fyne.CanvasObject{
				textField(g.Name, func(name string) { g.Name = name }), share, fields.number("The breathing", &g.Breathing, 1, 1, 100),
				fields.number("The share indoors", &g.Indoor, 1, 0, 1), fields.number("The years lost", &g.Slope, 1e4, 0, 1e4),
			}
		},
		fresh: func() exposure.Group {
			g := exposure.DefaultGroup()
			g.Name, g.Share = fmt.Sprintf("Group %d", len(f.groups)+1), 0
			return g
		},
		note: "The default is one group: 12.2 m³, two thirds, and 6.5 years (Rodríguez Román, 2015). The shares must add up to 100%. " +
			"A group from a column of the population's file has its own share in each place, and the others divide the rest alike everywhere.",
	}.build(fields)
	return widgets.Column(12, groups, widgets.Line(), f.parameters(fields, model.HealthTopic))
}
