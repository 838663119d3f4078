package assign

import (
	"context"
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
}

// A member is the flows of one pair's routes through the two sides.
type member [2]*float64

type forkSet struct {
	forks   []fork
	links   []int32
	members []member

	byMark  map[uint64]int32
	pending []pendingMember
	seen    []int32
	stamp   int32
}

type pendingMember struct {
	member
	fork int32
}

// collect gathers the origins' choices into forks. In the difference of two
// routes' marks their common links cancel, so it identifies the fork without a
// look at the links.
func (f *forkSet) collect(origins []origin, links int) {
	if f.byMark == nil {
		f.byMark, f.seen = map[uint64]int32{}, make([]int32, links)
	}
	clear(f.byMark)
	f.forks, f.links, f.pending = f.forks[:0], f.links[:0], f.pending[:0]
	for i := range origins {
		o := &origins[i]
		for _, choice := range o.choices {
			a, b := &o.routes[choice[0]], &o.routes[choice[1]]
			if int64(a.mark-b.mark) < 0 {
				a, b = b, a
			}
			index, known := f.byMark[a.mark-b.mark]
			if !known {
				index = f.newFork(o.linksOf(a), o.linksOf(b))
				f.byMark[a.mark-b.mark] = index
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

func (f *forkSet) newFork(a, b []int32) int32 {
	k := fork{start: int32(len(f.links))}
	f.appendMissing(a, b)
	k.middle = int32(len(f.links))
	f.appendMissing(b, a)
	k.end = int32(len(f.links))
	f.forks = append(f.forks, k)
	return int32(len(f.forks) - 1)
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
func (f *forkSet) settle(ctx context.Context, links []linkState, enough float64) {
	const fullSweeps, partSweeps = 12, 8
	negligible := 0.5 * enough / float64(len(f.forks)+1)
	var busy []int32
	for range fullSweeps {
		busy = busy[:0]
		total := 0.0
		for i := range f.forks {
			excess := f.shift(&f.forks[i], links)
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
				total += f.shift(&f.forks[i], links)
			}
			if total <= 0.5*enough {
				break
			}
		}
	}
}

// shift takes one Newton step from a fork's dearer side to its cheaper, and
// returns the excess cost that it found there.
func (f *forkSet) shift(k *fork, links []linkState) float64 {
	dear, cheap := f.links[k.start:k.middle], f.links[k.middle:k.end]
	dearCost, slopeA := measure(links, dear)
	cheapCost, slopeB := measure(links, cheap)
	difference, from := dearCost-cheapCost, 0
	if difference < 0 {
		dear, cheap, difference, from = cheap, dear, -difference, 1
	}
	if difference <= 1e-15*dearCost {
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
