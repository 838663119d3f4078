package cordons

import (
	"math"
	"slices"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/planar"

	"tollscape/solver/internal/guided"
	"tollscape/solver/internal/method"
	"tollscape/solver/internal/surrogate"
)

// Automatic seeds a guided search around where traffic does most harm, and moves the boundary
// by patches and by single nodes.
func Automatic(l *Land, p method.Plan, try method.Try) { guided.Search(moves{l}, p, try) }

// moves offers a Land to a guided search.
type moves struct{ *Land }

// A tally sums up the baseline's traffic at a cordon, each part as a share of the land's.
type tally struct {
	// gates counts the links that enter, entries is their flow and entryHarm its harm.
	gates, entries, entryHarm float64
	// harm and flow are of the links inside, and ends is the flow on its connectors.
	harm, flow, ends float64
}

// sketchSize is how many numbers stand for the links that enter, and as many for the nodes inside.
const sketchSize = 32

// count also fills in a sketch, if given one: a short list of numbers that differ between two
// cordons about as much as the flows that they treat differently.
func (l *Land) count(s set, sketch []float64) (t, all tally) {
	for i := range l.Links {
		link := &l.Links[i]
		if !l.allowed.has(link.To) {
			continue
		}
		if all.harm, all.flow = all.harm+link.Flow*link.Harm, all.flow+link.Flow; !s.has(link.To) {
			continue
		}
		slot := i
		if s.has(link.From) {
			t.harm, t.flow, slot = t.harm+link.Flow*link.Harm, t.flow+link.Flow, link.To
		} else {
			t.gates, t.entries, t.entryHarm = t.gates+1, t.entries+link.Flow, t.entryHarm+link.Flow*link.Harm
		}
		if !link.Road {
			t.ends += link.Flow
		}
		if sketch == nil {
			continue
		}
		mixed := uint32(slot) * 2654435761
		sign := float64(2*int(mixed>>20&1) - 1)
		if s.has(link.From) {
			sketch[sketchSize+mixed>>27] += 0.15 * sign * link.Flow
		} else {
			sketch[mixed>>27] += sign * link.Flow
		}
	}
	return t, all
}

// measures returns a tally's parts, each scaled to about 1 for a large cordon.
func (l *Land) measures(t, all tally) []float64 {
	// A boundary cuts about the square root of the links.
	across := math.Sqrt(float64(len(l.Links)))
	flow, harm := all.flow+1e-9, all.harm+1e-9
	return []float64{t.gates / across / 2, t.entries / flow * across / 2, t.entryHarm / harm * across / 2, t.harm / harm, t.flow / flow, 8 * t.ends / flow}
}

// summary is a zone as a few numbers.
func (l *Land) summary(z zone) []float64 {
	return l.withTolls(l.measures(l.count(z.nodes, nil)), z.tolls)
}

// Describe takes a toll's effect to be roughly a parabola, whose size goes with the traffic
// that it meets.
func (m moves) Describe(z zone) surrogate.Sample {
	sketch := make([]float64, 2*sketchSize)
	t, all := m.count(z.nodes, sketch)
	measures, tolls := m.measures(t, all), m.withTolls(nil, z.tolls)
	toll := tolls[len(tolls)-1]
	s := surrogate.Sample{Trend: slices.Clone(measures)}
	for _, v := range measures[1:] {
		s.Trend, s.Place = append(s.Trend, toll*v, toll*toll*v), append(s.Place, 0.5*v)
	}
	for _, v := range tolls {
		s.Trend, s.Place = append(s.Trend, v, v*v), append(s.Place, 1.5*math.Sqrt(v))
	}
	scale := math.Pow(float64(len(m.Links)), 0.75) / (all.flow + 1e-9) / 4
	for _, v := range sketch {
		s.Place = append(s.Place, scale*math.Sqrt(toll)*v)
	}
	return s
}

