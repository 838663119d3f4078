package importer

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/planar"
	"github.com/paulmach/orb/simplify"

	"tollscape/geo/disk"
	"tollscape/model"
	"tollscape/model/internal/osm"
	"tollscape/model/network"
)

func (im *importing) readOSM() error {
	path, study := im.files.Network, im.study
	data, err := osm.Read(im.ctx, path)
	if err != nil {
		return err
	}
	roads := data.Roads(func(name string) bool {
		class, _ := im.options.roadClass(name)
		return !class.Left && name != "ramp"
	})
	if roads == nil {
		return disk.Errorf(path, "", "it has no road for cars, of the classes that are taken")
	}
	var starts orb.MultiPoint
	for _, r := range roads {
		starts = append(starts, data.Line([]int64{r.Nodes[0], r.Nodes[len(r.Nodes)-1]})...)
	}
	study.Plane, study.Credits, im.system = planeFor(starts), []string{osm.Credit}, system{}
	net, nodes, parts := &network.Network{Placed: true}, map[int64]int32{}, map[int64]int{}
	node := func(id int64, at orb.Point) int32 {
		if _, known := nodes[id]; !known {
			nodes[id], net.Nodes = int32(len(net.Nodes)), append(net.Nodes, network.Node{ID: strconv.FormatInt(id, 10), Point: at})
		}
		return nodes[id]
	}
	for _, r := range roads {
		line := data.Line(r.Nodes)
		if _, err := im.system.project(line, study.Plane); err != nil {
			return disk.Errorf(path, fmt.Sprint("way ", r.Way), "%w: cut out the city first", err)
		}
		length, class := planar.Length(line), im.options.likeliestClass(r.Class)
		line, parts[r.Way] = simplify.DouglasPeucker(1).LineString(line), parts[r.Way]+1
		link := network.Link{
			ID: fmt.Sprintf("%d.%d", r.Way, parts[r.Way]), Name: r.Name, From: node(r.Nodes[0], line[0]), To: node(r.Nodes[len(r.Nodes)-1], line[len(line)-1]),
			Length: length, B: network.UsualB, Power: network.UsualPower, Via: slices.Clip(append([]orb.Point(nil), line[1:len(line)-1]...)),
		}
		for _, d := range []osm.Direction{r.Forth, r.Back} {
			link.Lanes, link.FreeTime = cmp.Or(d.Lanes, class.Lanes), 3.6*length/cmp.Or(d.Speed, class.Speed)
			if link.Capacity = class.Capacity * float64(link.Lanes); d.Open {
				net.Links = append(net.Links, link)
			}
			link.ID, link.From, link.To, link.Via = link.ID+"r", link.To, link.From, slices.Clone(link.Via)
			slices.Reverse(link.Via)
		}
	}
	if study.Network = largestPart(net); len(study.Network.Links) < len(net.Links) {
		im.note("%d links were left out, since they do not connect to the rest.", len(net.Links)-len(study.Network.Links))
	}
	im.note("Capacities, and the lanes and speeds that are not mapped, are those of each road's class. Signals and banned turns are not modeled.")
	im.buildings = data.Buildings()
	im.addLand(data)
	return nil
}

func largestPart(net *network.Network) *network.Network {
	part := slices.MaxFunc(net.Parts(), func(a, b []int32) int { return len(a) - len(b) })
	slices.Sort(part)
	kept := &network.Network{Placed: true}
	for _, n := range part {
		kept.Nodes = append(kept.Nodes, net.Nodes[n])
	}
	for _, l := range net.Links {
		if from, found := slices.BinarySearch(part, l.From); found {
			to, _ := slices.BinarySearch(part, l.To)
			l.From, l.To = int32(from), int32(to)
			kept.Links = append(kept.Links, l)
		}
	}
	return kept
}

func (im *importing) addLand(data *osm.Data) {
	study := im.study
	around := study.Network.Bound().Pad(60)
	for _, a := range data.Areas(study.Plane.Unproject(around.ToRing()).Bound()) {
		if _, err := im.system.project(a.Shape, study.Plane); err != nil || !a.Shape.Bound().Intersects(around.Pad(3000)) {
			continue
		}
		landmark := model.Landmark{Kind: model.Park, Name: a.Name, Area: withoutScraps(simplify.DouglasPeucker(1.5).MultiPolygon(a.Shape))}
		if a.Water {
			landmark.Kind = model.Water
		}
		if landmark.Area != nil {
			study.Backdrop = append(study.Backdrop, landmark)
		}
	}
	for _, p := range data.Places() {
		if at, err := im.system.onPlane(p.Point, study.Plane); err == nil && around.Contains(at) {
			study.Backdrop = append(study.Backdrop, model.Landmark{Kind: model.District, Name: p.Name, Point: at})
		}
	}
}
