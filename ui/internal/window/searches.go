package window

import (
	"context"
	"fmt"
	"slices"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/layout"

	"tollscape/model"
	"tollscape/model/search"
	"tollscape/solver"
	"tollscape/ui/internal/editor"
	"tollscape/ui/internal/live"
	"tollscape/ui/internal/widgets"
	"tollscape/ui/plain"
)

// searching is a screen's part in searches. While the editor shows a preview, one of marker,
// panel and zones is set, and takes the place of the schemes.
type searching struct {
	searcher *live.Searcher
	// optimizing is nil until the dialog is first opened. optimizingFrom names the scheme that was
	// selected then, and drewArea is set once the planner has chosen a search area.
	optimizing     *optimizeForm
	optimizingFrom string
	drewArea       bool
	marker         *editor.Marker
	panel          *searchPanel
	// days takes their place too, but beside the selected scheme.
	days  *daysPanel
	zones *zonePanel
	// stored is the edited study joined with the searches.
	stored struct{ edited, joined *model.Study }
	// digested is the last edition of the study whose digest was needed.
	digested struct {
		study  *model.Study
		digest string
	}
}

// whole returns the study with its searches, as it is to be saved.
func (s *screen) whole() *model.Study {
	edited, searches := s.study(), s.searcher.Searches()
	if s.presenter != nil {
		edited = s.presenter.own.Study()
	}
	if s.stored.edited != edited || !model.Same(s.stored.joined.Searches, searches) {
		if s.stored.edited, s.stored.joined = edited, edited; !model.Same(edited.Searches, searches) {
			s.stored.joined = new(*edited)
			s.stored.joined.Searches = searches
		}
	}
	return s.stored.joined
}

// outdated reports whether the study has changed in a way that makes a search's figures untrue.
func (s *screen) outdated(record search.Search) bool {
	if study := s.study(); s.digested.study == nil || !study.SameWorld(s.digested.study) {
		s.digested.study, s.digested.digest = study, study.Digest()
	}
	return record.Digest != s.digested.digest
}

// onSearch hears that a search has moved on.
func (s *screen) onSearch() {
	if s.screen == s {
		s.saver.Follow(s.whole())
		s.schemes.update()
		s.status.update()
	}
}

// resume goes on with a search, with some more evaluations in its budget.
func (s *screen) resume(record search.Search, more int) {
	study, hired := s.study(), s.hired
	record.Budget = min(record.Budget+more, solver.MaxBudget)
	s.searcher.Run(record, func(ctx context.Context) (*solver.Solver, error) {
		ready, err := solver.New(ctx, study, record)
		return hired.staff(ready), err
	})
}

// followSearches keeps searches in step with an edit.
func (s *screen) followSearches() {
	if !s.editor.Previewing() && (s.marker != nil || s.panel != nil || s.zones != nil) || s.days != nil && s.editor.Tool() != editor.SelectTool {
		s.setSide(nil, nil, nil)
	}
	if record, running := s.searcher.Find(s.searcher.Running); running && s.outdated(record) {
		s.searcher.Pause()
		s.status.tell("“" + record.Name + "” is paused, since the study has changed.")
	}
}

// setSide puts something in place of the schemes, or with nothing brings them back.
func (s *screen) setSide(marker *editor.Marker, panel *searchPanel, content fyne.CanvasObject) {
	s.zones.cancel()
	s.marker, s.panel, s.zones, s.days = marker, panel, nil, nil
	if s.schemes.side.Objects = nil; content != nil {
		widgets.Fill(s.schemes.side, container.NewVScroll(widgets.Inset(leftInset, 10, content)))
		widgets.SetVisible(s.schemes.object, true)
	}
	widgets.SetVisible(s.schemes.scroll, content == nil)
	s.content.Layout.Layout(nil, s.content.Size())
	s.schemes.object.Refresh()
}

func (s *screen) backToSchemes() { s.editor.SelectScheme(s.study().Selected) }

func (s *screen) openSearch(name string) {
	p := newSearchPanel(s, name)
	s.setSide(nil, p, p.object)
	p.update()
}

