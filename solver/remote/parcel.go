package remote

import (
	"bytes"
	"compress/gzip"
	"errors"
	"io"
	"os"
	"path/filepath"

	"tollscape/model"
	"tollscape/model/studyfile"
)

// inScratch lends a path for a study file.
func inScratch(use func(path string) error) error {
	folder, err := os.MkdirTemp("", "tollscape")
	if err != nil {
		return err
	}
	return errors.Join(use(filepath.Join(folder, "study.gpkg")), os.RemoveAll(folder))
}

// pack returns a study's file, compressed, and without what no evaluation needs.
func pack(study *model.Study) ([]byte, error) {
	bare := *study
	bare.Schemes, bare.Selected, bare.Searches, bare.Views, bare.Backdrop, bare.Notes = nil, "", nil, nil, nil, nil
	var parcel bytes.Buffer
	err := inScratch(func(path string) error {
		if _, err := studyfile.Create(path, &bare); err != nil {
			return err
		}
		file, err := os.Open(path)
		if err != nil {
			return err
		}
		w, _ := gzip.NewWriterLevel(&parcel, gzip.BestSpeed) // which is a level
		_, err = io.Copy(w, file)
		return errors.Join(err, w.Close(), file.Close())
	})
	return parcel.Bytes(), err
}

// unpack also sees that the study is the one that was asked for.
func unpack(parcel []byte, digest string) (study *model.Study, err error) {
	const largest = 8 << 30
	err = inScratch(func(path string) error {
		r, err := gzip.NewReader(bytes.NewReader(parcel))
		if err != nil {
			return err
		}
		file, err := os.Create(path)
		if err != nil {
			return err
		}
		_, err = io.Copy(file, io.LimitReader(r, largest))
		if err = errors.Join(err, file.Close()); err == nil {
			_, study, err = studyfile.Open(path)
		}
		return err
	})
	if err == nil && study.Digest() != digest {
		return nil, errors.New("its content is not what its hash says")
	}
	return study, err
}
