package window

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/layout"
	"fyne.io/fyne/v2/widget"
	"github.com/paulmach/orb"
	"github.com/paulmach/orb/planar"

	"tollscape/geo"
	"tollscape/model"
	"tollscape/model/scheme"
	"tollscape/model/search"
	"tollscape/solver"
	"tollscape/ui/internal/editor"
	"tollscape/ui/internal/widgets"
	"tollscape/ui/plain"
)

// An optimizeForm asks what may change, what to aim for and what must hold. It outlives its
// dialog, so that the planner can go to the map and come back.
type optimizeForm struct {
	*screen
	// cordon, links, timed and rations hold what may change in each kind of search, and common the rest.
	cordon, links, timed, rations, common search.Problem
	change                                change
	advanced                              bool

	modal      *modal
	fields     sheet
	body, foot *fyne.Container
}

// A change is one of the answers to what may change.
type change int

const (
	boundaryAndToll change = iota
	tollAlone
	linkTolls
	tollSchedule
	rationing
)

var changeLabels = []string{"A cordon's boundary and its toll", "Only the toll of a cordon as drawn", "Tolls on the candidate links", "A toll's schedule through the peak", "The permits withheld in each district"}

const (
	optimizeWidth = 960
	changeWidth   = 388
	changeLabel   = 120
)

// showOptimize opens the dialog as it was left, unless another scheme has been selected since.
func (s *screen) showOptimize() {
	if s.optimizing == nil {
		s.optimizing = &optimizeForm{screen: s, common: solver.NewProblem(s.study(), search.Cordon), links: solver.NewProblem(s.study(), search.LinkTolls)}
		s.optimizing.timed, s.optimizing.rations = solver.NewProblem(s.study(), search.Schedule), solver.NewProblem(s.study(), search.Rationing)
		s.optimizing.cordon, s.optimizing.common.Aims = s.optimizing.common, []search.Aim{{Key: "welfare_change", Maximize: true}}
	}
	f := s.optimizing
	if selected, _ := s.study().Scheme(s.study().Selected); selected.Name != s.optimizingFrom {
		s.optimizingFrom = selected.Name
		f.startFrom(&f.cordon, selected)
		f.startFrom(&f.timed, selected)
		f.startFrom(&f.rations, selected)
		if f.links.Start = selected; len(selected.LinkTolls) == 0 {
			f.links.Start, _ = s.study().Scheme("")
		}
		if s.study().PeakIndex() >= 0 && slices.ContainsFunc(selected.AllRules(), func(r *scheme.Rules) bool { return r.Schedule != nil }) {
			f.setChange(tollSchedule)
		} else if len(selected.Rations) > 0 {
			f.setChange(rationing)
		} else if len(selected.Cordons) > 0 {
			f.setChange(boundaryAndToll)
		} else if len(s.study().Candidates) > 0 || !placed(s) {
			f.setChange(linkTolls)
		}
	}
	f.show()
}

// searchAgain opens the dialog on the problem of an earlier search.
func (s *screen) searchAgain(p search.Problem) {
	s.showOptimize()
	f := s.optimizing
	f.common, f.common.Aims, f.common.Limits = p, slices.Clone(p.Aims), slices.Clone(p.Limits)
	if f.change = linkTolls; p.Vary == search.LinkTolls {
		f.links = p
		if ids := candidateIDs(p); !slices.Equal(ids, s.study().Candidates) {
			s.editor.Edit("choose candidates", func(study *model.Study) { study.Candidates = ids })
		}
	} else if p.Vary == search.Rationing {
		f.change, f.rations = rationing, p
	} else if p.Vary == search.Schedule {
		f.change, f.timed = tollSchedule, p
		f.timed.Timing = p.Timing.Clone()
	} else if f.change, f.cordon = boundaryAndToll, p; p.KeepBoundary {
		f.change = tollAlone
	}
	f.fill()
}

func candidateIDs(p search.Problem) (ids []string) {
	for _, c := range p.Candidates {
		ids = append(ids, c.Link)
	}
	return ids
}

