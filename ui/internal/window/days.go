package window

import (
	"context"

	"fyne.io/fyne/v2"
	"github.com/paulmach/orb"

	"tollscape/model"
	"tollscape/ui/internal/chart"
	"tollscape/ui/internal/live"
	"tollscape/ui/internal/widgets"
	"tollscape/ui/plain"
)

// A daysPanel tells a few typical days of those who live at a place, and puts one of them on the map.
type daysPanel struct {
	*screen
	object *fyne.Container
	at     orb.Point
	// asked is what the stories are, or will be, about.
	asked   placeKey
	stories []model.Story
	shown   int
	worker  live.Worker
}

func (s *screen) showDays(at orb.Point) {
	if !s.followPeople() {
		return
	}
	if s.days == nil {
		if s.editor.Previewing() {
			s.backToSchemes()
		}
		p := &daysPanel{screen: s, object: widgets.Column(6)}
		s.setSide(nil, nil, p.object)
		s.days = p
	}
	s.days.at = at
	s.refresh()
}

func (s *screen) closeDays() {
	s.setSide(nil, nil, nil)
	s.refresh()
}

func (p *daysPanel) update() {
	key := placeKey{place: place{at: p.at}}
	if p.runner.Current {
		key.result = p.runner.Result
	}
	if key == p.asked && len(p.object.Objects) > 0 {
		return
	}
	switch p.asked, p.stories = key, nil; {
	case key.result == nil && p.runner.Manual:
		p.fill("Their days show once the scheme has been run: press Run.")
		return
	case key.result == nil:
		p.fill("Waiting for the result…")
		return
	case key.result.After.Lives == nil:
		p.fill("People's days are not followed: see the People menu.")
		return
	}
	p.fill("Following their days…")
	p.worker.Submit(func() {
		var stories []model.Story
		err := live.Guard(func() (err error) {
			stories, err = key.result.Stories(context.Background(), key.at)
			return err
		})
		p.dispatch(func() {
			if p.asked != key || p.days != p {
				return
			}
			if p.stories = stories; err != nil {
				p.fill(sentence(err))
			} else if p.show(0); stories == nil {
				p.fill("Nobody of the synthetic sample lives here. Click another place.")
			}
		})
	})
}

func (p *daysPanel) show(index int) {
	p.shown = index
	p.fill("")
	p.mapView.update()
}

func (p *daysPanel) fill(state string) {
	title, current := "Typical days here", p.editor.Scheme()
	if d := current.DistrictAt(p.at); d >= 0 {
		title = "Days in “" + current.Rations[d].Name + "”"
	}
	rows := []fyne.CanvasObject{widgets.Spread(nil, widgets.NewText(title, widgets.Heading.Shrunk()), widgets.NewButton(widgets.Link, "‹ Schemes", p.closeDays))}
	if state != "" {
		rows = append(rows, widgets.NewText(state, widgets.Caption.Wrapped(sideWidth)))
	}
	for i, story := range p.stories {
		box := widgets.NewBox(widgets.Paper, widgets.Rule, 7)
		if i == p.shown {
			box.Set(widgets.Paper, widgets.Accent)
		}
		change := widgets.NewText(plain.SignedPercent(story.Days[0].Intake, story.Days[1].Intake), widgets.Small)
		rows = append(rows, widgets.NewPressable(box, widgets.Inset(10, 4, widgets.Column(0, widgets.Spread(nil, widgets.NewText(plain.Who(story), widgets.Body.Strong().Shrunk()), change),
			widgets.NewText(p.units().Story(story), widgets.Small.Shrunk()))), func() { p.show(i) }))
	}
	if p.shown < len(p.stories) {
		picture := widgets.NewPicture(fyne.NewSize(sideWidth, 240))
		p.drawChart(picture, chart.Day{Story: p.stories[p.shown]})
		rows = append(rows, picture)
	}
	widgets.Fill(p.object, append(rows, widgets.NewText("These people are synthetic. On the map, gray is before and green after. Click it to see another district or zone.", widgets.Small.Wrapped(sideWidth)))...)
	p.schemes.side.Refresh()
}
