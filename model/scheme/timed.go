package scheme

import (
	"math"
	"slices"

	"tollscape/model/dynamic"
)

// Timed returns the charges for traffic that is followed through time: the link tolls, and then each cordon's.
func (ch *Charges) Timed() []dynamic.Charge {
	scheduled := func(rules Rules) dynamic.Charge {
		return dynamic.Charge{Share: func(from, to float64) float64 { return rules.Schedule.Mean(from/3600, to/3600) }}
	}
	list := []dynamic.Charge{scheduled(ch.scheme.LinkRules)}
	for l := range ch.linkTolls {
		ch.add(&list[0].Toll, l, ch.linkTolls[l])
		ch.add(&list[0].PerTime, l, ch.linkRates[l]/3600)
	}
	for i, c := range ch.scheme.Cordons {
		timed := scheduled(c.Rules)
		timed.Fee, timed.Area = c.License(), make([]bool, len(ch.net.Links))
		for _, p := range ch.cordons[i].links {
			ch.add(&timed.Toll, p.link, ch.passageToll(c, p))
			ch.add(&timed.PerTime, p.link, p.share*c.Rate(Time)/3600)
			ch.add(&timed.PerDelay, p.link, p.share*c.Rate(Delay)/3600)
			timed.Area[p.link] = true
		}
		for l, link := range ch.net.Links {
			timed.Area[l] = timed.Area[l] || ch.net.Nodes[link.From].Zone && ch.cordons[i].inside[link.From]
		}
		list = append(list, timed)
	}
	return list
}

// TimedTariffs is Tariffs for the charges of Timed.
func (ch *Charges) TimedTariffs(who Travelers) (tariffs []*dynamic.Tariff, of func(from, to int32) int, err error) {
	standings, of, err := ch.standings(who)
	for _, s := range standings {
		t := &dynamic.Tariff{Weights: []float64{ch.scheme.LinkRules.factor(who) * who.Seconds}, Cap: ch.scheme.Cap * who.Seconds, Other: slices.Clone(who.Other)}
		for i := range ch.scheme.Cordons {
			seconds, banned := ch.terms(i, who, s)
			t.Weights = append(t.Weights, seconds)
			for k := 0; banned && k < len(ch.cordons[i].links); k++ {
				ch.add(&t.Other, ch.cordons[i].links[k].link, math.Inf(1))
			}
		}
		if !ch.Any() && t.Other == nil {
			t = nil
		}
		tariffs = append(tariffs, t)
	}
	return tariffs, of, err
}
