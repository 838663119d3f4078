package geo

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"strconv"
	"strings"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/geojson"
	"github.com/paulmach/orb/project"

	"tollscape/geo/disk"
)

// A Feature is one feature of a GeoJSON file.
type Feature struct {
	// Geometry is nil for a feature that has none.
	Geometry   orb.Geometry
	ID         json.RawMessage
	Properties json.RawMessage
	path       string
	number     int
}

// A FeatureFile is a GeoJSON file as it was read.
type FeatureFile struct {
	Name     string
	Features []Feature
	// CRS is the system that a legacy "crs" member names; nil without one.
	CRS *CRS
}

type jsonObject struct {
	Type       string            `json:"type"`
	Name       json.RawMessage   `json:"name"`
	ID         json.RawMessage   `json:"id"`
	Features   []json.RawMessage `json:"features"`
	Geometry   json.RawMessage   `json:"geometry"`
	Properties json.RawMessage   `json:"properties"`
	CRS        struct {
		Properties struct{ Name string }
	} `json:"crs"`
}

// ReadGeoJSON reads a feature collection, a feature or a bare geometry.
func ReadGeoJSON(path string) (*FeatureFile, error) {
	text, err := disk.ReadText(path)
	if err != nil {
		return nil, err
	}
	var root jsonObject
	if err := json.Unmarshal(text, &root); err != nil {
		return nil, syntaxError(path, text, err)
	}
	file := &FeatureFile{Name: jsonText(root.Name)}
	if name := root.CRS.Properties.Name; name != "" {
		crs, err := ParseCRS(name)
		if err != nil {
			return nil, disk.Errorf(path, "crs", "%w", err)
		}
		file.CRS = &crs
	}
	switch root.Type {
	case "FeatureCollection":
	case "":
		return nil, disk.Errorf(path, "", `this is not GeoJSON: it has no "type"`)
	default:
		root.Features = []json.RawMessage{text}
	}
	for i, raw := range root.Features {
		f := Feature{path: path, number: i + 1}
		if err := f.decode(raw); err != nil {
			return nil, f.Errorf("%w", err)
		}
		file.Features = append(file.Features, f)
	}
	return file, nil
}

func syntaxError(path string, text []byte, err error) error {
	var syntax *json.SyntaxError
	if !errors.As(err, &syntax) {
		return disk.Errorf(path, "", "this is not GeoJSON: expected an object with a type and features")
	}
	line := disk.Line(1 + bytes.Count(text[:min(int(syntax.Offset), len(text))], []byte("\n")))
	if strings.Contains(syntax.Error(), "unexpected end") {
		return disk.Errorf(path, line, "the file is cut short")
	}
	return disk.Errorf(path, line, "this is not valid JSON: %w", err)
}

func (f *Feature) decode(raw json.RawMessage) error {
	var object jsonObject
	if json.Unmarshal(raw, &object) != nil {
		return errors.New("it is not a GeoJSON feature")
	}
	if object.Type == "Feature" {
		f.ID, f.Properties, raw = object.ID, object.Properties, object.Geometry
	}
	if len(raw) == 0 || string(raw) == "null" {
		return nil
	}
	// orb would read a position such as [1] or [null, 2] as one with zeros in it.
	var shape struct {
		Type        string
		Coordinates json.RawMessage
	}
	if json.Unmarshal(raw, &shape) != nil || shape.Type == "GeometryCollection" {
		return errors.New("its geometry must be a point, a line or a polygon")
	}
	if bytes.Contains(shape.Coordinates, []byte("null")) || hasShortPosition(shape.Coordinates) {
		return errors.New("a position lacks one of its two coordinates")
	}
	g, err := geojson.UnmarshalGeometry(raw)
	if err != nil {
		return fmt.Errorf("its geometry is not a valid %s", strconv.Quote(shape.Type))
	}
	f.Geometry = g.Geometry()
	return nil
}

func hasShortPosition(coordinates []byte) bool {
	for part := range bytes.SplitSeq(coordinates, []byte("[")) {
		position, _, closed := bytes.Cut(part, []byte("]"))
		if closed && len(bytes.TrimSpace(position)) > 0 && !bytes.Contains(position, []byte(",")) {
			return true
		}
	}
	return false
}

// Errorf returns an error that names the file and the feature.
func (f Feature) Errorf(format string, args ...any) error {
	return disk.Errorf(f.path, f.Place(), format, args...)
}

// Place names the feature by its position in the file.
func (f Feature) Place() string { return fmt.Sprintf("feature %d", f.number) }

// Text returns, as text, the first of the named properties that the feature
// has, in any letter case. A name that starts with * matches any prefix.
func (f Feature) Text(names ...string) string {
	var properties map[string]json.RawMessage
	if json.Unmarshal(f.Properties, &properties) != nil {
		return ""
	}
	for _, name := range names {
		suffix, anyPrefix := strings.CutPrefix(name, "*")
		match := ""
		for key := range properties {
			lower := strings.ToLower(strings.TrimSpace(key))
			if (lower == name || anyPrefix && strings.HasSuffix(lower, suffix)) && (match == "" || key < match) {
				match = key
			}
		}
		if text := jsonText(properties[match]); match != "" && text != "" {
			return text
		}
	}
	return ""
}

// IDText returns the feature's own id as text.
func (f Feature) IDText() string { return jsonText(f.ID) }

func jsonText(raw json.RawMessage) string {
	var text string
	if json.Unmarshal(raw, &text) == nil {
		return strings.TrimSpace(text)
	}
	return string(raw)
}

// OnPlane returns a feature's geometry on a plane. It fails if the geometry
// cannot be in the file's system, or lies beyond the plane's reach.
func (file *FeatureFile) OnPlane(f Feature, plane Plane) (orb.Geometry, error) {
	var crs CRS
	if file.CRS != nil {
		crs = *file.CRS
	}
	var failure error
	g := project.Geometry(orb.Clone(f.Geometry), func(p orb.Point) orb.Point {
		lonLat, err := crs.ToLonLat(p)
		if err == nil && !plane.Reaches(lonLat) {
			err = fmt.Errorf("(%.10g, %.10g) is over %.0f km from the study, which lies around longitude %g, latitude %g",
				p[0], p[1], Reach/1000, plane.Lon, plane.Lat)
		}
		if err != nil && failure == nil {
			failure = f.Errorf("%w", err)
		}
		return plane.FromLonLat(lonLat)
	})
	return g, failure
}

// AsArea returns a polygon or multipolygon as a multipolygon with closed
// rings, and false for any other geometry.
func AsArea(g orb.Geometry) (orb.MultiPolygon, bool) {
	var area orb.MultiPolygon
	switch g := g.(type) {
	case orb.Polygon:
		area = orb.MultiPolygon{g.Clone()}
	case orb.MultiPolygon:
		area = g.Clone()
	default:
		return nil, false
	}
	for _, polygon := range area {
		for i, ring := range polygon {
			if len(ring) > 0 && ring[0] != ring[len(ring)-1] {
				polygon[i] = append(ring, ring[0])
			}
		}
	}
	return area, true
}
