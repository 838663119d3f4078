// Package geo holds the geometry that the rest of Tollscape stands on:
// coordinate systems, polygons, grids and GeoJSON. It knows nothing of
// traffic. Unless a name says LonLat, points are meters in a study's Plane.
package geo

import (
	"fmt"
	"math"

	"github.com/paulmach/orb"
	orbgeo "github.com/paulmach/orb/geo"
	"github.com/paulmach/orb/project"
	"github.com/wroge/wgs84"
)

// Reach is how far from its origin, in meters, a Plane may be used. Its scale
// error there is 0.8%, and under 0.02% within 100 km.
const Reach = 800e3

// A Plane is a study's local metric plane: a transverse Mercator projection of
// WGS 84 with true scale at its origin, x to the east and y to the north.
type Plane struct {
	Lon, Lat float64
}

// PlaneAround returns the plane centered on a bound in longitude and latitude.
func PlaneAround(lonLat orb.Bound) Plane {
	c := lonLat.Center()
	return Plane{Lon: math.Round(c[0]*100) / 100, Lat: math.Round(c[1]*100) / 100}
}

func (p Plane) system() wgs84.ProjectedReferenceSystem {
	return wgs84.WGS84().TransverseMercator(p.Lon, p.Lat, 1, 0, 0)
}

// Reaches reports whether a longitude and latitude lie within Reach.
func (p Plane) Reaches(lonLat orb.Point) bool {
	return IsLonLat(lonLat) && orbgeo.DistanceHaversine(orb.Point{p.Lon, p.Lat}, lonLat) <= Reach
}

// FromLonLat projects a longitude and latitude onto the plane.
func (p Plane) FromLonLat(lonLat orb.Point) orb.Point {
	s := p.system()
	x, y := s.Projection.FromLonLat(lonLat[0], lonLat[1], s.Datum)
	return orb.Point{x, y}
}

// ToLonLat is the inverse of FromLonLat.
func (p Plane) ToLonLat(point orb.Point) orb.Point {
	return unproject(p.system(), point)
}

// Project returns a copy of g, given in longitude and latitude, on the plane.
func (p Plane) Project(g orb.Geometry) orb.Geometry {
	return project.Geometry(orb.Clone(g), p.FromLonLat)
}

// Unproject returns a copy of g in longitude and latitude.
func (p Plane) Unproject(g orb.Geometry) orb.Geometry {
	return project.Geometry(orb.Clone(g), p.ToLonLat)
}

// LonLatWKT describes WGS 84 longitude and latitude in well-known text.
const LonLatWKT = `GEOGCS["WGS 84",DATUM["WGS_1984",SPHEROID["WGS 84",6378137,298.257223563]],` +
	`PRIMEM["Greenwich",0],UNIT["degree",0.0174532925199433],AUTHORITY["EPSG","4326"]]`

// WKT describes the plane in well-known text, for a GIS.
func (p Plane) WKT() string {
	return fmt.Sprintf(`PROJCS["Tollscape local plane",%s,PROJECTION["Transverse_Mercator"],`+
		`PARAMETER["latitude_of_origin",%v],PARAMETER["central_meridian",%v],PARAMETER["scale_factor",1],`+
		`PARAMETER["false_easting",0],PARAMETER["false_northing",0],UNIT["metre",1]]`, LonLatWKT, p.Lat, p.Lon)
}

// IsLonLat reports whether p can be the longitude and latitude of a city.
func IsLonLat(p orb.Point) bool {
	return math.Abs(p[0]) <= 180 && math.Abs(p[1]) <= 84
}

// unproject inverts a projection on its own datum. The library's inverse
// transverse Mercator is meters off toward the edge of a zone, so its answer is
// corrected against the forward projection, which is sound.
func unproject(s wgs84.ProjectedReferenceSystem, target orb.Point) orb.Point {
	aim := target
	for range 3 {
		lon, lat := s.Projection.ToLonLat(aim[0], aim[1], s.Datum)
		x, y := s.Projection.FromLonLat(lon, lat, s.Datum)
		if math.Abs(target[0]-x)+math.Abs(target[1]-y) < 1e-4 {
			return orb.Point{lon, lat}
		}
		aim = orb.Point{aim[0] + target[0] - x, aim[1] + target[1] - y}
	}
	lon, lat := s.Projection.ToLonLat(aim[0], aim[1], s.Datum)
	return orb.Point{lon, lat}
}
