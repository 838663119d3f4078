package model

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"tollscape/geo"
	"tollscape/model/dynamic"
	"tollscape/model/scheme"
)

const peakTopic = "Through the peak"

func peakIndicators() []Indicator {
	ofPeak := func(of func(r *Result, l *dynamic.Loading) float64) measure {
		return given((*Result).HasPeak, always(func(r *Result, o *Outcome) float64 { return of(r, o.Loading()) }))
	}
	ofZone := func(of func(states, before []dynamic.State) (float64, bool)) measure {
		return func(r *Result, o *Outcome) (float64, bool) {
			if states := r.Diagram(o, -1); states != nil {
				return of(states, r.Diagram(r.Before, -1))
			}
			return 0, false
		}
	}
	most := func(of func(dynamic.State) float64) measure {
		return ofZone(func(states, _ []dynamic.State) (highest float64, _ bool) {
			for _, s := range states {
				highest = max(highest, of(s))
			}
			return highest, true
		})
	}
	simulated := func(r *Result) bool { return r.Study.Settings.Traffic == SpillbackTraffic }
	return []Indicator{
		{"peak_queue_vehicle_hours", peakTopic, "Queuing in the peak", VehicleHours, Lower, given((*Result).HasPeak, always(func(_ *Result, o *Outcome) (hours float64) {
			for i, link := range o.Network().Links {
				hours += delayHours(o.Loading().Link(i), link.EmptyTime())
			}
			return hours
		}))},
		{"max_queued_vehicles", peakTopic, "Most vehicles in queues at once", Count, Lower, ofPeak(func(r *Result, l *dynamic.Loading) float64 { return slices.Max(r.Queued(l)) })},
		{"early_hours", peakTopic, "Arriving early", VehicleHours, Lower, ofPeak(func(_ *Result, l *dynamic.Loading) float64 { return l.Early / 3600 })},
		{"late_hours", peakTopic, "Arriving late", VehicleHours, Lower, ofPeak(func(_ *Result, l *dynamic.Loading) float64 { return l.Late / 3600 })},
		{"max_departures_per_h", peakTopic, "Most vehicles setting out, an hour", Count, Lower, ofPeak(func(_ *Result, l *dynamic.Loading) float64 {
			return slices.Max(l.Departures) * 3600 / l.Clock.Step
		})},
		{"peak_trip_cost", peakTopic, "Cost of a trip, in time, timing and charges", Money, Lower, given((*Result).HasPeak, always(tripCost))},
		{"unfinished_trips", peakTopic, "Vehicles still on their way at the horizon", Count, Lower, ofPeak(func(_ *Result, l *dynamic.Loading) float64 { return l.Unfinished })},
		{"gridlocks", peakTopic, "Places that gridlock", Count, Lower, given(simulated, ofPeak(func(_ *Result, l *dynamic.Loading) float64 { return float64(len(l.Gridlocks)) }))},
		{"simulation_noise", peakTopic, "Standard error of the time on the road", Share, Neither,
			given(func(r *Result) bool { return simulated(r) && r.Study.Settings.Replications >= 1.5 }, ofPeak(func(_ *Result, l *dynamic.Loading) float64 { return l.Noise }))},
		{"welfare_noise", peakTopic, "Standard error of the change in welfare", Money, Neither, func(r *Result, o *Outcome) (float64, bool) {
			noise, known := r.welfareNoise()
			return when(o == r.After, noise), known
		}},
		{"zone_max_density", peakTopic, "Highest density in the zone", Density, Lower, most(func(s dynamic.State) float64 { return s.Density })},
		{"zone_critical_density", peakTopic, "Its critical density, with no charge", Density, Neither, ofZone(func(_, before []dynamic.State) (float64, bool) { return dynamic.Critical(before) })},
		{"zone_max_flow", peakTopic, "Highest flow in the zone", LaneFlow, Higher, most(func(s dynamic.State) float64 { return s.Flow })},
		{"zone_hysteresis", peakTopic, "Flow lost as the zone empties", LaneFlow, Lower, ofZone(func(states, _ []dynamic.State) (float64, bool) { return dynamic.Hysteresis(states), true })},
		{"zone_max_spread", peakTopic, "Highest spread of density", Density, Lower, most(func(s dynamic.State) float64 { return s.Spread })},
		{"zone_max_deviation", peakTopic, "Highest deviation from its envelope", Density, Lower, ofZone(func(states, before []dynamic.State) (float64, bool) {
			return dynamic.FitEnvelope(before).MostDeviation(states), true
		})},
	}
}

