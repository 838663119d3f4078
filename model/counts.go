package model

import (
	"cmp"
	"context"
	"errors"
	"math"
	"slices"

	"tollscape/model/network"
	"tollscape/model/scheme"
)

// A LinkCount is the vehicles that were seen on a link, or on both directions of a road together.
type LinkCount struct {
	// Link and Other are ids. Other is empty for one direction.
	Link, Other string
	// Period is empty for the mean of all the study's.
	Period string
	Hourly float64
}

// A Counted is a count beside the model, in vehicles an hour.
type Counted struct {
	LinkCount
	// Links are indexes.
	Links   []int
	Modeled float64
}

// GEH is the usual measure of a count's misfit. Under 5 is good.
func (c Counted) GEH() float64 {
	return math.Abs(c.Modeled-c.Hourly) * math.Sqrt(2/max(c.Modeled+c.Hourly, 1e-300))
}

// A Fit is how the model agrees with some counts.
type Fit []Counted

// GoodShare is that of the counts whose GEH is under 5.
func (f Fit) GoodShare() (share float64) {
	for _, c := range f {
		share += when(c.GEH() < 5, 1/float64(len(f)))
	}
	return share
}

// RMSE is in vehicles an hour, and also as a share of the mean count.
func (f Fit) RMSE() (hourly, share float64) {
	squares, sum := 0.0, 1e-300
	for _, c := range f {
		squares, sum = squares+(c.Modeled-c.Hourly)*(c.Modeled-c.Hourly), sum+c.Hourly
	}
	hourly = math.Sqrt(squares / float64(max(len(f), 1)))
	return hourly, hourly * float64(len(f)) / sum
}

// periodsOf returns those that a count is of, and their hours.
func (s *Study) periodsOf(c LinkCount) (periods []int, hours float64) {
	for p, period := range s.Periods {
		if c.Period == "" || c.Period == period.Name {
			periods, hours = append(periods, p), hours+period.Hours
		}
	}
	return periods, hours
}

// compareCounts also notes each link's worst misfit.
func (r *Result) compareCounts(o *Outcome) (fit Fit) {
	if len(r.Study.Counts) == 0 || r.moment > 0 {
		return nil
	}
	index := r.Study.Network.LinksByID()
	for _, count := range r.Study.Counts {
		periods, hours := r.Study.periodsOf(count)
		if periods == nil || slices.ContainsFunc(periods, func(p int) bool { return o.periods[p] == nil }) {
			continue
		}
		c := Counted{LinkCount: count, Links: []int{index[count.Link]}}
		if count.Other != "" {
			c.Links = append(c.Links, index[count.Other])
		}
		for _, l := range c.Links {
			for _, p := range periods {
				c.Modeled += o.periods[p][l].vehicles / hours
			}
		}
		for _, l := range c.Links {
			if misfit := &o.Links[l].Misfit; c.GEH() > math.Abs(*misfit) {
				*misfit = math.Copysign(c.GEH(), c.Modeled-c.Hourly)
			}
		}
		fit = append(fit, c)
	}
	return fit
}

func countIndicators() []Indicator {
	const topic = "Against the counts"
	of := func(value func(Fit) float64) measure {
		return func(_ *Result, o *Outcome) (float64, bool) { return value(o.Counted), len(o.Counted) > 0 }
	}
	return []Indicator{
		{"counts_geh_under_5", topic, "Counts with a GEH under 5", Share, Neither, of(Fit.GoodShare)},
		{"counts_rmse_per_h", topic, "Root-mean-square error, an hour", Count, Neither, of(func(f Fit) float64 {
			hourly, _ := f.RMSE()
			return hourly
		})},
	}
}

// mostAdjustment bounds the factor on any pair's trips, either way.
const mostAdjustment = 4

