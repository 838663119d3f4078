package model

import (
	"context"
	"fmt"
	"slices"

	"tollscape/model/emission"
	"tollscape/model/exposure"
)

// An Indicator is one figure that sums up an outcome. This one table feeds the
// window, the command line and the JSON.
type Indicator struct {
	Key, Topic, Label string
	Unit              Unit
	Better            Direction
	// value returns false where the study lacks the data for it.
	value func(r *Result, o *Outcome) (float64, bool)
}

// A Unit is what an indicator counts in.
type Unit string

// The units.
const (
	Count        Unit = ""
	Ratio        Unit = "ratio"
	Share        Unit = "share"
	Minutes      Unit = "min"
	Money        Unit = "money"
	VehicleHours Unit = "veh·h"
	VehicleKm    Unit = "veh·km"
	Kilograms    Unit = "kg"
	Grams        Unit = "g"
	Inhaled      Unit = "µg"
	SquareKm     Unit = "km²"
	Micrograms   Unit = "µg/m³"
	Density      Unit = "veh/km a lane"
	LaneFlow     Unit = "veh/h a lane"
)

// A Direction says which way an indicator is good.
type Direction int

// The directions.
const (
	Neither Direction = 0
	Lower   Direction = -1
	Higher  Direction = 1
)

// Indicators lists them all. The list must not be changed.
func Indicators() []Indicator { return indicators }

// FindIndicator returns the indicator with a key.
func FindIndicator(key string) (Indicator, bool) {
	i := slices.IndexFunc(indicators, func(in Indicator) bool { return in.Key == key })
	if i < 0 {
		return Indicator{}, false
	}
	return indicators[i], true
}

// Of returns the indicator without and with the scheme, and false where the
// study lacks the data for it.
func (in Indicator) Of(r *Result) (before, after float64, ok bool) {
	before, ok = in.value(r, r.Before)
	after, _ = in.value(r, r.After)
	return before, after, ok
}

// IncomeLabel names an income group, counted from zero.
func IncomeLabel(group int) string {
	return [exposure.IncomeGroups]string{"Lowest", "2nd", "3rd", "4th", "Highest"}[group]
}

