package osm

import (
	"cmp"
	"regexp"
	"slices"
	"strconv"
	"strings"
)

// A Road runs from one junction to the next.
type Road struct {
	// Way is the id of its first part.
	Way   int64
	Nodes []int64
	Street
}

// A Street is what a way's tags say.
type Street struct {
	Name, Class string
	// Forth runs in the order of the nodes.
	Forth, Back Direction
}

// A Direction has zero for what the tags leave unsaid. Its speed is in km/h.
type Direction struct {
	Open  bool
	Lanes int
	Speed float64
}

func (r *Road) reverse() {
	slices.Reverse(r.Nodes)
	r.Forth, r.Back = r.Back, r.Forth
}

// admitsCars goes by the most specific tag. A road for destinations alone is kept, and is as slow as its class.
func (t tags) admitsCars(byDefault bool) bool {
	access := t.get("motorcar", "motor_vehicle", "vehicle", "access")
	if access == "" {
		return byDefault
	}
	return slices.ContainsFunc(strings.Split(access, ";"), func(one string) bool {
		return slices.Contains([]string{"yes", "permissive", "designated", "destination", "unknown"}, one)
	})
}

func (t tags) blocks() bool {
	return !t.admitsCars(!slices.Contains([]string{"bollard", "block", "bus_trap", "jersey_barrier", "planter", "chain", "cycle_barrier", "sump_buster"}, t.get("barrier")))
}

var leadingNumber = regexp.MustCompile(`^\s*(\d+(?:\.\d+)?)\s*(mph)?`)

// numberIn returns the number that a value starts with, or zero. Miles an hour become km/h.
func numberIn(value string) float64 {
	parts := leadingNumber.FindStringSubmatch(value)
	if parts == nil {
		return 0
	}
	number, _ := strconv.ParseFloat(parts[1], 64)
	if parts[2] != "" {
		number *= 1.609344
	}
	return number
}

func speedIn(value string) float64 {
	for word, speed := range map[string]float64{"none": 130, "walk": 7, ":urban": 50, ":rural": 80, ":living_street": 10, "zone30": 30, "zone:30": 30} {
		if strings.HasSuffix(value, word) {
			return speed
		}
	}
	if speed := numberIn(value); speed >= 3 && speed <= 200 {
		return speed
	}
	return 0
}

func (t tags) street() Street {
	s := Street{Name: t.get("name", "ref"), Class: t.get("highway")}
	implied := s.Class == "motorway" || t.get("junction") == "roundabout" || t.get("junction") == "circular"
	switch t.get("oneway") {
	case "yes", "true", "1":
		s.Forth.Open = true
	case "-1", "reverse":
		s.Back.Open = true
	case "no", "false", "0", "alternating":
		s.Forth.Open, s.Back.Open = true, true
	case "reversible": // which way it runs in the peak is not known
	default:
		s.Forth.Open, s.Back.Open = true, !implied
	}
	lanes := func(key string) int { return int(min(numberIn(t.get(key)), 20)) }
	all, sides := lanes("lanes"), [2]string{":forward", ":backward"}
	for i, d := range []*Direction{&s.Forth, &s.Back} {
		if !d.Open {
			continue
		}
		if d.Speed, d.Lanes = speedIn(t.get("maxspeed"+sides[i], "maxspeed")), all; s.Forth.Open && s.Back.Open && all > 0 {
			d.Lanes = max(1, all-cmp.Or(lanes("lanes"+sides[1-i]), (all+1)/2))
		}
		d.Lanes = cmp.Or(lanes("lanes"+sides[i]), d.Lanes)
	}
	return s
}

// Roads returns the ways of some classes that cars may use, cut at their junctions and at barriers, and joined where
// nothing changes.
func (d *Data) Roads(included func(class string) bool) []Road {
	var pieces []Road
	uses := map[int64]int{}
	for _, w := range d.ways {
		if !included(w.tags.get("highway")) || !w.tags.admitsCars(true) || w.tags.get("area") == "yes" || slices.Contains([]string{"parking_aisle", "driveway"}, w.tags.get("service")) {
			continue
		}
		street, run := w.tags.street(), []int64(nil)
		for i, id := range w.nodes {
			_, known := d.point(id)
			passable := known && !d.tagged[id].blocks()
			if passable && (len(run) == 0 || run[len(run)-1] != id) {
				run = append(run, id)
			}
			if passable && i < len(w.nodes)-1 {
				continue
			}
			if len(run) > 1 && (street.Forth.Open || street.Back.Open) {
				pieces = append(pieces, Road{w.id, run, street})
				for _, id := range run {
					uses[id]++
				}
			}
			run = nil
		}
	}
	var roads []Road
	for _, p := range pieces {
		for from, i := 0, 1; i < len(p.Nodes); i++ {
			if uses[p.Nodes[i]] > 1 || i == len(p.Nodes)-1 {
				roads, from = append(roads, Road{p.Way, slices.Clone(p.Nodes[from : i+1]), p.Street}), i
			}
		}
	}
	return join(slices.DeleteFunc(roads, isLoop))
}

func isLoop(r Road) bool { return r.Nodes[0] == r.Nodes[len(r.Nodes)-1] }

// join makes one road of two that are alike and meet no other.
func join(roads []Road) (joined []Road) {
	meeting, taken := map[int64][]int{}, make([]bool, len(roads))
	for i, r := range roads {
		for _, end := range []int64{r.Nodes[0], r.Nodes[len(r.Nodes)-1]} {
			meeting[end] = append(meeting[end], i)
		}
	}
	for i, r := range roads {
		if taken[i] {
			continue
		}
		taken[i] = true
		for range 2 {
			for {
				end := r.Nodes[len(r.Nodes)-1]
				k := slices.IndexFunc(meeting[end], func(other int) bool { return !taken[other] })
				if len(meeting[end]) != 2 || k < 0 {
					break
				}
				next := roads[meeting[end][k]]
				if next.Nodes = slices.Clone(next.Nodes); next.Nodes[0] != end {
					next.reverse()
				}
				if next.Street != r.Street || next.Nodes[len(next.Nodes)-1] == r.Nodes[0] {
					break
				}
				r.Nodes, taken[meeting[end][k]] = append(r.Nodes, next.Nodes[1:]...), true
			}
			r.reverse()
		}
		joined = append(joined, r)
	}
	return joined
}
