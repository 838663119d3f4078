package compare

import (
	"context"
	"errors"
	"fmt"

	"tollscape/model"
	"tollscape/model/scheme"
	"tollscape/ui/plain"
)

// A Sweep is a scheme at rising tolls. All its rates move together.
type Sweep struct {
	Scheme scheme.Scheme
	// Axis names the rate that stands for them, and Now is the scheme's own, both as a planner reads them.
	Axis string
	Now  float64
	// Levels are of that rate, and Tables has one scheme each.
	Levels []float64
	Tables []*Table
}

// MaxLevels bounds the steps of a sweep.
const MaxLevels = 101

// NewSweep evaluates a scheme at so many levels, from nothing to a multiple of its own. It tells of each as it comes.
func NewSweep(ctx context.Context, study *model.Study, s scheme.Scheme, multiple float64, levels int, options model.Options, each func(Sweep)) (Sweep, error) {
	lead, onLinks := s.Lead()
	units := plain.UnitsOf(study)
	sweep := Sweep{Scheme: s, Now: lead.Rate * units.RateScale(lead.Kind), Axis: "Toll, " + units.Currency + " " + units.Phrase(lead.Kind)}
	switch within := multiple > 0 && multiple <= scheme.MaxFactor; {
	case lead.Rate == 0:
		return sweep, errors.New("the scheme has no toll to vary: give it one first")
	case !within || levels < 2 || levels > MaxLevels:
		return sweep, fmt.Errorf("a sweep takes from 2 to %d levels, up to at most %d times the toll", MaxLevels, scheme.MaxFactor)
	case onLinks:
		sweep.Axis = "Highest link toll, " + units.Currency
	}
	if options.Cache == nil {
		options.Cache = new(model.Cache)
	}
	for i := range levels {
		factor := multiple * float64(i) / float64(levels-1)
		r, err := model.Evaluate(ctx, study, s.Scaled(factor), options)
		if err != nil {
			return sweep, err
		}
		options.Start = r
		sweep.Levels, sweep.Tables = append(sweep.Levels, factor*sweep.Now), append(sweep.Tables, NewTable(r))
		each(sweep)
	}
	return sweep, nil
}

// Values returns an indicator at each level, and false unless all have it.
func (s Sweep) Values(key string) (values []float64, known bool) {
	for _, t := range s.Tables {
		row, found := t.Row(key)
		if !found {
			return nil, false
		}
		values = append(values, row.Cells[1].After)
	}
	return values, values != nil
}

// Caveats returns the gravest of its levels'.
func (s Sweep) Caveats() (text string) {
	for _, t := range s.Tables {
		if len(t.Caveats) > len(text) {
			text = t.Caveats
		}
	}
	return text
}

// Usual returns four indicators that a toll is usually set by, of those that the sweep has.
func (s Sweep) Usual() (list []model.Indicator) {
	for _, key := range []string{"welfare_change", "net_revenue", "intake_g", "vehicle_hours", "car_trips"} {
		if _, known := s.Values(key); known && len(list) < 4 {
			list = append(list, plain.Indicator(key))
		}
	}
	return list
}
