package scheme

import (
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"path/filepath"
	"strconv"
	"strings"

	"github.com/paulmach/orb"

	"tollscape/geo"
	"tollscape/geo/disk"
	"tollscape/model/network"
)

// The kinds of feature in a scheme's file. Toll points follow from the cordons:
// they are written for maps, and passed over in reading.
const (
	cordonKind    = "cordon"
	linkTollKind  = "link_toll"
	tollPointKind = "toll_point"
)

type properties struct {
	Kind      string     `json:"kind"`
	Name      string     `json:"name,omitempty"`
	Charge    string     `json:"charge,omitempty"`
	Toll      float64    `json:"toll"`
	Link      string     `json:"link,omitempty"`
	From      string     `json:"from,omitempty"`
	To        string     `json:"to,omitempty"`
	Overrides []Override `json:"overrides,omitempty"`
}

// WriteGeoJSON writes a scheme so that ReadGeoJSON returns it, to a tenth of a
// millimeter.
func WriteGeoJSON(w io.Writer, s Scheme, net *network.Network, plane geo.Plane) error {
	charges, err := Apply(s, net)
	if err != nil {
		return err
	}
	out := geo.NewFeatureWriter(w, plane, 9, s.Name, "")
	for _, c := range s.Cordons {
		var area orb.Geometry = c.Area
		if len(c.Area) == 1 {
			area = c.Area[0]
		}
		geo.WriteFeature(out, area, properties{Kind: cordonKind, Name: c.Name, Charge: "entry", Toll: c.Toll, Overrides: c.Overrides})
	}
	for _, p := range charges.Points {
		link := &net.Links[p.Link]
		about := properties{
			Kind: linkTollKind, Name: link.Name, Toll: p.Toll,
			Link: link.ID, From: net.Nodes[link.From].ID, To: net.Nodes[link.To].ID,
		}
		switch {
		case p.Cordon >= 0 && p.Status == Charged:
			about.Kind = tollPointKind
			geo.WriteFeature(out, p.At, about)
		case p.Cordon < 0 && net.Placed:
			geo.WriteFeature(out, net.Line(p.Link), about)
		case p.Cordon < 0:
			geo.WriteFeature(out, nil, about)
		}
	}
	return out.Close()
}

// ReadGeoJSON reads a scheme. Any polygon is a cordon, so a plain boundary can
// be read too: its toll is then zero.
func ReadGeoJSON(path string, net *network.Network, plane geo.Plane) (Scheme, error) {
	file, err := geo.ReadGeoJSON(path)
	if err != nil {
		return Scheme{}, err
	}
	s := Scheme{Name: cmp.Or(file.Name, strings.TrimSuffix(filepath.Base(path), filepath.Ext(path)))}
	for _, f := range file.Features {
		var one Scheme
		switch f.Text("kind") {
		case tollPointKind:
			continue
		case linkTollKind:
			one.LinkTolls, err = readLinkToll(f, net)
		default:
			var c Cordon
			c, err = readCordon(file, f, plane)
			c.Name = cmp.Or(f.Text("name"), fmt.Sprintf("Cordon %d", len(s.Cordons)+1))
			one.Cordons = []Cordon{c}
		}
		if err != nil {
			return Scheme{}, err
		}
		charges, err := Apply(one, net)
		if crossing := new(CrossingError); errors.As(err, &crossing) {
			at := plane.ToLonLat(crossing.At[0])
			return Scheme{}, f.Errorf("%w at longitude %.5f, latitude %.5f", crossing, at[0], at[1])
		} else if err != nil {
			return Scheme{}, f.Errorf("%w", err)
		}
		if len(file.Features) == 1 && len(one.Cordons) == 1 && charges.NodesInside[0] == 0 && charges.Points == nil {
			return Scheme{}, f.Errorf("the cordon is empty: no node or road of the network lies in it")
		}
		s.Cordons, s.LinkTolls = append(s.Cordons, one.Cordons...), append(s.LinkTolls, one.LinkTolls...)
	}
	if len(s.Cordons)+len(s.LinkTolls) == 0 {
		return Scheme{}, disk.Errorf(path, "", "the file is empty: it has no cordon and no link toll")
	}
	return s, nil
}

func readToll(f geo.Feature) (float64, error) {
	text := cmp.Or(f.Text("toll"), "0")
	toll, err := strconv.ParseFloat(text, 64)
	if err != nil {
		return 0, f.Errorf("the toll is %q, which is not a number", text)
	}
	return toll, nil
}

func readCordon(file *geo.FeatureFile, f geo.Feature, plane geo.Plane) (c Cordon, err error) {
	if f.Geometry == nil {
		return c, f.Errorf("the cordon is empty: the feature has no geometry")
	}
	g, err := file.OnPlane(f, plane)
	if err != nil {
		return c, err
	}
	var ok bool
	if c.Area, ok = geo.AsArea(g); !ok {
		return c, f.Errorf("a cordon must be a Polygon or a MultiPolygon, but this is a %s", f.Geometry.GeoJSONType())
	}
	if charge := f.Text("charge"); f.Text("kind") == cordonKind && charge != "" && charge != "entry" {
		return c, f.Errorf(`the charge is %q, but the only kind is "entry"`, charge)
	}
	if text := f.Text("overrides"); text != "" && json.Unmarshal([]byte(text), &c.Overrides) != nil {
		return c, f.Errorf(`"overrides" must be a list such as [{"link": "12", "enters": false}]`)
	}
	c.Toll, err = readToll(f)
	return c, err
}

// readLinkToll trusts a link's id only if its nodes, where given, agree: the
// scheme may have been drawn on another edition of the network.
func readLinkToll(f geo.Feature, net *network.Network) ([]LinkToll, error) {
	toll, err := readToll(f)
	if err != nil {
		return nil, err
	}
	id, ends := f.Text("link"), f.Text("from")+"-"+f.Text("to")
	if ends == "-" {
		return []LinkToll{{Link: id, Toll: toll}}, nil
	}
	links, err := net.Between(ends)
	if err != nil {
		return nil, f.Errorf("%w", err)
	}
	var tolls []LinkToll
	for _, l := range links {
		if net.Links[l].ID == id {
			return []LinkToll{{Link: id, Toll: toll}}, nil
		}
		tolls = append(tolls, LinkToll{Link: net.Links[l].ID, Toll: toll})
	}
	return tolls, nil
}
