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
	"tollscape/model/emission"
	"tollscape/ui/internal/widgets"
	"tollscape/ui/plain"
)

// The tabs that other parts of the window lead to.
const (
	fleetTab   = "Fleet"
	weatherTab = "Weather"
	notesTab   = "Study"
)

const assumptionsWidth = 760

// An assumptionsForm edits a copy of the study, which Apply makes one edit.
type assumptionsForm struct {
	*screen
	draft model.Study
	tabs  *container.AppTabs
	// checks say what is wrong with the fields of each tab, in the tabs' order.
	checks [][]func() error
}

// numberOf returns a field's number, or a fault that names the field.
func numberOf(label string, field *widgets.NumberField) (float64, error) {
	value, err := field.Value()
	if err != nil {
		err = fmt.Errorf("%s: %w", label, err)
	}
	return value, err
}

func (s *screen) showAssumptions(tab string) {
	f := &assumptionsForm{screen: s, draft: *s.study(), tabs: container.NewAppTabs()}
	var topics []string
	for _, p := range model.Parameters() {
		topics = append(topics, p.Topic)
	}
	for _, topic := range slices.Compact(topics) {
		f.addTab(topic, func() fyne.CanvasObject { return f.parameters(topic) })
	}
	f.addTab(fleetTab, f.fleet)
	f.addTab(weatherTab, f.weather)
	f.addTab(notesTab, f.about)
	f.tabs.SelectIndex(max(0, slices.IndexFunc(f.tabs.Items, func(item *container.TabItem) bool { return item.Text == tab })))
	m := s.newModal("Assumptions", assumptionsWidth, container.NewStack(widgets.Gap(0, min(s.Canvas().Size().Height-190, 440)), f.tabs))
	m.action("Apply", func() {
		for i, checks := range f.checks {
			for _, check := range checks {
				if m.failed(check()) {
					f.tabs.SelectIndex(i)
					return
				}
			}
		}
		m.close()
		if now := s.study(); f.draft.Settings != now.Settings || f.draft.Name != now.Name || !model.Same(f.draft.Weather, now.Weather) {
			s.editor.Edit("change assumptions", func(study *model.Study) {
				study.Name, study.Settings, study.Weather = f.draft.Name, f.draft.Settings, f.draft.Weather
			})
		}
	})
	m.show()
}

func (f *assumptionsForm) addTab(name string, build func() fyne.CanvasObject) {
	f.checks = append(f.checks, nil)
	f.tabs.Append(container.NewTabItem(name, container.NewVScroll(widgets.Inset(4, 8, build()))))
}

// check adds a check to the tab being built.
func (f *assumptionsForm) check(check func() error) {
	f.checks[len(f.checks)-1] = append(f.checks[len(f.checks)-1], check)
}

// number returns a field that edits a value, which it shows multiplied by scale.
func (f *assumptionsForm) number(label string, value *float64, scale, low, high float64) *widgets.NumberField {
	field := widgets.NewNumberField(*value*scale, low, high, nil)
	field.Strict, field.OnValue = true, func(v float64) { *value = v / scale }
	f.check(func() error {
		_, err := numberOf(label, field)
		return err
	})
	return field
}

const parameterLabelWidth = 220

func (f *assumptionsForm) parameters(topic string) fyne.CanvasObject {
	column := widgets.Column(6)
	if topic == model.Parameters()[0].Topic {
		column.Add(labeled("When costs change, car trips", parameterLabelWidth, widgets.Row(0, f.response())))
	}
	for _, p := range model.Parameters() {
		if p.Topic != topic {
			continue
		}
		field := f.number(p.Label, p.In(&f.draft.Settings), 1, p.Min, p.Max)
		source := fmt.Sprintf("Default %s · %s", plain.Round(float64(float32(p.Default))), p.Source)
		note := widgets.NewText(source, widgets.Small.Shrunk())
		field.OnFault = func(err error) {
			if note.Set(source, widgets.Muted); err != nil {
				note.Set(sentence(err), widgets.Fault)
			}
		}
		unit := widgets.NewText(strings.ReplaceAll(p.Unit, "¤", f.draft.Settings.Currency), widgets.Body.Shrunk())
		column.Add(labeled(p.Label, parameterLabelWidth, widgets.Spread(widgets.Row(8, widgets.Wide(96, field), widgets.Wide(90, unit)), note, nil)))
	}
	return column
}

