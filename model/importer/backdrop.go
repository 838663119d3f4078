package importer

import (
	"github.com/paulmach/orb"
	"github.com/paulmach/orb/planar"

	"tollscape/geo"
	"tollscape/geo/disk"
	"tollscape/model"
)

func (im *importing) readBackdrop() error {
	if err := im.readLandmarks(im.files.Water, model.Water); err != nil {
		return err
	}
	return im.readLandmarks(im.files.Districts, model.District)
}

func (im *importing) readLandmarks(path string, kind model.LandmarkKind) error {
	if path == "" {
		return nil
	}
	if !im.study.Network.Placed {
		return disk.Errorf(path, "", "there is no map to put it on: give the network's nodes too")
	}
	file, err := geo.ReadGeoJSON(path)
	if err != nil {
		return err
	}
	for _, f := range file.Features {
		if f.Geometry == nil {
			continue
		}
		g, err := file.OnPlane(f, im.study.Plane)
		if err != nil {
			return err
		}
		landmark := model.Landmark{Kind: kind, Name: f.Text("name", "*name")}
		area, isArea := geo.AsArea(g)
		point, isPoint := g.(orb.Point)
		switch {
		case isArea && planar.Area(area) == 0:
			continue
		case isArea && kind == model.Water:
			landmark.Area = area
		case kind == model.Water:
			return f.Errorf("water must be a Polygon or a MultiPolygon")
		case landmark.Name == "":
			return f.Errorf("the district has no property called name")
		case isArea:
			landmark.Point, _ = planar.CentroidArea(area)
		case isPoint:
			landmark.Point = point
		default:
			return f.Errorf("a district must be a Point, a Polygon or a MultiPolygon")
		}
		im.study.Backdrop = append(im.study.Backdrop, landmark)
	}
	return nil
}
