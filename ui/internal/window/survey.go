package window

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"image"
	"math"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"

	"tollscape/geo/disk"
	"tollscape/geo/vector"
	"tollscape/model"
	"tollscape/model/exposure"
	"tollscape/model/importer"
	"tollscape/ui/internal/layer"
	"tollscape/ui/internal/live"
	"tollscape/ui/internal/widgets"
	"tollscape/ui/plain"
)

// A surveyForm is a dialog that reads files as they are named, and shows what it makes of them: on a map, in words,
// and column by column.
type surveyForm struct {
	*Window
	dialog  *modal
	files   importer.Files
	options importer.Options
	read    func(context.Context, importer.Files, importer.Options) importer.Survey
	// before, if set, completes the files before they are read.
	before func()
	// fields are the files', in order.
	fields         []*widgets.Field
	columns, words *fyne.Container
	picture        *widgets.Picture
	survey         importer.Survey
	// table names the one whose columns are on show.
	table string
	// knownNotes are those that the study had before.
	knownNotes []string
	worker     live.Worker
	stop       context.CancelFunc
}

const (
	surveyLabelWidth        = 86
	surveyLeft, surveyRight = 590, 440
)

func (w *Window) newSurveyForm(read func(context.Context, importer.Files, importer.Options) importer.Survey) *surveyForm {
	f := &surveyForm{Window: w, read: read, columns: widgets.Column(6), words: widgets.Column(5), picture: widgets.NewPicture(fyne.NewSize(surveyRight-2, 250)), stop: func() {}}
	f.showColumns()
	return f
}

// file returns a row that names one.
func (f *surveyForm) file(label, hint string, into *string, extensions []string) fyne.CanvasObject {
	field, row := f.inputField(hint, extensions...)
	field.OnChanged = func(text string) {
		*into = f.resolve(text)
		// The columns that were chosen are those of the last file.
		table := map[*string]string{&f.files.Network: importer.LinkTable, &f.files.Nodes: importer.NodeTable, &f.files.Zones: importer.ZoneTable,
			&f.files.Population: importer.PopulationTable, &f.files.Counts: importer.CountTable}[into]
		f.options.Columns = slices.DeleteFunc(f.options.Columns, func(m importer.Mapping) bool { return m.Field.Table() == cmp.Or(table, importer.TripTable) })
		f.changed()
	}
	f.fields = append(f.fields, field)
	return labeled(label, surveyLabelWidth, row)
}

// open makes the dialog, with the preview at its right.
func (f *surveyForm) open(title string, left fyne.CanvasObject, below ...fyne.CanvasObject) {
	frame := container.NewStack(widgets.NewBox(widgets.Panel, widgets.Rule, 0), widgets.Inset(1, 1, f.picture))
	right := container.NewBorder(frame, nil, nil, nil, container.NewVScroll(widgets.Inset(0, 4, f.words)))
	body := container.NewStack(widgets.Gap(0, min(f.Canvas().Size().Height-270, 500)), container.NewBorder(nil, nil, nil, container.NewBorder(nil, nil, widgets.Gap(8, 0), nil, right), left))
	f.dialog = f.newModal(title, surveyLeft+surveyRight+16, widgets.Column(10, append([]fyne.CanvasObject{body}, below...)...))
	widgets.Fill(f.words, widgets.NewText("Name a file, and it shows here.", widgets.Caption))
}

// inputs returns copies, for another goroutine.
func (f *surveyForm) inputs() (importer.Files, importer.Options) {
	if f.before != nil {
		f.before()
	}
	o := f.options
	o.Roads, o.Columns, o.Groups = slices.Clone(o.Roads), slices.Clone(o.Columns), slices.Clone(o.Groups)
	return f.files, o
}

