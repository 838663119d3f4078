// Package activity plays out people's days: where they go, when and how, and what they inhale on the way.
// It knows zones and the trips between them, and nothing of roads. Times are minutes from midnight.
package activity

import (
	"math"
	"sort"

	"github.com/paulmach/orb"
)

// A Mode is a way to travel.
type Mode uint8

// The modes.
const (
	Car Mode = iota
	Bus
	Walk
	Modes = 3
)

// A Kind is what a part of the day is spent on: a stay, or travel by one of the modes in their order.
type Kind uint8

// The kinds.
const (
	Home Kind = iota
	Work
	School
	Other
	ByCar
	ByBus
	OnFoot
	Kinds = 7
)

func (k Kind) String() string {
	return [Kinds]string{"At home", "At work", "At school", "Elsewhere", "By car", "By bus", "On foot"}[k]
}

// Mode returns that of a kind of travel, and false for a stay.
func (k Kind) Mode() (Mode, bool) { return Mode(k - ByCar), k >= ByCar }

// A Profile is one of the classes of Rodríguez Román (2015), Table A-1.
type Profile uint8

// The profiles.
const (
	FullTime Profile = iota
	PartTime
	NightWork
	Student
	NoWork
	// Groups is how many profiles there are, and also how many groups by age and by income.
	Groups = 5
)

func (p Profile) String() string {
	return [Groups]string{"Full-time worker", "Part-time, by day", "Part-time, at night", "Student", "Not working"}[p]
}

// AgeLabel names a group by age.
func AgeLabel(group int) string {
	return [Groups]string{"Under 18", "18 to 29", "30 to 44", "45 to 64", "65 and over"}[group]
}

// A Place is a point, and the zone that its trips start and end in.
type Place struct {
	Zone int32
	X, Y float32
}

// Point returns where it is.
func (p Place) Point() orb.Point { return orb.Point{float64(p.X), float64(p.Y)} }

func (p Place) metersTo(q Place) float64 {
	return math.Sqrt(float64((p.X-q.X)*(p.X-q.X) + (p.Y-q.Y)*(p.Y-q.Y)))
}

// An Activity is a stay away from home, as it was observed.
type Activity struct {
	Kind            Kind
	Place           Place
	Start, Duration float64
	Fixed           bool
	// Mode is how it was reached.
	Mode Mode
}

// A Person stands for Weight residents.
type Person struct {
	// Seed decides all their random draws, which are therefore the same under every scheme.
	Seed   uint64
	Weight float64
	// Anchor is where they work or study.
	Home, Anchor Place
	// Age and Income are groups, or unknown. Class is that of their cars on the roads.
	Age, Income, Class uint8
	Profile            Profile
	// Mode is the one that they take when they do not walk.
	Mode Mode
	// Diary is nil for a synthetic person.
	Diary *[]Activity
}

// unknown is the group of those whose age or income is not known.
const unknown = Groups

// A slot names one of a person's random draws. Each has a thousand of its own after it.
type slot uint64

const (
	permitSlot slot = iota << 10
	traitSlot
	homeSlot
	anchorSlot
	clockSlot
	takePartSlot
	breathSlot
	routeSlot
	tasteSlot
	outingSlot
)

// bits is SplitMix64 (Steele, Lea and Flood, 2014).
func (p *Person) bits(s slot) uint64 {
	x := p.Seed*0x9e3779b97f4a7c15 + uint64(s)*0xd1342543de82ef95
	x = (x ^ x>>30) * 0xbf58476d1ce4e5b9
	x = (x ^ x>>27) * 0x94d049bb133111eb
	return x ^ x>>31
}

func (p *Person) uniform(s slot) float64 { return float64(p.bits(s)>>11) / (1 << 53) }

// normal sums four uniform draws, and so is cut off at 3.5 deviations.
func (p *Person) normal(s slot, mean, deviation float64) float64 {
	x := p.bits(s)
	return mean + deviation*math.Sqrt(3)*(float64(x&0xffff+x>>16&0xffff+x>>32&0xffff+x>>48)/0xffff-2)
}