// startFrom takes a scheme's kind of charge, and searches around its cordon.
func (f *optimizeForm) startFrom(p *search.Problem, start scheme.Scheme) {
	if p.Start, p.Timing = start, nil; p.Vary != search.Cordon {
		return
	}
	if kind := solver.ChargeOf(start); kind != p.Charge {
		p.Charge, p.MaxToll = kind, solver.UsualMaxToll(f.study(), kind)
	}
	if len(start.Cordons) > 0 && !f.drewArea {
		b := start.Cordons[0].Area.Bound()
		p.Area = orb.MultiPolygon{{geo.Circle(b.Center(), 0.8*planar.Distance(b.Min, b.Max), 48)}}
	} else if !f.drewArea {
		p.Area = nil
	}
}

// varied is the problem whose fields the first question edits.
func (f *optimizeForm) varied() *search.Problem {
	return [...]*search.Problem{&f.cordon, &f.cordon, &f.links, &f.timed, &f.rations}[f.change]
}

// setChange also takes the aim that is usual for it, unless the planner has chosen one.
func (f *optimizeForm) setChange(to change) {
	usual := func(c change) []search.Aim {
		switch {
		case c == tollSchedule:
			return []search.Aim{{Key: "peak_queue_vehicle_hours"}}
		case c == rationing && f.study().FollowsPeople():
			return []search.Aim{{Key: "permits", Maximize: true}, {Key: "person_atkinson"}}
		case c == rationing:
			return []search.Aim{{Key: "permits", Maximize: true}, {Key: "co2_kg"}}
		}
		return []search.Aim{{Key: "welfare_change", Maximize: true}}
	}
	if slices.Equal(f.common.Aims, usual(f.change)) {
		f.common.Aims = usual(to)
	}
	f.change = to
}

// problem joins the answers. The scheme to start from is as it now stands, but for the cost of its
// toll points.
func (f *optimizeForm) problem() search.Problem {
	p, c := *f.varied(), f.common
	p.Aims, p.Limits, p.Step, p.Seed, p.Planned, p.FixedDemand = slices.Clone(c.Aims), slices.Clone(c.Limits), c.Step, c.Seed, c.Planned, false
	if p.Traffic = ""; p.Vary == search.Rationing {
		p.Step = f.rations.Step
	}
	if start, err := f.study().Scheme(p.Start.Name); err == nil {
		start.PointCost = p.Start.PointCost
		p.Start = start
	}
	if p.Timing = p.Timing.Clone(); p.Vary == search.Schedule {
		if p.Candidates = nil; p.Timing != nil && p.Timing.OnLinks && len(p.Start.LinkTolls) == 0 {
			p.Candidates = solver.NewProblem(f.study(), search.Schedule).Candidates
		}
	}
	if p.KeepBoundary = f.change == tollAlone; p.KeepBoundary {
		p.Area, p.Inside, p.Outside = nil, nil, nil
	}
	p.Method, p.Surrogate = solver.Automatic, ""
	for _, m := range solver.MethodsFor(p) {
		if m.Name == c.Method {
			if p.Method = m.Name; m.Fitted {
				p.Surrogate = c.Surrogate
			}
		}
	}
	return p
}

func (f *optimizeForm) show() {
	f.body, f.foot = container.NewStack(), container.NewStack()
	f.modal = f.newModal("Optimize", optimizeWidth, container.NewStack(widgets.Gap(0, min(f.Canvas().Size().Height-190, 510)), container.NewBorder(nil, f.foot, nil, nil, container.NewVScroll(f.body))))
	f.modal.action("Search", f.search)
	f.fill()
	f.modal.show()
}

// fill lays the questions out anew, after an answer that changes which fields there are.
func (f *optimizeForm) fill() {
	f.Canvas().Unfocus()
	f.fields = sheet{}
	left := widgets.Column(6, question(1, "What may change?"), f.changeChoice(), f.startField(),
		labeled("A toll point costs", changeLabel, withUnit(f.fields.number("A toll point's cost", &f.varied().Start.PointCost, 1, 0, scheme.MaxToll), f.units().Currency+" a day")))
	switch f.change {
	case linkTolls:
		left.Objects = append(left.Objects, f.linkFields()...)
	case rationing:
		left.Objects = append(left.Objects[:3], f.rationFields()...)
	case tollSchedule:
		left.Objects = append(left.Objects[:3], f.timingFields()...)
	default:
		left.Objects = append(left.Objects, f.cordonFields()...)
	}
	right := widgets.Column(6, slices.Concat([]fyne.CanvasObject{question(2, "What to aim for?")}, f.aimRows(),
		[]fyne.CanvasObject{widgets.Gap(0, 4), question(3, "What must hold?")}, f.limitRows())...)
	widgets.Fill(f.body, widgets.Spread(widgets.Wide(changeWidth, left), widgets.Inset(18, 0, right), nil))
	widgets.Fill(f.foot, f.effortFields())
	if f.modal.say("", widgets.Muted); f.change == tollSchedule && f.timed.Timing == nil && f.study().PeakIndex() >= 0 {
		f.proposeTiming(len(f.problem().Start.Cordons) == 0)
	}
}

