package model

import "tollscape/model/scheme"

// A measure computes an indicator, and returns false where it lacks its data.
type measure = func(r *Result, o *Outcome) (float64, bool)

func always(of func(r *Result, o *Outcome) float64) measure {
	return func(r *Result, o *Outcome) (float64, bool) { return of(r, o), true }
}

// given makes a measure absent from the results that fail a test.
func given(test func(*Result) bool, m measure) measure {
	return func(r *Result, o *Outcome) (float64, bool) {
		if !test(r) {
			return 0, false
		}
		return m(r, o)
	}
}

func hasModes(r *Result) bool { return r.Study.Settings.Response.HasModes() }

func hasTaxis(r *Result) bool { return r.Study.Settings.Response == ThreeModeResponse }

func hasSites(r *Result) bool { return len(r.Scheme.Sites) > 0 }

func hasCordons(r *Result) bool { return len(r.Scheme.Cordons) > 0 }

func hasFirstBest(r *Result) bool { return r.firstBest != nil }

// overLinks sums a term over the links.
func overLinks(term func(r *Result, l int, out *LinkOutcome) float64) measure {
	return always(func(r *Result, o *Outcome) float64 {
		total := 0.0
		for l := range o.Links {
			total += term(r, l, &o.Links[l])
		}
		return total
	})
}

func when(condition bool, value float64) float64 {
	if condition {
		return value
	}
	return 0
}

var (
	revenue      = always(func(_ *Result, o *Outcome) float64 { return o.paid })
	surplus      = always(func(_ *Result, o *Outcome) float64 { return o.total.Surplus })
	vehicleHours = overLinks(func(_ *Result, _ int, out *LinkOutcome) float64 { return out.Flow * out.Time / 3600 })
	vehicleKm    = overLinks(func(r *Result, l int, out *LinkOutcome) float64 {
		return out.Flow * r.Study.Network.Links[l].Length / 1000
	})
	entries    = overLinks(func(r *Result, l int, out *LinkOutcome) float64 { return when(r.Charges.Entry[l], out.Flow-out.Buses) })
	queueHours = overLinks(func(_ *Result, _ int, out *LinkOutcome) float64 { return out.QueueHours })
	// existingTolls is the change in what the network's own tolls take.
	existingTolls = overLinks(func(r *Result, l int, out *LinkOutcome) float64 {
		before := &r.Before.Links[l]
		return r.Study.Network.Links[l].Toll * (out.Flow - out.Buses - before.Flow + before.Buses)
	})
)

func passages(r *Result, o *Outcome) float64 {
	total, seen := 0.0, map[int]bool{}
	for _, p := range r.Charges.Points {
		if p.Status == scheme.Charged && !seen[p.Link] {
			total, seen[p.Link] = total+o.Links[p.Link].Flow-o.Links[p.Link].Buses, true
		}
	}
	return total
}

func share(of func(*ledger) float64) measure {
	return always(func(_ *Result, o *Outcome) float64 { return of(&o.total) / max(o.total.Travelers(), 1e-12) })
}

// schemeCost is the day's, or a period's part of it by its hours.
func schemeCost(r *Result, o *Outcome) float64 {
	day := 0.0
	for _, p := range r.Study.Periods {
		day += p.Hours
	}
	return when(o == r.After, r.Scheme.PointCost*float64(r.Charges.TollPoints())*r.Hours()/day)
}

func welfare(r *Result, o *Outcome) float64 {
	existing, _ := existingTolls(r, o)
	return o.total.Surplus + o.paid + existing - schemeCost(r, o)
}

func welfareWithHealth(r *Result, o *Outcome) float64 { return welfare(r, o) + r.Before.harm - o.harm }

func firstBestShare(r *Result, o *Outcome) (float64, bool) {
	best := welfareWithHealth(r, r.firstBest)
	return welfareWithHealth(r, o) / max(best, 1e-12), best > 1e-9
}

// socialWelfare is equation 24 of Afandizadeh and Abdolmanafi (2016), in minutes.
func socialWelfare(_ *Result, o *Outcome) float64 {
	spent := 0.0
	for _, l := range o.Links {
		spent += (l.Flow + 0.2*l.Buses) * l.Time
	}
	return (o.benefit - spent) / 60
}

func maxNO2(_ *Result, o *Outcome) (float64, bool) {
	highest := o.Exposure.All.MaxNO2
	for _, c := range o.Receptors {
		highest = max(highest, c.Mean[NO2])
	}
	return highest, highest > 0
}
