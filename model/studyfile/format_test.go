package studyfile

import (
	"encoding/json"
	"fmt"
	"os"
	"path/filepath"
	"testing"

	"tollscape/geo/gpkg"
	"tollscape/model"
)

// missing returns where some JSON first lacks what earlier JSON had. It may have more.
func missing(was, is any, at string) string {
	switch was := was.(type) {
	case map[string]any:
		now, _ := is.(map[string]any)
		for key, value := range was {
			if where := missing(value, now[key], at+"."+key); where != "" {
				return where
			}
		}
	case []any:
		now, _ := is.([]any)
		if len(now) != len(was) {
			return at
		}
		for i := range was {
			if where := missing(was[i], now[i], fmt.Sprintf("%s[%d]", at, i)); where != "" {
				return where
			}
		}
	default:
		if was != is {
			return at
		}
	}
	return ""
}

// Each format has a study in testdata with a row in every table, beside what it held as JSON. Neither file may ever change.
func TestAStudyOfEveryFormatOpensWhole(t *testing.T) {
	for version := 1; version <= formatVersion; version++ {
		stem, path := fmt.Sprintf("testdata/format-%d", version), filepath.Join(t.TempDir(), "study.gpkg")
		if err := os.WriteFile(path, must(os.ReadFile(stem+".gpkg")), 0o644); err != nil {
			t.Fatal(err)
		}
		file, study, err := Open(path)
		if err != nil {
			t.Fatal(err)
		}
		var was, is any
		if json.Unmarshal(must(os.ReadFile(stem+".json")), &was) != nil || json.Unmarshal(must(json.Marshal(study)), &is) != nil {
			t.Fatal("the JSON cannot be read")
		}
		if where := missing(was, is, stem); where != "" {
			t.Errorf("%s has changed", where)
		}
		if study.Searches[0].Digest != study.Digest() {
			t.Error("its searches can no longer be resumed")
		}
		if r, err := model.Evaluate(t.Context(), study, must(study.Scheme(study.Selected)), model.Options{}); err != nil || !r.Converged() {
			t.Errorf("it does not run: %v", err)
		}
		edited := study.WithScheme(study.Schemes[0].Scaled(2))
		if err := file.Save(edited); err != nil {
			t.Fatal(err)
		}
		reopen(t, file, edited)
	}
}

func TestTheLatestFormatsStudyHasARowInEveryTable(t *testing.T) {
	db := must(gpkg.OpenToRead(fmt.Sprintf("testdata/format-%d.gpkg", formatVersion)))
	defer func() { _ = db.Close() }()
	for _, table := range tables {
		var rows int
		if err := db.QueryRow(`SELECT count(*) FROM "` + table.Name + `"`).Scan(&rows); err != nil || rows == 0 {
			t.Errorf("%s has %d rows: %v", table.Name, rows, err)
		}
	}
}
