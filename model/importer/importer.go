// Package importer makes a study from a planner's files. It is where units and
// coordinate systems are converted, and where doubts about them are raised.
package importer

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"path/filepath"
	"slices"
	"strings"

	"tollscape/model"
	"tollscape/model/internal/tntp"
	"tollscape/model/network"
)

// Files names what to import. Only Network is needed.
type Files struct {
	// Network and Demand are TNTP.
	Network, Demand string
	// Nodes is a TNTP node file, a CSV table or GeoJSON points.
	Nodes string
	// Weather is AERMET's, EnergyPlus's or CSV, and Receptors is CSV or GeoJSON.
	Weather, Receptors string
	// These are CSV.
	Population, BusLines, Canyons, Factors string
	// Water and Districts are GeoJSON, and only dress the map.
	Water, Districts string
}

// Options has a useful zero value.
type Options struct {
	// Name defaults to the network file's.
	Name string
	// CRS is the system of the nodes: an EPSG code, or LocalCRS. It defaults to
	// longitude and latitude.
	CRS string
	// LengthUnit and TimeUnit default to what the file's headings say, and else to
	// what fits its map or its speeds.
	LengthUnit, TimeUnit string
	// ValueOfTime is per hour, and defaults to the study's default.
	ValueOfTime float64
	// DistanceWeight is in minutes per LengthUnit.
	DistanceWeight float64
	// ReceptorGrid and RoadsideReceptors, if set, add receptors so many meters apart.
	ReceptorGrid, RoadsideReceptors float64
	// Periods, Classes and Response default to the study's defaults. Classes carry
	// their own values of time.
	Periods  []model.Period
	Classes  []model.Class
	Response model.Response
}

// Import reads the files into a new study.
func Import(ctx context.Context, files Files, options Options) (*model.Study, error) {
	if err := options.Check(); err != nil {
		return nil, err
	}
	file, err := tntp.ReadNetwork(files.Network)
	if err != nil {
		return nil, err
	}
	study := model.NewStudy(cmp.Or(options.Name, nameOf(files.Network)), file.Network)
	im := &importing{study: study, files: files, options: options, file: file}
	for _, step := range []func() error{im.readNodes, im.convertUnits, im.readDemand, im.readTravelers, im.readPopulation, im.readAir, im.generateReceptors, im.readBackdrop} {
		if err := cmp.Or(ctx.Err(), step()); err != nil {
			return nil, err
		}
	}
	return study, study.Check()
}

// Check returns what is wrong with the options, if anything.
func (o Options) Check() error {
	if _, err := parseSystem(o.CRS); err != nil {
		return err
	}
	if _, ok := findUnit(lengthUnits, o.LengthUnit); !ok && o.LengthUnit != "" {
		return fmt.Errorf("the length unit is %q, but must be m, km, ft or mi", o.LengthUnit)
	}
	if _, ok := findUnit(timeUnits, o.TimeUnit); !ok && o.TimeUnit != "" {
		return fmt.Errorf("the time unit is %q, but must be s, min or h", o.TimeUnit)
	}
	trial := model.NewStudy("", nil)
	if err := (&importing{study: trial, options: o}).readTravelers(); err != nil {
		return err
	}
	if o.Response == model.LinearResponse {
		return errors.New("a TNTP trip table has no slopes, so its demand cannot be linear")
	}
	return errors.Join(trial.Settings.Check(), trial.CheckTravelers(),
		network.CheckAmount("the value of time", o.ValueOfTime),
		network.CheckAmount("the distance weight", o.DistanceWeight))
}

type importing struct {
	study   *model.Study
	files   Files
	options Options
	file    *tntp.Network
	system  system
}

func (im *importing) note(format string, args ...any) {
	im.study.Notes = append(im.study.Notes, fmt.Sprintf(format, args...))
}

func nameOf(path string) string {
	name := strings.TrimSuffix(filepath.Base(path), filepath.Ext(path))
	return cmp.Or(strings.TrimSuffix(name, "_net"), "Study")
}

func (im *importing) readDemand() error {
	if im.files.Demand == "" {
		im.note("The study has no trip table, so its roads are empty.")
		return nil
	}
	demand, warning, err := tntp.ReadTrips(im.files.Demand, im.study.Network.Zones())
	if warning != "" {
		im.note("%s", warning)
	}
	im.study.Demand = demand
	return err
}

func (im *importing) readAir() (err error) {
	study, files := im.study, im.files
	if files.Weather != "" {
		study.Weather, study.WeatherSource, err = ReadWeather(files.Weather)
	}
	if err == nil && files.Receptors != "" {
		study.Receptors, err = readReceptors(files.Receptors, study, im.system)
	}
	if err == nil && files.Canyons != "" {
		study.Canyons, err = ReadCanyons(files.Canyons, study)
	}
	if err == nil && files.Factors != "" {
		var note string
		if study.Factors, note, err = ReadFactors(files.Factors); note != "" {
			im.note("%s", note)
		}
	}
	return err
}

func (im *importing) generateReceptors() (err error) {
	const setback = 5
	study, grid, roadside := im.study, im.options.ReceptorGrid, im.options.RoadsideReceptors
	if (grid != 0 || roadside != 0) && !study.Network.Placed {
		return model.ErrNoAir
	}
	var onGrid, byRoads []model.Receptor
	if grid != 0 {
		onGrid, err = model.GridReceptors(study.Network.Bound(), grid)
	}
	if roadside != 0 && err == nil {
		byRoads, err = model.RoadsideReceptors(study, study.Network.Bound().Pad(1000), roadside, setback)
	}
	study.Receptors = slices.Concat(study.Receptors, onGrid, byRoads)
	return err
}

// restateCapacities mends a file that gives every capacity as 1 and folds the
// real one into B. Travel times stay as they are, but lanes and queues need a
// capacity: it is taken as the flow at which the usual B of 0.15 applies.
func (im *importing) restateCapacities() {
	const usualB = 0.15
	links := im.study.Network.Links
	folded := false
	for i := range links {
		if links[i].Capacity > 1 {
			return
		}
		folded = folded || links[i].Congestible() && links[i].B < 1e-4
	}
	if !folded {
		return
	}
	for i := range links {
		if l := &links[i]; l.Congestible() && l.Power >= 1 {
			l.Capacity, l.B = min(network.Largest, l.Capacity*math.Pow(usualB/l.B, 1/l.Power)), usualB
		}
	}
	im.note("Every capacity is 1, so capacities were worked out from B and power. Travel times are unchanged.")
}
