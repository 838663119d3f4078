package importer

import (
	"strings"

	"tollscape/geo/disk"
	"tollscape/model"
	"tollscape/model/internal/table"
	"tollscape/model/internal/tntp"
	"tollscape/model/network"
	"tollscape/model/transit"
)

// ReadBusLines reads a CSV table of bus lines for a study's network.
func ReadBusLines(path string, study *model.Study) ([]transit.Line, error) {
	name, stops := table.Required("name", "line"), table.Required("stops", "stations", "nodes")
	headway, speed := table.Required("headway_min", "headway"), table.Optional("speed_kmh", "speed")
	t, err := table.Read(path, name, stops, headway, speed)
	if err != nil {
		return nil, err
	}
	lines := make([]transit.Line, len(t.Rows))
	for i, row := range t.Rows {
		line := &lines[i]
		line.Name, line.Stops = row.Text(name), SplitStops(row.Text(stops))
		if err := row.Numbers(headway.Into(&line.Headway), speed.Into(&line.Speed)); err != nil {
			return nil, err
		}
		line.Headway *= 60
		if _, err := transit.NewService(study.Network, lines[i:i+1], study.Settings.WalkSpeed); err != nil {
			return nil, row.Errorf("%w", err)
		}
	}
	return lines, nil
}

// SplitStops reads a list of node ids, set apart by spaces, commas or semicolons.
func SplitStops(text string) []string {
	return strings.Fields(strings.NewReplacer(",", " ", ";", " ").Replace(text))
}

// ReadTrips reads a TNTP trip table for a study whose zones are its first nodes,
// as they are in one imported from TNTP. The note may be empty.
func ReadTrips(path string, study *model.Study) (demand *network.Demand, note string, err error) {
	zones := study.Network.Zones()
	for _, node := range study.Network.Nodes[:zones] {
		if !node.Zone {
			return nil, "", disk.Errorf(path, "", "the study's zones are not numbered from 1, so a TNTP table cannot be matched to them")
		}
	}
	if demand, note, err = tntp.ReadTrips(path, zones); err == nil && len(demand.Pairs) == 0 {
		err = disk.Errorf(path, "", "the table has no trips")
	}
	return demand, note, err
}

func (im *importing) readTravelers() (err error) {
	s, o := im.study, im.options
	if o.Periods != nil {
		s.Periods = o.Periods
	}
	if o.Classes != nil {
		s.Classes = o.Classes
	}
	if o.Response != "" {
		s.Settings.Response = o.Response
	}
	if im.files.BusLines != "" {
		s.Lines, err = ReadBusLines(im.files.BusLines, s)
	}
	return err
}
