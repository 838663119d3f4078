package remote

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"slices"
	"sync"
	"sync/atomic"
	"time"

	"github.com/hibiken/asynq"
	"github.com/redis/go-redis/v9"

	"tollscape/model"
	"tollscape/model/search"
	"tollscape/solver"
)

// A worker keeps the last study and problem that it was given.
type worker struct {
	redis *redis.Client
	tell  func(string)
	// life ends when the worker is stopped. A task's context may end before it.
	life context.Context
	done atomic.Int64

	mutex   sync.Mutex
	digest  string
	study   *model.Study
	problem search.Problem
	bench   *solver.Bench
	// answered has the latest answers, in case Redis loses one before it is read.
	answering sync.Mutex
	answered  []answered
}

type answered struct {
	key  string
	text []byte
}

// Work does so many jobs at a time until ctx ends, and returns how many it did. It tells of each, from any goroutine.
func Work(ctx context.Context, server Server, jobs int, tell func(string)) (int, error) {
	client, err := server.connect(ctx)
	if err != nil {
		return 0, err
	}
	w, away := &worker{redis: client, tell: tell, life: ctx}, false
	tasks := asynq.NewServerFromRedisClient(client, asynq.Config{
		Concurrency: jobs, Queues: map[string]int{queue: 1}, TaskCheckInterval: 20 * time.Millisecond, ShutdownTimeout: time.Second,
		BaseContext: func() context.Context { return ctx }, LogLevel: asynq.FatalLevel, HealthCheckInterval: time.Second,
		HealthCheckFunc: func(err error) {
			if away != (err != nil) {
				away = !away
				tell(map[bool]string{true: "Redis is away. Waiting for it.", false: "Redis is back."}[away])
			}
		},
	})
	if err := tasks.Start(asynq.HandlerFunc(w.handle)); err != nil {
		return 0, errors.Join(err, client.Close())
	}
	tell(fmt.Sprintf("Ready for evaluations from %s.", server))
	<-ctx.Done()
	tasks.Shutdown()
	return int(w.done.Load()), client.Close()
}

// handle leaves no answer if it fails for a passing reason. The search then orders the job again.
func (w *worker) handle(ctx context.Context, task *asynq.Task) error {
	ctx, stop := context.WithCancel(ctx)
	defer stop()
	id, _ := asynq.GetTaskID(ctx)
	go func() {
		for beating := true; beating; beating = pause(ctx, time.Second) {
			w.redis.Set(ctx, pulseKey(id), 1, pulseLife)
		}
	}()
	key := answerKey(task.Payload())
	text := w.recall(key)
	if text == nil {
		a, err := w.answer(ctx, task.Payload())
		if err == nil {
			text, err = json.Marshal(a)
		}
		if err != nil {
			return err
		}
		if a.Error == "" {
			w.remember(key, text)
		}
	}
	for {
		if err := w.redis.Set(w.life, key, text, shelfLife).Err(); err == nil || !passing(err) || !pause(w.life, 200*time.Millisecond) {
			return err
		}
	}
}

func (w *worker) recall(key string) []byte {
	w.answering.Lock()
	defer w.answering.Unlock()
	if i := slices.IndexFunc(w.answered, func(a answered) bool { return a.key == key }); i >= 0 {
		return w.answered[i].text
	}
	return nil
}

func (w *worker) remember(key string, text []byte) {
	const kept = 256
	w.answering.Lock()
	defer w.answering.Unlock()
	w.answered = append(w.answered[max(0, len(w.answered)-kept):], answered{key, text})
}

func (w *worker) answer(ctx context.Context, payload []byte) (a answer, err error) {
	var o order
	var bench *solver.Bench
	if err = json.Unmarshal(payload, &o); err != nil {
		err = refusal{err}
	} else if bench, err = w.prepare(ctx, o); err == nil {
		begun := time.Now()
		w.tell("Evaluating…")
		if a.Report, err = bench.Do(ctx, o.Job); err != nil {
			err = refusal{err}
		} else {
			w.tell(fmt.Sprintf("Evaluation %d took %.2f s.", w.done.Add(1), time.Since(begun).Seconds()))
		}
	}
	if ctx.Err() == nil && errors.As(err, new(refusal)) {
		w.tell("Failed: " + err.Error())
		return answer{Error: err.Error()}, nil
	}
	return a, err
}

func (w *worker) prepare(ctx context.Context, o order) (_ *solver.Bench, err error) {
	w.mutex.Lock()
	defer w.mutex.Unlock()
	if w.study == nil || o.Study != w.digest {
		parcel, err := w.redis.Get(ctx, studyKey(o.Study)).Bytes()
		if err != nil {
			return nil, err
		}
		w.study, w.bench = nil, nil
		if w.study, err = unpack(parcel, o.Study); err != nil {
			w.redis.Del(ctx, studyKey(o.Study)) // so that it is sent afresh
			return nil, refusal{fmt.Errorf("the study cannot be read: %w", err)}
		}
		w.digest = o.Study
		w.tell(fmt.Sprintf("Got the study %s, of %d links.", o.Study, len(w.study.Network.Links)))
	}
	if w.bench == nil || !w.problem.Same(o.Job.Problem) {
		w.bench, w.problem = nil, o.Job.Problem
		if w.bench, err = solver.NewBench(ctx, w.study, w.problem); err != nil {
			return nil, refusal{err}
		}
	}
	return w.bench, nil
}
