package scheme

import (
	"errors"
	"fmt"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/planar"

	"tollscape/geo"
	"tollscape/model/network"
)

// Charges is a scheme laid on a network.
type Charges struct {
	// Toll is what each link charges.
	Toll []float64
	// Entry marks the links that enter any cordon.
	Entry []bool
	// Points lists the places where a toll is paid, or might have been.
	Points []TollPoint
	// NodesInside counts the nodes in each cordon.
	NodesInside []int
}

// A TollPoint is where one link meets one charge.
type TollPoint struct {
	Link int
	// Cordon is an index into the scheme's cordons, or -1 for a link toll.
	Cordon int
	At     orb.Point
	Toll   float64
	Status Status
}

// A Status says whether a toll point charges.
type Status int

// The statuses.
const (
	Charged Status = iota
	// Exempt is an entry that the planner has overridden.
	Exempt
	// Passing is a link that crosses the cordon with both its ends outside.
	Passing
)

// Apply lays a scheme on a network. It fails for a scheme that cannot be run.
func Apply(s Scheme, net *network.Network) (*Charges, error) {
	charges := &Charges{Toll: make([]float64, len(net.Links)), Entry: make([]bool, len(net.Links))}
	var byID map[string]int
	find := func(id string) (int, error) {
		if byID == nil {
			byID = net.LinksByID()
		}
		link, ok := byID[id]
		if !ok {
			return 0, fmt.Errorf("the network has no link with the id %q", id)
		}
		return link, nil
	}
	for i, c := range s.Cordons {
		if err := charges.addCordon(i, c, net, find); err != nil {
			return nil, fmt.Errorf("cordon %q: %w", c.Name, err)
		}
	}
	for _, t := range s.LinkTolls {
		link, err := find(t.Link)
		if err != nil {
			return nil, err
		}
		if err := CheckToll(t.Toll); err != nil {
			return nil, fmt.Errorf("link %s: %w", net.Ends(link), err)
		}
		// Short of the middle, so that the two directions of a road stand apart.
		at, _ := geo.Along(net.Line(link), 0.4)
		charges.Toll[link] += t.Toll
		charges.Points = append(charges.Points, TollPoint{Link: link, Cordon: -1, At: at, Toll: t.Toll})
	}
	return charges, nil
}

func (ch *Charges) addCordon(index int, c Cordon, net *network.Network, find func(string) (int, error)) error {
	if !net.Placed {
		return errors.New("the network has no coordinates, so a cordon cannot be laid on it: import it with its nodes")
	}
	if err := errors.Join(c.CheckShape(), CheckToll(c.Toll)); err != nil {
		return err
	}
	overrides := map[int]bool{}
	for _, o := range c.Overrides {
		link, err := find(o.Link)
		if err != nil {
			return err
		}
		overrides[link] = o.Enters
	}
	bound := c.Area.Bound()
	inside, count := make([]bool, len(net.Nodes)), 0
	for n := range net.Nodes {
		if p := net.Nodes[n].Point; bound.Contains(p) && planar.MultiPolygonContains(c.Area, p) {
			inside[n] = true
			count++
		}
	}
	ch.NodesInside = append(ch.NodesInside, count)
	for l := range net.Links {
		link := &net.Links[l]
		enters := !inside[link.From] && inside[link.To]
		wanted, overridden := overrides[l]
		if (inside[link.From] || !enters && link.Connector) && !wanted {
			continue
		}
		line := net.Line(l)
		at, crosses := orb.Point{}, false
		if line.Bound().Intersects(bound) {
			at, crosses = geo.FirstCrossing(line, c.Area)
		}
		if !crosses {
			if !enters && !wanted {
				continue
			}
			at, _ = geo.Along(line, 0.5)
		}
		point := TollPoint{Link: l, Cordon: index, At: at, Toll: c.Toll}
		switch {
		case overridden && !wanted:
			point.Status = Exempt
		case !enters && !wanted:
			point.Status = Passing
		default:
			ch.Toll[l] += c.Toll
			ch.Entry[l] = true
		}
		ch.Points = append(ch.Points, point)
	}
	return nil
}

// ChargedLinks counts the links with a toll above zero.
func (ch *Charges) ChargedLinks() int {
	count := 0
	for _, toll := range ch.Toll {
		if toll > 0 {
			count++
		}
	}
	return count
}
