package activity

import (
	"math"
	"slices"
)

// A table solves the household activity pattern problem of the Area report, section 3.2.2, for one person, by dynamic
// programming over an agenda's options. A state is the last option, the flexible activities done and the tour's mode.
//
// A charge by the day is no sum over trips, so it is solved once for each set of them that might be paid, with no drive
// that would incur another.
type table struct {
	states []state
	ends   [][2]end
	path   []step
}

type state struct {
	cost float64
	// from is the state before, or −1. direct is set if the way from there is not by home.
	from   int32
	direct bool
}

// An end is the trips between home and an option.
type end struct{ leave, out, home, back float64 }

type step struct {
	option, tour int
	direct       bool
}

var never = math.Inf(1)

// costOf is a leg's, where only some charges by the day are paid.
func (l leg) costOf(minutesFor float64, paid uint8) float64 {
	if l.areas&^paid != 0 {
		return never
	}
	return l.cost(minutesFor)
}

// onward returns the penalty of going straight from one option to the next in so many minutes.
func onward(from, to *option, minutes float64) float64 {
	switch late := from.end() + minutes - to.Start; {
	case late > min(lateness, to.Duration/2):
		return never
	case late > 0:
		return latePenalty * late
	case from.Place == to.Place:
		return 0
	default:
		return -waitPenalty * late
	}
}

func (t *table) solve(w *World, a *agenda, d *Day) bool {
	least, sets := never, uint8(1)
	if w.Fees != nil && w.modeOf(a.person) == Car {
		sets <<= len(w.Fees[0])
	}
	for paid := range sets {
		if cost, last := t.fill(w, a, paid); cost+w.fees(a.person, paid)*w.minutesFor(a.person) < least {
			least, t.path = cost+w.fees(a.person, paid)*w.minutesFor(a.person), t.path[:0]
			for ; last >= 0; last = t.states[last].from {
				t.path = append(t.path, step{int(last) >> (len(a.dropped) + 1), int(last) & 1, t.states[last].direct})
			}
		}
	}
	if least == never {
		return false
	}
	d.begin(a.person)
	mode := Walk
	for _, s := range slices.Backward(t.path) {
		o := &a.options[s.option]
		if s.direct {
			w.goTo(d, o.Place, mode)
		} else {
			w.goTo(d, a.person.Home, mode)
			mode = tours[s.tour]
			w.leaveFor(d, o.Place, mode, o.Start)
		}
		d.stay(o.Kind, o.end())
	}
	w.goTo(d, a.person.Home, mode)
	d.stay(Home, DayLength)
	d.Cost = least
	return true
}

// fill returns the least cost of a day, but for the charges that are paid by the day, and its last state.
func (t *table) fill(w *World, a *agenda, paid uint8) (least float64, last int32) {
	p, width, firstTour := a.person, 2<<len(a.dropped), min(int(w.modeOf(a.person)), 1)
	minutesFor := w.minutesFor(p)
	t.states, t.ends = slices.Grow(t.states[:0], width*len(a.options))[:width*len(a.options)], slices.Grow(t.ends[:0], len(a.options))[:len(a.options)]
	undone := func(done int) (penalty float64) {
		for k, cost := range a.dropped {
			penalty += cost * float64(1-done>>k&1)
		}
		return penalty
	}
	if least, last = never, -1; a.fixed == 0 {
		least = undone(0)
	}
	for j := range a.options {
		to, own := &a.options[j], t.states[j*width:][:width]
		for k := range own {
			own[k].cost = never
		}
		for tour := firstTour; tour < len(tours); tour++ {
			out, back := w.leg(p.Home, to.Place, tours[tour], to.Start), w.leg(to.Place, p.Home, tours[tour], to.end())
			e := end{to.Start - out.minutes, out.costOf(minutesFor, paid) + to.penalty[tour], to.end() + back.minutes, back.costOf(minutesFor, paid)}
			if t.ends[j][tour] = e; to.before == 0 && e.leave >= 0 {
				own[int(to.bit)<<1|tour] = state{e.out, -1, false}
			}
		}
		for i := range j {
			if from := &a.options[i]; from.after() == to.before && from.bit&to.bit == 0 && from.end() <= to.Start+lateness {
				t.join(w, a, i, j, paid, least)
			}
		}
		for k := firstTour; k < width && to.after() == a.fixed; k += 1 + firstTour {
			if cost := own[k].cost + t.ends[j][k&1].back + undone(k>>1); cost < least {
				least, last = cost, int32(j*width+k)
			}
		}
	}
	return least, last
}

// join goes from each state of one option to another option: straight on, or by way of home.
func (t *table) join(w *World, a *agenda, i, j int, paid uint8, bound float64) {
	from, to, width, firstTour := &a.options[i], &a.options[j], 2<<len(a.dropped), min(int(w.modeOf(a.person)), 1)
	offer := func(k, tour int, cost float64, direct bool) {
		if s := &t.states[j*width+(k>>1|int(to.bit))<<1+tour]; cost < s.cost {
			*s = state{cost, int32(i*width + k), direct}
		}
	}
	for tour := firstTour; tour < len(tours); tour++ {
		straight := -1.0
		for k := tour; k < width; k += 2 {
			cost := t.states[i*width+k].cost
			if cost >= bound || uint8(k>>1)&to.bit != 0 {
				continue
			}
			if straight < 0 {
				l := w.leg(from.Place, to.Place, tours[tour], from.end())
				straight = l.costOf(w.minutesFor(a.person), paid) + onward(from, to, l.minutes) + to.penalty[tour]
			}
			offer(k, tour, cost+straight, true)
			for next := firstTour; next < len(tours); next++ {
				if t.ends[i][tour].home <= t.ends[j][next].leave {
					offer(k, next, cost+t.ends[i][tour].back+t.ends[j][next].out, false)
				}
			}
		}
	}
}
