package live

import (
	"context"
	"slices"
	"time"

	"tollscape/model"
	"tollscape/model/scheme"
)

// A Runner evaluates the scheme being edited whenever it changes.
type Runner struct {
	// Result is the last one to come in. It is that of the scheme as it now stands
	// only if Current is set.
	Result  *model.Result
	Current bool
	Running bool
	Stage   model.Stage
	Done    float64
	// Err says why the scheme cannot be run.
	Err error
	// Manual is set while edits wait for Run. A slow study sets it by itself, once.
	Manual bool

	dispatch Dispatcher
	onChange func()
	study    *model.Study
	scheme   scheme.Scheme
	period   string
	cache    model.Cache
	worker   Worker
	cancel   context.CancelFunc
	recent   []*model.Result
	// slow is how long an edit may take to answer before the runner turns manual.
	slow   time.Duration
	chosen bool
}

// NewRunner returns a runner that calls onChange when its fields have changed.
func NewRunner(dispatch Dispatcher, onChange func()) *Runner {
	return &Runner{dispatch: dispatch, onChange: onChange, cancel: func() {}, slow: 5 * time.Second}
}

// Follow tells the runner the study, scheme and period as they now stand, and
// what is wrong with the scheme if anything. It cancels the run in progress.
func (r *Runner) Follow(study *model.Study, s scheme.Scheme, period string, fault error) {
	if study == r.study && period == r.period {
		return
	}
	r.cancel()
	r.study, r.scheme, r.period, r.Err, r.Current, r.Running = study, s, period, fault, false, false
	for _, old := range r.recent {
		if reused, ok := old.Reuse(study, s, period); ok {
			r.accept(reused)
			return
		}
	}
	if !r.Manual {
		r.Run()
	}
	r.onChange()
}

// Run evaluates the scheme, unless that is done, under way or impossible.
func (r *Runner) Run() {
	if r.Current || r.Running || r.Err != nil || r.study == nil {
		return
	}
	ctx, cancel := context.WithCancel(context.Background())
	r.cancel, r.Running, r.Stage, r.Done = cancel, true, model.BaselineStage, 0
	// Whatever arrives after a cancellation is about a scheme that has since changed.
	deliver := func(update func()) {
		r.dispatch(func() {
			if ctx.Err() == nil {
				update()
			}
		})
	}
	study, s, period := r.study, r.scheme, r.period
	r.worker.Submit(func() {
		told := time.Now()
		result, err := model.Evaluate(ctx, study, s, model.Options{Cache: &r.cache, StartNearest: true, Period: period, Progress: func(stage model.Stage, done float64) {
			if time.Since(told) > 400*time.Millisecond {
				told = time.Now()
				deliver(func() {
					r.Stage, r.Done = stage, done
					r.onChange()
				})
			}
		}})
		deliver(func() { r.finish(result, err) })
	})
	r.onChange()
}

func (r *Runner) finish(result *model.Result, err error) {
	if r.Running, r.Err = false, err; err != nil {
		r.onChange()
		return
	}
	// The baseline and the first dispersion are paid once, not for each edit.
	if result.Seconds[model.TrafficStage] > r.slow.Seconds() && !r.chosen {
		r.Manual, r.chosen = true, true
	}
	r.recent = slices.Insert(slices.Clone(r.recent[:min(len(r.recent), result.WorthKeeping()-1)]), 0, result)
	r.accept(result)
}

func (r *Runner) accept(result *model.Result) {
	r.Result, r.Current = result, true
	r.onChange()
}

// Cancel stops the run in progress.
func (r *Runner) Cancel() {
	r.cancel()
	r.Running = false
	r.onChange()
}

// SetManual chooses between waiting for Run and running after every edit.
func (r *Runner) SetManual(manual bool) {
	if r.Manual, r.chosen = manual, true; !manual {
		r.Run()
	}
	r.onChange()
}

// WithFirstBest evaluates a result again beside marginal-cost tolls on every link.
// Unlike the other methods, it may be called from any goroutine.
func (r *Runner) WithFirstBest(ctx context.Context, result *model.Result) (*model.Result, error) {
	return model.Evaluate(ctx, result.Study, result.Scheme, model.Options{Cache: &r.cache, StartNearest: true, Period: result.Period, FirstBest: true})
}
