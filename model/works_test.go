package model_test

import (
	"errors"
	"io"
	"path/filepath"
	"slices"
	"testing"

	"tollscape/geo/disk"
	"tollscape/model"
	"tollscape/model/sample"
	"tollscape/model/scheme"
	"tollscape/model/studyfile"
)

func TestASchemesWorksDoWhatTheSameEditsToTheStudyDo(t *testing.T) {
	study := must(sample.Named("queue-grid"))
	works := scheme.Scheme{Name: "Works", Works: []scheme.Work{{Link: "4", Capacity: 3000, Lanes: 2}, {Link: "1", Speed: 60}, {Link: "10", Access: scheme.Closed}}}
	for _, study.Settings.Traffic = range model.TrafficModels() {
		edited := *study
		edited.Network = must(scheme.Alter(study.Network, works.Works))
		r, want := must(model.Evaluate(t.Context(), study, works, model.Options{})), must(model.Evaluate(t.Context(), &edited, scheme.Scheme{}, model.Options{}))
		for _, key := range []string{"vehicle_hours", "nox_kg", "queue_vehicle_hours"} {
			before, after := both(r, key)
			if same, _ := both(want, key); !agrees(after, same, 1e-3) || agrees(after, before, 1e-3) || r.After.Links[9].Flow != 0 {
				t.Errorf("%s: %s goes from %g to %g, not %g", study.Settings.Traffic, key, before, after, same)
			}
		}
	}

	saved, text := filepath.Join(t.TempDir(), "a.gpkg"), filepath.Join(t.TempDir(), "a.geojson")
	must(studyfile.Create(saved, study.WithScheme(works)))
	must(0, disk.Write(text, func(w io.Writer) error { return scheme.WriteGeoJSON(w, works, study.Network, study.Plane) }))
	if _, opened, err := studyfile.Open(saved); err != nil || !slices.Equal(opened.Schemes[1].Works, works.Works) || !must(scheme.Read(text, study.Network, study.Plane)).SameCharges(works) {
		t.Errorf("the works are not kept: %v", err)
	}

	works.Works = []scheme.Work{{Link: "6", Access: scheme.Closed}, {Link: "12", Access: scheme.Closed}}
	stranded := new(model.StrandedError)
	if _, err := model.Evaluate(t.Context(), study, works, model.Options{}); !errors.As(err, &stranded) || stranded.Trips != 15000 {
		t.Errorf("closing every way gives %v", err)
	}
}
