package cordons

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"tollscape/solver/internal/method"
	"tollscape/solver/internal/pareto"
	"tollscape/solver/internal/surrogate"
)

// SBSHSeveral is SBSH-MP (the Area report, section 3.3.4 and Table 2). The report does not
// say how many polygons an iteration makes.
func SBSHSeveral(l *Land, p method.Plan, try method.Try) {
	const randomChance, tollChance, polygons = 0.05, 0.20, 500
	a := newArchive(l, p, try)
	for iteration := 0; a != nil; iteration++ {
		var shapes []*shape
		switch seeds, kind := a.seeds(), p.Random.Float64(); {
		case kind < randomChance:
			shapes = a.generate(polygons, nil, a.draw)
		case kind < randomChance+tollChance:
			shapes = seeds
		default:
			for _, seed := range seeds {
				shapes = append(shapes, a.generate(polygons/len(seeds), seed, func() polar { return a.reshape(seed.polar, a.strategy()) })...)
			}
		}
		forecasts := feasible(a.predict(a.fitEach(), shapes))
		predicted := make([]pareto.Score, len(forecasts))
		for i, f := range forecasts {
			predicted[i].Aims = f.aims
		}
		var batch []priced
		if front := pareto.Pick(forecasts, pareto.Front(predicted)); len(front) > 0 {
			batch = append(batch, a.byRule(iteration%3, front))
		}
		a.evaluate(batch)
	}
}

// seeds returns the five least crowded of the feasible designs that none dominates, or else
// the five that miss the limits by least.
func (a *archive) seeds() (seeds []*shape) {
	const count = 5
	best := pareto.Ranked(a.scores)
	if a.scores[best[0]].Feasible() {
		best = pareto.Front(a.scores)
		frame, crowding := pareto.FrameOf(pareto.Pick(a.scores, best)), make([]float64, len(a.scores))
		for _, i := range best {
			distances := []float64{math.MaxFloat32, math.MaxFloat32}
			for _, j := range best {
				distances = append(distances, frame.Distance(a.scores[i].Aims, a.scores[j].Aims))
			}
			slices.Sort(distances)
			crowding[i] = distances[1] * distances[2] // the nearest is itself
		}
		slices.SortStableFunc(best, func(i, j int) int { return cmp.Compare(crowding[j], crowding[i]) })
	}
	for k := range count {
		seeds = append(seeds, a.designs[best[k%len(best)]].shape)
	}
	return seeds
}

// byRule is equations 20 to 22: the design farthest from those evaluated, the one whose aims
// are farthest from theirs, or the one that would add most to the hypervolume.
func (a *archive) byRule(rule int, front []forecast) priced {
	frame, merits := pareto.FrameOf(a.scores), make([]float64, len(front))
	if frame.Low == nil {
		rule = 0
	}
	best := pareto.Pick(a.scores, pareto.Front(a.scores))
	for i, f := range front {
		switch rule {
		case 0:
			merits[i] = surrogate.Nearest(a.point(f.priced).Inputs, a.x)
		case 1:
			merits[i] = math.Inf(1)
			for _, s := range a.scores {
				if !s.Failed() {
					merits[i] = min(merits[i], frame.Distance(f.aims, s.Aims))
				}
			}
		default:
			if predicted := (pareto.Score{Aims: f.aims}); !slices.ContainsFunc(best, func(s pareto.Score) bool { return s.Dominates(predicted) }) {
				merits[i] = pareto.Hypervolume(append(slices.Clip(best), predicted), frame.Reference())
			}
		}
	}
	if rule == 2 && floats.Max(merits) <= pareto.Hypervolume(best, frame.Reference()) {
		return a.byRule(0, front)
	}
	return front[floats.MaxIdx(merits)].priced
}

// A zone is a design by its nodes.
type zone struct {
	nodes set
	tolls []float64
}

func (z zone) clone() zone { return zone{slices.Clone(z.nodes), slices.Clone(z.tolls)} }

func (z zone) key() string { return z.nodes.key() + method.Key(z.tolls...) }

// SPEA2 searches sets of nodes, the toll and the price, as Afandizadeh and Abdolmanafi (2016)
// do in section 4. Mutation flips nodes along the boundary, since any other flip is rejected.
func SPEA2(l *Land, p method.Plan, try method.Try) {
	const crossoverChance, flips, mostEnclosed = 0.9, 2, 0.05
	seen := map[string]bool{}
	repair := func(z zone) (zone, method.Point, bool) {
		l.mend(z.nodes)
		traced := l.trace(z.nodes)
		if traced == nil {
			return z, method.Point{}, false
		}
		selected := l.onRoads(z.nodes).count()
		if added := l.onRoads(l.enclosed(traced)).count() - selected; added > 0 && float64(added) >= mostEnclosed*float64(selected) {
			return z, method.Point{}, false
		}
		ring, nodes, ok := l.bound(traced)
		if z.nodes = nodes; !ok || seen[z.key()] {
			return z, method.Point{}, false
		}
		seen[z.key()] = true
		return z, method.Point{Tolls: z.tolls, Boundary: ring, Inputs: l.summary(z)}, true
	}
	junctions := slices.Collect(l.onRoads(l.allowed).all())
	method.SPEA2(p, func() (zone, method.Point, bool) {
		center := l.Nodes[junctions[p.Random.IntN(len(junctions))]].Point
		return repair(zone{l.disc(center, l.distances(center)[p.Random.IntN(len(junctions))]), l.drawTolls(p)})
	}, func(a, b zone) (zone, method.Point, bool) {
		child := a.clone()
		if p.Chance(crossoverChance) {
			// One point of crossover, with the nodes in their order along a random direction.
			sin, cos := math.Sincos(p.Between(0, 2*math.Pi))
			cut := l.Nodes[junctions[p.Random.IntN(len(junctions))]].Point
			for i, node := range l.Nodes {
				if (node.Point[0]-cut[0])*cos+(node.Point[1]-cut[1])*sin > 0 {
					child.nodes.put(i, b.nodes.has(i))
				}
			}
			for i := range child.tolls {
				child.tolls[i] += p.Between(-0.25, 1.25) * (b.tolls[i] - a.tolls[i])
			}
		}
		edge := l.edge(child.nodes)
		for _, i := range edge {
			if p.Chance(flips / float64(2+len(edge))) {
				child.nodes.put(i, !child.nodes.has(i))
			}
		}
		for i, ladder := range l.Tolls {
			if child.tolls[i] = ladder.Round(child.tolls[i]); p.Chance(0.3) {
				child.tolls[i] = ladder.Nudge(p, child.tolls[i], 0.5)
			}
		}
		return repair(child)
	}, try)
}

// edge lists the nodes that may change sides, and have a link to the other side.
func (l *Land) edge(s set) (nodes []int) {
	for i := range l.allowed.all() {
		if in := s.has(i); !l.required.has(i) && slices.ContainsFunc(l.joined[i], func(j int) bool { return s.has(j) != in }) {
			nodes = append(nodes, i)
		}
	}
	return nodes
}
