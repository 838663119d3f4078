package model

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"

	"tollscape/model/assign"
	"tollscape/model/internal/choice"
	"tollscape/model/network"
	"tollscape/model/scheme"
	"tollscape/model/transit"
)

// A system is a study's roads, travelers and buses, laid out to be solved under
// any scheme.
type system struct {
	// study is any edition of the study that has this systemKey.
	study  *Study
	graph  *assign.Graph
	extra  []float64
	market choice.Market
	// buses is the timetable's, by period and link.
	buses   [][]float64
	society *memo[societyKey, *society]
	// whole is set where the demand is people's, to the system that they made it for.
	whole *system
}

// systemKey holds all that moves traffic, and nothing else.
type systemKey struct {
	network *network.Network
	demand  *network.Demand
	tables  identity[TripTable]
	lines   identity[transit.Line]
	travel  Travel
	// These are zero with static traffic.
	dynamics  Dynamics
	jam       float64
	travelers string
	// people is zero unless they make the trips.
	people societyKey
}

func systemKeyOf(s *Study) systemKey {
	classes := slices.Clone(s.Classes)
	for i := range classes {
		clear(classes[i].Fleet.Share[:])
		clear(classes[i].Fleet.Standard[:])
	}
	key := systemKey{network: s.Network, demand: s.Demand, tables: identify(s.Tables), lines: identify(s.Lines), travel: s.Settings.Travel, travelers: fmt.Sprint(s.Periods, classes)}
	if s.Settings.Response == PeopleResponse {
		key.people = societyKeyOf(s)
	}
	if s.PeakIndex() >= 0 {
		key.dynamics, key.jam = s.Settings.Dynamics, s.Settings.JamSpacing
	}
	return key
}

// Transit lays out the study's bus lines or, if it has none, its stated costs.
func (s *Study) Transit() (*transit.Service, error) {
	if len(s.Lines) == 0 {
		return transit.NewStated(s.Network, 60*s.Settings.TransitWait, s.Settings.TransitSpeed), nil
	}
	return transit.NewService(s.Network, s.Lines, s.Settings.WalkSpeed)
}

func newSystem(study *Study) (*system, error) {
	service, err := study.Transit()
	if err != nil {
		return nil, err
	}
	net := study.Network
	s := &system{study: study, graph: assign.NewGraph(net), market: choice.Market{Nodes: len(net.Nodes), Demand: study.demand(), Transit: service}}
	s.society = new(memo[societyKey, *society])
	for _, link := range net.Links {
		s.extra = append(s.extra, link.Length*study.Settings.DistanceWeight*60/1000)
	}
	for _, c := range study.Classes {
		s.market.CarShare = append(s.market.CarShare, c.CarShare)
	}
	for _, p := range study.Periods {
		s.market.Homeward, s.buses = append(s.market.Homeward, p.Homeward), append(s.buses, service.Buses(p.Hours))
	}
	return s, nil
}

// on returns the system with another edition of its network, which differs only in its links' own numbers.
func (s *system) on(net *network.Network) *system {
	if s = cmp.Or(s.whole, s); net == s.study.Network {
		return s
	}
	altered := *s
	altered.study, altered.graph = new(*s.study), assign.NewGraph(net)
	altered.study.Network = net
	return &altered
}

func (c Class) secondsPerMoney() float64 { return 3600 / c.ValueOfTime }

// travelers describes a class in a period to a scheme, with the tolls and closures that the
// network has already.
func travelers(study *Study, p Period, c Class) scheme.Travelers {
	who := scheme.Travelers{Period: p.Name, Class: c.Name, From: p.Start, To: p.Start + p.Hours, Homeward: p.Homeward, Seconds: c.secondsPerMoney()}
	for l, link := range study.Network.Links {
		if (link.Toll > 0 || link.Closed) && who.Other == nil {
			who.Other = make([]float64, len(study.Network.Links))
		}
		if link.Closed {
			who.Other[l] = math.Inf(1)
		} else if link.Toll > 0 {
			who.Other[l] = link.Toll * who.Seconds
		}
	}
	return who
}

// A pricing returns the tariffs of a class in a period, by their indexes.
type pricing func(period, class int) (assign.Class, error)

func (s *system) pricingOf(charges *scheme.Charges) pricing {
	return func(period, class int) (priced assign.Class, err error) {
		priced.Tariffs, priced.TariffOf, err = charges.Tariffs(travelers(s.study, s.study.Periods[period], s.study.Classes[class]))
		return priced, err
	}
}

