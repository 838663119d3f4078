// Package method is what every search method is to its caller, and holds those that
// work on any problem whose designs are points in a cube. It sees only numbers.
package method

import (
	"errors"
	"fmt"
	"iter"
	"math"
	"math/rand/v2"

	"github.com/paulmach/orb"

	"tollscape/solver/internal/pareto"
)

// A Point is one design.
type Point struct {
	Tolls    []float64
	Boundary orb.Ring
	// Inputs is the design as the method's surrogates would see it.
	Inputs []float64
	// Probe marks a design that the method only takes its bearings by, and that cannot be the answer.
	Probe bool
}

// A Method proposes batches, and is told their scores. The same seed and the same scores
// give the same proposals, so telling it a search's history again resumes that search.
type Method interface {
	// Propose returns the next batch, which may be empty or repeat earlier points, or
	// ErrExhausted.
	Propose() ([]Point, error)
	// Tell gives the scores of the last batch, in its order.
	Tell([]pareto.Score)
	// Close frees the method.
	Close()
}

// ErrExhausted says that a method has nothing more to propose.
var ErrExhausted = errors.New("the method has nothing more to try")

// A Try proposes a batch, and waits for its scores.
type Try func([]Point) []pareto.Score

// New makes a Method of steps that are written in order, as their paper gives them. They
// need no end: once the method is closed, try does not return.
func New(steps func(try Try)) Method {
	m := new(coroutine)
	m.next, m.stop = iter.Pull(func(yield func([]Point) bool) {
		defer func() {
			if p := recover(); p != nil && p != (closed{}) {
				m.fault = fmt.Errorf("internal fault in the search method: %v", p)
			}
		}()
		steps(func(batch []Point) []pareto.Score {
			if !yield(batch) {
				panic(closed{})
			}
			return m.told
		})
	})
	return m
}

type closed struct{}

type coroutine struct {
	next  func() ([]Point, bool)
	stop  func()
	told  []pareto.Score
	fault error
}

func (m *coroutine) Propose() ([]Point, error) {
	batch, ok := m.next()
	if !ok && m.fault == nil {
		return nil, ErrExhausted
	}
	return batch, m.fault
}

func (m *coroutine) Tell(scores []pareto.Score) { m.told = scores }

func (m *coroutine) Close() { m.stop() }

// A Plan is what every method is given.
type Plan struct {
	Random *rand.Rand
	// Budget is about how many evaluations there will be. It only sizes populations.
	Budget int
}

// Fork returns a plan with random numbers of its own, for another goroutine.
func (p Plan) Fork() Plan {
	p.Random = rand.New(rand.NewPCG(p.Random.Uint64(), p.Random.Uint64()))
	return p
}

// Share returns a share of the budget, within bounds.
func (p Plan) Share(share float64, least, most int) int {
	return min(max(int(share*float64(p.Budget)), least), most)
}

// Tournament returns the best of some indexes below n, drawn at random.
func (p Plan) Tournament(n, size int, better func(i, j int) bool) int {
	winner := p.Random.IntN(n)
	for range size - 1 {
		if rival := p.Random.IntN(n); better(rival, winner) {
			winner = rival
		}
	}
	return winner
}

// Between draws a number uniformly.
func (p Plan) Between(low, high float64) float64 { return low + (high-low)*p.Random.Float64() }

// Sign draws 1 or −1.
func (p Plan) Sign() float64 { return float64(2*p.Random.IntN(2) - 1) }

// Chance reports whether something of a probability happens.
func (p Plan) Chance(probability float64) bool { return p.Random.Float64() < probability }

// A Ladder is the tolls that may be charged: the multiples of Step from Min to Max.
type Ladder struct {
	Min, Max, Step float64
}

// Round returns the nearest toll on the ladder.
func (l Ladder) Round(toll float64) float64 {
	rung := min(math.Round(max(toll, l.Min)/l.Step), math.Floor(l.Max/l.Step+1e-9))
	return math.Round(rung*l.Step*1e6) / 1e6
}

// Nudge moves a toll by anything from one step to a share of the ladder, each order of
// size as likely as another.
func (l Ladder) Nudge(p Plan, toll, most float64) float64 {
	return l.Round(toll + p.Sign()*l.Step*math.Pow(max(most*l.Max/l.Step, 1), p.Random.Float64()))
}

// Penalized returns the first aim of each score, or for one that misses a limit the worst
// feasible aim plus κ times its violation (Deb, 2000). The papers state κ in their own
// units. Here the worst violation weighs as much as the range of the aim.
func Penalized(scores []pareto.Score) []float64 {
	values, frame := make([]float64, len(scores)), pareto.FrameOf(scores)
	if frame.Low == nil {
		return values
	}
	worst, violation := frame.Low[0], 1e-300
	for _, s := range scores {
		if s.Feasible() {
			worst = max(worst, s.Aims[0])
		} else if !s.Failed() {
			violation = max(violation, s.Violation())
		}
	}
	for i, s := range scores {
		if values[i] = worst + frame.Span(0)*min(s.Violation()/violation, 1); s.Feasible() {
			values[i] = s.Aims[0]
		}
	}
	return values
}
