package solver

import (
	"context"
	"fmt"
	"slices"
	"sync"

	"tollscape/model"
	"tollscape/model/search"
)

// A Job is one run of the model. With the study, it is all that decides the Report.
type Job struct {
	Problem search.Problem `json:"problem"`
	Design  search.Design  `json:"design"`
	// Screen stops at a loose gap, and starts from the equilibrium of From, or else of the baseline.
	Screen bool           `json:"screen,omitempty"`
	From   *search.Design `json:"from,omitempty"`
}

// A Report has a job's watched indicators, or says why its scheme has none.
type Report struct {
	Values   search.Values `json:"values,omitempty"`
	Readings []float64     `json:"readings,omitempty"`
	Fault    string        `json:"fault,omitempty"`
}

// A Crew does jobs somewhere else, many at once. An error from it stops the search.
type Crew interface {
	Do(ctx context.Context, study *model.Study, job Job) (Report, error)
}

// A Bench does the jobs of one problem, in this process. It is safe for concurrent use.
type Bench struct {
	*evaluator
	mutex sync.Mutex
	// from is what screening last started from, and latest are those that it may start from next.
	from   solved
	latest []solved
}

type solved struct {
	key    string
	result *model.Result
}

// NewBench checks a problem and solves its baseline.
func NewBench(ctx context.Context, study *model.Study, p search.Problem) (b *Bench, err error) {
	defer guard(&err)
	e, err := newEvaluator(ctx, study, p)
	if err != nil {
		return nil, err
	}
	return &Bench{evaluator: e}, nil
}

// guard, when deferred, turns a panic into an error.
func guard(err *error) {
	if p := recover(); p != nil {
		*err = fmt.Errorf("internal fault: %v", p)
	}
}

// Do runs a job of the bench's problem.
func (b *Bench) Do(ctx context.Context, job Job) (report Report, err error) {
	defer guard(&err)
	if !job.Problem.Same(b.problem) || !b.problem.Fits(job.Design) {
		return report, fmt.Errorf("the job is not of this problem")
	}
	var start *model.Result
	if job.Screen {
		if start, err = b.start(ctx, job.From); err != nil {
			return report, err
		}
	}
	values, result, err := b.run(ctx, job.Design, start)
	switch {
	case err != nil:
		return Report{Fault: err.Error()}, ctx.Err()
	case isSchedule(b.problem):
		report.Readings = readings(result)
	case !job.Screen && b.screens():
		const batch = 4
		b.mutex.Lock()
		defer b.mutex.Unlock()
		b.latest = append(b.latest, solved{keyOf(job.Design), result})
		b.latest = slices.Delete(b.latest, 0, max(0, len(b.latest)-batch))
	}
	report.Values = values
	return report, nil
}

// start returns a design's result at the full gap, which is the same wherever and whenever it is made.
func (b *Bench) start(ctx context.Context, d *search.Design) (*model.Result, error) {
	b.mutex.Lock()
	defer b.mutex.Unlock()
	if d == nil {
		return b.baseline, nil
	}
	if key := keyOf(*d); b.from.result == nil || b.from.key != key {
		if i := slices.IndexFunc(b.latest, func(s solved) bool { return s.key == key }); i >= 0 {
			b.from, b.latest = b.latest[i], nil
		} else if _, result, err := b.run(ctx, *d, nil); err == nil {
			b.from = solved{key, result}
		} else {
			return nil, err
		}
	}
	return b.from.result, nil
}
