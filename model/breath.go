package model

import (
	"cmp"
	"context"
	"slices"

	"github.com/paulmach/orb"

	"tollscape/geo"
	"tollscape/model/activity"
	"tollscape/model/assign"
	"tollscape/model/emission"
	"tollscape/model/internal/parallel"
	"tollscape/model/scheme"
)

// Lives is people's days in one outcome, always over the whole day. Their intake is of road NOx.
type Lives struct {
	*activity.Report
	*society
	world *activity.World
	air   activity.Air
	// routes is by period, with the other hours last.
	routes []routes
	spent  memo[bool, *geo.Raster]
}

// routeDraws is how many routes are drawn from each zone to each other.
const routeDraws = 8

// routes holds the mean concentrations between zones in one period: of each drawn route, and of the bus's.
type routes struct{ car, bus []float32 }

type livesKey struct {
	baseline *traffic
	society  *society
	air      fields
	settings Settings
}

// live plays people's days on the result's traffic, and sums up what they inhale.
func (e *evaluation) live(ctx context.Context) (err error) {
	if e.isPart() {
		e.Before.Lives, e.After.Lives = e.day.Before.Lives, e.day.After.Lives
		return nil
	}
	c, err := e.before.people(ctx, e.Study)
	if err != nil {
		return err
	}
	e.Before.Lives, err = e.Cache.lives.get(livesKey{e.before, c, e.Before.fields, e.Study.Settings}, func() (*Lives, error) {
		free, err := scheme.Apply(scheme.Scheme{}, e.Study.Network)
		if err != nil {
			return nil, err
		}
		return e.livesOf(ctx, c, e.Before, free, nil)
	})
	if e.After.Lives = e.Before.Lives; err == nil && e.after != e.before {
		e.report(0.5)
		e.After.Lives, err = e.livesOf(ctx, c, e.After, e.Charges, e.Before.Lives)
	}
	return err
}

func (e *evaluation) livesOf(ctx context.Context, c *society, o *Outcome, charges *scheme.Charges, before *Lives) (l *Lives, err error) {
	t := o.traffic
	if l = (&Lives{society: c, world: t.world}); l.world == nil {
		if l.world, err = t.system.world(ctx, c, e.Study, charges, t); err != nil {
			return nil, err
		}
	}
	for _, p := range e.periods {
		one, field := *e.Result, o.fields[emission.NOx]
		if one.periods = []int{p}; len(e.periods) > 1 {
			field, err = one.field(ctx, &Outcome{traffic: t, periods: o.periods, trapped: o.trapped}, emission.NOx, e.Grid)
		}
		if l.air.Outdoors = append(l.air.Outdoors, field); err != nil {
			return nil, err
		}
	}
	if before != nil {
		l.air.Outdoors = append(l.air.Outdoors, before.air.Outdoors[len(e.periods)])
	} else {
		other := geo.NewRaster(e.Grid)
		for i, v := range o.fields[emission.NOx].Values {
			other.Values[i] = v * float32(e.Study.Settings.OtherHours)
		}
		l.air.Outdoors = append(l.air.Outdoors, other)
	}
	for p := range l.air.Outdoors {
		var own routes
		if p == len(e.periods) && before != nil {
			own = before.routes[p]
		} else if own, err = l.sampleRoutes(ctx, t, e.before.system, charges, p); err != nil {
			return nil, err
		}
		l.routes = append(l.routes, own)
	}
	l.air.OnRoute = func(period int, from, to int32, mode activity.Mode, draw uint64) float64 {
		i := int(from)*len(c.nodes) + int(to)
		if r := &l.routes[period]; mode == activity.Car && r.car != nil {
			return float64(r.car[i*routeDraws+int(draw%routeDraws)])
		}
		return float64(l.routes[period].bus[i])
	}
	l.Report, err = c.census(e.Study).Take(ctx, cmp.Or(before, l).world, l.world, &l.air)
	return l, err
}

// A dose is the seconds of a stretch of road, and the concentration summed over them.
type dose struct{ seconds, sum float32 }

