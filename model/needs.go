package model

import (
	"slices"
	"strings"
)

// A depth is how far down the chain an evaluation goes.
type depth int

const (
	toEmissions depth = iota
	toReceptors
	// toHomes adds the NOx that all residents together breathe.
	toHomes
	toExposure
	toPeople
)

// depth is what the indicator is computed from.
func (in Indicator) depth() depth {
	switch {
	case in.Topic == peopleTopic || in.Topic == rationTopic:
		return toPeople
	case in.Key == "welfare_health_change":
	case slices.Contains([]string{"Traffic", "Modes", "Money", "Emissions", peakTopic}, in.Topic), in.Unit == Kilograms,
		in.Unit == Money && in.Topic != bestTopic && in.Key != "annual_health_cost":
		return toEmissions
	case strings.HasPrefix(in.Key, "receptors_"):
		return toReceptors
	case slices.Contains([]string{"max_no2_ugm3", "mean_no2_ugm3", "mean_nox_ugm3", "intake_g", "atkinson", "intake_equity"}, in.Key):
		return toHomes
	}
	return toExposure
}

// NeedsAir reports whether the indicator is computed from concentrations.
func (in Indicator) NeedsAir() bool { return in.depth() > toEmissions }

// DependsOnCordon reports whether what the indicator counts, even with no charge, goes by
// where the cordon is.
func (in Indicator) DependsOnCordon() bool {
	return in.Key == "entries" || strings.HasPrefix(in.Key, "zone_") || strings.Contains(in.Key, "_inside") || strings.Contains(in.Key, "_outside")
}

// OfPeople reports whether the indicator is absent unless people are followed.
func (in Indicator) OfPeople() bool { return in.Topic == peopleTopic }

// OfRations reports whether the indicator is absent from a scheme with no districts.
func (in Indicator) OfRations() bool { return in.Topic == rationTopic }

// OfPeak reports whether the indicator is absent with static traffic.
func (in Indicator) OfPeak() bool { return in.Topic == peakTopic }

// NeedsFirstBest reports whether the indicator is absent without Options.FirstBest.
func (in Indicator) NeedsFirstBest() bool { return in.Topic == bestTopic }

// IsSurveyed reports whether the indicator maps the air again on fine cells, which
// takes several times as long as an evaluation.
func (in Indicator) IsSurveyed() bool { return strings.Contains(in.Key, "_above_") }

func (o Options) depth(study *Study) depth {
	if o.SkipAir || !study.Network.Placed {
		return toEmissions
	}
	if o.Only == nil {
		return toPeople
	}
	deepest := toEmissions
	for _, in := range o.Only {
		deepest = max(deepest, in.depth())
	}
	return deepest
}

// ExternalCosts returns, by link, what one more vehicle of the baseline costs others
// in time and in health, in money. Health counts only in a result with exposure.
func (r *Result) ExternalCosts() []float64 {
	links := r.Study.Network.Links
	costs := make([]float64, len(links))
	for l := range links {
		out := &r.Before.Links[l]
		delay := max(0, out.Time-links[l].EmptyTime())
		costs[l] = links[l].Power*delay*r.Study.ValueOfTime()/3600 + out.HealthCost*links[l].Length/1000
	}
	return costs
}

// Pairs counts the pairs of zones over all periods and classes, which is what the
// time of an evaluation grows with.
func (r *Result) Pairs() int { return r.Before.traffic.pairs() }
