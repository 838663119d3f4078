package window

import (
	"fmt"
	"slices"
	"strings"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/layout"
	"fyne.io/fyne/v2/widget"

	"tollscape/model"
	"tollscape/model/network"
	"tollscape/model/scheme"
	"tollscape/ui/internal/chart"
	"tollscape/ui/internal/editor"
	"tollscape/ui/internal/render"
	"tollscape/ui/internal/widgets"
	"tollscape/ui/plain"
)

// A form edits the selected object. It is built once for each formKey, and
// updated after every edit, so that a field being typed in stays as it is.
type form struct {
	object fyne.CanvasObject
	update func()
}

// A formKey holds all that decides which fields a form has.
type formKey struct {
	scheme, parts string
	units         plain.Units
	kind          editor.Kind
	index         int
	usual         float64
	timed, others bool
}

func (s *screen) formKey() formKey {
	selection, current := s.editor.Selection(), s.editor.Scheme()
	key := formKey{current.Name, "", s.units(), selection.Kind, selection.Index, s.editor.UsualRate(scheme.Entry), len(s.editor.Schedule()) > 0, s.editor.TimesOthers()}
	switch selection.Kind {
	case editor.Nothing:
		key.parts = fmt.Sprint(len(current.Cordons), len(current.Sites), len(current.Rations), current.LinkTolls, current.Works)
	case editor.Cordon:
		for _, charge := range current.Cordons[selection.Index].Charges {
			key.parts += string(charge.Kind)
		}
	}
	return key
}

