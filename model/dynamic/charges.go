package dynamic

import (
	"math"
	"slices"
)

// A Charge is a cordon's, or the link tolls', at the full rate and in money. Its slices are by link,
// and nil stands for zeros.
type Charge struct {
	// Toll is paid on entering a link, PerTime for each second on it (Zhang, 2008, equations 5.1 and
	// 5.2), and PerDelay for each second beyond its free time.
	Toll, PerTime, PerDelay []float64
	// Fee is paid once, on first entering a link of the Area.
	Fee  float64
	Area []bool
	// Share returns the mean share of the rate that is charged between two times of day.
	Share func(from, to float64) float64
}

// A Tariff is how some trips are charged.
type Tariff struct {
	// Weights is, by charge, the seconds that one unit of its full rate costs them.
	Weights []float64
	// Cap, if above zero, bounds the sum.
	Cap float64
	// Other is a cost by link that is no charge, or nil. It is infinite on a banned link.
	Other []float64
}

// free is the tariff of a trip that faces nothing.
var free = new(Tariff)

func (t *Tariff) other(links []int32) (sum float64) {
	for i := 0; t.Other != nil && i < len(links); i++ {
		sum += t.Other[links[i]]
	}
	return sum
}

func (t *Tariff) capped(charge float64) float64 {
	if t.Cap > 0 {
		return min(charge, t.Cap)
	}
	return charge
}

// A till is a charge with its schedule laid on the clock.
type till struct {
	*Charge
	step float64
	// sums holds the seconds of full rate up to the start of each interval, from the one before the first.
	sums []float64
}

func newTill(c *Charge, clock Clock) till {
	t := till{c, clock.Step, make([]float64, clock.Intervals+3)}
	for j := 1; j < len(t.sums); j++ {
		t.sums[j] = t.sums[j-1] + clock.Step*c.Share(clock.End(j-3), clock.End(j-2))
	}
	return t
}

// until goes on beyond the horizon at the last rate.
func (t *till) until(time float64) float64 {
	x := time/t.step + 1
	j := min(int(x), len(t.sums)-2)
	return t.sums[j] + (x-float64(j))*(t.sums[j+1]-t.sums[j])
}

func valueAt(values []float64, link int32) float64 {
	if values == nil {
		return 0
	}
	return values[link]
}

// tills are all the charges of a problem.
type tills struct {
	list []till
	// passing has a bit for each till that charges for a link, and areas for each whose fee covers it.
	passing, areas []uint64
}

func newTills(p *Problem) *tills {
	t := &tills{passing: make([]uint64, len(p.Net.Links)), areas: make([]uint64, len(p.Net.Links))}
	for i := range p.Charges {
		c := &p.Charges[i]
		t.list = append(t.list, newTill(c, p.Clock))
		for l := range int32(len(t.passing)) {
			if valueAt(c.Toll, l)+valueAt(c.PerTime, l)+valueAt(c.PerDelay, l) > 0 {
				t.passing[l] |= 1 << i
			}
			if c.Fee > 0 && c.Area[l] {
				t.areas[l] |= 1 << i
			}
		}
	}
	return t
}

// A passage is one vehicle's time on one link.
type passage struct {
	link              int32
	enter, free, exit float64
	// fees has a bit for each till whose fee falls due here.
	fees uint64
}

// due returns what till i takes for a passage. What is paid on entering is the mean over a ramp of
// so many seconds: with a sharp step in cost there need be no equilibrium.
func (t *tills) due(i int, p passage, ramp float64) (money float64) {
	c := &t.list[i]
	if money = valueAt(c.Toll, p.link); p.fees>>i&1 == 1 {
		money += c.Fee
	}
	if money > 0 {
		money *= (c.until(p.enter+ramp/2) - c.until(p.enter-ramp/2)) / ramp
	}
	if c.PerTime != nil || c.PerDelay != nil {
		end := c.until(p.exit)
		money += valueAt(c.PerTime, p.link)*(end-c.until(p.enter)) + valueAt(c.PerDelay, p.link)*max(0, end-c.until(p.enter+p.free))
	}
	return money
}

// cost returns what a passage costs under a tariff, before any cap.
func (t *tills) cost(tariff *Tariff, p passage, ramp float64) (seconds float64) {
	if which := t.passing[p.link] | p.fees; which != 0 {
		for i, weight := range tariff.Weights {
			if which>>i&1 == 1 && weight > 0 {
				seconds += weight * t.due(i, p, ramp)
			}
		}
	}
	return seconds
}

// A plan is one way to look for routes under a tariff. A fee and a cap are no sums over links, so
// there is also a search that keeps out of the fees' areas, and one that ignores all charges.
type plan struct {
	*Tariff
	avoid   uint64
	untaxed bool
}

func (t *tills) plans(tariff *Tariff) []plan {
	plans, licensed := []plan{{Tariff: tariff}}, uint64(0)
	for i, weight := range tariff.Weights {
		if weight > 0 && t.list[i].Fee > 0 {
			plans, licensed = append(plans, plan{Tariff: tariff, avoid: 1 << i}), licensed|1<<i
		}
	}
	if len(plans) > 2 {
		plans = append(plans, plan{Tariff: tariff, avoid: licensed})
	}
	if tariff.Cap > 0 && slices.Max(append([]float64{0}, tariff.Weights...)) > 0 {
		plans = append(plans, plan{Tariff: tariff, untaxed: true})
	}
	return plans
}

func banned(cost float64) bool { return cost > math.MaxFloat64 }
