package window

import (
	"slices"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/theme"
	"fyne.io/fyne/v2/widget"

	"tollscape/model"
	"tollscape/model/scheme"
	"tollscape/ui/internal/layer"
	"tollscape/ui/internal/widgets"
)

// A schemePanel is the left side: the schemes, the selected object's form, and
// what else the map shows.
type schemePanel struct {
	*screen
	object, column, list, formBox *fyne.Container
	scroll                        *container.Scroll
	// side takes the place of the scroll, to show a search.
	side     *fyne.Container
	searches searchList
	rows     []schemeRow
	form     form
	shown    formKey
	checks   []showCheck
}

type schemeRow struct {
	name        string
	box         *widgets.Box
	title, line *widgets.Text
}

type showCheck struct {
	*widget.Check
	on *bool
}

const (
	leftInset = 14
	formWidth = leftWidth - 2*leftInset
)

func newSchemePanel(s *screen) *schemePanel {
	p := &schemePanel{screen: s, list: widgets.Column(1), formBox: widgets.Column(0), side: container.NewStack(), searches: searchList{screen: s, object: widgets.Column(1)}}
	add := widgets.NewButton(widgets.Link, "+ New", s.newScheme)
	p.column = widgets.Column(0,
		widgets.Inset(leftInset, 0, widgets.Spread(nil, widgets.NewText("Schemes", widgets.Heading), add)),
		widgets.Inset(6, 5, p.list), widgets.Inset(leftInset, 10, p.formBox), widgets.Inset(6, 0, p.searches.object))
	if s.study().Network.Placed {
		p.column.Add(widgets.Inset(leftInset, 4, widgets.NewText("Also show", widgets.Heading)))
		p.column.Add(widgets.Inset(leftInset-6, 0, p.buildChecks()))
	}
	p.scroll = container.NewVScroll(widgets.Inset(0, 10, p.column))
	p.object = ruled(widgets.Panel, container.NewStack(p.scroll, p.side), func(size fyne.Size) (x, y, width, height float32) { return size.Width - 1, 0, 1, size.Height })
	return p
}

func (s *screen) newScheme() {
	s.editor.AddScheme(scheme.Scheme{})
}

// newCheck returns a check box that gives the focus back, so that single keys
// keep working.
func (w *Window) newCheck(label string, onChanged func(bool)) *widget.Check {
	return widget.NewCheck(label, func(on bool) {
		w.Canvas().Unfocus()
		onChanged(on)
	})
}

// setChecked shows a state without calling the box's handler.
func setChecked(c *widget.Check, on bool) {
	if c.Checked != on {
		c.Checked = on
		c.Refresh()
	}
}

func setEnabled(d fyne.Disableable, enabled bool) {
	switch {
	case enabled && d.Disabled():
		d.Enable()
	case !enabled && !d.Disabled():
		d.Disable()
	}
}

func (p *schemePanel) buildChecks() fyne.CanvasObject {
	grid := container.NewGridWrap(fyne.NewSize(formWidth/2, 24))
	for _, item := range []struct {
		label string
		on    *bool
	}{
		{"Roads", &p.show.Roads}, {"Toll points", &p.show.TollPoints}, {"Receptors", &p.show.Receptors},
		{"Population", &p.show.Population}, {"Background", &p.show.Basemap}, {"Connectors", &p.show.Connectors},
		{"Bus lines", &p.show.Buses}, {"Canyons", &p.show.Canyons}, {"Queues", &p.show.Queues},
	} {
		check := p.newCheck(item.label, func(on bool) {
			*item.on = on
			p.refresh()
		})
		p.checks = append(p.checks, showCheck{check, item.on})
		grid.Add(check)
	}
	return grid
}

