package window

import (
	"cmp"
	"context"
	"errors"
	"slices"
	"strings"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"

	"tollscape/geo/vector"
	"tollscape/model"
	"tollscape/model/air"
	"tollscape/model/importer"
	"tollscape/model/scheme"
	"tollscape/ui/internal/layer"
	"tollscape/ui/internal/live"
	"tollscape/ui/internal/widgets"
)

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

func addNote(study *model.Study, note string) {
	if note != "" {
		study.Notes = append(slices.Clip(study.Notes), note)
	}
}

// showAdding opens a dialog that reads one more file into the study. fields names it, in the form's files.
func (s *screen) showAdding(title, path string, fields func(*surveyForm) fyne.CanvasObject, done func()) {
	study := s.study()
	f := s.newSurveyForm(func(ctx context.Context, files importer.Files, options importer.Options) importer.Survey {
		return importer.PreviewAdding(ctx, study, files, options)
	})
	f.knownNotes = study.Notes
	top, crs := fields(f), widgets.NewField()
	crs.SetPlaceHolder("From the file, or longitude and latitude. Or an EPSG code")
	crs.OnChanged = func(text string) {
		f.options.CRS = strings.TrimSpace(text)
		f.changed()
	}
	system := labeled("Coordinates", surveyLabelWidth, crs)
	widgets.SetVisible(system, !strings.Contains(title, "trip"))
	f.open(title, container.NewVScroll(widgets.Inset(2, 2, widgets.Column(6, top, system, f.columns))))
	f.dialog.action("Add", func() {
		var added *model.Study
		files, options := f.inputs()
		f.dialog.work("Reading…", func(ctx context.Context) (err error) {
			if !slices.ContainsFunc(files.Paths(), func(path string) bool { return path != "" }) {
				return errors.New("name the file")
			}
			added, err = importer.Add(ctx, study, files, options)
			return err
		}, func() {
			s.editor.Edit(strings.ToLower(title), func(study *model.Study) { *study = *added })
			done()
		})
	})
	setPath(f.fields[0], path)
	f.dialog.show(f.fields...)
}

func (s *screen) importPopulation() { s.addPopulation("") }

func (s *screen) addPopulation(path string) {
	s.showAdding("Add a population", path, func(f *surveyForm) fyne.CanvasObject {
		return f.file("File", "Points or polygons, or a table with coordinates", &f.files.Population, tableFiles)
	}, func() {})
}

func (s *screen) estimateResidents() {
	m := s.newModal("Estimate the residents", 440, paragraph("They are settled evenly along the streets. Exposure then shows which places gain and lose, "+
		"but not how many people do, and every result and figure says so.", 440))
	m.action("Estimate", func() {
		study := s.study()
		m.work("Estimating…", func(ctx context.Context) error {
			added, err := importer.Add(ctx, study, importer.Files{}, importer.Options{Estimate: importer.Yes})
			study = cmp.Or(added, study)
			return err
		}, func() { s.editor.Edit("estimate residents", func(edited *model.Study) { *edited = *study }) })
	})
	m.show()
}

func (s *screen) addCounts() {
	s.showAdding("Add counts", "", func(f *surveyForm) fyne.CanvasObject {
		return f.file("File", "Each by its link, by its two nodes, or by its place", &f.files.Counts, tableFiles)
	}, func() { s.setChoice(func(c *layer.Choice) { c.Layer, c.Mode = layer.Counts, layer.Before }) })
}

func (s *screen) addBackdrop() {
	s.showAdding("Add a backdrop", "", func(f *surveyForm) fyne.CanvasObject {
		kinds, kind, path := []*string{&f.files.Backdrop, &f.files.Water, &f.files.Districts}, 0, ""
		file := f.file("File", "GeoJSON, a GeoPackage or a shapefile", &path, vector.Extensions())
		f.columns.Hide()
		f.before = func() {
			f.files = importer.Files{}
			*kinds[kind] = path
		}
		return widgets.Column(6, file, labeled("Draw it as", surveyLabelWidth, pick([]string{"Outlines and points", "Water", "Names"}, []int{0, 1, 2}, &kind, f.changed)))
	}, func() {
		s.show.Basemap = true
		s.refresh()
	})
}

func (s *screen) importWeather() {
	s.pickWeather(func(set []air.Weather, source string) {
		s.editor.Edit("import weather", func(study *model.Study) { study.Weather, study.WeatherSource = set, source })
		s.showAssumptions(weatherTab)
	})
}

func (s *screen) importReceptors() {
	s.showAdding("Add receptors", "", func(f *surveyForm) fyne.CanvasObject {
		f.columns.Hide()
		return f.file("File", "Points or polygons, or a table with coordinates", &f.files.Receptors, tableFiles)
	}, func() {
		s.show.Receptors = true
		s.refresh()
	})
}

func (s *screen) importCanyons() {
	s.pickFile("Read street canyons", "", tableFiles, func(path string) {
		s.readInto("The canyons cannot be imported", func(study *model.Study) (func(), error) {
			canyons, err := importer.ReadCanyons(path, study)
			return func() {
				s.show.Canyons = true
				s.editor.Edit("import canyons", func(study *model.Study) { study.Canyons = canyons })
			}, err
		})
	})
}

func (s *screen) importBusLines() {
	s.pickFile("Add bus lines", "", tableFiles, func(path string) {
		s.readInto("The bus lines cannot be imported", func(study *model.Study) (func(), error) {
			lines, err := importer.ReadBusLines(path, study)
			return func() {
				s.show.Buses = true
				s.editor.Edit("import bus lines", func(study *model.Study) { study.Lines = lines })
			}, err
		})
	})
}

func (s *screen) importScheme() {
	s.pickFile("Add a scheme or a boundary", "", vector.Extensions(), s.readScheme)
}

// readScheme adds a whole scheme as a new one, and a plain boundary, which charges
// nothing, to the selected one.
func (s *screen) readScheme(path string) {
	s.readInto("The scheme cannot be imported", func(study *model.Study) (func(), error) {
		read, err := scheme.Read(path, study.Network, study.Plane)
		if err != nil {
			return nil, err
		}
		charges, err := study.Lay(read)
		return func() {
			if charges.Any() || len(read.Cordons) == 0 {
				s.editor.AddScheme(read)
			} else {
				s.editor.AddCordons(read.Cordons)
			}
			s.fitScheme()
		}, err
	})
}

// importTrips gives the study, or one period or class, a trip table.
func (s *screen) importTrips() {
	s.showAdding("Add a trip table", "", func(f *surveyForm) fyne.CanvasObject {
		var file importer.TripFile
		periods, classes := []string{""}, []string{""}
		for _, p := range s.study().Periods {
			periods = append(periods, p.Name)
		}
		for _, c := range s.study().Classes {
			classes = append(classes, c.Name)
		}
		f.before = func() { f.files.Tables = []importer.TripFile{file} }
		return widgets.Column(6, f.file("File", "A long or square table, OMX or TNTP", &file.Path, tripFiles),
			f.file("Zones", "Points or polygons, if its zones are new", &f.files.Zones, tableFiles),
			labeled("Period", surveyLabelWidth, pick(append([]string{"All, or as its column says"}, periods[1:]...), periods, &file.Period, f.changed)),
			labeled("Class", surveyLabelWidth, pick(append([]string{"All, or as its column says"}, classes[1:]...), classes, &file.Class, f.changed)))
	}, func() {})
}
