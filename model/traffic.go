package model

import (
	"cmp"
	"context"
	"errors"
	"math"

	"tollscape/model/activity"
	"tollscape/model/assign"
	"tollscape/model/emission"
	"tollscape/model/internal/choice"
	"tollscape/model/scheme"
)

// traffic is the equilibrium of all periods under one scheme, or none.
type traffic struct {
	*system
	solution *assign.Solution
	streams  []choice.Stream
	// absolute is set under ThreeModeResponse.
	absolute *choice.Absolute
	// books are by period.
	books []book
	// peak is nil with static traffic.
	peak *peak
	// world is set where people make the trips.
	world *activity.World
}

// A run is one equilibrium to be found.
type run struct {
	charges *scheme.Charges
	sites   []scheme.Site
	price   pricing
	// chargeTaxis makes them pay as their riders' cars would.
	chargeTaxis bool
	// before is nil for the baseline, and start for a cold one.
	before, start *traffic
	// gap is zero for the study's.
	gap float64
	// static leaves the peak as it is.
	static bool
	report func(share float64)
}

func (s *system) solve(ctx context.Context, r run) (*traffic, error) {
	if s = cmp.Or(s.whole, s); s.study.Settings.Response == PeopleResponse {
		return s.solvePeople(ctx, r)
	}
	return s.solveTrips(ctx, r)
}

func (s *system) solveTrips(ctx context.Context, r run) (*traffic, error) {
	response := s.study.Settings.Response
	t := &traffic{system: s}
	// With no charge a pivoting model returns the observed table, which is then
	// assigned as it is. The model is made afterward, to pivot on the outcome.
	pivotsOnItself := r.before == nil && response != LinearResponse && response != ThreeModeResponse
	var model choice.Model
	var err error
	if pivotsOnItself {
		for class, tables := range s.market.Demand {
			t.streams = append(t.streams, choice.Stream{Class: class, Demand: tables})
		}
	} else if model, err = s.model(ctx, r.charges, r.sites, r.before); err != nil {
		return nil, err
	} else {
		t.streams = model.Streams()
	}
	problem, err := s.problem(t.streams, r.price, r.chargeTaxis)
	if err != nil {
		return nil, err
	}
	responds := model != nil && response != FixedResponse
	if t.absolute, _ = model.(*choice.Absolute); r.before != nil && r.charges.Rationed() {
		rationing := choice.Rationing{Withheld: r.charges.Withheld, Walk: s.walkTime}
		rationing.Base.Times, rationing.Base.Costs = observed(r.before.solution)
		if model, err = choice.Ration(ctx, model, &s.market, rationing); err != nil {
			return nil, err
		}
		responds = true
	}
	if responds {
		problem.Response = model
	}
	target, done, static := max(s.study.Settings.Gap, r.gap), 0.0, 1-when(s.study.PeakIndex() >= 0 && !r.static, 0.85)
	settings := assign.Settings{Gap: target, Progress: func(gap float64) {
		// The gap falls by about the same factor each iteration.
		done = max(done, min(1, math.Log(gap)/math.Log(target)))
		r.report(static * done)
	}}
	if r.start != nil {
		settings.Start = r.start.solution
	}
	if t.solution, err = assign.Solve(ctx, problem, settings); err != nil {
		return nil, err
	}
	if pivotsOnItself {
		if model, err = s.model(ctx, r.charges, nil, t); err != nil {
			return nil, err
		}
	}
	if times, costs := observed(t.solution); !responds {
		if _, err := model.Observe(ctx, times, costs); err != nil {
			return nil, err
		}
	}
	if err := t.keepBooks(ctx, model, r); err != nil || static == 1 {
		return t, err
	}
	whole := r.report
	r.report = func(share float64) { whole(static + (1-static)*share) }
	return t, t.follow(ctx, r)
}

func (e *evaluation) solveBaseline(ctx context.Context) (err error) {
	e.before, err = e.Cache.baseline.get(systemKeyOf(e.Study), func() (*traffic, error) {
		s, err := newSystem(e.Study)
		if err != nil {
			return nil, err
		}
		free, err := scheme.Apply(scheme.Scheme{}, e.Study.Network)
		if err != nil {
			return nil, err
		}
		return s.solve(ctx, run{charges: free, price: s.pricingOf(free), report: e.report})
	})
	return err
}

