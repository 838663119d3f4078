package window

import (
	"cmp"
	"context"
	"errors"
	"slices"

	"fyne.io/fyne/v2"
	"github.com/paulmach/orb"
	"github.com/paulmach/orb/planar"

	"tollscape/model"
	"tollscape/ui/internal/editor"
	"tollscape/ui/internal/layer"
	"tollscape/ui/internal/live"
	"tollscape/ui/internal/widgets"
	"tollscape/ui/plain"
)

// A tooltip tells what is under the pointer, before and after.
type tooltip struct {
	*screen
	object *fyne.Container
	title  *widgets.Text
	rows   [tipRows]tipRow
	worker live.Worker
	// serial tells an answer that still belongs under the pointer from a late one.
	serial int
	of     *model.Result
	under  layer.Choice
}

const tipRows = 9

type tipRow struct {
	object *fyne.Container
	cells  [3]*widgets.Text
}

// A reading is a label, and a value before and after.
type reading [3]string

func newTooltip(s *screen) *tooltip {
	style := widgets.Style{Size: 12.5, Color: widgets.Ink, Shrink: true}
	t := &tooltip{screen: s, title: widgets.NewText("", style.Strong())}
	column := widgets.Column(1, t.title)
	for i := range t.rows {
		row := &t.rows[i]
		row.cells = [3]*widgets.Text{widgets.NewText("", style), widgets.NewText("", style.Right()), widgets.NewText("", style.Right())}
		row.object = widgets.Row(2, widgets.Wide(134, row.cells[0]), widgets.Wide(60, row.cells[1]), widgets.Wide(60, row.cells[2]))
		column.Add(row.object)
	}
	t.object = widgets.Card(10, 7, column)
	t.object.Hide()
	return t
}

func (t *tooltip) hide() {
	t.serial++
	widgets.SetVisible(t.object, false)
}

// point looks up a place, off the window's goroutine: the air there is a sum
// over every road.
func (t *tooltip) point(p editor.Pointer, at fyne.Position) {
	if !t.runner.Current {
		t.hide()
		return
	}
	r, choice, title := t.runner.Result, t.choice.Settled(), "At this place"
	var readings []reading
	road := -1
	if i, found := t.editor.ReceptorAt(p); found {
		title, p.At = r.Study.Receptors[i].Name, r.Study.Receptors[i].Point
	} else if link, found := t.editor.RoadAt(p.At, 5*p.View.Meters); found {
		title, road = r.Study.Network.Label(link)+" · "+t.editor.Heading(link), link
		if of := layer.Health.OfLink; choice.Layer == layer.Health {
			readings = append(readings, reading{"Health, per 1,000 km", t.units().Price(of(&r.Before.Links[link])), t.units().Price(of(&r.After.Links[link]))})
		}
	}
	t.serial++
	serial := t.serial
	t.worker.Submit(func() {
		err := live.Guard(func() error {
			if choice.Layer.OfZone != nil {
				var err error
				title, readings, err = zoneReadings(r, p.At)
				return err
			}
			shown, err := choice.Of(context.Background(), r)
			if err != nil {
				return err
			}
			if readings = append(readings, airReadings(shown, choice, p.At)...); road >= 0 {
				readings = append(linkReadings(shown, road), readings...)
			}
			return nil
		})
		t.dispatch(func() {
			if err != nil {
				widgets.SetVisible(t.object, false)
			} else if serial == t.serial && t.runner.Current && t.runner.Result == r {
				t.of, t.under = r, t.choice
				t.display(title, readings, at)
			}
		})
	})
}

