package model

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"

	"tollscape/model/dynamic"
	"tollscape/model/internal/choice"
	"tollscape/model/scheme"
)

// A TrafficModel is how a study's peak is modeled. Its other periods are always static.
type TrafficModel string

// The models.
const (
	StaticTraffic TrafficModel = "static"
	// QueueTraffic is the equilibrium in route and departure time, with point queues.
	QueueTraffic TrafficModel = "queues"
	// SpillbackTraffic drives that equilibrium's trips on roads that fill up.
	SpillbackTraffic TrafficModel = "spillback"
)

// TrafficModels lists them.
func TrafficModels() []TrafficModel {
	return []TrafficModel{StaticTraffic, QueueTraffic, SpillbackTraffic}
}

// Dynamics is the settings of the peak, in the units that Parameters states.
type Dynamics struct {
	Traffic TrafficModel
	// Peak names its period; it is empty for the first.
	Peak   string
	Method dynamic.Method

	TimeStep, Lead, Lag, Horizon         float64
	Arrival, Window, Early, Late         float64
	Spread, RouteSpread, PeakGap         float64
	Discharge                            float64
	Informed, Update, Replications, Seed float64
}

// PeakIndex returns the position of the period that is followed through time, or −1 with static traffic.
func (s *Study) PeakIndex() int {
	if s.Settings.Traffic == StaticTraffic {
		return -1
	}
	return max(0, s.PeriodIndex(s.Settings.Peak))
}

// PeakPeriod returns the period that is followed through time, or would be.
func (s *Study) PeakPeriod() Period { return s.Periods[max(0, s.PeriodIndex(s.Settings.Peak))] }

// PeakClock returns the intervals of the peak. The step is the nearest that divides the time to set out in.
func (s *Study) PeakClock() dynamic.Clock {
	p, d := s.PeakPeriod(), &s.Settings.Dynamics
	span := 3600*p.Hours + 60*(d.Lead+d.Lag)
	departures := math.Max(1, math.Round(span/60/d.TimeStep))
	step := span / departures
	return dynamic.Clock{Start: 3600*p.Start - 60*d.Lead, Step: step, Departures: int(departures), Intervals: int(departures + math.Ceil(60*d.Horizon/step))}
}

// PeakTastes returns when the peak's travelers would like to arrive.
func (s *Study) PeakTastes() dynamic.Tastes {
	p, d := s.PeakPeriod(), &s.Settings.Dynamics
	return dynamic.Tastes{
		Arrival: 3600 * (p.Start + d.Arrival*p.Hours), Window: 3600 * d.Window * p.Hours / 2, Early: d.Early, Late: d.Late, Spread: 60 * d.Spread, RouteSpread: 60 * d.RouteSpread,
	}
}

func (s *Study) checkPeak() error {
	const mostCells, mostIntervals = 12e6, 2000
	d := &s.Settings.Dynamics
	if d.Peak != "" && s.PeriodIndex(d.Peak) < 0 {
		return fmt.Errorf("the peak is the period %q, which the study does not have", d.Peak)
	}
	if d.Traffic == StaticTraffic {
		return nil
	}
	if clock := s.PeakClock(); clock.Intervals > mostIntervals || clock.Intervals*len(s.Network.Links) > mostCells {
		least := float64(clock.Intervals) * clock.Step / 60 / min(mostIntervals, mostCells/float64(len(s.Network.Links)))
		return fmt.Errorf("a time step of %g min makes %d intervals, too many for this network: make it %.2g min or more", d.TimeStep, clock.Intervals, 1.1*least)
	}
	if clock := s.PeakClock(); clock.Departures < 4 {
		return fmt.Errorf("a time step of %g min leaves under four intervals to set out in: make it %.2g min or less", d.TimeStep, float64(clock.Departures)*clock.Step/60/4.4)
	}
	return nil
}

// A peak is one period's traffic, followed through time.
type peak struct {
	*dynamic.Loading
	period int
	// start is what the baseline and every scheme begin from.
	start   *dynamic.Start
	onRoads memo[bool, []float64]
}

// follow takes the peak's trips as the static equilibrium leaves them, finds when and which way they go, and
// puts that in the books in place of the static outcome.
func (t *traffic) follow(ctx context.Context, r run) error {
	study, d := t.study, &t.study.Settings.Dynamics
	problem, err := t.peakProblem(r.charges)
	if err != nil {
		return err
	}
	period, simulated := study.PeakIndex(), when(d.Traffic == SpillbackTraffic, 0.25)
	settings := dynamic.Settings{Gap: d.PeakGap, Method: d.Method, Progress: func(done float64) { r.report(done * (1 - simulated)) }}
	// Where all take the cheapest, routes are not unique: a start of its own would move a scheme's for nothing.
	if d.Spread > 0 && r.before != nil {
		settings.Start = r.before.peak.start
	} else if d.Spread > 0 {
		// The baseline takes its last steps as a scheme does, or their ends would differ by the gap.
		rough, err := dynamic.Solve(ctx, problem, dynamic.Settings{Gap: 2 * d.PeakGap, Start: &dynamic.Start{Routes: t.solution.Routes(period)}, Progress: settings.Progress})
		if err != nil {
			return err
		}
		settings.Start = rough.Start
	}
	equilibrium, err := dynamic.Solve(ctx, problem, settings)
	if err != nil {
		return err
	}
	if t.peak = (&peak{Loading: equilibrium.Loading, period: period, start: settings.Start}); d.Traffic == SpillbackTraffic {
		t.peak.Loading, err = equilibrium.Simulate(ctx, dynamic.Driving{
			Informed: d.Informed, Update: 60 * d.Update, Seed: uint64(d.Seed), Replications: int(math.Round(d.Replications)),
			Progress: func(done float64) { r.report(1 - simulated + done*simulated) },
		})
	}
	if err == nil {
		t.amendBooks(r.before)
	}
	return err
}

