package plain

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"tollscape/model"
	"tollscape/model/activity"
	"tollscape/model/scheme"
)

// Rations sums up what some districts withhold, as in "10–35% of permits withheld".
func Rations(rations []scheme.Ration) string {
	low, high := math.Inf(1), 0.0
	for _, r := range rations {
		low, high = min(low, r.Withheld), max(high, r.Withheld)
	}
	return strings.Join(slices.Compact([]string{Fixed(100*low, 0), Fixed(100*high, 0)}), "–") + "% of permits withheld"
}

// Who describes the person of a story.
func Who(s model.Story) string {
	return fmt.Sprintf("%s, %s", s.Person.Profile, Lower(activity.AgeLabel(int(s.Person.Age))))
}

// Story says in a sentence how a day changes.
func (u Units) Story(s model.Story) string {
	var outings [2][]activity.Spell
	var drives [2]bool
	for k, day := range s.Days {
		for _, stretch := range day.Stretches {
			if drives[k] = drives[k] || stretch.Kind == activity.ByCar; stretch.Kind == activity.Other {
				outings[k] = append(outings[k], stretch.Spell)
			}
		}
	}
	var changes []string
	if drives[0] != drives[1] {
		changes = append(changes, map[bool]string{true: "takes the car", false: "leaves the car at home"}[drives[1]])
	}
	switch {
	case len(outings[1]) < len(outings[0]):
		changes = append(changes, "drops an outing")
	case !slices.EqualFunc(outings[0], outings[1], func(a, b activity.Spell) bool { return a.Place == b.Place }):
		changes = append(changes, "goes elsewhere")
	case !slices.EqualFunc(outings[0], outings[1], func(a, b activity.Spell) bool { return math.Abs(a.From-b.From) <= 15 }):
		changes = append(changes, "goes out at another time")
	case changes == nil && s.Differs:
		changes = append(changes, "travels differently")
	case changes == nil:
		changes = append(changes, "keeps the same day")
	}
	if paid := s.Days[1].Paid; paid > 0 {
		changes = append(changes, "pays "+u.Price(paid))
	}
	text := List(changes, "and")
	return strings.ToUpper(text[:1]) + text[1:]
}

// People says how a study's people are modeled; it is empty if they are not.
func People(s *model.Study) string {
	who, how := Whole(s.Settings.Sample)+" synthetic people at most", "rules and logit choices"
	if len(s.Diaries) > 0 {
		who = Count(len(s.Diaries), "surveyed day")
	}
	if len(s.Diaries) > 0 || s.Settings.DayModel == model.PatternDays {
		how = "the best rearrangement of each observed day"
	}
	switch {
	case !s.FollowsPeople():
		return ""
	case s.DiariesLeftOut > 0:
		who += fmt.Sprintf(" (%d more were left out)", s.DiariesLeftOut)
	}
	return fmt.Sprintf("People's days are those of %s, by %s.", who, how)
}
