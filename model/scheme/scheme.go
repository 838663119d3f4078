// Package scheme describes a charging scheme as plain data, and works out what
// it charges on each link. It knows nothing of how travelers answer.
package scheme

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/planar"

	"tollscape/geo"
	"tollscape/model/network"
)

// A Scheme is a set of charges. Those that fall on one link add up. The zero
// value charges nothing.
type Scheme struct {
	Name      string
	Cordons   []Cordon
	LinkTolls []LinkToll
}

// A Cordon charges a toll on every link that enters its area: those whose tail
// node is outside and whose head node is inside.
type Cordon struct {
	Name string
	// Area has closed rings.
	Area      orb.MultiPolygon
	Toll      float64
	Overrides []Override
}

// An Override decides by hand whether a link counts as entering a cordon, as
// for a flyover.
type Override struct {
	Link   string `json:"link"`
	Enters bool   `json:"enters"`
}

// A LinkToll is paid on each passage of one link, named by its id.
type LinkToll struct {
	Link string
	Toll float64
}

// MaxToll bounds every charge. It leaves room for currencies with small units.
const MaxToll = 1e7

// Clone returns a copy that shares nothing with s.
func (s Scheme) Clone() Scheme {
	s.LinkTolls, s.Cordons = slices.Clone(s.LinkTolls), slices.Clone(s.Cordons)
	for i := range s.Cordons {
		c := &s.Cordons[i]
		c.Area, c.Overrides = c.Area.Clone(), slices.Clone(c.Overrides)
	}
	return s
}

// SameCharges reports whether two schemes differ in nothing but names.
func (s Scheme) SameCharges(other Scheme) bool {
	return slices.Equal(s.LinkTolls, other.LinkTolls) && slices.EqualFunc(s.Cordons, other.Cordons, func(a, b Cordon) bool {
		return a.Toll == b.Toll && a.Area.Equal(b.Area) && slices.Equal(a.Overrides, b.Overrides)
	})
}

// Area returns the parts of all the scheme's cordons, which may overlap.
func (s Scheme) Area() orb.MultiPolygon {
	var area orb.MultiPolygon
	for _, c := range s.Cordons {
		area = append(area, c.Area...)
	}
	return area
}

// CheckToll refuses a toll that is negative, not a number or absurd.
func CheckToll(toll float64) error {
	if toll > MaxToll {
		return fmt.Errorf("the toll is too large (%g)", toll)
	}
	return network.CheckAmount("the toll", toll)
}

// A CrossingError says where a cordon's boundary crosses itself.
type CrossingError struct {
	At []orb.Point
}

func (e *CrossingError) Error() string { return "the boundary crosses itself" }

// CheckShape returns what is wrong with the cordon's boundary, if anything.
func (c Cordon) CheckShape() error {
	if len(c.Area) == 0 || slices.ContainsFunc(c.Area, func(p orb.Polygon) bool { return len(p) == 0 }) {
		return errors.New("the boundary is empty")
	}
	var crossings []orb.Point
	for _, polygon := range c.Area {
		for _, ring := range polygon {
			if slices.ContainsFunc(ring, func(p orb.Point) bool { return !geo.Finite(p) }) {
				return errors.New("a corner of the boundary is not a number")
			}
			if len(ring) < 4 || !ring.Closed() {
				return errors.New("the boundary is empty: it needs at least three corners")
			}
			crossings = append(crossings, geo.SelfCrossings(ring)...)
		}
	}
	if crossings != nil {
		return &CrossingError{At: crossings}
	}
	if math.Abs(planar.Area(c.Area)) < 1 {
		return errors.New("the boundary is empty: it encloses no area")
	}
	return nil
}
