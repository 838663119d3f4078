package window

import (
	"context"
	"fmt"
	"strings"

	"tollscape/model"
	"tollscape/ui/internal/editor"
	"tollscape/ui/internal/layer"
	"tollscape/ui/internal/live"
)

// A tracer follows the traffic of the selected road.
type tracer struct {
	// Trace is nil unless it is that of the selection in the current result.
	Trace *model.Trace
	// off and amongQueues are the planner's wishes: a trace would veil the queues, so it starts off there.
	off, amongQueues bool
	of               traceKey
	worker           live.Worker
	cancel           context.CancelFunc
}

type traceKey struct {
	result *model.Result
	link   int
}

func (s *screen) showsQueues() bool {
	return s.choice.Layer == layer.Queue || s.choice.Settled().Moment > 0
}

func (s *screen) tracing() bool {
	if s.showsQueues() {
		return s.tracer.amongQueues
	}
	return !s.tracer.off
}

func (s *screen) setTracing(on bool) {
	if s.showsQueues() {
		s.tracer.amongQueues = on
	} else {
		s.tracer.off = !on
	}
	s.refresh()
}

// trace brings the tracer in line with the selection.
func (s *screen) trace() {
	t, key := &s.tracer, traceKey{}
	if selection := s.editor.Selection(); selection.Kind == editor.Road && s.editor.Tool() == editor.SelectTool && s.runner.Current && s.tracing() {
		key = traceKey{s.runner.Result, selection.Index}
	}
	if key == t.of {
		return
	}
	if t.of, t.Trace = key, nil; t.cancel != nil {
		t.cancel()
	}
	if key.result == nil {
		return
	}
	ctx, cancel := context.WithCancel(context.Background())
	t.cancel = cancel
	t.worker.Submit(func() {
		var trace *model.Trace
		err := live.Guard(func() (err error) {
			trace, err = key.result.Trace(ctx, []int{key.link})
			return err
		})
		s.dispatch(func() {
			if ctx.Err() == nil && err == nil {
				t.Trace = trace
				s.refresh()
			}
		})
	})
}

// describeEnds lists where most of some trips start or end.
func (s *screen) describeEnds(word string, trips []float64) string {
	var parts []string
	for i, end := range layer.Ends(s.study(), trips) {
		if i < 2 {
			parts = append(parts, fmt.Sprintf("%s %.0f%%", end.Name, 100*end.Share))
		}
	}
	if parts == nil {
		return "No traffic"
	}
	return word + " " + strings.Join(parts, ", ")
}
