// Package guided is the Automatic method. It starts from designs that the problem's own
// hints suggest, and then takes many small moves at a time on a Gaussian process fitted
// around a good design, so that only the most promising outcome costs an evaluation.
package guided

import (
	"cmp"
	"math"
	"slices"

	"tollscape/solver/internal/method"
	"tollscape/solver/internal/pareto"
	"tollscape/solver/internal/surrogate"
)

// A Space is a kind of design. Its methods are called concurrently.
type Space[D any] interface {
	// Seeds returns the designs to start with, the likeliest first.
	Seeds(method.Plan) []D
	// Move returns a design that differs a little from one, or takes a part of another.
	Move(p method.Plan, from, other D) D
	Key(D) string
	Describe(D) surrogate.Sample
	// Settle returns the allowed design nearest to one, and false if there is none. It may
	// be slow.
	Settle(D) (D, method.Point, bool)
}

// A role says how one design of each batch is chosen.
type role struct {
	// boldness is how many standard deviations of doubt count in a design's favor.
	boldness float64
	// rounds is how many moves it may be from its parent.
	rounds int
	// rival takes for a parent a good design that is unlike the best.
	rival bool
	// neighbors is how many evaluated designs its process is fitted to.
	neighbors int
}

// A batch has the first roles while it gains, and every other one the second once it has stalled.
var (
	gaining = []role{{0, 2, false, 100}, {0.3, 7, false, 100}, {1.2, 6, false, 100}, {1.2, 7, true, 100}}
	stalled = []role{{1, 1, false, 15}, {1.5, 4, true, 100}, {3, 4, true, 100}, {6, 4, true, 100}}
)

// moves is how many designs are looked at in each round, from the best few of the last.
const moves, beam = 90, 4

type search[D any] struct {
	Space[D]
	// designs, samples and scores are of the evaluations that did not fail.
	designs []D
	samples []surrogate.Sample
	scores  []pareto.Score
	front   []int
	frame   pareto.Frame
	// stalls counts the batches since one that moved the front by more than a trifle.
	stalls int
	// seen holds the keys of the designs that were proposed or refused.
	seen map[string]bool
}

// Search is the method's steps.
func Search[D any](space Space[D], p method.Plan, try method.Try) {
	s := &search[D]{Space: space, seen: map[string]bool{}}
	for idle := 0; idle < 20; idle++ {
		var choices [][]D
		if s.designs == nil {
			for _, seed := range space.Seeds(p) {
				choices = append(choices, []D{seed})
			}
		} else {
			choices = s.choose(p, idle)
		}
		for part := range slices.Chunk(choices, len(gaining)) {
			if s.evaluate(part, try) {
				idle = -1
			}
		}
	}
}

// evaluate tries the first new and allowed design of each list, and reports whether there was any.
func (s *search[D]) evaluate(choices [][]D, try method.Try) bool {
	var designs []D
	var batch []method.Point
	for _, list := range choices {
		for _, wanted := range list {
			if s.seen[s.Key(wanted)] {
				continue
			}
			d, point, ok := s.Settle(wanted)
			ok = ok && !s.seen[s.Key(d)]
			if s.seen[s.Key(wanted)] = true; ok {
				s.seen[s.Key(d)], designs, batch = true, append(designs, d), append(batch, point)
				break
			}
		}
	}
	s.stalls++
	for i, score := range try(batch) {
		if !score.Failed() && s.front != nil && s.gains(score) {
			s.stalls = 0
		}
		if !score.Failed() {
			s.designs, s.samples, s.scores = append(s.designs, designs[i]), append(s.samples, s.Describe(designs[i])), append(s.scores, score)
		}
	}
	return batch != nil
}

// choose returns each role's designs, the most promising first. The longer that nothing
// new has been found, the farther it looks.
func (s *search[D]) choose(p method.Plan, idle int) [][]D {
	if s.front == nil {
		s.stalls = 0 // those were the seeds
	}
	s.front = pareto.Front(s.scores)
	if s.frame = pareto.FrameOf(pareto.Pick(s.scores, s.front)); len(s.front) < 3 {
		s.frame = pareto.FrameOf(s.scores)
	}
	roles := gaining
	if s.stalls >= 4 && s.stalls%2 == 0 {
		roles = stalled
	}
	choices, plans := make([][]D, len(roles)), make([]method.Plan, len(roles))
	for i := range plans {
		plans[i] = p.Fork()
	}
	method.Each(len(roles), func(i int) {
		parent := s.front[plans[i].Random.IntN(len(s.front))]
		if idle > 0 {
			parent = plans[i].Random.IntN(len(s.designs))
		} else if roles[i].rival {
			parent = s.rival(plans[i])
		}
		choices[i] = s.climb(plans[i], roles[i], parent)
	})
	return choices
}