func (s *screen) buildForm() form {
	switch selection := s.editor.Selection(); selection.Kind {
	case editor.Cordon:
		return s.cordonForm(selection.Index)
	case editor.Road:
		return s.roadForm(selection.Index)
	case editor.Site:
		return s.siteForm(selection.Index)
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
	field.OnRefused = func(typed string) {
		s.status.tell(fmt.Sprintf("“%s” is not an amount, so the last one stays.", typed))
	}
	fault.Hide()
	return field
}

// tollSlider covers the tolls that are usual for the study's value of time.
func (s *screen) tollSlider(kind scheme.Kind, set func(float64)) *widgets.Slider {
	usual := s.editor.UsualRate(kind)
	return widgets.NewSlider(5*usual, max(0.01, usual/20), set, func() {
		s.editor.Seal()
		s.Canvas().Unfocus()
	})
}

func (s *screen) siteForm(index int) form {
	const labelWidth = 50
	title, fault := widgets.NewText("", widgets.Heading), widgets.NewText("", widgets.Small)
	name, showName := s.nameField()
	price, slider := s.tollField(fault, s.editor.SetSitePrice), s.tollSlider(scheme.Entry, s.editor.SetSitePrice)
	return form{
		object: widgets.Column(5, s.formHeading(title, s.editor.Delete), labeled("Name", labelWidth, name), labeled("Price", labelWidth, price), fault, slider,
			widgets.NewText("The price covers parking and the ride on. The site serves trips from outside a cordon to inside it.", widgets.Small.Wrapped(formWidth))),
		update: func() {
			site := s.editor.Scheme().Sites[index]
			title.Set(site.Name, widgets.Ink)
			showName(site.Name)
			price.SetValue(site.Price)
			slider.SetValue(site.Price)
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
	slider := s.tollSlider(scheme.Entry, func(toll float64) { s.editor.SetLinkTolls(tolled(), toll) })
	tolls, candidates, perPassage := widgets.Column(4), widgets.Row(0), slider.Max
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
	about := fmt.Sprintf("%s · nodes %s · %s %s", s.editor.Heading(link), net.Ends(link), plain.Number(length), unit)
	follow := s.newCheck("Follow its traffic", s.setTracing)
	from, to := widgets.NewText(" ", widgets.Small.Shrunk()), widgets.NewText(" ", widgets.Small.Shrunk())
	terms, showTerms := s.termsRows()
	canyon, showCanyon := s.canyonRow(link)
	hourly := s.newCheck("The toll is per hour on it", func(on bool) { s.editor.SetHourly(links, on) })
	queue := s.newPeakChart(fyne.NewSize(formWidth, 120), func(r *model.Result, moment int) render.Plot {
		return chart.LinkQueue(r, link, moment, widgets.Palette())
	})
	work, showWork := s.workRow(link)
	updates = append(updates, showCanyon, showWork, func() {
		if queue.update() {
			s.schemes.scroll.Content.Refresh()
		}
	})
	return form{
		object: widgets.Column(2, widgets.NewText(net.Label(link), widgets.Heading), widgets.NewText(about, widgets.Small.Shrunk()), work, queue.Picture, follow, from, to,
			widgets.Gap(0, 2), widgets.NewText("Toll", widgets.Caption), tolls, fault, slider, hourly, terms, widgets.Gap(0, 2),
			widgets.NewText("Candidate for tolling", widgets.Caption), candidates, canyon),
		update: func() {
			setChecked(hourly, slices.ContainsFunc(links, s.editor.Hourly))
			if slider.Max = perPassage; hourly.Checked {
				slider.Max *= 3600 / max(net.Links[link].EmptyTime(), 1)
			}
			for _, update := range updates {
				update()
			}
			setEnabled(slider, len(tolled()) > 0)
			setChecked(follow, s.tracing())
			rate := 1.0
			if setEnabled(hourly, len(tolled()) > 0); len(tolled()) > 0 {
				rate, _ = s.editor.LinkToll(tolled()[0])
			}
			showTerms(s.editor.Scheme().LinkRules, 0, rate)
			starts, ends := " ", " "
			if trace := s.tracer.Trace; trace != nil {
				starts, ends = s.describeEnds("From", trace.From), s.describeEnds("To", trace.To)
			}
			from.Set(starts, widgets.Ink)
			to.Set(ends, widgets.Ink)
		},
	}
}

// partsForm lists what the scheme consists of, while nothing is selected.
func (s *screen) partsForm() form {
	const listed = 8
	current, net := s.editor.Scheme(), s.study().Network
	column := widgets.Column(2)
	add := func(label string, selection editor.Selection) {
		if len(column.Objects) < listed {
			column.Add(widgets.NewPressable(widgets.NewBox(widgets.Clear, widgets.Clear, 5),
				widgets.Inset(4, 3, widgets.NewText(label, widgets.Body.In(widgets.Accent).Shrunk())), func() { s.editor.Select(selection) }))
		}
	}
	if n := len(current.Rations); n > 0 {
		column.Add(widgets.Row(0, widgets.NewButton(widgets.Link, "Rationing in "+plain.Count(n, "district")+"…", s.showRations)))
	}
	for i, c := range current.Cordons {
		add(c.Name, editor.Selection{Kind: editor.Cordon, Index: i})
	}
	for i, site := range current.Sites {
		add("Park-and-ride: "+site.Name, editor.Selection{Kind: editor.Site, Index: i})
	}
	for _, t := range current.LinkTolls {
		l := s.editor.LinkIndex(t.Link)
		add(net.Label(l)+" · "+s.editor.Heading(l), editor.Selection{Kind: editor.Road, Index: l})
	}
	for _, w := range current.Works {
		l := s.editor.LinkIndex(w.Link)
		add("Changed: "+net.Label(l)+" · "+s.editor.Heading(l), editor.Selection{Kind: editor.Road, Index: l})
	}
	switch more := len(current.Works) + len(current.Cordons) + len(current.Sites) + len(current.LinkTolls) - listed; {
	case more > 0:
		column.Add(widgets.NewText(fmt.Sprintf("and %d more, on the map", more), widgets.Small))
	case len(column.Objects) > 0:
	case net.Placed:
		column.Add(widgets.NewText("Nothing is charged. Draw a cordon on the map, or toll a link, to see what it does.", widgets.Caption.Wrapped(formWidth)))
		column.Add(widgets.Inset(0, 6, widgets.Column(6, widgets.NewButton(widgets.Filled, "Draw a cordon", func() { s.setTool(editor.CordonTool) }),
			widgets.NewButton(widgets.Outlined, "Suggest a zone…", s.showSuggestions))))
		return form{column, func() {}}
	}
	column.Add(widgets.Row(0, widgets.NewButton(widgets.Link, "Find a link…", s.showFindLink), layout.NewSpacer()))
	return form{widgets.Column(4, widgets.NewText("In this scheme", widgets.Heading), column), func() {}}
}

func (s *screen) showFindLink() {
	typed := widgets.NewField()
	typed.SetPlaceHolder("A road's name, or its nodes as FROM-TO")
	m := s.newModal("Find a link", 380, typed)
	m.action("Select", func() {
		net, wanted := s.study().Network, strings.ToLower(strings.TrimSpace(typed.Text))
		link := slices.IndexFunc(net.Links, func(l network.Link) bool { return wanted != "" && strings.Contains(strings.ToLower(l.Name), wanted) })
		if links, err := net.Between(typed.Text); err == nil {
			link = links[0]
		}
		if link < 0 {
			m.failed(fmt.Errorf("no link has the name or the nodes %q", typed.Text))
			return
		}
		m.close()
		s.editor.Select(editor.Selection{Kind: editor.Road, Index: link})
		s.mapView.reveal(net.Line(link), false)
	})
	m.show(typed)
}