// then returns an action that makes a change and shows it.
func (f *optimizeForm) then(change func()) func() {
	return func() {
		change()
		f.fill()
	}
}

func question(number int, text string) fyne.CanvasObject {
	return widgets.Row(7, widgets.NewText(fmt.Sprint(number), widgets.Style{Size: 15, Bold: true, Color: widgets.Accent}), widgets.NewText(text, widgets.Style{Size: 15, Bold: true, Color: widgets.Ink}))
}

// choose returns a list that shows one of some options.
func (f *optimizeForm) choose(options []string, chosen int, set func(int)) fyne.CanvasObject {
	return newDropdown(options[max(chosen, 0)], func(below fyne.Position) {
		var items []*fyne.MenuItem
		for i, option := range options {
			items = append(items, fyne.NewMenuItem(option, f.then(func() { set(i) })))
			items[i].Checked = i == chosen
		}
		f.popUp(below, items...)
	})
}

// whole returns a field that edits a count.
func (f *sheet) whole(label string, value int, low, high float64, set func(int)) *widgets.NumberField {
	field := f.number(label, new(float64(value)), 1, low, high)
	field.OnValue = func(v float64) { set(int(math.Round(v))) }
	return field
}

func (f *optimizeForm) changeChoice() fyne.CanvasObject {
	choice := widget.NewRadioGroup(changeLabels, func(label string) {
		f.setChange(change(slices.Index(changeLabels, label)))
		f.fill()
	})
	choice.Required, choice.Selected = true, changeLabels[f.change]
	return choice
}

func (f *optimizeForm) startField() fyne.CanvasObject {
	p, names := f.varied(), []string{model.BaselineName}
	for _, s := range f.study().Schemes {
		names = append(names, s.Name)
	}
	if !slices.Contains(names, p.Start.Name) && p.Start.Name != "" {
		names = append(names, p.Start.Name) // that of an earlier search, since renamed or deleted
	}
	return labeled("Start from", changeLabel, f.choose(names, slices.Index(names, p.Start.Name), func(i int) {
		if start, err := f.study().Scheme(names[i]); err == nil {
			f.startFrom(p, start)
		}
	}))
}

func (f *optimizeForm) tollField(label string, value *float64, scale float64) fyne.CanvasObject {
	return labeled(label, changeLabel, withUnit(f.fields.number(label, value, scale, 0.01, scheme.MaxToll), f.units().Currency))
}

func note(text string) fyne.CanvasObject {
	return widgets.NewText(text, widgets.Small.Wrapped(changeWidth))
}

func (f *optimizeForm) cordonFields() []fyne.CanvasObject {
	p, units := &f.cordon, f.units()
	var kinds []string
	for _, kind := range scheme.Kinds() {
		kinds = append(kinds, units.Kind(kind))
	}
	rows := []fyne.CanvasObject{
		labeled("Charge", changeLabel, f.choose(kinds, slices.Index(scheme.Kinds(), p.Charge), func(i int) {
			p.Charge, p.MaxToll = scheme.Kinds()[i], solver.UsualMaxToll(f.study(), scheme.Kinds()[i])
		})),
		f.tollField("Highest toll", &p.MaxToll, units.RateScale(p.Charge)),
	}
	if f.change == boundaryAndToll && placed(f.screen) {
		mark := widgets.NewButton(widgets.Link, "Mark the area and places on the map…", func() {
			f.modal.close()
			f.startMarking(p)
		})
		rows = append(rows, labeled("Search within", changeLabel, widgets.NewText(describeMarks(*p, units), widgets.Body.Shrunk())), labeled("", changeLabel-4, widgets.Row(0, mark)))
	}
	if !f.study().Settings.Response.TakesSites() {
		p.MaxPrice, p.Sites = 0, 0
		return rows
	}
	own := len(f.problem().Start.Sites)
	parks := f.newCheck("Find a park-and-ride price too", func(on bool) {
		if p.MaxPrice, p.Sites = 0, 0; on {
			p.MaxPrice = solver.UsualMaxToll(f.study(), scheme.Entry)
		}
		if on && own == 0 {
			p.Sites = 4
		}
		f.fill()
	})
	if parks.Checked = p.MaxPrice > 0; !parks.Checked {
		return append(rows, parks)
	}
	where := "around each boundary"
	if own > 0 {
		where += "; 0 keeps its own"
	}
	return append(rows, parks, f.tollField("Highest price", &p.MaxPrice, 1),
		labeled("Sites", changeLabel, withUnit(f.fields.whole("Sites", p.Sites, 0, solver.MaxSites, func(n int) { p.Sites = n }), where)))
}

