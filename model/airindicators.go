package model

import (
	"context"
	"fmt"

	"tollscape/model/emission"
	"tollscape/model/exposure"
)

func hasResidents(r *Result) bool { return r.Residents != nil }

func hasReceptors(r *Result) bool { return r.HasAir() && len(r.Study.Receptors) > 0 }

func hasIncomes(r *Result) bool { return r.Before.Exposure.ByIncome[0].People > 0 }

func ofResidents(of func(r *Result, o *Outcome) float64) measure {
	return given(hasResidents, always(of))
}

func limitIndicators() []Indicator {
	const topic = "Limits"
	var list []Indicator
	for _, s := range []Species{NO2, PM25} {
		above := func(of func(Extent) float64) measure {
			return func(r *Result, o *Outcome) (float64, bool) {
				before, after, err := r.Above(context.Background(), s)
				if o == r.After {
					return of(after), err == nil
				}
				return of(before), err == nil
			}
		}
		list = append(list,
			Indicator{"area_above_" + s.Key() + "_km2", topic, "Area above the annual " + s.String() + " limit", SquareKm, Lower, above(func(e Extent) float64 { return e.Area / 1e6 })},
			Indicator{"people_above_" + s.Key(), topic, "Residents above the annual " + s.String() + " limit", Count, Lower,
				given(hasResidents, above(func(e Extent) float64 { return e.People }))})
	}
	return append(list,
		Indicator{"receptors_failing", topic, "Receptors that miss their limit", Count, Lower, given(hasReceptors, always(func(_ *Result, o *Outcome) (failing float64) {
			for _, reading := range o.Receptors {
				failing += when(!reading.Met, 1)
			}
			return failing
		}))},
		Indicator{"receptors_shortfall", topic, "By how much they miss it, summed", Share, Lower, given(hasReceptors, always(func(_ *Result, o *Outcome) (sum float64) {
			for _, reading := range o.Receptors {
				sum += reading.Shortfall
			}
			return sum
		}))},
		Indicator{"area_worse_km2", topic, "Area with over 1% more road NOx", SquareKm, Lower,
			given((*Result).HasAir, always(func(r *Result, o *Outcome) float64 { return r.worse(o) / 1e6 }))},
		Indicator{"people_worse", topic, "Residents with over 1% more", Count, Lower, ofResidents(func(_ *Result, o *Outcome) float64 { return o.Fortunes.All.Worse })},
		Indicator{"people_better", topic, "Residents with over 1% less", Count, Higher, ofResidents(func(_ *Result, o *Outcome) float64 { return o.Fortunes.All.Better })})
}

func annualIndicators() []Indicator {
	const topic = "In a year"
	yearly := func(m measure) measure {
		return func(r *Result, o *Outcome) (float64, bool) {
			value, ok := m(r, o)
			return value * r.Study.Settings.Days, ok
		}
	}
	list := []Indicator{
		{"annual_life_years_lost", topic, "Years of life lost to road PM2.5", Ratio, Lower, ofResidents(lifeYears)},
		{"annual_health_cost", topic, "Their value", Money, Lower, ofResidents(func(r *Result, o *Outcome) float64 { return lifeYears(r, o) * r.Study.Settings.LifeYear })},
		{"annual_revenue", topic, "Revenue", Money, Higher, yearly(revenue)},
		{"annual_welfare_change", topic, "Welfare", Money, Higher, yearly(always(welfare))},
	}
	for _, p := range []emission.Pollutant{emission.NOx, emission.PM25, emission.CO2} {
		emitted := overLinks(func(_ *Result, _ int, out *LinkOutcome) float64 { return out.Grams[p] / 1000 })
		list = append(list, Indicator{"annual_" + p.Key() + "_kg", topic, p.String() + " emitted", Kilograms, Lower, func(r *Result, o *Outcome) (float64, bool) {
			own, rest := r.annual()
			now, _ := emitted(r, o)
			before, _ := emitted(r, r.Before)
			return (own*now + rest*before) * hoursInYear / r.Hours(), true
		}})
	}
	for i, in := range list {
		list[i].value = func(r *Result, o *Outcome) (float64, bool) { return in.value(r.day, r.inDay(o)) }
	}
	return list
}

func equityIndicators() []Indicator {
	const topic = "All residents"
	return []Indicator{
		{"max_no2_ugm3", topic, "Highest NO2, with background", Micrograms, Lower, maxNO2},
		{"atkinson_between_incomes", topic, "Inequality between income groups", Ratio, Lower,
			given(hasIncomes, always(func(_ *Result, o *Outcome) float64 { return o.Exposure.AtkinsonBetweenIncomes }))},
		{"atkinson_within_incomes", topic, "Inequality within them", Ratio, Lower,
			given(hasIncomes, always(func(_ *Result, o *Outcome) float64 { return o.Exposure.AtkinsonWithinIncomes }))},
		{"intake_equity", topic, "Intake and inequality, weighted", Ratio, Lower, ofResidents(intakeAndEquity)},
	}
}

func decileIndicators() []Indicator {
	const topic = "Winners and losers in road NOx, by tenth of income"
	var list []Indicator
	for d := range exposure.Deciles {
		part := func(of func(exposure.Fortune) float64) measure {
			return given(hasIncomes, always(func(_ *Result, o *Outcome) float64 {
				return of(o.Fortunes.ByDecile[d]) / max(o.Fortunes.ByDecile[d].People, 1e-9)
			}))
		}
		list = append(list,
			Indicator{fmt.Sprintf("share_better_decile%d", d+1), topic, DecileLabel(d) + ": better off", Share, Higher, part(func(f exposure.Fortune) float64 { return f.Better })},
			Indicator{fmt.Sprintf("share_worse_decile%d", d+1), topic, DecileLabel(d) + ": worse off", Share, Lower, part(func(f exposure.Fortune) float64 { return f.Worse })})
	}
	return list
}

// DecileLabel names a tenth of the residents by income, counted from zero.
func DecileLabel(decile int) string {
	return [exposure.Deciles]string{"Lowest", "2nd", "3rd", "4th", "5th", "6th", "7th", "8th", "9th", "Highest"}[decile]
}
