package geo

import (
	"bufio"
	"encoding/json"
	"io"
	"math"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/geojson"
	"github.com/paulmach/orb/project"
)

// A FeatureWriter streams a GeoJSON feature collection that follows RFC 7946:
// longitude and latitude, outer rings counterclockwise and holes clockwise.
type FeatureWriter struct {
	out   *bufio.Writer
	plane Plane
	scale float64
	count int
	err   error
}

// A Style is the properties by which web maps draw a feature (simplestyle 1.1). Colors are as in "#1a5fd6".
type Style struct {
	Stroke        string   `json:"stroke,omitempty"`
	StrokeWidth   float64  `json:"stroke-width,omitempty"`
	StrokeOpacity *float64 `json:"stroke-opacity,omitempty"`
	Fill          string   `json:"fill,omitempty"`
	FillOpacity   *float64 `json:"fill-opacity,omitempty"`
	Marker        string   `json:"marker-color,omitempty"`
	MarkerSize    string   `json:"marker-size,omitempty"`
	MarkerSymbol  string   `json:"marker-symbol,omitempty"`
}

// NewFeatureWriter starts a collection whose coordinates keep the given number
// of decimals. The description is left out when empty.
func NewFeatureWriter(w io.Writer, plane Plane, decimals int, name, description string) *FeatureWriter {
	fw := &FeatureWriter{out: bufio.NewWriter(w), plane: plane, scale: math.Pow10(decimals)}
	head, err := json.Marshal(struct {
		Type        string `json:"type"`
		Name        string `json:"name"`
		Description string `json:"description,omitempty"`
	}{"FeatureCollection", name, description})
	if fw.err = err; err == nil {
		fw.write(string(head[:len(head)-1]) + `,"features":[`)
	}
	return fw
}

func (w *FeatureWriter) write(text string) {
	if w.err == nil {
		_, w.err = w.out.WriteString(text)
	}
}

// WriteFeature adds a feature whose geometry, which may be nil, lies on the
// writer's plane. Any failure is reported by Close.
func WriteFeature[Properties any](w *FeatureWriter, g orb.Geometry, properties Properties) {
	feature := struct {
		Type       string            `json:"type"`
		Geometry   *geojson.Geometry `json:"geometry"`
		Properties Properties        `json:"properties"`
	}{Type: "Feature", Properties: properties}
	if g != nil {
		feature.Geometry = geojson.NewGeometry(project.Geometry(wind(orb.Clone(g)), func(p orb.Point) orb.Point {
			p = w.plane.ToLonLat(p)
			return orb.Point{math.Round(p[0]*w.scale) / w.scale, math.Round(p[1]*w.scale) / w.scale}
		}))
	}
	text, err := json.Marshal(feature)
	if err != nil && w.err == nil {
		w.err = err
	}
	if w.count++; w.count > 1 {
		w.write(",")
	}
	w.write("\n" + string(text))
}

// Close ends the collection and returns the first error met.
func (w *FeatureWriter) Close() error {
	if w.write("\n]}\n"); w.err != nil {
		return w.err
	}
	return w.out.Flush()
}

// wind turns the rings of g, in place, by the right-hand rule.
func wind(g orb.Geometry) orb.Geometry {
	switch g := g.(type) {
	case orb.MultiPolygon:
		for _, polygon := range g {
			wind(polygon)
		}
	case orb.Polygon:
		for i, ring := range g {
			if len(ring) > 2 && (ring.Orientation() == orb.CCW) != (i == 0) {
				ring.Reverse()
			}
		}
	}
	return g
}
