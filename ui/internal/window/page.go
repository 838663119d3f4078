package window

import (
	"math"
	"slices"
	"strings"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/widget"

	"tollscape/ui/export"
	"tollscape/ui/internal/widgets"
)

// A paper is a usual size of a figure.
type paper struct {
	label         string
	width, height float64
	millimeters   bool
}

var papers = []paper{
	{"Screen, 4:3", 2400, 1800, false}, {"Slide, 16:9", 2560, 1440, false}, {"Animation", 1200, 900, false}, {"Half a page", 170, 120, true},
	{"A4, wide", 297, 210, true}, {"A4, upright", 210, 297, true}, {"A3, wide", 420, 297, true}, {"A3, upright", 297, 420, true},
}

// A pageForm is the fields of a figure's size and parts.
type pageForm struct {
	paper
	dpi                           float64
	without                       export.Parts
	preset, unit                  *widget.Select
	widthField, heightField, dots *widgets.NumberField
	title                         *widgets.Field
	numbers                       sheet
	checks                        []*widget.Check
}

const exportLabelWidth = 66

func (w *Window) newPageForm(changed func()) *pageForm {
	f := &pageForm{paper: papers[0], dpi: export.UsualDPI, title: widgets.NewField()}
	var labels []string
	for _, p := range papers {
		labels = append(labels, p.label)
	}
	f.numbers.changed = func() {
		f.show()
		changed()
	}
	set := func(p paper) {
		f.paper = p
		f.numbers.changed()
	}
	f.preset = newSelect(labels, 0, func(i int) { set(papers[i]) })
	f.unit = newSelect([]string{"pixels", "mm"}, 0, func(i int) {
		if by := map[int]float64{0: f.dpi / 25.4, 1: 25.4 / f.dpi}[i]; f.millimeters != (i == 1) {
			set(paper{"", math.Round(by * f.width), math.Round(by * f.height), i == 1})
		}
	})
	f.widthField, f.heightField = f.numbers.number("Width", &f.width, 1, 1, export.MaxSide), f.numbers.number("Height", &f.height, 1, 1, export.MaxSide)
	f.dots, f.preset.PlaceHolder = f.numbers.number("The dpi", &f.dpi, 1, export.MinDPI, export.MaxDPI), "My own"
	f.title.SetPlaceHolder("What it shows")
	f.title.OnChanged = func(string) { changed() }
	out := &f.without
	for i, part := range []*bool{&out.Title, &out.Legend, &out.Labels, &out.ScaleBar, &out.NorthArrow, &out.Credits} {
		f.checks = append(f.checks, w.newCheck([]string{"Title", "Legend", "Labels", "Scale bar", "North arrow", "Credits"}[i], func(on bool) {
			*part = !on
			changed()
		}))
		f.checks[i].Checked = true
	}
	return f
}

// setSelected shows a choice without calling the list's handler.
func setSelected(list *widget.Select, text string) {
	if list.Selected != text {
		list.Selected = text
		list.Refresh()
	}
}

func (f *pageForm) show() {
	f.label = ""
	if i := slices.IndexFunc(papers, func(p paper) bool { return p == paper{p.label, f.width, f.height, f.millimeters} }); i >= 0 {
		f.label = papers[i].label
	}
	setSelected(f.preset, f.label)
	setSelected(f.unit, f.unit.Options[position(f.millimeters)])
	f.widthField.SetValue(f.width)
	f.heightField.SetValue(f.height)
}

func (f *pageForm) rows() []fyne.CanvasObject {
	grid := container.NewGridWrap(fyne.NewSize(112, 26))
	for _, check := range f.checks {
		grid.Add(check)
	}
	size := widgets.Row(5, widgets.Wide(62, f.widthField), widgets.NewText("×", widgets.Caption), widgets.Wide(62, f.heightField), widgets.Wide(88, widgets.Framed(f.unit)),
		widgets.NewText("at", widgets.Caption), widgets.Wide(54, f.dots), widgets.NewText("dpi", widgets.Caption))
	return []fyne.CanvasObject{
		labeled("Size", exportLabelWidth, f.preset), labeled("", exportLabelWidth, size), labeled("Title", exportLabelWidth, f.title),
		labeled("With", exportLabelWidth, container.NewStack(widgets.Gap(0, 56), grid)),
	}
}

// enable leaves a chart only the parts that it has.
func (f *pageForm) enable(figure, isMap bool) {
	for _, field := range []fyne.Disableable{f.preset, f.unit, f.widthField, f.heightField, f.dots, f.title} {
		setEnabled(field, figure)
	}
	for i, check := range f.checks {
		setEnabled(check, figure && (isMap || i == 0))
	}
}

func (f *pageForm) page() export.Page {
	p := export.Page{Width: int(f.width), Height: int(f.height), DPI: f.dpi, Title: strings.TrimSpace(f.title.Text), Without: f.without}
	if f.millimeters {
		p.Width, p.Height = export.Pixels(f.width, f.dpi), export.Pixels(f.height, f.dpi)
	}
	return p
}