// Seeds are the planner's own cordon, the suggested zones, and discs of several sizes around the places where
// traffic does most harm. Their tolls are shares of the harm done inside for each entry.
func (m moves) Seeds(p method.Plan) (seeds []zone) {
	add := func(s set, share float64) {
		t, _ := m.count(s, nil)
		z, ladder := zone{s, m.drawTolls(p)}, m.Tolls[0]
		if share > 0 {
			z.tolls[0] = ladder.Round(share * min(max((t.harm+t.entryHarm)/(t.entries+t.ends+1e-9), ladder.Max/10), ladder.Max))
		}
		seeds = append(seeds, z)
	}
	if m.Start != nil {
		own := m.enclosed(m.Start)
		m.mend(own)
		seeds = append(seeds, zone{own, m.StartTolls})
		add(own, 0.5)
	}
	for k, center := range append([]orb.Point{m.compass.anchor}, m.hotSpots(4)...) {
		distances, sizes := m.distances(center), []float64{0.25, 0.06}
		if k == 0 {
			sizes = []float64{0.3, 0.12, 0.55, 0.04, 0.9}
		}
		for _, size := range sizes {
			radius := distances[int(size*p.Between(0.85, 1.1)*float64(len(distances)-1))]
			for _, share := range []float64{p.Between(0.2, 0.7), 0} {
				add(m.disc(center, radius), share)
			}
		}
	}
	for _, ring := range m.Suggested {
		nodes := m.enclosed(ring)
		if m.mend(nodes); m.onRoads(nodes).count() > 0 {
			add(nodes, 0.45)
		}
	}
	return seeds
}

// Move changes a toll, or moves the boundary: by a node, by a patch, all round, or to that of
// another cordon on one side.
func (m moves) Move(p method.Plan, from, other zone) zone {
	z, edge := from.clone(), m.edge(from.nodes)
	kind := p.Random.Float64()
	if kind < 0.2 || edge == nil || p.Chance(0.1) {
		i := p.Random.IntN(len(z.tolls))
		if z.tolls[i] = m.Tolls[i].Nudge(p, z.tolls[i], 0.5); kind < 0.2 || edge == nil {
			return z
		}
	}
	at := edge[p.Random.IntN(len(edge))]
	center, in := m.Nodes[at].Point, !z.nodes.has(at)
	switch {
	case kind < 0.55:
		z.nodes.put(at, in)
		m.smooth(z.nodes, slices.DeleteFunc(slices.Clone(m.joined[at]), func(int) bool { return p.Chance(0.5) }))
	case kind < 0.85:
		radius := 2 * m.spacing * math.Pow(max(2, 1.5*math.Sqrt(float64(from.nodes.count()))/2), p.Random.Float64())
		for i := range m.allowed.all() {
			if planar.DistanceSquared(center, m.Nodes[i].Point) < radius*radius {
				z.nodes.put(i, in)
			}
		}
	case kind < 0.9:
		for _, i := range edge {
			z.nodes.put(i, in)
		}
	case kind < 0.94:
		m.smooth(z.nodes, edge)
	default:
		sin, cos := math.Sincos(p.Between(0, 2*math.Pi))
		for i := range m.allowed.all() {
			if q := m.Nodes[i].Point; (q[0]-center[0])*cos+(q[1]-center[1])*sin > 0 {
				z.nodes.put(i, other.nodes.has(i))
			}
		}
	}
	if m.mend(z.nodes); m.onRoads(z.nodes).count() == 0 {
		return from
	}
	return z
}

// smooth puts each of some nodes on the side of most of its neighbors.
func (m moves) smooth(s set, nodes []int) {
	for _, i := range nodes {
		lead := 0
		for _, j := range m.joined[i] {
			if lead--; s.has(j) {
				lead += 2
			}
		}
		if lead != 0 {
			s.put(i, lead > 0)
		}
	}
}

func (moves) Key(z zone) string { return z.key() }

func (m moves) Settle(z zone) (zone, method.Point, bool) {
	ring, nodes, ok := m.bound(m.trace(z.nodes))
	if z.nodes = nodes; !ok {
		return z, method.Point{}, false
	}
	return z, method.Point{Tolls: z.tolls, Boundary: ring, Inputs: m.summary(z)}, true
}