// pick draws an index from cumulative weights.
func pick[T float32 | float64](cumulative []T, u float64) int {
	mark := T(u) * cumulative[len(cumulative)-1]
	return sort.Search(len(cumulative)-1, func(i int) bool { return cumulative[i] > mark })
}

// around draws a point in a disc.
func (p *Person) around(s slot, zone int, center orb.Point, radius float64) Place {
	for ; ; s++ {
		bits := p.bits(s)
		if x, y := float64(int32(bits))/(1<<31), float64(int32(bits>>32))/(1<<31); x*x+y*y <= 1 {
			return Place{int32(zone), float32(center[0] + radius*x), float32(center[1] + radius*y)}
		}
	}
}

// A Block is some residents, for Synthesize.
type Block struct {
	Center         orb.Point
	People, Radius float64
	Zone           int
	// Incomes divides them among the groups, and is zero where that is not known.
	Incomes [Groups]float32
}

// These are cumulative, and our assumptions: the groups by age, and the profiles of each.
var (
	ageShares     = []float64{0.18, 0.35, 0.56, 0.82, 1}
	profileShares = [Groups][]float64{{0, 0, 0, 0.85, 1}, {0.48, 0.62, 0.68, 0.9, 1}, {0.68, 0.81, 0.85, 0.86, 1}, {0.58, 0.72, 0.75, 0.75, 1}, {0.05, 0.11, 0.12, 0.12, 1}}
)

// Synthesize draws a sample of the residents, evenly through the blocks. Of the adults, about carShare drive.
func (c *City) Synthesize(blocks []Block, count int, carShare float64, seed uint64) []Person {
	residents := 0.0
	for _, b := range blocks {
		residents += b.People
	}
	people, block, before := make([]Person, min(count, int(math.Ceil(residents)))), 0, 0.0
	for i := range people {
		weight := residents / float64(len(people))
		for ; block+1 < len(blocks) && before+blocks[block].People <= (float64(i)+0.5)*weight; block++ {
			before += blocks[block].People
		}
		b, p := &blocks[block], &people[i]
		*p = Person{Seed: seed<<32 + uint64(i), Weight: weight}
		var incomes [Groups]float64
		for g, share := range b.Incomes {
			incomes[g] = incomes[max(g-1, 0)] + float64(share) + 1e-9
		}
		p.Home, p.Age, p.Income = p.around(homeSlot, b.Zone, b.Center, b.Radius), uint8(pick(ageShares, p.uniform(traitSlot))), uint8(pick(incomes[:], p.uniform(traitSlot+1)))
		p.Profile, p.Mode = Profile(pick(profileShares[p.Age], p.uniform(traitSlot+2))), Mode(1+p.uniform(traitSlot+3)/0.7)
		if p.Age > 0 && p.uniform(traitSlot+4) < carShare*(0.8+0.1*float64(p.Income)) {
			p.Mode = Car
		}
		trips := c.commutes
		if p.Profile == Student || p.Mode == Walk {
			trips = c.strolls
		}
		p.Anchor, p.Class = c.placeIn(p, anchorSlot+1, pick(trips[b.Zone], p.uniform(anchorSlot))), c.classOf(p)
	}
	return people
}

// Surveyed returns the person of a diary. It draws a point in its zone for each place that has only that.
func (c *City) Surveyed(p Person, diary []Activity, rough func(Place) bool) Person {
	exact := func(at Place) Place {
		if rough(at) {
			return c.placeIn(&p, outingSlot+slot(at.Zone)<<20, int(at.Zone))
		}
		return at
	}
	p.Home, p.Diary, p.Profile, p.Mode = exact(p.Home), &diary, NoWork, Bus
	var minutes [Kinds]float64
	for i, a := range diary {
		if diary[i].Place, minutes[a.Kind] = exact(a.Place), minutes[a.Kind]+a.Duration; a.Mode == Car {
			p.Mode = Car
		}
		switch {
		case minutes[Work] >= 360:
			p.Profile = FullTime
		case a.Kind == Work && a.Start >= 17*60:
			p.Profile = NightWork
		case a.Kind == Work:
			p.Profile = PartTime
		case a.Kind == School && minutes[Work] == 0:
			p.Profile = Student
		}
	}
	p.Class = c.classOf(&p)
	return p
}
