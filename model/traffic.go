package model

import (
	"context"
	"math"

	"tollscape/model/assign"
	"tollscape/model/choice"
)

// extraCost returns each link's cost beyond its time, in seconds: its length,
// its existing toll, and the scheme's toll if there is one.
func extraCost(study *Study, toll []float64) []float64 {
	perMeter, perMoney := study.Settings.DistanceWeight*60/1000, 3600/study.Settings.ValueOfTime
	extra := make([]float64, len(study.Network.Links))
	for l := range extra {
		link := &study.Network.Links[l]
		extra[l] = perMeter*link.Length + perMoney*link.Toll
		if toll != nil {
			extra[l] += perMoney * toll[l]
		}
	}
	return extra
}

func (e *evaluation) graph() (*assign.Graph, error) {
	net, hours := e.Study.Network, e.Study.Settings.PeriodHours
	return e.Cache.graph.get(graphKey{net, hours}, func() (*assign.Graph, error) { return assign.NewGraph(net, hours), nil })
}

func (e *evaluation) assign(ctx context.Context, toll []float64, response assign.Response, start *assign.Solution) (*assign.Solution, error) {
	graph, err := e.graph()
	if err != nil {
		return nil, err
	}
	target, done := e.Study.Settings.Gap, 0.0
	return assign.Solve(ctx,
		assign.Problem{Graph: graph, Demand: e.Study.Demand, Extra: extraCost(e.Study, toll), Response: response},
		assign.Settings{Gap: target, Start: start, Progress: func(gap float64) {
			// The gap falls by about the same factor each iteration.
			done = max(done, min(1, math.Log(gap)/math.Log(target)))
			e.report(done)
		}})
}

// solveBaseline assigns the observed table as it is, unless demand is linear:
// then there is no observed table, and the baseline is elastic too.
func (e *evaluation) solveBaseline(ctx context.Context) error {
	graph, err := e.graph()
	if err != nil {
		return err
	}
	settings := &e.Study.Settings
	key := baselineKey{graph, e.Study.Demand, settings.Response == LinearResponse, settings.ValueOfTime, settings.DistanceWeight, settings.Gap}
	solution, err := e.Cache.baseline.get(key, func() (*assign.Solution, error) {
		if key.linear {
			return e.assign(ctx, nil, choice.Linear{Demand: e.Study.Demand}, nil)
		}
		return e.assign(ctx, nil, nil, nil)
	})
	if err != nil {
		return err
	}
	e.Before = newOutcome(e.Study, solution)
	return nil
}

func (e *evaluation) solveScheme(ctx context.Context) error {
	settings, base := &e.Study.Settings, e.Before.traffic
	if e.Charges.ChargedLinks() == 0 {
		e.After = newOutcome(e.Study, base)
		return nil
	}
	var curve choice.Curve = choice.Fixed{Demand: e.Study.Demand}
	var response assign.Response
	switch settings.Response {
	case PivotResponse:
		curve = choice.Pivot{Demand: e.Study.Demand, BaseCost: base.Cost, Elasticity: settings.Elasticity}
		response = curve
	case LinearResponse:
		curve = choice.Linear{Demand: e.Study.Demand}
		response = curve
	}
	run := solved{baseline: base, response: settings.Response, elasticity: settings.Elasticity, toll: e.Charges.Toll}
	start := base
	if e.StartNearest {
		start = e.Cache.nearest(run)
	}
	var err error
	if run.solution, err = e.assign(ctx, run.toll, response, start); err != nil {
		return err
	}
	if e.StartNearest {
		e.Cache.remember(run)
	}
	e.After = newOutcome(e.Study, run.solution)
	e.After.toll = run.toll
	for pair, before := range base.Cost {
		if !math.IsInf(before, 1) {
			e.After.surplus += curve.Surplus(pair, before, run.solution.Cost[pair]) * settings.ValueOfTime / 3600
		}
	}
	return nil
}

// newOutcome reads speeds and queues off an equilibrium. Static assignment has
// no queues: the estimate is the flow beyond what the link can pass in the period.
func newOutcome(study *Study, traffic *assign.Solution) *Outcome {
	o := &Outcome{traffic: traffic, Links: make([]LinkOutcome, len(traffic.Flow))}
	for l := range o.Links {
		link, out := &study.Network.Links[l], &o.Links[l]
		out.Flow, out.Time = traffic.Flow[l], traffic.Time[l]
		if out.Time > 0 {
			out.Speed = 3.6 * link.Length / out.Time
		}
		if link.Congestible() && !link.Connector {
			out.Queue = max(0, out.Flow-link.Capacity*study.Settings.PeriodHours)
			out.QueueLength = out.Queue * study.Settings.JamSpacing / float64(link.LaneCount())
		}
	}
	return o
}

// WithFixedDemand returns a copy of the study in which drivers change nothing
// but their routes. Linear demand is fixed at what the baseline makes of it.
func WithFixedDemand(ctx context.Context, study *Study) (*Study, error) {
	fixed := *study
	fixed.Settings.Response = FixedResponse
	if study.Settings.Response != LinearResponse {
		return &fixed, nil
	}
	e := &evaluation{Result: &Result{Study: study}, Options: Options{Cache: new(Cache)}, report: func(float64) {}}
	if err := e.solveBaseline(ctx); err != nil {
		return nil, err
	}
	fixed.Demand = study.Demand.WithTrips(e.Before.traffic.Trips)
	return &fixed, nil
}
