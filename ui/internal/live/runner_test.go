package live

import (
	"errors"
	"testing"

	"tollscape/model"
	"tollscape/model/sample"
	"tollscape/model/scheme"
)

// A loop stands in for the window's goroutine.
type loop chan func()

func (l loop) dispatch(f func()) { l <- f }

func (l loop) until(done func() bool) {
	for !done() {
		(<-l)()
	}
}

func withToll(study *model.Study, toll float64) (*model.Study, scheme.Scheme) {
	s := study.Schemes[0].Clone()
	s.LinkTolls[0].Toll = toll
	return study.WithScheme(s), s
}

func TestAResultIsNeverCurrentForASchemeThatHasChanged(t *testing.T) {
	study, _ := sample.Named("nine-node")
	l := make(loop, 1000)
	var r *Runner
	var s scheme.Scheme
	r = NewRunner(l.dispatch, func() {
		if r.Current && !r.Result.Scheme.SameCharges(s) {
			t.Errorf("%v is shown as current for %v", r.Result.Scheme, s)
		}
	})
	for i := range 30 {
		study, s = withToll(study, float64(i%7))
		if r.Follow(study, s, "", nil); i%3 == 0 {
			r.worker.Wait() // its answer now waits in the loop, and will come too late
		} else if i%5 == 0 {
			l.until(func() bool { return r.Current })
		}
	}
	l.until(func() bool { return r.Current })

	s.Name = "Renamed"
	if r.Follow(study.WithScheme(s), s, "", nil); !r.Current || r.Running || r.Result.Scheme.Name != s.Name {
		t.Error("a new name cost a run")
	}
	study, s = withToll(study, 99)
	if r.Follow(study, s, "", errors.New("it crosses itself")); r.Running || r.Current || r.Result == nil {
		t.Error("a faulty scheme was run, or the old result was dropped")
	}
}

func TestASlowStudyWaitsForRun(t *testing.T) {
	study, _ := sample.Named("nine-node")
	l := make(loop, 1000)
	r := NewRunner(l.dispatch, func() {})
	r.slow = -1
	r.Follow(study, study.Schemes[0], "", nil)
	l.until(func() bool { return r.Current })

	study, s := withToll(study, 3)
	if r.Follow(study, s, "", nil); !r.Manual || r.Running {
		t.Fatal("the edit ran by itself")
	}
	r.Run()
	r.Cancel()
	r.worker.Wait()
	if l.until(func() bool { return len(l) == 0 }); r.Current || r.Err != nil {
		t.Fatalf("a canceled run came in (%v)", r.Err)
	}
	r.Run()
	if l.until(func() bool { return r.Current }); !r.Result.Scheme.SameCharges(s) {
		t.Error("Run gave another scheme's result")
	}
}
