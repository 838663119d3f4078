package activity

import (
	"math"
	"math/bits"

	"github.com/paulmach/orb"
)

// DayLength is in minutes.
const DayLength = 24 * 60

// A Zone is where trips start and end. Places in it lie within Radius of its center.
type Zone struct {
	Center                  orb.Point
	Radius, Jobs, Residents float64
}

// A Skim describes the trip between each two zones, by origin and then destination. Its minutes are infinite where there
// is no way.
type Skim struct {
	Car, Bus []float32
	// Cost is what driving takes in money with no scheme, and Toll what the scheme adds.
	Cost, Toll []float32
	// Areas has a bit for each charge by the day that the drive incurs.
	Areas []uint8
}

// A Class is a share of the drivers, from the poorest on.
type Class struct {
	Index uint8
	Share float64
}

// A City is all that no scheme changes.
type City struct {
	Zones []Zone
	// Free is the skim of empty roads.
	Free    *Skim
	Classes []Class
	// WalkSpeed is in km/h, and ValueOfTime, the mean, is per hour.
	WalkSpeed, Fare, ValueOfTime float64

	// These are cumulative weights by origin: of workplaces, of places nearby, and of outings for each mode.
	commutes, strolls [][]float32
	outings           [Modes][][]float32
}

// Prepare must be called once the fields are set.
func (c *City) Prepare() {
	table := func(width int, weight func(from, i int) float64) (rows [][]float32) {
		for from := range c.Zones {
			row, sum := make([]float32, width), 0.0
			for i := range row {
				if sum += weight(from, i); i == width-len(c.Zones)+from {
					sum += 1e-9 // the own zone, on foot, is always on offer
				}
				row[i] = float32(sum)
			}
			rows = append(rows, row)
		}
		return rows
	}
	n := len(c.Zones)
	c.commutes = table(n, func(from, to int) float64 { return c.Zones[to].Jobs * math.Exp(-0.09*float64(c.Free.Car[from*n+to])) })
	c.strolls = table(n, func(from, to int) float64 {
		return (c.Zones[to].Residents + c.Zones[to].Jobs) * math.Exp(-0.09*c.between(c.Free, from, to, Walk).minutes)
	})
	for mode := range Mode(Modes) {
		c.outings[mode] = table(2*n, func(from, i int) float64 {
			l := c.between(c.Free, from, i%n, [2]Mode{mode, Walk}[i/n])
			if l.mode == Walk && (i < n || l.minutes > longestWalk) {
				return 0
			}
			return (c.Zones[i%n].Jobs + c.Zones[i%n].Residents/10) * math.Exp(c.utility(l, 0))
		})
	}
}

func (c *City) placeIn(p *Person, s slot, zone int) Place {
	return p.around(s, zone, c.Zones[zone].Center, c.Zones[zone].Radius)
}

func (c *City) classOf(p *Person) uint8 {
	rank := p.uniform(traitSlot + 5)
	if p.Income != unknown {
		rank = (rank + float64(p.Income)) / Groups
	}
	for _, class := range c.Classes {
		if rank -= class.Share; rank < 0 {
			return class.Index
		}
	}
	return c.Classes[len(c.Classes)-1].Index
}

// minutesFor is the time that one unit of money is worth to a person.
func (c *City) minutesFor(p *Person) float64 {
	return 60 / c.ValueOfTime / [Groups + 1]float64{0.6, 0.8, 1, 1.2, 1.4, 1}[p.Income]
}

// A leg is one trip.
type leg struct {
	minutes, money, toll float64
	mode                 Mode
	areas                uint8
}

func (l leg) possible() bool { return l.minutes < math.MaxFloat32 }

// longestWalk is the most minutes that anyone chooses to walk, and detour how much longer streets are than a straight line.
const longestWalk, detour = 45, 1.3

func (c *City) walk(meters float64) leg {
	return leg{minutes: detour * meters * 0.06 / c.WalkSpeed, mode: Walk}
}

// between is the trip between two zones.
func (c *City) between(s *Skim, from, to int, mode Mode) leg {
	switch i := from*len(c.Zones) + to; mode {
	case Car:
		return leg{float64(s.Car[i]), float64(s.Cost[i]), float64(s.Toll[i]), Car, s.Areas[i]}
	case Bus:
		return leg{minutes: float64(s.Bus[i]), money: c.Fare, mode: Bus}
	}
	a, b := c.Zones[from].Center, c.Zones[to].Center
	return c.walk(max(math.Sqrt((a[0]-b[0])*(a[0]-b[0])+(a[1]-b[1])*(a[1]-b[1])), 0.9*c.Zones[from].Radius))
}

// A Slice is a part of the day in which times and charges hold still.
type Slice struct {
	From, To float64
	// Period says whose air it has.
	Period int
	*Skim
}

// A World is a city under one scheme.
type World struct {
	*City
	// Slices cover the day, in order.
	Slices []Slice
	// Patterns solves the household activity pattern problem for synthetic people too.
	Patterns bool
	// Withheld is the share of permits, and Fees are the charges by the day, each by home zone. Either may be nil.
	Withheld []float64
	Fees     [][]float64

	sliceAt [DayLength]uint8
}

// Prepare must be called once the fields are set.
func (w *World) Prepare() {
	for i, s := range w.Slices {
		for minute := int(math.Ceil(s.From - 1e-6)); minute < DayLength && float64(minute) < s.To; minute++ {
			w.sliceAt[minute] = uint8(i)
		}
	}
}

