package window

import (
	"fmt"
	"slices"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/widget"

	"tollscape/model/scheme"
	"tollscape/ui/internal/editor"
	"tollscape/ui/internal/widgets"
)

// A sheet collects the fields of a dialog that is checked as a whole.
type sheet struct {
	checks []func() error
	// changed, if set, hears of each valid number.
	changed func()
}

// number returns a field that edits a value, which it shows multiplied by scale.
func (f *sheet) number(label string, value *float64, scale, low, high float64) *widgets.NumberField {
	field := widgets.NewNumberField(*value*scale, low, high, nil)
	field.Strict, field.OnValue = true, func(v float64) {
		if *value = v / scale; f.changed != nil {
			f.changed()
		}
	}
	f.checks = append(f.checks, func() error {
		if _, err := field.Value(); err != nil {
			return fmt.Errorf("%s: %w", label, err)
		}
		return nil
	})
	return field
}

func (f *sheet) fault() error {
	for _, check := range f.checks {
		if err := check(); err != nil {
			return err
		}
	}
	return nil
}

func withUnit(field fyne.CanvasObject, unit string, more ...fyne.CanvasObject) fyne.CanvasObject {
	return widgets.Row(6, append([]fyne.CanvasObject{widgets.Wide(68, field), widgets.NewText(unit, widgets.Caption)}, more...)...)
}

var bans = []scheme.Ban{scheme.Allowed, scheme.NoThrough, scheme.Banned}

// showTerms edits when and who pays at the selected cordon, or else on the link
// tolls, and the terms of the whole scheme.
func (s *screen) showTerms() {
	const labelWidth = 128
	draft, study, selection := s.editor.Scheme().Clone(), s.study(), s.editor.Selection()
	rules, title, atCordon := &draft.LinkRules, "When and who pays the link tolls", selection.Kind == editor.Cordon
	if atCordon {
		rules, title = &draft.Cordons[selection.Index].Rules, "When and who pays at “"+draft.Cordons[selection.Index].Name+"”"
	}
	var f sheet
	heading := func(text string) fyne.CanvasObject { return widgets.NewText(text, widgets.Body.Strong()) }
	periods, classes := make([]scheme.Rule, len(study.Periods)), make([]scheme.Rule, len(study.Classes))
	when, who := widgets.Column(5, heading("When")), widgets.Column(5, heading("Who"))
	for i, p := range study.Periods {
		periods[i] = scheme.Find(rules.Periods, p.Name)
		when.Add(named(p.Name, labelWidth, withUnit(f.number(p.Name, &periods[i].Factor, 100, 0, 100*scheme.MaxFactor), "% of the rate")))
	}
	for i, c := range study.Classes {
		classes[i] = scheme.Find(rules.Classes, c.Name)
		ban := widget.NewSelect([]string{"May drive inside", "No through traffic", "Banned"}, nil)
		ban.SetSelectedIndex(slices.Index(bans, classes[i].Ban))
		ban.OnChanged = func(string) { classes[i].Ban = bans[ban.SelectedIndex()] }
		framed := widgets.Wide(164, widgets.Framed(ban))
		widgets.SetVisible(framed, atCordon)
		who.Add(named(c.Name, labelWidth-14, withUnit(f.number(c.Name, &classes[i].Factor, 100, 0, 100*scheme.MaxFactor), "%", widgets.Gap(4, 0), framed)))
	}
	if atCordon {
		who.Add(named("Residents get", labelWidth-14, withUnit(f.number("Residents' discount", &draft.Cordons[selection.Index].ResidentDiscount, 100, 0, 100), "% off")))
	}
	currency := study.Settings.Currency
	when.Objects = append(when.Objects, widgets.Gap(0, 4), heading("The whole scheme"),
		named("A trip pays at most", labelWidth, withUnit(f.number("The cap", &draft.Cap, 1, 0, scheme.MaxToll), currency+" (0 for no cap)")),
		named("A toll point costs", labelWidth, withUnit(f.number("A toll point's cost", &draft.PointCost, 1, 0, scheme.MaxToll), currency+" a day")))
	note := widgets.NewText("0% exempts. A ban holds in every period that is above 0%. Periods and classes are set under Edit > Assumptions.", widgets.Small)
	m := s.newModal(title, 740, widgets.Column(12, widgets.Row(28, container.NewVBox(when), container.NewVBox(who)), note))
	m.action("Apply", func() {
		unusual := func(list []scheme.Rule) (kept []scheme.Rule) {
			for _, rule := range list {
				if rule != scheme.Find(nil, rule.Name) {
					kept = append(kept, rule)
				}
			}
			return kept
		}
		rules.Periods, rules.Classes = unusual(periods), unusual(classes)
		if !m.failed(f.fault()) && !m.failed(s.editor.TryScheme("change terms", func(changed *scheme.Scheme) {
			draft.Name = changed.Name
			*changed = draft.Clone()
		})) {
			m.close()
		}
	})
	m.show()
}

// named is labeled for a name of the user's, which may be long.
func named(name string, width float32, field fyne.CanvasObject) fyne.CanvasObject {
	return widgets.Spread(widgets.Wide(width, widgets.NewText(name, widgets.Caption.Shrunk())), field, nil)
}
