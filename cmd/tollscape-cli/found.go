package main

import (
	"context"
	"fmt"
	"slices"

	"tollscape/model"
	"tollscape/model/scheme"
	"tollscape/model/search"
	"tollscape/solver"
	"tollscape/ui/plain"
)

type optimizeResult struct {
	Search      string `json:"search"`
	Evaluations int    `json:"evaluations"`
	Feasible    bool   `json:"feasible"`
	// Base, Best and Front hold indicators. Scheme is the best, and Schemes those of the front.
	Base       map[string]float64   `json:"base"`
	Best       map[string]float64   `json:"best"`
	Front      []map[string]float64 `json:"front,omitempty"`
	Scheme     foundScheme          `json:"scheme"`
	Schemes    []foundScheme        `json:"schemes,omitempty"`
	Missed     []miss               `json:"missed,omitempty"`
	Confirmed  []solver.Spread      `json:"confirmed,omitempty"`
	Surrogates []solver.Accuracy    `json:"surrogates,omitempty"`
	Warnings   []string             `json:"warnings"`
	Seconds    struct {
		Choosing   float64 `json:"choosing"`
		Evaluating float64 `json:"evaluating"`
	} `json:"seconds"`
}

type foundScheme struct {
	LinkTolls []linkToll `json:"link_tolls,omitempty"`
	Toll      *float64   `json:"toll,omitempty"`
	Price     *float64   `json:"price,omitempty"`
	// Boundary is in longitude and latitude.
	Boundary [][2]float64 `json:"boundary,omitempty"`
	Schedule []timedToll  `json:"schedule,omitempty"`
	Critical float64      `json:"critical_density,omitempty"`
	Rations  []ration     `json:"rations,omitempty"`
	words    string
}

type ration struct {
	District string  `json:"district"`
	Withheld float64 `json:"withheld"`
}

type timedToll struct {
	Charge scheme.Kind `json:"charge"`
	From   float64     `json:"from"`
	To     float64     `json:"to"`
	Toll   float64     `json:"toll"`
}

type linkToll struct {
	Link string  `json:"link"`
	Toll float64 `json:"toll"`
}

type miss struct {
	Key   string  `json:"key"`
	Limit float64 `json:"limit"`
	Value float64 `json:"value"`
	By    float64 `json:"by"`
}

func schemeOf(study *model.Study, p search.Problem, d search.Design) foundScheme {
	found, links := foundScheme{words: plain.UnitsOf(study).Design(p, d)}, study.Network.LinksByID()
	for i, c := range p.Candidates {
		if p.Vary == search.LinkTolls && d.Tolls[i] > 0 {
			found.LinkTolls = append(found.LinkTolls, linkToll{study.Network.Ends(links[c.Link]), d.Tolls[i]})
		}
	}
	if p.Vary == search.Cordon {
		if found.Toll = &d.Tolls[0]; len(d.Tolls) > 1 {
			found.Price = &d.Tolls[1]
		}
	}
	for i := 0; p.Vary == search.Rationing && i < len(d.Tolls); i++ {
		found.Rations = append(found.Rations, ration{p.Start.Rations[i].Name, d.Tolls[i]})
	}
	if t := p.Timing; t != nil {
		found.Critical = t.Target
		for i, toll := range d.Tolls {
			found.Schedule = append(found.Schedule, timedToll{t.Rates[i/t.Steps].Kind, t.Step(i % t.Steps).From, t.Step(i % t.Steps).To, toll})
		}
	}
	for _, corner := range d.Boundary {
		found.Boundary = append(found.Boundary, study.Plane.ToLonLat(corner))
	}
	return found
}

