package window

import (
	"fmt"
	"slices"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/layout"
	"fyne.io/fyne/v2/widget"
	"github.com/paulmach/orb/planar"

	"tollscape/model"
	"tollscape/model/scheme"
	"tollscape/ui/internal/editor"
	"tollscape/ui/internal/widgets"
	"tollscape/ui/plain"
)

// A form edits the selected object. It is built once for each formKey, and
// updated after every edit, so that a field being typed in stays as it is.
type form struct {
	object fyne.CanvasObject
	update func()
}

type formKey struct {
	scheme, currency string
	kind             editor.Kind
	index, parts     int
	valueOfTime      float64
}

func (s *screen) formKey() formKey {
	selection, study := s.editor.Selection(), s.study()
	key := formKey{study.Selected, study.Settings.Currency, selection.Kind, selection.Index, 0, study.Settings.ValueOfTime}
	if selection.Kind == editor.Nothing {
		key.parts = len(s.editor.Scheme().Cordons)<<20 + len(s.editor.Scheme().LinkTolls)
	}
	return key
}

func (s *screen) buildForm() form {
	switch selection := s.editor.Selection(); selection.Kind {
	case editor.Cordon:
		return s.cordonForm(selection.Index)
	case editor.Road:
		return s.roadForm(selection.Index)
	case editor.Receptor:
		return s.receptorForm(selection.Index)
	}
	return s.partsForm()
}

func labeled(label string, width float32, field fyne.CanvasObject) fyne.CanvasObject {
	if choice, ok := field.(*widget.Select); ok {
		field = widgets.Framed(choice)
	}
	return widgets.Spread(widgets.Wide(width, widgets.NewText(label, widgets.Caption)), field, nil)
}

func (s *screen) formHeading(title *widgets.Text, remove func()) fyne.CanvasObject {
	return widgets.Spread(nil, title, widgets.NewButton(widgets.Link, "Remove", remove))
}

// nameField renames the selection as it is typed.
func (s *screen) nameField() (field *widgets.Field, show func(string)) {
	field = widgets.NewField()
	field.OnSubmitted = func(string) {
		s.Canvas().Unfocus()
		s.editor.Seal()
	}
	return field, func(name string) {
		if field.OnChanged = nil; field.Text != name {
			field.SetText(name)
		}
		field.OnChanged = s.editor.RenameSelected
	}
}

// tollField sends each valid toll to set, and says in fault what is wrong with
// any other text.
func (s *screen) tollField(fault *widgets.Text, set func(float64)) *widgets.NumberField {
	units := s.units()
	field := widgets.NewNumberField(0, 0, scheme.MaxToll, units.Price)
	field.Prefix, field.OnValue, field.OnDone = units.Currency, set, s.editor.Seal
	field.OnFault = func(err error) {
		if fault.Set("Enter an amount of zero or more.", widgets.Fault); fault.Visible() != (err != nil) {
			widgets.SetVisible(fault, err != nil)
			s.schemes.scroll.Content.Refresh()
		}
	}
	fault.Hide()
	return field
}

// tollSlider covers the tolls that are usual for the study's value of time.
func (s *screen) tollSlider(set func(float64)) *widgets.Slider {
	usual := s.editor.UsualToll()
	return widgets.NewSlider(5*usual, max(0.01, usual/20), set, func() {
		s.editor.Seal()
		s.Canvas().Unfocus()
	})
}

func (s *screen) cordonForm(index int) form {
	const labelWidth = 76
	title, about, fault := widgets.NewText("", widgets.Heading), widgets.NewText(" ", widgets.Small.Shrunk()), widgets.NewText("", widgets.Small)
	name, showName := s.nameField()
	toll := s.tollField(fault, s.editor.SetCordonToll)
	slider := s.tollSlider(s.editor.SetCordonToll)
	return form{
		object: widgets.Column(6, s.formHeading(title, s.editor.DeleteCordon), labeled("Name", labelWidth, name),
			labeled("Each entry", labelWidth, toll), fault, labeled("", labelWidth, slider), about),
		update: func() {
			c := s.editor.Scheme().Cordons[index]
			title.Set(c.Name, widgets.Ink)
			showName(c.Name)
			toll.SetValue(c.Toll)
			slider.SetValue(c.Toll)
			if err := c.CheckShape(); err != nil {
				about.Set(sentence(err), widgets.Fault)
				return
			}
			points := 0
			if charges, err := s.editor.Charges(); err == nil {
				for _, p := range charges.Points {
					if p.Cordon == index && p.Status == scheme.Charged {
						points++
					}
				}
			}
			about.Set(plain.Count(points, "toll point")+" · "+s.units().Area(planar.Area(c.Area)), widgets.Muted)
		},
	}
}

