// Package disk reads and writes users' files. It decodes text however it was
// saved, replaces a file only once its successor is whole, and words errors so
// that they name the file, the place and the cause. It knows no file format.
package disk

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"strconv"
)

// An Error is something wrong with a file.
type Error struct {
	Path string
	// Place is a line, a feature or a table's row; empty for the whole file.
	Place string
	Cause error
}

func (e *Error) Error() string {
	if e.Place == "" {
		return fmt.Sprintf("%s: %v", e.Path, e.Cause)
	}
	return fmt.Sprintf("%s: %s: %v", e.Path, e.Place, e.Cause)
}

func (e *Error) Unwrap() error { return e.Cause }

// Errorf returns an Error with a formatted cause.
func Errorf(path, place, format string, args ...any) error {
	return &Error{Path: path, Place: place, Cause: fmt.Errorf(format, args...)}
}

// Line names a line, counted from 1, as a place.
func Line(number int) string { return "line " + strconv.Itoa(number) }

// Failure words an operating system's error about a file, without the names of
// the system call and of any temporary file.
func Failure(path, action string, err error) error {
	var pathErr *fs.PathError
	var linkErr *os.LinkError
	switch {
	case errors.As(err, &pathErr):
		err = pathErr.Err
	case errors.As(err, &linkErr):
		err = linkErr.Err
	}
	return Errorf(path, "", "cannot %s it: %w", action, err)
}
