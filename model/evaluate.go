package model

import (
	"cmp"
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
	// Start, if set, is a result of the same Cache to start from, in place of the baseline.
	Start *Result
	// LooseGap, if above the study's gap, is where the scheme's equilibrium stops.
	LooseGap float64
	// Only, if set, lists all that will be read of the result. The rest may be left out.
	Only []Indicator
	// Period names the one period to report on; it is empty for all together. The
	// equilibrium is of all in either case.
	Period string
	// FirstBest also solves marginal-cost tolls on every link, to measure the scheme by. It is
	// passed over unless the study HasFirstBest.
	FirstBest bool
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
	ReceptorsStage  Stage = "receptors"
	ExposureStage   Stage = "exposure"
	PeopleStage     Stage = "people"
	FirstBestStage  Stage = "first_best"
)

// An evaluation is the working state of one call of Evaluate.
type evaluation struct {
	*Result
	Options
	before, after *traffic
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
	e, err := begin(study, s, options)
	if err != nil {
		return nil, err
	}
	steps := []step{{BaselineStage, 3, e.solveBaseline}, {TrafficStage, 4, e.solveScheme}}
	if e.isPart() {
		steps = append(steps, step{EmissionsStage, 3, e.wholeDay})
	}
	steps = append(steps, e.consequences()...)
	if options.FirstBest && study.HasFirstBest() {
		steps = append(steps, step{FirstBestStage, 6, e.solveFirstBest})
	}
	if err := e.run(ctx, steps); err != nil {
		return nil, err
	}
	e.Warnings = e.warnings()
	return e.Result, nil
}

// consequences are the steps that follow from the equilibria.
func (e *evaluation) consequences() []step {
	steps := []step{{EmissionsStage, 0.5, e.tally}}
	depth := e.depth(e.Study)
	if depth == toEmissions {
		return steps
	}
	steps = append(steps, step{DispersionStage, 2, e.disperse}, step{ReceptorsStage, 0.1 + float64(len(e.Study.Receptors))/500, e.readReceptors})
	if depth == toReceptors {
		return steps
	}
	if steps = append(steps, step{ExposureStage, 0.5, e.expose}); depth == toPeople && e.Study.FollowsPeople() && e.Study.hasPeople() {
		return append(steps, step{PeopleStage, 4, e.live})
	}
	return steps
}

// HasFirstBest reports whether marginal-cost tolls can be solved: all traffic is static, and its trips come from tables.
func (s *Study) HasFirstBest() bool {
	return s.PeakIndex() < 0 && s.Settings.Response != PeopleResponse
}

// wholeDay works out all periods together, for a result that shows one.
func (e *evaluation) wholeDay(ctx context.Context) error {
	day := &evaluation{Result: new(*e.Result), Options: e.Options, before: e.before, after: e.after}
	day.Result.Period, day.periods, day.Seconds, day.day, e.day = "", allPeriods(e.Study), map[Stage]float64{}, day.Result, day.Result
	day.Progress = func(_ Stage, done float64) { e.report(done) }
	return day.run(ctx, day.consequences())
}

func begin(study *Study, s scheme.Scheme, options Options) (*evaluation, error) {
	if err := cmp.Or(study.Settings.Check(), study.CheckTravelers(), study.checkAir()); err != nil {
		return nil, err
	}
	charges, err := study.Lay(s)
	if err == nil {
		err = study.CheckBans(s, charges)
	}
	options.Cache = cmp.Or(options.Cache, new(Cache))
	r := &Result{Study: study, Scheme: s, Charges: charges, Period: options.Period, Seconds: map[Stage]float64{}, periods: allPeriods(study), cache: options.Cache}
	r.day, r.above, r.moments = r, new([SpeciesCount]memo[bool, [2]Extent]), new(shelf[int, *Result])
	if p := study.PeriodIndex(options.Period); p >= 0 {
		r.periods = []int{p}
	} else if options.Period != "" {
		err = fmt.Errorf("the study has no period named %q", options.Period)
	}
	return &evaluation{Options: options, Result: r}, err
}

type step struct {
	stage Stage
	// effort is about how long it takes, beside the others.
	effort float64
	do     func(context.Context) error
}

func (e *evaluation) run(ctx context.Context, steps []step) error {
	done, total := 0.0, 0.0
	for _, s := range steps {
		total += s.effort
	}
	for _, s := range steps {
		e.report = func(share float64) {
			if e.Progress != nil {
				e.Progress(s.stage, (done+share*s.effort)/total)
			}
		}
		e.report(0)
		start := time.Now()
		if err := s.do(ctx); err != nil {
			return err
		}
		e.Seconds[s.stage] = time.Since(start).Seconds()
		done += s.effort
	}
	return ctx.Err()
}