var indicators = slices.Concat(
	[]Indicator{
		{"car_trips", "Traffic", "Trips by car", Count, Neither, always(func(_ *Result, o *Outcome) float64 { return o.total.Car })},
		{"entries", "Traffic", "Vehicles entering", Count, Lower, entries},
		{"toll_passages", "Traffic", "Vehicles at toll points", Count, Lower, always(passages)},
		{"vehicle_hours", "Traffic", "Time on the road", VehicleHours, Lower, vehicleHours},
		{"vehicle_km", "Traffic", "Distance driven", VehicleKm, Lower, vehicleKm},
		{"queue_vehicle_hours", "Traffic", "Queuing (an estimate where static)", VehicleHours, Lower, queueHours},
		{"deviation", "Traffic", "Car trips added or taken away", Count, Lower, always(func(_ *Result, o *Outcome) float64 { return o.total.deviation })},
		{"unrouted_trips", "Traffic", "Trips with no route", Count, Lower, always(func(_ *Result, o *Outcome) float64 { return o.unrouted })},
		{"gap", "Traffic", "Equilibrium gap", Ratio, Neither, always(func(_ *Result, o *Outcome) float64 { return o.traffic.gap() })},

		{"travelers", "Modes", "Trips by all modes", Count, Neither, given(hasModes, always(func(_ *Result, o *Outcome) float64 { return o.total.Travelers() }))},
		{"share_car", "Modes", "Share by car", Share, Neither, given(hasModes, share(func(l *ledger) float64 { return l.Car }))},
		{"share_transit", "Modes", "Share by transit", Share, Higher, given(hasModes, share(func(l *ledger) float64 { return l.Transit }))},
		{"share_taxi", "Modes", "Share by taxi", Share, Neither, given(hasTaxis, share(func(l *ledger) float64 { return l.Taxi }))},
		{"share_park_and_ride", "Modes", "Share by park-and-ride", Share, Higher, given(hasSites, share(func(l *ledger) float64 { return l.ParkAndRide }))},
		{"park_and_ride_trips", "Modes", "Trips by park-and-ride", Count, Higher, given(hasSites, always(func(_ *Result, o *Outcome) float64 { return o.total.ParkAndRide }))},

		{"charged_links", "Money", "Charged links", Count, Neither, always(func(r *Result, o *Outcome) float64 { return when(o == r.After, float64(r.Charges.ChargedLinks())) })},
		{"toll_points", "Money", "Toll points", Count, Neither, always(func(r *Result, o *Outcome) float64 { return when(o == r.After, float64(r.Charges.TollPoints())) })},
		{"revenue", "Money", "Revenue", Money, Higher, revenue},
		{"parking_revenue", "Money", "Of which at park-and-ride sites", Money, Higher, given(hasSites, always(func(_ *Result, o *Outcome) float64 { return o.parking }))},
		{"scheme_cost", "Money", "Cost of the toll points", Money, Lower, always(schemeCost)},
		{"net_revenue", "Money", "Net revenue", Money, Higher, always(func(r *Result, o *Outcome) float64 { return o.paid - schemeCost(r, o) })},
		{"surplus_change", "Money", "Gain to travelers", Money, Higher, surplus},
		{"surplus_half_change", "Money", "The same, by the rule of a half", Money, Higher, always(func(_ *Result, o *Outcome) float64 { return o.total.Half })},
		{"welfare_change", "Money", "Welfare: that gain plus net revenue", Money, Higher, always(welfare)},
		{"welfare_health_change", "Money", "Welfare with the gain in health", Money, Higher, ofResidents(welfareWithHealth)},
		{"social_welfare_min", "Money", "Social welfare of the three-mode model", Minutes, Higher, given(hasTaxis, always(socialWelfare))},

		{"first_best_welfare", bestTopic, "Welfare that they would gain", Money, Neither, given(hasFirstBest, always(func(r *Result, o *Outcome) float64 {
			return when(o == r.After, welfareWithHealth(r, r.firstBest))
		}))},
		{"first_best_share", bestTopic, "Share of it that the scheme gains", Share, Higher, given(hasFirstBest, firstBestShare)},
		{"first_best_vehicle_hours", bestTopic, "Time on the road under them", VehicleHours, Neither, given(hasFirstBest, func(r *Result, o *Outcome) (float64, bool) {
			if o == r.After {
				o = r.firstBest
			}
			return vehicleHours(r, o)
		})},
	},
	peakIndicators(),
	stepIndicators(),
	rationIndicators(),
	peopleIndicators(),
	countIndicators(),
	emissionIndicators(),
	limitIndicators(),
	annualIndicators(),
	equityIndicators(),
	exposureIndicators("", "All residents", func(r *exposure.Report) *exposure.Summary { return &r.All }),
	exposureIndicators("_inside", "Residents inside the cordon", func(r *exposure.Report) *exposure.Summary { return &r.Inside }),
	exposureIndicators("_outside", "Residents just outside", func(r *exposure.Report) *exposure.Summary { return &r.JustOutside }),
	incomeIndicators(),
	decileIndicators(),
)

const bestTopic = "Marginal-cost tolls on every link"

func emissionIndicators() []Indicator {
	var list []Indicator
	for _, where := range []struct {
		key, label string
		part       func(inside float64) float64
	}{
		{"", "", func(float64) float64 { return 1 }},
		{"_inside", " inside the cordon", func(inside float64) float64 { return inside }},
		{"_outside", " outside it", func(inside float64) float64 { return 1 - inside }},
	} {
		for p := range emission.Pollutant(emission.Pollutants) {
			m := overLinks(func(r *Result, l int, out *LinkOutcome) float64 {
				return where.part(r.Charges.Share[l]) * out.Grams[p] / 1000
			})
			if where.key != "" {
				m = given(hasCordons, m)
			}
			list = append(list, Indicator{p.Key() + where.key + "_kg", "Emissions", p.String() + " emitted" + where.label, Kilograms, Lower, m})
		}
	}
	weighted := overLinks(func(r *Result, _ int, out *LinkOutcome) (sum float64) {
		for p, grams := range out.Grams {
			sum += r.Study.Settings.Weights[p] * grams / 1000
		}
		return sum
	})
	return append(list, Indicator{"weighted_sum_kg", "Emissions", "Weighted sum of the pollutants", Kilograms, Lower, weighted}, Indicator{"weighted_emissions_kg", "Emissions", "Weighted sum of the three-mode model", Kilograms, Lower,
		given(hasTaxis, always(func(_ *Result, o *Outcome) float64 { return o.weighted / 1000 }))})
}

