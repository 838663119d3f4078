package live

import (
	"context"
	"slices"
	"sync/atomic"
	"time"

	"tollscape/model"
	"tollscape/model/search"
	"tollscape/solver"
)

// A Searcher keeps a study's searches, and runs one at a time. They are no edits, and so are
// kept apart from what Undo takes back.
type Searcher struct {
	// Running names the search that is under way, if any.
	Running string
	// Faults says, by name, why a search stopped short.
	Faults map[string]error

	dispatch Dispatcher
	onChange func()
	// records is a study of nothing but the searches.
	records *model.Study
	// halt stops the run, and takes in its last record.
	halt     func()
	worker   Worker
	yielding atomic.Bool
}

// NewSearcher returns a searcher that calls onChange when a search has moved on.
func NewSearcher(dispatch Dispatcher, searches []search.Search, onChange func()) *Searcher {
	return &Searcher{Faults: map[string]error{}, dispatch: dispatch, onChange: onChange, records: &model.Study{Searches: searches}, halt: func() {}}
}

// Searches returns the list, which is a new one after every change.
func (s *Searcher) Searches() []search.Search { return s.records.Searches }

// Find returns the search with a name.
func (s *Searcher) Find(name string) (search.Search, bool) {
	if i := s.records.SearchIndex(name); i >= 0 {
		return s.records.Searches[i], true
	}
	return search.Search{}, false
}

// FreeName returns a name for a new search.
func (s *Searcher) FreeName() string { return s.records.FreeSearchName() }

// Run carries on a search, in place of any that is running. prepare is called off the window's
// goroutine.
func (s *Searcher) Run(record search.Search, prepare func(context.Context) (*solver.Solver, error)) {
	s.halt()
	ctx, cancel := context.WithCancel(context.Background())
	var latest atomic.Pointer[search.Search]
	take := func() {
		if record := latest.Swap(nil); record != nil {
			s.records = s.records.WithSearch(*record)
		}
	}
	deliver := func(update func()) {
		s.dispatch(func() {
			if ctx.Err() == nil {
				update()
				s.onChange()
			}
		})
	}
	s.records, s.Running, s.Faults[record.Name] = s.records.WithSearch(record), record.Name, nil
	s.halt = func() {
		cancel()
		take()
		s.Running, s.halt = "", func() {}
	}
	s.worker.Submit(func() {
		err := Guard(func() error {
			own, err := prepare(ctx)
			if err != nil {
				return err
			}
			defer func() { latest.Store(new(own.Search)) }()
			return own.Run(ctx, func(record search.Search) {
				// Evaluations may come faster than the window can be drawn.
				if latest.Swap(&record) == nil {
					time.AfterFunc(200*time.Millisecond, func() { deliver(take) })
				}
				for s.yielding.Load() && ctx.Err() == nil {
					time.Sleep(10 * time.Millisecond)
				}
			})
		})
		deliver(func() {
			s.halt()
			s.Faults[record.Name] = err
		})
	})
	s.onChange()
}

// Yield has the search start no more evaluations for now, or go on, so that the map need not
// share the cores with it.
func (s *Searcher) Yield(yielding bool) { s.yielding.Store(yielding) }

// Pause stops the search that is running, and keeps what it has evaluated.
func (s *Searcher) Pause() {
	s.halt()
	s.onChange()
}

// Remove stops a search and forgets it.
func (s *Searcher) Remove(name string) {
	if s.Running == name {
		s.halt()
	}
	s.records = &model.Study{Searches: slices.DeleteFunc(slices.Clone(s.Searches()), func(other search.Search) bool { return other.Name == name })}
	delete(s.Faults, name)
	s.onChange()
}
