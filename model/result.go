package model

import (
	"slices"

	"github.com/paulmach/orb"

	"tollscape/geo"
	"tollscape/model/assign"
	"tollscape/model/emission"
	"tollscape/model/exposure"
	"tollscape/model/scheme"
)

// A Result is a scheme's outcome beside the baseline's. It is only to be read.
type Result struct {
	Study         *Study
	Scheme        scheme.Scheme
	Charges       *scheme.Charges
	Before, After *Outcome
	Warnings      []Warning
	// Seconds is how long each stage took.
	Seconds map[Stage]float64
	// Grid covers the study, and is where exposure is summed. It is empty, and
	// Residents is nil, where the air was not computed.
	Grid geo.Grid
	// Residents is nil for a study with no population.
	Residents *exposure.Residents

	sources *sources
}

// An Outcome is the state of the city with or without a scheme.
type Outcome struct {
	// Links is in the order of the network's.
	Links []LinkOutcome
	// Receptors is in the order of the study's.
	Receptors []Concentrations
	Exposure  exposure.Report

	traffic *assign.Solution
	// toll is nil in the baseline.
	toll []float64
	// surplus is travelers' gain over the baseline, in money.
	surplus float64
	fields  fields
}

// A LinkOutcome is what happens on one link in the period.
type LinkOutcome struct {
	// Flow is in vehicles over the period.
	Flow float64
	Time float64
	// Speed is in km/h, and zero for a link that takes no time.
	Speed float64
	// Queue estimates the vehicles left waiting at the end of the period, and
	// QueueLength the road that they fill.
	Queue, QueueLength float64
	// Grams is the period's emissions.
	Grams emission.Amounts
}

// A Warning is something that the planner should know about a result.
type Warning struct {
	Text string
	// Places is where on the map it applies, if anywhere.
	Places []orb.Point
}

// Converged reports whether both equilibria reached the study's gap.
func (r *Result) Converged() bool { return r.Before.traffic.Converged && r.After.traffic.Converged }

// HasAir reports whether concentrations were computed.
func (r *Result) HasAir() bool { return r.sources != nil }

// Reuse returns the result under the names of another study and scheme, or
// false if they differ from its own in anything that moves a figure.
func (r *Result) Reuse(study *Study, s scheme.Scheme) (*Result, bool) {
	old := r.Study
	settings := study.Settings
	settings.Currency, settings.Miles = old.Settings.Currency, old.Settings.Miles
	if study.Network != old.Network || study.Demand != old.Demand || settings != old.Settings ||
		!Same(study.Population, old.Population) || !Same(study.Weather, old.Weather) || !s.SameCharges(r.Scheme) ||
		!slices.EqualFunc(study.Receptors, old.Receptors, func(a, b Receptor) bool { return a.Point == b.Point }) {
		return nil, false
	}
	reused := *r
	reused.Study, reused.Scheme = study, s
	reused.Warnings = reused.warnings()
	return &reused, true
}
