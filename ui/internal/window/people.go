package window

import (
	"context"
	"errors"
	"fmt"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"

	"tollscape/model"
	"tollscape/model/importer"
	"tollscape/ui/export"
	"tollscape/ui/internal/chart"
	"tollscape/ui/internal/layer"
	"tollscape/ui/internal/render"
	"tollscape/ui/internal/widgets"
	"tollscape/ui/plain"
)

func (m *menus) peopleMenu() *fyne.Menu {
	var items []*fyne.MenuItem
	for i, label := range []string{"Count Them at Home", "Follow Their Days: Rules and Logits", "Follow Their Days: Best Rearrangement"} {
		days := model.DayModels()[i]
		items = append(items, m.when(placed, m.ticked(func(s *screen) bool { return s.study().Settings.DayModel == days }, m.item(label, nil, func(s *screen) { s.setDays(days) }))))
	}
	item := func(label string, do func(*screen)) *fyne.MenuItem { return m.when(placed, m.item(label, nil, do)) }
	return fyne.NewMenu("People", append(items,
		m.when(func(s *screen) bool { return placed(s) && s.study().Settings.Response != model.LinearResponse },
			m.item("Let Their Days Make the Trips…", nil, func(s *screen) { s.showAssumptions(model.ChoiceTopic) })), fyne.NewMenuItemSeparator(),
		item("Typical Days", func(s *screen) { s.showDays(s.mapView.view.Bound().Center()) }), item("Intake by Activity and Group…", (*screen).showIntakes),
		item("Map Where the Day Is Spent", func(s *screen) {
			if s.followPeople() {
				s.setChoice(func(c *layer.Choice) { c.Layer = layer.Spent })
			}
		}), fyne.NewMenuItemSeparator(),
		item("Import Diaries…", (*screen).importDiaries),
		m.when(func(s *screen) bool { return len(s.study().Diaries) > 0 }, m.item("Remove the Diaries", nil, func(s *screen) {
			s.editor.Edit("remove diaries", func(study *model.Study) { study.Diaries, study.DiariesLeftOut = nil, 0 })
		})),
		m.item("People's Assumptions…", nil, func(s *screen) { s.showAssumptions(model.PeopleTopic) }), fyne.NewMenuItemSeparator(),
		m.when(func(s *screen) bool { return placed(s) && editable(s) }, m.item("Ration Car Permits…", nil, (*screen).showRations)))...)
}

// setDays reports whether the study can take that model, and says why if not.
func (s *screen) setDays(days model.DayModel) bool {
	switch study := s.study(); {
	case days != model.NoDays && len(study.Population)+len(study.Diaries) == 0:
		s.showError("There is nobody to follow", model.ErrNoPeople)
		return false
	case days == model.NoDays && study.Settings.Response == model.PeopleResponse:
		s.showError("People's days make the trips", errors.New("choose another response first, under Assumptions > Choices"))
		return false
	case days != study.Settings.DayModel:
		s.editor.Edit("follow people", func(study *model.Study) { study.Settings.DayModel = days })
	}
	return true
}

// followPeople turns their days on, if they are not.
func (s *screen) followPeople() bool {
	return s.study().FollowsPeople() || s.setDays(model.ScheduledDays)
}

func (s *screen) showIntakes() {
	const width, title = 860, "Road NOx inhaled in a person's day, µg"
	if !s.followPeople() {
		return
	}
	study, current, options := s.study(), s.editor.Scheme(), s.runner.Options("")
	picture := widgets.NewPicture(fyne.NewSize(width, min(s.Canvas().Size().Height-260, 420)))
	m := s.newModal(title, width, widgets.Column(8, picture, widgets.NewText(plain.People(study)+" The changes are from no charge.", widgets.Small.Wrapped(width))))
	var r *model.Result
	m.aside("Export…", func() {
		if r != nil && r.After.Lives != nil {
			s.showExportExhibit("Intake", export.ChartOf(r, title, r.Scheme.Name, chart.Intakes(r, render.Light)))
		}
	})
	m.show()
	var found *model.Result
	m.fetch("Following people's days…", func(ctx context.Context) (err error) {
		if found, err = model.Evaluate(ctx, study, current, options); err == nil && found.After.Lives == nil {
			return model.ErrNoPeople
		}
		return err
	}, func() {
		r = found
		s.drawChart(picture, chart.Intakes(r, widgets.Palette()))
	})
}

func (s *screen) importDiaries() {
	s.pickFile("Diaries: person, weight, activity, place, start, duration, fixed, mode", "", importer.TableExtensions(), s.readDiaries)
}

func (s *screen) readDiaries(path string) {
	s.readInto("The diaries cannot be imported", func(study *model.Study) (func(), error) {
		diaries, faults, err := importer.ReadDiaries(context.Background(), path, study)
		return func() {
			const width, listed = 640, 200
			s.editor.Edit("import diaries", func(study *model.Study) {
				study.Diaries, study.DiariesLeftOut, study.Settings.DayModel = diaries, len(faults), model.PatternDays
			})
			lines := widgets.Column(6, paragraph("They are personal data. They are kept in the study's file, without their ids, and no figure, export or report shows anyone's own.", width-16))
			for _, fault := range faults[:min(len(faults), listed)] {
				lines.Add(widgets.NewText(sentence(fault), widgets.Small.Wrapped(width-16)))
			}
			s.newModal(fmt.Sprintf("Diaries: %d imported, %d left out", len(diaries), len(faults)), width,
				container.NewStack(widgets.Gap(0, min(50+34*float32(len(faults)), 340)), container.NewVScroll(lines))).show()
		}, err
	})
}
