package solver

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/paulmach/orb"

	"tollscape/model"
	"tollscape/model/network"
	"tollscape/model/scheme"
	"tollscape/model/search"
)

// The bounds on a problem.
const (
	MaxAims   = 3
	MaxBudget = 100_000
	MaxSites  = 20
)

// NewProblem returns a problem with every default, and no aims: the study's candidates at a
// cost of 1 each, tolls to the cent, 250 evaluations, and the Area report's checks on a boundary.
func NewProblem(study *model.Study, vary search.Vary) search.Problem {
	p := search.Problem{Vary: vary, MaxToll: UsualMaxToll(study, scheme.Entry), Step: 0.01, Method: Automatic, Seed: 1, Planned: 250}
	if vary == search.Cordon {
		p.Charge, p.Convexity, p.LeastAngle = scheme.Entry, 0.45, 45
		return p
	}
	if vary == search.Rationing {
		p.MaxToll = 0.5 // Rodríguez Román (2015), section 4.5.1
		return p
	}
	for _, id := range study.Candidates {
		p.Candidates = append(p.Candidates, search.Candidate{Link: id, Cost: 1})
	}
	return p
}

// ChargeOf returns the kind of charge that a search from a scheme varies by default.
func ChargeOf(start scheme.Scheme) scheme.Kind {
	if len(start.Cordons) > 0 && len(start.Cordons[0].Charges) > 0 {
		return start.Cordons[0].Charges[0].Kind
	}
	return scheme.Entry
}

// UsualMaxToll is about twice the study's usual rate of a kind of charge: for an entry or a
// link, the worth of a quarter of an hour.
func UsualMaxToll(study *model.Study, kind scheme.Kind) float64 {
	return scheme.RoundRate(15.0 / 8 * kind.UsualMinutes() * study.ValueOfTime() / 60)
}

// Check returns why a problem cannot be searched in a study, as far as that can be told
// without an evaluation.
func Check(study *model.Study, p search.Problem) error {
	if err := cmp.Or(checkAims(p), checkMethod(p), checkAmount("the highest toll", p.MaxToll, p.Step)); err != nil {
		return err
	}
	if p.Planned < 1 || p.Planned > MaxBudget {
		return fmt.Errorf("the budget is %d evaluations, but must be from 1 to 100,000", p.Planned)
	}
	var err error
	switch p.Vary {
	case search.LinkTolls:
		err = checkCandidates(study.Network, p)
	case search.Cordon:
		err = checkCordon(study, p)
	case search.Schedule:
		err = checkTiming(study, p)
	case search.Rationing:
		if len(p.Start.Rations) == 0 {
			err = errors.New("there are no districts to ration: draw, import or divide some, and start from that scheme")
		} else if p.MaxToll > 1 {
			err = fmt.Errorf("up to %.4g%% of the permits are to be withheld, but that can be at most 100%%", 100*p.MaxToll)
		}
	default:
		err = fmt.Errorf("a search can vary %s, %s, %s or %s, but not %q", search.LinkTolls, search.Cordon, search.Schedule, search.Rationing, p.Vary)
	}
	if err != nil {
		return err
	}
	if _, err := study.Lay(p.Start); err != nil {
		return fmt.Errorf("the scheme to start from cannot be run: %w", err)
	}
	return nil
}

func checkAmount(name string, most, step float64) error {
	switch within := step >= 1e-4 && step <= scheme.MaxToll; {
	case !within:
		return fmt.Errorf("the step between tolls is %g, but must be at least 0.0001", step)
	case most < step:
		return fmt.Errorf("%s is %g, which is below the step of %g between tolls", name, most, step)
	case scheme.CheckToll(most) != nil:
		return fmt.Errorf("%s is %g, which cannot be charged", name, most)
	}
	return nil
}

func checkAims(p search.Problem) error {
	if n := len(p.Aims); n == 0 || n > MaxAims {
		return fmt.Errorf("there are %d aims, but a search takes one, or two or three to trade off", n)
	}
	for i, aim := range p.Aims {
		if slices.ContainsFunc(p.Aims[:i], func(other search.Aim) bool { return other.Key == aim.Key }) {
			return fmt.Errorf("%s is an aim twice", aim.Key)
		}
	}
	for _, l := range p.Limits {
		if math.IsNaN(l.Value) || math.Abs(l.Value) > network.Largest {
			return fmt.Errorf("the limit on %s is %g, which is no usable number", l.Key, l.Value)
		}
	}
	_, err := watched(p)
	return err
}

// The count of failing receptors moves in steps, so their shortfall guides a search for it.
const failingKey, shortfallKey = "receptors_failing", "receptors_shortfall"

// ReceptorsMet returns the limit that every receptor meets its own.
func ReceptorsMet() search.Limit { return search.Limit{Key: failingKey} }

// watched lists the indicators that a search reads.
func watched(p search.Problem) (list []model.Indicator, err error) {
	var keys []string
	for _, aim := range p.Aims {
		keys = append(keys, aim.Key)
	}
	for _, l := range p.Limits {
		if keys = append(keys, l.Key); l.Key == failingKey {
			keys = append(keys, shortfallKey)
		}
	}
	for i, key := range keys {
		in, found := model.FindIndicator(key)
		if !found {
			return nil, fmt.Errorf("there is no indicator named %q%s", key, likeIndicators(key))
		}
		if !slices.Contains(keys[:i], key) {
			list = append(list, in)
		}
	}
	return list, nil
}