// model returns the demand model under some charges. before is nil for the baseline.
func (s *system) model(ctx context.Context, charges *scheme.Charges, sites []scheme.Site, before *traffic) (choice.Model, error) {
	market, t := s.market, s.study.Settings.Travel
	if market.Inside = charges.Inside; t.Response.TakesSites() {
		for i, node := range charges.Sites {
			site := choice.Site{Node: node}
			for _, c := range s.study.Classes {
				site.Price = append(site.Price, sites[i].Price*c.secondsPerMoney())
			}
			market.Sites = append(market.Sites, site)
		}
	}
	if t.Response == ThreeModeResponse {
		return s.threeModes(&market, before), nil
	}
	rule := map[Response]choice.Rule{
		FixedResponse: choice.Fixed{}, PeopleResponse: choice.Fixed{}, LinearResponse: choice.Linear{}, PivotResponse: choice.Elastic{Elasticity: t.Elasticity},
		LogitResponse: choice.Logit{DestinationShare: t.DestinationShare, DestinationScale: t.DestinationScale, PeriodShare: t.PeriodShare, PeriodScale: t.PeriodScale},
	}[t.Response]
	var base choice.Baseline
	if before != nil {
		base.Times, base.Costs = observed(before.solution)
	}
	return choice.NewPivot(ctx, &market, rule, choice.Tastes{Sensitivity: t.ModeSensitivity / 60, Transfer: 60 * t.Transfer}, base)
}

// TakesSites reports whether travelers can choose park-and-ride.
func (r Response) TakesSites() bool { return r == PivotResponse || r.HasModes() }

func (s *system) threeModes(market *choice.Market, before *traffic) choice.Model {
	t, net := s.study.Settings.Travel, s.study.Network
	coefficients := choice.ThreeModes{Decay: t.Decay / 60, InTaxi: t.InTaxi, InBus: t.InBus, BusPCE: t.BusPCE}
	for i := range coefficients.Modes {
		coefficients.Modes[i] = choice.Utility{Constant: t.ModeConstant[i], PerSecond: t.ModeMinute[i] / 60}
		coefficients.Transfers[i] = choice.Utility{Constant: t.TransferConstant[i], PerSecond: t.TransferMinute[i] / 60}
	}
	var baseline *choice.Absolute
	if before != nil {
		baseline = before.absolute
	}
	return choice.NewAbsolute(market, coefficients, baseline, net.NewRouter(func(l int) float64 { return net.Links[l].EmptyTime() }).Cost)
}

// observed returns what a demand model observes of a solution.
func observed(s *assign.Solution) (times [][]float64, costs [][][]float64) {
	costs = make([][][]float64, len(s.Periods))
	for p, period := range s.Periods {
		times = append(times, period.Time)
		for _, class := range period.Classes {
			costs[p] = append(costs[p], class.Cost)
		}
	}
	return times, costs
}

// problem puts a model's streams on the roads. Unless they are charged, taxis pay
// only the tolls that the network has already.
func (s *system) problem(streams []choice.Stream, price pricing, chargeTaxis bool) (assign.Problem, error) {
	problem := assign.Problem{Graph: s.graph, Extra: s.extra}
	for p, period := range s.study.Periods {
		out := assign.Period{Hours: period.Hours}
		for l := 0; l < len(s.buses[p]) && s.study.Settings.Response != ThreeModeResponse; l++ {
			out.Preload = append(out.Preload, s.buses[p][l]*s.study.Settings.BusPCE)
		}
		for i, stream := range streams {
			class := s.study.Classes[stream.Class]
			priced := assign.Class{PCE: 1}
			switch who := travelers(s.study, period, class); {
			case stream.Role == choice.Taxiing && chargeTaxis:
				priced.Tariffs = out.Classes[stream.Class].Tariffs
			case stream.Role == choice.Taxiing && who.Other != nil:
				priced.Tariffs = []*assign.Tariff{{Other: who.Other}}
			case stream.Role == choice.Taxiing:
			case i > stream.Class:
				priced = out.Classes[stream.Class] // sharing its tariffs shares its searches
			default:
				var err error
				if priced, err = price(p, i); err != nil {
					return problem, err
				}
				priced.PCE = class.PCE
			}
			priced.Demand = stream.Demand[p]
			out.Classes = append(out.Classes, priced)
		}
		problem.Periods = append(problem.Periods, out)
	}
	return problem, nil
}
