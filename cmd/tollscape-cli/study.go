package main

import (
	"context"
	"fmt"
	"slices"
	"strings"

	"github.com/paulmach/orb"
	"github.com/spf13/cobra"

	"tollscape/model"
	"tollscape/model/exposure"
	"tollscape/model/importer"
	"tollscape/model/sample"
	"tollscape/model/studyfile"
	"tollscape/ui/plain"
)

func (c *console) sampleCommand() *cobra.Command {
	var output string
	command := &cobra.Command{
		Use:   "sample " + strings.Join(sample.Names(), "|") + " -o STUDY",
		Short: "Write the fictional demo city, or a small case with a known answer",
		Args:  cobra.ExactArgs(1),
		RunE: c.job(func(_ context.Context, args []string) error {
			if err := checkOutput(output); err != nil {
				return err
			}
			study, err := sample.Named(args[0])
			if err != nil {
				return usageError{err}
			}
			return c.create(output, study)
		}),
	}
	command.Flags().StringVarP(&output, "output", "o", "", "the study to write (.gpkg)")
	return command
}

func (c *console) importCommand() *cobra.Command {
	var (
		files     importer.Files
		options   importer.Options
		output    string
		travelers travelerFlags
	)
	command := &cobra.Command{Use: "import --network PATH -o STUDY", Short: "Make a study from your own files", Args: cobra.NoArgs}
	command.RunE = c.job(func(ctx context.Context, _ []string) error {
		if files.Network == "" {
			return misuse("name the network with --network")
		}
		if command.Flags().Changed("value-of-time") && options.ValueOfTime == 0 {
			return misuse("--value-of-time must be above zero")
		}
		if err := travelers.into(&options); err != nil {
			return usageError{err}
		}
		if err := options.Check(); err != nil {
			return usageError{err}
		}
		if err := checkOutput(output, files.Network, files.Nodes, files.Demand, files.Population, files.Weather, files.BusLines,
			files.Receptors, files.Canyons, files.Factors, files.Water, files.Districts); err != nil {
			return err
		}
		study, err := importer.Import(ctx, files, options)
		if err != nil {
			return err
		}
		return c.create(output, study)
	})
	flags := command.Flags()
	flags.StringVar(&files.Network, "network", "", "the network (TNTP)")
	flags.StringVar(&files.Nodes, "nodes", "", "the nodes' coordinates (TNTP, CSV or GeoJSON points)")
	flags.StringVar(&files.Demand, "demand", "", "the trip table (TNTP)")
	flags.StringVar(&files.Population, "population", "", "residents (CSV: lon, lat, population, and optionally income and area_km2)")
	flags.StringVar(&files.Weather, "weather", "", "weather (AERMET .sfc, EnergyPlus .epw, or CSV of hours, cases or a wind rose)")
	flags.StringVar(&files.Receptors, "receptors", "", "named places and monitors (CSV or GeoJSON points)")
	flags.Float64Var(&options.ReceptorGrid, "receptor-grid", 0, "add receptors on a grid, so many meters apart")
	flags.Float64Var(&options.RoadsideReceptors, "roadside-receptors", 0, "add receptors 5 m from each side of every road, so many meters apart")
	flags.StringVar(&files.Canyons, "canyons", "", "street canyons (CSV: from, to, height_m, width_m)")
	flags.StringVar(&files.Factors, "emission-factors", "", "exhaust factors by speed (CSV: plain, MOVES or HBEFA)")
	flags.StringVar(&files.BusLines, "bus-lines", "", "bus lines (CSV: name, stops, headway_min, and optionally speed_kmh)")
	flags.StringVar(&files.Water, "water", "", "lakes and rivers for the map (GeoJSON polygons)")
	flags.StringVar(&files.Districts, "districts", "", "names for the map (GeoJSON points or polygons)")
	flags.StringVar(&options.Name, "name", "", "the study's name (default: the network file's)")
	flags.StringVar(&options.CRS, "crs", "", `the nodes' coordinate system: an EPSG code or "local" (default: longitude and latitude)`)
	flags.StringVar(&options.LengthUnit, "length-unit", "", "m, km, ft or mi (default: from the file, or what fits)")
	flags.StringVar(&options.TimeUnit, "time-unit", "", "s, min or h (default: from the file, or min)")
	flags.Float64Var(&options.ValueOfTime, "value-of-time", 0, "money per hour (default 15)")
	flags.Float64Var(&options.DistanceWeight, "distance-weight", 0, "minutes per length unit")
	travelers.define(command)
	flags.StringVarP(&output, "output", "o", "", "the study to write (.gpkg)")
	return command
}