func incomeIndicators() []Indicator {
	var list []Indicator
	for g := range exposure.IncomeGroups {
		suffix, topic := fmt.Sprintf("_income%d", g+1), IncomeLabel(g)+" fifth by income"
		borne := func(of func(Burden) float64) measure {
			return func(r *Result, o *Outcome) (float64, bool) {
				burdens, err := r.ByIncome(context.Background(), o)
				if err != nil || burdens == nil {
					return 0, false
				}
				return of(burdens[g]), true
			}
		}
		list = append(append(list, exposureIndicators(suffix, topic, func(r *exposure.Report) *exposure.Summary { return &r.ByIncome[g] })...),
			Indicator{"paid" + suffix, topic, "Charges paid", Money, Lower, borne(func(b Burden) float64 { return b.Paid })},
			Indicator{"gain" + suffix, topic, "Gain as travelers", Money, Higher, borne(func(b Burden) float64 { return b.Gain })})
	}
	rest := func(all measure, of func(Burden) float64) measure {
		return func(r *Result, o *Outcome) (float64, bool) {
			burdens, err := r.ByIncome(context.Background(), o)
			left, _ := all(r, o)
			for _, b := range burdens {
				left -= of(b)
			}
			return left, err == nil && burdens != nil
		}
	}
	const others = "Travelers from zones with no known income"
	return append(list,
		Indicator{"paid_others", others, "Charges paid", Money, Lower, rest(revenue, func(b Burden) float64 { return b.Paid })},
		Indicator{"gain_others", others, "Gain as travelers", Money, Higher, rest(surplus, func(b Burden) float64 { return b.Gain })})
}

// exposureIndicators describes one group of residents.
func exposureIndicators(suffix, topic string, group func(*exposure.Report) *exposure.Summary) []Indicator {
	of := func(field func(*exposure.Summary, *Settings) float64) measure {
		return func(r *Result, o *Outcome) (float64, bool) {
			s := group(&o.Exposure)
			return field(s, &r.Study.Settings), s.People > 0
		}
	}
	return []Indicator{
		{"residents" + suffix, topic, "Residents", Count, Neither,
			of(func(s *exposure.Summary, _ *Settings) float64 { return s.People })},
		{"mean_no2" + suffix + "_ugm3", topic, "NO2 at home, with background", Micrograms, Lower,
			of(func(s *exposure.Summary, _ *Settings) float64 { return s.NO2 })},
		{"mean_nox" + suffix + "_ugm3", topic, "NOx at home, from roads", Micrograms, Lower,
			of(func(s *exposure.Summary, _ *Settings) float64 { return s.NOx })},
		{"mean_pm25" + suffix + "_ugm3", topic, "PM2.5 at home, with background", Micrograms, Lower,
			of(func(s *exposure.Summary, settings *Settings) float64 { return s.PM25 + settings.BackgroundPM25 })},
		{"intake" + suffix + "_g", topic, "Road NOx inhaled", Grams, Lower,
			of(func(s *exposure.Summary, _ *Settings) float64 { return s.IntakeNOx })},
		{"intake_pm25" + suffix + "_g", topic, "Road PM2.5 inhaled", Grams, Lower,
			of(func(s *exposure.Summary, _ *Settings) float64 { return s.IntakePM25 })},
		{"atkinson" + suffix, topic, "Inequality of intake (Atkinson)", Ratio, Lower,
			of(func(s *exposure.Summary, _ *Settings) float64 { return s.Atkinson })},
	}
}
