// Package assign finds the static user equilibrium: the flows at which no
// driver has a cheaper route, and at which each pair of zones makes the trips
// that its cost calls for. Costs are seconds; it knows nothing of money,
// schemes or maps.
//
// The method is path-based gradient projection. Each iteration grows a
// shortest-path tree from every origin, in parallel, which measures the gap and
// adds new routes. Many cheap sweeps then move flow between the known routes
// by Newton steps. All pairs that choose between the same two stretches of road
// share one step (see fork). Results do not depend on the number of threads.
package assign

import (
	"cmp"
	"context"
	"errors"
	"math"
	"slices"

	"tollscape/model/internal/parallel"
	"tollscape/model/network"
)

// DefaultGap is the relative gap at which an assignment counts as converged.
const DefaultGap = 1e-6

const (
	defaultIterations = 400
	// patience is how many iterations may pass without a better gap, as they do
	// when the gap asked for lies below rounding error.
	patience = 25
)

// A Response says how a pair's trips follow its cost.
type Response interface {
	// Trips returns the trips of Demand.Pairs[pair] at a cost, and their
	// derivative, which must not be positive. It is called concurrently.
	Trips(pair int, cost float64) (trips, derivative float64)
}

// A Problem is not changed by Solve.
type Problem struct {
	Graph  *Graph
	Demand *network.Demand
	// Extra is each link's cost beyond its travel time; nil for none.
	Extra []float64
	// Response is nil for fixed demand.
	Response Response
}

// Settings has a useful zero value.
type Settings struct {
	// Gap defaults to DefaultGap.
	Gap float64
	// MaxIterations defaults to 400.
	MaxIterations int
	// Start is a solution on the same Graph and Demand to start from. It is
	// only read, so many runs may share it.
	Start *Solution
	// Progress, if set, hears the gap after each iteration.
	Progress func(gap float64)
}

// A Solution is an equilibrium, or the state reached on the way to one.
type Solution struct {
	// Flow, in vehicles over the period, and Time are by link.
	Flow, Time []float64
	// Trips and Cost, that of the cheapest route, are by pair. A pair with no
	// route keeps its trips and has an infinite cost.
	Trips, Cost []float64
	// Gap is (cost on the used routes)/(cost on the cheapest routes) − 1. With a
	// Response it adds the cost-weighted share of trips that are off their curve.
	Gap        float64
	Converged  bool
	Iterations int
	// Objective is Beckmann's, of time and extra cost.
	Objective float64
	// Unrouted counts the trips with no route.
	Unrouted float64

	graph   *Graph
	demand  *network.Demand
	origins []origin
}

// TotalTime is the vehicle-seconds spent on all links.
func (s *Solution) TotalTime() float64 {
	total := 0.0
	for l, flow := range s.Flow {
		total += flow * s.Time[l]
	}
	return total
}

// A solver is the working state of one run.
type solver struct {
	Problem
	links     []linkState
	origins   []origin
	searchers []*searcher
	forks     forkSet
	pairCost  []float64
}

// Solve finds the equilibrium. Running out of iterations is no error: the
// solution then says that it has not converged.
func Solve(ctx context.Context, problem Problem, settings Settings) (*Solution, error) {
	target := cmp.Or(settings.Gap, DefaultGap)
	s := newSolver(problem)
	if err := s.start(ctx, settings.Start); err != nil {
		return nil, err
	}
	best, bestAt := math.Inf(1), 0
	for iteration := 1; ; iteration++ {
		balance, err := s.search(ctx)
		if err != nil {
			return nil, err
		}
		gap := balance.gap()
		if math.IsNaN(gap) || math.IsInf(balance.used, 0) {
			return nil, errors.New("travel times overflow: check the links' capacities, B and power")
		}
		if settings.Progress != nil {
			settings.Progress(gap)
		}
		if gap < best {
			best, bestAt = gap, iteration
		}
		if gap <= target || iteration >= cmp.Or(settings.MaxIterations, defaultIterations) || iteration-bestAt >= patience {
			return s.solution(gap, gap <= target, iteration), nil
		}
		s.equilibrate(ctx, balance, target)
	}
}

func newSolver(problem Problem) *solver {
	s := &solver{
		Problem:   problem,
		links:     make([]linkState, len(problem.Graph.tail)),
		pairCost:  make([]float64, len(problem.Demand.Pairs)),
		searchers: make([]*searcher, parallel.Workers()),
	}
	for l := range s.links {
		s.links[l].curve = problem.Graph.curves[l]
		if problem.Extra != nil {
			s.links[l].base += problem.Extra[l]
		}
		s.links[l].set(0)
	}
	for i := range s.searchers {
		s.searchers[i] = newSearcher(problem.Graph)
	}
	return s
}

func (s *solver) start(ctx context.Context, from *Solution) error {
	if from == nil {
		return s.load(ctx)
	}
	if from.graph != s.Graph || from.demand != s.Demand {
		return errors.New("the solution to start from belongs to another network or trip table")
	}
	s.origins = slices.Clone(from.origins)
	for i := range s.origins {
		s.origins[i].detach()
	}
	for l, flow := range from.Flow {
		s.links[l].set(flow)
	}
	if s.Response == nil {
		s.restoreTrips()
	}
	return nil
}

// equilibrate moves flow among the known routes until what is left to gain
// there is small beside what the next search is likely to find.
func (s *solver) equilibrate(ctx context.Context, b balance, target float64) {
	s.forks.collect(s.origins, len(s.links))
	enough := max(0.01*b.gap(), 0.1*target) * b.cheapest
	if s.Response == nil {
		s.forks.settle(ctx, s.links, enough)
		return
	}
	for range 4 {
		off := s.respond(enough / float64(len(s.Demand.Pairs)))
		s.forks.settle(ctx, s.links, max(enough, 0.02*off))
		if off <= 10*enough || ctx.Err() != nil {
			return
		}
	}
}

func (s *solver) solution(gap float64, converged bool, iterations int) *Solution {
	out := &Solution{
		Flow: make([]float64, len(s.links)), Time: make([]float64, len(s.links)),
		Trips: make([]float64, len(s.Demand.Pairs)), Cost: s.pairCost,
		Gap: gap, Converged: converged, Iterations: iterations,
		graph: s.Graph, demand: s.Demand, origins: s.origins,
	}
	// Summing the routes afresh keeps rounding from building up over a chain of
	// warm starts, and leaves an unused link at exactly zero.
	for i := range s.origins {
		o := &s.origins[i]
		o.spare, o.choices = nil, nil
		o.addFlows(out.Flow)
		for k := range o.pairs() {
			pair := o.firstPair + k
			routes := o.routesOf(k)
			out.Trips[pair] = flowOf(routes)
			if len(routes) == 0 || s.Response == nil {
				out.Trips[pair] = s.Demand.Pairs[pair].Trips
			}
			if math.IsInf(out.Cost[pair], 1) {
				out.Unrouted += out.Trips[pair]
			}
		}
	}
	for l, flow := range out.Flow {
		state := linkState{curve: s.Graph.curves[l]}
		state.set(flow)
		out.Time[l] = state.cost
		out.Objective += s.links[l].integral(flow)
	}
	return out
}
