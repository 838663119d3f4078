package geo

import (
	"bytes"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/paulmach/orb"
	orbgeo "github.com/paulmach/orb/geo"
	"github.com/paulmach/orb/planar"
)

// The longitudes and latitudes are from GDAL 3.6's gdaltransform.
func TestCoordinateSystemsAgreeWithGDAL(t *testing.T) {
	for _, c := range []struct {
		name       string
		point, got orb.Point
		meters     float64
	}{
		{"EPSG:26771", orb.Point{712475, 1855780}, orb.Point{-87.554604002231, 41.75924415106}, 10}, // NAD27 has many shifts
		{"3435", orb.Point{1176000, 1900000}, orb.Point{-87.6291971829653, 41.8809643791106}, 2},
		{"epsg:32616", orb.Point{780000, 4640000}, orb.Point{-83.6265529331204, 41.8623725045075}, 2},
		{"urn:ogc:def:crs:EPSG::27700", orb.Point{530000, 180000}, orb.Point{-0.128353940479469, 51.5039908276338}, 2},
		{"EPSG:2154", orb.Point{652000, 6862000}, orb.Point{2.34581195868068, 48.8562481409627}, 2},
	} {
		crs, err := ParseCRS(c.name)
		if err != nil {
			t.Fatal(err)
		}
		lonLat, err := crs.ToLonLat(c.point)
		if off := orbgeo.DistanceHaversine(lonLat, c.got); err != nil || off > c.meters {
			t.Errorf("%s is %.1f m off (%v)", c.name, off, err)
		}
	}
}

func TestImpossibleCoordinatesAreRefused(t *testing.T) {
	for name, p := range map[string]orb.Point{"": {690309, 1976022}, "4326": {41.9, -87.6}, "27700": {4e6, 9e6}, "32616": {math.NaN(), 0}} {
		crs, _ := ParseCRS(name)
		if lonLat, err := crs.ToLonLat(p); err == nil {
			t.Errorf("%v in %q became %v", p, name, lonLat)
		}
	}
	for _, name := range []string{"EPSG:1", "feet", "4978"} {
		if _, err := ParseCRS(name); err == nil {
			t.Errorf("%q was taken for a system", name)
		}
	}
}

func TestThePlaneKeepsDistancesAndGoesBothWays(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 0))
	for range 300 {
		plane := Plane{Lon: 340*r.Float64() - 170, Lat: 140*r.Float64() - 70}
		p := orb.Point{1e5 * r.NormFloat64(), 1e5 * r.NormFloat64()}
		lonLat := plane.ToLonLat(p)
		if off := planar.Distance(plane.FromLonLat(lonLat), p); off > 1e-3 {
			t.Fatalf("%v on %v comes back %g m away", p, plane, off)
		}
		// The haversine takes the Earth for a sphere, which is up to 0.7% off.
		if ratio := orbgeo.DistanceHaversine(orb.Point{plane.Lon, plane.Lat}, lonLat) / math.Hypot(p[0], p[1]); math.Abs(ratio-1) > 0.008 {
			t.Fatalf("%v on %v has the scale %g", p, plane, ratio)
		}
	}
}

func TestSelfCrossingsAreFoundWhereTheyAre(t *testing.T) {
	for name, c := range map[string]struct {
		ring orb.Ring
		want int
	}{
		"a square":          {orb.Ring{{0, 0}, {4, 0}, {4, 4}, {0, 4}, {0, 0}}, 0},
		"a repeated corner": {orb.Ring{{0, 0}, {4, 0}, {4, 0}, {4, 4}, {2, 4}, {0, 4}, {0, 0}}, 0},
		"a circle":          {Circle(orb.Point{}, 5, 5000), 0},
		"nothing":           {nil, 0},
		"a bow tie":         {orb.Ring{{0, 0}, {4, 4}, {4, 0}, {0, 4}, {0, 0}}, 1},
		"a five-point star": {orb.Ring{{0, 10}, {6, -8}, {-10, 3}, {10, 3}, {-6, -8}, {0, 10}}, 5},
	} {
		found := SelfCrossings(c.ring)
		if len(found) != c.want || c.want == 1 && found[0] != (orb.Point{2, 2}) {
			t.Errorf("%s crosses itself at %v", name, found)
		}
	}
}