func (s *search[D]) byDistance(from int) []int {
	var squared []float64
	for _, sample := range s.samples {
		squared = append(squared, surrogate.Squared(s.samples[from].Place, sample.Place))
	}
	return pareto.Order(len(squared), func(i, j int) int { return cmp.Compare(squared[i], squared[j]) })
}

// rival returns the best design beyond a random distance from one of the front.
func (s *search[D]) rival(p method.Plan) int {
	from := s.front[p.Random.IntN(len(s.front))]
	order := s.byDistance(from)
	squared := func(i int) float64 { return surrogate.Squared(s.samples[from].Place, s.samples[i].Place) }
	least := math.Pow(p.Between(0.1, 0.8), 2) * squared(order[len(order)-1])
	far := slices.DeleteFunc(order, func(i int) bool { return squared(i) < least })
	best := pareto.Front(pareto.Pick(s.scores, far))
	return far[best[p.Random.IntN(len(best))]]
}

type prospect[D any] struct {
	design D
	// violation comes first, and then gain.
	violation, gain float64
}

// climb looks for the designs that a process around a parent expects most of.
func (s *search[D]) climb(p method.Plan, r role, parent int) []D {
	near := s.byDistance(parent)
	near = near[:min(len(near), r.neighbors)]
	aims := len(s.scores[parent].Aims)
	outcomes := make([][]float64, aims+len(s.scores[parent].Excess))
	for _, i := range near {
		for k, v := range slices.Concat(s.scores[i].Aims, s.scores[i].Excess) {
			outcomes[k] = append(outcomes[k], v)
		}
	}
	process := surrogate.NewProcess(pareto.Pick(s.samples, near), outcomes)

	var prospects []prospect[D]
	looked, from := map[string]bool{}, []D{s.designs[parent]}
	for range r.rounds {
		for range moves {
			other := s.designs[p.Tournament(len(s.designs), 3, func(i, j int) bool { return s.scores[i].Dominates(s.scores[j]) })]
			d := s.Move(p, from[p.Random.IntN(len(from))], other)
			key := s.Key(d)
			if s.seen[key] || looked[key] {
				continue
			}
			hoped, deviations := process.Predict(s.Describe(d))
			for k, deviation := range deviations {
				if k < aims {
					hoped[k] -= r.boldness * deviation
				} else {
					hoped[k] -= (r.boldness - 0.5) * deviation
				}
			}
			looked[key], prospects = true, append(prospects, prospect[D]{d, pareto.Score{Aims: hoped, Excess: hoped[aims:]}.Violation(), s.gain(hoped[:aims])})
		}
		slices.SortStableFunc(prospects, func(a, b prospect[D]) int {
			return cmp.Or(cmp.Compare(a.violation, b.violation), cmp.Compare(b.gain, a.gain))
		})
		prospects, from = prospects[:min(len(prospects), 3*beam)], from[:1]
		for _, best := range prospects[:min(len(prospects), beam)] {
			from = append(from, best.design)
		}
	}
	var designs []D
	for _, best := range prospects {
		designs = append(designs, best.design)
	}
	return designs
}

// gain is how far some aims lie beyond the front: how much worse they could all be before
// one of it dominates them (Balling, 2003).
func (s *search[D]) gain(aims []float64) float64 {
	least := math.Inf(1)
	for _, i := range s.front {
		most := math.Inf(-1)
		for k, aim := range aims {
			most = max(most, (s.scores[i].Aims[k]-aim)/s.frame.Span(k))
		}
		least = min(least, most)
	}
	return least
}

// gains reports whether a score is a step forward from the front.
func (s *search[D]) gains(score pareto.Score) bool {
	const trifle = 1e-3
	if least := s.scores[s.front[0]].Violation(); least > 0 {
		return score.Violation() < (1-trifle)*least
	}
	return score.Feasible() && s.gain(score.Aims) > trifle
}
