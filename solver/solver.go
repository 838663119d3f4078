// Package solver finds a better scheme. It turns a planner's problem into numbers for the
// methods under internal, runs the model on what they propose, and keeps the record.
//
// A search is resumed by playing it again: the method starts from its seed, and what has been
// evaluated is answered from the record. So nothing of a method's state is stored.
package solver

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"runtime"
	"slices"
	"sync"
	"time"

	"golang.org/x/sync/errgroup"

	"tollscape/model"
	"tollscape/model/search"
	"tollscape/solver/internal/method"
	"tollscape/solver/internal/pareto"
)

// A Solver carries on one search. It is not safe for concurrent use.
type Solver struct {
	// Search is the record as it stands.
	Search search.Search
	// Choosing is the time that the method has taken, and Evaluating that of the model.
	Choosing, Evaluating time.Duration

	// Crew, if set, does the evaluations in place of this process. The search is the same either way.
	Crew Crew

	*evaluator
	bench *Bench
	// given is the study as it was, before the problem's choice of traffic and demand.
	given *model.Study
	// recorded finds a trial by its design. told lists those that the method has heard of.
	recorded map[string]int
	told     []search.Trial
}

// errChanged says that a search's evaluations are no longer true of its study.
var errChanged = errors.New("the study has changed since this search was made, so it cannot go on: start a new one")

// New checks a search and solves its baseline. A new search needs only a name and a problem.
func New(ctx context.Context, study *model.Study, s search.Search) (_ *Solver, err error) {
	defer guard(&err)
	digest := study.Digest()
	if len(s.Trials) > 0 && s.Digest != digest {
		return nil, errChanged
	}
	if m, err := FindMethod(s.Problem.Method); err == nil {
		s.Problem.Method = m.Name
	}
	e, err := newEvaluator(ctx, study, s.Problem)
	if err != nil {
		return nil, err
	}
	if s.Base, err = e.base(ctx); err != nil {
		return nil, err
	}
	m, err := newMethod(s.Problem, e.baseline)
	if err != nil {
		return nil, err
	}
	m.Close() // it was made only to see that it can be
	if s.Digest, s.Trials = digest, slices.Clip(s.Trials); s.Budget == 0 {
		s.Budget = s.Problem.Planned
	}
	return &Solver{Search: s, evaluator: e, bench: &Bench{evaluator: e}, given: study}, nil
}

func keyOf(d search.Design) string {
	numbers := slices.Clone(d.Tolls)
	for _, p := range d.Boundary {
		numbers = append(numbers, p[0], p[1])
	}
	return method.Key(numbers...)
}

// patience is how many batches in a row may hold nothing new, before a method counts as exhausted.
const patience = 200

// Run goes on until the search is done or ctx ends. It calls heard, which may be nil, with the
// record after each evaluation; not from one goroutine, but never from two at once.
func (s *Solver) Run(ctx context.Context, heard func(search.Search)) (err error) {
	defer guard(&err)
	if s.Search.Done() {
		return s.finish(ctx)
	}
	begun := time.Now()
	m, err := newMethod(s.problem, s.baseline)
	if err != nil {
		return err
	}
	defer m.Close()
	s.Choosing += time.Since(begun)
	s.recorded, s.told = map[string]int{}, nil
	for i, t := range s.Search.Trials {
		s.recorded[keyOf(t.Design)] = i
	}
	for idle := 0; !s.Search.Done(); {
		begun = time.Now()
		batch, err := m.Propose()
		if s.Choosing += time.Since(begun); errors.Is(err, method.ErrExhausted) || idle == patience {
			s.Search.Exhausted = true
			break
		}
		before := len(s.told)
		if err == nil {
			err = s.evaluate(ctx, batch, heard)
		}
		if err != nil {
			return err
		}
		scores := make([]pareto.Score, len(batch))
		for i, point := range batch {
			if at, found := s.recorded[keyOf(search.Design{Tolls: point.Tolls, Boundary: point.Boundary})]; found {
				scores[i] = scoreOf(s.Search, s.Search.Trials[at].Known())
				scores[i].Readings = s.Search.Trials[at].Readings
				s.told = s.Search.Trials[:max(len(s.told), at+1)]
			}
		}
		if m.Tell(scores); len(s.told) > before {
			idle = 0
		} else {
			idle++
		}
	}
	return s.finish(ctx)
}

