package model

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/planar"

	"tollscape/model/activity"
	"tollscape/model/exposure"
	"tollscape/model/scheme"
)

// A DayModel says how people's days are made.
type DayModel string

// The models.
const (
	NoDays DayModel = "off"
	// ScheduledDays are by the rules and logits of Rodríguez Román (2015), appendix A.
	ScheduledDays DayModel = "scheduler"
	// PatternDays are the best answer to the household activity pattern problem. Diaries always take it.
	PatternDays DayModel = "patterns"
)

// DayModels lists them.
func DayModels() []DayModel { return []DayModel{NoDays, ScheduledDays, PatternDays} }

// People is the settings of people's days, in the units that Parameters states.
type People struct {
	DayModel                                  DayModel
	Sample, PeopleSeed, Rounds, Running, Fare float64
}

// FollowsPeople reports whether people's days are played out, as they must be if they make the trips.
func (s *Study) FollowsPeople() bool {
	return s.Settings.DayModel != NoDays || s.Settings.Response == PeopleResponse
}

// A Diary is one surveyed person's day. It is personal data, and keeps no id.
type Diary struct {
	Weight float64 `json:"weight"`
	// Age and Income are groups from 1 to 5, or zero.
	Age    int       `json:"age,omitempty"`
	Income int       `json:"income,omitempty"`
	Home   orb.Point `json:"home"`
	// Entries are the stays away from home, in order.
	Entries []DiaryEntry `json:"entries,omitempty"`
}

// A DiaryEntry is one stay. A place that is a zone's own node stands for anywhere in that zone.
type DiaryEntry struct {
	Kind     activity.Kind `json:"kind"`
	Place    orb.Point     `json:"place"`
	Start    float64       `json:"start_min"`
	Duration float64       `json:"duration_min"`
	Fixed    bool          `json:"fixed,omitempty"`
	Mode     activity.Mode `json:"mode"`
}

// Check returns what is wrong with a diary's numbers, if anything.
func (d Diary) Check() error {
	ok, end := d.Weight > 0 && d.Weight < 1e9 && min(d.Age, d.Income) >= 0 && max(d.Age, d.Income) <= activity.Groups, 0.0
	for _, e := range d.Entries {
		ok = ok && e.Kind > activity.Home && e.Kind <= activity.Other && e.Mode < activity.Modes && e.Start >= end-1e-6 && e.Duration > 0
		end = e.Start + e.Duration
	}
	if !ok || end > activity.DayLength+1e-6 {
		return errors.New("a diary needs a weight above zero, and stays of known kinds and modes that follow one another within one day")
	}
	return nil
}

// A society is a study's people, and the city as they see it.
type society struct {
	*activity.City
	// nodes is by zone. class names the one whose charges people pay.
	nodes []int32
	class Class
	// everyone is the diaries' people or else the synthetic ones, who are also those that may be shown.
	everyone, synthetic []activity.Person
}

type societyKey struct {
	population identity[exposure.Block]
	diaries    identity[Diary]
	settings   People
}

func societyKeyOf(s *Study) societyKey {
	return societyKey{identify(s.Population), identify(s.Diaries), s.Settings.People}
}

// ErrNoPeople is returned for the days of a study that has nobody to live them.
var ErrNoPeople = errors.New("people's days need a network with coordinates and zones, and a population or diaries: import one")

func (s *Study) hasPeople() bool {
	return s.Network.Placed && s.Network.Zones() > 0 && (exposure.Headcount(s.Population) > 0 || len(s.Diaries) > 0)
}

// drivers lists the classes that people drive in, from the lowest value of time: those with other modes, or else all.
func (s *Study) drivers() (classes []activity.Class) {
	all, total := !slices.ContainsFunc(s.Classes, func(c Class) bool { return c.CarShare < 1 }), 0.0
	for i, c := range s.Classes {
		if all || c.CarShare < 1 {
			classes, total = append(classes, activity.Class{Index: uint8(i), Share: c.Share + 1e-9}), total+c.Share+1e-9
		}
	}
	for i := range classes {
		classes[i].Share /= total
	}
	slices.SortStableFunc(classes, func(a, b activity.Class) int {
		return cmp.Compare(s.Classes[a.Index].ValueOfTime, s.Classes[b.Index].ValueOfTime)
	})
	return classes
}

// people returns those of an edition of the study.
func (s *system) people(ctx context.Context, study *Study) (*society, error) {
	if !study.hasPeople() {
		return nil, ErrNoPeople
	}
	return s.society.get(societyKeyOf(study), func() (*society, error) {
		c, carShare := &society{City: &activity.City{Classes: study.drivers(), WalkSpeed: study.Settings.WalkSpeed, Fare: study.Settings.Fare}}, 0.0
		for _, class := range c.Classes {
			c.ValueOfTime, carShare = c.ValueOfTime+class.Share*study.Classes[class.Index].ValueOfTime, carShare+class.Share*study.Classes[class.Index].CarShare
		}
		c.class = study.Classes[c.Classes[len(c.Classes)/2].Index]
		blocks := c.settle(study)
		free, err := scheme.Apply(scheme.Scheme{}, s.study.Network)
		if err == nil {
			c.Free, err = s.skim(ctx, c, study, free, Period{}, nil)
		}
		if err != nil {
			return nil, err
		}
		c.Prepare()
		c.synthetic = c.Synthesize(blocks, int(study.Settings.Sample), carShare, uint64(study.Settings.PeopleSeed))
		if c.everyone = c.synthetic; len(study.Diaries) > 0 {
			c.everyone = c.survey(study.Diaries)
		}
		return c, nil
	})
}

