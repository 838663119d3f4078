package model

import (
	"context"
	"slices"

	"tollscape/model/dynamic"
	"tollscape/model/scheme"
)

// Loading returns the outcome's peak, interval by interval; nil with static traffic.
func (o *Outcome) Loading() *dynamic.Loading {
	if o.traffic.peak == nil {
		return nil
	}
	return o.traffic.peak.Loading
}

// HasPeak reports whether the result covers a period that is followed through time.
func (r *Result) HasPeak() bool { return slices.Contains(r.periods, r.Study.PeakIndex()) }

// Intervals returns how many of the peak's intervals pass before the roads are all but empty; zero with no peak.
func (r *Result) Intervals() (count int) {
	for _, o := range []*Outcome{r.Before, r.After} {
		if r.HasPeak() {
			present := o.traffic.peak.present()
			for j := range present {
				if present[j] > 0.01*slices.Max(present) {
					count = max(count, j+1)
				}
			}
			count = max(count, 1)
		}
	}
	return count
}

// present returns the vehicles on the roads in each interval.
func (p *peak) present() []float64 {
	present, _ := p.onRoads.get(true, func() ([]float64, error) {
		return p.Sum(func(_ int, c dynamic.Cell) float32 { return c.Present }), nil
	})
	return present
}

// Busiest returns the interval in which the baseline has most vehicles on the roads, for a result with a peak.
func (r *Result) Busiest() int {
	present := r.Before.traffic.peak.present()
	return slices.Index(present, slices.Max(present))
}

// IntervalAt returns the interval of the peak that holds an hour of the day.
func (r *Result) IntervalAt(hour float64) (interval int, found bool) {
	clock := r.Study.PeakClock()
	for _, day := range []float64{0, -24, 24} {
		if x := (3600*(hour+day)-clock.Start)/clock.Step + 1e-9; r.HasPeak() && x >= 0 && x < float64(clock.Intervals) {
			return int(x), true
		}
	}
	return 0, false
}

// At returns one interval of a result's peak, for its maps and its links: flows, queues, emissions and
// concentrations are those of that interval. Its indicators are not to be read.
func (r *Result) At(ctx context.Context, interval int) (*Result, error) {
	if kept := r.moments.find(interval); kept != nil {
		return kept, nil
	}
	m := *r
	m.periods, m.moment, m.Period = []int{r.Study.PeakIndex()}, interval+1, r.Study.Periods[r.Study.PeakIndex()].Name
	for _, o := range []**Outcome{&m.Before, &m.After} {
		var err error
		if *o, err = m.outcomeOf(ctx, (*o).traffic); err == nil && m.HasAir() {
			err = m.trap(ctx, *o)
		}
		if err != nil {
			return nil, err
		}
	}
	const bytesEach, room = 400, 60e6
	r.moments.keep(interval, &m, bytesEach*len(m.After.Links), room)
	return &m, nil
}

// Interval returns the one that the result is of, and false for a result of whole periods.
func (r *Result) Interval() (int, bool) { return r.moment - 1, r.moment > 0 }

// hoursOf is how much of a period the result covers.
func (r *Result) hoursOf(period int) float64 {
	if r.moment > 0 {
		return r.Study.PeakClock().Step / 3600
	}
	return r.Study.Periods[period].Hours
}

func (r *Result) momentClock() string {
	clock := r.Study.PeakClock()
	return scheme.Step{From: clock.End(r.moment-2) / 3600, To: clock.End(r.moment-1) / 3600}.String()
}

// Crowding returns a link's vehicles for each km of lane, and those that leave it an hour, in a result with a
// peak: in its one interval, or else at their highest.
func (r *Result) Crowding(o *Outcome, link int) (density, flow float64) {
	for j, c := range o.Loading().Link(link) {
		if r.moment == 0 || r.moment == j+1 {
			density, flow = max(density, c.Density(&o.Network().Links[link])), max(flow, float64(c.Out)*3600/o.Loading().Clock.Step)
		}
	}
	return density, flow
}

// Diagram returns the network fundamental diagram, in one of the result's outcomes, of one of the scheme's
// cordons or, for −1, of all of them or else the whole network. It is nil with no peak, or no road inside.
func (r *Result) Diagram(o *Outcome, cordon int) []dynamic.State {
	if !r.HasPeak() {
		return nil
	}
	inside := r.Charges.Share
	if cordon >= 0 {
		inside = r.Charges.ShareOf(cordon)
	} else if len(r.Scheme.Cordons) == 0 {
		inside = slices.Repeat([]float64{1}, len(inside))
	}
	return o.Loading().States(o.Network(), inside)
}