func describeMarks(p search.Problem, units plain.Units) string {
	text := "the whole network"
	if p.Area != nil {
		text = units.Area(planar.Area(p.Area))
	}
	if len(p.Inside)+len(p.Outside) > 0 {
		text += fmt.Sprintf(" · %s in, %d out", plain.Count(len(p.Inside), "place"), len(p.Outside))
	}
	return text
}

func (f *optimizeForm) linkFields() []fyne.CanvasObject {
	p, known := &f.links, f.links.Candidates
	p.Candidates = nil
	for _, id := range f.study().Candidates {
		c := search.Candidate{Link: id, Cost: 1}
		if i := slices.IndexFunc(known, func(old search.Candidate) bool { return old.Link == id }); i >= 0 {
			c = known[i]
		}
		p.Candidates = append(p.Candidates, c)
	}
	links := widgets.Row(4, widgets.NewButton(widgets.Link, "Add the most congested", f.addCongested))
	if placed(f.screen) {
		links.Add(widgets.NewButton(widgets.Link, "Pick on the map", func() {
			f.modal.close()
			f.editor.SetPicking(editor.Picking{Candidate: true})
			f.setTool(editor.LinkTool)
			f.status.tell("Click the roads that might be tolled, and then Optimize… again.")
		}))
	}
	rows := []fyne.CanvasObject{
		labeled("Candidates", changeLabel, widgets.NewText(plain.Count(len(p.Candidates), "link"), widgets.Body)), labeled("", changeLabel-4, links),
		f.tollField("Highest toll", &p.MaxToll, 1),
	}
	if len(p.Candidates) == 0 {
		return rows
	}
	most, budget := *cmp.Or(p.MaxLinks, new(len(p.Candidates))), "Set costs and a budget…"
	if p.MaxCost != nil {
		budget = "A budget of " + plain.Round(*p.MaxCost) + "…"
	}
	return append(rows, labeled("Toll at most", changeLabel, withUnit(f.fields.whole("The number of links", most, 1, 1e6, func(n int) { p.MaxLinks = &n }), "links",
		widgets.NewButton(widgets.Link, budget, f.showCosts))), note("Each direction of a road is a link of its own."))
}

func (f *optimizeForm) addCongested() {
	const roads = 5
	if !f.hasResult("The congestion is not known yet") {
		return
	}
	ids := slices.Clone(f.study().Candidates)
	for more, had := roads, len(ids); len(ids) < had+2*roads-1 && more <= had+roads; more++ {
		for _, id := range solver.Congested(f.runner.Result, more) {
			if !slices.Contains(ids, id) {
				ids = append(ids, id)
			}
		}
	}
	if len(ids) == len(f.study().Candidates) {
		f.modal.say("No other road is congested.", widgets.Muted)
		return
	}
	f.editor.Edit("choose candidates", func(study *model.Study) { study.Candidates = ids })
	f.fill()
}

