package geo

import (
	"fmt"
	"math"
	"strconv"
	"strings"

	"github.com/paulmach/orb"
	"github.com/wroge/wgs84"
)

const surveyFoot = 1200.0 / 3937

// A CRS is the coordinate system of a user's file. The zero value is WGS 84
// longitude and latitude.
type CRS struct {
	code      int
	projected *wgs84.ProjectedReferenceSystem
	unit      float64 // meters in one unit of a projected system
	datum     wgs84.Datum
}

// ParseCRS reads an EPSG code, written as "EPSG:26771", "26771" or an OGC URN.
// The empty string is longitude and latitude.
func ParseCRS(name string) (CRS, error) {
	last := strings.ToUpper(strings.TrimSpace(name[strings.LastIndex(name, ":")+1:]))
	if last == "" || last == "CRS84" || last == "WGS84" || last == "4326" {
		return CRS{}, nil
	}
	code, err := strconv.Atoi(last)
	if err != nil {
		return CRS{}, fmt.Errorf("%q is not a coordinate system: give an EPSG code such as EPSG:32616", name)
	}
	system, unit := lookUp(code)
	switch s := system.(type) {
	case wgs84.ProjectedReferenceSystem:
		return CRS{code: code, projected: &s, unit: unit, datum: s.Datum}, nil
	case wgs84.GeographicReferenceSystem:
		return CRS{code: code, datum: s.Datum}, nil
	}
	return CRS{}, fmt.Errorf("EPSG:%d is not a system that Tollscape knows: convert the file to longitude and latitude or to UTM", code)
}

func lookUp(code int) (system wgs84.CoordinateReferenceSystem, unit float64) {
	illinoisEast := func(d wgs84.Datum, falseEasting float64) wgs84.ProjectedReferenceSystem {
		s := d.TransverseMercator(-88-20.0/60, 36+40.0/60, 0.999975, falseEasting, 0)
		s.Area = wgs84.AreaFunc(func(lon, lat float64) bool { return lon > -89.3 && lon < -87 && lat > 37 && lat < 42.6 })
		return s
	}
	switch {
	case code == 26771:
		nad27 := wgs84.Helmert(6378206.4, 294.978698214, -8, 160, 176, 0, 0, 0, 0)
		nad27.Area = wgs84.NAD83().Area
		return illinoisEast(nad27, 500000*surveyFoot), surveyFoot
	case code == 3435:
		return illinoisEast(wgs84.NAD83(), 300000), surveyFoot
	case code >= 26901 && code <= 26923: // NAD83 UTM, within 2 m of WGS 84's
		return wgs84.UTM(float64(code-26900), true), 1
	}
	return wgs84.EPSG().Code(code), 1
}

// IsLonLat reports whether the system counts in degrees.
func (c CRS) IsLonLat() bool { return c.projected == nil }

func (c CRS) String() string {
	if c.code == 0 {
		return "longitude and latitude"
	}
	return fmt.Sprintf("EPSG:%d", c.code)
}

// ToLonLat converts a point of the system to WGS 84. It fails for a point that
// cannot belong to the system.
func (c CRS) ToLonLat(p orb.Point) (orb.Point, error) {
	lonLat := p
	if c.projected != nil {
		lonLat = unproject(*c.projected, orb.Point{p[0] * c.unit, p[1] * c.unit})
	}
	if !IsLonLat(lonLat) || !c.covers(lonLat) {
		hint := ""
		if c.IsLonLat() && IsLonLat(orb.Point{p[1], p[0]}) {
			hint = " (are the two swapped? longitude comes first)"
		}
		return orb.Point{}, fmt.Errorf("(%.10g, %.10g) cannot be a place in %s%s", p[0], p[1], c, hint)
	}
	if c.datum.Transformation != nil {
		lon, lat, _ := c.datum.LonLat().To(wgs84.LonLat())(lonLat[0], lonLat[1], 0)
		lonLat = orb.Point{lon, lat}
	}
	return lonLat, nil
}

// covers allows two degrees beyond the system's area of use, since a city
// keeps one system even where it straddles the edge.
func (c CRS) covers(lonLat orb.Point) bool {
	if c.projected == nil {
		return true
	}
	for _, dx := range []float64{0, -2, 2} {
		for _, dy := range []float64{0, -2, 2} {
			if c.projected.Contains(lonLat[0]+dx, lonLat[1]+dy) {
				return true
			}
		}
	}
	return false
}

// Finite reports whether both of a point's coordinates are ordinary numbers.
func Finite(p orb.Point) bool {
	return math.Abs(p[0]) <= math.MaxFloat64 && math.Abs(p[1]) <= math.MaxFloat64
}
