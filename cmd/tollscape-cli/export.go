package main

import (
	"cmp"
	"context"
	"strings"

	"github.com/spf13/cobra"

	"tollscape/geo/tiles"
	"tollscape/model"
	"tollscape/model/scheme"
	"tollscape/model/studyfile"
	"tollscape/ui/export"
)

type exportFlags struct {
	export.Options
	scheme, pollutant, period, output string
	tiles, tileCredit                 string
	traffic, time                     string
	whole                             bool
}

func (c *console) exportCommand() *cobra.Command {
	var f exportFlags
	command := &cobra.Command{
		Use: "export STUDY --scheme NAME --layer LAYER -o FILE", Short: "Write a map as PNG or animated GIF, or a layer as GeoJSON or GeoTIFF", Args: cobra.ExactArgs(1),
		RunE: c.job(func(ctx context.Context, args []string) error { return c.export(ctx, args[0], f) }),
	}
	flags := command.Flags()
	flags.StringVar(&f.scheme, "scheme", "", "a scheme's name in the study, or a GeoJSON file (default: the one last selected)")
	flags.StringVar(&f.Layer, "layer", export.Layers()[0], strings.Join(export.Layers(), ", "))
	flags.StringVar(&f.pollutant, "pollutant", model.NO2.Key(), "no2, nox, pm25 or co; exposure takes nox for no2")
	flags.StringVar(&f.period, "period", "", "show this period alone (default: all together)")
	flags.StringVar(&f.time, "time", "", "show this time of the peak, such as 08:15 (with queues or spillback)")
	trafficFlag(flags, &f.traffic)
	flags.BoolVar(&f.Change, "change", false, "show the change from no charge")
	flags.BoolVar(&f.Before, "before", false, "show the layer with no charge")
	flags.IntVar(&f.Width, "width", 0, "a figure's width in pixels (default 2400, and 1200 for a GIF)")
	flags.IntVar(&f.Height, "height", 0, "its height (default 1800, and 900)")
	flags.StringVar(&f.Title, "title", "", "a PNG's title (default: what it shows)")
	flags.StringVar(&f.tiles, "tiles", "", "a basemap: an .mbtiles file, or a server's address with {z}, {x} and {y}")
	flags.StringVar(&f.tileCredit, "tile-credit", "", "whose that basemap is")
	flags.BoolVar(&f.whole, "whole-network", false, "show the whole network in a PNG, not the scheme's surroundings")
	flags.StringVarP(&f.output, "output", "o", "", "the file to write (.png, .geojson, .tif, or .gif for the whole peak)")
	command.MarkFlagsMutuallyExclusive("before", "change")
	return command
}

func (c *console) export(ctx context.Context, path string, f exportFlags) error {
	if err := checkOutput(f.output, path, f.scheme); err != nil {
		return err
	}
	var err error
	if f.Species, err = model.ParseSpecies(f.pollutant); err != nil {
		return usageError{err}
	}
	if f.time != "" {
		hour, err := scheme.ParseClock(f.time)
		if f.At = &hour; err != nil {
			return usageError{err}
		}
		if export.FormatOf(f.output) == export.GIF {
			return misuse("a GIF covers the whole peak, and takes no --time")
		}
	}
	if err := cmp.Or(f.Check(f.output), checkTraffic(f.traffic)); err != nil {
		return usageError{err}
	}
	if f.tiles != "" {
		if f.Tiles, err = tiles.Open(f.tiles, f.tileCredit, tiles.Cache()); err != nil {
			return err
		}
	}
	_, study, err := studyfile.Open(path)
	if err != nil {
		return err
	}
	s, err := findScheme(study, cmp.Or(f.scheme, study.Selected))
	if err != nil {
		return err
	}
	r, err := c.evaluate(ctx, withTraffic(study, f.traffic), s, model.Options{Period: f.period, SkipAir: !f.NeedsAir()})
	if err != nil {
		return err
	}
	if f.whole {
		f.Extent = new(study.Network.Bound())
	}
	if err := export.Write(ctx, f.output, r, f.Options); err != nil {
		return err
	}
	return report(c, struct {
		File     string   `json:"file"`
		Warnings []string `json:"warnings"`
	}{f.output, warningsOf(r)}, [][]string{{"Wrote " + f.output}})
}
