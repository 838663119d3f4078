package model

import (
	"context"
	"fmt"
	"time"

	"tollscape/model/scheme"
)

// Options has a useful zero value.
type Options struct {
	// Cache, if set, carries shared work from one evaluation to the next.
	Cache *Cache
	// StartNearest starts from the most similar scheme in the Cache, not from the
	// baseline. It is quicker, but lets earlier evaluations move the result within
	// the gap, so a search that must repeat exactly leaves it off.
	StartNearest bool
	// SkipAir stops after emissions.
	SkipAir bool
	// Progress, if set, hears of each stage and the share of the whole that is done.
	Progress func(stage Stage, done float64)
}

// A Stage is one step of an evaluation.
type Stage string

// The stages, in order.
const (
	BaselineStage   Stage = "baseline"
	TrafficStage    Stage = "traffic"
	EmissionsStage  Stage = "emissions"
	DispersionStage Stage = "dispersion"
	ExposureStage   Stage = "exposure"
)

// An evaluation is the working state of one call of Evaluate.
type evaluation struct {
	*Result
	Options
	// report tells of progress through the current stage, from 0 to 1.
	report func(share float64)
}

// Evaluate works out what happens under a scheme, beside the baseline. It
// changes neither the study nor the scheme, and the result refers to both.
func Evaluate(ctx context.Context, study *Study, s scheme.Scheme, options Options) (result *Result, err error) {
	defer func() {
		if p := recover(); p != nil {
			result, err = nil, fmt.Errorf("internal fault: %v", p)
		}
	}()
	if err := study.Settings.Check(); err != nil {
		return nil, err
	}
	charges, err := scheme.Apply(s, study.Network)
	if err != nil {
		return nil, err
	}
	if options.Cache == nil {
		options.Cache = new(Cache)
	}
	e := &evaluation{Options: options, Result: &Result{Study: study, Scheme: s, Charges: charges, Seconds: map[Stage]float64{}}}
	steps := []step{
		{BaselineStage, 0.3, e.solveBaseline},
		{TrafficStage, 0.7, e.solveScheme},
		{EmissionsStage, 0.72, e.emit},
	}
	if study.Network.Placed && !options.SkipAir {
		steps = append(steps, step{DispersionStage, 0.95, e.disperse}, step{ExposureStage, 1, e.expose})
	}
	if err := e.run(ctx, steps); err != nil {
		return nil, err
	}
	e.Warnings = e.warnings()
	return e.Result, nil
}

type step struct {
	stage Stage
	until float64 // the share of the whole that is done after it
	do    func(context.Context) error
}

func (e *evaluation) run(ctx context.Context, steps []step) error {
	from := 0.0
	for _, s := range steps {
		e.report = func(share float64) {
			if e.Progress != nil {
				e.Progress(s.stage, from+share*(s.until-from))
			}
		}
		e.report(0)
		start := time.Now()
		if err := s.do(ctx); err != nil {
			return err
		}
		e.Seconds[s.stage] = time.Since(start).Seconds()
		from = s.until
	}
	return ctx.Err()
}
