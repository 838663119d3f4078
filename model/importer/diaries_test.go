package importer_test

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"tollscape/model"
	"tollscape/model/activity"
	"tollscape/model/importer"
	"tollscape/model/sample"
)

func file(t *testing.T, text string) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), "table.csv")
	if err := os.WriteFile(path, []byte(text), 0o644); err != nil {
		t.Fatal(err)
	}
	return path
}

func TestAFaultyDiaryIsNamedAndTheRestImport(t *testing.T) {
	study, _ := sample.Named("nine-node")
	diaries, faults, err := importer.ReadDiaries(t.Context(), file(t, `person,weight,activity,place,start,duration,fixed,mode
ann,20,home,1,00:00,420,,
ann,20,shopping,2,18:00,30,flexible,walk
ann,20,work,3,08:00,480,fixed,car
bo,5,home,1,00:00,420,,
bo,5,work,3,08:00,480,,bus
bo,5,shop,2,15:30,30,,bus
cy,5,home,99,00:00,420,,
di,5,home,1,00:00,400,,
di,5,work,1,08:00,60,fixed,bus
di,5,school,4,09:00,60,fixed,bus
ed,5,work,3,08:00,480,fixed,car
flo,5,home,1,00:00,1440,,
`), study)
	if err != nil || len(diaries) != 2 || diaries[0].Weight != 20 || len(diaries[0].Entries) != 2 || diaries[0].Entries[1] != (model.DiaryEntry{Kind: activity.Other, Place: study.Network.Nodes[1].Point, Start: 1080, Duration: 30, Mode: activity.Walk}) {
		t.Fatalf("the diaries are %v (%v)", diaries, err)
	}
	for _, says := range []string{`line 7: person "bo": the activity at 15:30 overlaps that in line 6`, `line 8: person "cy": the place "99" is unknown`, `line 9: person "di": there is no feasible day`, `line 12: person "ed": no row is at home`} {
		if len(faults) != 4 || !strings.Contains(fmt.Sprint(faults), says) {
			t.Errorf("%q is not among %v", says, faults)
		}
	}
	// Two people are too few for any figure.
	study.Diaries, study.DiariesLeftOut, study.Settings.DayModel = diaries, len(faults), model.PatternDays
	r, err := model.Evaluate(t.Context(), study, study.Schemes[0], model.Options{})
	if err != nil {
		t.Fatal(err)
	}
	in, _ := model.FindIndicator("person_intake_ug")
	stories, _ := r.Stories(t.Context(), diaries[0].Home)
	if _, _, shown := in.Of(r); shown || stories != nil || r.Spent(r.After).At(diaries[0].Entries[0].Place) > 0 || !strings.Contains(fmt.Sprint(r.Warnings), "4 of the survey's 6 diaries") {
		t.Errorf("a figure shows someone's day, or the warnings are %v", r.Warnings)
	}
}

func TestDetectorsThatMatchNoLinkAreNamed(t *testing.T) {
	study, _ := sample.Named("nine-node")
	list, note, err := importer.ReadDensities(file(t, "link_id,density (veh/mi),time\n3,16.09344,07:30\nx9,4,07:30\n4,,07:30\n"), study)
	if err != nil || len(list) != 1 || list[0] != (model.LinkDensity{Link: 2, Density: 10, Timed: true, Hour: 7.5}) || !strings.Contains(note, `"x9" in line 3`) {
		t.Errorf("the densities are %v, %q (%v)", list, note, err)
	}
	if _, _, err := importer.ReadDensities(file(t, "detector,density\nA1,4\n"), study); err == nil || !strings.Contains(err.Error(), `no detector matches a link of the network, the first being "A1"`) {
		t.Errorf("the error is %v", err)
	}
}