func (p *schemePanel) update() {
	if p.panel != nil {
		p.panel.update()
	}
	if p.editor.Previewing() {
		return
	}
	study := p.study()
	names := []string{""}
	for _, s := range study.Schemes {
		names = append(names, s.Name)
	}
	moved := !slices.EqualFunc(p.rows, names, func(r schemeRow, name string) bool { return r.name == name })
	if moved {
		p.rows, p.list.Objects = nil, nil
		for _, name := range names {
			p.addRow(name)
		}
	}
	for i, row := range p.rows {
		line, fill := "the baseline", widgets.Clear
		if i > 0 {
			line = p.units().Scheme(study.Schemes[i-1])
		}
		selected := i == study.SchemeIndex(study.Selected)+1
		if selected {
			fill = widgets.Chosen
		}
		row.box.Set(fill, widgets.Clear)
		if row.line.Set(line, widgets.Muted); row.title.Style.Bold != selected {
			row.title.Style.Bold = selected
			row.title.Refresh()
		}
	}
	if key := p.formKey(); key != p.shown || p.form.object == nil {
		p.Canvas().Unfocus()
		p.shown, p.form, moved = key, p.buildForm(), true
		p.formBox.Objects = []fyne.CanvasObject{p.form.object}
	}
	p.form.update()
	for _, c := range p.checks {
		setChecked(c.Check, *c.on)
		setEnabled(c.Check, p.canShow(c.on))
	}
	if p.searches.update() || moved {
		p.scroll.Content.Refresh()
		p.scroll.Refresh()
	}
}

// canShow reports whether the study has anything for a check box to show.
func (p *schemePanel) canShow(on *bool) bool {
	switch study := p.study(); on {
	case &p.show.Population:
		return len(study.Population) > 0
	case &p.show.Buses:
		return len(study.Lines) > 0
	case &p.show.Canyons:
		return len(study.Canyons) > 0
	case &p.show.Queues:
		return p.choice.Settled().Moment > 0 && p.choice.Layer != layer.Queue
	case &p.show.Basemap:
		return len(study.Backdrop) > 0 || p.tiles != nil
	}
	return true
}

func (p *schemePanel) addRow(name string) {
	row := schemeRow{
		name: name, box: widgets.NewBox(widgets.Clear, widgets.Clear, 7),
		title: widgets.NewText(name, widgets.Style{Size: 14, Color: widgets.Ink, Shrink: true}), line: widgets.NewText("", widgets.Small.Shrunk()),
	}
	menu := func(at fyne.Position) {
		p.editor.SelectScheme(name)
		p.popUp(at, p.schemeItems()...)
	}
	more := iconButton(theme.MoreVerticalIcon(), nil)
	more.OnTapped = func() { menu(more.Below()) }
	content := widgets.Spread(nil, widgets.Column(0, row.title, row.line), container.NewCenter(more))
	pressable := widgets.NewPressable(row.box, widgets.Inset(leftInset-6, 5, content), func() { p.editor.SelectScheme(name) })
	if pressable.OnMenu = menu; name == "" {
		row.title.Text, pressable.OnMenu = model.BaselineName, nil
		more.Hide()
	}
	p.rows, p.list.Objects = append(p.rows, row), append(p.list.Objects, pressable)
}

func (s *screen) schemeItems() []*fyne.MenuItem {
	return []*fyne.MenuItem{
		fyne.NewMenuItem("Rename…", s.showRename), fyne.NewMenuItem("Duplicate", s.editor.DuplicateScheme),
		fyne.NewMenuItem("Cap and costs…", s.showTerms), fyne.NewMenuItem("Delete", s.editor.DeleteScheme),
	}
}

func (w *Window) popUp(at fyne.Position, items ...*fyne.MenuItem) {
	widget.ShowPopUpMenuAtPosition(fyne.NewMenu("", items...), w.Canvas(), at)
}

func (s *screen) showRename() {
	s.askName("Rename scheme", s.editor.Scheme().Name, s.editor.CheckSchemeName, s.editor.RenameScheme)
}

func (s *screen) askName(title, current string, check func(string) error, rename func(string)) {
	name := widgets.NewField()
	name.SetText(current)
	m := s.newModal(title, 380, name)
	m.action("Rename", func() {
		if !m.failed(check(name.Text)) {
			m.close()
			rename(name.Text)
		}
	})
	m.show(name)
}
