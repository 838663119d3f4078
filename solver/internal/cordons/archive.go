package cordons

import (
	"math"
	"slices"

	"github.com/paulmach/orb"
	"gonum.org/v1/gonum/floats"

	"tollscape/solver/internal/method"
	"tollscape/solver/internal/pareto"
	"tollscape/solver/internal/surrogate"
)

// A shape is a polar polygon that has passed the checks.
type shape struct {
	polar
	ring  orb.Ring
	nodes set
	// price, which the papers' methods lack, is empty unless it varies.
	price []float64
}

// A priced is a shape with one of the tolls.
type priced struct {
	*shape
	level int
}

// An archive holds what a surrogate-based method has evaluated.
type archive struct {
	shaper
	land *Land
	try  method.Try
	// tolls is the papers' finite set, and shares the same as the surrogates see them.
	tolls, shares []float64
	designs       []priced
	x             [][]float64
	scores        []pareto.Score
}

// newArchive evaluates the first designs: the papers' 100 of 250, or that share of a smaller
// budget. It returns nil if no boundary passes the checks.
func newArchive(l *Land, p method.Plan, try method.Try) *archive {
	const levels = 20
	a, ladder := &archive{shaper: shaper{p, &l.compass}, land: l, try: try}, l.Tolls[0]
	for k := 1.0; k <= levels; k++ {
		if toll := ladder.Round(ladder.Max * k / levels); !slices.Contains(a.tolls, toll) {
			a.tolls, a.shares = append(a.tolls, toll), append(a.shares, toll/ladder.Max)
		}
	}
	var first []priced
	for attempt, wanted := 0, p.Share(0.4, 4, 100); attempt < 20 && len(first) < wanted; attempt++ {
		for _, s := range a.generate(5*wanted, nil, a.draw) {
			if d := (priced{s, p.Random.IntN(len(a.tolls))}); len(first) < wanted && !slices.ContainsFunc(first, d.same) {
				first = append(first, d)
			}
		}
	}
	if first == nil {
		return nil
	}
	a.evaluate(first)
	return a
}

func (d priced) same(other priced) bool {
	return d.level == other.level && slices.Equal(d.nodes, other.nodes) && slices.Equal(d.price, other.price)
}

// generate returns those of some polygons that pass the checks. Half keep the price of the
// design that they come from, if there is one.
func (a *archive) generate(count int, from *shape, rule func() polar) []*shape {
	shapes := make([]*shape, count)
	for i := range shapes {
		if shapes[i] = (&shape{polar: rule(), price: a.land.drawTolls(a.Plan)[1:]}); from != nil && a.Chance(0.5) {
			shapes[i].price = from.price
		}
	}
	method.Each(count, func(i int) {
		var ok bool
		s := shapes[i]
		a.fit(&s.polar)
		s.ring = a.ring(&s.polar)
		if s.nodes, ok = a.land.admit(s.ring); !ok {
			shapes[i] = nil
		}
	})
	return slices.DeleteFunc(shapes, func(s *shape) bool { return s == nil })
}

func (a *archive) point(d priced) method.Point {
	tolls := append([]float64{a.tolls[d.level]}, d.price...)
	return method.Point{Tolls: tolls, Boundary: d.ring, Inputs: a.land.withTolls(d.inputs(), tolls)}
}

// evaluate returns the index in the archive of the first design.
func (a *archive) evaluate(designs []priced) (first int) {
	first = len(a.designs)
	var batch []method.Point
	for _, d := range designs {
		batch = append(batch, a.point(d))
		a.designs, a.x = append(a.designs, d), append(a.x, batch[len(batch)-1].Inputs)
	}
	a.scores = append(a.scores, a.try(batch)...)
	return first
}

// models are the surrogates of the aims, and of any limits that are not in a penalty.
type models struct {
	aims, limits []*surrogate.Model
}

func (a *archive) fitPenalized() models {
	return models{aims: []*surrogate.Model{surrogate.Fit(a.land.Form, a.x, method.Penalized(a.scores))}}
}

// fitEach falls back on the penalty until an evaluation has succeeded.
func (a *archive) fitEach() (m models) {
	known := slices.DeleteFunc(pareto.Order(len(a.scores), func(i, j int) int { return i - j }), func(i int) bool { return a.scores[i].Failed() })
	if len(known) == 0 {
		return a.fitPenalized()
	}
	aims := len(a.scores[known[0]].Aims)
	all := make([]*surrogate.Model, aims+len(a.scores[known[0]].Excess))
	method.Each(len(all), func(k int) {
		var y []float64
		for _, i := range known {
			y = append(y, slices.Concat(a.scores[i].Aims, a.scores[i].Excess)[k])
		}
		all[k] = surrogate.Fit(a.land.Form, pareto.Pick(a.x, known), y)
	})
	return models{all[:aims], all[aims:]}
}

// A forecast is what the surrogates say of a design.
type forecast struct {
	priced
	aims      []float64
	violation float64
	// distance is to the nearest evaluated design, in nodes and levels of toll.
	distance float64
}

// predict covers each shape with every toll that has not been evaluated with its nodes.
func (a *archive) predict(m models, shapes []*shape) []forecast {
	parts := make([][]forecast, len(shapes))
	method.Each(len(shapes), func(i int) {
		s, levels := shapes[i], len(a.tolls)
		head := a.point(priced{s, 0}).Inputs
		head = head[:len(head)-1]
		nearest := slices.Repeat([]float64{math.MaxFloat64}, levels)
		for _, d := range a.designs {
			apart := float64(s.nodes.distance(d.nodes))
			if !slices.Equal(s.price, d.price) {
				apart++
			}
			nearest[d.level] = min(nearest[d.level], apart)
		}
		forecasts, aims := make([]forecast, levels), make([]float64, levels*len(m.aims))
		for level := range forecasts {
			least := math.MaxFloat64
			for other, apart := range nearest {
				least = min(least, apart+float64((level-other)*(level-other)))
			}
			forecasts[level] = forecast{priced: priced{s, level}, aims: aims[level*len(m.aims):][:len(m.aims)], distance: math.Sqrt(least)}
		}
		for k, model := range slices.Concat(m.aims, m.limits) {
			for level, v := range model.Along(head, a.shares) {
				if k < len(m.aims) {
					forecasts[level].aims[k] = v
				} else {
					forecasts[level].violation += max(0, v)
				}
			}
		}
		parts[i] = slices.DeleteFunc(forecasts, func(f forecast) bool { return f.distance == 0 })
	})
	return slices.Concat(parts...)
}

// feasible drops the designs that are predicted to miss a limit. The papers are silent on a
// group with no others: it then keeps those that miss by least.
func feasible(forecasts []forecast) []forecast {
	least := math.Inf(1)
	for _, f := range forecasts {
		least = min(least, f.violation)
	}
	return slices.DeleteFunc(forecasts, func(f forecast) bool { return f.violation > least })
}

// choose adds to a batch the design of a group with the best weighted score.
func choose(batch []priced, group []forecast, weight float64) []priced {
	if group = feasible(slices.DeleteFunc(group, func(f forecast) bool { return slices.ContainsFunc(batch, f.same) })); len(group) == 0 {
		return batch
	}
	predicted, distances := make([]float64, len(group)), make([]float64, len(group))
	for i, f := range group {
		predicted[i], distances[i] = f.aims[0], f.distance
	}
	return append(batch, group[floats.MinIdx(surrogate.Weigh(predicted, distances, weight))].priced)
}
