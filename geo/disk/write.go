package disk

import (
	"bufio"
	"crypto/rand"
	"errors"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"strconv"
	"strings"
)

// Replace has fill make a file beside path, then renames it to path. Whatever
// fails, an earlier file at path stays as it was. Fill is given the name of an
// empty file.
func Replace(path string, fill func(temporary string) error) error {
	target := path
	if resolved, err := filepath.EvalSymlinks(path); err == nil {
		target = resolved
	}
	earlier, err := os.Stat(target)
	switch {
	case err != nil:
		earlier = nil
	case !earlier.Mode().IsRegular():
		return Errorf(path, "", "cannot write it: it is a folder or a device, not a file")
	case earlier.Mode().Perm()&0o200 == 0:
		return Errorf(path, "", "cannot write it: it is read-only")
	}
	temporary := filepath.Join(filepath.Dir(target), ".tollscape-"+rand.Text()[:10]+".tmp")
	f, err := os.OpenFile(temporary, os.O_RDWR|os.O_CREATE|os.O_EXCL, 0o666)
	if errors.Is(err, fs.ErrNotExist) {
		return Errorf(path, "", "cannot write it: the folder %s does not exist", filepath.Dir(path))
	} else if err != nil {
		return Failure(path, "write", err)
	}
	err = fill(temporary)
	if err == nil && earlier != nil {
		// Some file systems keep no modes, which is no reason to fail.
		_ = f.Chmod(earlier.Mode().Perm())
	}
	if err == nil {
		err = f.Sync()
	}
	if closeErr := f.Close(); err == nil {
		err = closeErr
	}
	if err == nil {
		err = os.Rename(temporary, target)
	}
	if err != nil {
		_ = os.Remove(temporary) // the first error is the one to tell
		return Failure(path, "write", err)
	}
	return nil
}

// Write is Replace for content that is written as a stream.
func Write(path string, write func(io.Writer) error) error {
	return Replace(path, func(temporary string) error {
		f, err := os.OpenFile(temporary, os.O_WRONLY, 0)
		if err != nil {
			return err
		}
		buffer := bufio.NewWriterSize(f, 1<<16)
		if err = write(buffer); err == nil {
			err = buffer.Flush()
		}
		return errors.Join(err, f.Close())
	})
}

// SameFile reports whether two paths name one existing file.
func SameFile(a, b string) bool {
	infoA, errA := os.Stat(a)
	infoB, errB := os.Stat(b)
	return errA == nil && errB == nil && os.SameFile(infoA, infoB)
}

// AsText keeps a spreadsheet from taking a cell of a CSV file for a formula. A number stays as it is.
func AsText(cell string) string {
	if _, err := strconv.ParseFloat(cell, 64); err != nil && cell != "" && strings.ContainsRune("=+-@\t\r", rune(cell[0])) {
		return "'" + cell
	}
	return cell
}
