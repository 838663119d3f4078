package disk

import (
	"errors"
	"io"
	"os"
	"path/filepath"
	"strings"
	"testing"
)

func TestAFailedWriteLeavesTheEarlierFileWhole(t *testing.T) {
	folder := t.TempDir()
	path := filepath.Join(folder, "figure.png")
	write := func(text string, failure error) error {
		return Write(path, func(w io.Writer) error {
			_, err := io.WriteString(w, strings.Repeat(text, 1e5))
			return errors.Join(err, failure)
		})
	}
	if err := write("a", nil); err != nil {
		t.Fatal(err)
	}
	if err := write("b", errors.New("no space left")); err == nil || err.Error() != path+": cannot write it: no space left" {
		t.Errorf("the error is %v", err)
	}
	if err := errors.Join(os.Chmod(path, 0o444), write("c", nil)); err == nil || !strings.Contains(err.Error(), "read-only") {
		t.Errorf("writing over a read-only file gave %v", err)
	}
	text, _ := os.ReadFile(path)
	if entries, _ := os.ReadDir(folder); string(text) != strings.Repeat("a", 1e5) || len(entries) != 1 {
		t.Errorf("the file is damaged, or the folder has litter: %v", entries)
	}
}

func TestTextIsReadHoweverItWasSaved(t *testing.T) {
	path := filepath.Join(t.TempDir(), "t.csv")
	for name, saved := range map[string]string{
		"UTF-8": "aé\nb", "a mark": "\xef\xbb\xbfaé\r\nb", "old Mac": "aé\rb", "Windows-1252": "a\xe9\r\nb",
		"UTF-16": "\xff\xfea\x00\xe9\x00\n\x00b\x00", "UTF-16 big-endian, unmarked": "\x00a\x00\xe9\x00\n\x00b",
	} {
		if err := os.WriteFile(path, []byte(saved), 0o644); err != nil {
			t.Fatal(err)
		}
		if text, err := ReadText(path); string(text) != "aé\nb" {
			t.Errorf("%s reads as %q (%v)", name, text, err)
		}
	}
}
