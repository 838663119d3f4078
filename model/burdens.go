package model

import (
	"context"
	"math"

	"github.com/paulmach/orb/planar"

	"tollscape/model/exposure"
)

// A Burden is what a scheme means for one group of travelers, in money.
type Burden struct {
	Name string
	// Travelers counts their trips by all modes, and Cost is what those would cost
	// by car. Both are the baseline's.
	Travelers, Cost float64
	// Paid is what they pay. Gain is their change in surplus: the time that they
	// save, less what they pay and what it costs them to do otherwise.
	Paid, Gain float64
}

// Add adds a share of another burden to b.
func (b *Burden) Add(other Burden, share float64) {
	b.Travelers, b.Cost = b.Travelers+share*other.Travelers, b.Cost+share*other.Cost
	b.Paid, b.Gain = b.Paid+share*other.Paid, b.Gain+share*other.Gain
}

// PaidEach is for each trip, charged or not.
func (b Burden) PaidEach() float64 { return b.Paid / max(b.Travelers, 1e-9) }

// GainEach is for each trip, charged or not.
func (b Burden) GainEach() float64 { return b.Gain / max(b.Travelers, 1e-9) }

// eachLedger visits what a class that lives at a node bears, less the charges.
func (r *Result) eachLedger(o *Outcome, visit func(class, node int, b Burden)) {
	for _, p := range r.periods {
		for c, ledgers := range o.traffic.books[p].ledgers {
			for n := range ledgers {
				before, after := &r.Before.traffic.books[p].ledgers[c][n], &ledgers[n]
				visit(c, n, Burden{Travelers: before.Travelers(), Cost: before.cost, Gain: after.Surplus, Paid: after.parked})
			}
		}
	}
}

// ByClass returns each class's burden, in the study's order.
func (r *Result) ByClass() []Burden {
	burdens := make([]Burden, len(r.Study.Classes))
	r.eachLedger(r.After, func(class, _ int, b Burden) { burdens[class].Add(b, 1) })
	for c := range burdens {
		burdens[c].Name, burdens[c].Paid = r.Study.Classes[c].Name, 0
		for _, p := range r.periods {
			burdens[c].Paid += r.After.traffic.books[p].paid[c]
		}
	}
	return burdens
}

// ByHome returns, for each node of the network, the burden on the trips that start
// there or, in a homeward period, end there. The list must not be changed.
func (r *Result) ByHome(ctx context.Context, o *Outcome) ([]Burden, error) {
	return o.homes.get(true, func() ([]Burden, error) {
		burdens := make([]Burden, len(r.Study.Network.Nodes))
		for n, node := range r.Study.Network.Nodes {
			burdens[n].Name = node.ID
		}
		if r.eachLedger(o, func(_, node int, b Burden) { burdens[node].Add(b, 1) }); o.paid == 0 {
			return burdens, nil
		}
		blends, err := o.traffic.blendAll(ctx, r.periods)
		if err != nil {
			return nil, err
		}
		for _, p := range r.periods {
			for n, paid := range blends[p].paid {
				burdens[n].Paid += paid
			}
		}
		return burdens, nil
	})
}

// ByIncome returns the burden on each fifth of the residents by income, or nil
// if no income is known. A zone's burden is shared evenly among the people who
// live nearest to it.
func (r *Result) ByIncome(ctx context.Context, o *Outcome) ([]Burden, error) {
	zones, err := r.cache.incomes.get(incomesKey{r.Study.Network, identify(r.Study.Population)}, func() ([][exposure.IncomeGroups]float64, error) {
		return incomesOfZones(r.Study), nil
	})
	if zones == nil {
		return nil, err
	}
	homes, err := r.ByHome(ctx, o)
	if err != nil {
		return nil, err
	}
	burdens := make([]Burden, exposure.IncomeGroups)
	for g := range burdens {
		burdens[g].Name = IncomeLabel(g)
		for n, shares := range zones {
			burdens[g].Add(homes[n], shares[g])
		}
	}
	return burdens, nil
}

// incomesOfZones returns, by node, the share of its residents in each income group.
func incomesOfZones(study *Study) [][exposure.IncomeGroups]float64 {
	groups, nodes := exposure.IncomeShares(study.Population), study.Network.Nodes
	var zones []int
	for n := range nodes {
		if nodes[n].Zone {
			zones = append(zones, n)
		}
	}
	if groups == nil || zones == nil {
		return nil
	}
	shares, totals := make([][exposure.IncomeGroups]float64, len(nodes)), make([]float64, len(nodes))
	for i, block := range study.Population {
		nearest, least := 0, math.Inf(1)
		for _, n := range zones {
			if d := planar.DistanceSquared(block.Center, nodes[n].Point); d < least {
				nearest, least = n, d
			}
		}
		for g, part := range exposure.Fifths(groups[i]) {
			shares[nearest][g] += block.People * float64(part)
			totals[nearest] += block.People * float64(part)
		}
	}
	for n, total := range totals {
		for g := 0; g < exposure.IncomeGroups && total > 0; g++ {
			shares[n][g] /= total
		}
	}
	return shares
}
