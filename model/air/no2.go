package air

import "math"

// The Romberg form NO2 = A·NOx/(NOx + B) + C·NOx, as fitted by Bächlin and
// Bösinger (2008).
const (
	rombergA = 29
	rombergB = 35
	rombergC = 0.217
)

// Chemistry turns the NOx from roads into NO2, over a background.
type Chemistry struct {
	backgroundNOx float64
}

// NewChemistry finds the background NOx that goes with a background of NO2.
func NewChemistry(backgroundNO2 float64) Chemistry {
	b := rombergA + rombergC*rombergB - backgroundNO2
	return Chemistry{(math.Sqrt(b*b+4*rombergC*rombergB*backgroundNO2) - b) / (2 * rombergC)}
}

// NO2 returns the total, background included. The fit passes a share of 1 near
// zero, so what roads add is held to the NOx that they bring.
func (c Chemistry) NO2(roadNOx float64) float64 {
	background := romberg(c.backgroundNOx)
	total := romberg(c.backgroundNOx + roadNOx)
	if total > background+roadNOx {
		return background + roadNOx
	}
	return total
}

func romberg(nox float64) float64 { return rombergA*nox/(nox+rombergB) + rombergC*nox }

// RoadNOx returns the NOx from roads that would make a total of NO2; below zero
// for a total under the background.
func (c Chemistry) RoadNOx(no2 float64) float64 {
	return NewChemistry(no2).backgroundNOx - c.backgroundNOx
}