// changed reads the files again, once the typing has paused.
func (f *surveyForm) changed() {
	const pause = 300 * time.Millisecond
	if f.stop(); f.dialog == nil || f.fields[0].Text == "" {
		return
	}
	ctx, stop := context.WithCancel(f.dialog.ctx)
	files, options := f.inputs()
	sketch := f.sketcher(f.picture.MinSize())
	f.stop = stop
	f.dialog.say("", widgets.Muted)
	f.worker.Submit(func() {
		select {
		case <-time.After(pause):
		case <-ctx.Done():
			return
		}
		f.dispatch(func() { widgets.Fill(f.words, widgets.NewText("Reading…", widgets.Caption)) })
		var survey importer.Survey
		var img image.Image
		if err := live.Guard(func() error {
			if survey = f.read(ctx, files, options); survey.Sketch != nil {
				img = sketch(ctx, model.NewStudy("", survey.Sketch), nil, false)
			} else if survey.Study != nil && survey.Study.Network.Placed {
				img = sketch(ctx, survey.Study, nil, !strings.EqualFold(options.CRS, importer.LocalCRS))
			}
			return nil
		}); err != nil {
			survey.Err = err
		}
		f.dispatch(func() {
			if ctx.Err() == nil {
				f.survey = survey
				f.picture.Set(img)
				f.showWords()
				f.showColumns()
			}
		})
	})
}

func (f *surveyForm) showWords() {
	const width = surveyRight - 16
	var lines []fyne.CanvasObject
	add := func(text string, style widgets.Style) {
		lines = append(lines, widgets.NewText(text, style.Wrapped(width)))
	}
	if err := f.survey.Err; err != nil {
		text := sentence(err)
		if about := new(disk.Error); errors.As(err, &about) {
			text = strings.Replace(text, about.Path, filepath.Base(about.Path), 1)
		}
		add(text, widgets.Body.In(widgets.Fault))
		if strings.Contains(text, "no column named") {
			add("Choose the right one in the list of columns.", widgets.Body)
		}
		lines = append(lines, f.remedies(err)...)
	}
	if study := f.survey.Study; study != nil {
		net := study.Network
		add(fmt.Sprintf("%s, %s, %s trips and %s residents", plain.Count(len(net.Links), "link"), plain.Count(net.Zones(), "zone"), plain.Whole(study.Trips()),
			plain.Whole(exposure.Headcount(study.Population))), widgets.Body.Strong())
		if study.Trips() == 0 && net.Placed {
			add("Zones and synthetic trips are made at the import.", widgets.Small)
		}
		if f.survey.System != "" {
			add(fmt.Sprintf("%s, in %s: %s.", f.survey.Format, f.survey.System, whereabouts(study)), widgets.Small)
		}
		for _, note := range study.Notes {
			if !slices.Contains(f.knownNotes, note) {
				add(note, widgets.Small)
			}
		}
	}
	widgets.Fill(f.words, lines...)
}

func whereabouts(study *model.Study) string {
	b, units := layer.Home(study.Network), plain.UnitsOf(study)
	across, unit := units.Distance(max(b.Right()-b.Left(), b.Top()-b.Bottom()) / 1000)
	side := func(degrees float64, sides string) string {
		return fmt.Sprintf("%.2f° %c", math.Abs(degrees), sides[int(1-math.Copysign(1, degrees))/2])
	}
	return fmt.Sprintf("%s %s across, around %s, %s", plain.Number(across), unit, side(study.Plane.Lat, "NS"), side(study.Plane.Lon, "EW"))
}

// remedies returns the controls that mend an error, if one click can.
func (f *surveyForm) remedies(err error) (controls []fyne.CanvasObject) {
	about, choice := new(disk.Error), new(vector.ChoiceError)
	if errors.Is(err, importer.ErrNoZoneIDs) {
		controls = append(controls, widgets.Row(0, widgets.NewButton(widgets.Outlined, "They are numbered so", func() {
			f.options.NumberZones = true
			f.changed()
		})))
	}
	for _, field := range f.fields {
		file, _ := disk.Part(f.resolve(field.Text))
		if errors.As(err, &about) && errors.As(err, &choice) && strings.HasPrefix(about.Path, file) && file != "" && controls == nil {
			list := newSelect(choice.Names, -1, func(i int) { setPath(field, file+"#"+choice.Names[i]) })
			list.PlaceHolder = "Choose one of the " + choice.Kind
			controls = append(controls, widgets.Framed(list))
		}
	}
	return controls
}

