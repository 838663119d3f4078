package model_test

import (
	"math"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/paulmach/orb"

	"tollscape/geo"
	"tollscape/model"
	"tollscape/model/network"
	"tollscape/model/scheme"
	"tollscape/model/transit"
)

// paperSetUp is Sioux Falls as Afandizadeh and Abdolmanafi (2016) give it in their
// Tables 3 and 4. docs/traffic.md says what is assumed where they are silent.
func paperSetUp(t *testing.T) *model.Study {
	t.Helper()
	study := siouxFalls(t)
	for l, capacity := range []float64{
		2590, 2340, 2590, 496, 2340, 1711, 2340, 1711, 1778, 491, 1778, 495, 1000, 496, 495, 490, 784, 2340, 490,
		784, 505, 505, 1000, 505, 1392, 1392, 1000, 1351, 485, 499, 491, 1000, 491, 488, 2340, 491, 2590, 2590,
		509, 488, 513, 492, 1351, 513, 1456, 960, 505, 485, 523, 1960, 499, 523, 482, 2340, 1968, 2340, 1456,
		482, 500, 2340, 500, 506, 508, 506, 523, 489, 960, 508, 523, 500, 492, 500, 508, 509, 489, 508,
	} {
		study.Network.Links[l].Capacity = capacity
	}
	for i, line := range []struct {
		minutes, speed float64
		stops          string
	}{{5, 20, "11 10 16 17 19"}, {15, 15, "2 6 8 16"}, {5, 25, "8 9 10 15 22 21"}, {10, 15, "1 3 12 11 10"}} {
		study.Lines = append(study.Lines, transit.Line{Name: strconv.Itoa(i + 1), Stops: strings.Fields(line.stops), Headway: 60 * line.minutes, Speed: line.speed})
	}
	study.Periods[0].Factor, study.Classes[0].ValueOfTime = 0.1, 1 // so that money is hours
	study.Settings.Response, study.Settings.Gap = model.ThreeModeResponse, 1e-6
	return study
}

// paperCordon takes in just some nodes, and has a site at each node that leads in.
func paperCordon(net *network.Network, toll, price float64, nodes ...string) scheme.Scheme {
	s := scheme.Scheme{Cordons: []scheme.Cordon{{Charges: []scheme.Charge{{Kind: scheme.Entry, Rate: toll}}}}}
	for _, n := range net.Nodes {
		leadsIn := slices.ContainsFunc(net.Links, func(l network.Link) bool { return net.Nodes[l.From] == n && slices.Contains(nodes, net.Nodes[l.To].ID) })
		if slices.Contains(nodes, n.ID) {
			s.Cordons[0].Area = append(s.Cordons[0].Area, orb.Polygon{geo.Circle(n.Point, 20, 8)})
		} else if leadsIn {
			s.Sites = append(s.Sites, scheme.Site{Name: n.ID, Node: n.ID, Price: price})
		}
	}
	return s
}

func TestTheParkAndRidePapersSiouxFallsRuns(t *testing.T) {
	study := paperSetUp(t)
	for name, s := range map[string]scheme.Scheme{
		"A": paperCordon(study.Network, 3.427, 0.187, "7", "10", "16", "17", "18"),
		"B": paperCordon(study.Network, 3.925, 0.147, "7", "10", "16", "17"),
	} {
		r := evaluate(t, study, s)
		for _, key := range []string{"social_welfare_min", "weighted_emissions_kg", "travelers", "share_car", "share_taxi", "share_transit", "share_park_and_ride", "entries"} {
			before, after := indicator(t, r, key)
			t.Logf("cordon %s: %s goes from %.6g to %.6g", name, key, before, after)
		}
		var shares float64
		for _, key := range []string{"share_car", "share_taxi", "share_transit", "share_park_and_ride"} {
			_, share := indicator(t, r, key)
			if shares += share; share <= 0 {
				t.Errorf("cordon %s: nobody has %s", name, key)
			}
		}
		within(t, "the shares", shares, 1, 1e-9)
		if before, after := indicator(t, r, "share_car"); after > before || !slices.ContainsFunc(r.After.Links, func(l model.LinkOutcome) bool { return l.Buses > 0 }) {
			t.Errorf("cordon %s: the car's share goes from %g to %g, or no bus is on the road", name, before, after)
		}
	}
}