func linkReadings(r *model.Result, link int) []reading {
	units, before, after := plain.UnitsOf(r.Study), r.Before.Links[link], r.After.Links[link]
	readings := []reading{
		{"Vehicles", plain.Whole(before.Flow), plain.Whole(after.Flow)},
		{"Speed", units.Speed(before.Speed), units.Speed(after.Speed)},
		{"Queue (estimate)", plain.Whole(before.QueueLength) + " m", plain.Whole(after.QueueLength) + " m"},
	}
	if r.HasPeak() {
		readings[2][0] = "Longest queue"
	}
	if _, moment := r.Interval(); moment {
		was, entered := r.Crowding(r.Before, link)
		now, enter := r.Crowding(r.After, link)
		readings[0], readings[2][0] = reading{"Vehicles an hour", plain.Whole(entered), plain.Whole(enter)}, "Queue"
		readings = append(readings, reading{"Vehicles queuing", plain.Whole(before.Queue), plain.Whole(after.Queue)}, reading{"Vehicles a km of lane", plain.Whole(was), plain.Whole(now)})
	}
	if existing, toll := r.Study.Network.Links[link].Toll, r.Charges.Toll[link]; existing+toll > 0 {
		readings = append(readings, reading{"Toll, in full", units.Price(existing), units.Price(existing + toll)})
	}
	return readings
}

func zoneReadings(r *model.Result, at orb.Point) (title string, readings []reading, err error) {
	homes, err := r.ByHome(context.Background(), r.After)
	zones := slices.DeleteFunc(layer.Zones(r, homes), func(z layer.Zone) bool { return planar.Distance(z.Center, at) > z.Reach })
	if len(zones) == 0 {
		return "", nil, cmp.Or(err, errors.New("no zone is here"))
	}
	z := slices.MinFunc(zones, func(a, b layer.Zone) int {
		return cmp.Compare(planar.Distance(a.Center, at), planar.Distance(b.Center, at))
	})
	b, units := homes[z.Node], plain.UnitsOf(r.Study)
	return "Trips from " + plain.PlaceName(r.Study, z.Node), []reading{
		{"Paid a trip", units.Price(0), units.Price(b.PaidEach())},
		{"Cost of a trip", units.Price(b.Cost / b.Travelers), units.Price((b.Cost - b.Gain) / b.Travelers)},
	}, nil
}

func airReadings(r *model.Result, choice layer.Choice, at orb.Point) []reading {
	was, now := r.AirAt(at)
	before, after := was.Mean, now.Mean
	species := choice.Species
	if choice.Layer.Species == nil {
		species = model.NO2
	}
	readings := []reading{{species.String() + ", µg/m³", plain.Number(before[species]), plain.Number(after[species])}}
	if choice.Layer == layer.Limit {
		readings = append(readings, reading{"Annual, µg/m³", plain.Number(was.Annual[species]), plain.Number(now.Annual[species])})
	}
	if choice.Layer == layer.Exposure && r.Residents != nil {
		inhaled := func(c model.Concentrations) string { return plain.Number(layer.InhaledAt(r, at, species, c[species])) }
		readings = append(readings, reading{"Inhaled, mg per km²", inhaled(before), inhaled(after)})
	}
	return readings
}

func (t *tooltip) display(title string, readings []reading, at fyne.Position) {
	t.title.Set(title, widgets.Ink)
	readings = append([]reading{{"", "Before", "After"}}, readings...)
	for i, row := range t.rows {
		widgets.SetVisible(row.object, i < len(readings))
		for c := 0; c < len(row.cells) && i < len(readings); c++ {
			if i == 0 || c == 0 {
				row.cells[c].Set(readings[i][c], widgets.Muted)
			} else {
				row.cells[c].Set(readings[i][c], widgets.Ink)
			}
		}
	}
	const away = 18
	size, room := t.object.MinSize(), t.mapView.Size()
	x, y := at.X+away, at.Y+away
	if x+size.Width > room.Width-4 {
		x = max(4, at.X-away-size.Width)
	}
	if y+size.Height > room.Height-4 {
		y = at.Y - away - size.Height
	}
	widgets.Place(t.object, x, y, size.Width, size.Height)
	t.object.Show()
	t.Canvas().Refresh(t.object)
}
