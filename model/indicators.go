package model

import (
	"fmt"
	"slices"

	"tollscape/model/emission"
	"tollscape/model/exposure"
	"tollscape/model/network"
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
	Money        Unit = "money"
	VehicleHours Unit = "veh·h"
	VehicleKm    Unit = "veh·km"
	Kilograms    Unit = "kg"
	Grams        Unit = "g"
	Micrograms   Unit = "µg/m³"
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

type measure = func(r *Result, o *Outcome) (float64, bool)

// overLinks sums a term over the links.
func overLinks(term func(r *Result, o *Outcome, l int, link *network.Link, out *LinkOutcome) float64) measure {
	return func(r *Result, o *Outcome) (float64, bool) {
		total := 0.0
		for l := range o.Links {
			total += term(r, o, l, &r.Study.Network.Links[l], &o.Links[l])
		}
		return total, true
	}
}

func emitted(p emission.Pollutant) measure {
	return overLinks(func(_ *Result, _ *Outcome, _ int, _ *network.Link, out *LinkOutcome) float64 {
		return out.Grams[p] / 1000
	})
}

func when(condition bool, value float64) float64 {
	if condition {
		return value
	}
	return 0
}

var (
	vehicleHours = overLinks(func(_ *Result, _ *Outcome, _ int, _ *network.Link, out *LinkOutcome) float64 {
		return out.Flow * out.Time / 3600
	})
	vehicleKm = overLinks(func(_ *Result, _ *Outcome, _ int, link *network.Link, out *LinkOutcome) float64 {
		return out.Flow * link.Length / 1000
	})
	entries = overLinks(func(r *Result, _ *Outcome, l int, _ *network.Link, out *LinkOutcome) float64 {
		return when(r.Charges.Entry[l], out.Flow)
	})
	passages = overLinks(func(r *Result, _ *Outcome, l int, _ *network.Link, out *LinkOutcome) float64 {
		return when(r.Charges.Toll[l] > 0, out.Flow)
	})
	revenue = overLinks(func(r *Result, o *Outcome, l int, _ *network.Link, out *LinkOutcome) float64 {
		return when(o.toll != nil, r.Charges.Toll[l]*out.Flow)
	})
	// A queue that grows evenly through the period holds half its final size on average.
	queueHours = overLinks(func(r *Result, _ *Outcome, _ int, _ *network.Link, out *LinkOutcome) float64 {
		return out.Queue * r.Study.Settings.PeriodHours / 2
	})
	// existingTolls is the change in what the network's own tolls take.
	existingTolls = overLinks(func(r *Result, _ *Outcome, l int, link *network.Link, out *LinkOutcome) float64 {
		return link.Toll * (out.Flow - r.Before.Links[l].Flow)
	})
)

func carTrips(_ *Result, o *Outcome) (float64, bool) {
	total := 0.0
	for _, trips := range o.traffic.Trips {
		total += trips
	}
	return total, true
}

func welfare(r *Result, o *Outcome) (float64, bool) {
	taken, _ := revenue(r, o)
	existing, _ := existingTolls(r, o)
	return o.surplus + taken + existing, true
}

func maxNO2(_ *Result, o *Outcome) (float64, bool) {
	highest := o.Exposure.All.MaxNO2
	for _, c := range o.Receptors {
		highest = max(highest, c[NO2])
	}
	return highest, highest > 0
}

var indicators = slices.Concat(
	[]Indicator{
		{"car_trips", "Traffic", "Car trips", Count, Neither, carTrips},
		{"entries", "Traffic", "Cars entering", Count, Lower, entries},
		{"toll_passages", "Traffic", "Cars at toll points", Count, Lower, passages},
		{"vehicle_hours", "Traffic", "Time on the road", VehicleHours, Lower, vehicleHours},
		{"vehicle_km", "Traffic", "Distance driven", VehicleKm, Lower, vehicleKm},
		{"queue_vehicle_hours", "Traffic", "Time in queues (estimate)", VehicleHours, Lower, queueHours},
		{"unrouted_trips", "Traffic", "Trips with no route", Count, Lower, func(_ *Result, o *Outcome) (float64, bool) { return o.traffic.Unrouted, true }},
		{"gap", "Traffic", "Equilibrium gap", Ratio, Neither, func(_ *Result, o *Outcome) (float64, bool) { return o.traffic.Gap, true }},

		{"charged_links", "Money", "Charged links", Count, Neither, func(r *Result, o *Outcome) (float64, bool) {
			return when(o.toll != nil, float64(r.Charges.ChargedLinks())), true
		}},
		{"revenue", "Money", "Revenue", Money, Higher, revenue},
		{"surplus_change", "Money", "Gain to travelers", Money, Higher, func(_ *Result, o *Outcome) (float64, bool) { return o.surplus, true }},
		{"welfare_change", "Money", "Gain to travelers plus revenue", Money, Higher, welfare},

		{"nox_kg", "Emissions", "NOx emitted", Kilograms, Lower, emitted(emission.NOx)},
		{"pm25_kg", "Emissions", "PM2.5 emitted", Kilograms, Lower, emitted(emission.PM25)},
		{"co_kg", "Emissions", "CO emitted", Kilograms, Lower, emitted(emission.CO)},
		{"co2_kg", "Emissions", "CO2 emitted", Kilograms, Lower, emitted(emission.CO2)},

		{"max_no2_ugm3", "All residents", "Highest NO2, with background", Micrograms, Lower, maxNO2},
		{"atkinson_between_incomes", "All residents", "Inequality between income groups", Ratio, Lower, func(_ *Result, o *Outcome) (float64, bool) {
			return o.Exposure.AtkinsonBetweenIncomes, o.Exposure.ByIncome[0].People > 0
		}},
	},
	exposureIndicators("", "All residents", func(r *exposure.Report) *exposure.Summary { return &r.All }),
	exposureIndicators("_inside", "Residents inside the cordon", func(r *exposure.Report) *exposure.Summary { return &r.Inside }),
	exposureIndicators("_outside", "Residents just outside", func(r *exposure.Report) *exposure.Summary { return &r.JustOutside }),
	incomeIndicators(),
)

func incomeIndicators() []Indicator {
	var list []Indicator
	for g := range exposure.IncomeGroups {
		list = append(list, exposureIndicators(fmt.Sprintf("_income%d", g+1), IncomeLabel(g)+" fifth by income",
			func(r *exposure.Report) *exposure.Summary { return &r.ByIncome[g] })...)
	}
	return list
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
