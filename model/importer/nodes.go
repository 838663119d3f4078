package importer

import (
	"cmp"
	"fmt"
	"math"
	"path/filepath"
	"strconv"
	"strings"

	"github.com/paulmach/orb"

	"tollscape/geo"
	"tollscape/geo/disk"
	"tollscape/model/internal/table"
	"tollscape/model/internal/tntp"
)

// LocalCRS names coordinates on a plane that is tied to no place on Earth.
const LocalCRS = "local"

// A system takes a file's coordinates to the study's plane.
type system struct {
	crs geo.CRS
	// A local system is shifted to its center, then scaled to meters.
	local  bool
	center orb.Point
	scale  float64
}

func parseSystem(name string) (system, error) {
	if strings.EqualFold(name, LocalCRS) {
		return system{local: true, scale: 1}, nil
	}
	crs, err := geo.ParseCRS(name)
	return system{crs: crs}, err
}

func (s system) onPlane(p orb.Point, plane geo.Plane) (orb.Point, error) {
	if s.local {
		if on := (orb.Point{(p[0] - s.center[0]) * s.scale, (p[1] - s.center[1]) * s.scale}); math.Hypot(on[0], on[1]) <= geo.Reach {
			return on, nil
		}
		return p, fmt.Errorf("(%.10g, %.10g) is over %.0f km from the middle of the network", p[0], p[1], geo.Reach/1000)
	}
	lonLat, err := s.crs.ToLonLat(p)
	if err != nil {
		return p, err
	}
	if !plane.Reaches(lonLat) {
		return p, fmt.Errorf("(%.10g, %.10g), read as %s, is over %.0f km from the middle of the network", p[0], p[1], s.crs, geo.Reach/1000)
	}
	return plane.FromLonLat(lonLat), nil
}

const stateTheSystem = `state the right coordinate system (an EPSG code, or "` + LocalCRS + `" for a plane of your own)`

func (im *importing) readNodes() error {
	path := im.files.Nodes
	if path == "" {
		im.note("The network has no coordinates. It can be assigned and tolled link by link, but has no map, no cordons and no air.")
		return nil
	}
	rows, declared, err := readNodeFile(path)
	if err != nil {
		return err
	}
	if len(rows) == 0 {
		return disk.Errorf(path, "", "the file has no nodes")
	}
	if im.system, err = parseSystem(im.options.CRS); err != nil {
		return err
	}
	if declared != nil && im.options.CRS == "" {
		im.system.crs = *declared
	}
	if err := im.choosePlane(rows); err != nil {
		return err
	}
	return im.placeNodes(rows)
}

func (im *importing) choosePlane(rows []tntp.Node) error {
	points := make(orb.MultiPoint, len(rows))
	for i, row := range rows {
		points[i] = row.Point
	}
	b, crs := points.Bound(), im.system.crs
	if im.system.local {
		// The scale is not known until the lengths are: start from one that fits.
		im.system.center, im.system.scale = b.Center(), 1000/max(b.Max[0]-b.Min[0], b.Max[1]-b.Min[1], 1e-9)
		im.note("The coordinates belong to no place on Earth. They were scaled to the links' lengths, and exports lie at longitude 0, latitude 0.")
		return nil
	}
	if !crs.IsLonLat() && geo.IsLonLat(b.Min) && geo.IsLonLat(b.Max) {
		return disk.Errorf(im.files.Nodes, rows[0].Place, "(%.10g, %.10g) and the other nodes look like longitude and latitude, and cannot be %s: %s",
			points[0][0], points[0][1], crs, stateTheSystem)
	}
	for i, row := range rows {
		var err error
		if points[i], err = crs.ToLonLat(row.Point); err != nil {
			return disk.Errorf(im.files.Nodes, row.Place, "node %s at %w: %s", row.ID, err, stateTheSystem)
		}
	}
	// Around the median, a stray node is the one to be named as far away.
	middle := medianPoint(points)
	if around := geo.PlaneAround(points.Bound()); around.Reaches(middle) && around.Reaches(points.Bound().Min) {
		im.study.Plane = around
	} else {
		im.study.Plane = geo.PlaneAround(middle.Bound())
	}
	return nil
}

