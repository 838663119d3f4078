package dynamic

import (
	"math"
	"slices"

	"tollscape/model/internal/queue"
)

// A signpost is, for one destination under one tariff, the cost from each node and the link to take there.
type signpost struct {
	cost []float32
	by   []int32
	// stale is set once the times have been measured again.
	stale bool
}

type heading struct {
	to     int32
	tariff *Tariff
}

// linkCost is what a link costs just now. A fee is left out: a driver pays it only once, and may have.
func (a *adviser) linkCost(link int32, tariff *Tariff, now float64) float64 {
	cost := a.times[link] + a.links[link].extra + valueAt(tariff.Other, link)
	if a.passing[link] != 0 {
		cost += a.cost(tariff, passage{link, now, a.links[link].free, now + a.times[link], 0}, a.Clock.Step)
	}
	return cost
}

func (a *adviser) signpost(h heading, now float64) *signpost {
	post := a.posts[h]
	if post != nil && !post.stale {
		return post
	}
	if post == nil {
		// The posts of a large network are not all kept.
		if len(a.posts)*len(a.entering) > 2e7 {
			clear(a.posts)
		}
		post = &signpost{cost: make([]float32, len(a.entering)), by: make([]int32, len(a.entering))}
		a.posts[h] = post
	}
	for n := range post.cost {
		post.cost[n], post.by[n] = float32(math.Inf(1)), -1
	}
	post.cost[h.to], post.stale = 0, false
	for heap := queue.Heap(nil).Push(0, h.to); len(heap) > 0; {
		top := heap[0]
		if heap = heap.Pop(); top.Label > float64(post.cost[top.Node]) || top.Node != h.to && a.Net.Nodes[top.Node].NoThrough {
			continue
		}
		for _, l := range a.entering[top.Node] {
			if from, cost := a.links[l].from, float32(top.Label+a.linkCost(l, h.tariff, now)); cost < post.cost[from] {
				post.cost[from], post.by[from], heap = cost, l, heap.Push(float64(cost), from)
			}
		}
	}
	return post
}

// divert gives a driver who faces a full link another way on, by a link with room, if that costs no more
// than the full one and so many seconds. It reports whether it did.
func (s *run) divert(v *vehicle, waited float64) bool {
	a, full := &s.adviser, v.links[v.place+1]
	node, behind := s.links[full].from, v.links[:v.place+1]
	post := a.signpost(heading{v.pair.node, v.tariff}, s.now)
	through := func(l int32) float64 { return a.linkCost(l, v.tariff, s.now) + float64(post.cost[s.links[l].to]) }
	var best []int32
	least := through(full) + waited
	for _, l := range s.leaving[node] {
		to := s.links[l].to
		if l == full || through(l) >= least || s.lanes[l].isFull(s.now) || to != v.pair.node && s.Net.Nodes[to].NoThrough {
			continue
		}
		// Nobody takes a link twice, or comes back to this junction, or is led into a fee.
		way, fees := []int32{l}, s.areas[l]
		for ; post.by[to] >= 0 && to != node; to = s.links[post.by[to]].to {
			way, fees = append(way, post.by[to]), fees|s.areas[post.by[to]]
		}
		for _, planned := range v.links {
			fees &^= s.areas[planned]
		}
		if to != node && fees == 0 && !slices.ContainsFunc(way, func(l int32) bool { return slices.Contains(behind, l) }) {
			best, least = way, through(l)
		}
	}
	if best != nil {
		v.links = slices.Concat(behind, best)
	}
	return best != nil
}

// longWait is the seconds that a driver puts up with a full link. An informed one expects to, and turns off at once.
const longWait = 30

// giveUp has each driver who has long faced a full link look for another way.
func (s *run) giveUp() {
	for link := range int32(len(s.links)) {
		l := &s.lanes[link]
		for i := 0; i < len(l.waiting); i++ {
			w := l.waiting[i]
			if s.now-w.since >= longWait && l.isFull(s.now) && s.divert(&s.vehicles[s.lanes[w.lane].head], s.now-w.since) {
				l.waiting, s.lanes[w.lane].waitsFor, s.events = slices.Delete(l.waiting, i, i+1), -1, s.events.Push(s.now, w.lane)
				i--
			}
		}
	}
}
