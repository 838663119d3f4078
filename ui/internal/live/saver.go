package live

import (
	"time"

	"tollscape/model"
	"tollscape/model/studyfile"
)

// A Saver writes edits to the study's file as they are made.
type Saver struct {
	// Err says why the last edit is not in the file.
	Err error
	// OnChange is called when a save has ended.
	OnChange func()

	dispatch      Dispatcher
	file          *studyfile.File
	saved, wanted *model.Study
	worker        Worker
}

// NewSaver returns a saver for a file that holds the given study.
func NewSaver(dispatch Dispatcher, file *studyfile.File, study *model.Study) *Saver {
	return &Saver{dispatch: dispatch, OnChange: func() {}, file: file, saved: study, wanted: study}
}

// Path returns where the study is saved.
func (s *Saver) Path() string { return s.file.Path() }

// Saved reports whether the file holds the study as it stands.
func (s *Saver) Saved() bool { return s.saved == s.wanted }

// Follow saves the study as it now stands.
func (s *Saver) Follow(study *model.Study) {
	if study == s.wanted {
		return
	}
	s.wanted = study
	s.worker.Submit(func() {
		err := Guard(func() error { return s.file.Save(study) })
		s.dispatch(func() {
			if study == s.wanted {
				s.note(study, err)
			}
		})
		// A drag makes many edits a second, of which only the last matters.
		time.Sleep(60 * time.Millisecond)
	})
}

func (s *Saver) note(study *model.Study, err error) {
	if s.Err = err; err == nil {
		s.saved = study
	}
	s.OnChange()
}

// Flush returns once the file holds the study as it stands, or with the reason
// why it cannot.
func (s *Saver) Flush() error {
	s.worker.Wait()
	s.note(s.wanted, Guard(func() error { return s.file.Save(s.wanted) }))
	return s.Err
}