// response offers linear demand only to a study that has its slopes, and then
// alone: such a study has no observed table to pivot on or to fix.
func (f *assumptionsForm) response() fyne.CanvasObject {
	settings := &f.draft.Settings
	if settings.Response == model.LinearResponse {
		return widgets.NewText("follow each pair's own linear demand curve", widgets.Body)
	}
	responses := []model.Response{model.PivotResponse, model.FixedResponse}
	field := widget.NewSelect([]string{"fall or rise by the elasticity", "stay the same; only routes change"}, nil)
	field.SetSelectedIndex(slices.Index(responses, settings.Response))
	field.OnChanged = func(string) { settings.Response = responses[field.SelectedIndex()] }
	return widgets.Wide(290, widgets.Framed(field))
}

func (f *assumptionsForm) fleet() fyne.CanvasObject {
	const cell, labelWidth = 84, 110
	fleet := &f.draft.Settings.Fleet
	summary := widgets.NewText("", widgets.Body.Wrapped(assumptionsWidth-30))
	summarize := func() {
		if err := fleet.Check(); err != nil {
			summary.Set(sentence(err), widgets.Fault)
			return
		}
		g := fleet.PerKilometer(30)
		summary.Set(fmt.Sprintf("At 30 km/h the average vehicle emits, on each km: %s g of NOx, %s g of PM2.5, %s g of CO and %s g of CO2.",
			plain.Number(g[emission.NOx]), plain.Number(g[emission.PM25]), plain.Number(g[emission.CO]), plain.Number(g[emission.CO2])), widgets.Ink)
	}
	percent := func(label string, share *float64) fyne.CanvasObject {
		field := f.number(label, share, 100, 0, 100)
		field.OnValue = func(v float64) {
			*share = v / 100
			summarize()
		}
		return widgets.Wide(cell, field)
	}
	head := widgets.Row(6, widgets.Wide(cell, widgets.NewText("% of traffic", widgets.Caption)), widgets.Gap(24, 0))
	for s := range emission.Standard(emission.Standards) {
		head.Add(widgets.Wide(cell, widgets.NewText("% "+s.String(), widgets.Caption.Shrunk())))
	}
	column := widgets.Column(6, labeled("", labelWidth, head))
	for v := range emission.Vehicle(emission.Vehicles) {
		row := widgets.Row(6, percent(v.String(), &fleet.Share[v]), widgets.Gap(24, 0))
		for s := range emission.Standard(emission.Standards) {
			row.Add(percent(v.String()+", "+s.String(), &fleet.Standard[v][s]))
		}
		column.Add(labeled(v.String(), labelWidth, row))
	}
	f.check(fleet.Check)
	summarize()
	column.Objects = append(column.Objects, widgets.Inset(0, 6, summary), widgets.NewText(
		"The default mix is our assumption. Emission factors are from the EMEP/EEA guidebook, for hot engines; PM2.5 includes the wear of tires, brakes and road.",
		widgets.Small.Wrapped(assumptionsWidth-30)))
	return column
}

func (f *assumptionsForm) about() fyne.CanvasObject {
	const labelWidth = 110
	name, currency := widgets.NewField(), widgets.NewField()
	name.SetText(f.draft.Name)
	currency.SetText(f.draft.Settings.Currency)
	name.OnChanged = func(text string) { f.draft.Name = strings.TrimSpace(text) }
	currency.OnChanged = func(text string) { f.draft.Settings.Currency = strings.TrimSpace(text) }
	f.check(func() error {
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
		plain.Count(net.Zones(), "zone"), plain.Whole(f.draft.Demand.Total()))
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
