package city

import (
	"math"
	"slices"

	"github.com/paulmach/orb/planar"

	"tollscape/model"
	"tollscape/model/emission"
	"tollscape/model/network"
	"tollscape/model/transit"
)

// The names of the periods and classes that the schemes refer to.
const (
	midday = "Midday"
	vans   = "Vans"
	trucks = "Trucks"
)

func periods() []model.Period {
	return []model.Period{
		{Name: "Morning peak", Start: 7, Hours: 2, Factor: 1},
		{Name: midday, Start: 9, Hours: 7, Factor: 3},
		{Name: "Evening peak", Start: 16, Hours: 3, Factor: 1.35, Homeward: true},
	}
}

// cars returns a fleet with a share of diesels, divided by standard.
func cars(diesel float64, standards [emission.Standards]float64) emission.Fleet {
	f := emission.FleetOf(emission.PetrolCar)
	f.Share[emission.PetrolCar], f.Share[emission.DieselCar] = 1-diesel, diesel
	f.Standard[emission.PetrolCar], f.Standard[emission.DieselCar] = standards, standards
	return f
}

// classes has the three by income first. The poorer drive less, in older cars.
func classes() []model.Class {
	return []model.Class{
		{Name: "Low income", Share: 0.22, ValueOfTime: 9, PCE: 1, CarShare: 0.55, Fleet: cars(0.35, [emission.Standards]float64{0.25, 0.35, 0.3, 0.1})},
		{Name: "Middle income", Share: 0.38, ValueOfTime: 15, PCE: 1, CarShare: 0.7, Fleet: cars(0.3, [emission.Standards]float64{0.1, 0.2, 0.35, 0.35})},
		{Name: "High income", Share: 0.27, ValueOfTime: 26, PCE: 1, CarShare: 0.8, Fleet: cars(0.25, [emission.Standards]float64{0.02, 0.08, 0.3, 0.6})},
		{Name: vans, Share: 0.1, ValueOfTime: 30, PCE: 1.2, CarShare: 1, Fleet: emission.FleetOf(emission.Van)},
		{Name: trucks, Share: 0.03, ValueOfTime: 45, PCE: 2, CarShare: 1, Fleet: emission.FleetOf(emission.Truck)},
	}
}

// A flow describes one kind of trip for the gravity model.
type flow struct {
	trips        float64
	starts, ends func(zone) float64
	// reach is the distance over which the pull of a place fades.
	reach float64
	// least is the fewest trips between two zones. Smaller numbers are drawn by lot,
	// which keeps the table sparse.
	least float64
}

// gravity leaves out most short trips, which are walked. Those from the country
// are long by nature.
func (b *builder) gravity(zones []zone, f flow) *network.Demand {
	all := 0.0
	for _, z := range zones {
		all += f.starts(z)
	}
	var pairs []network.Pair
	pull := make([]float64, len(zones))
	for _, from := range zones {
		total, reach := 0.0, f.reach
		if from.country {
			reach = 25000
		}
		for j, to := range zones {
			distance := planar.Distance(b.point(from.node), b.point(to.node))
			pull[j] = f.ends(to) * math.Exp(-distance/reach) * (1 - math.Exp(-distance*distance/(1500*1500)))
			total += pull[j]
		}
		lot := b.random.Float64() * f.least
		for j, to := range zones {
			trips := f.trips * f.starts(from) / all * pull[j] / total
			if trips < f.least {
				if lot += trips; lot < f.least {
					continue
				}
				trips, lot = f.least, lot-f.least
			}
			pairs = append(pairs, network.Pair{From: from.node, To: to.node, Trips: math.Round(10*trips) / 10})
		}
	}
	return network.NewDemand(pairs)
}

// travel gives each class its own morning table, and people another for midday.
func (b *builder) travel(study *model.Study, zones []zone) {
	const morning = 108e3
	jobs, anything := func(z zone) float64 { return z.jobs }, func(z zone) float64 { return z.jobs + 0.4*z.people }
	for c, class := range study.Classes {
		f := flow{trips: morning * class.Share, starts: anything, ends: anything, reach: 12000, least: 160 * class.Share / 3}
		switch class.Name {
		case trucks:
			f.starts, f.ends = zone.freight, zone.freight
		case vans:
		default:
			f.starts, f.ends, f.reach = func(z zone) float64 { return z.byIncome[c] }, jobs, 9000
			errands := flow{trips: 2.1 * f.trips, starts: func(z zone) float64 { return z.byIncome[c] + 0.2*z.jobs }, ends: anything, reach: 7000, least: 3 * f.least}
			study.Tables = append(study.Tables, model.TripTable{Period: midday, Class: class.Name, Demand: b.gravity(zones, errands)})
		}
		study.Tables = append(study.Tables, model.TripTable{Class: class.Name, Demand: b.gravity(zones, f)})
	}
}

func (z zone) freight() float64 {
	if z.country || z.estate {
		return 12000
	}
	return 0.2 * z.jobs
}

// busLines run across the city along opposite radials, and around it twice.
func (b *builder) busLines() []transit.Line {
	stop := func(stops []string, radius, angle float64, among []int32) []string {
		p := place(radius, angle)
		node := slices.MinFunc(among, func(m, n int32) int { return int(planar.Distance(p, b.point(m)) - planar.Distance(p, b.point(n))) })
		return slices.Compact(append(stops, b.net.Nodes[node].ID))
	}
	var main []int32
	for _, s := range b.streets {
		if s.lanes > 1 {
			main = append(main, s.a, s.b)
		}
	}
	var lines []transit.Line
	for i, out := range radials[:len(radials)/2] {
		back := radials[i+len(radials)/2]
		var stops []string
		for _, radius := range []float64{gateRadius, 5600, 4700, 3900, 3100, 2400, boulevardRadius, 900, 0, -900, -boulevardRadius, -2400, -3100, -3900, -4700, -5600, -gateRadius} {
			if radius >= 0 {
				stops = stop(stops, radius, out.angle, main)
			} else {
				stops = stop(stops, -radius, back.angle, main)
			}
		}
		lines = append(lines, transit.Line{Name: out.name + " – " + back.name, Stops: stops, Headway: 6 * 60})
	}
	var inner, outer []string
	for angle := 30.0; angle <= 390; angle += 20 {
		inner = stop(inner, boulevardRadius, angle, main)
	}
	for angle := 15.0; angle <= 165; angle += 15 {
		outer = stop(outer, 2750, angle, b.junctions)
	}
	return append(lines, transit.Line{Name: "Boulevard circle", Stops: inner, Headway: 8 * 60}, transit.Line{Name: "Northern arc", Stops: outer, Headway: 12 * 60})
}
