package model

import (
	"fmt"
	"math"

	"tollscape/model/assign"
	"tollscape/model/emission"
)

// Settings are a study's assumptions, in the units that Parameters states.
type Settings struct {
	// Currency is the symbol written before amounts.
	Currency string
	// Miles shows distances in miles. It changes no result and no JSON key.
	Miles    bool
	Response Response
	Fleet    emission.Fleet

	PeriodStart, PeriodHours      float64
	ValueOfTime, DistanceWeight   float64
	Elasticity, Gap               float64
	JamSpacing, ConnectorSpeed    float64
	Roughness                     float64
	BackgroundNO2, BackgroundPM25 float64
	Breathing, Indoor             float64
	Aversion, Fringe              float64
}

// A Response is how the number of car trips answers to cost.
type Response string

// The responses.
const (
	// PivotResponse moves the observed table by a constant elasticity.
	PivotResponse Response = "pivot"
	// LinearResponse follows each pair's own straight demand curve.
	LinearResponse Response = "linear"
	// FixedResponse lets drivers change nothing but their routes.
	FixedResponse Response = "fixed"
)

// A Parameter describes one number of the Settings.
type Parameter struct {
	Key, Topic, Label string
	// Unit has ¤ in the place of the study's currency.
	Unit              string
	Default, Min, Max float64
	Source            string
	// In finds the parameter in a Settings.
	In func(*Settings) *float64
}

const (
	assumed   = "Our assumption"
	roman     = "Rodríguez Román (2015)"
	travel    = "Travel"
	theAir    = "Air"
	thePeople = "People"
)

var parameters = []Parameter{
	{"period_start", travel, "The period starts at", "o'clock", 8, 0, 24, assumed, func(s *Settings) *float64 { return &s.PeriodStart }},
	{"period_hours", travel, "The trip table covers", "hours", 1, 0.25, 24, assumed, func(s *Settings) *float64 { return &s.PeriodHours }},
	{"value_of_time", travel, "Value of time", "¤ an hour", 15, 0.01, 1e7, assumed, func(s *Settings) *float64 { return &s.ValueOfTime }},
	{"distance_weight", travel, "Cost of distance", "min per km", 0, 0, 100, assumed, func(s *Settings) *float64 { return &s.DistanceWeight }},
	{"elasticity", travel, "Cost elasticity of car trips", "", -0.3, -3, 0, assumed, func(s *Settings) *float64 { return &s.Elasticity }},
	{"jam_spacing", travel, "Road taken by a queued vehicle", "m", 7.5, 2, 30, assumed, func(s *Settings) *float64 { return &s.JamSpacing }},
	{"gap", travel, "Equilibrium gap", "", assign.DefaultGap, 1e-14, 0.1, "Keeps noise out of the maps of change", func(s *Settings) *float64 { return &s.Gap }},
	{"connector_speed", theAir, "Speed on local streets", "km/h", 30, 5, 130, assumed, func(s *Settings) *float64 { return &s.ConnectorSpeed }},
	{"roughness", theAir, "Surface roughness", "cm", 100, 3, 400, assumed, func(s *Settings) *float64 { return &s.Roughness }},
	{"background_no2", theAir, "Background NO2", "µg/m³", 15, 0, 1000, assumed, func(s *Settings) *float64 { return &s.BackgroundNO2 }},
	{"background_pm25", theAir, "Background PM2.5", "µg/m³", 8, 0, 1000, assumed, func(s *Settings) *float64 { return &s.BackgroundPM25 }},
	{"breathing", thePeople, "Air breathed", "m³ a day", 12.2, 1, 100, roman, func(s *Settings) *float64 { return &s.Breathing }},
	{"indoor", thePeople, "Share that gets indoors", "", 2.0 / 3, 0, 1, roman, func(s *Settings) *float64 { return &s.Indoor }},
	{"aversion", thePeople, "Aversion to inequality", "", 0.75, 0, 5, roman, func(s *Settings) *float64 { return &s.Aversion }},
	{"fringe", thePeople, "“Just outside” reaches", "m", 1000, 50, 20000, assumed, func(s *Settings) *float64 { return &s.Fringe }},
}

// Parameters lists every number of the Settings. The list must not be changed.
func Parameters() []Parameter { return parameters }

// Check refuses a value outside the parameter's limits.
func (p Parameter) Check(value float64) error {
	if math.IsNaN(value) || value < p.Min || value > p.Max {
		return fmt.Errorf("%s is %g, but must be from %g to %g", p.Key, value, p.Min, p.Max)
	}
	return nil
}

// DefaultSettings returns the assumptions that an imported study starts with.
func DefaultSettings() Settings {
	s := Settings{Currency: "$", Response: PivotResponse, Fleet: emission.DefaultFleet()}
	for _, p := range parameters {
		*p.In(&s) = p.Default
	}
	return s
}

// Check returns what is wrong with the settings, if anything.
func (s *Settings) Check() error {
	for _, p := range parameters {
		if err := p.Check(*p.In(s)); err != nil {
			return err
		}
	}
	if s.Response != PivotResponse && s.Response != LinearResponse && s.Response != FixedResponse {
		return fmt.Errorf("the demand response is %q, but must be pivot, linear or fixed", s.Response)
	}
	return s.Fleet.Check()
}

// Period names the modeled period by its hours, as in "08:00–09:00".
func (s *Settings) Period() string {
	clock := func(hours float64) string {
		minutes := int(math.Round(hours * 60))
		return fmt.Sprintf("%02d:%02d", minutes/60%24, minutes%60)
	}
	return clock(s.PeriodStart) + "–" + clock(s.PeriodStart+s.PeriodHours)
}
