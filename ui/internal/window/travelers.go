package window

import (
	"fmt"
	"slices"
	"strings"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/theme"

	"tollscape/model"
	"tollscape/model/importer"
	"tollscape/model/transit"
	"tollscape/ui/internal/widgets"
)

// A row is an item of a list being edited, and the name that it had.
type row[T any] struct {
	value T
	was   string
}

func rowsOf[T any](values []T, name func(T) string) (rows []*row[T]) {
	for _, v := range values {
		rows = append(rows, &row[T]{v, name(v)})
	}
	return rows
}

// valuesOf returns the rows' values: the very list that it is given, if they are equal.
func valuesOf[T any](rows []*row[T], old []T, equal func(a, b T) bool) (values []T) {
	for _, r := range rows {
		values = append(values, r.value)
	}
	if slices.EqualFunc(values, old, equal) {
		return old
	}
	return values
}

func renamesOf[T any](rows []*row[T], name func(T) string) map[string]string {
	names := map[string]string{}
	for _, r := range rows {
		if r.was != "" {
			names[r.was] = name(r.value)
		}
	}
	return names
}

// A list is a table of fields with a row for each item.
type list[T any] struct {
	headings []string
	widths   []float32
	rows     *[]*row[T]
	cells    func(*sheet, *row[T]) []fyne.CanvasObject
	// fresh returns the item that the button of this name adds.
	add   string
	fresh func() T
	least int
	note  string
}

func (l list[T]) build(f *sheet) fyne.CanvasObject {
	column := widgets.Column(5)
	line := func(cells []fyne.CanvasObject) *fyne.Container {
		row := widgets.Row(6)
		for i, cell := range cells {
			row.Add(widgets.Wide(l.widths[i], cell))
		}
		return row
	}
	var fields sheet
	f.checks = append(f.checks, fields.fault)
	var fill func()
	fill = func() {
		var headings []fyne.CanvasObject
		for i, text := range l.headings {
			headings = append(headings, widgets.NewText(text, widgets.Small.Wrapped(l.widths[i])))
		}
		fields.checks, column.Objects = nil, []fyne.CanvasObject{line(headings)}
		for i, r := range *l.rows {
			cells := line(l.cells(&fields, r))
			if len(*l.rows) > l.least {
				cells.Add(container.NewCenter(iconButton(theme.DeleteIcon(), func() {
					*l.rows = slices.Delete(*l.rows, i, i+1)
					fill()
				})))
			}
			column.Objects = append(column.Objects, cells)
		}
		if l.add != "" {
			column.Objects = append(column.Objects, widgets.Row(0, widgets.NewButton(widgets.Link, l.add, func() {
				*l.rows = append(*l.rows, &row[T]{value: l.fresh()})
				fill()
			})))
		}
		if l.note != "" {
			column.Objects = append(column.Objects, widgets.NewText(l.note, widgets.Small.Wrapped(assumptionsWidth-30)))
		}
		widgets.Fill(column, column.Objects...)
	}
	fill()
	return column
}

func textField(text string, set func(string)) fyne.CanvasObject {
	field := widgets.NewField()
	field.SetText(text)
	field.OnChanged = func(typed string) { set(strings.TrimSpace(typed)) }
	return field
}

func (f *assumptionsForm) periodsTab(fields *sheet) fyne.CanvasObject {
	return list[model.Period]{
		headings: []string{"Period", "Starts at, o'clock", "Lasts, hours", "Trips, times the table", ""}, widths: []float32{190, 105, 90, 130, 150},
		rows: &f.periods, least: 1, add: "+ Add a period",
		cells: func(fields *sheet, r *row[model.Period]) []fyne.CanvasObject {
			p := &r.value
			homeward := f.newCheck("Trips go home", func(on bool) { p.Homeward = on })
			homeward.Checked = p.Homeward
			return []fyne.CanvasObject{
				textField(p.Name, func(name string) { p.Name = name }), fields.number("The start", &p.Start, 1, 0, 24),
				fields.number("The length", &p.Hours, 1, 0.1, 24), fields.number("The factor", &p.Factor, 1, 0, 1000), homeward,
			}
		},
		fresh: func() model.Period {
			last := f.periods[len(f.periods)-1].value
			return model.Period{Name: fmt.Sprintf("Period %d", len(f.periods)+1), Start: min(last.Start+last.Hours, 23), Hours: 1, Factor: 0.6}
		},
		note: "The default is our assumption: one hour from 08:00, with the trip table as it is. A period with no table of its own takes the study's, " +
			"times its factor, and turned around if its trips go home. File > Add to This Study gives a period or a class its own table.",
	}.build(fields)
}

func (f *assumptionsForm) classesTab(fields *sheet) fyne.CanvasObject {
	return list[model.Class]{
		headings: []string{"Class", "% of the table", "Value of time, " + f.draft.Settings.Currency + " an hour", "Road taken, cars", "% who drive today"},
		widths:   []float32{190, 100, 150, 110, 115}, rows: &f.classes, least: 1, add: "+ Add a class",
		cells: func(fields *sheet, r *row[model.Class]) []fyne.CanvasObject {
			c := &r.value
			var share fyne.CanvasObject = widgets.NewText("its own table", widgets.Caption)
			if !f.study().HasTable(r.was) || r.was == "" {
				share = fields.number("The share", &c.Share, 100, 0, 100)
			}
			return []fyne.CanvasObject{
				textField(c.Name, func(name string) { c.Name = name }), share, fields.number("The value of time", &c.ValueOfTime, 1, 0.01, 1e7),
				fields.number("The road taken", &c.PCE, 1, 0.1, 10), fields.number("The share who drive", &c.CarShare, 100, 1, 100),
			}
		},
		fresh: func() model.Class {
			c := model.DefaultClass()
			c.Name, c.Share, c.ValueOfTime = fmt.Sprintf("Class %d", len(f.classes)+1), 0, f.classes[0].value.ValueOfTime
			return c
		},
		note: "The default is our assumption: one class, 15 an hour, of which 70% drive. The shares must add up to 100%. " +
			"A class of which 100% drive, such as trucks, has no other mode. Each class has its own fleet.",
	}.build(fields)
}

func (f *assumptionsForm) transitTab(fields *sheet) fyne.CanvasObject {
	lines := list[transit.Line]{
		headings: []string{"Bus line", "Every, min", "Speed, km/h", "Stops, as node ids in order"}, widths: []float32{200, 70, 80, 340},
		rows: &f.lines, add: "+ Add a bus line",
		cells: func(fields *sheet, r *row[transit.Line]) []fyne.CanvasObject {
			line := &r.value
			return []fyne.CanvasObject{
				textField(line.Name, func(name string) { line.Name = name }), fields.number("The headway", &line.Headway, 1.0/60, 0.5, 1440),
				fields.number("The speed", &line.Speed, 1, 0, 300),
				textField(strings.Join(line.Stops, " "), func(text string) { line.Stops = importer.SplitStops(text) }),
			}
		},
		fresh: func() transit.Line { return transit.Line{Name: fmt.Sprintf("Line %d", len(f.lines)+1), Headway: 600} },
		note: "Lines run both ways, by the quickest roads between their stops. With a speed of 0, a bus takes a fifth longer than a car. " +
			"Selecting a road shows the ids of its nodes.",
	}.build(fields)
	return widgets.Column(12, f.parameters(fields, model.TransitTopic), widgets.Line(), lines)
}
