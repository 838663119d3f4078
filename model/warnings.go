package model

import (
	"fmt"
	"math"

	"tollscape/model/exposure"
	"tollscape/model/scheme"
)

func (r *Result) warnings() []Warning {
	var list []Warning
	if !r.Converged() {
		list = append(list, Warning{Text: fmt.Sprintf(
			"The traffic did not converge: the gap is %.2g, not %.2g. Small changes may be noise.",
			max(r.Before.traffic.Gap, r.After.traffic.Gap), r.Study.Settings.Gap)})
	}
	if r.Before.traffic.Unrouted > 0 {
		list = append(list, r.unrouted())
	}
	for i := range r.Scheme.Cordons {
		list = append(list, r.cordonWarnings(i)...)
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

func (r *Result) unrouted() Warning {
	net := r.Study.Network
	var w Warning
	marked := map[int32]bool{}
	for i, cost := range r.Before.traffic.Cost {
		pair := r.Study.Demand.Pairs[i]
		if !math.IsInf(cost, 1) {
			continue
		}
		if w.Text == "" {
			w.Text = fmt.Sprintf("%.6g trips have no route and are left off the roads, such as those from zone %s to zone %s.",
				r.Before.traffic.Unrouted, net.Nodes[pair.From].ID, net.Nodes[pair.To].ID)
		}
		for _, zone := range []int32{pair.From, pair.To} {
			if net.Placed && !marked[zone] {
				marked[zone], w.Places = true, append(w.Places, net.Nodes[zone].Point)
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
	if charged == 0 {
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
