package model

import (
	"fmt"
	"math"
	"slices"

	"tollscape/model/exposure"
	"tollscape/model/network"
	"tollscape/model/scheme"
)

func (r *Result) warnings() []Warning {
	var list []Warning
	if text := r.Study.Synthetic.String(); text != "" {
		list = append(list, Warning{Text: text + " The results show how a scheme works, not how much."})
	}
	if before, after := r.Before.traffic, r.After.traffic; !r.Converged() {
		gap, wanted := max(before.solution.Gap, after.solution.Gap), r.Study.Settings.Gap
		if before.peak != nil && gap <= wanted {
			gap, wanted = max(before.peak.Gap, after.peak.Gap), r.Study.Settings.PeakGap
		}
		list = append(list, Warning{Text: fmt.Sprintf("The traffic did not converge: the gap is %.2g, not %.2g. Small changes may be noise.", gap, wanted)})
	}
	list = append(list, r.peakWarnings()...)
	if r.Before.unrouted > 0 {
		list = append(list, r.unrouted())
	}
	for i := range r.Scheme.Cordons {
		list = append(list, r.cordonWarnings(i)...)
	}
	if slices.ContainsFunc(r.Scheme.AllRules(), r.Study.neverCharges) {
		list = append(list, Warning{Text: "A toll's steps lie outside all of the study's periods, so it charges next to nobody."})
	}
	if len(r.Scheme.Sites) > 0 && r.After.total.ParkAndRide == 0 {
		list = append(list, Warning{Text: "Nobody uses park-and-ride. It serves trips from outside a cordon to inside, by classes that have other modes, " +
			"and only where trips may change."})
	}
	list = append(list, r.peopleWarnings()...)
	if r.HasAir() {
		list = append(list, r.remote()...)
	}
	if r.Residents != nil {
		all := exposure.Headcount(r.Study.Population)
		if missed := all - r.Before.Exposure.All.People; missed > 0.005*all {
			list = append(list, Warning{Text: fmt.Sprintf(
				"%.0f residents live over %.0f km beyond the network, and are left out of exposure.", missed, hinterland/1000)})
		}
	}
	return list
}

func (s *Study) neverCharges(rules *scheme.Rules) bool {
	return !slices.ContainsFunc(s.Periods, func(p Period) bool {
		return rules.Schedule.Mean(p.Start, p.Start+p.Hours) > 0 || rules.Others != nil && rules.Others.Mean(p.Start, p.Start+p.Hours) > 0
	})
}

// remote warns of receptors that may have been given the wrong coordinates.
func (r *Result) remote() []Warning {
	var w Warning
	name, near := "", r.Study.Network.Bound().Pad(hinterland)
	for _, receptor := range r.Study.Receptors {
		if !near.Contains(receptor.Point) {
			name, w.Places = receptor.Name, append(w.Places, receptor.Point)
		}
	}
	if w.Places == nil {
		return nil
	}
	w.Text = fmt.Sprintf("Receptors over %.0f km beyond the network get little but the background: %d of them, such as “%s”.", hinterland/1000, len(w.Places), name)
	return []Warning{w}
}

func (r *Result) unrouted() Warning {
	net := r.Study.Network
	var w Warning
	marked := map[int32]bool{}
	mark := func(pair network.Pair) {
		if w.Text == "" {
			w.Text = fmt.Sprintf("%.0f trips have no route and are left off the roads, such as those from zone %s to zone %s.",
				max(1, r.Before.unrouted), net.Nodes[pair.From].ZoneName(), net.Nodes[pair.To].ZoneName())
		}
		for _, zone := range []int32{pair.From, pair.To} {
			if net.Placed && !marked[zone] {
				marked[zone], w.Places = true, append(w.Places, net.Nodes[zone].Point)
			}
		}
	}
	for _, p := range r.periods {
		for c, tables := range r.Before.traffic.market.Demand {
			for i, cost := range r.Before.traffic.solution.Periods[p].Classes[c].Cost {
				if math.IsInf(cost, 1) {
					mark(tables[p].Pairs[i])
				}
			}
		}
	}
	return w
}

func (r *Result) cordonWarnings(index int) []Warning {
	cordon := r.Scheme.Cordons[index]
	var list []Warning
	var passing Warning
	charged := 0
	for _, p := range r.Charges.Points {
		switch {
		case p.Cordon != index:
		case p.Status == scheme.Charged:
			charged++
		case p.Status == scheme.Passing:
			passing.Places = append(passing.Places, p.At)
		}
	}
	inside := r.Charges.NodesInside[index] > 0 && cordon.Rate(scheme.Area, scheme.Daily, scheme.Distance, scheme.Time, scheme.Delay) > 0
	if charged == 0 && !inside {
		w := Warning{Text: fmt.Sprintf("No road enters “%s”, so it charges nobody.", cordon.Name)}
		w.Places = append(w.Places, cordon.Area.Bound().Center())
		list = append(list, w)
	}
	switch n := len(passing.Places); {
	case n == 1:
		passing.Text = fmt.Sprintf("One link crosses “%s” with both ends outside, and is not charged.", cordon.Name)
	case n > 1:
		passing.Text = fmt.Sprintf("%d links cross “%s” with both ends outside, and are not charged.", n, cordon.Name)
	default:
		return list
	}
	return append(list, passing)
}

func (r *Result) peopleWarnings() (list []Warning) {
	say := func(format string, args ...any) { list = append(list, Warning{Text: fmt.Sprintf(format, args...)}) }
	study, hours := r.Study, 0.0
	for _, p := range study.Periods {
		hours += p.Hours
	}
	if study.DiariesLeftOut > 0 && study.FollowsPeople() {
		say("%d of the survey's %d diaries were at fault, and are left out.", study.DiariesLeftOut, study.DiariesLeftOut+len(study.Diaries))
	}
	if l := r.After.Lives; l != nil && l.Unkept > 0.01*l.All.People {
		say("%.0f%% of people cannot keep their fixed activities on these roads, and arrive late.", 100*l.Unkept/l.All.People)
	}
	if study.FollowsPeople() && !study.hasPeople() {
		say("People's days are not followed, since the study has neither a population nor diaries.")
	} else if study.FollowsPeople() && hours < 8 {
		say("The periods cover %.3g of the day's 24 hours. In the rest, people meet empty roads and no charge: add periods under Assumptions.", hours)
	}
	for d, ration := range r.Scheme.Rations {
		if ration.Withheld > 0 && !slices.Contains(r.Charges.District, d) {
			say("No zone has its center in “%s”, so it withholds nobody's permit.", ration.Name)
		}
	}
	if r.Charges.Rationed() && study.Settings.Response != PeopleResponse && !slices.ContainsFunc(study.Classes, func(c Class) bool { return c.CarShare < 1 }) {
		say("Every class goes by car alone, as trucks do, so none is rationed. Give one a share by car under 100%%.")
	}
	return list
}