// On empty roads the paper's equations 9 and 14 to 17 can be worked by hand. A car
// takes a minute a link, and transit 10 minutes and 3 a link.
func TestTheThreeModeModelFollowsThePapersEquations(t *testing.T) {
	study := corridor()
	for l := range study.Network.Links {
		study.Network.Links[l].B = 0
	}
	study.Settings.Response, study.Classes[0].ValueOfTime = model.ThreeModeResponse, 60
	r := evaluate(t, study, scheme.Scheme{
		Cordons: []scheme.Cordon{{Area: orb.MultiPolygon{orb.Point{4000, 0}.Bound().Pad(1500).ToPolygon()}, Charges: []scheme.Charge{{Kind: scheme.Entry, Rate: 30}}}},
		Sites:   []scheme.Site{{Node: "2", Price: 5}},
	})
	car, taxi, bus := math.Exp(-0.0101*34), math.Exp(-0.2613-0.1096*4), math.Exp(-0.6936-0.1257*22)
	all := 10 * math.Exp(-0.01*4) / (car + taxi + bus)
	drive, byTaxi, byBus := math.Exp(-0.0284*32), math.Exp(1.21-0.0451*7), math.Exp(1.24-0.0432*21)
	changing := all * car / (drive + byTaxi + byBus)
	_, cars := indicator(t, r, "car_trips")
	_, parked := indicator(t, r, "park_and_ride_trips")
	_, paid := indicator(t, r, "revenue")
	within(t, "cars", cars, changing*drive, 1e-9)
	within(t, "park-and-ride", parked, changing*(byTaxi+byBus), 1e-9)
	within(t, "revenue", paid, 30*cars+5*parked, 1e-3)
	within(t, "vehicles before the site", r.After.Links[0].Flow, all*(car+taxi), 1e-4)
	within(t, "vehicles after it", r.After.Links[3].Flow, cars+all*taxi+changing*byTaxi, 1e-4)
}

func TestABanCostsWhatAProhibitiveChargeDoes(t *testing.T) {
	study := corridor()
	study.Settings.Response = model.ThreeModeResponse
	licensed := islands(scheme.Charge{Kind: scheme.Area, Rate: 1e4})
	banned := licensed.Clone()
	banned.Cordons[0].Rules.Classes = []scheme.Rule{{Name: "Cars", Factor: 1, Ban: scheme.Banned}}
	_, want := indicator(t, evaluate(t, study, licensed), "surplus_change")
	_, got := indicator(t, evaluate(t, study, banned), "surplus_change")
	if within(t, "the loss from a ban", got, want, 1e-6); got > -1 || got < -1e3 {
		t.Errorf("ten travelers lose %g", -got)
	}
}

func TestASiteServesNeitherADetourNorTheWayHome(t *testing.T) {
	study := paperSetUp(t)
	s := paperCordon(study.Network, 0.2, 0, "10", "16", "17")
	_, near := indicator(t, evaluate(t, study, s), "park_and_ride_trips")
	far := s.Clone()
	far.Sites = []scheme.Site{{Node: "1"}}
	if _, got := indicator(t, evaluate(t, study, far), "park_and_ride_trips"); got > near/4 {
		t.Errorf("a site in the far corner has %g users, and those at the boundary %g", got, near)
	}
	study.Periods[0].Homeward = true
	_, got := indicator(t, evaluate(t, study, s), "park_and_ride_trips")
	within(t, "park-and-ride on the way home", got, 0, 0)
}

func TestAFewBusLinesDoNotSetOffAStampede(t *testing.T) {
	study := paperSetUp(t)
	study.Settings.Response = model.LogitResponse
	s := paperCordon(study.Network, 0.13, 0, "10", "16", "17")
	s.Sites = nil
	if before, after := indicator(t, evaluate(t, study, s), "share_transit"); after < before || after > before+0.07 {
		t.Errorf("an eight-minute toll takes transit from %g to %g", before, after)
	}
}

func TestAZoneThatNoRoadEntersStillChargesByDistance(t *testing.T) {
	all := orb.MultiPolygon{orb.Point{}.Bound().Pad(9000).ToPolygon()}
	if r := evaluate(t, corridor(), scheme.Scheme{Cordons: []scheme.Cordon{{Area: all, Charges: []scheme.Charge{{Kind: scheme.Distance, Rate: 1}}}}}); len(r.Warnings) > 0 {
		t.Error(r.Warnings)
	}
}
