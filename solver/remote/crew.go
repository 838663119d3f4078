package remote

import (
	"context"
	"crypto/rand"
	"encoding/json"
	"errors"
	"fmt"
	"sync"
	"time"

	"github.com/hibiken/asynq"
	"github.com/redis/go-redis/v9"

	"tollscape/model"
	"tollscape/solver"
)

// A Crew is the workers at one Redis. It is a solver.Crew.
type Crew struct {
	server    Server
	redis     *redis.Client
	tasks     *asynq.Client
	inspector *asynq.Inspector
	tell      func(string)

	// sending guards the study last sent, and telling the trouble last told.
	sending, telling sync.Mutex
	study            *model.Study
	digest, trouble  string
}

// Dial connects to Redis. From then on tell hears, from any goroutine, what keeps jobs waiting, and an empty text once nothing does.
func Dial(ctx context.Context, server Server, tell func(trouble string)) (*Crew, error) {
	client, err := server.connect(ctx)
	if err != nil {
		return nil, err
	}
	return &Crew{server: server, redis: client, tasks: asynq.NewClientFromRedisClient(client), inspector: asynq.NewInspectorFromRedisClient(client), tell: tell}, nil
}

// Close lets go of the connection.
func (c *Crew) Close() error { return c.redis.Close() }

// Workers counts those that run this build, and those that run another and so take none of its jobs.
func (c *Crew) Workers() (own, others int, err error) {
	servers, err := c.inspector.Servers()
	for _, s := range servers {
		if s.Queues[queue] > 0 {
			own++
		}
	}
	return own, len(servers) - own, err
}

func (c *Crew) note(trouble string) {
	c.telling.Lock()
	defer c.telling.Unlock()
	if trouble != c.trouble {
		c.trouble = trouble
		c.tell(trouble)
	}
}

// A refusal is an error that waiting will not mend.
type refusal struct{ error }

func (r refusal) Unwrap() error { return r.error }

// passing tells a Redis that is away, or still starting, from one that says no.
func passing(err error) bool {
	var said redis.Error
	return !errors.As(err, new(refusal)) && (!errors.As(err, &said) || redis.HasErrorPrefix(said, "LOADING"))
}

func (c *Crew) digestOf(study *model.Study) string {
	c.sending.Lock()
	defer c.sending.Unlock()
	if study != c.study {
		c.study, c.digest = study, study.Digest()
	}
	return c.digest
}

// send sees that Redis has a study.
func (c *Crew) send(ctx context.Context, study *model.Study, digest string) error {
	c.sending.Lock()
	defer c.sending.Unlock()
	if there, err := c.redis.Expire(ctx, studyKey(digest), shelfLife).Result(); there || err != nil {
		return err
	}
	parcel, err := pack(study)
	if err != nil {
		return refusal{err}
	}
	return c.redis.Set(ctx, studyKey(digest), parcel, shelfLife).Err()
}

// An errand follows one job through as many tasks as it takes.
type errand struct {
	*Crew
	study   *model.Study
	digest  string
	payload []byte
	// task is empty while there is none. alive is when it last waited in the queue or had a pulse.
	task         string
	alive, asked time.Time
	deaths       int
}

// Do waits for as long as it takes a worker, or Redis, to turn up.
func (c *Crew) Do(ctx context.Context, study *model.Study, job solver.Job) (report solver.Report, err error) {
	e := &errand{Crew: c, study: study, digest: c.digestOf(study)}
	if e.payload, err = json.Marshal(order{e.digest, job}); err != nil {
		return report, err
	}
	for wait := time.Millisecond; pause(ctx, wait); wait = min(wait+wait/8+time.Millisecond, 250*time.Millisecond) {
		a, err := e.follow(ctx)
		switch {
		case ctx.Err() != nil:
		case err != nil && passing(err):
			c.note(fmt.Sprintf("Waiting for Redis at %s", c.server))
		case err != nil:
			return report, fmt.Errorf("the work cannot be sent to %s: %w", c.server, err)
		case a != nil && a.Error != "":
			c.redis.Del(ctx, answerKey(e.payload)) // so that it can be tried again
			return report, fmt.Errorf("a worker failed: %s", a.Error)
		case a != nil:
			c.note("")
			return a.Report, nil
		}
	}
	if e.task != "" && c.inspector.DeleteTask(queue, e.task) != nil {
		_ = c.inspector.CancelProcessing(e.task) // at worst it is done in vain
	}
	return report, ctx.Err()
}

// follow returns the answer if it is in, and otherwise sees that one is on its way.
func (e *errand) follow(ctx context.Context) (a *answer, err error) {
	text, err := e.redis.Get(ctx, answerKey(e.payload)).Bytes()
	if err == nil {
		if a = new(answer); json.Unmarshal(text, a) != nil || a.Values == nil && a.Fault+a.Error == "" {
			a = &answer{Error: "its answer cannot be read"}
		}
		return a, nil
	} else if !errors.Is(err, redis.Nil) {
		return nil, err
	}
	if e.task == "" {
		return nil, e.queue(ctx)
	}
	if time.Since(e.asked) < time.Second {
		return nil, nil
	}
	e.asked = time.Now()
	return nil, e.check(ctx)
}

func (e *errand) queue(ctx context.Context) error {
	if err := e.send(ctx, e.study, e.digest); err != nil {
		return err
	}
	id := rand.Text()
	if _, err := e.tasks.EnqueueContext(ctx, asynq.NewTask(taskType, e.payload), asynq.Queue(queue), asynq.TaskID(id), asynq.MaxRetry(0), asynq.Timeout(shelfLife)); err != nil {
		return err
	}
	// Asynq's client lists a queue only once, and Redis may have forgotten it since.
	e.task, e.alive, e.asked = id, time.Now(), time.Now()
	return e.redis.SAdd(ctx, "asynq:queues", queue).Err()
}

// check gives up a task that has been lost, or whose worker has died.
func (e *errand) check(ctx context.Context) error {
	const mostDeaths = 5
	info, err := e.inspector.GetTaskInfo(queue, e.task)
	if err != nil && !errors.Is(err, asynq.ErrTaskNotFound) && !errors.Is(err, asynq.ErrQueueNotFound) {
		return err
	}
	switch {
	case err != nil || info.State == asynq.TaskStateArchived:
		_ = e.inspector.DeleteTask(queue, e.task) // it may be gone already
		e.task = ""
	case info.State != asynq.TaskStateActive:
		own, others, err := e.Workers()
		if e.alive = time.Now(); own > 0 || err != nil {
			return err
		} else if others > 0 {
			e.note("Waiting for a worker: those there run another version")
		} else {
			e.note(fmt.Sprintf("Waiting for a worker at %s", e.server))
		}
	default:
		beats, err := e.redis.Exists(ctx, pulseKey(e.task)).Result()
		if e.note(""); beats > 0 || err != nil {
			e.alive = time.Now()
			return err
		}
		if time.Since(e.alive) > 2*time.Second {
			if e.task, e.deaths = "", e.deaths+1; e.deaths == mostDeaths {
				return refusal{fmt.Errorf("%d workers have died of one evaluation, perhaps for want of memory", mostDeaths)}
			}
		}
	}
	return nil
}
