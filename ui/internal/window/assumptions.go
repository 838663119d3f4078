package window

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/widget"

	"tollscape/model"
	"tollscape/model/exposure"
	"tollscape/model/transit"
	"tollscape/ui/internal/editor"
	"tollscape/ui/internal/widgets"
	"tollscape/ui/plain"
)

// The tabs that other parts of the window lead to.
const (
	periodsTab = "Periods"
	fleetTab   = "Fleets"
	weatherTab = "Weather"
	notesTab   = "Study"
)

const assumptionsWidth = 940

// An assumptionsForm edits a copy of the study, which Apply makes one edit.
type assumptionsForm struct {
	*screen
	draft   model.Study
	periods []*row[model.Period]
	classes []*row[model.Class]
	lines   []*row[transit.Line]
	groups  []*row[exposure.Group]
	tabs    *container.AppTabs
	// sheets hold the fields of each tab, in the tabs' order.
	sheets []*sheet
}

func periodName(p model.Period) string { return p.Name }

func className(c model.Class) string { return c.Name }

func (s *screen) showAssumptions(tab string) {
	study := s.study()
	f := &assumptionsForm{
		screen: s, draft: *study, tabs: container.NewAppTabs(), periods: rowsOf(study.Periods, periodName), classes: rowsOf(study.Classes, className),
		lines: rowsOf(study.Lines, func(line transit.Line) string { return line.Name }), groups: rowsOf(study.Groups, func(g exposure.Group) string { return g.Name }),
	}
	f.addTab(periodsTab, f.periodsTab)
	f.addTab("Classes", f.classesTab)
	f.addTab(model.ChoiceTopic, f.choicesTab)
	f.addTab(model.PeakTopic, f.peakTab)
	f.addTab(model.TransitTopic, f.transitTab)
	f.addTab(fleetTab, f.fleetsTab)
	f.addTab(model.EmissionTopic, f.emissionsTab)
	f.addTab(model.AirTopic, f.airTab)
	f.addTab(weatherTab, f.weather)
	f.addTab(model.HealthTopic, f.healthTab)
	f.addTab(model.PeopleTopic, func(fields *sheet) fyne.CanvasObject { return f.parameters(fields, model.PeopleTopic) })
	f.addTab(model.AdvancedTopic, f.advancedTab)
	f.addTab(notesTab, f.about)
	f.tabs.SelectIndex(max(0, slices.IndexFunc(f.tabs.Items, func(item *container.TabItem) bool { return item.Text == tab })))
	m := s.newModal("Assumptions", assumptionsWidth, container.NewStack(widgets.Gap(0, min(s.Canvas().Size().Height-230, 520)), f.tabs))
	m.action("Apply", func() {
		for i, fields := range f.sheets {
			if m.failed(fields.fault()) {
				f.tabs.SelectIndex(i)
				return
			}
		}
		if !m.failed(f.apply()) {
			m.close()
		}
	})
	m.show()
}

func (f *assumptionsForm) apply() error {
	now, next := f.study(), f.draft
	next.Periods = valuesOf(f.periods, now.Periods, func(a, b model.Period) bool { return a == b })
	next.Classes = valuesOf(f.classes, now.Classes, func(a, b model.Class) bool { return a == b })
	next.Lines = valuesOf(f.lines, now.Lines, func(a, b transit.Line) bool {
		return a.Name == b.Name && a.Headway == b.Headway && a.Speed == b.Speed && slices.Equal(a.Stops, b.Stops)
	})
	next.Groups = valuesOf(f.groups, now.Groups, func(a, b exposure.Group) bool { return a == b })
	if model.Same(next.Groups, now.Groups) && model.Same(next.Factors, now.Factors) && next.Settings == now.Settings && next.Name == now.Name && model.Same(next.Weather, now.Weather) &&
		model.Same(next.Periods, now.Periods) && model.Same(next.Classes, now.Classes) && model.Same(next.Lines, now.Lines) {
		return nil
	}
	editor.Renames{Periods: renamesOf(f.periods, periodName), Classes: renamesOf(f.classes, className)}.Apply(&next)
	return f.editor.Try("change assumptions", func(study *model.Study) { *study = next })
}

func (f *assumptionsForm) addTab(name string, build func(*sheet) fyne.CanvasObject) {
	fields := new(sheet)
	f.sheets = append(f.sheets, fields)
	f.tabs.Append(container.NewTabItem(name, container.NewVScroll(widgets.Inset(4, 8, build(fields)))))
}

const parameterLabelWidth = 240