func (e *evaluation) solveScheme(ctx context.Context) (err error) {
	if e.after = e.before; !e.Charges.Any() {
		return nil
	}
	roads := e.before.on(e.Charges.Network())
	r := run{charges: e.Charges, sites: e.Scheme.Sites, price: roads.pricingOf(e.Charges), before: e.before, start: e.before, gap: e.LooseGap, report: e.report}
	if e.Start != nil && e.Start.Before.traffic == e.before {
		r.start = e.Start.After.traffic
	}
	if e.StartNearest {
		var same bool
		if r.start, same = e.Cache.nearest(e.before, e.Scheme, e.Charges); same {
			e.after = r.start
			return nil
		}
	}
	if e.after, err = roads.solve(ctx, r); err == nil && e.StartNearest {
		e.Cache.remember(solved{e.before, e.after, e.Scheme, nominal(e.Scheme, e.Charges)})
	}
	return err
}

// solveFirstBest charges each vehicle, on every link, the value of the time that
// it costs the others. On the usual curve that time is the link's power times its
// delay, so the charge is one for delay. Time is valued as it is by those on the
// link in the baseline, which is exact for one class. Where there are residents it
// also charges the health cost of the vehicle's PM2.5, at the baseline's speed.
func (e *evaluation) solveFirstBest(ctx context.Context) error {
	base, study := e.before, e.Study
	key := healthKey{baseline: base}
	if e.Residents != nil {
		key.air, key.residents, key.groups = e.day.Before.fields, e.Residents, identify(study.Groups)
	}
	best, err := e.Cache.firstBest.get(key, func() (*traffic, error) {
		day, factors := e.day, study.EmissionFactors()
		free, err := scheme.Apply(scheme.Scheme{}, study.Network)
		if err != nil {
			return nil, err
		}
		vehicles, err := base.vehicles(ctx, study, allPeriods(study))
		if err != nil {
			return nil, err
		}
		return base.solve(ctx, run{charges: free, chargeTaxis: true, before: base, start: base, report: e.report, price: func(period, class int) (assign.Class, error) {
			c, links := study.Classes[class], study.Network.Links
			t := &assign.Tariff{Toll: make([]float64, len(links)), PerTime: make([]float64, len(links)), Other: travelers(study, study.Periods[period], c).Other}
			for l := range links {
				value, road := 1e-9*study.ValueOfTime(), 1e-9
				for i, stream := range base.streams {
					value += vehicles[period][i][l] * study.Classes[stream.Class].ValueOfTime
					road += vehicles[period][i][l] * base.pce(i)
				}
				t.PerTime[l] = links[l].Power * c.PCE * value / road / c.ValueOfTime
				if t.Toll[l] = -t.PerTime[l] * links[l].EmptyTime(); day.Residents != nil {
					grams := factors.OfFleet(&c.Fleet, day.Before.periods[period][l].speed)[emission.PM25] * links[l].Length / 1000
					t.Toll[l] += grams * day.harm(period, l) * c.secondsPerMoney()
				}
			}
			return assign.Class{Tariffs: []*assign.Tariff{t}}, nil
		}})
	})
	if err == nil {
		e.firstBest, err = e.outcomeOf(ctx, best)
	}
	if err == nil && e.Residents != nil {
		e.charge(e.firstBest)
	}
	return err
}

func (t *traffic) pce(stream int) float64 {
	if t.streams[stream].Role == choice.Taxiing {
		return 1
	}
	return t.study.Classes[t.streams[stream].Class].PCE
}

// WithFixedDemand returns a copy of the study in which drivers change nothing
// but their routes. Linear demand, and people's, is fixed at what the baseline makes of it.
func WithFixedDemand(ctx context.Context, study *Study) (*Study, error) {
	fixed := *study
	switch fixed.Settings.Response = FixedResponse; study.Settings.Response {
	case ThreeModeResponse:
		return nil, errors.New("the three-mode model has no table of car trips to hold fixed")
	case LinearResponse, PeopleResponse:
		r, err := Evaluate(ctx, study, scheme.Scheme{}, Options{SkipAir: true})
		if err != nil {
			return nil, err
		}
		fixed.Tables = nil
		for p, period := range r.Before.traffic.solution.Periods {
			for c, class := range study.Classes {
				table := r.Before.traffic.market.Demand[c][p].WithTrips(period.Classes[c].Trips)
				fixed.Tables = append(fixed.Tables, TripTable{Period: study.Periods[p].Name, Class: class.Name, Demand: table})
			}
		}
	}
	return &fixed, nil
}
