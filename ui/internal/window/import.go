package window

import (
	"cmp"
	"context"
	"errors"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/widget"

	"tollscape/model"
	"tollscape/model/importer"
	"tollscape/model/scheme"
	"tollscape/model/studyfile"
	"tollscape/ui/internal/live"
	"tollscape/ui/internal/widgets"
)

// An importForm is the fields of File > Import.
type importForm struct {
	*Window
	network, demand, nodes, population, water *widgets.Field
	crs, output                               *widgets.Field
	lengthUnit, timeUnit                      *widget.Select
	valueOfTime, distanceWeight               *widgets.NumberField
}

const fromFile = "From the file"

// showImport makes a new study from files. The network may be given already.
func (w *Window) showImport(network string) {
	const width, labelWidth = 660, 104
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
	f.valueOfTime = widgets.NewNumberField(model.DefaultSettings().ValueOfTime, 0.01, 1e7, nil)
	f.distanceWeight = widgets.NewNumberField(0, 0, 100, nil)
	f.valueOfTime.Strict, f.distanceWeight.Strict = true, true
	withUnit := func(field fyne.CanvasObject, unit string) fyne.CanvasObject {
		return widgets.Row(6, widgets.Wide(76, field), widgets.NewText(unit, widgets.Caption))
	}
	var output fyne.CanvasObject
	f.output, output = w.outputField("Study.gpkg")
	column.Objects = append(column.Objects, widgets.Inset(0, 4, widgets.Line()), labeled("Coordinates", labelWidth, f.crs),
		container.NewGridWithColumns(2, labeled("Length unit", labelWidth, f.lengthUnit), labeled("    Time unit", labelWidth+20, f.timeUnit)),
		container.NewGridWithColumns(2, labeled("Value of time", labelWidth, withUnit(f.valueOfTime, "$ an hour")),
			labeled("    Cost of distance", labelWidth+20, withUnit(f.distanceWeight, "min a length unit"))),
		widgets.Inset(0, 4, widgets.Line()), labeled("Save study as", labelWidth, output))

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
	for entry, suffix := range map[*widgets.Field]string{f.demand: "_trips.tntp", f.nodes: "_node.tntp"} {
		if _, err := os.Stat(stem + suffix); err == nil && entry.Text == "" {
			setPath(entry, stem+suffix)
		}
	}
	if filepath.Base(f.output.Text) == "Study.gpkg" {
		setPath(f.output, filepath.Join(filepath.Dir(f.output.Text), filepath.Base(stem)+".gpkg"))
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

// readInto reads a file off the window's goroutine, then hands back an edit.
func (s *screen) readInto(failure string, read func(*model.Study) (apply func(), err error)) {
	study := s.study()
	go func() {
		var apply func()
		err := live.Guard(func() (err error) {
			apply, err = read(study)
			return err
		})
		s.dispatch(func() {
			if err != nil {
				s.showError(failure, err)
			} else if s.screen == s {
				apply()
			}
		})
	}()
}

func (s *screen) importPopulation() { s.pickFile([]string{".csv", ".txt"}, s.readPopulation) }

func (s *screen) readPopulation(path string) {
	s.readInto("The population cannot be imported", func(study *model.Study) (func(), error) {
		blocks, note, err := importer.ReadPopulation(path, study)
		return func() {
			s.editor.Edit("import population", func(study *model.Study) {
				if study.Population = blocks; note != "" {
					study.Notes = append(slices.Clip(study.Notes), note)
				}
			})
		}, err
	})
}

func (s *screen) importWeather() { s.pickFile([]string{".csv", ".txt"}, s.readWeather) }

func (s *screen) readWeather(path string) {
	s.readInto("The weather cannot be imported", func(*model.Study) (func(), error) {
		weather, err := importer.ReadWeather(path)
		return func() {
			s.editor.Edit("import weather", func(study *model.Study) { study.Weather = weather })
			s.showAssumptions(weatherTab)
		}, err
	})
}

func (s *screen) importScheme() { s.pickFile([]string{".geojson", ".json"}, s.readScheme) }

// readScheme gives a plain boundary, which charges nothing, the usual toll.
func (s *screen) readScheme(path string) {
	s.readInto("The scheme cannot be imported", func(study *model.Study) (func(), error) {
		read, err := scheme.ReadGeoJSON(path, study.Network, study.Plane)
		return func() {
			if len(read.LinkTolls) == 0 && !slices.ContainsFunc(read.Cordons, func(c scheme.Cordon) bool { return c.Toll > 0 }) {
				for i := range read.Cordons {
					read.Cordons[i].Toll = s.editor.UsualToll()
				}
			}
			s.editor.AddScheme(read)
			s.fitScheme()
		}, err
	})
}
