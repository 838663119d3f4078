package assign

import (
	"context"
	"math"
	"slices"
)

// A fork is a choice between two stretches of road: the links that only one of
// two routes uses, and those that only the other does. Thousands of pairs face
// the same few forks (Bar-Gera, 2010, calls them paired alternative segments),
// so each is weighed once, for all of them.
type fork struct {
	// Side 0 is links[start:middle] of the set, and side 1 links[middle:end].
	start, middle, end int32
	// Its members are members[first:first+count].
	first, count int32
	// flow estimates what each side carries. Other forks move the same routes.
	flow [2]float64
	// lead is what side 0 costs beyond its links, less what side 1 does.
	lead float64
	// perTime is each side's charge for time, or nil.
	perTime [2][]float64
}

// A member is the flows of one pair's routes through the two sides.
type member [2]*float64

type forkSet struct {
	forks   []fork
	links   []int32
	members []member
	state   []linkState

	byMark  map[uint64]int32
	pending []pendingMember
	seen    []int32
	stamp   int32
}

type pendingMember struct {
	member
	fork int32
}

// keyOf identifies the fork between two routes without a look at their links: in
// the difference of their marks the common ones cancel. Pairs share a fork, even
// across classes, if its sides also differ alike in what they are charged.
func keyOf(f *fan, a, b *route) uint64 {
	const spread = 0x9e3779b97f4a7c15
	key := a.mark - b.mark + spread*math.Float64bits(math.Round((a.fixed-b.fixed)*(1<<24))+0.5)>>7
	if a.timed || b.timed {
		key += spread * uint64(1+f.class<<8+int(a.tariff))
	}
	if a.timed != b.timed {
		key += a.mark >> 1 * (spread + 2)
	}
	return key
}

// collect gathers the fans' choices into forks.
func (f *forkSet) collect(fans []fan, state []linkState) {
	f.state = state
	if f.byMark == nil {
		f.byMark, f.seen = map[uint64]int32{}, make([]int32, len(state))
	}
	clear(f.byMark)
	f.forks, f.links, f.pending = f.forks[:0], f.links[:0], f.pending[:0]
	for i := range fans {
		o := &fans[i]
		for _, choice := range o.choices {
			a, b := &o.routes[choice[0]], &o.routes[choice[1]]
			if int64(a.mark-b.mark) < 0 {
				a, b = b, a
			}
			key := keyOf(o, a, b)
			index, known := f.byMark[key]
			if !known {
				index = f.newFork(o, a, b)
				f.byMark[key] = index
			}
			k := &f.forks[index]
			k.count++
			k.flow[0] += a.flow
			k.flow[1] += b.flow
			f.pending = append(f.pending, pendingMember{member{&a.flow, &b.flow}, index})
		}
	}
	next := int32(0)
	for i := range f.forks {
		k := &f.forks[i]
		k.first, next, k.count = next, next+k.count, 0
	}
	f.members = slices.Grow(f.members[:0], len(f.pending))[:len(f.pending)]
	for _, p := range f.pending {
		k := &f.forks[p.fork]
		f.members[k.first+k.count] = p.member
		k.count++
	}
}

func (f *forkSet) newFork(o *fan, a, b *route) int32 {
	k := fork{start: int32(len(f.links)), lead: a.fixed - b.fixed, perTime: [2][]float64{o.perTime(a), o.perTime(b)}}
	if a.timed != b.timed {
		// Time on the common links is charged on one side only, which the cap hides
		// on the other. It is taken as it stands until the next search.
		k.lead += f.commonCharge(o, a, b)
	}
	f.appendMissing(o.linksOf(a), o.linksOf(b))
	k.middle = int32(len(f.links))
	f.appendMissing(o.linksOf(b), o.linksOf(a))
	k.end = int32(len(f.links))
	f.forks = append(f.forks, k)
	return int32(len(f.forks) - 1)
}

func (f *forkSet) commonCharge(o *fan, a, b *route) (lead float64) {
	for _, l := range o.linksOf(a) {
		if slices.Contains(o.linksOf(b), l) {
			lead += (at(o.perTime(a), l) - at(o.perTime(b), l)) * f.state[l].time()
		}
	}
	return lead
}

// appendMissing appends the links of a that b lacks.
func (f *forkSet) appendMissing(a, b []int32) {
	f.stamp++
	for _, l := range b {
		f.seen[l] = f.stamp
	}
	for _, l := range a {
		if f.seen[l] != f.stamp {
			f.links = append(f.links, l)
		}
	}
}

// settle sweeps the forks until their excess cost is below enough. After each
// full sweep come several over only the forks that it found out of balance.
func (f *forkSet) settle(ctx context.Context, enough float64) {
	const fullSweeps, partSweeps = 12, 8
	negligible := 0.5 * enough / float64(len(f.forks)+1)
	var busy []int32
	for range fullSweeps {
		busy = busy[:0]
		total := 0.0
		for i := range f.forks {
			excess := f.shift(&f.forks[i])
			total += excess
			if excess > negligible {
				busy = append(busy, int32(i))
			}
		}
		if total <= enough || ctx.Err() != nil {
			return
		}
		for range partSweeps {
			total = 0
			for _, i := range busy {
				total += f.shift(&f.forks[i])
			}
			if total <= 0.5*enough {
				break
			}
		}
	}
}

// shift takes one Newton step from a fork's dearer side to its cheaper, and
// returns the excess cost that it found there.
func (f *forkSet) shift(k *fork) float64 {
	links := f.state
	dear, cheap := f.links[k.start:k.middle], f.links[k.middle:k.end]
	dearCost, slopeA := measure(links, dear, k.perTime[0])
	cheapCost, slopeB := measure(links, cheap, k.perTime[1])
	difference, from := dearCost-cheapCost+k.lead, 0
	if difference < 0 {
		dear, cheap, difference, from = cheap, dear, -difference, 1
	}
	if difference <= 1e-15*(dearCost+cheapCost) {
		return 0
	}
	// Emptying members one by one, not all in proportion, keeps routes few.
	step, moved := difference/(slopeA+slopeB), 0.0
	for _, m := range f.members[k.first : k.first+k.count] {
		have := *m[from]
		if have == 0 {
			continue
		}
		if want := step - moved; have > want {
			*m[from] -= want
			*m[1-from] += want
			moved = step
			break
		}
		*m[from] = 0
		*m[1-from] += have
		moved += have
	}
	if moved == 0 {
		return 0
	}
	add(links, dear, -moved)
	add(links, cheap, moved)
	carried := max(k.flow[from], moved)
	k.flow[from] = carried - moved
	k.flow[1-from] += moved
	return difference * carried
}