func (c *society) zoneAt(p orb.Point) (zone int) {
	least := math.Inf(1)
	for z := range c.Zones {
		if d := planar.DistanceSquared(p, c.Zones[z].Center); d < least {
			zone, least = z, d
		}
	}
	return zone
}

// settle finds the zones, with their residents and jobs. Where no job is known, a zone has one for each trip to it.
func (c *society) settle(study *Study) (blocks []activity.Block) {
	zoneOf := map[int32]int{}
	for n, node := range study.Network.Nodes {
		if node.Zone {
			zoneOf[int32(n)], c.nodes = len(c.nodes), append(c.nodes, int32(n))
			c.Zones = append(c.Zones, activity.Zone{Center: node.Point, Radius: zonePatch(study.Network, int32(n)).Radius / 1.5})
		}
	}
	incomes, jobs, near := exposure.IncomeShares(study.Population), 0.0, study.Network.Bound().Pad(hinterland)
	for i, b := range study.Population {
		if !near.Contains(b.Center) {
			continue
		}
		block := activity.Block{Center: b.Center, People: b.People, Radius: math.Sqrt(b.Area / math.Pi), Zone: c.zoneAt(b.Center)}
		if incomes != nil {
			block.Incomes = exposure.Fifths(incomes[i])
		}
		zone := &c.Zones[block.Zone]
		blocks, jobs, zone.Jobs, zone.Residents = append(blocks, block), jobs+b.Jobs, zone.Jobs+b.Jobs, zone.Residents+b.People
	}
	for _, class := range c.Classes {
		table, factor, _ := study.source(Period{Name: study.Periods[0].Name, Factor: 1}, study.Classes[class.Index])
		for i := 0; jobs == 0 && i < len(table.Pairs); i++ {
			c.Zones[zoneOf[table.Pairs[i].To]].Jobs += factor * table.Pairs[i].Trips
		}
	}
	for z := range c.Zones {
		c.Zones[z].Jobs += 1e-3*c.Zones[z].Residents + 1e-6
	}
	return blocks
}

func (c *society) survey(diaries []Diary) (people []activity.Person) {
	place := func(p orb.Point) activity.Place {
		return activity.Place{Zone: int32(c.zoneAt(p)), X: float32(p[0]), Y: float32(p[1])}
	}
	group := func(counted int) uint8 { return uint8((counted + activity.Groups) % (activity.Groups + 1)) }
	for i, d := range diaries {
		var stays []activity.Activity
		for _, e := range d.Entries {
			stays = append(stays, activity.Activity{Kind: e.Kind, Place: place(e.Place), Start: e.Start, Duration: e.Duration, Fixed: e.Fixed, Mode: e.Mode})
		}
		p := activity.Person{Seed: uint64(i), Weight: d.Weight, Home: place(d.Home), Age: group(d.Age), Income: group(d.Income)}
		people = append(people, c.Surveyed(p, stays, func(at activity.Place) bool { return planar.Distance(at.Point(), c.Zones[at.Zone].Center) < 0.5 }))
	}
	return people
}

// Keepable reports, for each of some diaries, whether it has a feasible day on the study's empty roads.
func (s *Study) Keepable(ctx context.Context, diaries []Diary) ([]bool, error) {
	study := *s
	study.Diaries, study.Settings.Sample = diaries, 0
	system, err := newSystem(&study)
	if err != nil {
		return nil, err
	}
	c, err := system.people(ctx, &study)
	if err != nil {
		return nil, err
	}
	free, kept := &activity.World{City: c.City, Slices: []activity.Slice{{To: activity.DayLength, Skim: c.Free}}}, make([]bool, len(diaries))
	var planner activity.Planner
	var day activity.Day
	for i := range kept {
		kept[i] = planner.Plan(free, &c.everyone[i], &day)
	}
	return kept, nil
}

func (c *society) census(study *Study) *activity.Census {
	s := &study.Settings
	return &activity.Census{
		People: c.everyone, Habits: activity.Habits{Breathing: s.Breathing, Infiltration: s.Infiltration, Spread: s.Variety}, Aversion: s.Aversion,
		Classes: len(study.Classes), Periods: len(study.Periods) + 1,
	}
}

func peopleParameters() []Parameter {
	list := []Parameter{
		parameter("sample", "People who stand for all residents", "", 20000, 100, 5e6, assumed, func(s *Settings) *float64 { return &s.Sample }),
		parameter("people_seed", "Their seed", "", 1, 0, 1e6, assumed, func(s *Settings) *float64 { return &s.PeopleSeed }),
		parameter("people_rounds", "Rounds of feedback, if they make the trips", "", 3, 1, 30, roman, func(s *Settings) *float64 { return &s.Rounds }),
		parameter("running_cost", "Cost of running a car", "a km", 0.12, 0, 1e5, assumed, func(s *Settings) *float64 { return &s.Running }),
		parameter("fare", "Bus fare", "a trip", 1, 0, 1e6, assumed, func(s *Settings) *float64 { return &s.Fare }),
		parameter("breathing", "Air breathed", "m³ a day", 12, 1, 100, roman, func(s *Settings) *float64 { return &s.Breathing }),
		parameter("variety", "How much people and places differ", "times", 1, 0, 2, roman, func(s *Settings) *float64 { return &s.Variety }),
	}
	for k, usual := range [activity.Kinds]float64{0.66, 0.66, 0.66, 0.66, 0.9, 0.9, 1} {
		key := [...]string{"home", "work", "school", "other", "car", "bus", "walk"}[k]
		list = append(list, parameter("infiltration_"+key, fmt.Sprintf("%s: outdoor air that gets in", activity.Kind(k)), "", usual, 0, 1, roman, func(s *Settings) *float64 { return &s.Infiltration[k] }))
	}
	return topic(PeopleTopic, nil, list...)
}
