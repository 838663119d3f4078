package window

import (
	"fmt"
	"math"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/widget"

	"tollscape/model/network"
	"tollscape/model/scheme"
	"tollscape/ui/internal/editor"
	"tollscape/ui/internal/widgets"
	"tollscape/ui/plain"
)

// workRow sums up a link's own numbers under the scheme, and leads to the dialog that changes them.
func (s *screen) workRow(link int) (row fyne.CanvasObject, update func()) {
	about := widgets.NewText("", widgets.Small.Shrunk())
	return widgets.Spread(nil, about, widgets.NewButton(widgets.Link, "Change…", func() { s.showWork(link) })), func() {
		l := s.editor.Link(link)
		text := fmt.Sprintf("%s · %s · %s/h", plain.Count(l.LaneCount(), "lane"), s.units().Speed(l.Speed()), plain.Whole(l.Capacity))
		if l.Closed {
			text = "Closed to cars"
		}
		about.Set(text, widgets.Muted)
	}
}

func (s *screen) showWork(link int) {
	const labelWidth = 90
	now, both := s.editor.Link(link), len(s.editor.Directions(link)) > 1
	perKm, distance := s.units().Distance(1)
	capacity, speed, lanes, closed := max(math.Round(now.Capacity), 1), max(math.Round(now.Speed()*perKm), 1), float64(now.LaneCount()), now.Closed
	was := [3]float64{capacity, speed, lanes}
	var fields sheet
	capacityField, lanesField := fields.number("The capacity", &capacity, 1, 1, scheme.MaxCapacity), fields.number("The lanes", &lanes, 1, 1, scheme.MaxLanes)
	lanesField.OnValue = func(v float64) {
		capacity, lanes = max(1, math.Round(capacity*math.Round(v)/lanes)), math.Round(v)
		capacityField.SetValue(capacity)
	}
	closure, twoWays := s.newCheck("Closed to all but buses", func(on bool) { closed = on }), s.newCheck("In both directions", func(on bool) { both = on })
	closure.Checked, twoWays.Checked = closed, both
	widgets.SetVisible(twoWays, both)
	scopes := []string{"As part of this scheme", "In the study itself, with or without any scheme"}
	scope := widget.NewRadioGroup(scopes, nil)
	if scope.Required, scope.Selected = true, scopes[0]; s.study().Selected == "" {
		scopes[0], scope.Selected = "As part of a new scheme", scopes[1]
	}
	m := s.newModal(s.study().Network.Label(link)+" · "+s.editor.Heading(link), 440, widgets.Column(5,
		labeled("Lanes", labelWidth, withUnit(lanesField, "in this direction")), labeled("Capacity", labelWidth, withUnit(capacityField, "vehicles an hour")),
		labeled("Speed", labelWidth, withUnit(fields.number("The speed", &speed, 1, 1, math.Floor(scheme.MaxSpeed*perKm)), distance+" an hour, with no traffic")), closure, twoWays, widgets.Line(), scope))
	links := func() []int {
		if both {
			return s.editor.Directions(link)
		}
		return []int{link}
	}
	if s.editor.HasWork(link) {
		m.aside("Take it out of the scheme", func() {
			m.close()
			s.editor.DropWorks(links())
		})
	}
	m.action("Apply", func() {
		changed := func(value, old float64) float64 { return map[bool]float64{true: value}[value != old] }
		work := scheme.Work{Capacity: changed(capacity, was[0]), Speed: changed(speed, was[1]) / perKm, Lanes: int(changed(lanes, was[2])), Access: accessOf(now, closed)}
		where := editor.InScheme
		if scope.Selected == scopes[1] {
			where = editor.InStudy
		}
		if !m.failed(fields.fault()) && !m.failed(s.editor.ChangeLinks(links(), work, where)) {
			m.close()
		}
	})
	m.show()
}

func accessOf(l network.Link, closed bool) scheme.Access {
	switch {
	case closed == l.Closed:
		return ""
	case closed:
		return scheme.Closed
	}
	return scheme.Opened
}