// AdjustToCounts returns a copy of the study whose trips fit its counts better, by the gradient method of
// Spiess (1990). Each step multiplies a pair's trips, so a pair with none gets none. All classes move alike.
func AdjustToCounts(ctx context.Context, study *Study, progress func(done float64)) (*Study, error) {
	const steps = 20
	if response := study.Settings.Response; response == LinearResponse || response == ThreeModeResponse {
		return nil, errors.New("this study's demand is no table of car trips, so it cannot be adjusted to counts")
	}
	if len(study.Counts) == 0 {
		return nil, errors.New("the study has no counts to adjust its trips to")
	}
	factors, best, least := make([]map[[2]int32]float64, len(study.Periods)), study, math.Inf(1)
	for p := range factors {
		factors[p] = map[[2]int32]float64{}
	}
	for step := range steps + 1 {
		progress(float64(step) / (steps + 1))
		adjusted := study.withFactors(factors)
		trial := *adjusted
		trial.Settings.Traffic, trial.Settings.Response, trial.Settings.Gap = StaticTraffic, FixedResponse, max(study.Settings.Gap, 1e-4)
		r, err := Evaluate(ctx, &trial, scheme.Scheme{}, Options{SkipAir: true})
		if err != nil {
			return nil, err
		}
		rmse, _ := r.Before.Counted.RMSE()
		if rmse > 0.995*least && step > 3 {
			break
		} else if rmse < least {
			best, least = adjusted, rmse
		}
		r.descend(factors)
	}
	return best, nil
}

// descend takes one step: the gradient by pair, its effect on the counts, and the length that is then best.
func (r *Result) descend(factors []map[[2]int32]float64) {
	fit, solution, links := r.Before.Counted, r.Before.traffic.solution, len(r.Study.Network.Links)
	each := func(visit func(count, period, link int, hours float64)) {
		for i, c := range fit {
			periods, hours := r.Study.periodsOf(c.LinkCount)
			for _, p := range periods {
				for _, l := range c.Links {
					visit(i, p, l, hours)
				}
			}
		}
	}
	excess, change := make([]float64, len(factors)*links), make([]float64, len(factors)*links)
	each(func(i, p, l int, hours float64) { excess[p*links+l] += (fit[i].Modeled - fit[i].Hourly) / hours })
	gradients, steepest := make([]map[[2]int32]float64, len(factors)), 1e-300
	for p := range gradients {
		trips := map[[2]int32]float64{}
		gradients[p] = map[[2]int32]float64{}
		solution.EachRoute(p, func(pair network.Pair, route []int32, vehicles float64) {
			key, sum := [2]int32{pair.From, pair.To}, 0.0
			for _, l := range route {
				sum += excess[p*links+int(l)]
			}
			if trips[key] += vehicles; sum != 0 {
				gradients[p][key] += vehicles * sum
			}
		})
		for key := range gradients[p] {
			gradients[p][key] /= trips[key]
			steepest = max(steepest, math.Abs(gradients[p][key]))
		}
		solution.EachRoute(p, func(pair network.Pair, route []int32, vehicles float64) {
			moved := vehicles * gradients[p][[2]int32{pair.From, pair.To}]
			for _, l := range route {
				change[p*links+int(l)] -= moved
			}
		})
	}
	effects, along, square := make([]float64, len(fit)), 0.0, 1e-300
	each(func(i, p, l int, hours float64) { effects[i] += change[p*links+l] / hours })
	for i, effect := range effects {
		along, square = along+effect*(fit[i].Hourly-fit[i].Modeled), square+effect*effect
	}
	length := min(along/square, 0.9/steepest)
	for p := range gradients {
		for key, gradient := range gradients[p] {
			factors[p][key] = min(max(cmp.Or(factors[p][key], 1)*(1-length*gradient), 1.0/mostAdjustment), mostAdjustment)
		}
	}
}

// withFactors gives each period whose trips change its own tables, unless the study's one table can take the change.
func (s *Study) withFactors(factors []map[[2]int32]float64) *Study {
	times := func(table *network.Demand, factors map[[2]int32]float64) *network.Demand {
		pairs := slices.Clone(table.Pairs)
		for i, pair := range pairs {
			pairs[i].Trips *= cmp.Or(factors[[2]int32{pair.From, pair.To}], 1)
		}
		return &network.Demand{Pairs: pairs}
	}
	if len(s.Periods) == 1 && !s.Periods[0].Homeward && len(s.Tables) == 0 {
		return s.WithTable(TripTable{Demand: times(s.Demand, factors[0])})
	}
	adjusted := s
	for c, tables := range s.demand() {
		for p, table := range tables {
			if len(factors[p]) > 0 {
				adjusted = adjusted.WithTable(TripTable{Period: s.Periods[p].Name, Class: s.Classes[c].Name, Demand: times(table, factors[p])})
			}
		}
	}
	return adjusted
}
