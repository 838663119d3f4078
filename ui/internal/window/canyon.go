package window

import (
	"fmt"
	"slices"

	"fyne.io/fyne/v2"

	"tollscape/model"
	"tollscape/ui/internal/widgets"
)

func (s *screen) canyonOf(link int) (c model.Canyon, found bool) {
	for _, l := range s.editor.Directions(link) {
		if i := slices.IndexFunc(s.study().Canyons, func(c model.Canyon) bool { return c.Link == s.study().Network.Links[l].ID }); i >= 0 {
			return s.study().Canyons[i], true
		}
	}
	return model.Canyon{Height: 15, Width: 20}, false
}

// canyonRow says whether a road is a canyon, and leads to the dialog that makes it one.
func (s *screen) canyonRow(link int) (row fyne.CanvasObject, update func()) {
	about := widgets.NewText("", widgets.Caption.Shrunk())
	row = widgets.Spread(nil, about, widgets.NewButton(widgets.Link, "Buildings…", func() { s.showCanyon(link) }))
	widgets.SetVisible(row, placed(s) && !s.study().Network.Links[link].Connector)
	return row, func() {
		text := "An open road"
		if c, found := s.canyonOf(link); found {
			text = fmt.Sprintf("Canyon, %g by %g m", c.Height, c.Width)
		}
		about.Set(text, widgets.Muted)
	}
}

func (s *screen) showCanyon(link int) {
	const labelWidth = 170
	net, whole := s.study().Network, false
	canyon, found := s.canyonOf(link)
	var fields sheet
	column := widgets.Column(6,
		labeled("Height of the buildings", labelWidth, withUnit(fields.number("The height", &canyon.Height, 1, model.LowestCanyon, model.HighestCanyon), "m")),
		labeled("From facade to facade", labelWidth, withUnit(fields.number("The width", &canyon.Width, 1, model.NarrowestCanyon, model.WidestCanyon), "m")))
	if name := net.Links[link].Name; name != "" {
		column.Add(s.newCheck("All of "+name, func(on bool) { whole = on }))
	}
	m := s.newModal("Street canyon", 420, column)
	set := func(walled bool) {
		changed, own := map[string]bool{}, s.editor.Directions(link)
		var added []model.Canyon
		for l, other := range net.Links {
			if !other.Connector && (slices.Contains(own, l) || whole && other.Name == net.Links[link].Name) {
				if changed[other.ID], canyon.Link = true, other.ID; walled {
					added = append(added, canyon)
				}
			}
		}
		m.close()
		s.show.Canyons = true
		s.editor.Edit("change canyon", func(study *model.Study) {
			study.Canyons = append(slices.DeleteFunc(slices.Clone(study.Canyons), func(c model.Canyon) bool { return changed[c.Link] }), added...)
		})
	}
	if found {
		m.aside("Make it an open road", func() { set(false) })
	}
	m.action("Apply", func() {
		if !m.failed(fields.fault()) {
			set(true)
		}
	})
	m.show()
}
