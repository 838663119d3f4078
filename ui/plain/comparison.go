package plain

import "tollscape/model"

// A Row is one indicator, without and with a scheme, in words.
type Row struct {
	model.Indicator
	Before, After, Change string
	// Verdict is 1 for better, −1 for worse and 0 for neither.
	Verdict int
}

// Compare words one indicator of a result, and returns false if it has none.
func Compare(r *model.Result, in model.Indicator) (Row, bool) {
	before, after, ok := in.Of(r)
	units := UnitsOf(r.Study)
	row := Row{Indicator: in, Before: units.Value(in.Unit, before), After: units.Value(in.Unit, after)}
	if in.Key != "gap" {
		_, direction := Percent(before, after)
		row.Change, row.Verdict = SignedPercent(before, after), direction*int(in.Better)
	}
	if in.Unit == model.Share {
		row.Change = Signed(Fixed(100*(after-before), 1)) + " pts"
	}
	return row, ok
}

// Comparison words every indicator that a result has.
func Comparison(r *model.Result) []Row {
	var rows []Row
	for _, in := range model.Indicators() {
		if row, ok := Compare(r, in); ok {
			rows = append(rows, row)
		}
	}
	return rows
}

// Stage says what an evaluation is doing.
func Stage(s model.Stage) string {
	switch s {
	case model.BaselineStage:
		return "Routing traffic with no charge"
	case model.TrafficStage:
		return "Routing traffic under the scheme"
	case model.EmissionsStage:
		return "Adding up emissions"
	case model.FirstBestStage:
		return "Trying marginal-cost tolls on every link"
	case model.ReceptorsStage:
		return "Reading the air at the receptors"
	case model.DispersionStage:
		return "Dispersing emissions"
	}
	return "Working out exposure"
}
