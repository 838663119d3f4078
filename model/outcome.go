package model

import (
	"context"

	"tollscape/model/air"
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
	Receptors []Reading
	Exposure  exposure.Report
	// Fortunes are by the change in road NOx from the baseline.
	Fortunes exposure.Fortunes

	traffic *traffic
	// total sums the ledgers, and paid and parking the books'.
	total             ledger
	paid, parking     float64
	unrouted, benefit float64
	// weighted is the three-mode model's own measure of emissions, in grams.
	weighted float64
	// periods and trapped are by the study's periods, and then by link and by street.
	periods [][]linkPeriod
	trapped [][]air.Pavements
	fields  fields
	// harm is the health cost of its PM2.5, by the intake factors.
	harm  float64
	homes memo[bool, []Burden]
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
	// Intake is the grams of its NOx that residents inhale, and HealthCost what the
	// PM2.5 of one more km by the average trip's vehicle costs them.
	// Both are zero with no residents.
	Intake, HealthCost float64
}

// A linkPeriod is what the air needs to know of one link in one period.
type linkPeriod struct {
	grams                  [airborne]float64
	vehicles, heavy, speed float64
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
	o := &Outcome{traffic: t, Links: make([]LinkOutcome, len(links)), periods: make([][]linkPeriod, len(r.Study.Periods))}
	factors := r.Study.EmissionFactors()
	for _, p := range r.periods {
		o.periods[p] = make([]linkPeriod, len(links))
		for l := range links {
			o.addLink(r.Study, factors, p, l, vehicles[p])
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

// EmissionFactors returns the study's table and curves, ready for use.
func (s *Study) EmissionFactors() *emission.Factors {
	return emission.NewFactors(s.Settings.Curves, s.Factors)
}

// addLink adds one period's traffic to a link, whose Time it leaves as a sum.
func (o *Outcome) addLink(study *Study, factors *emission.Factors, period, l int, vehicles [][]float64) {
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
	own, perKm := &o.periods[period][l], factors.PerKilometer(&mix, speed)
	for p, grams := range perKm {
		if out.Grams[p] += grams * link.Length / 1000; p < len(own.grams) {
			own.grams[p] = grams * link.Length / 1000
		}
	}
	own.vehicles, own.heavy, own.speed = byMode[0]+byMode[1]+byMode[2], mix.Heavy(), speed
	// Static assignment has no queues. The estimate is the flow beyond what the link
	// can pass in the period, which grows evenly and so averages half its final size.
	if queue := solved.Flow[l] - link.Capacity*hours; queue > 0 && link.Congestible() && !link.Connector {
		out.Queue, out.QueueHours = max(out.Queue, queue), out.QueueHours+queue*hours/2
		out.QueueLength = out.Queue * settings.JamSpacing / float64(link.LaneCount())
	}
}
