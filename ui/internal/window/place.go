package window

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"strings"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/theme"
	"github.com/paulmach/orb"

	"tollscape/model"
	"tollscape/model/network"
	"tollscape/ui/internal/layer"
	"tollscape/ui/internal/live"
	"tollscape/ui/internal/render"
	"tollscape/ui/internal/widgets"
	"tollscape/ui/plain"
)

// A place is a point that was clicked, or found by its name.
type place struct {
	at   orb.Point
	name string
}

// A placeCard floats over the map, and tells what the scheme changes at one place.
type placeCard struct {
	*screen
	place
	object *fyne.Container
	worker live.Worker
	// asked is what the card is, or will be, about.
	asked placeKey
	// route is the trip to the center under the scheme, and center is that of centerOf.
	route    orb.LineString
	center   int32
	centerOf *network.Network
}

type placeKey struct {
	place
	result *model.Result
	moment int
	scale  float64
}

func newPlaceCard(s *screen) *placeCard {
	c := &placeCard{screen: s, object: container.NewStack()}
	c.object.Hide()
	return c
}

func (c *placeCard) show(p place) {
	c.place, c.route = p, nil
	c.fill(cmp.Or(p.name, "Here"), nil, "Working it out…")
	c.object.Show()
	c.refresh()
}

func (c *placeCard) close() {
	c.object.Hide()
	c.asked = placeKey{}
	c.refresh()
}

func (c *placeCard) update() {
	key := placeKey{c.place, c.runner.Result, c.choice.Settled().Moment, c.mapView.magnified}
	if !c.object.Visible() || key == c.asked {
		return
	}
	if !c.runner.Current {
		c.asked, c.route = placeKey{}, nil
		c.fill(cmp.Or(c.name, "Here"), nil, "Waiting for the result…")
		return
	}
	c.asked = key
	r, choice, title := key.result, c.choice, key.name
	var links []int
	used := func(l int) bool { return r.Before.Links[l].Flow+r.After.Links[l].Flow >= 1 }
	if link, found := c.editor.RoadAmong(used, key.at, 2000); found {
		links, title = c.editor.Directions(link), cmp.Or(title, "Near "+r.Study.Network.Label(link))
	}
	c.worker.Submit(func() {
		var rows []plain.Row
		var route orb.LineString
		var note string
		err := live.Guard(func() error {
			shown, err := choice.Of(context.Background(), r)
			if err != nil {
				return err
			}
			if c.centerOf != r.Study.Network {
				c.center, c.centerOf = r.Study.Center(), r.Study.Network
			}
			rows, route, note, err = plain.AtPlace(context.Background(), shown, key.at, links, c.center)
			return err
		})
		c.dispatch(func() {
			if err != nil {
				note = sentence(err)
			}
			if c.asked == key {
				c.route = route
				c.fill(cmp.Or(title, "Here"), rows, note)
				c.mapView.update()
			}
		})
	})
}

func (c *placeCard) fill(title string, rows []plain.Row, note string) {
	k := float32(c.mapView.magnified)
	style := widgets.Style{Size: 13 * k, Color: widgets.Ink, Shrink: true}
	line := func(label, before, after string, ink fyne.ThemeColorName) fyne.CanvasObject {
		return widgets.Row(0, widgets.Wide(138*k, widgets.NewText(label, style.In(widgets.Muted))), widgets.Wide(72*k, widgets.NewText(before, style.Right().In(widgets.Muted))),
			widgets.Wide(76*k, widgets.NewText(after, style.Right().Strong().In(ink))))
	}
	column := widgets.Column(2*k, widgets.Spread(nil, widgets.NewText(title, widgets.Style{Size: 15 * k, Bold: true, Color: widgets.Ink, Shrink: true}), iconButton(theme.CancelIcon(), c.close)))
	if rows != nil {
		column.Add(line("", "Before", "After", widgets.Muted))
	}
	for _, row := range rows {
		column.Add(line(row.Label, row.Before, row.After, map[bool]fyne.ThemeColorName{true: widgets.Ink, false: verdictColor(row.Verdict)}[row.Verdict == 0]))
	}
	column.Add(widgets.NewText(note, widgets.Style{Size: 11 * k, Color: widgets.Muted, Wrap: 286 * k}))
	widgets.Fill(c.object, widgets.NewPressable(widgets.NewBox(widgets.Paper, widgets.Rule, 7), widgets.Inset(12*k, 8*k, widgets.Wide(286*k, column)), func() {}))
	c.layOut()
}

// layOut puts the card in a top corner of the map that its place is not under.
func (c *placeCard) layOut() {
	m, size := c.mapView, c.object.MinSize()
	x, y := m.Position().X+m.Size().Width-size.Width-12, m.Position().Y+float32(52-40*position(c.presenter != nil))
	if float32(m.view.Screen(c.at)[0]*m.magnified) > m.Size().Width/2 {
		x = m.Position().X + 12
	}
	widgets.Place(c.object, x, y, size.Width, size.Height)
}

func (c *placeCard) addTo(o *render.Overlay, p render.Palette) {
	if !c.object.Visible() {
		return
	}
	if n := len(c.route); n > 1 {
		o.Lines = append(o.Lines, layer.Cased(c.route, 3, p.Trace, p)...)
		o.Marks = append(o.Marks, render.Mark{At: c.route[n-1], Shape: render.Square, Radius: 6, Fill: p.Trace, Edge: p.Paper})
		o.Labels = slices.Insert(o.Labels, 0, render.Label{At: c.route[n-1], Text: "The center", Size: 12, Bold: true, Drop: 17, Color: p.Trace})
	}
	o.Marks = append(o.Marks, render.Mark{At: c.at, Radius: 10, Fill: p.Trace, Edge: p.Paper}, render.Mark{At: c.at, Radius: 3, Fill: p.Paper})
}

// findPlace shows the district, receptor or street whose name is most like a text.
func (s *screen) findPlace(text string) error {
	name, at, found := plain.FindPlace(s.study(), text)
	if !found {
		return fmt.Errorf("no district, street or receptor is named like “%s”", strings.TrimSpace(text))
	}
	s.mapView.reveal([]orb.Point{at}, false)
	s.place.show(place{at, name})
	return nil
}

func (s *screen) showFindPlace() {
	typed := widgets.NewField()
	typed.SetPlaceHolder("A street, a district or a receptor")
	m := s.newModal("What changes at a place", 400, widgets.Column(8, typed, widgets.NewText("Or right-click the place on the map.", widgets.Small)))
	m.action("Find", func() {
		if !m.failed(s.findPlace(typed.Text)) {
			m.close()
		}
	})
	m.show(typed)
}
