package importer

import (
	"errors"
	"slices"
	"strings"

	"tollscape/model"
	"tollscape/model/exposure"
	"tollscape/model/internal/synthetic"
)

// These start the notes that hold only until real data is added.
const noPopulation, noTrips = "There is no population", "There is no trip table"

func (im *importing) lacksTrips() bool {
	return im.files.Demand == "" && im.files.Tables == nil && len(im.study.Demand.Pairs)+len(im.study.Tables) == 0
}

// estimateResidents goes by buildings where they are mapped well enough, and else by streets.
func (im *importing) estimateResidents() error {
	study := im.study
	if len(study.Population) > 0 || !im.options.Estimate.or(im.lacksTrips() && study.Network.Placed && im.files.Network != "") {
		return nil
	} else if !study.Network.Placed {
		return model.ErrNoAir
	}
	streets, buildings, near := synthetic.NewTally(study.Network), synthetic.NewTally(study.Network), study.Network.Bound().Pad(300)
	streets.AddStreets(study.Network)
	for _, b := range im.buildings {
		if at := study.Plane.FromLonLat(b.Point); near.Contains(at) {
			buildings.AddBuilding(at, b.Homes, b.Work)
		}
	}
	source := "the buildings' floor area"
	if study.Population = buildings.Blocks(); exposure.Headcount(study.Population) < 0.4*exposure.Headcount(streets.Blocks()) {
		study.Population, source = streets.Blocks(), "the length of the streets"
	}
	if study.Synthetic.Residents = len(study.Population) > 0; study.Synthetic.Residents {
		im.note(noPopulation+", so %.0f residents were estimated from %s.", exposure.Headcount(study.Population), source)
	}
	return nil
}

func (im *importing) synthesize() error {
	study := im.study
	if !im.lacksTrips() {
		return nil
	}
	if !study.Network.Placed {
		im.note("The study has no trip table, so its roads are empty.")
		return nil
	}
	demand, err := synthetic.Trips(im.ctx, im.ownNetwork(), study.Population)
	if errors.Is(err, synthetic.ErrNoCore) {
		im.note("The study has no trip table, and its roads are empty: %v.", err)
		return nil
	} else if err != nil {
		return err
	}
	study.Demand, study.Synthetic.Trips = demand, true
	im.note(noTrips+", so a gravity model made %.0f car trips for a peak hour, among %d zones. Add counts to adjust them to.", demand.Total(), study.Network.Zones())
	return nil
}

func (im *importing) dropStaleNotes() error {
	study := im.study
	study.Notes = slices.DeleteFunc(slices.Clone(study.Notes), func(note string) bool {
		return !study.Synthetic.Residents && strings.HasPrefix(note, noPopulation) || !study.Synthetic.Trips && strings.HasPrefix(note, noTrips)
	})
	if study.Synthetic.Trips && im.files.Population != "" {
		im.note("The synthetic trips were made before this population was added. To base them on it, import the network again together with it.")
	}
	return nil
}
