package choice

import "math"

// Fixed is demand that does not respond to cost.
type Fixed struct{}

func (Fixed) respond(o *origin) {
	for p := range o.periods {
		r := &o.periods[p]
		for k := range r.pairs {
			r.keep(k)
		}
	}
}

// keep leaves a pair's trips as observed.
func (r *row) keep(k int) {
	a := Account{Car: r.pairs[k].Trips}
	if !unreachable(r.base[k]) && !unreachable(r.cost[k]) {
		a.Surplus = a.Car * (r.base[k] - r.cost[k])
	}
	a.Half, r.give[k] = a.Surplus, 0
	r.accounts[k] = a
}

// Elastic moves the observed trips with a constant elasticity to their cost:
// trips = observed·(cost/baseline cost)^Elasticity. A pair that costs nothing in
// the baseline has no ratio to pivot on, and keeps its trips.
type Elastic struct {
	Elasticity float64
}

func (e Elastic) respond(o *origin) {
	for p := range o.periods {
		r := &o.periods[p]
		for k, pair := range r.pairs {
			base := r.base[k]
			cost, driving := o.byCar(r, k)
			if base <= 0 || unreachable(base) || unreachable(cost) {
				r.keep(k)
				continue
			}
			// A composite of two ways can come out below both, but not usefully at zero.
			cost = max(cost, 0.01*base)
			growth := log(cost / base)
			trips := pair.Trips * exp(e.Elasticity*growth)
			a := &r.accounts[k]
			*a = Account{Car: trips * driving, ParkAndRide: trips * (1 - driving)}
			r.give[k] = r.midway(k) * (-e.Elasticity/cost + o.Sensitivity*(1-driving))
			if o.accounting {
				if power := 1 + e.Elasticity; power != 0 {
					growth = math.Expm1(power*growth) / power
				}
				a.Surplus, a.Half = -pair.Trips*base*growth, (pair.Trips+trips)/2*(base-cost)
			}
		}
	}
}

// Linear is demand that falls by each pair's slope until none is left
// (Zhang, 2008, Table 3.1).
type Linear struct{}

func (Linear) respond(o *origin) {
	for p := range o.periods {
		r := &o.periods[p]
		for k, pair := range r.pairs {
			if pair.Slope == 0 || unreachable(r.base[k]) || unreachable(r.cost[k]) {
				r.keep(k)
				continue
			}
			before, after := max(0, pair.Trips-pair.Slope*r.base[k]), max(0, pair.Trips-pair.Slope*r.cost[k])
			r.accounts[k] = Account{Car: after, Surplus: (after*after - before*before) / (2 * pair.Slope), Half: (before + after) / 2 * (r.base[k] - r.cost[k])}
			r.give[k] = pair.Slope
		}
	}
}
