package window

import (
	"context"
	"errors"
	"strings"

	"fyne.io/fyne/v2/widget"

	"tollscape/solver"
	"tollscape/solver/remote"
	"tollscape/ui/internal/widgets"
	"tollscape/ui/plain"
)

// Workers are the user's choice and not the study's. The address is remembered, but no password, and each
// launch starts without them.
const (
	redisKey     = "redis"
	authorityKey = "redis authority"
)

// hired is the workers that searches are sent to.
type hired struct {
	// crew is nil while searches run on this computer.
	crew   *remote.Crew
	server remote.Server
	// trouble is what keeps a search waiting, if anything.
	trouble string
}

// staff has a search use the workers, if there are any.
func (h hired) staff(s *solver.Solver) *solver.Solver {
	if s != nil && h.crew != nil {
		s.Crew = h.crew
	}
	return s
}

func (h hired) where() string {
	if h.crew == nil {
		return "this computer"
	}
	return "the workers"
}

// showWorkers calls done once the choice has changed.
func (s *screen) showWorkers(done func()) {
	const labelWidth, width = 90, 580
	kinds := []string{"On this computer", "On workers, through Redis"}
	address, password := widgets.NewField(), widgets.NewField()
	authority, authorityRow := s.inputField("Only for TLS with a private authority", ".pem", ".crt")
	address.SetPlaceHolder("redis://host:6379, or rediss://host:6379 for TLS")
	address.SetText(s.app.Preferences().String(redisKey))
	password.Password = true
	password.SetPlaceHolder("If it has one. It is not stored.")
	password.SetText(s.hired.server.Password)
	setPath(authority, s.app.Preferences().String(authorityKey))
	choice := widget.NewRadioGroup(kinds, nil)
	if choice.Required, choice.Selected = true, kinds[0]; s.hired.crew != nil {
		choice.Selected = kinds[1]
	}
	address.OnChanged = func(string) { choice.SetSelected(kinds[1]) }
	m := s.newModal("Where searches run", width, widgets.Column(6, choice, labeled("Address", labelWidth, address), labeled("Password", labelWidth, password), labeled("Certificate", labelWidth, authorityRow),
		widgets.NewText("On each other computer, start “tollscape-cli worker --redis ADDRESS”, of this same version. They get a copy of the study, any diaries included. "+
			"A search finds the same wherever it runs.", widgets.Small.Wrapped(width))))
	m.action("Apply", func() {
		var next hired
		if choice.Selected == kinds[1] {
			if next.server = (remote.Server{URL: address.Text, Password: password.Text}); strings.TrimSpace(authority.Text) != "" {
				next.server.Authority = s.resolve(authority.Text)
			}
		}
		remotely, count := choice.Selected == kinds[1], 0
		m.work("Connecting…", func(ctx context.Context) (err error) {
			if remotely {
				next.crew, count, err = s.dial(ctx, next.server)
			}
			return err
		}, func() {
			s.hire(next)
			if done(); remotely {
				s.status.tell("Searches go to " + plain.Count(count, "worker") + ".")
			}
		})
	})
	m.show(address, password)
}

// dial is called off the window's goroutine.
func (w *Window) dial(ctx context.Context, server remote.Server) (crew *remote.Crew, workers int, err error) {
	crew, err = remote.Dial(ctx, server, func(trouble string) {
		w.dispatch(func() {
			w.hired.trouble = trouble
			w.screen.onSearch()
		})
	})
	if err != nil {
		return nil, 0, err
	}
	workers, others, err := crew.Workers()
	if err == nil && workers == 0 {
		if err = errors.New("that Redis answers, but no worker has been started for it"); others > 0 {
			err = errors.New("that Redis answers, but its workers run another version of Tollscape")
		}
	}
	if err != nil {
		return nil, 0, errors.Join(err, crew.Close())
	}
	return crew, workers, nil
}

// hire moves the search that is running, if any, to where the next will run.
func (s *screen) hire(next hired) {
	record, running := s.searcher.Find(s.searcher.Running)
	if s.searcher.Pause(); s.hired.crew != nil {
		_ = s.hired.crew.Close() // nothing more is wanted of it
	}
	if s.hired = next; next.crew != nil {
		s.app.Preferences().SetString(redisKey, next.server.String())
		s.app.Preferences().SetString(authorityKey, next.server.Authority)
	}
	if record, _ = s.searcher.Find(record.Name); running {
		s.resume(record, 0)
	}
}
