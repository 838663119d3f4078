package model

import (
	"context"

	"tollscape/model/air"
	"tollscape/model/emission"
	"tollscape/model/exposure"
	"tollscape/model/internal/choice"
	"tollscape/model/network"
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
	// Counted has the study's counts that fall in the result's periods.
	Counted Fit
	// Lives is nil unless people are followed.
	Lives *Lives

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

// Network returns the roads as they are in the outcome, with any of the scheme's works.
func (o *Outcome) Network() *network.Network { return o.traffic.study.Network }

// A LinkOutcome is what happens on one link.
type LinkOutcome struct {
	// Flow counts all vehicles, and Buses those of them that are buses.
	Flow, Buses float64
	// Time is the mean over the vehicles.
	Time float64
	// Speed is in km/h, and zero for a link that takes no time.
	Speed float64
	// Queue is the most vehicles waiting, and QueueLength the most road that they fill. For a static
	// period they are estimates. Where the result has a peak, they are the peak's alone.
	Queue, QueueLength float64
	// QueueHours is the time spent in it, by all vehicles in all the periods.
	QueueHours float64
	Grams      emission.Amounts
	// Intake is the grams of its NOx that residents inhale, and HealthCost what the
	// PM2.5 of one more km by the average trip's vehicle costs them.
	// Both are zero with no residents.
	Intake, HealthCost float64
	// Misfit is the GEH of its count, below zero where the model has less; zero where there is none.
	Misfit float64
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
	links := t.study.Network.Links
	o := &Outcome{traffic: t, Links: make([]LinkOutcome, len(links)), periods: make([][]linkPeriod, len(r.Study.Periods))}
	factors := r.Study.EmissionFactors()
	for _, p := range r.periods {
		o.periods[p] = make([]linkPeriod, len(links))
		for l := range links {
			r.addLink(o, factors, p, l, vehicles[p])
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
	o.Counted = r.compareCounts(o)
	return o, nil
}

// EmissionFactors returns the study's table and curves, ready for use.
func (s *Study) EmissionFactors() *emission.Factors {
	return emission.NewFactors(s.Settings.Curves, s.Factors)
}

// A stint is a part of a link's traffic that takes one time.
type stint struct {
	// share is of the period's vehicles, and busShare of its buses.
	share, busShare, time float64
}

// stints returns a static period as one, and the peak by interval.
func (r *Result) stints(t *traffic, period, l int, list []stint) []stint {
	if !t.follows(period) {
		return append(list, stint{1, 1, t.solution.Periods[period].Time[l]})
	}
	cells, clock, hours := t.peak.Link(l), t.peak.Clock, r.Study.Periods[period]
	all := 1e-300
	for _, c := range cells {
		all += float64(c.In)
	}
	for j, c := range cells {
		buses := max(0, min(clock.End(j)/3600, hours.Start+hours.Hours)-max(clock.End(j-1)/3600, hours.Start)) / hours.Hours
		next := stint{float64(c.In) / all, buses, float64(c.Time)}
		if last := len(list) - 1; r.moment == j+1 || r.moment == 0 && (last < 0 || list[last].time != next.time) {
			list = append(list, next)
		} else if r.moment == 0 {
			list[last].share, list[last].busShare = list[last].share+next.share, list[last].busShare+next.busShare
		}
	}
	return list
}

// crawl is the speed, in km/h, below which a vehicle in a real queue emits by the hour and not by the km.
const crawl = 10

// addLink adds one period's traffic to a link, whose Time it leaves as a sum.
func (r *Result) addLink(o *Outcome, factors *emission.Factors, period, l int, vehicles [][]float64) {
	link, out, own, settings := &o.Network().Links[l], &o.Links[l], &o.periods[period][l], &r.Study.Settings
	speedOf := func(time float64) float64 {
		if !link.Connector && time > 0 {
			return 3.6 * link.Length / time
		}
		return settings.ConnectorSpeed
	}
	var room [4]stint
	spent := 0.0
	for _, s := range r.stints(o.traffic, period, l, room[:0]) {
		var mix emission.Mix
		var byMode [3]float64
		byMode[emission.ByBus] = s.busShare * o.traffic.solution.Periods[period].Preload[l] / settings.BusPCE
		mix.Add(&settings.BusFleet, byMode[emission.ByBus])
		for i, stream := range o.traffic.streams {
			mode, fleet := emission.ByCar, &r.Study.Classes[stream.Class].Fleet
			if stream.Role == choice.Taxiing {
				mode, fleet = emission.ByTaxi, &settings.TaxiFleet
			}
			byMode[mode] += s.share * vehicles[i][l]
			mix.Add(fleet, s.share*vehicles[i][l])
		}
		speed, km, flow := speedOf(s.time), link.Length/1000, byMode[0]+byMode[1]+byMode[2]
		if own.speed = speed; speed < crawl && speed > 0 && o.traffic.follows(period) && s.time > 1.001*link.EmptyTime() {
			speed = min(crawl, speedOf(link.EmptyTime()))
			km = speed * s.time / 3600
		}
		for mode := 0; mode < len(byMode) && o.traffic.absolute != nil; mode++ {
			o.weighted += byMode[mode] * km * emission.Weighted(emission.Mode(mode), speed)
		}
		emit := func(speed, km float64) {
			for p, grams := range factors.PerKilometer(&mix, speed) {
				if out.Grams[p] += grams * km; p < len(own.grams) {
					own.grams[p] += grams * km
				}
			}
		}
		if emit(speed, km); link.Connector && o.traffic.follows(period) && s.time > link.EmptyTime() {
			emit(crawl, crawl*(s.time-link.EmptyTime())/3600)
		}
		out.Buses, own.vehicles, own.heavy, spent = out.Buses+byMode[emission.ByBus], own.vehicles+flow, own.heavy+mix.Heavy(), spent+flow*s.time
	}
	if out.Flow, out.Time = out.Flow+own.vehicles, out.Time+spent; own.vehicles > 0 && o.traffic.follows(period) {
		own.speed = speedOf(spent / own.vehicles)
	}
	r.addQueue(o, period, l)
}

func (r *Result) addQueue(o *Outcome, period, l int) {
	link, out := &o.Network().Links[l], &o.Links[l]
	if o.traffic.follows(period) {
		cells := o.traffic.peak.Link(l)
		if r.moment > 0 {
			cells = cells[r.moment-1:][:1]
		}
		for _, c := range cells {
			out.Queue, out.QueueLength = max(out.Queue, float64(c.Queue)), max(out.QueueLength, float64(c.Length))
		}
		out.QueueHours += delayHours(cells, link.EmptyTime())
		return
	}
	// Static assignment has no queues. The estimate is the flow beyond what the link
	// can pass in the period, which grows evenly and so averages half its final size.
	hours := r.Study.Periods[period].Hours
	if queue := o.traffic.solution.Periods[period].Flow[l] - link.Capacity*hours; queue > 0 && link.Congestible() && !link.Connector {
		if out.QueueHours += queue * hours / 2; !r.HasPeak() {
			out.Queue = max(out.Queue, queue)
			out.QueueLength = out.Queue * r.Study.Settings.JamSpacing / float64(link.LaneCount())
		}
	}
}