// finish confirms the best of a search that is done, or returns why it has nothing to show.
func (s *Solver) finish(ctx context.Context) error {
	switch trials := s.Search.Trials; {
	case len(trials) == 0:
		return errors.New("no boundary was found that is one connected area of a tidy shape, and holds the right places: widen the search area, or take a place off")
	case Stand(s.Search).Best < 0:
		return fmt.Errorf("every evaluation failed, the first because %s", trials[0].Fault)
	}
	return s.confirm(ctx)
}

// evaluate adds a trial for each new design of a batch, in its order, as far as the budget goes.
func (s *Solver) evaluate(ctx context.Context, batch []method.Point, heard func(search.Search)) error {
	defer func(begun time.Time) { s.Evaluating += time.Since(begun) }(time.Now())
	first := len(s.Search.Trials)
	var trials []search.Trial
	var probes []bool
	for _, point := range batch {
		key := keyOf(search.Design{Tolls: point.Tolls, Boundary: point.Boundary})
		if _, found := s.recorded[key]; !found && first+len(trials) < s.Search.Budget {
			s.recorded[key], trials = first+len(trials), append(trials, search.Trial{Design: s.design(point), Inputs: point.Inputs})
			probes = append(probes, point.Probe)
		}
	}
	if trials == nil {
		return ctx.Err()
	}
	job := s.job()
	var mutex sync.Mutex
	group, ctx := errgroup.WithContext(ctx)
	group.SetLimit(s.workers())
	asked, done := s.Search, make([]bool, len(trials))
	for i := range trials {
		group.Go(func() (err error) {
			defer guard(&err)
			if err := cmp.Or(s.try(ctx, asked, &trials[i], job), ctx.Err()); err != nil {
				return err
			}
			if t := &trials[i]; probes[i] {
				t.Values, t.Rough = nil, t.Values
			}
			mutex.Lock()
			defer mutex.Unlock()
			done[i] = true
			for next := len(s.Search.Trials) - first; next < len(trials) && done[next]; next++ {
				if s.Search.Trials = append(s.Search.Trials, trials[next]); heard != nil {
					heard(s.Search)
				}
			}
			return nil
		})
	}
	return group.Wait()
}

// workers is how many evaluations run at once. Each is parallel too, so large ones, which take
// much memory, run fewer at a time.
func (s *Solver) workers() int {
	if s.Crew != nil {
		return 64
	}
	return min(runtime.GOMAXPROCS(0), max(1, 4e6/(1+s.baseline.Pairs())))
}

// job returns the next batch's, but for its designs. Screening starts from the best trial told.
func (s *Solver) job() Job {
	job, told := Job{Problem: s.problem, Screen: s.screens()}, s.Search
	if told.Trials = s.told; job.Screen {
		if best := Stand(told).Best; best >= 0 {
			job.From = &s.told[best].Design
		}
	}
	return job
}

// try fills in a trial. One that looks poor in screening is taken no further.
func (s *Solver) try(ctx context.Context, asked search.Search, t *search.Trial, job Job) error {
	do := s.bench.Do
	if s.Crew != nil {
		do = func(ctx context.Context, job Job) (Report, error) { return s.Crew.Do(ctx, s.given, job) }
	}
	if job.Design = t.Design; job.Screen {
		rough, err := do(ctx, job)
		if t.Rough = rough.Values; err != nil || rough.Fault == "" && !promising(asked, s.told, t.Rough) {
			return err
		}
	}
	report, err := do(ctx, Job{Problem: job.Problem, Design: job.Design})
	if t.Values, t.Readings, t.Fault = report.Values, report.Readings, report.Fault; t.Fault != "" {
		t.Rough = nil
	}
	return err
}

// Result evaluates a trial again, at the full gap and with every indicator.
func (s *Solver) Result(ctx context.Context, trial int) (*model.Result, error) {
	options := s.options
	options.Only = nil
	return model.Evaluate(ctx, s.study, s.problem.Scheme(s.Search.Trials[trial].Design), options)
}
