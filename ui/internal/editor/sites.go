package editor

import (
	"errors"
	"slices"

	"github.com/paulmach/orb"

	"tollscape/model/scheme"
)

// sitePoint returns where one of the selected scheme's park-and-ride sites is.
func (e *Editor) sitePoint(site scheme.Site) orb.Point {
	return e.study.Network.Nodes[e.roads.nodes[site.Node]].Point
}

// freeJunction returns the id of the junction nearest to a point, unless it has a site.
func (e *Editor) freeJunction(p orb.Point) (id string, free bool) {
	node, _ := scheme.NearestJunction(e.study.Network, p)
	if node < 0 {
		return "", false
	}
	id = e.study.Network.Nodes[node].ID
	return id, !slices.ContainsFunc(e.Scheme().Sites, func(s scheme.Site) bool { return s.Node == id })
}

func (e *Editor) addSites(nodes ...string) {
	e.Edit("add park-and-ride", inScheme(func(s *scheme.Scheme) {
		price := e.UsualRate(scheme.Crossing)
		for _, node := range nodes {
			if len(s.Sites) > 0 {
				price = s.Sites[len(s.Sites)-1].Price
			}
			name := freeName("Site", func(name string) bool {
				return slices.ContainsFunc(s.Sites, func(other scheme.Site) bool { return other.Name == name })
			})
			e.selection, s.Sites = Selection{Kind: Site, Index: len(s.Sites)}, append(s.Sites, scheme.Site{Name: name, Node: node, Price: price})
		}
	}))
}

// SuggestSites adds park-and-ride sites at the selected cordon's busiest entries,
// given the traffic on each link.
func (e *Editor) SuggestSites(traffic func(link int) float64) error {
	const count = 4
	charges, err := e.Charges()
	if err != nil || e.selection.Kind != Cordon {
		return err
	}
	var ids []string
	for _, node := range charges.SuggestSites(e.selection.Index, traffic, count) {
		ids = append(ids, e.study.Network.Nodes[node].ID)
	}
	if ids == nil {
		return errors.New("every way into this cordon has a site nearby already, or no road enters it")
	}
	e.addSites(ids...)
	return nil
}

// SetSitePrice changes the selected site's price, as it is typed or slid.
func (e *Editor) SetSitePrice(price float64) {
	if i := e.selection.Index; e.selection.Kind == Site && scheme.CheckToll(price) == nil && price != e.Scheme().Sites[i].Price {
		e.adjust("change price", inScheme(func(s *scheme.Scheme) { s.Sites[i].Price = price }))
	}
}