// sampleRoutes draws routes in proportion to their flows. Where nobody drives it takes the cheapest. A bus, and a car outside
// the periods, takes the quickest way on the baseline's empty roads.
func (l *Lives) sampleRoutes(ctx context.Context, t *traffic, base *system, charges *scheme.Charges, period int) (r routes, err error) {
	net, n, modeled := t.study.Network, len(l.nodes), period < len(t.study.Periods)
	times, doses := emptyTimes(net), make([]dose, len(net.Links))
	if modeled {
		times = t.times(period)
	}
	for link := range doses {
		const samples = 5
		doses[link].seconds = float32(times[link] + 1e-3)
		for k := 0.5; k < samples; k++ {
			at, _ := geo.Along(net.Line(link), k/samples)
			doses[link].sum += doses[link].seconds * float32(l.air.Outdoors[period].At(at)) / samples
		}
	}
	along := func(f *assign.Finder, from, to int) float32 {
		total := dose{seconds: 1e-9}
		links, _ := f.Route(l.nodes[from], l.nodes[to])
		for _, link := range links {
			total = dose{total.seconds + doses[link].seconds, total.sum + doses[link].sum}
		}
		return total.sum / total.seconds
	}
	buses, cars, bushes, err := l.guides(ctx, t, base, charges, period)
	if r.bus = make([]float32, n*n); modeled {
		r.car = make([]float32, n*n*routeDraws)
	}
	if err != nil {
		return r, err
	}
	return r, parallel.For(ctx, len(buses), n, func(w, from int) {
		for to := range n {
			r.bus[from*n+to] = along(buses[w], from, to)
		}
		if !modeled {
			return
		}
		bushes[w].Turn(l.nodes[from])
		reached := make([]dose, len(net.Nodes))
		var reach func(node int32, draw uint64) dose
		reach = func(node int32, draw uint64) dose {
			if reached[node].seconds == 0 {
				reached[node].seconds = 1e-9 // which also ends a loop that rounding has left
				if link := bushes[w].Into(node, draw); link >= 0 {
					before := reach(net.Links[link].From, draw)
					reached[node] = dose{before.seconds + doses[link].seconds, before.sum + doses[link].sum}
				}
			}
			return reached[node]
		}
		for draw := range routeDraws {
			clear(reached)
			for to, node := range l.nodes {
				if d, mean := reach(node, uint64(draw)), r.car[(from*n+to)*routeDraws:]; d.seconds > 1e-6 {
					mean[draw] = d.sum / d.seconds
				} else if mean[draw] = mean[0]; draw == 0 {
					mean[0] = along(cars[w], from, to)
				}
			}
		}
	})
}

// guides returns, for each worker, what finds the routes of a period. Outside the periods there are only the buses'.
func (l *Lives) guides(ctx context.Context, t *traffic, base *system, charges *scheme.Charges, period int) (buses, cars []*assign.Finder, bushes []*assign.Bush, err error) {
	for range parallel.Workers() {
		buses = append(buses, assign.NewFinder(base.graph, emptyTimes(base.study.Network), nil, assign.Class{}))
	}
	if period == len(t.study.Periods) {
		return buses, nil, nil, nil
	}
	blend, err := t.solution.Blend(ctx, period)
	if err != nil {
		return nil, nil, nil, err
	}
	for range buses {
		bushes = append(bushes, blend.NewBush())
	}
	cars, err = t.finders(l.society, charges, t.study.Periods[period], t.times(period))
	return buses, cars, bushes, err
}

// fewest is how many surveyed people a figure must be of, so that it shows no one's own.
const fewest = 5

// Discreet reports whether a tally is of enough people to be shown.
func (r *Result) Discreet(t activity.Tally) bool {
	return t.Sampled >= fewest || t.Sampled > 0 && len(r.Study.Diaries) == 0
}

