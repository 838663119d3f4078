package city

import (
	"math"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/planar"

	"tollscape/model"
)

// The city is laid out in rings and spokes, which place then bends.
const (
	boulevardRadius = 1650
	ringRadius      = 3500
	gateRadius      = 8200
	riverHalfWidth  = 85
)

func radians(degrees float64) float64 { return degrees * math.Pi / 180 }

// place returns the point at a nominal radius, and an angle in degrees
// counterclockwise from east.
func place(radius, angle float64) orb.Point {
	a := radians(angle)
	r := radius * (1 + 0.06*math.Sin(2*a+1) + 0.045*math.Sin(3*a+0.4) + 0.02*math.Sin(5*a+2))
	a += 0.05*math.Sin(radius/1100+3*a) + 0.02*math.Sin(radius/430+a)
	return orb.Point{1.08 * r * math.Cos(a), 0.94 * r * math.Sin(a)}
}

// polar is roughly the inverse of place.
func polar(p orb.Point) (radius, angle float64) {
	x, y := p[0]/1.08, p[1]/0.94
	a := math.Atan2(y, x)
	return math.Hypot(x, y) / (1 + 0.06*math.Sin(2*a+1) + 0.045*math.Sin(3*a+0.4) + 0.02*math.Sin(5*a+2)), a * 180 / math.Pi
}

func riverY(x float64) float64 {
	return -520 + 0.07*x + 330*math.Sin(x/1250+2.6) + 120*math.Sin(x/520+0.5)
}

// riverWidth grows toward the sea, in the east.
func riverWidth(x float64) float64 { return riverHalfWidth * (1 + 0.5*math.Tanh(x/6000)) }

// aboveRiver is how far north of the middle of the river a point lies.
func aboveRiver(p orb.Point) float64 { return p[1] - riverY(p[0]) }

func nearRiver(p orb.Point, margin float64) bool {
	return math.Abs(aboveRiver(p)) < riverWidth(p[0])+margin
}

func crossesRiver(a, b orb.Point) bool { return (aboveRiver(a) > 0) != (aboveRiver(b) > 0) }

// builtUp reports whether a point is in the city, which reaches farthest along
// the radial roads.
func builtUp(p orb.Point) bool {
	radius, angle := polar(p)
	edge := 4750 + 220*math.Sin(radians(7*angle))
	for _, r := range radials {
		off := math.Remainder(angle-r.angle, 360) / 13
		edge += r.suburb * math.Exp(-off*off)
	}
	return radius < edge
}

type district struct {
	name          string
	radius, angle float64
	// grain is the direction of its streets, and block their spacing.
	grain, block float64
	// density and wealth are relative to the city's.
	density, wealth float64
}

var districts = []district{
	{"Old Town", 420, 110, 18, 255, 1.1, 1.15},
	{"Southbank", 1300, 268, -8, 280, 1.15, 1.0},
	{"Linden Park", 2350, 168, 10, 340, 0.9, 1.35},
	{"Highfield", 2400, 122, 35, 340, 0.95, 1.2},
	{"Kilnside", 2650, 84, -5, 330, 1.25, 0.85},
	{"Eastgate", 2350, 16, 24, 330, 1.1, 0.95},
	{"Foundry", 2700, 308, 42, 340, 1.2, 0.8},
	{"Saltings", 2600, 230, 52, 340, 1.15, 0.9},
	{"Westmere", 4900, 152, -28, 440, 0.85, 1.35},
	{"Northwood", 4900, 102, 14, 440, 0.9, 1.2},
	{"Larkhill", 4900, 48, 55, 440, 1.0, 1.05},
	{"Quayside", 4500, 350, 5, 430, 1.1, 0.85},
	{"Orchard Vale", 4900, 285, 20, 440, 0.9, 1.1},
	{"Millbrook", 4900, 212, 33, 440, 1.0, 1.05},
}

func (d district) center() orb.Point { return place(d.radius, d.angle) }

func districtAt(p orb.Point) *district {
	best, least := 0, math.Inf(1)
	for i, d := range districts {
		if distance := planar.DistanceSquared(d.center(), p); distance < least {
			best, least = i, distance
		}
	}
	return &districts[best]
}

func (b *builder) layParks() {
	for _, park := range []struct {
		name                string
		radius, angle, size float64
	}{
		{"Castle Gardens", 1020, 172, 250}, {"The Common", 2650, 49, 370}, {"Linden Wood", 4300, 127, 500},
		{"Foundry Fields", 2550, 270, 330}, {"Lark Meadows", 4450, 12, 430}, {"Mill Heath", 4400, 234, 460},
	} {
		center, phase := place(park.radius, park.angle), 6*b.random.Float64()
		var ring orb.Ring
		for i := range 40 {
			a := radians(9 * float64(i))
			r := park.size * (1 + 0.17*math.Sin(2*a+phase) + 0.09*math.Sin(3*a+2*phase) + 0.04*math.Sin(5*a))
			ring = append(ring, orb.Point{center[0] + r*math.Cos(a), center[1] + r*math.Sin(a)})
		}
		b.parks = append(b.parks, model.Landmark{Kind: model.Park, Name: park.name, Area: orb.MultiPolygon{{append(ring, ring[0])}}})
	}
}

func (b *builder) inPark(p orb.Point) bool {
	for _, park := range b.parks {
		if planar.MultiPolygonContains(park.Area, p) {
			return true
		}
	}
	return false
}

// open reports whether a point can be built on.
func (b *builder) open(p orb.Point) bool {
	radius, _ := polar(p)
	return builtUp(p) && !nearRiver(p, 45) && !b.inPark(p) && math.Abs(radius-ringRadius) > 70
}

func (b *builder) backdrop() []model.Landmark {
	const reach, step = 24000.0, 80.0
	var bank orb.Ring
	for x := -reach; x <= reach; x += step {
		bank = append(bank, orb.Point{x, riverY(x) - riverWidth(x)})
	}
	for x := reach; x >= -reach; x -= step {
		bank = append(bank, orb.Point{x, riverY(x) + riverWidth(x)})
	}
	marks := append(b.parks, model.Landmark{Kind: model.Water, Name: "River Wren", Area: orb.MultiPolygon{{append(bank, bank[0])}}})
	for _, d := range districts {
		marks = append(marks, model.Landmark{Kind: model.District, Name: d.name, Point: d.center()})
	}
	return marks
}