func TestGridCellsAreInsideJustWhenTheirCentersAre(t *testing.T) {
	r := rand.New(rand.NewPCG(2, 0))
	grid := GridOver(orb.Point{}.Bound().Pad(100), 7)
	for range 50 {
		outer := Circle(orb.Point{}, 1, 9)
		for i := range outer[:9] {
			k := 40 + 100*r.Float64()
			outer[i] = orb.Point{k * outer[i][0], k * (outer[i][1] + 0.01)}
		}
		outer[9] = outer[0]
		area := orb.MultiPolygon{{outer, Circle(orb.Point{1, 1}, 25*r.Float64(), 5)}}
		inside := make([]bool, grid.Len())
		grid.Inside(area, func(i int) { inside[i] = true })
		for i := range inside {
			if inside[i] != planar.MultiPolygonContains(area, grid.Center(i)) {
				t.Fatalf("cell %v: inside is %v", grid.Center(i), inside[i])
			}
		}
	}
}

func TestAPatchOfAnySizeIsSpreadWhole(t *testing.T) {
	grid := GridOver(orb.Point{}.Bound().Pad(3000), 50)
	for _, area := range []float64{0, 10, 2500, 1e5, 4e6} {
		total := 0.0
		PatchOfArea(orb.Point{25, 25}, area).Spread(grid, func(_ int, share float64) { total += share })
		if math.Abs(total-1) > 1e-4 {
			t.Errorf("a patch of %g m² adds up to %g", area, total)
		}
	}
}

func writeFile(t *testing.T, text string) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), "f.geojson")
	if err := os.WriteFile(path, []byte(text), 0o644); err != nil {
		t.Fatal(err)
	}
	return path
}

func TestWrittenGeoJSONWindsByTheRightHandAndReadsBack(t *testing.T) {
	plane, clockwise := Plane{Lon: 18, Lat: 59}, Circle(orb.Point{}, 900, 6)
	clockwise.Reverse()
	var text bytes.Buffer
	w := NewFeatureWriter(&text, plane, 9, `a "name"`, "")
	WriteFeature(w, orb.Polygon{clockwise, Circle(orb.Point{}, 100, 4)}, struct{ Name string }{"Söder </script>"})
	if err := w.Close(); err != nil {
		t.Fatal(err)
	}
	file, err := ReadGeoJSON(writeFile(t, text.String()))
	if err != nil {
		t.Fatal(err)
	}
	g, err := file.OnPlane(file.Features[0], plane)
	area, _ := AsArea(g)
	if err != nil || area[0][0].Orientation() != orb.CCW || area[0][1].Orientation() != orb.CW || clockwise.Orientation() != orb.CW {
		t.Errorf("the rings wind wrongly, or the caller's was turned (%v)", err)
	}
	if file.Name != `a "name"` || file.Features[0].Text("name") != "Söder </script>" || planar.Distance(area[0][0][0], orb.Point{900, 0}) > 1e-3 {
		t.Errorf("it reads back as %+v", file)
	}
}

func TestBadGeoJSONNamesThePlaceAndTheCause(t *testing.T) {
	feature := func(geometry string) string {
		return `{"type":"FeatureCollection","features":[{"type":"Feature","geometry":null},{"type":"Feature","geometry":` + geometry + `}]}`
	}
	for text, want := range map[string]string{
		"{\n\"type\": \"Feature\",\n\"geom": "line 3: the file is cut short",
		"{\n\"type\": NaN}":                 "line 2: this is not valid JSON",
		"[1, 2]":                            "this is not GeoJSON",
		`{"a": 1}`:                          `no "type"`,
		feature(`{"type":"Point","coordinates":[1]}`):          "feature 2: a position lacks",
		feature(`{"type":"Point","coordinates":[null,2]}`):     "feature 2: a position lacks",
		feature(`{"type":"Polygon","coordinates":[[1,2]]}`):    `feature 2: its geometry is not a valid "Polygon"`,
		feature(`{"type":"Blob","coordinates":[[1,2],[3,4]]}`): "feature 2: its geometry",
	} {
		path := writeFile(t, text)
		if _, err := ReadGeoJSON(path); err == nil || !strings.HasPrefix(err.Error(), path) || !strings.Contains(err.Error(), want) {
			t.Errorf("%s gave %v, not %q", text, err, want)
		}
	}
}