// parameters lists those of a topic that the draft's response reads.
func (f *assumptionsForm) parameters(fields *sheet, topic string) fyne.CanvasObject {
	column := widgets.Column(6)
	for _, p := range model.Parameters() {
		if p.Topic != topic || p.Only != nil && !slices.Contains(p.Only, f.draft.Settings.Response) {
			continue
		}
		field := fields.number(p.Label, p.In(&f.draft.Settings), 1, p.Min, p.Max)
		source := fmt.Sprintf("Default %.5g · %s", p.Default, p.Source)
		note := widgets.NewText(source, widgets.Small.Shrunk())
		field.OnFault = func(err error) {
			if note.Set(source, widgets.Muted); err != nil {
				note.Set(sentence(err), widgets.Fault)
			}
		}
		unit := widgets.NewText(p.Unit, widgets.Body.Shrunk())
		column.Add(labeled(p.Label, parameterLabelWidth, widgets.Spread(widgets.Row(8, widgets.Wide(86, field), widgets.Wide(80, unit)), note, nil)))
	}
	return column
}

var responseLabels = []string{
	"make fewer or more car trips", "choose their mode, destination and period", "choose car, taxi or bus; the table holds them all", "change only their routes",
	"live out their days, which make the trips",
}

// choicesTab offers linear demand only to a study that has its slopes, and then
// alone: such a study has no observed table to pivot on or to fix.
func (f *assumptionsForm) choicesTab(fields *sheet) fyne.CanvasObject {
	var shown sheet
	fields.checks = append(fields.checks, shown.fault)
	settings, list := &f.draft.Settings, container.NewStack(f.parameters(&shown, model.ChoiceTopic))
	var response fyne.CanvasObject = widgets.NewText("follow each pair's own linear demand curve", widgets.Body)
	if settings.Response != model.LinearResponse {
		field := widget.NewSelect(responseLabels, nil)
		field.SetSelectedIndex(slices.Index(model.Responses(), settings.Response))
		field.OnChanged = func(string) {
			settings.Response, shown.checks = model.Responses()[field.SelectedIndex()], nil
			widgets.Fill(list, f.parameters(&shown, model.ChoiceTopic))
			f.tabs.Refresh()
		}
		response = widgets.Row(0, widgets.Wide(380, widgets.Framed(field)))
	}
	return widgets.Column(6, labeled("When costs change, travelers", parameterLabelWidth, response), list)
}

func (f *assumptionsForm) about(fields *sheet) fyne.CanvasObject {
	const labelWidth = 110
	name, currency := widgets.NewField(), widgets.NewField()
	name.SetText(f.draft.Name)
	currency.SetText(f.draft.Settings.Currency)
	name.OnChanged = func(text string) { f.draft.Name = strings.TrimSpace(text) }
	currency.OnChanged = func(text string) { f.draft.Settings.Currency = strings.TrimSpace(text) }
	fields.checks = append(fields.checks, func() error {
		if f.draft.Name == "" {
			return errors.New("the study needs a name")
		}
		if len([]rune(f.draft.Settings.Currency)) > 4 {
			return errors.New("write the currency as a sign or a short code, such as € or SEK")
		}
		return nil
	})
	distances := widget.NewRadioGroup([]string{"Kilometers", "Miles"}, func(chosen string) { f.draft.Settings.Miles = chosen == "Miles" })
	if distances.Horizontal, distances.Required, distances.Selected = true, true, "Kilometers"; f.draft.Settings.Miles {
		distances.Selected = "Miles"
	}
	net := f.draft.Network
	holds := fmt.Sprintf("%s, %s, %s and %s trips", plain.Count(len(net.Nodes), "node"), plain.Count(len(net.Links), "link"),
		plain.Count(net.Zones(), "zone"), plain.Whole(f.draft.Trips()))
	column := widgets.Column(8, labeled("Name", labelWidth, widgets.Row(0, widgets.Wide(300, name))),
		labeled("Currency", labelWidth, widgets.Row(0, widgets.Wide(70, currency))), labeled("Distances in", labelWidth, distances),
		labeled("It holds", labelWidth, widgets.NewText(holds, widgets.Body)),
		labeled("File", labelWidth, paragraph(f.saver.Path(), assumptionsWidth-labelWidth-30)))
	if len(f.draft.Notes) > 0 {
		column.Add(widgets.Inset(0, 4, widgets.NewText("Notes from the import", widgets.Heading)))
	}
	for _, note := range f.draft.Notes {
		column.Add(paragraph(note, assumptionsWidth-30))
	}
	return column
}
