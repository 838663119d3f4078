package window

import (
	"path/filepath"

	"tollscape/model"
	"tollscape/ui/internal/live"
	"tollscape/ui/internal/widgets"
)

// recalled is a keepsake, with the edition of the study that it was found true of.
type recalled struct {
	*live.Keepsake
	of *model.Study
}

func (w *Window) keepsakes() string { return filepath.Join(w.samples, "last results") }

// recall puts the map and the figures back as they were left, if they were kept.
func (s *screen) recall(last *live.Keepsake) {
	if last == nil {
		return
	}
	s.recalled, s.choice, s.period = &recalled{last, s.study()}, last.Choice(), last.Period
	s.mapView.painter.Recalled, s.mapView.view, s.mapView.fitted = last, last.View, nil
	s.results.column.Objects = cards(last.Rows, last.Compared)
}

// followRecalled drops the keepsake once a result has taken its place, or it is no longer of what is selected.
func (s *screen) followRecalled() {
	switch r := s.recalled; {
	case r == nil:
	case s.runner.Result != nil:
		s.recalled = nil // the painter lets go of it when the new ground is drawn
	case s.study() != r.of || s.period != r.Period || s.editor.Previewing():
		s.recalled, s.mapView.painter.Recalled = nil, nil
		widgets.Fill(s.results.column, widgets.NewText("Working out the first result…", widgets.Caption))
	}
}

// keepResult hands the keeper what is on show, if that is the selected scheme's result.
func (s *screen) keepResult() {
	k, ok := s.mapView.painter.Keepsake()
	if r := s.runner.Result; ok && s.runner.Current && !s.editor.Previewing() {
		k.Title, k.When = s.results.heading()
		k.Period, k.Rows, k.Compared, s.mapView.painter.Recalled = s.period, s.results.rows, r.Charges.Any(), nil
		s.keeper.Keep(s.study(), k)
	}
}
