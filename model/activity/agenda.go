package activity

import (
	"cmp"
	"slices"
)

// maxFlexible is how many of a day's activities may change. Any later ones are held where and when they were observed.
const maxFlexible = 4

// What a deviation from the observed day costs, in minutes of travel, for the average person. These are our assumptions.
const (
	shiftPenalty, relocatePenalty, dropPenalty, modePenalty = 0.08, 12, 45, 15
	// A minute late, of which there may be at most lateness, and a minute's wait away from home.
	latePenalty, lateness, waitPenalty = 2, 15, 0.5
)

// A flexible activity may move by these minutes, within opening hours.
var shifts = []float64{0, -20, 20, -45, 45, -90, 90, -150, 150, -240, 240, -360, 360, 480, 600}

const opening, closing = 7 * 60, 22 * 60

// tours are the two ways to make a tour from home: all by car, or with none.
var tours = [2]Mode{Car, Bus}

// An option is one way to do an activity.
type option struct {
	Activity
	// bit is zero for a fixed activity. before counts the fixed ones before it.
	bit    uint8
	before int
	// penalty is by tour.
	penalty [2]float64
}

func (o *option) end() float64 { return o.Start + o.Duration }

// after counts the fixed activities that are done once it is.
func (o *option) after() int {
	if o.bit == 0 {
		return o.before + 1
	}
	return o.before
}

// An agenda is all that a person might do in a day.
type agenda struct {
	person *Person
	// options are in the order of their starts.
	options []option
	fixed   int
	// dropped is the penalty of each flexible activity.
	dropped []float64
	held    []Activity
}

// set lists the options of an observed day. A penalty includes whatever its deviation would save on empty roads, since the
// person could have had that saving, and did not take it.
func (a *agenda) set(free *World, p *Person, diary []Activity) {
	a.person, a.options, a.dropped, a.held = p, a.options[:0], a.dropped[:0], a.held[:0]
	taste, flexible := 0.4+1.2*p.uniform(tasteSlot), 0
	for _, activity := range diary {
		if !activity.Fixed {
			flexible++
		}
		if activity.Fixed || flexible > maxFlexible {
			a.held = append(a.held, activity)
		}
	}
	a.fixed = len(a.held)
	roundTrip := func(from, to Place, tour int) float64 {
		return 2 * free.either(from, to, tours[tour], 0).cost(free.minutesFor(p))
	}
	before, base := 0, p.Home
	for k, activity := range diary {
		tour := min(int(activity.Mode), 1)
		o := option{Activity: activity, before: before}
		o.penalty[1-tour] = taste*modePenalty + max(0, roundTrip(p.Home, o.Place, tour)-roundTrip(p.Home, o.Place, 1-tour))
		if !activity.Fixed && len(a.dropped) < maxFlexible {
			trip := roundTrip(base, o.Place, tour)
			o.bit, a.dropped = 1<<len(a.dropped), append(a.dropped, taste*dropPenalty+max(trip, roundTrip(p.Home, o.Place, tour)))
			for i, place := range free.alternatives(p, slot(k), o.Place, base) {
				moved, penalty := o, 0.0
				if moved.Place = place; i > 0 {
					penalty = taste*relocatePenalty + max(0, trip-roundTrip(base, place, tour))
				}
				a.addShifts(moved, penalty, taste)
			}
			continue
		}
		a.options, before, base = append(a.options, o), before+1, o.Place
	}
	slices.SortStableFunc(a.options, func(x, y option) int { return cmp.Compare(x.Start, y.Start) })
}

// alternatives returns an activity's own place, and then others that would do: in the person's own zone, near the place,
// and within reach of where they set out from.
func (w *World) alternatives(p *Person, k slot, own, base Place) [4]Place {
	s := outingSlot + (8+k)<<10
	return [4]Place{
		own, w.placeIn(p, s+100, int(p.Home.Zone)), w.placeIn(p, s+200, pick(w.strolls[own.Zone], p.uniform(s))),
		w.placeIn(p, s+300, pick(w.outings[Car][base.Zone], p.uniform(s+1))%len(w.Zones)),
	}
}

func (a *agenda) addShifts(o option, penalty, taste float64) {
	for _, shift := range shifts {
		moved, clear := o, shift == 0 || o.Start+shift >= opening && o.end()+shift <= closing
		moved.Start, moved.before = o.Start+shift, 0
		for i := 0; i < len(a.held) && clear; i++ {
			if held := &a.held[i]; held.Start+held.Duration <= moved.Start+1e-6 {
				moved.before++
			} else {
				clear = moved.end() <= held.Start+1e-6
			}
		}
		for tour := range moved.penalty {
			moved.penalty[tour] += penalty + taste*shiftPenalty*max(shift, -shift)
		}
		if clear {
			a.options = append(a.options, moved)
		}
	}
}

// follow goes through a diary as it stands, late where need be.
func (w *World) follow(p *Person, diary []Activity, d *Day) {
	d.begin(p)
	mode := Walk
	for _, a := range diary {
		if mode = max(a.Mode, min(w.modeOf(p), Bus)); d.here == p.Home {
			w.leaveFor(d, a.Place, mode, a.Start)
		} else {
			w.goTo(d, a.Place, mode)
		}
		d.stay(a.Kind, a.Start+a.Duration)
	}
	w.goTo(d, p.Home, mode)
	d.stay(Home, DayLength)
}
