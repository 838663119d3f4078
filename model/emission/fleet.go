// Package emission says what a fleet emits on each kilometer at a given speed.
// It knows nothing of networks or of where the emissions go.
package emission

import (
	"fmt"
	"math"
)

// A Pollutant is something that vehicles emit.
type Pollutant int

// The pollutants. PM25 is exhaust and the wear of tires, brakes and road.
const (
	NOx Pollutant = iota
	PM25
	CO
	CO2
	Pollutants = 4
)

// Amounts holds a quantity of each pollutant.
type Amounts [Pollutants]float64

// A Vehicle is a kind of vehicle. Vans, trucks and buses run on diesel.
type Vehicle int

// The kinds of vehicle.
const (
	PetrolCar Vehicle = iota
	DieselCar
	Van
	Truck
	Bus
	Vehicles = 5
)

// Key names the vehicle in files.
func (v Vehicle) Key() string {
	return [...]string{"petrol_car", "diesel_car", "van", "truck", "bus"}[v]
}

func (v Vehicle) String() string {
	return [...]string{"Petrol cars", "Diesel cars", "Vans", "Trucks", "Buses"}[v]
}

// A Standard is a European emission standard.
type Standard int

// The standards. Trucks and buses have one curve for both stages of Euro 6.
const (
	Euro4 Standard = iota
	Euro5
	Euro6abc
	Euro6d
	Standards = 4
)

func (s Standard) key() string { return [...]string{"4", "5", "6a-c", "6d"}[s] }

func (s Standard) String() string { return "Euro " + s.key() }

// A Fleet is the mix of vehicles on the road.
type Fleet struct {
	// Share is each vehicle's part of the traffic. The shares sum to one.
	Share [Vehicles]float64
	// Standard divides each kind of vehicle by standard. Each row sums to one.
	Standard [Vehicles][Standards]float64
}

// DefaultFleet is an assumed European urban fleet of the early 2020s.
func DefaultFleet() Fleet {
	f := Fleet{Share: [Vehicles]float64{PetrolCar: 0.60, DieselCar: 0.25, Van: 0.10, Truck: 0.05}}
	for v := range f.Standard {
		f.Standard[v] = [Standards]float64{0.10, 0.20, 0.35, 0.35}
	}
	return f
}

// FleetOf returns a fleet of one kind of vehicle, with the default standards.
func FleetOf(v Vehicle) Fleet {
	f := DefaultFleet()
	f.Share = [Vehicles]float64{}
	f.Share[v] = 1
	return f
}

// Check returns what is wrong with the fleet's shares, if anything.
func (f *Fleet) Check() error {
	if err := checkShares("the kinds of vehicle", f.Share[:]); err != nil {
		return err
	}
	for v := range Vehicle(Vehicles) {
		if err := checkShares(fmt.Sprintf("the Euro standards under %q", v), f.Standard[v][:]); err != nil {
			return err
		}
	}
	return nil
}

func checkShares(what string, shares []float64) error {
	total := 0.0
	for _, share := range shares {
		if math.IsNaN(share) || share < 0 {
			return fmt.Errorf("a share of %s is %.4g%%, but must be from 0 to 100%%", what, 100*share)
		}
		total += share
	}
	if math.Abs(total-1) > 1e-4 {
		return fmt.Errorf("the shares of %s add up to %.5g%%, not 100%%", what, 100*total)
	}
	return nil
}

// A Mix counts vehicles of each kind and standard.
type Mix [Vehicles][Standards]float64

// Add adds so many vehicles of a fleet.
func (m *Mix) Add(f *Fleet, vehicles float64) {
	for v, share := range f.Share {
		if share*vehicles > 0 {
			for s, part := range f.Standard[v] {
				m[v][s] += vehicles * share * part
			}
		}
	}
}

// PerKilometer returns the grams that all the vehicles emit on a kilometer, at an
// average speed in km/h.
func (m *Mix) PerKilometer(speed float64) Amounts {
	var total Amounts
	for v := range Vehicle(Vehicles) {
		all := 0.0
		for s, vehicles := range m[v] {
			if vehicles == 0 {
				continue
			}
			for p, grams := range exhaust(v, Standard(s), speed) {
				total[p] += vehicles * grams
			}
			all += vehicles
		}
		total[PM25] += all * wear(v, speed)
	}
	return total
}

// PerKilometer returns the grams that the fleet's average vehicle emits on a
// kilometer, at an average speed in km/h.
func (f *Fleet) PerKilometer(speed float64) Amounts {
	var m Mix
	m.Add(f, 1)
	return m.PerKilometer(speed)
}
