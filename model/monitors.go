package model

import (
	"math"

	"gonum.org/v1/gonum/stat"

	"tollscape/model/air"
)

// An Agreement sets the baseline's annual means beside those measured at monitors.
type Agreement struct {
	Names             []string
	Measured, Modeled []float64
	// Bias is the mean of modeled less measured, and RMSE the root of its mean square.
	Bias, RMSE float64
	// Correlation is Pearson's; NaN with under three monitors or no spread.
	Correlation float64
	// Calibration is the setting that fits the roads' part best, by least squares
	// through the origin; zero where the monitors do not rise above the background.
	Calibration float64
}

// Agreement compares NO2 or PM2.5 at the receptors that have a measured value.
func (r *Result) Agreement(species Species) (a Agreement) {
	settings := &r.Study.Settings
	roads := func(total float64) float64 {
		if species == PM25 {
			return total - settings.BackgroundPM25
		}
		return air.NewChemistry(settings.BackgroundNO2).RoadNOx(total)
	}
	var product, square float64
	for i, reading := range r.Before.Receptors {
		receptor, modeled := r.Study.Receptors[i], reading.Annual[species]
		if measured := [SpeciesCount]float64{NO2: receptor.MeasuredNO2, PM25: receptor.MeasuredPM25}[species]; measured > 0 {
			a.Names, a.Measured, a.Modeled = append(a.Names, receptor.Name), append(a.Measured, measured), append(a.Modeled, modeled)
			a.Bias, a.RMSE = a.Bias+modeled-measured, a.RMSE+(modeled-measured)*(modeled-measured)
			product, square = product+roads(modeled)*roads(measured), square+roads(modeled)*roads(modeled)
		}
	}
	n := max(1, float64(len(a.Names)))
	if a.Bias, a.RMSE, a.Correlation = a.Bias/n, math.Sqrt(a.RMSE/n), math.NaN(); n >= 3 {
		a.Correlation = stat.Correlation(a.Measured, a.Modeled, nil)
	}
	if product > 0 && square > 1e-9 {
		a.Calibration = min(max(*settings.Calibration(species)*product/square, leastCalibration), mostCalibration)
	}
	return a
}

const leastCalibration, mostCalibration = 0.05, 20

// Calibration returns the setting that multiplies the roads' part of NO2 or PM2.5.
func (s *Settings) Calibration(species Species) *float64 {
	if species == PM25 {
		return &s.CalibrationPM25
	}
	return &s.CalibrationNOx
}
