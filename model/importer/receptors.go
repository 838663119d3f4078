package importer

import (
	"cmp"
	"path/filepath"
	"strconv"
	"strings"

	"github.com/paulmach/orb"

	"tollscape/geo"
	"tollscape/geo/disk"
	"tollscape/model"
	"tollscape/model/internal/table"
)

// ReadReceptors reads named places, in longitude and latitude, from a CSV table or
// from GeoJSON points.
func ReadReceptors(path string, study *model.Study) ([]model.Receptor, error) {
	return readReceptors(path, study, system{})
}

func readReceptors(path string, study *model.Study, s system) ([]model.Receptor, error) {
	if !study.Network.Placed {
		return nil, disk.Errorf(path, "", "receptors cannot be placed on a network that has no coordinates: give its nodes too")
	}
	if strings.HasSuffix(strings.ToLower(filepath.Ext(path)), "json") {
		return readReceptorPoints(path, study.Plane)
	}
	x, y := table.Required("lon", "longitude", "lng", "long", "x", "easting"), table.Required("lat", "latitude", "y", "northing")
	name, pollutant := table.Optional("name", "id", "site"), table.Optional("pollutant")
	columns := []*table.Column{x, y, name, pollutant}
	for _, f := range receptorFields(new(model.Receptor)) {
		columns = append(columns, table.Optional(f.name))
	}
	t, err := table.Read(path, columns...)
	if err != nil {
		return nil, err
	}
	if heading := t.Heading(x); heading != "x" && heading != "easting" {
		s = system{}
	}
	receptors := make([]model.Receptor, len(t.Rows))
	for i, row := range t.Rows {
		r := &receptors[i]
		fields := []table.Field{x.Into(&r.Point[0]), y.Into(&r.Point[1])}
		for k, f := range receptorFields(r) {
			fields = append(fields, columns[4+k].Into(f.value))
		}
		if err := row.Numbers(fields...); err != nil {
			return nil, err
		}
		if r.Point, err = s.onPlane(r.Point, study.Plane); err == nil {
			err = finishReceptor(r, i, row.Text(name), row.Text(pollutant))
		}
		if err != nil {
			return nil, row.Errorf("%w", err)
		}
	}
	return receptors, nil
}

type receptorField struct {
	name  string
	value *float64
}

func receptorFields(r *model.Receptor) []receptorField {
	return []receptorField{
		{"limit_ugm3", &r.Limit.Most}, {"limit_ratio", &r.Limit.Ratio}, {"probability", &r.Limit.Probability},
		{"measured_no2_ugm3", &r.MeasuredNO2}, {"measured_pm25_ugm3", &r.MeasuredPM25},
	}
}

func finishReceptor(r *model.Receptor, index int, name, pollutant string) (err error) {
	if r.Name = cmp.Or(name, "Receptor "+strconv.Itoa(index+1)); pollutant != "" && r.Limit != (model.Limit{}) {
		r.Limit.Species, err = model.ParseSpecies(pollutant)
	}
	return cmp.Or(err, r.Check())
}

func readReceptorPoints(path string, plane geo.Plane) ([]model.Receptor, error) {
	file, err := geo.ReadGeoJSON(path)
	if err != nil {
		return nil, err
	}
	if len(file.Features) == 0 {
		return nil, disk.Errorf(path, "", "the file has no points")
	}
	receptors := make([]model.Receptor, len(file.Features))
	for i, f := range file.Features {
		if _, isPoint := f.Geometry.(orb.Point); !isPoint {
			return nil, f.Errorf("a receptor must be a Point")
		}
		g, err := file.OnPlane(f, plane)
		if err != nil {
			return nil, err
		}
		r := &receptors[i]
		r.Point = g.Bound().Min
		for _, field := range receptorFields(r) {
			if *field.value, err = strconv.ParseFloat(cmp.Or(f.Text(field.name), "0"), 64); err != nil {
				return nil, f.Errorf("%s is %q, which is not a number", field.name, f.Text(field.name))
			}
		}
		if err := finishReceptor(r, i, f.Text("name", "id", "site"), f.Text("pollutant")); err != nil {
			return nil, f.Errorf("%w", err)
		}
	}
	return receptors, nil
}

// ReadCanyons reads a CSV table of street canyons, each on a link named by its two nodes.
func ReadCanyons(path string, study *model.Study) (canyons []model.Canyon, err error) {
	from, to := table.Required("from", "from_node"), table.Required("to", "to_node")
	height, width := table.Required("height_m", "building_height_m"), table.Required("width_m", "street_width_m")
	t, err := table.Read(path, from, to, height, width)
	if err != nil {
		return nil, err
	}
	sizes, opposite := map[int][2]float64{}, study.Network.Opposites()
	for _, row := range t.Rows {
		var c model.Canyon
		if err := row.Numbers(height.Into(&c.Height), width.Into(&c.Width)); err != nil {
			return nil, err
		}
		links, err := study.Network.Between(wholeID(row.Text(from)) + "-" + wholeID(row.Text(to)))
		if err = cmp.Or(err, c.Check()); err != nil {
			return nil, row.Errorf("%w", err)
		}
		for _, l := range links {
			if c.Link = study.Network.Links[l].ID; study.Network.Links[l].Connector {
				return nil, row.Errorf("the link is a zone's connector, not a street")
			}
			road, size := max(l, opposite[l]), [2]float64{c.Height, c.Width}
			if earlier, twice := sizes[road]; twice && earlier != size {
				return nil, row.Errorf("an earlier row gives this street another height or width")
			}
			sizes[road], canyons = size, append(canyons, c)
		}
	}
	return canyons, nil
}
