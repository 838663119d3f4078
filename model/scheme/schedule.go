package scheme

import (
	"cmp"
	"fmt"
	"math"
	"regexp"
	"slices"
	"strconv"
)

// A Step is a part of the day in which a share of the rates is charged.
type Step struct {
	// From and To are hours of the day.
	From   float64 `json:"from"`
	To     float64 `json:"to"`
	Factor float64 `json:"factor"`
}

// A Schedule varies rates by the time of day, and charges nothing outside its steps. With no steps, the
// full rates hold all day.
type Schedule []Step

// maxSteps is one for each minute of the day.
const maxSteps = 1440

// Clock writes an hour of the day, as in "07:30".
func Clock(hour float64) string {
	minutes := (int(math.Round(hour*60))%1440 + 1440) % 1440
	return fmt.Sprintf("%02d:%02d", minutes/60, minutes%60)
}

var clockPattern = regexp.MustCompile(`^\s*(\d\d?)(?:[:.h]([0-5]\d))?\s*$`)

// ParseClock reads "7", "7:30" or "7.30", of which the last two are the same.
func ParseClock(text string) (hour float64, err error) {
	if parts := clockPattern.FindStringSubmatch(text); parts != nil {
		hours, _ := strconv.Atoi(parts[1])
		minutes, _ := strconv.Atoi(parts[2])
		if hour = float64(hours) + float64(minutes)/60; hour <= 24 {
			return hour, nil
		}
	}
	return 0, fmt.Errorf("%q is no time of day: write it like 07:30", text)
}

func (s Step) String() string { return Clock(s.From) + "–" + Clock(s.To) }

// Sorted returns the steps in the order of the day.
func (s Schedule) Sorted() Schedule {
	return slices.SortedStableFunc(slices.Values(s), func(a, b Step) int { return cmp.Compare(a.From, b.From) })
}

// Check returns what is wrong with the steps, if anything.
func (s Schedule) Check() error {
	if len(s) > maxSteps {
		return fmt.Errorf("the schedule has %d steps, but the limit is %d", len(s), maxSteps)
	}
	sorted := s.Sorted()
	for i, step := range sorted {
		if within := step.From >= 0 && step.To <= 24; !within {
			return fmt.Errorf("a step runs from hour %g to hour %g, but must lie within one day: split one that passes midnight", step.From, step.To)
		}
		switch within := step.Factor >= 0 && step.Factor <= MaxFactor; {
		case step.To <= step.From:
			return fmt.Errorf("the step %s must end after it starts", step)
		case !within:
			return fmt.Errorf("the step %s charges %g times the rate, but that must be from 0 to %d", step, step.Factor, MaxFactor)
		case i > 0 && step.From < sorted[i-1].To-1e-9:
			return fmt.Errorf("the steps %s and %s overlap: end the first at %s, or start the second at %s", sorted[i-1], step, Clock(step.From), Clock(sorted[i-1].To))
		}
	}
	return nil
}

// Mean returns the share of the rates that is charged between two hours, which may lie in the day before
// or after.
func (s Schedule) Mean(from, to float64) float64 {
	if len(s) == 0 {
		return 1
	}
	sum := 0.0
	for day := 24 * math.Floor(from/24); day < to; day += 24 {
		for _, step := range s {
			sum += step.Factor * max(0, min(to, day+step.To)-max(from, day+step.From))
		}
	}
	return sum / (to - from)
}

// With returns the schedule with a step laid over it. Neighbors that charge alike become one, and steps that charge
// nothing are left out unless all do.
func (s Schedule) With(added Step) (merged Schedule) {
	steps := Schedule{added}
	for _, step := range s {
		steps = append(steps, Step{step.From, min(step.To, added.From), step.Factor}, Step{max(step.From, added.To), step.To, step.Factor})
	}
	for _, step := range steps.Sorted() {
		switch last := len(merged) - 1; {
		case step.To-step.From < 1e-9 || step.Factor == 0:
		case last >= 0 && merged[last].Factor == step.Factor && step.From-merged[last].To < 1e-9:
			merged[last].To = step.To
		default:
			merged = append(merged, step)
		}
	}
	if merged == nil {
		return Schedule{added}
	}
	return merged
}
