package model

import (
	"fmt"
	"math"

	"github.com/paulmach/orb"

	"tollscape/geo"
	"tollscape/model/exposure"
	"tollscape/model/scheme"
)

// A Result is a scheme's outcome beside the baseline's. It is only to be read.
type Result struct {
	Study   *Study
	Scheme  scheme.Scheme
	Charges *scheme.Charges
	// Period names the one period that it covers; it is empty for all.
	Period        string
	Before, After *Outcome
	Warnings      []Warning
	// Seconds is how long each stage took.
	Seconds map[Stage]float64
	// Grid covers the study, and is where exposure is summed. It is empty, and
	// Residents is nil, where the air was not computed.
	Grid geo.Grid
	// Residents is nil for a study with no population.
	Residents *exposure.Residents
	// Inhaling is the residents of each cell, as so many who breathe as the average one does.
	Inhaling *geo.Raster

	periods []int
	// moment is one more than the interval of the peak that it is of, or zero.
	moment  int
	moments *shelf[int, *Result]
	// day is the result for all periods, which is where every annual figure comes from.
	// It may be this one.
	day   *Result
	above *[SpeciesCount]memo[bool, [2]Extent]
	// firstBest is nil unless it was asked for.
	firstBest *Outcome
	air       *atmosphere
	streets   *streets
	// reach is the intake factors, by period and source: the concentration from one
	// µg/s, summed over the residents by how much they inhale. harmReach is by how much they are harmed.
	reach, harmReach [][]float64
	cache            *Cache
}

// A Warning is something that the planner should know about a result.
type Warning struct {
	Text string
	// Places is where on the map it applies, if anywhere.
	Places []orb.Point
}

func allPeriods(s *Study) []int {
	periods := make([]int, len(s.Periods))
	for p := range periods {
		periods[p] = p
	}
	return periods
}

// isPart reports whether the result leaves out some of the study's periods.
func (r *Result) isPart() bool { return len(r.periods) < len(r.Study.Periods) || r.moment > 0 }

// inDay returns the whole day's outcome that one of the result's is part of.
func (r *Result) inDay(o *Outcome) *Outcome {
	if o == r.Before {
		return r.day.Before
	}
	return r.day.After
}

// Hours is the length of the periods that the result covers.
func (r *Result) Hours() float64 {
	hours := 0.0
	for _, p := range r.periods {
		hours += r.hoursOf(p)
	}
	return hours
}

// When names the hours that the result covers, as in "07:00–19:00".
func (r *Result) When() string {
	if r.moment > 0 {
		return r.momentClock()
	}
	span := r.Study.Periods[r.periods[0]]
	for _, p := range r.periods[1:] {
		next := r.Study.Periods[p]
		if math.Abs(math.Remainder(next.Start-span.Start-span.Hours, 24)) > 1e-6 {
			return fmt.Sprintf("%d periods, %.3g hours", len(r.periods), r.Hours())
		}
		span.Hours += next.Hours
	}
	return span.Clock()
}

// Converged reports whether the equilibria reached the study's gap.
func (r *Result) Converged() bool {
	return r.Before.traffic.converged() && r.After.traffic.converged() && (r.firstBest == nil || r.firstBest.traffic.converged())
}

// HasAir reports whether concentrations were computed.
func (r *Result) HasAir() bool { return r.air != nil }

// Reuse returns the result under the names of another study and scheme, or
// false if they differ from its own in anything that would take a new run.
func (r *Result) Reuse(study *Study, s scheme.Scheme, period string) (*Result, bool) {
	if period != r.Period || !study.SameWorld(r.Study) || !s.SameCharges(r.Scheme) {
		return nil, false
	}
	reused := *r
	reused.Study, reused.Scheme, reused.moments = study, s, new(shelf[int, *Result])
	reused.Warnings = reused.warnings()
	return &reused, true
}