// findings evaluates what a search has found once more, with every indicator.
func findings(ctx context.Context, s *solver.Solver, name string, folds int) (out optimizeResult, best *model.Result, err error) {
	record, standing := s.Search, solver.Stand(s.Search)
	if best, err = s.Result(ctx, standing.Best); err != nil {
		return out, nil, err
	}
	trial, ran := record.Trials[standing.Best], resultOf(best)
	out = optimizeResult{
		Search: name, Evaluations: len(record.Trials), Feasible: standing.Front != nil, Base: ran.Base, Best: ran.Scheme,
		Scheme: schemeOf(best.Study, record.Problem, trial.Design), Warnings: ran.Warnings, Confirmed: solver.Spreads(record, standing.Best),
	}
	out.Seconds.Choosing, out.Seconds.Evaluating = s.Choosing.Seconds(), s.Evaluating.Seconds()
	for _, m := range solver.Misses(record, trial.Values) {
		out.Missed = append(out.Missed, miss{m.Key, m.Bound, m.Found, m.By})
	}
	for k := 0; k < len(standing.Front) && len(record.Problem.Aims) > 1; k++ {
		r, err := s.Result(ctx, standing.Front[k])
		if err != nil {
			return out, nil, err
		}
		out.Front = append(out.Front, resultOf(r).Scheme)
		out.Schemes = append(out.Schemes, schemeOf(best.Study, record.Problem, record.Trials[standing.Front[k]].Design))
	}
	out.Warnings = append(out.Warnings, plain.Remarks(record, standing)...)
	if folds > 0 {
		if out.Surrogates, err = solver.Validate(record, folds); err != nil {
			out.Warnings = append(out.Warnings, "The surrogates were not validated: "+err.Error()+".")
		}
	}
	return out, best, nil
}

func (out optimizeResult) rows(s search.Search, best *model.Result) [][]string {
	units := plain.UnitsOf(best.Study)
	rows := [][]string{{fmt.Sprintf("%s: %s, after %s", out.Search, plain.Lower(plain.Aims(s.Problem.Aims)), plain.Count(out.Evaluations, "evaluation"))}, {out.Scheme.words}}
	for _, t := range out.Scheme.LinkTolls {
		rows = append(rows, []string{"  " + t.Link, units.Price(t.Toll)})
	}
	for _, r := range out.Scheme.Rations {
		rows = append(rows, []string{"  " + r.District, units.Value(model.Share, r.Withheld)})
	}
	for _, t := range out.Scheme.Schedule {
		rows = append(rows, []string{"  " + scheme.Step{From: t.From, To: t.To}.String(), units.Charge(scheme.Charge{Kind: t.Charge, Rate: t.Toll})})
	}
	rows = append(rows, nil, []string{"", model.BaselineName, map[bool]string{true: "Best", false: "Nearest"}[out.Feasible], "Change"})
	keys := []string{"vehicle_hours", "revenue", "welfare_change", "nox_kg", "intake_g"}
	for _, in := range model.Indicators() {
		if _, watched := s.Base[in.Key]; watched || slices.Contains(keys, in.Key) {
			if row, ok := plain.Compare(best, in); ok {
				rows = append(rows, []string{plain.Indicator(in.Key).Label, row.Before, row.After, row.Change})
			}
		}
	}
	for _, text := range units.Assurances(s, solver.Stand(s).Best) {
		rows = append(rows, nil, []string{text})
	}
	for i, values := range out.Front {
		head, row := []string{"The front"}, []string{out.Schemes[i].words}
		for _, aim := range s.Problem.Aims {
			in := plain.Indicator(aim.Key)
			head, row = append(head, in.Label), append(row, units.Value(in.Unit, values[in.Key]))
		}
		if i == 0 {
			rows = append(rows, nil, head)
		}
		rows = append(rows, row)
	}
	for i, a := range out.Surrogates {
		if i == 0 {
			rows = append(rows, nil, []string{"Cross-validation", "Surrogate", "Correlation", "Error"})
		}
		rows = append(rows, []string{plain.Indicator(a.Key).Label, plain.Surrogate(a), plain.Fixed(a.Correlation, 2), units.Value(model.Share, a.Error)})
	}
	return rows
}
