package window

import (
	"cmp"
	"math"
	"slices"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/layout"
	"fyne.io/fyne/v2/theme"

	"tollscape/model"
	"tollscape/model/network"
	"tollscape/model/search"
	"tollscape/solver"
	"tollscape/ui/internal/widgets"
	"tollscape/ui/plain"
)

// usualKeys are the indicators that a list offers first.
var usualKeys = []string{"welfare_change", "vehicle_hours", "intake_g", "revenue", "net_revenue", "queue_vehicle_hours", "peak_queue_vehicle_hours", "max_no2_ugm3", "atkinson", "person_atkinson", "nox_kg", "co2_kg", "deviation", "permits", "ration_deviation"}

// timedKeys take their place for a schedule.
var timedKeys = []string{"peak_queue_vehicle_hours", "revenue", solver.HoldPeaks, "zone_mean_flow", "zone_mean_deviation", "welfare_change", "intake_g", "max_no2_ugm3", "nox_kg"}

// offered lists the indicators that the study seems to have the data for. The solver has the
// last word.
func (f *optimizeForm) offered() []model.Indicator {
	study, r := f.study(), f.runner.Result
	return slices.DeleteFunc(slices.Clone(model.Indicators()), func(in model.Indicator) bool {
		switch {
		case in.Key == "gap", in.NeedsAir() && !study.Network.Placed, in.OfPeak() && study.PeakIndex() < 0, in.NeedsFirstBest() && !study.HasFirstBest(),
			in.OfPeople() && !study.FollowsPeople(), in.OfRations() && len(f.varied().Start.Rations) == 0:
			return true
		case r == nil || !in.NeedsAir() || in.IsSurveyed() || in.OfPeople() || in.OfRations() || in.NeedsFirstBest() || in.DependsOnCordon():
			return false
		}
		_, _, ok := in.Of(r)
		return !ok
	})
}

// usual lists the usual indicators that are offered.
func (f *optimizeForm) usual() (list []model.Indicator) {
	offered, keys := f.offered(), usualKeys
	if f.change == tollSchedule {
		keys = timedKeys
	}
	for _, key := range keys {
		if slices.ContainsFunc(offered, func(in model.Indicator) bool { return in.Key == key }) {
			list = append(list, plain.Indicator(key))
		}
	}
	return list
}

func (f *optimizeForm) indicatorList(key string, set func(model.Indicator)) fyne.CanvasObject {
	return f.indicatorChoice(key, func() (usual, all []model.Indicator) { return f.usual(), f.offered() }, func(in model.Indicator) { f.then(func() { set(in) })() })
}

// indicatorChoice offers the usual indicators, and all the others by topic.
func (w *Window) indicatorChoice(key string, offer func() (usual, all []model.Indicator), set func(model.Indicator)) fyne.CanvasObject {
	item := func(in model.Indicator) *fyne.MenuItem {
		item := fyne.NewMenuItem(in.Label, func() { set(in) })
		item.Checked = in.Key == key
		return item
	}
	return newDropdown(plain.Indicator(key).Label, func(below fyne.Position) {
		var items, topics []*fyne.MenuItem
		usual, offered := offer()
		for _, in := range usual {
			items = append(items, item(in))
		}
		for _, in := range offered {
			i := slices.IndexFunc(topics, func(topic *fyne.MenuItem) bool { return topic.Label == in.Topic })
			if i < 0 {
				i, topics = len(topics), append(topics, submenu(in.Topic))
			}
			topics[i].ChildMenu.Items = append(topics[i].ChildMenu.Items, item(in))
		}
		// A menu that opens beside another would leave a small window, so this one takes its place.
		all := fyne.NewMenuItem("All indicators…", func() { w.popUp(fyne.NewPos(min(below.X, w.Canvas().Size().Width-760), below.Y), topics...) })
		w.popUp(below, append(items, fyne.NewMenuItemSeparator(), all)...)
	})
}

func aimAt(in model.Indicator) search.Aim {
	return search.Aim{Key: in.Key, Maximize: in.Better == model.Higher}
}

func position(second bool) int {
	if second {
		return 1
	}
	return 0
}