func likeIndicators(key string) string {
	var like []string
	stem := strings.ToLower(key[:min(len(key), 5)])
	for _, in := range model.Indicators() {
		if strings.Contains(in.Key, stem) && len(like) < 5 {
			like = append(like, in.Key)
		}
	}
	if like == nil {
		like = []string{"vehicle_hours", "welfare_change", "revenue", "nox_kg", "intake_g"}
	}
	return ": there are " + strings.Join(like, ", ") + " and others"
}

func checkMethod(p search.Problem) error {
	m, err := FindMethod(p.Method)
	if err != nil {
		return err
	}
	if m.Name == "pi" && isSchedule(p) && !controllable(p) {
		return fmt.Errorf("the PI controller needs a set point and nothing else: the one aim of least %s, no limit and no step limit", HoldPeaks)
	}
	if able := MethodsFor(p); !slices.ContainsFunc(able, func(other Method) bool { return other.Name == m.Name }) {
		return fmt.Errorf("%s is not for this kind of search, or this number of aims: those that are, are %s", m.Name, namesOf(able))
	}
	if p.Surrogate != "" && !slices.Contains(Surrogates(), p.Surrogate) {
		return fmt.Errorf("there is no surrogate named %q: there are %s", p.Surrogate, strings.Join(Surrogates(), ", "))
	}
	return nil
}

func checkCandidates(net *network.Network, p search.Problem) error {
	if len(p.Candidates) == 0 {
		return errors.New("there are no candidate links: pick those that might be tolled")
	}
	links, cheapest := net.LinksByID(), math.Inf(1)
	for i, c := range p.Candidates {
		l, found := links[c.Link]
		switch {
		case !found:
			return fmt.Errorf("the network has no link with the id %q", c.Link)
		case slices.ContainsFunc(p.Candidates[:i], func(other search.Candidate) bool { return other.Link == c.Link }):
			return fmt.Errorf("link %s is a candidate twice", net.Ends(l))
		}
		if err := network.CheckAmount("the cost of link "+net.Ends(l), c.Cost); err != nil {
			return err
		}
		cheapest = min(cheapest, c.Cost)
	}
	if p.MaxLinks != nil && *p.MaxLinks < 1 {
		return fmt.Errorf("the budget is %d links, which is below the cheapest scheme of one link", *p.MaxLinks)
	}
	if p.MaxCost != nil && (*p.MaxCost < cheapest || math.IsNaN(*p.MaxCost)) {
		return fmt.Errorf("the budget is %g, which is below the cheapest link's cost of %g", *p.MaxCost, cheapest)
	}
	return nil
}

func checkCordon(study *model.Study, p search.Problem) error {
	shapely := p.Convexity >= 0 && p.Convexity <= 1 && p.LeastAngle >= 0 && p.LeastAngle <= 90
	switch parks := p.MaxPrice != 0 || p.Sites != 0; {
	case !study.Network.Placed:
		return errors.New("the network has no coordinates, so no cordon can be drawn on it: import it with its nodes")
	case !slices.Contains(scheme.Kinds(), p.Charge):
		return fmt.Errorf("the charge is %q, but must be one of %v", p.Charge, scheme.Kinds())
	case p.KeepBoundary && len(p.Start.Cordons) == 0:
		return errors.New("there is no boundary to keep: start from a scheme that has a cordon")
	case !shapely:
		return fmt.Errorf("the convexity is %g and the least angle %g°, but they must be from 0 to 1 and from 0 to 90°", p.Convexity, p.LeastAngle)
	case p.Sites < 0 || p.Sites > MaxSites:
		return fmt.Errorf("there are to be %d park-and-ride sites, but there can be from 0 to %d", p.Sites, MaxSites)
	case parks && !study.Settings.Response.TakesSites() || parks && p.FixedDemand:
		return errors.New("nobody would use park-and-ride, since travelers change only their routes")
	case parks && p.Sites == 0 && len(p.Start.Sites) == 0:
		return errors.New("there is no park-and-ride site to set a price at: have the search place some, or start from a scheme that has them")
	case p.MaxPrice != 0 && checkAmount("the highest park-and-ride price", p.MaxPrice, p.Step) != nil:
		return checkAmount("the highest park-and-ride price", p.MaxPrice, p.Step)
	case p.KeepBoundary:
		return nil
	}
	if p.Area != nil {
		if err := (scheme.Cordon{Area: p.Area}).CheckShape(); err != nil {
			return fmt.Errorf("the search area: %w", err)
		}
	}
	if i := slices.IndexFunc(p.Inside, func(in orb.Point) bool { return slices.Contains(p.Outside, in) }); i >= 0 {
		at := study.Plane.ToLonLat(p.Inside[i])
		return fmt.Errorf("the place at %.5f,%.5f is marked as both inside and outside", at[0], at[1])
	}
	_, _, err := survey(study.Network, p)
	return err
}
