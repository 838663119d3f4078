package model

import (
	"context"
	"math"
	"slices"

	"tollscape/model/assign"
	"tollscape/model/internal/choice"
	"tollscape/model/internal/parallel"
	"tollscape/model/network"
)

// A book is the accounts of one period.
type book struct {
	// ledgers are by class, and then by the node where people live.
	ledgers [][]ledger
	// paid is by class: charges, and the prices at park-and-ride sites, which
	// parking counts again by themselves.
	paid    []float64
	parking float64
	// benefit is the three-mode model's, in seconds.
	benefit float64
	blended memo[bool, *blended]
	// homePaid is, by node, what the classes that are marked byPeople pay. Both are nil unless people make the trips.
	homePaid []float64
	byPeople []bool
}

// A ledger is what becomes of some travelers. Its surplus is in money.
type ledger struct {
	choice.Account
	// cost is what driving costs all of them in time, distance and tolls, in money.
	cost      float64
	deviation float64
	// parked is their share of the prices paid at sites.
	parked float64
}

func (l *ledger) add(other *ledger) {
	l.Add(other.Account)
	l.cost, l.deviation, l.parked = l.cost+other.cost, l.deviation+other.deviation, l.parked+other.parked
}

// blended is what must be read from proportional flows.
type blended struct {
	// vehicles is by stream and link, and paid by the node where people live.
	vehicles [][]float64
	paid     []float64
}

func (t *traffic) home(period, stream int, pair network.Pair) int32 {
	if t.market.Homeward[period] && t.streams[stream].Role == choice.Driving {
		return pair.To
	}
	return pair.From
}

func (t *traffic) keepBooks(ctx context.Context, model choice.Model, r run) error {
	classes := t.study.Classes
	t.books = make([]book, len(t.solution.Periods))
	for p := range t.books {
		t.books[p].paid = make([]float64, len(classes))
		for range classes {
			t.books[p].ledgers = append(t.books[p].ledgers, make([]ledger, t.market.Nodes))
		}
	}
	err := parallel.Each(ctx, len(classes), func(c int) {
		money, power := 1/classes[c].secondsPerMoney(), t.study.Settings.DeviationPower
		model.Account(c, func(p, pair int, a choice.Account) {
			solved := &t.solution.Periods[p].Classes[c]
			entry := ledger{Account: a}
			if entry.Surplus, entry.Half = money*a.Surplus, money*a.Half; !math.IsInf(solved.Cost[pair], 1) {
				entry.cost = money * solved.Cost[pair] * a.Travelers()
			}
			if r.before != nil {
				// Rodríguez Román (2015), equation 3.3.
				if entry.deviation = math.Abs(solved.Trips[pair] - r.before.solution.Periods[p].Classes[c].Trips[pair]); power != 1 {
					entry.deviation = math.Pow(entry.deviation, power)
				}
			}
			t.books[p].ledgers[c][t.home(p, c, t.market.Demand[c][p].Pairs[pair])].add(&entry)
		})
	})
	for p := range t.books {
		t.countMoney(p, r)
	}
	return err
}

func (t *traffic) countMoney(period int, r run) {
	b := &t.books[period]
	for i, stream := range t.streams {
		solved := &t.solution.Periods[period].Classes[i]
		for _, seconds := range solved.Paid {
			b.paid[stream.Class] += seconds / t.study.Classes[stream.Class].secondsPerMoney()
		}
		for k := 0; k < len(solved.Trips) && stream.Role == choice.Parking; k++ {
			pair := stream.Demand[period].Pairs[k]
			price := solved.Trips[k] * r.sites[slices.Index(r.charges.Sites, pair.To)].Price
			b.paid[stream.Class], b.parking = b.paid[stream.Class]+price, b.parking+price
			b.ledgers[stream.Class][pair.From].parked += price
		}
	}
	if t.absolute != nil {
		b.benefit = t.absolute.Benefit(period)
	}
}

// blend returns one period's proportional flows.
func (t *traffic) blend(ctx context.Context, period int) (*blended, error) {
	return t.books[period].blended.get(true, func() (*blended, error) {
		blend, err := t.solution.Blend(ctx, period)
		if err != nil {
			return nil, err
		}
		out := &blended{vehicles: blend.ClassFlows(), paid: make([]float64, t.market.Nodes)}
		copy(out.paid, t.books[period].homePaid)
		for i, paid := range blend.Paid() {
			if byPeople := t.books[period].byPeople; byPeople != nil && byPeople[i] {
				continue
			}
			for k, seconds := range paid {
				out.paid[t.home(period, i, t.streams[i].Demand[period].Pairs[k])] += seconds / t.study.Classes[t.streams[i].Class].secondsPerMoney()
			}
		}
		return out, nil
	})
}

func (t *traffic) blendAll(ctx context.Context, periods []int) ([]*blended, error) {
	blends, faults := make([]*blended, len(t.books)), make([]error, len(periods)+1)
	faults[len(periods)] = parallel.Each(ctx, len(periods), func(i int) { blends[periods[i]], faults[i] = t.blend(ctx, periods[i]) })
	for _, err := range faults {
		if err != nil {
			return nil, err
		}
	}
	return blends, nil
}

// vehicles returns the vehicles by period, stream and link, for the given periods.
// Where all classes drive alike it does not matter which is where, and no blend is
// paid for.
func (t *traffic) vehicles(ctx context.Context, study *Study, periods []int) ([][][]float64, error) {
	first, vehicles := study.Classes[0], make([][][]float64, len(t.books))
	alike := t.absolute == nil && !slices.ContainsFunc(study.Classes, func(c Class) bool { return c.PCE != first.PCE || c.Fleet != first.Fleet })
	if alike {
		for _, p := range periods {
			for _, class := range t.solution.Periods[p].Classes {
				vehicles[p] = append(vehicles[p], class.Flow)
			}
			if t.follows(p) {
				vehicles[p] = t.peak.Vehicles
			}
		}
		return vehicles, nil
	}
	blends, err := t.blendAll(ctx, periods)
	for _, p := range periods {
		if err == nil {
			vehicles[p] = blends[p].vehicles
		}
	}
	return vehicles, err
}

// A Trace is where the vehicles on some links come from and go to.
type Trace = assign.Trace

// Trace follows the vehicles that use some links under the scheme, in the
// result's periods. Buses are left out.
func (r *Result) Trace(ctx context.Context, links []int) (*Trace, error) {
	net := r.Study.Network
	trace := &Trace{Flow: make([]float64, len(net.Links)), From: make([]float64, len(net.Nodes)), To: make([]float64, len(net.Nodes))}
	for _, p := range r.periods {
		if r.After.traffic.follows(p) {
			r.After.traffic.peak.trace(r.Study, links, trace)
			continue
		}
		blend, err := r.After.traffic.solution.Blend(ctx, p)
		if err != nil {
			return nil, err
		}
		for _, l := range links {
			blend.Follow(l, trace)
		}
	}
	return trace, nil
}