func (f *optimizeForm) aimRows() (rows []fyne.CanvasObject) {
	aims := &f.common.Aims
	for i := range *aims {
		aim := &(*aims)[i]
		var remove fyne.CanvasObject = widgets.Gap(0, 0)
		if len(*aims) > 1 {
			remove = iconButton(theme.CancelIcon(), f.then(func() { *aims = slices.Delete(*aims, i, i+1) }))
		}
		rows = append(rows, widgets.Spread(widgets.Row(6, widgets.Wide(84, f.choose([]string{"Least", "Most"}, position(aim.Maximize), func(i int) { aim.Maximize = i == 1 })), widgets.Gap(0, 0)),
			f.indicatorList(aim.Key, func(in model.Indicator) { *aim = aimAt(in) }), widgets.Wide(22, remove)))
	}
	if len(*aims) == solver.MaxAims {
		return rows
	}
	return append(rows, widgets.Row(0, widgets.NewButton(widgets.Link, "+ Trade it off against another", f.then(func() {
		free := slices.DeleteFunc(f.usual(), func(in model.Indicator) bool {
			return slices.ContainsFunc(*aims, func(aim search.Aim) bool { return aim.Key == in.Key })
		})
		next := max(0, slices.IndexFunc(free, func(in model.Indicator) bool { return in.NeedsAir() || f.change == tollSchedule }))
		*aims = append(*aims, aimAt(free[next]))
	}))))
}

// limitOn is a first guess: no worse than with no charge or, for an amount that is then zero, a
// tenth worse than under the scheme on show.
func (f *optimizeForm) limitOn(in model.Indicator) search.Limit {
	l := search.Limit{Key: in.Key, AtLeast: in.Better == model.Higher}
	r := f.runner.Result
	if r == nil || in.IsSurveyed() {
		return l
	}
	before, after, _ := in.Of(r)
	if l.Value = plain.Rounded(after - 0.1*float64(in.Better)*math.Abs(after)); before != 0 && !in.DependsOnCordon() {
		l.Value, l.OfBase = 1, true
	}
	return l
}

func (f *optimizeForm) limitRows() (rows []fyne.CanvasObject) {
	limits, receptors := &f.common.Limits, solver.ReceptorsMet()
	for i := range *limits {
		if (*limits)[i] != receptors {
			rows = append(rows, f.limitRow(&(*limits)[i], func() { *limits = slices.Delete(*limits, i, i+1) }))
		}
	}
	add := func(label string, in func() model.Indicator) fyne.CanvasObject {
		return widgets.NewButton(widgets.Link, label, f.then(func() { *limits = append(*limits, f.limitOn(in())) }))
	}
	rows = append(rows, widgets.Row(8, add("+ A limit", func() model.Indicator {
		usual := f.usual()
		return usual[max(1, slices.IndexFunc(usual, func(in model.Indicator) bool { return in.Unit == model.Micrograms || in.Key == "zone_mean_deviation" }))]
	}), add("+ A revenue target", func() model.Indicator { return plain.Indicator("revenue") }), layout.NewSpacer()))
	if n := len(f.study().Receptors); n > 0 || slices.Contains(*limits, receptors) {
		met := f.newCheck("Every receptor meets its own limit ("+plain.Count(n, "receptor")+")", func(on bool) {
			if *limits = slices.DeleteFunc(*limits, func(l search.Limit) bool { return l == receptors }); on {
				*limits = append(*limits, receptors)
			}
			f.fill()
		})
		met.Checked, rows = slices.Contains(*limits, receptors), append(rows, met)
	}
	return rows
}

func (f *optimizeForm) limitRow(l *search.Limit, remove func()) fyne.CanvasObject {
	in := plain.Indicator(l.Key)
	scale, unit := f.units().Scale(in.Unit)
	units := f.choose([]string{cmp.Or(unit, "in all"), "% of no charge"}, position(l.OfBase), func(i int) {
		base := 0.0
		if r := f.runner.Result; r != nil && !in.IsSurveyed() {
			base, _, _ = in.Of(r)
		}
		switch relative := i == 1; {
		case relative == l.OfBase:
		case !relative:
			l.Value, l.OfBase = plain.Rounded(l.Value*base), false
		case base != 0:
			l.Value, l.OfBase = plain.Rounded(l.Value/base), true
		default:
			l.Value, l.OfBase = 1, true
		}
	})
	if l.OfBase {
		scale = 100
	}
	return widgets.Spread(nil, f.indicatorList(l.Key, func(in model.Indicator) { *l = f.limitOn(in) }), widgets.Row(5, widgets.Gap(0, 0),
		widgets.Wide(84, f.choose([]string{"at most", "at least"}, position(l.AtLeast), func(i int) { l.AtLeast = i == 1 })),
		widgets.Wide(82, f.fields.number("The limit on "+plain.Lower(in.Label), &l.Value, scale, -network.Largest, network.Largest)),
		widgets.Wide(132, units), widgets.Wide(22, iconButton(theme.CancelIcon(), f.then(remove)))))
}