// showCosts edits what equipping each candidate costs, and what there is to spend.
func (f *optimizeForm) showCosts() {
	var fields sheet
	candidates, budget, column := slices.Clone(f.links.Candidates), *cmp.Or(f.links.MaxCost, new(0.0)), widgets.Column(4)
	for i := range candidates {
		l := f.editor.LinkIndex(candidates[i].Link)
		name := f.study().Network.Label(l) + " · " + f.editor.Heading(l)
		column.Add(named(name, 300, widgets.Row(0, widgets.Wide(100, fields.number(name, &candidates[i].Cost, 1, 0, 1e12)))))
	}
	m := f.newModal("Costs and a budget", 440, widgets.Column(8,
		paragraph("The tolled links' costs must add up to the budget or less. Any unit will do, and a budget of 0 means none.", 440),
		named("Budget", 300, widgets.Row(0, widgets.Wide(100, fields.number("The budget", &budget, 1, 0, 1e12)))), widgets.Line(),
		container.NewStack(widgets.Gap(0, min(34*float32(len(candidates)), 300)), container.NewVScroll(column))))
	m.action("Apply", func() {
		if m.failed(fields.fault()) {
			return
		}
		if f.links.Candidates, f.links.MaxCost = candidates, nil; budget > 0 {
			f.links.MaxCost = &budget
		}
		m.close()
		f.fill()
	})
	m.show()
}

// effortFields are how long to search and, under Advanced, how.
func (f *optimizeForm) effortFields() fyne.CanvasObject {
	c, p := &f.common, f.problem()
	caption := func(text string) fyne.CanvasObject { return widgets.NewText(text, widgets.Caption) }
	about := "It runs in the background, on"
	if running := f.searcher.Running; running != "" {
		about = "One search runs at a time, so “" + running + "” will be paused. This one runs on"
	}
	toggle := widgets.NewButton(widgets.Link, "Advanced", f.then(func() { f.advanced = !f.advanced }), widgets.Arrow(f.advanced, widgets.Accent, 7))
	column := widgets.Column(6, widgets.Gap(0, 2), widgets.Line(), widgets.Row(6, caption("Try"),
		widgets.Wide(76, f.fields.whole("The number of schemes", c.Planned, 1, solver.MaxBudget, func(n int) { c.Planned = n })),
		caption("schemes. "+about), widgets.NewButton(widgets.Link, f.hired.where(), func() { f.showWorkers(f.fill) }), layout.NewSpacer(), toggle))
	if !f.advanced {
		return column
	}
	var labels []string
	methods := solver.MethodsFor(p)
	for _, m := range methods {
		labels = append(labels, m.Label)
	}
	chosen := slices.IndexFunc(methods, func(m solver.Method) bool { return m.Name == p.Method })
	first := widgets.Row(6, caption("Method"), widgets.Wide(290, f.choose(labels, chosen, func(i int) { c.Method = methods[i].Name })), widgets.Gap(8, 0),
		caption("Seed"), widgets.Wide(68, f.fields.whole("The seed", int(c.Seed), 0, 1e9, func(n int) { c.Seed = uint64(n) })), widgets.Gap(8, 0),
		caption("Tolls in steps of"), withUnit(f.fields.number("The step between tolls", &c.Step, 1, 0.0001, scheme.MaxToll), f.units().Currency))
	if f.change == rationing {
		first.Objects = first.Objects[:len(first.Objects)-2] // there are no tolls
	}
	if forms := solver.Surrogates(); methods[chosen].Fitted {
		first.Objects = append(first.Objects, widgets.Gap(8, 0), caption("Surrogate"),
			widgets.Wide(120, f.choose(forms, slices.Index(forms, c.Surrogate), func(i int) { c.Surrogate = forms[i] })))
	}
	if column.Add(first); f.change == boundaryAndToll {
		column.Add(widgets.Row(6, caption("A boundary fills at least"), withUnit(f.fields.number("The convexity", &f.cordon.Convexity, 100, 0, 100), "% of its convex hull, and has no corner under"),
			withUnit(f.fields.number("The least angle", &f.cordon.LeastAngle, 1, 0, 90), "degrees")))
	}
	return column
}

func (f *optimizeForm) search() {
	if f.modal.failed(f.fields.fault()) {
		return
	}
	study, record := f.study(), search.Search{Name: f.searcher.FreeName(), Problem: f.problem()}
	var ready *solver.Solver
	f.modal.work("Getting ready…", func(ctx context.Context) (err error) {
		ready, err = solver.New(ctx, study, record)
		return err
	}, func() {
		f.hired.staff(ready)
		f.searcher.Run(ready.Search, func(context.Context) (*solver.Solver, error) { return ready, nil })
		f.openSearch(record.Name)
	})
}