// state says how far a search has come.
func (s *screen) state(record search.Search) string {
	count := fmt.Sprintf("%s of %s", plain.Fixed(float64(len(record.Trials)), 0), plain.Fixed(float64(record.Budget), 0))
	switch {
	case s.searcher.Running == record.Name && record.Done():
		return "Confirming the best…"
	case s.searcher.Running == record.Name && s.hired.trouble != "":
		return s.hired.trouble + "…"
	case s.searcher.Running == record.Name:
		return "Searching… " + count
	case s.searcher.Faults[record.Name] != nil:
		return "Stopped at " + count
	case record.Done():
		return "Done: " + plain.Count(len(record.Trials), "scheme") + " tried"
	}
	return "Paused at " + count
}

// A searchList is the searches, under the schemes.
type searchList struct {
	*screen
	object *fyne.Container
	names  []string
	states []*widgets.Text
}

// update reports whether the list has other rows.
func (l *searchList) update() (moved bool) {
	searches := l.searcher.Searches()
	if moved = !slices.EqualFunc(l.names, searches, func(name string, s search.Search) bool { return name == s.Name }); moved {
		l.names, l.states, l.object.Objects = nil, nil, nil
		for i, record := range searches {
			if i == 0 {
				l.object.Add(widgets.Inset(leftInset-6, 5, widgets.NewText("Searches", widgets.Heading)))
			}
			l.names, l.states = append(l.names, record.Name), append(l.states, widgets.NewText("", widgets.Small.Shrunk()))
			title := widgets.NewText(plain.Varied(record.Problem)+": "+plain.Lower(plain.Aims(record.Problem.Aims)), widgets.Style{Size: 14, Color: widgets.Ink, Shrink: true})
			l.object.Add(widgets.NewPressable(widgets.NewBox(widgets.Clear, widgets.Clear, 7),
				widgets.Inset(leftInset-6, 5, widgets.Column(0, title, l.states[i])), func() { l.openSearch(record.Name) }))
		}
	}
	for i, record := range searches {
		l.states[i].Set(record.Name+" · "+l.state(record), widgets.Muted)
	}
	return moved
}

var markingAdvice = []string{
	"Click the corners of the area that the cordon must stay within. Enter, a double click or the first corner closes it.",
	"Click each place that must be inside the cordon. A second click takes it off.",
	"Click each place that must be outside the cordon. A second click takes it off.",
}

// startMarking lends the map to marking a problem's area and places.
func (s *screen) startMarking(p *search.Problem) {
	marker, advice := &editor.Marker{Problem: p}, widgets.NewText(markingAdvice[0], widgets.Caption.Wrapped(sideWidth))
	var choices widgets.Choices
	choices = widgets.NewChoices(widgets.Outlined, []string{"Draw the search area", "Mark places that must be inside", "Mark places that must be outside"}, func(i int) {
		marker.Finish()
		marker.Marking = editor.Marking(i)
		choices.Choose(i)
		advice.Set(markingAdvice[i], widgets.Muted)
		s.schemes.side.Refresh()
		s.refresh()
	})
	choices.Choose(0)
	clearing := func(label string, clear func()) fyne.CanvasObject {
		return widgets.NewButton(widgets.Link, label, func() {
			marker.Cancel()
			clear()
			s.refresh()
		})
	}
	s.editor.Preview(s.optimizing.problem().Start)
	s.drewArea = true
	s.setSide(marker, nil, widgets.Column(8, widgets.NewText("Where the cordon may go", widgets.Heading), widgets.Column(6, choices.Objects()...), advice,
		widgets.Row(0, clearing("Search the whole network", func() { p.Area = nil }), layout.NewSpacer(), clearing("Clear the places", func() { p.Inside, p.Outside = nil, nil })),
		widgets.Row(0, widgets.NewButton(widgets.Filled, "Done", s.finishMarking))))
	s.refresh()
}

func (s *screen) finishMarking() {
	s.marker.Finish()
	s.backToSchemes()
	s.optimizing.show()
}
