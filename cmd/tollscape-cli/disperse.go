package main

import (
	"context"
	"fmt"
	"strconv"

	"github.com/spf13/cobra"

	"tollscape/model"
	"tollscape/model/air"
	"tollscape/model/importer"
	"tollscape/ui/plain"
)

type disperseFlags struct {
	roads, receptors, weather string
	roughness                 float64
}

func (c *console) disperseCommand() *cobra.Command {
	var f disperseFlags
	command := &cobra.Command{
		Use: "disperse --roads F.csv --receptors F.csv --weather F", Args: cobra.NoArgs,
		Short: "Find hourly concentrations near roads, in µg/m³",
		RunE:  c.job(func(ctx context.Context, _ []string) error { return c.disperse(ctx, f) }),
	}
	flags := command.Flags()
	flags.StringVar(&f.roads, "roads", "", "CSV: x1,y1,x2,y2,width_m,ug_per_m_s (meters; width is the mixing zone's)")
	flags.StringVar(&f.receptors, "receptors", "", "CSV: x,y,z")
	flags.StringVar(&f.weather, "weather", "", ".sfc, .epw, or CSV: wind_m_s,wind_from_deg,stability,mixing_height_m, and optionally weight and sector_deg")
	flags.Float64Var(&f.roughness, "roughness-cm", model.DefaultSettings().Roughness, "the surface roughness")
	return command
}

func (c *console) disperse(ctx context.Context, f disperseFlags) error {
	if f.roads == "" || f.receptors == "" || f.weather == "" {
		return misuse("--roads, --receptors and --weather are all needed")
	}
	if within := f.roughness >= 3 && f.roughness <= 400; !within {
		return misuse("--roughness-cm is %g, but the spread curves hold from 3 to 400", f.roughness)
	}
	roads, err := importer.ReadRoads(f.roads)
	if err != nil {
		return err
	}
	probes, err := importer.ReadProbes(f.receptors)
	if err != nil {
		return err
	}
	weather, source, err := importer.ReadWeather(f.weather)
	if err != nil {
		return err
	}
	if air.IsHourly(weather) {
		c.warn([]string{source})
	}
	values, err := air.Disperse(ctx, roads, probes, weather, f.roughness)
	if err != nil {
		return err
	}
	means := make([]float64, len(probes))
	rows := [][]string{{"Receptor", "x", "y", "Weighted mean, µg/m³", "Highest hour, µg/m³"}}
	for i, p := range probes {
		highest, weight := 0.0, 0.0
		for k, v := range values[i] {
			means[i], weight, highest = means[i]+v*weather[k].Weight, weight+weather[k].Weight, max(highest, v)
		}
		means[i] /= weight
		rows = append(rows, []string{strconv.Itoa(i + 1), fmt.Sprint(p.Point[0]), fmt.Sprint(p.Point[1]), plain.Number(means[i]), plain.Number(highest)})
	}
	return report(c, struct {
		Values [][]float64 `json:"ugm3"`
		Means  []float64   `json:"mean_ugm3"`
	}{values, means}, rows)
}
