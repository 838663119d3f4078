package exposure

import (
	"errors"
	"fmt"
	"math"
	"strings"
)

// A Group is the residents who breathe and suffer alike.
type Group struct {
	Name string
	// Share is its part of the residents, everywhere.
	Share float64
	// Breathing is in m³ a day.
	Breathing float64
	// Indoor is the share of the roads' pollution that gets to where they are.
	Indoor float64
	// Slope is the years of life that one of them loses in a year, for each µg/m³ of PM2.5.
	Slope float64
}

// DefaultGroup has the values of Rodríguez Román (2015), section 2.5.2. Its slope
// is the mean of that section's two.
func DefaultGroup() Group {
	return Group{Name: "Everyone", Share: 1, Breathing: 12.2, Indoor: 2.0 / 3, Slope: 6.5e-4}
}

// CheckGroups returns what is wrong with a study's groups, if anything.
func CheckGroups(groups []Group) error {
	total := 0.0
	for _, g := range groups {
		if total += g.Share; strings.TrimSpace(g.Name) == "" {
			return errors.New("a population group needs a name")
		}
		if ok := g.Share >= 0 && g.Breathing >= 1 && g.Breathing <= 100 && g.Indoor >= 0 && g.Indoor <= 1 && g.Slope >= 0 && g.Slope <= 1; !ok {
			return fmt.Errorf("the group %q must breathe 1 to 100 m³ a day, and have a share, an indoor factor and a slope from 0 to 1", g.Name)
		}
	}
	if math.Abs(total-1) > 1e-4 {
		return fmt.Errorf("the shares of the population groups add up to %.5g%%, not 100%%", 100*total)
	}
	return nil
}

// Habits says how much of the outdoor air reaches the lungs.
type Habits struct {
	Groups []Group
	// Hours is how long they breathe it.
	Hours float64
	// Aversion is Atkinson's ε.
	Aversion float64
}

// Intake returns the grams that people inhale of a concentration from roads
// (Rodríguez Román, 2015, equations 2.4 and 2.5, with no background).
func (h Habits) Intake(people, concentration float64) float64 {
	daily := 0.0
	for _, g := range h.Groups {
		daily += g.Share * g.Breathing * g.Indoor
	}
	return people * daily * h.Hours / 24 * concentration / 1e6
}

// LifeYears returns the years of life that people lose in a year of this much
// PM2.5 from roads (its equation 2.12).
func (h Habits) LifeYears(people, concentration float64) float64 {
	slope := 0.0
	for _, g := range h.Groups {
		slope += g.Share * g.Slope * g.Indoor
	}
	return people * slope * concentration
}

// equality is one less the inequality of intake among people in the same air.
// Since the groups are mixed alike everywhere, it multiplies that among places.
func (h Habits) equality() float64 {
	var t tally
	for _, g := range h.Groups {
		t.add(new(tallyOf(g.Breathing*g.Indoor, h.Aversion)), g.Share)
	}
	return t.equality(h.Aversion)
}
