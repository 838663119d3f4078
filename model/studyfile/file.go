// Package studyfile keeps a study in one GeoPackage. Every save is one
// transaction, and a file is checked as it is opened, since a GIS may have
// edited it. docs/study-file.md describes the tables.
package studyfile

import (
	"database/sql"
	"errors"
	"fmt"
	"os"

	"tollscape/geo/disk"
	"tollscape/geo/gpkg"
	"tollscape/model"
)

// formatVersion goes up whenever an older program could not keep a file whole.
const formatVersion = 1

// A File is a study on disk. It holds no lock between saves, and is not safe
// for concurrent use.
type File struct {
	path  string
	saved *model.Study
	// revision counts saves, which shows whether someone else has made one.
	revision int64
}

// Path returns where the file is.
func (f *File) Path() string { return f.path }

// Create writes a study to a new file, which replaces any other at that path
// only once it is whole.
func Create(path string, study *model.Study) (*File, error) {
	err := disk.Replace(path, func(temporary string) error {
		err := gpkg.Transact(temporary, func(tx *sql.Tx) error {
			if err := gpkg.Initialize(tx, study.Plane); err != nil {
				return err
			}
			for _, t := range tables {
				if err := t.Create(tx); err != nil {
					return err
				}
			}
			return writeChanged(tx, nil, study, 1)
		})
		if err != nil {
			return err
		}
		// A journal left by a crash of the file being replaced would be played
		// into this one. Reading that file first plays it where it belongs.
		if _, err := os.Stat(path + "-journal"); err == nil {
			_, _, _ = Open(path)
		}
		return nil
	})
	if err != nil {
		return nil, err
	}
	return &File{path: path, saved: study, revision: 1}, nil
}

// Open reads a study.
func Open(path string) (*File, *model.Study, error) {
	l := &loader{path: path, study: new(model.Study)}
	err := gpkg.Transact(path, func(tx *sql.Tx) error {
		if err := checkVersion(tx, path); err != nil {
			return err
		}
		return l.load(tx)
	})
	if about := new(disk.Error); errors.Is(err, gpkg.ErrBusy) {
		err = disk.Failure(path, "open", err)
	} else if err != nil && !errors.As(err, &about) {
		err = disk.Errorf(path, "", "the file is damaged or cut short: %w", err)
	}
	if err != nil {
		return nil, nil, err
	}
	return &File{path: path, saved: l.study, revision: l.revision}, l.study, nil
}

// ErrChanged is why a save is refused that would undo another's.
var ErrChanged = errors.New("another program has changed it since it was opened")

// Save writes what differs between the study and the one last saved.
func (f *File) Save(study *model.Study) error {
	if study == f.saved {
		return nil
	}
	if study.Plane != f.saved.Plane {
		return disk.Errorf(f.path, "", "cannot save another city into this study")
	}
	err := gpkg.Transact(f.path, func(tx *sql.Tx) error {
		var revision int64
		if err := tx.QueryRow(`SELECT revision FROM study`).Scan(&revision); err != nil {
			return err
		}
		if revision != f.revision {
			return ErrChanged
		}
		return writeChanged(tx, f.saved, study, revision+1)
	})
	if about := new(disk.Error); errors.As(err, &about) {
		return err
	} else if err != nil {
		return disk.Failure(f.path, "save", err)
	}
	f.saved = study
	f.revision++
	return nil
}

func checkVersion(tx *sql.Tx, path string) error {
	var found int
	if err := tx.QueryRow(`SELECT count(*) FROM pragma_table_info('study') WHERE name = 'format_version'`).Scan(&found); err != nil {
		return err
	}
	if found == 0 {
		return disk.Errorf(path, "", "this is not a Tollscape study: it has no table named study")
	}
	var version int
	if err := tx.QueryRow(`SELECT format_version FROM study`).Scan(&version); err != nil || version < 1 {
		return disk.Errorf(path, "table study", "it has no format version")
	}
	if version > formatVersion {
		return &disk.Error{Path: path, Cause: fmt.Errorf(
			"it was saved by a newer Tollscape, in format %d; this one reads up to format %d. Update Tollscape to open it", version, formatVersion)}
	}
	return nil
}