// showColumns shows the top of one table, and lets each field be given another of its columns.
func (f *surveyForm) showColumns() {
	samples := f.survey.Samples
	if len(samples) == 0 {
		widgets.Fill(f.columns, widgets.NewText("A table's columns show here, to be corrected.", widgets.Caption))
		return
	}
	shown, labels := slices.IndexFunc(samples, func(s importer.Sample) bool { return s.Table == f.table }), []string(nil)
	if shown < 0 && f.survey.Err != nil {
		shown = len(samples) - 1 // which is the one at fault
	}
	for _, s := range samples {
		labels = append(labels, strings.ToUpper(s.Table[:1])+strings.TrimSuffix(s.Table[1:], "s")+" table: "+filepath.Base(s.Path))
	}
	sample, fields := samples[max(shown, 0)], container.NewGridWithColumns(2)
	for _, m := range sample.Columns {
		headings := append([]string{"None"}, sample.Header...)
		fields.Add(widgets.Inset(5, 0, labeled(m.Field.Label(), 134, newSelect(headings, slices.Index(sample.Header, m.Heading)+1, func(i int) {
			chosen := importer.Mapping{Field: m.Field, Heading: append([]string{""}, sample.Header...)[i]}
			f.options.Columns = append(slices.DeleteFunc(f.options.Columns, func(old importer.Mapping) bool {
				return old.Field == m.Field || old.Heading == chosen.Heading && old.Field.Table() == sample.Table
			}), chosen)
			f.table = sample.Table
			f.changed()
		}))))
	}
	objects := []fyne.CanvasObject{sampleGrid(sample), fields}
	if len(samples) > 1 {
		objects = slices.Insert(objects, 0, widgets.Framed(newSelect(labels, max(shown, 0), func(i int) {
			f.table = samples[i].Table
			f.showColumns()
		})))
	}
	if sample.Table == importer.PopulationTable {
		objects = append(objects, f.groupChecks(sample))
	}
	widgets.Fill(f.columns, objects...)
}

func sampleGrid(sample importer.Sample) fyne.CanvasObject {
	const mostColumns, mostLetters = 60, 22
	grid := widgets.Row(14)
	for i, heading := range sample.Header[:min(len(sample.Header), mostColumns)] {
		column := widgets.Column(1, widgets.NewText(plain.Shortened(heading, mostLetters)+" ", widgets.Small.Strong().In(widgets.Ink)))
		for _, row := range sample.Rows[:min(len(sample.Rows), 4)] {
			column.Add(widgets.NewText(plain.Shortened(row[i], mostLetters)+" ", widgets.Small))
		}
		grid.Add(column)
	}
	return widgets.Card(8, 4, container.NewHScroll(widgets.Inset(0, 4, grid)))
}

// groupChecks offers each column of numbers that is not taken as a group of the population.
func (f *surveyForm) groupChecks(sample importer.Sample) fyne.CanvasObject {
	grid, groups := container.NewGridWithColumns(3), f.options.Groups
	if groups == nil {
		groups = importer.GroupHeadings(sample.Header)
	}
	for i, heading := range sample.Header {
		_, err := widgets.ParseNumber(sample.Rows[0][i])
		if err != nil || slices.ContainsFunc(sample.Columns, func(m importer.Mapping) bool { return m.Heading == heading }) {
			continue
		}
		check := f.newCheck(plain.Shortened(heading, 20), func(on bool) {
			if f.options.Groups = slices.DeleteFunc(append([]string{}, groups...), func(h string) bool { return h == heading }); on {
				f.options.Groups = append(f.options.Groups, heading)
			}
			groups, f.table = f.options.Groups, sample.Table
			f.changed()
		})
		check.Checked = slices.Contains(groups, heading)
		grid.Add(check)
	}
	column := widgets.Column(2, widgets.NewText("Columns that count a group, such as children", widgets.Caption), grid)
	widgets.SetVisible(column, len(grid.Objects) > 0)
	return column
}
