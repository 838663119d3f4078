package model

import (
	"context"

	"tollscape/model/choice"
	"tollscape/model/emission"
	"tollscape/model/exposure"
)

// An Outcome is the state of the city with or without a scheme, over the
// result's periods.
type Outcome struct {
	// Links is in the order of the network's.
	Links []LinkOutcome
	// Receptors is in the order of the study's.
	Receptors []Concentrations
	Exposure  exposure.Report

	traffic *traffic
	// total sums the ledgers, and paid and parking the books'.
	total             ledger
	paid, parking     float64
	unrouted, benefit float64
	// weighted is the three-mode model's own measure of emissions, in grams.
	weighted float64
	fields   fields
	homes    memo[bool, []Burden]
}

// A LinkOutcome is what happens on one link.
type LinkOutcome struct {
	// Flow counts all vehicles, and Buses those of them that are buses.
	Flow, Buses float64
	// Time is the mean over the vehicles.
	Time float64
	// Speed is in km/h, and zero for a link that takes no time.
	Speed float64
	// Queue estimates the cars left waiting at the end of the worst period, and
	// QueueLength the road that they fill.
	Queue, QueueLength float64
	// QueueHours estimates the time spent in it, by all vehicles in all the periods.
	QueueHours float64
	Grams      emission.Amounts
}

// tally reads vehicles, speeds, queues and emissions off both equilibria.
func (e *evaluation) tally(ctx context.Context) (err error) {
	if e.Before, err = e.outcomeOf(ctx, e.before); err == nil {
		e.After, err = e.outcomeOf(ctx, e.after)
	}
	return err
}

func (r *Result) outcomeOf(ctx context.Context, t *traffic) (*Outcome, error) {
	vehicles, err := t.vehicles(ctx, r.Study, r.periods)
	if err != nil {
		return nil, err
	}
	links := r.Study.Network.Links
	o := &Outcome{traffic: t, Links: make([]LinkOutcome, len(links))}
	for _, p := range r.periods {
		for l := range links {
			o.addLink(r.Study, p, l, vehicles[p])
		}
		b := &t.books[p]
		for c, ledgers := range b.ledgers {
			for n := range ledgers {
				o.total.add(&ledgers[n])
			}
			o.paid, o.unrouted = o.paid+b.paid[c], o.unrouted+t.solution.Periods[p].Classes[c].Unrouted
		}
		o.parking, o.benefit = o.parking+b.parking, o.benefit+b.benefit
	}
	for l := range o.Links {
		out := &o.Links[l]
		if out.Time /= out.Flow; out.Flow == 0 {
			out.Time = links[l].EmptyTime()
		}
		if out.Time > 0 {
			out.Speed = 3.6 * links[l].Length / out.Time
		}
	}
	return o, nil
}

// addLink adds one period's traffic to a link, whose Time it leaves as a sum.
func (o *Outcome) addLink(study *Study, period, l int, vehicles [][]float64) {
	link, out, settings := &study.Network.Links[l], &o.Links[l], &study.Settings
	solved, hours := &o.traffic.solution.Periods[period], study.Periods[period].Hours
	speed := settings.ConnectorSpeed
	if !link.Connector && solved.Time[l] > 0 {
		speed = 3.6 * link.Length / solved.Time[l]
	}
	var mix emission.Mix
	var byMode [3]float64
	byMode[emission.ByBus] = solved.Preload[l] / settings.BusPCE
	mix.Add(&settings.BusFleet, byMode[emission.ByBus])
	for i, stream := range o.traffic.streams {
		mode, fleet := emission.ByCar, &study.Classes[stream.Class].Fleet
		if stream.Role == choice.Taxiing {
			mode, fleet = emission.ByTaxi, &settings.TaxiFleet
		}
		byMode[mode] += vehicles[i][l]
		mix.Add(fleet, vehicles[i][l])
	}
	for mode, flow := range byMode {
		if out.Flow, out.Time = out.Flow+flow, out.Time+flow*solved.Time[l]; o.traffic.absolute != nil {
			o.weighted += flow * link.Length / 1000 * emission.Weighted(emission.Mode(mode), speed)
		}
	}
	out.Buses += byMode[emission.ByBus]
	for p, grams := range mix.PerKilometer(speed) {
		out.Grams[p] += grams * link.Length / 1000
	}
	// Static assignment has no queues. The estimate is the flow beyond what the link
	// can pass in the period, which grows evenly and so averages half its final size.
	if queue := solved.Flow[l] - link.Capacity*hours; queue > 0 && link.Congestible() && !link.Connector {
		out.Queue, out.QueueHours = max(out.Queue, queue), out.QueueHours+queue*hours/2
		out.QueueLength = out.Queue * settings.JamSpacing / float64(link.LaneCount())
	}
}