func (s *screen) roadForm(link int) form {
	net, links := s.study().Network, s.editor.Directions(link)
	tolled := func() []int {
		return slices.DeleteFunc(slices.Clone(links), func(l int) bool {
			_, on := s.editor.LinkToll(l)
			return !on
		})
	}
	fault := widgets.NewText("", widgets.Small)
	slider := s.tollSlider(func(toll float64) { s.editor.SetLinkTolls(tolled(), toll) })
	tolls, candidates := widgets.Column(4), widgets.Row(0)
	var updates []func()
	for _, l := range links {
		charged := s.newCheck(s.editor.Heading(l), func(on bool) { s.editor.SetTolled([]int{l}, on) })
		candidate := s.newCheck(s.editor.Heading(l), func(on bool) { s.editor.SetCandidates([]int{l}, on) })
		field := s.tollField(fault, func(toll float64) { s.editor.SetLinkTolls([]int{l}, toll) })
		tolls.Add(widgets.Spread(widgets.Wide(128, charged), field, nil))
		candidates.Add(candidate)
		updates = append(updates, func() {
			toll, on := s.editor.LinkToll(l)
			setChecked(charged, on)
			setChecked(candidate, s.editor.IsCandidate(l))
			setEnabled(field, on)
			if field.SetValue(toll); on {
				slider.SetValue(toll)
			}
		})
	}
	length, unit := s.units().Distance(net.Links[link].Length / 1000)
	about := fmt.Sprintf("Nodes %s · %s %s · %s", net.Ends(links[0]), plain.Number(length), unit, plain.Count(net.Links[link].LaneCount(), "lane"))
	return form{
		object: widgets.Column(4, widgets.NewText(net.Label(links[0]), widgets.Heading), widgets.NewText(about, widgets.Small.Shrunk()),
			widgets.Gap(0, 2), widgets.NewText("Toll", widgets.Caption), tolls, fault, slider, widgets.NewText("Candidate for tolling", widgets.Caption), candidates),
		update: func() {
			for _, update := range updates {
				update()
			}
			setEnabled(slider, len(tolled()) > 0)
		},
	}
}

func (s *screen) receptorForm(index int) form {
	title := widgets.NewText("", widgets.Heading)
	name, showName := s.nameField()
	column := widgets.Column(5, s.formHeading(title, s.editor.Delete), labeled("Name", 50, name))
	var values [model.SpeciesCount]*widgets.Text
	for species := range values {
		values[species] = widgets.NewText("", widgets.Body.Right().Shrunk())
		column.Add(labeled(model.Species(species).String(), 50, values[species]))
	}
	column.Add(widgets.NewText("Before and after, "+s.study().Settings.Period()+". NO2 and PM2.5 include the background.", widgets.Small.Wrapped(formWidth)))
	return form{object: column, update: func() {
		title.Set(s.study().Receptors[index].Name, widgets.Ink)
		showName(title.Text)
		for species, text := range values {
			if r := s.runner.Result; s.runner.Current && r.HasAir() {
				text.Set(plain.Number(r.Before.Receptors[index][species])+" to "+plain.Number(r.After.Receptors[index][species])+" µg/m³", widgets.Ink)
			} else {
				text.Set("…", widgets.Faint)
			}
		}
	}}
}

// partsForm lists what the scheme consists of, while nothing is selected.
func (s *screen) partsForm() form {
	const listed = 12
	current, net := s.editor.Scheme(), s.study().Network
	column := widgets.Column(2)
	add := func(label string, selection editor.Selection) {
		if len(column.Objects) < listed {
			column.Add(widgets.NewPressable(widgets.NewBox(widgets.Clear, widgets.Clear, 5),
				widgets.Inset(4, 3, widgets.NewText(label, widgets.Body.In(widgets.Accent).Shrunk())), func() { s.editor.Select(selection) }))
		}
	}
	for i, c := range current.Cordons {
		add(c.Name, editor.Selection{Kind: editor.Cordon, Index: i})
	}
	for _, t := range current.LinkTolls {
		l := s.editor.LinkIndex(t.Link)
		add(net.Label(l)+" · "+s.editor.Heading(l), editor.Selection{Kind: editor.Road, Index: l})
	}
	switch more := len(current.Cordons) + len(current.LinkTolls) - listed; {
	case more > 0:
		column.Add(widgets.NewText(fmt.Sprintf("and %d more, on the map", more), widgets.Small))
	case len(column.Objects) > 0:
	case net.Placed:
		column.Add(widgets.NewText("Nothing is charged. Draw a cordon on the map, or toll a link, to see what it does.", widgets.Caption.Wrapped(formWidth)))
		column.Add(widgets.Inset(0, 6, widgets.Row(0, widgets.NewButton(widgets.Filled, "Draw a cordon", func() { s.setTool(editor.CordonTool) }))))
		return form{column, func() {}}
	}
	column.Add(widgets.Row(0, widgets.NewButton(widgets.Link, "Find a link by its nodes…", s.showFindLink), layout.NewSpacer()))
	return form{widgets.Column(4, widgets.NewText("In this scheme", widgets.Heading), column), func() {}}
}

func (s *screen) showFindLink() {
	from, to := widgets.NewField(), widgets.NewField()
	m := s.newModal("Find a link", 340, widgets.Column(6, labeled("From node", 90, from), labeled("To node", 90, to)))
	m.action("Select", func() {
		net := s.study().Network
		links, err := net.Between(from.Text + "-" + to.Text)
		if err != nil {
			m.failed(fmt.Errorf("no link runs from node %q to node %q", from.Text, to.Text))
			return
		}
		m.close()
		s.editor.Select(editor.Selection{Kind: editor.Road, Index: links[0]})
		s.mapView.reveal(net.Line(links[0]), false)
	})
	m.show(from, to)
}
