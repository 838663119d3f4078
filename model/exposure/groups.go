package exposure

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"
)

// A Group is the residents who breathe and suffer alike.
type Group struct {
	Name string
	// Share is its part of all residents.
	Share float64
	// Column, if above zero, is one more than its place in each block's Shares. The other groups divide those
	// that are left alike everywhere.
	Column int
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

// maxGroups is how many a study can have.
const maxGroups = 12

// sharesIn divides a block's residents among the groups.
func sharesIn(b *Block, groups []Group) (shares [maxGroups]float64) {
	left, others, count := 1.0, 0.0, 0.0
	for i, g := range groups {
		if g.Column == 0 {
			others, count = others+g.Share, count+1
		} else if g.Column <= len(b.Shares) {
			shares[i], left = b.Shares[g.Column-1], left-b.Shares[g.Column-1]
		}
	}
	for i, g := range groups {
		if g.Column == 0 {
			shares[i] = max(left, 0) * (g.Share + 1e-12/count) / (others + 1e-12)
		}
	}
	return shares
}

// CheckGroups returns what is wrong with a study's groups, if anything.
func CheckGroups(groups []Group) error {
	if len(groups) > maxGroups {
		return fmt.Errorf("there are %d population groups, and the limit is %d", len(groups), maxGroups)
	}
	if !slices.ContainsFunc(groups, func(g Group) bool { return g.Column == 0 }) {
		return errors.New("one population group must be for those who are in none of the file's")
	}
	total := 0.0
	for _, g := range groups {
		if total += g.Share; strings.TrimSpace(g.Name) == "" {
			return errors.New("a population group needs a name")
		}
		if ok := g.Column >= 0 && g.Share >= 0 && g.Breathing >= 1 && g.Breathing <= 100 && g.Indoor >= 0 && g.Indoor <= 1 && g.Slope >= 0 && g.Slope <= 1; !ok {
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

// A mix is how some residents differ from the mean of the groups: how much they inhale of the same air, how much it
// harms them, and the mean utility of their doses.
type mix struct{ dose, harm, utility float64 }

// mixes returns that of each group by itself.
func (h Habits) mixes() (each [maxGroups]mix) {
	for i, g := range h.Groups {
		alone := Habits{Groups: []Group{g}, Hours: 1}
		alone.Groups[0].Share, h.Hours = 1, 1
		dose := alone.Intake(1, 1) / max(h.Intake(1, 1), 1e-300)
		each[i] = mix{dose, alone.LifeYears(1, 1) / max(h.LifeYears(1, 1), 1e-300), utility(dose, h.Aversion)}
	}
	return each
}
