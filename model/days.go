package model

import (
	"context"
	"math"
	"slices"

	"github.com/paulmach/orb/planar"

	"tollscape/model/activity"
	"tollscape/model/assign"
	"tollscape/model/internal/parallel"
	"tollscape/model/network"
	"tollscape/model/scheme"
)

func emptyTimes(net *network.Network) []float64 {
	times := make([]float64, len(net.Links))
	for l := range times {
		times[l] = net.Links[l].EmptyTime()
	}
	return times
}

// times returns each link's in a period: for the peak, the mean over its vehicles.
func (t *traffic) times(period int) []float64 {
	if !t.follows(period) {
		return t.solution.Periods[period].Time
	}
	times := emptyTimes(t.study.Network)
	for l := range times {
		vehicles := 1e-9
		for _, c := range t.peak.Link(l) {
			vehicles += float64(c.In)
		}
		times[l] += 3600 * delayHours(t.peak.Link(l), times[l]) / vehicles
	}
	return times
}

// finders returns one for each worker, for people's cars in some hours. With no times the roads are empty.
func (s *system) finders(c *society, charges *scheme.Charges, hours Period, times []float64) (finders []*assign.Finder, err error) {
	var class assign.Class
	if class.Tariffs, class.TariffOf, err = charges.Tariffs(travelers(s.study, hours, c.class)); times == nil {
		times = emptyTimes(s.study.Network)
	}
	for range parallel.Workers() {
		finders = append(finders, assign.NewFinder(s.graph, times, s.extra, class))
	}
	return finders, err
}

// skim describes the cheapest drive, and the bus, between each two zones.
func (s *system) skim(ctx context.Context, c *society, study *Study, charges *scheme.Charges, hours Period, times []float64) (*activity.Skim, error) {
	const localSpeed, parking = 25, 2
	net, who, n := s.study.Network, travelers(s.study, hours, c.class), len(c.nodes)
	if times == nil {
		times = emptyTimes(net)
	}
	finders, err := s.finders(c, charges, hours, times)
	var priced assign.Class
	if err == nil {
		priced.Tariffs, priced.TariffOf, err = charges.ByTheTrip().Tariffs(who)
	}
	if err != nil {
		return nil, err
	}
	type toll struct {
		minutes, cost float32
		areas         uint8
	}
	linkAreas, nodeAreas := charges.DailyAreas(who)
	links := make([]toll, len(net.Links))
	for l, link := range net.Links {
		links[l] = toll{float32(times[l] / 60), float32(link.Toll + study.Settings.Running*link.Length/1000), linkAreas[l]}
	}
	out := &activity.Skim{Car: make([]float32, n*n), Cost: make([]float32, n*n), Toll: make([]float32, n*n), Areas: make([]uint8, n*n)}
	err = parallel.For(ctx, len(finders), n, func(w, from int) {
		for to, node := range c.nodes {
			route, found := finders[w].Route(c.nodes[from], node)
			sum, i := toll{minutes: parking, areas: nodeAreas[c.nodes[from]]}, from*n+to
			if km := 1.2 * c.Zones[from].Radius / 1000; from == to {
				sum.minutes, sum.cost = float32(parking+60*km/localSpeed), float32(study.Settings.Running*km)
			} else if !found {
				sum.minutes = float32(math.Inf(1))
			}
			for _, l := range route {
				sum = toll{sum.minutes + links[l].minutes, sum.cost + links[l].cost, sum.areas | links[l].areas}
			}
			out.Car[i], out.Cost[i], out.Areas[i], out.Toll[i] = sum.minutes, sum.cost, sum.areas, float32(finders[w].Charge(priced, c.nodes[from], node, route)/who.Seconds)
		}
	})
	if c.Free != nil && !s.market.Transit.HasLines() || err != nil {
		if err == nil {
			out.Bus = c.Free.Bus
		}
		return out, err
	}
	buses, err := s.market.Transit.Skim(ctx, times, c.nodes)
	if err != nil {
		return nil, err
	}
	out.Bus = make([]float32, n*n)
	for i := range out.Bus {
		if out.Bus[i] = float32(buses.Time(c.nodes[i/n], c.nodes[i%n]) / 60); i/n == i%n {
			out.Bus[i] = float32(math.Inf(1))
		}
	}
	return out, nil
}

// mostSlices bounds the skims of a day. Beyond it, each period is charged its schedule's mean.
const mostSlices = 32

// world lays a scheme out for people, with the roads as some traffic leaves them, or else empty. Outside the study's periods
// the roads are empty and free.
func (s *system) world(ctx context.Context, c *society, study *Study, charges *scheme.Charges, t *traffic) (*activity.World, error) {
	w := &activity.World{City: c.City, Patterns: study.Settings.DayModel == PatternDays}
	cuts := []float64{0, 24}
	for _, p := range study.Periods {
		cuts = append(cuts, p.Start, math.Mod(p.Start+p.Hours, 24))
	}
	tidy := func(hours []float64) []float64 {
		for i := range hours {
			hours[i] = math.Round(60 * hours[i])
		}
		return slices.Compact(slices.Sorted(slices.Values(hours)))
	}
	if all := tidy(slices.Concat(cuts, charges.Changes())); len(all) <= mostSlices {
		cuts = all
	} else {
		cuts = tidy(cuts)
	}
	for i := 1; i < len(cuts); i++ {
		slice := activity.Slice{From: cuts[i-1], To: cuts[i], Period: len(study.Periods), Skim: c.Free}
		if p := slices.IndexFunc(study.Periods, func(p Period) bool { return math.Mod((slice.From+slice.To)/120-p.Start+24, 24) < p.Hours }); p >= 0 {
			var times []float64
			var err error
			if slice.Period = p; t != nil {
				times = t.times(p)
			}
			if t != nil || charges.ChargesAny() {
				slice.Skim, err = s.skim(ctx, c, study, charges, Period{Name: study.Periods[p].Name, Start: slice.From / 60, Hours: (slice.To - slice.From) / 60}, times)
			}
			if err != nil {
				return nil, err
			}
		}
		w.Slices = append(w.Slices, slice)
	}
	for _, node := range c.nodes {
		if w.Withheld = append(w.Withheld, charges.Withheld(node)); charges.DailyFees(c.class.Name, node) != nil {
			w.Fees = append(w.Fees, charges.DailyFees(c.class.Name, node))
		}
	}
	w.Prepare()
	return w, nil
}