// welfareNoise compares each replication with the baseline's that has the same random numbers.
func (r *Result) welfareNoise() (standardError float64, known bool) {
	if !r.HasPeak() || len(r.After.Loading().Burdens) < 2 {
		return 0, false
	}
	changes := slices.Clone(r.After.Loading().Burdens)
	floats.Sub(changes, r.Before.Loading().Burdens)
	return stat.StdErr(stat.StdDev(changes, nil), float64(len(changes))), true
}

func delayHours(cells []dynamic.Cell, free float64) (hours float64) {
	for _, c := range cells {
		hours += float64(c.In) * float64(max(0, c.Time-float32(free))) / 3600
	}
	return hours
}

// Queued returns the vehicles in all queues as each interval of a loading ends.
func (r *Result) Queued(l *dynamic.Loading) []float64 {
	return l.Sum(func(_ int, c dynamic.Cell) float32 { return c.Queue })
}

// Entering returns the vehicles that enter a cordon or a tolled link in each interval of a loading.
func (r *Result) Entering(l *dynamic.Loading) []float64 {
	counted := slices.Clone(r.Charges.Entry)
	for _, p := range r.Charges.Points {
		counted[p.Link] = counted[p.Link] || p.Cordon < 0
	}
	return l.Sum(func(link int, c dynamic.Cell) float32 { return c.In * float32(when(counted[link], 1)) })
}

func tripCost(r *Result, o *Outcome) float64 {
	t, cost, trips := o.traffic, 0.0, 1e-300
	for i, stream := range t.streams {
		for k, vehicles := range t.solution.Periods[t.peak.period].Classes[i].Trips {
			if outcome := t.peak.Pairs[i][k]; outcome.Routed {
				cost, trips = cost+vehicles*outcome.Cost/r.Study.Classes[stream.Class].secondsPerMoney(), trips+vehicles
			}
		}
	}
	return cost / trips
}

// peakWarnings tells of the scheme's outcome, or else of the baseline's.
func (r *Result) peakWarnings() (list []Warning) {
	if !r.HasPeak() {
		return nil
	}
	clock, net := r.Study.PeakClock(), r.Study.Network
	if noise, _ := r.welfareNoise(); math.Abs(welfare(r, r.After)) < 3*noise {
		list = append(list, Warning{Text: "The change in welfare is within the simulation's noise. Average more runs, under Assumptions, or use queues that do not spill back."})
	}
	warn := func(describe func(*dynamic.Loading) Warning) {
		if w := describe(r.After.Loading()); w.Text != "" {
			list = append(list, w)
		} else if w := describe(r.Before.Loading()); w.Text != "" {
			list = append(list, Warning{"With no charge: " + w.Text, w.Places})
		}
	}
	warn(func(l *dynamic.Loading) (w Warning) {
		if l.Unfinished >= 0.5 {
			w.Text = fmt.Sprintf("%.0f vehicles are still on their way at %s, the horizon, so the totals leave some time out. Give the roads longer to clear, under Assumptions.",
				l.Unfinished, scheme.Clock(clock.End(clock.Intervals-1)/3600))
		}
		return w
	})
	warn(func(l *dynamic.Loading) (w Warning) {
		for i, g := range l.Gridlocks {
			if at, _ := geo.Along(net.Line(int(g.Links[0])), 1); net.Placed {
				w.Places = append(w.Places, at)
			}
			if i == 0 {
				w.Text = fmt.Sprintf("Gridlock, first at %s around %s: full roads block one another in a ring, and are let creep on. Check their lanes and capacities.",
					scheme.Clock(g.Time/3600), net.Label(int(g.Links[0])))
			}
		}
		return w
	})
	warn(func(l *dynamic.Loading) (w Warning) {
		if first, last := l.Departures[0], l.Departures[clock.Departures-1]; max(first, last) > 0.5*slices.Max(l.Departures) {
			w.Text = "Many set out at the very first or last time that they may, and would rather go beyond it. Let them set out earlier and later, under Assumptions."
		}
		return w
	})
	return list
}
