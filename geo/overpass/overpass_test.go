package overpass

import (
	"net/http"
	"net/http/httptest"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/paulmach/orb"
)

func TestOnlyAWholeAnswerIsKept(t *testing.T) {
	var answer, query string
	mock := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		if query = r.FormValue("data"); answer == "" {
			w.WriteHeader(http.StatusGatewayTimeout)
		}
		_, _ = w.Write([]byte(answer))
	}))
	defer mock.Close()
	area, path := orb.Bound{Min: orb.Point{24.9, 60.1}, Max: orb.Point{25, 60.2}}, filepath.Join(t.TempDir(), "a.osm")
	for text, want := range map[string]string{"": "it is busy", "<osm><node": "not whole", "<osm><remark> runtime error: out of memory </remark></osm>": "gave up (runtime error: out of memory)"} {
		answer = text
		err := Download(t.Context(), mock.URL, area, path)
		if _, missing := os.Stat(path); err == nil || !strings.Contains(err.Error(), want) || missing == nil {
			t.Errorf("%q gives %v", text, err)
		}
	}
	answer = "<osm>" + strings.Repeat("<node/>", 5000) + "</osm>\n"
	err := Download(t.Context(), mock.URL, area, path)
	if kept, _ := os.ReadFile(path); err != nil || string(kept) != answer || !strings.Contains(query, "wr[building](60.100000,24.900000,60.200000,25.000000);") {
		t.Errorf("%s gives %v", query, err)
	}
	if err := Download(t.Context(), mock.URL, area.Pad(1), path); err == nil || !strings.Contains(err.Error(), "the limit is 2500") {
		t.Error(err)
	}
	answer = `{"elements": [{"lat": 1, "lon": 2, "tags": {"name": "Small"}}, {"lat": 3, "lon": 4, "tags": {"name": "Large", "population": "900"}}]}`
	if places, err := Find(t.Context(), mock.URL, `a"];b`); err != nil || places[0] != (Place{"Large", orb.Point{4, 3}, 900}) || !strings.Contains(query, `[name="a\"];b"]`) {
		t.Errorf("%s gives %v, %v", query, places, err)
	}
}
