package assign

import (
	"math"
	"math/rand/v2"
	"slices"

	"tollscape/model/network"
)

// A Graph is a network laid out for assignment. Runs may share one.
type Graph struct {
	// The arcs out of node n are arcs[first[n]:first[n+1]].
	first []int32
	arcs  []arc
	// tail and head are by link.
	tail, head []int32
	// deadEnd marks the nodes that no useful route passes through, which a
	// search labels but need not queue.
	deadEnd []bool
	// inner lists the arcs between the other nodes, of which there are passable, and inlets those from them into dead ends.
	inner    []innerArc
	inlets   []int32
	passable int
	// unreached and resting are a tree's labels and states before it grows.
	unreached []float64
	resting   []uint8
	curves    []curve
	// marks are random numbers, one a link. Their sum identifies a set of links.
	marks []uint64
	// shortTrip is the mean free time of a link. A trip off its demand curve counts
	// for at least that in the gap, even if it costs nothing.
	shortTrip float64
}

type arc struct {
	mark             uint64
	tail, head, link int32
}

type innerArc struct{ tail, head, arc int32 }

// NewGraph lays out a network.
func NewGraph(net *network.Network) *Graph {
	g := &Graph{
		first:   make([]int32, len(net.Nodes)+1),
		arcs:    make([]arc, len(net.Links)),
		tail:    make([]int32, len(net.Links)),
		head:    make([]int32, len(net.Links)),
		deadEnd: make([]bool, len(net.Nodes)),
		curves:  make([]curve, len(net.Links)),
		marks:   make([]uint64, len(net.Links)),
	}
	const none, several = -1, -2
	neighbor := make([]int32, len(net.Nodes))
	for n := range neighbor {
		neighbor[n] = none
	}
	meet := func(n, other int32) {
		if neighbor[n] == none {
			neighbor[n] = other
		} else if neighbor[n] != other {
			neighbor[n] = several
		}
	}
	random := rand.New(rand.NewPCG(1, 2))
	for l := range net.Links {
		link := &net.Links[l]
		g.first[link.From+1]++
		g.tail[l], g.head[l], g.curves[l], g.marks[l] = link.From, link.To, newCurve(link), random.Uint64()
		g.shortTrip += link.FreeTime / float64(len(net.Links))
		meet(link.From, link.To)
		meet(link.To, link.From)
	}
	for n := range net.Nodes {
		g.first[n+1] += g.first[n]
		g.deadEnd[n] = net.Nodes[n].NoThrough || neighbor[n] != several
	}
	filled := make([]int32, len(net.Nodes))
	for l := range net.Links {
		from := net.Links[l].From
		g.arcs[g.first[from]+filled[from]] = arc{g.marks[l], from, net.Links[l].To, int32(l)}
		filled[from]++
	}
	g.sortArcs()
	return g
}

func (g *Graph) sortArcs() {
	g.unreached, g.resting = slices.Repeat([]float64{math.Inf(1)}, len(g.deadEnd)), make([]uint8, len(g.deadEnd))
	for n, dead := range g.deadEnd {
		if g.resting[n] = clean; !dead {
			g.resting[n], g.passable = passed, g.passable+1
		}
	}
	for k, a := range g.arcs {
		switch {
		case g.deadEnd[a.tail]:
		case g.deadEnd[a.head]:
			g.inlets = append(g.inlets, int32(k))
		default:
			g.inner = append(g.inner, innerArc{a.tail, a.head, int32(k)})
		}
	}
}

func (g *Graph) markOf(links []int32) (mark uint64) {
	for _, l := range links {
		mark += g.marks[l]
	}
	return mark
}

// emptyLinks returns the links' state with no traffic, in a period of some hours.
func (g *Graph) emptyLinks(hours float64, extra []float64) []linkState {
	links := make([]linkState, len(g.curves))
	for l := range links {
		link := &links[l]
		link.curve, link.extra = g.curves[l], at(extra, int32(l))
		link.base, link.perCapacity = link.base+link.extra, link.perCapacity/hours
		link.set(0)
	}
	return links
}

// A curve is a link's cost: base + scale·(flow·perCapacity)^power.
type curve struct {
	base, scale, perCapacity, power float64
}

func newCurve(l *network.Link) curve {
	if l.Congestible() {
		return curve{base: l.FreeTime, scale: l.FreeTime * l.B, perCapacity: 1 / l.Capacity, power: l.Power}
	}
	return curve{base: l.EmptyTime(), power: 4}
}

func (c curve) integral(flow float64) float64 {
	return flow * (c.base + c.scale*math.Pow(flow*c.perCapacity, c.power)/(c.power+1))
}

// A linkState fills one cache line with all that a Newton step needs.
type linkState struct {
	cost, slope, flow float64
	curve
	// extra is the part of cost that is not time.
	extra float64
}

func (l *linkState) time() float64 { return l.cost - l.extra }

func (l *linkState) set(flow float64) {
	l.flow = flow
	ratio := flow * l.perCapacity
	rise := l.scale * ratio * ratio * ratio // scale·ratio^(power−1)
	if l.power != 4 {
		rise = l.generalRise(ratio)
	}
	l.cost = l.base + rise*ratio
	l.slope = l.power * rise * l.perCapacity
}

func (l *linkState) generalRise(ratio float64) float64 {
	if l.power == 1 {
		return l.scale
	}
	return l.scale * math.Exp((l.power-1)*math.Log(ratio))
}

// add changes the flow on each of some links.
func add(links []linkState, which []int32, change float64) {
	for _, l := range which {
		state := &links[l]
		flow := state.flow + change
		if flow < 0 {
			flow = 0
		}
		state.set(flow)
	}
}

// measure sums the cost and its slope over some links, with a charge for the
// time on them unless perTime is nil.
func measure(links []linkState, which []int32, perTime []float64) (cost, slope float64) {
	if perTime != nil {
		cost, slope = measureTimed(links, which, perTime)
	}
	for _, l := range which {
		link := &links[l]
		cost += link.cost
		slope += link.slope
	}
	return cost, slope
}

func measureTimed(links []linkState, which []int32, perTime []float64) (charge, slope float64) {
	for i := 0; i < len(which) && perTime != nil; i++ {
		link, rate := &links[which[i]], perTime[which[i]]
		charge += rate * link.time()
		slope += rate * link.slope
	}
	return charge, slope
}
