package window

import (
	"cmp"
	"context"
	"errors"
	"os"
	"path/filepath"
	"strings"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/widget"

	"tollscape/model"
	"tollscape/model/importer"
	"tollscape/model/studyfile"
	"tollscape/ui/internal/widgets"
)

// An importForm is the fields of File > Import.
type importForm struct {
	*Window
	network, demand, nodes, population, water *widgets.Field
	crs, output                               *widgets.Field
	lengthUnit, timeUnit                      *widget.Select
	// suggested is what suggest last put in each field.
	suggested                   map[*widgets.Field]string
	valueOfTime, distanceWeight *widgets.NumberField
}

const fromFile = "From the file"

// showImport makes a new study from files. The network may be given already.
func (w *Window) showImport(network string) {
	const width, labelWidth = 700, 104
	f := &importForm{Window: w, crs: widgets.NewField()}
	column := widgets.Column(6)
	input := func(entry **widgets.Field, label, hint string, extensions ...string) {
		var field fyne.CanvasObject
		*entry, field = w.inputField(hint, extensions...)
		column.Add(labeled(label, labelWidth, field))
	}
	input(&f.network, "Network", "A TNTP file, such as City_net.tntp", ".tntp", ".txt")
	input(&f.demand, "Trips", "A TNTP trip table", ".tntp", ".txt")
	input(&f.nodes, "Nodes", "For a map: TNTP, CSV or GeoJSON points", ".tntp", ".txt", ".csv", ".geojson", ".json")
	input(&f.population, "Population", "For exposure: CSV with lon, lat, population, income", ".csv", ".txt")
	input(&f.water, "Water", "Optional: lakes and rivers as GeoJSON", ".geojson", ".json")

	f.crs.SetPlaceHolder("Longitude and latitude. Or an EPSG code, or “local”")
	f.lengthUnit, f.timeUnit = widget.NewSelect([]string{fromFile, "m", "km", "ft", "mi"}, nil), widget.NewSelect([]string{fromFile, "s", "min", "h"}, nil)
	f.lengthUnit.Selected, f.timeUnit.Selected = fromFile, fromFile
	f.valueOfTime = widgets.NewNumberField(model.DefaultClass().ValueOfTime, 0.01, 1e7, nil)
	f.distanceWeight = widgets.NewNumberField(0, 0, 100, nil)
	f.valueOfTime.Strict, f.distanceWeight.Strict = true, true
	var output fyne.CanvasObject
	f.output, output = w.outputField("Study.gpkg")
	column.Objects = append(column.Objects, widgets.Inset(0, 4, widgets.Line()), labeled("Coordinates", labelWidth, f.crs),
		container.NewGridWithColumns(2, labeled("Length unit", labelWidth, f.lengthUnit), labeled("    Time unit", labelWidth+20, f.timeUnit)),
		container.NewGridWithColumns(2, labeled("Value of time", labelWidth, withUnit(f.valueOfTime, "$ an hour")),
			labeled("    Cost of distance", labelWidth+20, withUnit(f.distanceWeight, "min per unit of length"))),
		widgets.Inset(0, 4, widgets.Line()), labeled("Save study as", labelWidth, output))

	f.suggested = map[*widgets.Field]string{f.output: f.output.Text}
	f.network.OnChanged = f.suggest
	setPath(f.network, network)
	m := w.newModal("Import a network", width, column)
	m.action("Import", func() { f.run(m) })
	m.show(f.network, f.demand, f.nodes, f.population, f.water, f.crs, f.output)
}

// suggest fills in the files that TNTP's naming puts beside a network.
func (f *importForm) suggest(typed string) {
	stem, ok := strings.CutSuffix(f.resolve(typed), "_net.tntp")
	if !ok {
		return
	}
	beside := func(endings ...string) string {
		entries, _ := os.ReadDir(filepath.Dir(stem)) // with no folder there is nothing to suggest
		for _, ending := range endings {
			for _, entry := range entries {
				if strings.EqualFold(entry.Name(), filepath.Base(stem)+ending) {
					return filepath.Join(filepath.Dir(stem), entry.Name())
				}
			}
		}
		return ""
	}
	for field, path := range map[*widgets.Field]string{
		f.demand: beside("_trips.tntp"), f.nodes: beside("_node.tntp", "_nodes.geojson", "_node.geojson"),
		f.output: filepath.Join(filepath.Dir(f.output.Text), filepath.Base(stem)+".gpkg"),
	} {
		if field.Text == f.suggested[field] {
			f.suggested[field] = path
			setPath(field, path)
		}
	}
}

func (f *importForm) run(m *modal) {
	files := importer.Files{
		Network: f.resolve(f.network.Text), Demand: f.resolve(f.demand.Text), Nodes: f.resolve(f.nodes.Text),
		Population: f.resolve(f.population.Text), Water: f.resolve(f.water.Text),
	}
	options := importer.Options{
		CRS:        strings.TrimSpace(f.crs.Text),
		LengthUnit: strings.TrimPrefix(f.lengthUnit.Selected, fromFile), TimeUnit: strings.TrimPrefix(f.timeUnit.Selected, fromFile),
	}
	path, pathFault := f.studyPath(f.output.Text)
	var faults [3]error
	if files.Network == "" {
		faults[0] = errors.New("name the network's file")
	}
	options.ValueOfTime, faults[1] = numberOf("Value of time", f.valueOfTime)
	options.DistanceWeight, faults[2] = numberOf("Cost of distance", f.distanceWeight)
	if m.failed(cmp.Or(faults[0], faults[1], faults[2], options.Check(), pathFault)) {
		return
	}
	options.Name = strings.TrimSuffix(filepath.Base(path), filepath.Ext(path))
	f.confirmReplace(path, func() {
		var file *studyfile.File
		var study *model.Study
		m.work("Importing…", func(ctx context.Context) (err error) {
			if study, err = importer.Import(ctx, files, options); cmp.Or(err, ctx.Err()) == nil {
				file, err = studyfile.Create(path, study)
			}
			return err
		}, func() {
			f.useFolder(path)
			f.leave(func() { f.present(file, study) })
		})
	})
}
