package window

import (
	"context"
	"errors"
	"slices"

	"fyne.io/fyne/v2/widget"

	"tollscape/model"
	"tollscape/model/air"
	"tollscape/model/importer"
	"tollscape/model/scheme"
	"tollscape/ui/internal/live"
	"tollscape/ui/internal/widgets"
)

var tableFiles = []string{".csv", ".txt"}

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

func (s *screen) importPopulation() { s.pickFile("Add a population", "", tableFiles, s.readPopulation) }

func (s *screen) readPopulation(path string) {
	s.readInto("The population cannot be imported", func(study *model.Study) (func(), error) {
		blocks, note, err := importer.ReadPopulation(path, study)
		return func() {
			s.editor.Edit("import population", func(study *model.Study) {
				study.Population = blocks
				addNote(study, note)
			})
		}, err
	})
}

func (s *screen) importWeather() {
	s.pickWeather(func(set []air.Weather, source string) {
		s.editor.Edit("import weather", func(study *model.Study) { study.Weather, study.WeatherSource = set, source })
		s.showAssumptions(weatherTab)
	})
}

func (s *screen) importReceptors() {
	s.pickFile("Add receptors or monitors", "", []string{".csv", ".txt", ".geojson", ".json"}, func(path string) {
		s.readInto("The receptors cannot be imported", func(study *model.Study) (func(), error) {
			receptors, err := importer.ReadReceptors(path, study)
			return func() { s.addReceptors(receptors) }, err
		})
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
	s.pickFile("Add a scheme or a boundary", "", []string{".geojson", ".json"}, s.readScheme)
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
	const labelWidth = 70
	study := s.study()
	periods, classes := []string{"All, each by its factor"}, []string{"All, each by its share"}
	for _, p := range study.Periods {
		periods = append(periods, p.Name)
	}
	for _, c := range study.Classes {
		classes = append(classes, c.Name)
	}
	period, class := widget.NewSelect(periods, nil), widget.NewSelect(classes, nil)
	period.Selected, class.Selected = periods[0], classes[0]
	path, field := s.inputField("A TNTP trip table", ".tntp", ".txt")
	m := s.newModal("Add a trip table", 520, widgets.Column(6, labeled("File", labelWidth, field), labeled("Period", labelWidth, period), labeled("Class", labelWidth, class)))
	m.action("Add", func() {
		table, note, file := model.TripTable{}, "", s.resolve(path.Text)
		if period.SelectedIndex() > 0 {
			table.Period = period.Selected
		}
		if class.SelectedIndex() > 0 {
			table.Class = class.Selected
		}
		m.work("Reading…", func(context.Context) (err error) {
			if file == "" {
				return errors.New("name the file")
			}
			table.Demand, note, err = importer.ReadTrips(file, study)
			return err
		}, func() {
			s.editor.Edit("import trips", func(study *model.Study) {
				*study = *study.WithTable(table)
				addNote(study, note)
			})
		})
	})
	m.show(path)
}
