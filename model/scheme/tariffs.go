package scheme

import (
	"errors"
	"math"
	"slices"

	"tollscape/model/assign"
)

// Travelers are one class in one period.
type Travelers struct {
	Period, Class string
	// Homeward says that their trips end at home, and do not start there.
	Homeward bool
	// Seconds is the time that they would give for one unit of money.
	Seconds float64
	// Other is what each link costs them already, in seconds; nil for nothing.
	Other []float64
}

// standing is where a trip stands with each cordon: a bit for each.
type standing struct{ resident, visiting uint64 }

// Tariffs returns what some travelers may be charged, and the function that picks
// a trip's tariff by its ends. Either is nil where there is no need of it.
func (ch *Charges) Tariffs(who Travelers) (tariffs []*assign.Tariff, of func(from, to int32) int, err error) {
	var discounting, admitting uint64
	for i, c := range ch.scheme.Cordons {
		if c.ResidentDiscount > 0 {
			discounting |= 1 << i
		}
		if Find(c.Rules.Classes, who.Class).Ban == NoThrough {
			admitting |= 1 << i
		}
	}
	if discounting|admitting == 0 {
		if t := ch.tariff(who, standing{}); t != nil {
			tariffs = append(tariffs, t)
		}
		return tariffs, nil, nil
	}
	// Nodes that lie in the same cordons are of one sort.
	var sorts []uint64
	sortOf := make([]int, len(ch.net.Nodes))
	for n := range sortOf {
		var in uint64
		for i, c := range ch.cordons {
			if c.inside[n] {
				in |= 1 << i & (discounting | admitting)
			}
		}
		if sortOf[n] = slices.Index(sorts, in); sortOf[n] < 0 {
			sortOf[n], sorts = len(sorts), append(sorts, in)
		}
	}
	var standings []standing
	var index []int
	for _, from := range sorts {
		for _, to := range sorts {
			s := standing{from & discounting, (from | to) & admitting}
			if who.Homeward {
				s.resident = to & discounting
			}
			if !slices.Contains(standings, s) {
				standings = append(standings, s)
			}
			if index = append(index, slices.Index(standings, s)); len(standings) > assign.MaxTariffs {
				return nil, nil, errors.New("too many cordons have a residents' discount or a ban on through traffic")
			}
		}
	}
	for _, s := range standings {
		tariffs = append(tariffs, ch.tariff(who, s))
	}
	return tariffs, func(from, to int32) int { return index[sortOf[from]*len(sorts)+sortOf[to]] }, nil
}

func (r Rules) factor(who Travelers) float64 {
	return Find(r.Periods, who.Period).Factor * Find(r.Classes, who.Class).Factor
}

// tariff returns nil for trips that face nothing at all.
func (ch *Charges) tariff(who Travelers, s standing) *assign.Tariff {
	t := &assign.Tariff{Other: slices.Clone(who.Other)}
	add := func(list *[]float64, link int, seconds float64) {
		if seconds != 0 && *list == nil {
			*list = make([]float64, len(ch.net.Links))
		}
		if seconds != 0 {
			(*list)[link] += seconds
		}
	}
	linkFactor := ch.scheme.LinkRules.factor(who)
	for l, toll := range ch.linkTolls {
		add(&t.Toll, l, toll*linkFactor*who.Seconds)
	}
	for i, c := range ch.scheme.Cordons {
		seconds, ban := c.Rules.factor(who)*who.Seconds, Find(c.Rules.Classes, who.Class).Ban
		if s.resident>>i&1 == 1 {
			seconds *= 1 - c.ResidentDiscount
		}
		banned := (ban == Banned || ban == NoThrough && s.visiting>>i&1 == 0) && Find(c.Rules.Periods, who.Period).Factor > 0
		for _, p := range ch.cordons[i].links {
			perSecond := seconds * p.share / 3600
			add(&t.Toll, p.link, seconds*ch.passageToll(c, p)-perSecond*c.Rate(Delay)*ch.net.Links[p.link].EmptyTime())
			if add(&t.PerTime, p.link, perSecond*c.Rate(Time, Delay)); banned {
				add(&t.Other, p.link, math.Inf(1))
			}
		}
		if fee := seconds * c.Rate(Area); fee > 0 {
			ch.addFee(t, ch.cordons[i], fee)
		}
	}
	if t.Toll != nil || t.PerTime != nil || t.Fees != nil {
		t.Cap = ch.scheme.Cap * who.Seconds
	} else if t.Other == nil {
		return nil
	}
	return t
}

func (ch *Charges) addFee(t *assign.Tariff, c laid, fee float64) {
	if t.Fees == nil {
		t.Area, t.NodeArea = make([]uint8, len(ch.net.Links)), make([]uint8, len(ch.net.Nodes))
	}
	bit := uint8(1) << len(t.Fees)
	t.Fees = append(t.Fees, fee)
	for _, p := range c.links {
		t.Area[p.link] |= bit
	}
	for n, inside := range c.inside {
		if inside {
			t.NodeArea[n] |= bit
		}
	}
}