func (c *console) infoCommand() *cobra.Command {
	return &cobra.Command{
		Use: "info STUDY", Short: "Say what a study holds", Args: cobra.ExactArgs(1),
		RunE: c.job(func(_ context.Context, args []string) error {
			_, study, err := studyfile.Open(args[0])
			if err != nil {
				return err
			}
			return c.describe(study)
		}),
	}
}

func (c *console) create(path string, study *model.Study) error {
	if _, err := studyfile.Create(path, study); err != nil {
		return err
	}
	return c.describe(study)
}

type infoResult struct {
	Name       string  `json:"name"`
	Fictional  bool    `json:"fictional"`
	Nodes      int     `json:"nodes"`
	Links      int     `json:"links"`
	Zones      int     `json:"zones"`
	Trips      float64 `json:"trips"`
	Population float64 `json:"population"`
	Receptors  int     `json:"receptors"`
	// Bounds is null for a network with no coordinates.
	Bounds   []float64 `json:"bounds"`
	Periods  []string  `json:"periods"`
	Classes  []string  `json:"classes"`
	BusLines int       `json:"bus_lines"`
	Canyons  int       `json:"canyons"`
	Weather  string    `json:"weather"`
	Schemes  []string  `json:"schemes"`
	Searches []string  `json:"searches"`
	Warnings []string  `json:"warnings"`
}

func (c *console) describe(study *model.Study) error {
	net := study.Network
	info := infoResult{
		Name: study.Name, Fictional: study.Fictional, Nodes: len(net.Nodes), Links: len(net.Links), Zones: net.Zones(),
		Trips: study.Trips(), Population: exposure.Headcount(study.Population), Receptors: len(study.Receptors),
		Schemes: []string{}, Searches: []string{}, Warnings: append([]string{}, study.Notes...),
	}
	name, bounds := study.Name, "no coordinates"
	if study.Fictional {
		name += " (fictional)"
	}
	if net.Placed {
		points := make(orb.MultiPoint, len(net.Nodes))
		for n, node := range net.Nodes {
			points[n] = study.Plane.ToLonLat(node.Point)
		}
		b := points.Bound()
		info.Bounds = slices.Concat(b.Min[:], b.Max[:])
		bounds = fmt.Sprintf("longitude %.4f to %.4f, latitude %.4f to %.4f", b.Min[0], b.Max[0], b.Min[1], b.Max[1])
	}
	whole := func(v float64) string { return plain.Fixed(v, 0) }
	rows := [][]string{
		{"Study", name}, {"Nodes", whole(float64(info.Nodes))}, {"Links", whole(float64(info.Links))}, {"Zones", whole(float64(info.Zones))},
		{"Trips", whole(info.Trips)}, {"Population", whole(info.Population)}, {"Receptors", whole(float64(info.Receptors))}, {"Bounds", bounds},
	}
	for _, p := range study.Periods {
		info.Periods, rows = append(info.Periods, p.Name), append(rows, []string{"Period", p.Name + ": " + p.Clock()})
	}
	for _, class := range study.Classes {
		info.Classes, rows = append(info.Classes, class.Name), append(rows, []string{"Class", class.Name + ": " + plain.UnitsOf(study).Price(class.ValueOfTime) + " an hour"})
	}
	info.BusLines, rows = len(study.Lines), append(rows, []string{"Bus lines", whole(float64(len(study.Lines)))})
	if info.Canyons, info.Weather = len(study.Canyons), study.WeatherSource; info.Weather != "" {
		rows = append(rows, []string{"Weather", info.Weather})
	}
	for _, s := range study.Schemes {
		info.Schemes = append(info.Schemes, s.Name)
		rows = append(rows, []string{"Scheme", s.Name + ": " + plain.UnitsOf(study).Scheme(s)})
	}
	for _, s := range study.Searches {
		info.Searches = append(info.Searches, s.Name)
		rows = append(rows, []string{"Search", fmt.Sprintf("%s: %s, %d of %d evaluations", s.Name, plain.Lower(plain.Aims(s.Problem.Aims)), len(s.Trials), s.Budget)})
	}
	c.warn(info.Warnings)
	return report(c, info, rows)
}