// Spent returns the mg of road NOx that are inhaled in a day on each km², wherever people are. It goes by zones, and
// leaves out any that too few surveyed people visit. The raster must not be changed.
func (r *Result) Spent(o *Outcome) *geo.Raster {
	l := o.Lives
	spent, _ := l.spent.get(true, func() (*geo.Raster, error) {
		sum, residents := geo.NewRaster(r.Grid), 0.0
		toMap := 1e6 / (r.Grid.Cell * r.Grid.Cell) / 1000
		for z, node := range l.nodes {
			if !r.Discreet(activity.Tally{Sampled: l.Visits[z]}) {
				continue
			}
			zonePatch(r.Study.Network, node).Spread(r.Grid, func(cell int, share float64) {
				for p, outdoors := range l.air.Outdoors {
					sum.Values[cell] += float32(toMap*share*l.Volumes[p][z]) * outdoors.Values[cell]
				}
			})
		}
		for i := 0; r.Residents != nil && i < len(sum.Values); i++ {
			residents += float64(r.Residents.People.Values[i])
		}
		for p := 0; residents > 0 && p < len(l.air.Outdoors); p++ {
			each := float32(toMap * l.Volumes[p][len(l.nodes)] / residents)
			for i, people := range r.Residents.People.Values {
				sum.Values[i] += each * people * l.air.Outdoors[p].Values[i]
			}
		}
		return sum, nil
	})
	return spent
}

// A Story is a synthetic person's day, before and after.
type Story struct {
	Person  activity.Person
	Days    [2]Timeline
	Differs bool
}

// A Timeline is one day. Intake is in µg, and Paid in money.
type Timeline struct {
	Stretches    []Stretch
	Intake, Paid float64
}

// A Stretch is a spell, with what is inhaled in it and the way that it goes.
type Stretch struct {
	activity.Spell
	Inhaled float64
	Path    orb.LineString
}

// Stories returns a few typical days of those who live in the district at a point, or else in its zone: each of another
// profile, and by preference one that the scheme changes. They are never of surveyed people.
func (r *Result) Stories(ctx context.Context, at orb.Point) (stories []Story, err error) {
	const looked, told = 300, 4
	l, district := r.After.Lives, r.Scheme.DistrictAt(at)
	zone := int32(l.zoneAt(at))
	var neighbors []*activity.Person
	for i := range l.synthetic {
		if p := &l.synthetic[i]; district < 0 && p.Home.Zone == zone || district >= 0 && r.Charges.District[l.nodes[p.Home.Zone]] == district {
			neighbors = append(neighbors, p)
		}
	}
	var planner activity.Planner
	var days [2]activity.Day
	plan := func(p *activity.Person) {
		planner.Plan(r.Before.Lives.world, p, &days[0])
		planner.Plan(l.world, p, &days[1])
	}
	var chosen [activity.Groups]*activity.Person
	var interest [activity.Groups]float64
	for i := 0; i < len(neighbors); i += 1 + len(neighbors)/looked {
		p := neighbors[i]
		plan(p)
		if own := when(days[1].Differs(&days[0]), 2) + when(days[1].Paid > 0, 1) + when(len(days[0].Spells) > 1, 1) + 1; own > interest[p.Profile] {
			chosen[p.Profile], interest[p.Profile] = p, own
		}
	}
	ways := [2]*wayfinder{{Result: r, outcome: r.Before}, {Result: r, outcome: r.After}}
	for _, profile := range []activity.Profile{activity.FullTime, activity.PartTime, activity.NoWork, activity.Student, activity.NightWork} {
		if p := chosen[profile]; p != nil && len(stories) < told {
			plan(p)
			story := Story{Person: *p, Differs: days[1].Differs(&days[0])}
			for k := range days {
				if story.Days[k], err = ways[k].timeline(ctx, &days[k]); err != nil {
					return nil, err
				}
			}
			stories = append(stories, story)
		}
	}
	return stories, nil
}

// A wayfinder finds again the routes that sampleRoutes drew.
type wayfinder struct {
	*Result
	outcome *Outcome
	bus     *assign.Finder
	cars    [MaxPeriods + 1]*assign.Finder
	bushes  [MaxPeriods + 1]*assign.Bush
}

func (w *wayfinder) timeline(ctx context.Context, d *activity.Day) (t Timeline, err error) {
	l := w.outcome.Lives
	l.world.Breathe(d, &l.air, &l.census(w.Study).Habits, func(s *activity.Spell, slice *activity.Slice, _, _, inhaled float64) {
		if n := len(t.Stretches); n == 0 || t.Stretches[n-1].Spell != *s {
			path, fault := w.path(ctx, s, slice.Period, d.Draw(s)%routeDraws)
			t.Stretches, err = append(t.Stretches, Stretch{Spell: *s, Path: path}), cmp.Or(err, fault)
		}
		t.Stretches[len(t.Stretches)-1].Inhaled += inhaled
		t.Intake += inhaled
	})
	t.Paid = d.Paid
	return t, err
}

