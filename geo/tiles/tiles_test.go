package tiles

import (
	"bytes"
	"database/sql"
	"fmt"
	"image"
	"image/color"
	"image/draw"
	"image/png"
	"net/http"
	"net/http/httptest"
	"os"
	"path/filepath"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/maptile"

	"tollscape/geo"
)

var view = View{Plane: geo.Plane{Lon: 24.94, Lat: 60.17}, Bound: orb.Bound{Min: orb.Point{-2000, -1500}, Max: orb.Point{2000, 1500}}, Meters: 10}

// picture has its tile's numbers for a color.
func picture(x, y int) []byte {
	img, out := image.NewNRGBA(image.Rect(0, 0, 256, 256)), new(bytes.Buffer)
	draw.Draw(img, img.Rect, image.NewUniform(color.NRGBA{uint8(x), uint8(y), 0, 255}), image.Point{}, draw.Src)
	_ = png.Encode(out, img)
	return out.Bytes()
}

func checkDrawn(t *testing.T, m *Map) {
	t.Helper()
	if err := m.Fetch(t.Context(), view, func() {}); err != nil {
		t.Fatal(err)
	}
	img := m.Draw(view, image.Pt(400, 300))
	for k := range 400 {
		x, y := k, k*7%300
		want := maptile.At(view.Plane.ToLonLat(orb.Point{10*float64(x) - 1995, 1495 - 10*float64(y)}), 13)
		if got := img.NRGBAAt(x, y); got != (color.NRGBA{uint8(want.X), uint8(want.Y), 0, 255}) {
			t.Fatalf("(%d, %d) is %v, not of %v", x, y, got, want)
		}
	}
}

func TestAServerIsAskedLittleAndPolitely(t *testing.T) {
	var asked, unchanged, open, refusing atomic.Int32
	mock := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		defer open.Add(-1)
		var z, x, y int
		if _, err := fmt.Sscanf(r.URL.Path, "/%d/%d/%d", &z, &x, &y); err != nil || open.Add(1) > 2 || !strings.HasPrefix(r.UserAgent(), "Tollscape/") {
			t.Errorf("%s is asked for by %s, with %d open", r.URL, r.UserAgent(), open.Load())
		}
		switch asked.Add(1); {
		case refusing.Load() > 0:
			w.WriteHeader(http.StatusTooManyRequests)
		case r.Header.Get("If-None-Match") == `"v1"`:
			unchanged.Add(1)
			w.WriteHeader(http.StatusNotModified)
		default:
			w.Header().Set("ETag", `"v1"`)
			_, _ = w.Write(picture(x, y))
		}
	}))
	defer mock.Close()
	cache := t.TempDir()
	fresh := func() *Map {
		m, err := Open(mock.URL+"/{z}/{x}/{y}?key=secret", "Ours", cache)
		if err != nil {
			t.Fatal(err)
		}
		return m
	}
	age := func() {
		paths, _ := filepath.Glob(filepath.Join(cache, "*", "*"))
		for _, path := range paths {
			_ = os.Chtimes(path, time.Time{}, time.Now().Add(-time.Second))
		}
	}
	if fresh(); asked.Load() > 0 {
		t.Fatal("opening goes online")
	}
	checkDrawn(t, fresh())
	inView := asked.Load()
	if checkDrawn(t, fresh()); asked.Load() != inView || inView > 9 {
		t.Errorf("%d tiles are fetched, and %d by the second time", inView, asked.Load())
	}
	age()
	if checkDrawn(t, fresh()); unchanged.Load() != inView {
		t.Errorf("%d stale tiles were checked", unchanged.Load())
	}
	age()
	refusing.Store(1)
	checkDrawn(t, fresh())
	trim(cache, 0)
	asked.Store(0)
	if err := fresh().Fetch(t.Context(), view, func() {}); err == nil || !strings.Contains(err.Error(), "429") || strings.Contains(err.Error(), "secret") || asked.Load() > 2 {
		t.Errorf("%d requests end in %v", asked.Load(), err)
	}
}

func TestMBTiles(t *testing.T) {
	path := filepath.Join(t.TempDir(), "a.mbtiles")
	db, _ := sql.Open("sqlite", path)
	_, err := db.Exec(`CREATE TABLE metadata (name, value); CREATE TABLE tiles (zoom_level, tile_column, tile_row, tile_data);
		INSERT INTO metadata VALUES ('format', 'png'), ('attribution', '<a href="x">&copy; Us</a>')`)
	for k := 0; k < 36 && err == nil; k++ {
		x, y := 4660+k%6, 2368+k/6
		_, err = db.Exec(`INSERT INTO tiles VALUES (13, ?, ?, ?)`, x, 8191-y, picture(x, y))
	}
	m, fault := Open(path, "", "")
	if err != nil || fault != nil || m.Credit != "© Us" {
		t.Fatal(err, fault)
	}
	checkDrawn(t, m)
	_, _ = db.Exec(`UPDATE metadata SET value = 'pbf' WHERE name = 'format'`)
	if _, err := Open(path, "", ""); db.Close() != nil || err == nil || !strings.Contains(err.Error(), "vector tiles") {
		t.Error(err)
	}
}