func (im *importing) placeNodes(rows []tntp.Node) error {
	net, path := im.study.Network, im.files.Nodes
	index := net.NodesByID()
	placed := make([]bool, len(net.Nodes))
	for _, row := range rows {
		n, known := index[row.ID]
		if !known {
			continue
		}
		p, err := im.system.onPlane(row.Point, im.study.Plane)
		if err != nil {
			return disk.Errorf(path, row.Place, "node %s at %w: %s", row.ID, err, stateTheSystem)
		}
		if placed[n] && p != net.Nodes[n].Point {
			return disk.Errorf(path, row.Place, "node %s is given twice, at different places", row.ID)
		}
		net.Nodes[n].Point, placed[n] = p, true
	}
	// A node that no link uses needs no place, and stays at the plane's origin.
	for l, link := range net.Links {
		for _, n := range []int32{link.From, link.To} {
			if !placed[n] {
				return disk.Errorf(path, rows[len(rows)-1].Place, "the file ends with node %s missing, though link %s uses it", net.Nodes[n].ID, net.Ends(l))
			}
		}
	}
	if b := net.Bound(); b.Min == b.Max {
		return disk.Errorf(path, rows[0].Place, "all the nodes are at one place")
	}
	net.Placed = true
	return nil
}

func (im *importing) scaleLocal(factor float64) error {
	im.system.scale *= factor
	nodes := im.study.Network.Nodes
	for n := range nodes {
		p := &nodes[n].Point
		if p[0], p[1] = p[0]*factor, p[1]*factor; math.Hypot(p[0], p[1]) > geo.Reach {
			return disk.Errorf(im.files.Nodes, "node "+nodes[n].ID, "at the links' lengths it lies over %.0f km from the middle: check the length unit", geo.Reach/1000)
		}
	}
	return nil
}

func readNodeFile(path string) (rows []tntp.Node, declared *geo.CRS, err error) {
	switch strings.ToLower(filepath.Ext(path)) {
	case ".geojson", ".json":
		return readNodePoints(path)
	case ".csv":
		rows, err = readNodeTable(path)
	default:
		rows, err = tntp.ReadNodes(path)
	}
	return rows, nil, err
}

// nodeID writes a number such as "17.0" or "017" as TNTP does.
func nodeID(text string) string {
	if n, err := strconv.ParseFloat(text, 64); err == nil && n == math.Trunc(n) {
		return strconv.FormatFloat(n, 'f', 0, 64)
	}
	return text
}

func readNodePoints(path string) ([]tntp.Node, *geo.CRS, error) {
	file, err := geo.ReadGeoJSON(path)
	if err != nil {
		return nil, nil, err
	}
	var rows []tntp.Node
	for _, f := range file.Features {
		point, ok := f.Geometry.(orb.Point)
		if !ok {
			return nil, nil, f.Errorf("a node must be a Point")
		}
		id := cmp.Or(f.Text("node_id", "node", "id", "n"), f.IDText())
		if id == "" {
			return nil, nil, f.Errorf("the node has no number: give it a property named id, node or node_id")
		}
		rows = append(rows, tntp.Node{ID: nodeID(id), Point: point, Place: f.Place()})
	}
	return rows, file.CRS, nil
}

func readNodeTable(path string) ([]tntp.Node, error) {
	id := table.Required("node", "node_id", "id")
	x, y := table.Required("x", "x_coord", "lon", "longitude"), table.Required("y", "y_coord", "lat", "latitude")
	t, err := table.Read(path, id, x, y)
	if err != nil {
		return nil, err
	}
	rows := make([]tntp.Node, len(t.Rows))
	for i, row := range t.Rows {
		rows[i] = tntp.Node{ID: nodeID(row.Text(id)), Place: row.Place()}
		if err := row.Numbers(x.Into(&rows[i].Point[0]), y.Into(&rows[i].Point[1])); err != nil {
			return nil, err
		}
	}
	return rows, nil
}