func (w *wayfinder) path(ctx context.Context, s *activity.Spell, period int, draw uint64) (orb.LineString, error) {
	mode, travels := s.Kind.Mode()
	if !travels {
		return nil, nil
	}
	l, net, path := w.outcome.Lives, w.Study.Network, orb.LineString{s.Origin.Point()}
	if w.bus == nil || w.cars[period] == nil && period < len(w.Study.Periods) {
		charges, err := scheme.Apply(scheme.Scheme{}, net)
		if w.outcome == w.After {
			charges = w.Charges
		}
		buses, cars, bushes, fault := l.guides(ctx, w.outcome.traffic, w.Before.traffic.system, charges, period)
		if err = cmp.Or(err, fault); err != nil {
			return nil, err
		}
		if w.bus = buses[0]; cars != nil {
			w.cars[period], w.bushes[period] = cars[0], bushes[0]
		}
	}
	from, to := l.nodes[s.Origin.Zone], l.nodes[s.Place.Zone]
	var links []int32
	if bush := w.bushes[period]; mode == activity.Car && bush != nil {
		bush.Turn(from)
		for link := bush.Into(to, draw); link >= 0 && len(links) < len(net.Nodes); link = bush.Into(net.Links[link].From, draw) {
			links = append(links, link)
		}
		if links == nil {
			links, _ = w.cars[period].Route(from, to)
		}
	} else if mode != activity.Walk {
		links, _ = w.bus.Route(from, to)
	}
	for _, link := range slices.Backward(links) {
		if !net.Links[link].Connector {
			path = append(path, net.Line(int(link))...)
		}
	}
	return append(path, s.Place.Point()), nil
}

const peopleTopic = "People's days"

func peopleIndicators() []Indicator {
	of := func(value func(r *Result, l *Lives) float64) measure {
		return func(r *Result, o *Outcome) (float64, bool) {
			if o.Lives == nil || !r.Discreet(o.Lives.All) {
				return 0, false
			}
			return value(r, o.Lives), true
		}
	}
	byMode := func(mode activity.Mode) measure {
		return of(func(_ *Result, l *Lives) float64 { return l.Trips[mode] / max(l.Trips[0]+l.Trips[1]+l.Trips[2], 1e-9) })
	}
	money := func(part func(activity.Account) float64) measure {
		return of(func(_ *Result, l *Lives) (sum float64) {
			for _, a := range slices.Concat(l.Accounts...) {
				sum += part(a)
			}
			return sum
		})
	}
	return []Indicator{
		{"person_intake_ug", peopleTopic, "Road NOx inhaled in a person's day", Inhaled, Lower, of(func(_ *Result, l *Lives) float64 { return l.All.Each() })},
		{"person_atkinson", peopleTopic, "Inequality of intake among persons", Ratio, Lower, of(func(r *Result, l *Lives) float64 { return l.Inequality.Atkinson(r.Study.Settings.Aversion) })},
		{"person_travel_intake_share", peopleTopic, "Share of it inhaled on the way", Share, Neither, of(func(_ *Result, l *Lives) float64 {
			return (l.Intake[activity.ByCar] + l.Intake[activity.ByBus] + l.Intake[activity.OnFoot]) / max(l.All.Intake, 1e-300)
		})},
		{"person_days_changed", peopleTopic, "People whose day changes", Count, Lower, of(func(_ *Result, l *Lives) float64 { return l.Changed })},
		{"person_share_car", peopleTopic, "Share of their trips by car", Share, Neither, byMode(activity.Car)},
		{"person_share_bus", peopleTopic, "Share of their trips by bus", Share, Higher, byMode(activity.Bus)},
		{"person_share_walk", peopleTopic, "Share of their trips on foot", Share, Higher, byMode(activity.Walk)},
		{"person_paid", peopleTopic, "Charges that they pay", Money, Lower, money(func(a activity.Account) float64 { return a.Paid })},
		{"person_gain", peopleTopic, "Their gain in time, money and plans", Money, Higher, money(func(a activity.Account) float64 { return a.Gain })},
	}
}
