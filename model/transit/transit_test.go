package transit

import (
	"math"
	"slices"
	"strconv"
	"strings"
	"testing"

	"tollscape/model/network"
)

// The four-line example of Spiess and Florian (1989), in minutes, worked by hand.
// At Y, lines 3 and 4 give (0.5 + 4/30 + 10/6)/(1/30 + 1/6) = 11.5. Aboard line 2,
// going on to Y takes 7 + 6 + 11.5 = 24.5 from A, so that with line 1 the time is
// (0.5 + 24.5/12 + 25/12)/(1/6) = 27.75. Half take each line; at Y a sixth of them
// board line 3.
func TestOptimalStrategiesMatchACaseWorkedByHand(t *testing.T) {
	const a, x, y, b = 0, 1, 2, 3
	g := &graph{nodes: 4}
	var rides []int
	for _, line := range []struct {
		headway float64
		stops   []int32
		minutes []float64
	}{
		{12, []int32{a, b}, []float64{25}}, {12, []int32{a, x, y}, []float64{7, 6}},
		{30, []int32{x, y, b}, []float64{4, 4}}, {6, []int32{y, b}, []float64{10}},
	} {
		for i, minutes := range line.minutes {
			aboard := int32(g.nodes + i)
			rides = append(rides, len(g.arcs))
			g.add(aboard, aboard+1, minutes, 0)
			g.add(line.stops[i], aboard, 0, 1/line.headway)
			g.add(aboard+1, line.stops[i+1], 0, 0)
		}
		g.nodes += len(line.stops)
	}
	g.index()
	var s strategy
	onArc := make([]float64, len(g.arcs))
	s.find(g, (&Service{graph: g}).arcTimes(nil), b)
	s.load(g, []float64{120}, onArc)
	var riders []float64
	for _, arc := range rides {
		riders = append(riders, onArc[arc])
	}
	same := func(a, b float64) bool { return math.Abs(a-b) < 1e-9 }
	if !slices.EqualFunc(s.time[:4], []float64{27.75, 267.0 / 14, 11.5, 0}, same) || !slices.EqualFunc(riders, []float64{60, 60, 60, 0, 10, 50}, same) {
		t.Errorf("the times are %v, and the riders %v", s.time[:4], riders)
	}
}

// street has four nodes 2 km apart. The last link is one-way.
func street() *network.Network {
	net := new(network.Network)
	for n := range 4 {
		net.Nodes = append(net.Nodes, network.Node{ID: strconv.Itoa(n)})
	}
	for _, ends := range [][2]int32{{0, 1}, {1, 2}, {1, 0}, {2, 1}, {2, 3}} {
		net.Links = append(net.Links, network.Link{From: ends[0], To: ends[1], Length: 2000, FreeTime: 200, Power: 4})
	}
	return net
}

func TestBusesAreDelayedByTrafficAndRidersWalkTheRest(t *testing.T) {
	s, err := NewService(street(), []Line{{Name: "1", Stops: []string{"0", "2"}, Headway: 600, Speed: 24}}, 6)
	if err != nil {
		t.Fatal(err)
	}
	times := []float64{300, 200, 200, 200, 200}
	skim, err := s.Skim(t.Context(), times, []int32{3, 0})
	if there, back := skim.Time(0, 3), skim.Time(3, 0); err != nil || math.Abs(there-(300+600+120+1200)) > 1e-9 || math.Abs(back-(1200+300+600)) > 1e-9 {
		t.Errorf("the trip takes %g s there and %g s back (%v)", there, back, err)
	}
	if buses, riders := s.Buses(2), s.Riders(times, [][]float64{3: {50}}); !slices.Equal(buses, []float64{12, 12, 12, 12, 0}) || !slices.Equal(riders, []float64{50, 50, 0, 0, 0}) {
		t.Errorf("the buses are %v, and the riders %v", buses, riders)
	}
	if stated, _ := NewStated(street(), 600, 20).Skim(t.Context(), times, []int32{3}); stated.Time(0, 3) != 600+1080 {
		t.Errorf("with no lines the trip takes %g s", stated.Time(0, 3))
	}
}

func TestALineOffTheNetworkIsRefusedByName(t *testing.T) {
	for want, line := range map[string]Line{
		`its stop "9" is off the network`: {Stops: []string{"0", "9"}, Headway: 600}, `no road leads from its stop "3"`: {Stops: []string{"0", "3"}, Headway: 600},
		"at least two stops": {Stops: []string{"0"}, Headway: 600}, "its headway is -5 minutes": {Stops: []string{"0", "1"}, Headway: -300},
	} {
		line.Name = "7"
		if _, err := NewService(street(), []Line{line}, 5); err == nil || !strings.HasPrefix(err.Error(), `bus line "7": `) || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, not %s", err, want)
		}
	}
}
