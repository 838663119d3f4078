package activity

import "math"

// The parameters are those of Rodríguez Román (2015), Tables.

var (
	byAge    = [Groups]float64{-0.1, -0.08, -0.01, 0.01, 1}
	byIncome = [Groups]float64{0.01, 0, -0.1, -0.15, -0.2}
	// takesPart is the binary logit's probability, by age and income.
	takesPart = func() (chances [Groups][Groups]float64) {
		for age := range Groups {
			for income := range Groups {
				chances[age][income] = 1 / (1 + math.Exp(-1-byAge[age]-byIncome[income]))
			}
		}
		return chances
	}()
)

// utility leaves out a destination's attraction. Cents are those of a city that values an hour at $15.
func (c *City) utility(l leg, fees float64) float64 {
	return [Modes]float64{2, -0.5, 0}[l.mode] - 0.02*l.minutes - 0.008*(l.money+l.toll+fees)*100*15/c.ValueOfTime
}

// outing draws a destination and a mode from the multinomial logit. It draws from the choices on empty roads, and
// accepts with the share of its weight that an alternative still has. That is exact, and keeps a person's choice for as long
// as it stays good enough, whatever happens to the others.
func (w *World) outing(d *Day, s slot, own Mode, minute float64) (Place, Mode) {
	const tries = 200
	p, from, n := d.person, int(d.here.Zone), len(w.Zones)
	for try := slot(0); try < 2*tries; try += 2 {
		i := pick(w.outings[own][from], p.uniform(s+try))
		mode := [2]Mode{own, Walk}[i/n]
		l := w.between(w.slice(minute).Skim, from, i%n, mode)
		if lost := w.utility(l, w.fees(p, l.areas&^d.areas)) - w.utility(w.between(w.Free, from, i%n, mode), 0); lost >= 0 || p.uniform(s+try+1) < math.Exp(lost) {
			return w.placeIn(p, s+2*tries, i%n), mode
		}
	}
	return w.placeIn(p, s+2*tries, from), Walk
}

// schedule is the rule and logit model of appendix A. If given a diary, it also lists the day's activities there.
func (w *World) schedule(p *Person, d *Day, diary *[]Activity) {
	own := w.modeOf(p)
	spend := func(kind Kind, minutes float64, mode Mode) {
		if diary != nil && d.now+minutes < DayLength {
			*diary = append(*diary, Activity{kind, d.here, d.now, minutes, kind != Other, mode})
		}
		d.stay(kind, d.now+minutes)
	}
	wants := func(k slot) bool { return p.uniform(takePartSlot+k) < takesPart[p.Age][p.Income] }
	goOut := func(k slot) Mode {
		to, mode := w.outing(d, outingSlot+k<<10, own, d.now)
		tour := mode
		if d.here != p.Home {
			tour = own
		}
		w.goTo(d, to, mode)
		spend(Other, p.normal(clockSlot+10+k, 60, math.Sqrt(8)), tour)
		return mode
	}
	fromHome := func(k slot, at float64) {
		if wants(k) {
			d.stay(Home, at)
			w.goTo(d, p.Home, goOut(k))
		}
	}
	d.begin(p)
	if p.Profile == NoWork {
		fromHome(0, 60*(8.5+9*p.uniform(clockSlot)))
		d.stay(Home, DayLength)
		return
	}
	kind, start := [Groups]Kind{Work, Work, Work, School}[p.Profile], [Groups][2]float64{{8.25, 0.75}, {10.5, 1.3}, {18.25, 0.3}, {8.25, 0.25}}[p.Profile]
	w.leaveFor(d, p.Anchor, own, 60*p.normal(clockSlot, start[0], start[1])-p.normal(clockSlot+1, 5, math.Sqrt(0.5)))
	spend(kind, p.normal(clockSlot+2, 240, math.Sqrt(30)), own)
	if p.Profile == FullTime {
		if wants(1) {
			w.goTo(d, p.Anchor, goOut(1))
		}
		spend(kind, p.normal(clockSlot+3, 240, math.Sqrt(30)), own)
	}
	after := p.Profile == FullTime || p.Profile == PartTime
	if after && wants(2) {
		if after = false; goOut(2) != own && own == Car {
			w.goTo(d, p.Anchor, Walk) // back to the car
		}
	}
	if w.goTo(d, p.Home, own); after {
		fromHome(3, d.now+30+60*p.uniform(clockSlot+4))
	}
	d.stay(Home, DayLength)
}
