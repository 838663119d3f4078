package omx

import (
	"bytes"
	"os"
	"strings"
	"testing"

	"tollscape/model/internal/realdata"
)

func siouxFalls(t testing.TB) []byte {
	data, err := os.ReadFile(realdata.Path(t, "formats/omx-aequilibrae/SiouxFalls.omx"))
	if err != nil {
		t.Fatal(err)
	}
	return data
}

func TestWhatCannotBeReadIsRefusedByName(t *testing.T) {
	data := siouxFalls(t)
	if m, err := parse(data, "MATRIX#taz"); err != nil || len(m.Cells) != 528 || m.Cells[0] != (Cell{0, 1, 100}) || m.Lookups[0].IDs[23] != "24" {
		t.Fatalf("%+v: %v", m, err)
	}
	blosc := bytes.Clone(data)
	at := bytes.Index(blosc, []byte("deflate"))
	copy(blosc[at-8:], "\x01\x7d")
	copy(blosc[at:], "blosc\x00\x00")
	for want, damaged := range map[string][]byte{"the filter blosc (number 32001)": blosc, "cut short": data[:len(data)-900], "not HDF5": data[1:], "version 9 of": append([]byte(signature+"\x09"), data[9:]...)} {
		if _, err := parse(damaged, ""); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("not refused with %q: %v", want, err)
		}
	}
}

// FuzzOMX patches a real file, so that its findings hold nothing of it.
func FuzzOMX(f *testing.F) {
	data := siouxFalls(f)
	for at := 0; at < len(data); at += 61 {
		f.Add(uint16(at), []byte{0xff}, uint16(at*7), []byte{0, 1})
	}
	f.Fuzz(func(t *testing.T, at uint16, patch []byte, also uint16, more []byte) {
		damaged := bytes.Clone(data)
		copy(damaged[int(at)%len(data):], patch)
		copy(damaged[int(also)%len(data):], more)
		m, err := parse(damaged, "")
		for i := 0; err == nil && i < len(m.Cells); i++ {
			if c := m.Cells[i]; int(max(c.Row, c.Col)) >= m.Size {
				t.Fatalf("%v is beyond %d", c, m.Size)
			}
		}
	})
}