func (t *traffic) peakProblem(charges *scheme.Charges) (p dynamic.Problem, err error) {
	study := t.study
	period, solved := study.Periods[study.PeakIndex()], &t.solution.Periods[study.PeakIndex()]
	p = dynamic.Problem{
		Net: study.Network, Extra: t.extra, JamSpacing: study.Settings.JamSpacing, Discharge: study.Settings.Discharge, Clock: study.PeakClock(), Tastes: study.PeakTastes(), Charges: charges.Timed(),
	}
	for _, buses := range solved.Preload {
		p.Reserved = append(p.Reserved, buses/period.Hours)
	}
	for i, stream := range t.streams {
		class := study.Classes[stream.Class]
		who := travelers(study, period, class)
		s := dynamic.Stream{Pairs: stream.Demand[study.PeakIndex()].WithTrips(solved.Classes[i].Trips).Pairs, PCE: t.pce(i), Money: 1 / who.Seconds}
		if stream.Role == choice.Taxiing {
			s.Tariffs = []*dynamic.Tariff{{Other: who.Other}}
		} else if s.Tariffs, s.TariffOf, err = charges.TimedTariffs(who); err != nil {
			return p, err
		}
		p.Streams = append(p.Streams, s)
	}
	return p, nil
}

// amendBooks corrects each pair's cost, charges and surplus by the difference between the two models. The
// surplus is corrected by the rule of a half, which is exact where demand is fixed.
func (t *traffic) amendBooks(before *traffic) {
	period := t.peak.period
	b, homes := &t.books[period], make([]float64, t.market.Nodes)
	for i, stream := range t.streams {
		solved, money := &t.solution.Periods[period].Classes[i], 1/t.study.Classes[stream.Class].secondsPerMoney()
		for k, outcome := range t.peak.Pairs[i] {
			home, paid := t.home(period, i, stream.Demand[period].Pairs[k]), 0.0
			if solved.Paid != nil {
				paid = solved.Paid[k]
			}
			if !outcome.Routed {
				homes[home] += money * paid
				continue
			}
			b.paid[stream.Class], homes[home] = b.paid[stream.Class]+money*(outcome.Paid-paid), homes[home]+money*outcome.Paid
			entry := &b.ledgers[stream.Class][home]
			if stream.Role != choice.Driving {
				entry.Surplus, entry.Half = entry.Surplus-money*(outcome.Paid-paid), entry.Half-money*(outcome.Paid-paid)
				continue
			}
			if entry.cost += money * solved.Trips[k] * (outcome.Cost - solved.Cost[k]); before == nil || !before.peak.Pairs[i][k].Routed {
				continue
			}
			static := &before.solution.Periods[period].Classes[i]
			gain := money * (static.Trips[k] + solved.Trips[k]) / 2 * (before.peak.Pairs[i][k].Surplus - outcome.Surplus - static.Cost[k] + solved.Cost[k])
			entry.Surplus, entry.Half = entry.Surplus+gain, entry.Half+gain
		}
	}
	_, _ = b.blended.get(true, func() (*blended, error) { return &blended{vehicles: t.peak.Vehicles, paid: homes}, nil })
}

// follows reports whether a period is followed through time.
func (t *traffic) follows(period int) bool { return t.peak != nil && t.peak.period == period }

func (t *traffic) converged() bool {
	return t.solution.Converged && (t.peak == nil || t.peak.Converged)
}

func (t *traffic) gap() float64 {
	if t.peak != nil {
		return max(t.solution.Gap, t.peak.Gap)
	}
	return t.solution.Gap
}

// trace adds the vehicles that use some links.
func (p *peak) trace(study *Study, links []int, trace *Trace) {
	for _, route := range p.Routes {
		for _, used := range route.Links {
			if !slices.Contains(links, int(used)) {
				continue
			}
			for _, l := range route.Links {
				trace.Flow[l] += route.Vehicles
			}
			trace.From[study.Network.Links[route.Links[0]].From] += route.Vehicles
			trace.To[study.Network.Links[route.Links[len(route.Links)-1]].To] += route.Vehicles
		}
	}
}

func checkDynamics(d *Dynamics) error {
	return cmp.Or(checkChoice("the traffic model", d.Traffic, TrafficModels()), checkChoice("the method for queues", d.Method, dynamic.Methods()))
}

func checkChoice[T ~string](name string, chosen T, all []T) error {
	if !slices.Contains(all, chosen) {
		return fmt.Errorf("%s is %q, but must be one of %v", name, chosen, all)
	}
	return nil
}
