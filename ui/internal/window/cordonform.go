package window

import (
	"cmp"
	"fmt"
	"strings"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/theme"
	"fyne.io/fyne/v2/widget"
	"github.com/paulmach/orb/planar"

	"tollscape/model/scheme"
	"tollscape/ui/internal/widgets"
	"tollscape/ui/plain"
)

// A dropdown looks like a field, and opens a menu or a dialog.
type dropdown struct {
	*widgets.Pressable
	label *widgets.Text
}

func newDropdown(text string, open func(below fyne.Position)) dropdown {
	d := dropdown{label: widgets.NewText(text, widgets.Body.Shrunk())}
	d.Pressable = widgets.NewPressable(widgets.NewBox(theme.ColorNameInputBackground, theme.ColorNameInputBorder, 5),
		widgets.Inset(7, 6, widgets.Spread(nil, d.label, widgets.Arrow(false, widgets.Muted, 7))), func() { open(d.Below()) })
	return d
}

func iconButton(icon fyne.Resource, onTapped func()) *widgets.Pressable {
	return widgets.NewPressable(widgets.NewBox(widgets.Clear, widgets.Clear, 5), widgets.Inset(2, 2, widget.NewIcon(theme.NewColoredResource(icon, widgets.Muted))), onTapped)
}

// kindItems offers the kinds of charge for one of the selected cordon's charges.
func (s *screen) kindItems(index int, current scheme.Kind) []*fyne.MenuItem {
	about := map[scheme.Kind]string{
		scheme.Crossing: " (each way)", scheme.Area: " (an area license)", scheme.Distance: " inside", scheme.Time: " inside", scheme.Delay: " in traffic inside",
	}
	var items []*fyne.MenuItem
	for _, kind := range scheme.Kinds() {
		item := fyne.NewMenuItem(s.units().Kind(kind)+about[kind], func() { s.editor.SetKind(index, kind) })
		item.Checked, items = kind == current, append(items, item)
	}
	return items
}

// chargeRows edits one of the selected cordon's charges.
func (s *screen) chargeRows(index int, kind scheme.Kind, fault *widgets.Text) (rows fyne.CanvasObject, show func(rate float64)) {
	scale := s.units().RateScale(kind)
	set := func(shown float64) { s.editor.SetRate(index, shown/scale) }
	field, slider := s.tollField(fault, set), s.tollSlider(kind, set)
	choice := newDropdown(s.units().Kind(kind), func(below fyne.Position) {
		s.popUp(below, append(s.kindItems(index, kind), fyne.NewMenuItemSeparator(),
			fyne.NewMenuItem("Remove this charge", func() { s.editor.RemoveCharge(index) }))...)
	})
	return widgets.Column(0, widgets.Spread(widgets.Wide(124, choice), field, nil), slider), func(rate float64) {
		// The trip through a unit's conversion must not look like a new value.
		if now, _ := field.Value(); now/scale != rate {
			field.SetValue(rate * scale)
		}
		slider.SetValue(rate * scale)
	}
}

func (s *screen) cordonForm(index int) form {
	title, about, fault := widgets.NewText("", widgets.Heading), widgets.NewText(" ", widgets.Small.Shrunk()), widgets.NewText("", widgets.Small)
	var more *widgets.Pressable
	more = iconButton(theme.MoreVerticalIcon(), func() { s.popUp(more.Below(), s.cordonItems()...) })
	column := widgets.Column(4, widgets.Spread(nil, widgets.Column(0, title, about), container.NewCenter(more)))
	var shows []func(float64)
	for i, charge := range s.editor.Scheme().Cordons[index].Charges {
		rows, show := s.chargeRows(i, charge.Kind, fault)
		column.Add(rows)
		shows = append(shows, show)
	}
	var add *widgets.Button
	add = widgets.NewButton(widgets.Link, "+ Add a charge", func() { s.popUp(add.Below(), s.kindItems(len(shows), "")...) })
	terms, showTerms := s.termsRows()
	column.Objects = append(column.Objects, fault, widgets.Spread(add, widgets.Gap(0, 0), widgets.NewButton(widgets.Link, "Snap to roads", s.snap)), terms)
	return form{object: column, update: func() {
		c := s.editor.Scheme().Cordons[index]
		title.Set(c.Name, widgets.Ink)
		for i, show := range shows {
			show(c.Charges[i].Rate)
		}
		rate := 1.0
		if i := position(s.editor.TimesOthers()); len(c.Charges) > 0 {
			rate = c.Charges[i].Rate * s.units().RateScale(c.Charges[i].Kind)
		}
		showTerms(c.Rules, c.ResidentDiscount, rate)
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
	}}
}

// termsRows sum up when and who pays, and open the dialog that edits it.
func (s *screen) termsRows() (rows fyne.CanvasObject, show func(rules scheme.Rules, discount, rate float64)) {
	const labelWidth = 66
	open := func(fyne.Position) { s.showTerms() }
	when, who := newDropdown("", open), newDropdown("", open)
	schedule, showSchedule := s.scheduleRows()
	return widgets.Column(5, labeled("When", labelWidth, when), labeled("Who pays", labelWidth, who), schedule), func(rules scheme.Rules, discount, rate float64) {
		always := "All the time"
		if showSchedule(s.editor.Schedule(), rate); len(rules.Schedule) > 0 {
			always = "In the steps below"
		}
		when.label.Set(cmp.Or(plain.Rules(rules.Periods), always), widgets.Ink)
		parts := plain.Rules(rules.Classes)
		if discount > 0 {
			parts = strings.TrimSuffix(fmt.Sprintf("Residents %s%%, %s", plain.Round(100*(1-discount)), parts), ", ")
		}
		who.label.Set(cmp.Or(parts, "Everyone"), widgets.Ink)
	}
}

func (s *screen) cordonItems() []*fyne.MenuItem {
	items := []*fyne.MenuItem{
		fyne.NewMenuItem("Rename…", s.showRenameCordon), fyne.NewMenuItem("Snap to roads", s.snap),
		fyne.NewMenuItem("Suggest park-and-ride sites", s.suggestSites),
	}
	if corners := s.editor.Corners(); corners > 16 {
		items = append(items, fyne.NewMenuItem("Simplify its "+plain.Count(corners, "corner"), s.editor.Simplify))
	}
	if into, part := s.editor.CombinesWith(); into >= 0 {
		label := "Make it a part of “%s”"
		if part >= 0 {
			label = "Make it a hole in “%s”"
		}
		items = append(items, fyne.NewMenuItem(fmt.Sprintf(label, s.editor.Scheme().Cordons[into].Name), s.editor.Combine))
	}
	return append(items, fyne.NewMenuItem("Remove", s.editor.DeleteCordon))
}

func (s *screen) showRenameCordon() {
	s.askName("Rename cordon", s.editor.Scheme().Cordons[s.editor.Selection().Index].Name, func(string) error { return nil }, func(name string) {
		s.editor.RenameSelected(name)
		s.editor.Seal()
	})
}

func (s *screen) snap() {
	if err := s.editor.Snap(); err != nil {
		s.showError("The boundary cannot be snapped", err)
	}
}

func (s *screen) suggestSites() {
	traffic := func(link int) float64 { return s.study().Network.Links[link].Capacity }
	if r := s.runner.Result; r != nil {
		traffic = func(link int) float64 { return r.Before.Links[link].Flow }
	}
	if err := s.editor.SuggestSites(traffic); err != nil {
		s.showError("No site can be suggested", err)
	}
}
