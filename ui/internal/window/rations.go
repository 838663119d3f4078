package window

import (
	"fmt"
	"strings"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/layout"

	"tollscape/geo/vector"
	"tollscape/model"
	"tollscape/model/importer"
	"tollscape/model/scheme"
	"tollscape/ui/internal/editor"
	"tollscape/ui/internal/widgets"
)

func (s *screen) showRations() { s.editRations(s.editor.Scheme().Rations, func() {}) }

// editRations opens the dialog on some districts, which Apply makes the selected scheme's before it calls done.
func (s *screen) editRations(rations []scheme.Ration, done func()) {
	const width, usualCount, usualShare = 520, 10, 0.2
	var fields sheet
	var m *modal
	rows, count, all := rowsOf(rations, func(r scheme.Ration) string { return r.Name }), min(usualCount, s.study().Network.Zones()), usualShare
	edited := func() (list []scheme.Ration) {
		for _, r := range rows {
			list = append(list, r.value)
		}
		return list
	}
	reopen := func(list []scheme.Ration) {
		m.close()
		s.editRations(list, done)
	}
	withAll := func(list []scheme.Ration) []scheme.Ration {
		for i := range list {
			list[i].Withheld = all
		}
		return list
	}
	apply := func() bool {
		if m.failed(fields.fault()) || m.failed(s.editor.SetRations(edited())) {
			return false
		}
		m.close()
		return true
	}
	table := list[scheme.Ration]{
		headings: []string{"District", "Withheld, %"}, widths: []float32{300, 100}, rows: &rows,
		cells: func(f *sheet, r *row[scheme.Ration]) []fyne.CanvasObject {
			name := widgets.NewField()
			name.SetText(r.value.Name)
			name.OnChanged = func(text string) { r.value.Name = strings.TrimSpace(text) }
			return []fyne.CanvasObject{name, f.number(fmt.Sprintf("The share in “%s”", r.value.Name), &r.value.Withheld, 100, 0, 100)}
		},
	}.build(&fields)
	sources := widgets.Row(6, widgets.NewButton(widgets.Outlined, "Draw one", func() {
		if apply() {
			s.editor.SetTool(editor.CordonTool)
			s.editor.DrawDistrict(all)
		}
	}), widgets.NewButton(widgets.Outlined, "Import…", func() {
		s.pickFile("Districts, as polygons", "", vector.Extensions(), func(path string) {
			s.readInto("The districts cannot be imported", func(study *model.Study) (func(), error) {
				read, err := importer.ReadDistricts(path, study)
				return func() { reopen(read) }, err
			})
		})
	}), layout.NewSpacer(), widgets.NewButton(widgets.Outlined, "Divide the city into", func() {
		if divided, err := s.study().Districts(count); !m.failed(fields.fault()) && !m.failed(err) {
			reopen(withAll(divided))
		}
	}), widgets.Wide(50, fields.whole("The number of districts", count, 1, scheme.MaxRations, func(n int) { count = n })))
	m = s.newModal("Ration car permits", width, widgets.Column(8,
		paragraph("Of the drivers who live in each district, a share get no permit, and take the bus or walk. Any charges of the scheme stay.", width), sources,
		container.NewStack(widgets.Gap(0, min(s.Canvas().Size().Height-380, 340)), container.NewVScroll(table)),
		widgets.Row(6, widgets.NewButton(widgets.Link, "Set all to", func() { reopen(withAll(edited())) }), withUnit(fields.number("The share for all", &all, 100, 0, 100), "%"))))
	m.action("Apply", func() {
		if apply() {
			done()
		}
	})
	m.show()
}

// rationFields are those of a search for the rations.
func (f *optimizeForm) rationFields() []fyne.CanvasObject {
	p := &f.rations
	if own := len(f.problem().Start.Rations); own > 0 {
		return []fyne.CanvasObject{
			labeled("Districts", changeLabel, widgets.NewText(fmt.Sprint(own), widgets.Body)),
			labeled("Withhold up to", changeLabel, withUnit(f.fields.number("The most that is withheld", &p.MaxToll, 100, 1, 100), "% of the permits")),
		}
	}
	return []fyne.CanvasObject{note("That scheme has no districts. Any that you make are added to the selected scheme."), widgets.Row(0, widgets.NewButton(widgets.Outlined, "Draw, import or divide them…", func() {
		f.modal.close()
		f.backToSchemes()
		f.optimizingFrom = "" // so that it starts from that scheme when it opens again
		f.editRations(nil, f.showOptimize)
	}))}
}