func (w *World) slice(minute float64) *Slice {
	return &w.Slices[w.sliceAt[min(max(int(minute), 0), DayLength-1)]]
}

// modeOf is the person's own, unless they drive and have drawn no permit. Those who lose theirs at one ration lose it
// at every higher one.
func (w *World) modeOf(p *Person) Mode {
	if p.Mode == Car && w.Withheld != nil && p.uniform(permitSlot) < w.Withheld[p.Home.Zone] {
		return Bus
	}
	return p.Mode
}

func (w *World) fees(p *Person, areas uint8) (sum float64) {
	for ; areas != 0; areas &= areas - 1 {
		sum += w.Fees[p.Home.Zone][bits.TrailingZeros8(areas)]
	}
	return sum
}

// leg returns a trip at a time of day. One without a car is by bus or on foot, whichever is quicker.
func (w *World) leg(from, to Place, mode Mode, minute float64) leg {
	if from == to {
		return leg{mode: Walk}
	}
	skim := w.slice(minute).Skim
	if mode == Car {
		return w.between(skim, int(from.Zone), int(to.Zone), Car)
	}
	walk := w.walk(from.metersTo(to))
	if bus := w.between(skim, int(from.Zone), int(to.Zone), Bus); bus.minutes < walk.minutes && (mode == Bus || walk.minutes > longestWalk) {
		return bus
	}
	return walk
}

// cost is in minutes.
func (l leg) cost(minutesFor float64) float64 { return l.minutes + (l.money+l.toll)*minutesFor }

// A Spell is a stay at Place, or a trip to it from Origin.
type Spell struct {
	Kind          Kind
	From, To      float64
	Origin, Place Place
	// Priced is the time of day whose roads and charges a trip meets.
	Priced float64
}

// A Day is spells from midnight to midnight.
type Day struct {
	Spells []Spell
	// Cost is that of its travel and of any deviation from the observed day, in minutes. Paid is its charges, in money.
	Cost, Paid float64

	person *Person
	now    float64
	here   Place
	areas  uint8
}

func (d *Day) begin(p *Person) { *d = Day{Spells: d.Spells[:0], person: p, here: p.Home} }

func (d *Day) add(s Spell) {
	if s.From, s.To = d.now, min(s.To, DayLength); s.To <= s.From {
		return
	}
	if last := len(d.Spells) - 1; last >= 0 && s.Kind < ByCar && d.Spells[last].Kind == s.Kind && d.Spells[last].Place == s.Place {
		d.Spells[last].To = s.To
	} else {
		d.Spells = append(d.Spells, s)
	}
	d.now = s.To
}

func (d *Day) stay(kind Kind, until float64) { d.add(Spell{Kind: kind, To: until, Place: d.here}) }

// travel pays a charge by the day only the first time.
func (w *World) travel(d *Day, to Place, l leg, priced float64) {
	if d.now < DayLength {
		fees := w.fees(d.person, l.areas&^d.areas)
		d.Cost, d.Paid, d.areas = d.Cost+l.cost(w.minutesFor(d.person))+fees*w.minutesFor(d.person), d.Paid+l.toll+fees, d.areas|l.areas
	}
	d.add(Spell{ByCar + Kind(l.mode), 0, d.now + l.minutes, d.here, to, priced})
	d.here = to
}

// either takes the bus where a car has no way, as under a ban.
func (w *World) either(from, to Place, mode Mode, minute float64) leg {
	if l := w.leg(from, to, mode, minute); l.possible() {
		return l
	}
	return w.leg(from, to, Bus, minute)
}

// goTo sets out at once.
func (w *World) goTo(d *Day, to Place, mode Mode) {
	w.travel(d, to, w.either(d.here, to, mode, d.now), d.now)
}

// leaveFor stays at home for as long as it can.
func (w *World) leaveFor(d *Day, to Place, mode Mode, arrival float64) {
	l := w.either(d.here, to, mode, arrival)
	d.stay(Home, arrival-l.minutes)
	w.travel(d, to, l, arrival)
}

// price returns what a day's trips would cost in this world, in minutes.
func (w *World) price(d *Day) (cost float64) {
	var areas uint8
	for _, s := range d.Spells {
		if mode, travels := s.Kind.Mode(); travels {
			l := w.leg(s.Origin, s.Place, mode, s.Priced)
			cost, areas = cost+l.cost(w.minutesFor(d.person)), areas|l.areas
		}
	}
	return cost + w.fees(d.person, areas)*w.minutesFor(d.person)
}

// A Planner makes days, and reuses its memory. It is not safe for concurrent use.
type Planner struct {
	agenda   agenda
	observed Day
	diary    []Activity
	table    table
	// free is the city with empty roads and no charge, in which synthetic people are observed.
	free *World
}

// Plan fills in a person's day. It returns false if their diary cannot be kept, and the day is then the nearest to it.
func (pl *Planner) Plan(w *World, p *Person, d *Day) (feasible bool) {
	if p.Diary == nil && !w.Patterns {
		w.schedule(p, d, nil)
		return true
	}
	if pl.free == nil || pl.free.City != w.City {
		pl.free = &World{City: w.City, Slices: []Slice{{To: DayLength, Skim: w.Free}}}
	}
	diary := p.Diary
	if diary == nil {
		pl.diary, diary = pl.diary[:0], &pl.diary
		pl.free.schedule(p, &pl.observed, diary)
	}
	pl.agenda.set(pl.free, p, *diary)
	if pl.table.solve(w, &pl.agenda, d) {
		return true
	}
	w.follow(p, *diary, d)
	return false
}