// solvePeople lets people's days make the trips of the classes that they drive in, with the method of successive averages
// between their days and the assignment (Rodríguez Román, 2015, section 4.5.2). Baseline and scheme take the same steps.
func (s *system) solvePeople(ctx context.Context, r run) (t *traffic, err error) {
	study := s.study
	c, err := s.people(ctx, study)
	if err != nil {
		return nil, err
	}
	n, census, rounds := len(c.nodes), c.census(study), int(study.Settings.Rounds)
	sums := make([][]float32, len(study.Classes)*len(study.Periods))
	var world *activity.World
	for round := range rounds {
		if world, err = s.world(ctx, c, study, r.charges, t); err != nil {
			return nil, err
		}
		err = census.Drives(ctx, world, func(class, period int, from, to int32, trips float64) {
			if i := class*len(study.Periods) + period; period < len(study.Periods) {
				if sums[i] == nil {
					sums[i] = make([]float32, n*n)
				}
				sums[i][int(from)*n+int(to)] += float32(trips)
			}
		})
		if err != nil {
			return nil, err
		}
		given := *s
		given.market.Demand, given.market.Homeward = slices.Clone(s.market.Demand), make([]bool, len(study.Periods))
		for _, class := range c.Classes {
			given.market.Demand[class.Index] = c.tables(sums[int(class.Index)*len(study.Periods):][:len(study.Periods)], 1/float64(round+1))
		}
		t, err = given.solveTrips(ctx, run{charges: r.charges, price: r.price, chargeTaxis: r.chargeTaxis, start: t, static: round+1 < rounds, report: func(share float64) {
			r.report((float64(round) + share) / float64(rounds))
		}})
		if err != nil {
			return nil, err
		}
	}
	t.whole = s
	if t.world, err = s.world(ctx, c, study, r.charges, t); err != nil || r.before == nil {
		return t, err
	}
	report, err := census.Take(ctx, r.before.world, t.world, nil)
	if err == nil {
		t.bookPeople(c, report, r.before)
	}
	return t, err
}

func (c *society) tables(sums [][]float32, factor float64) (tables []*network.Demand) {
	for _, sum := range sums {
		table := new(network.Demand)
		for i, trips := range sum {
			if trips > 0 {
				table.Pairs = append(table.Pairs, network.Pair{From: c.nodes[i/len(c.nodes)], To: c.nodes[i%len(c.nodes)], Trips: factor * float64(trips)})
			}
		}
		tables = append(tables, table)
	}
	return tables
}

// bookPeople puts what people pay and gain in place of what their trips would one by one. A day is shared among the periods
// as the assignment's charges are, or else by their hours. The other classes' trips are fixed.
func (t *traffic) bookPeople(c *society, report *activity.Report, before *traffic) {
	shares, total := make([]float64, len(t.books)), 0.0
	for p, period := range t.study.Periods {
		shares[p] = 1e-9 * period.Hours
		for _, class := range c.Classes {
			shares[p] += t.books[p].paid[class.Index]
		}
		total += shares[p]
	}
	for p := range t.books {
		b, share := &t.books[p], shares[p]/total
		b.homePaid, b.byPeople = make([]float64, t.market.Nodes), make([]bool, len(b.paid))
		for _, class := range c.Classes {
			b.paid[class.Index], b.byPeople[class.Index] = 0, true
			for z, a := range report.Accounts[class.Index] {
				entry := &b.ledgers[class.Index][c.nodes[z]]
				entry.Surplus, entry.Half, entry.deviation = share*a.Gain, share*a.Gain, share*a.Deviation
				b.paid[class.Index], b.homePaid[c.nodes[z]] = b.paid[class.Index]+share*a.Paid, b.homePaid[c.nodes[z]]+share*a.Paid
			}
		}
		if t.follows(p) {
			b.blended.value.paid = b.homePaid
		}
		for class, own := range t.study.Classes {
			for k := 0; !b.byPeople[class] && k < len(t.market.Demand[class][p].Pairs); k++ {
				pair := t.market.Demand[class][p].Pairs[k]
				if gain := pair.Trips * (before.solution.Periods[p].Classes[class].Cost[k] - t.solution.Periods[p].Classes[class].Cost[k]) / own.secondsPerMoney(); math.Abs(gain) < math.Inf(1) {
					b.ledgers[class][pair.From].Surplus += gain
					b.ledgers[class][pair.From].Half += gain
				}
			}
		}
	}
}

// walkTime returns that of a trip between two nodes, along streets that are 30% longer than the straight line.
func (s *system) walkTime(from, to int32) float64 {
	return 1.3 * 3.6 * planar.Distance(s.study.Network.Nodes[from].Point, s.study.Network.Nodes[to].Point) / s.study.Settings.WalkSpeed
}
