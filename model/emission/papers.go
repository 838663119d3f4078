package emission

import "math"

// A Mode is a row of Table 5 of Afandizadeh and Abdolmanafi (2016).
type Mode int

// The modes.
const (
	ByCar Mode = iota
	ByTaxi
	ByBus
)

// table5 holds a, b, c and d of the paper's equation 32, for CO, HC and NOx. The
// car's b for CO is printed without its minus, which its Table 1 needs.
var table5 = [...][3][4]float64{
	ByCar:  {{32.58, -0.574, 0.004, 310.3}, {0.901, -0.008, 0, 63.68}, {0.843, 0.017, 0, 0}},
	ByTaxi: {{-46.67, 0.708, -0.003, 1410}, {3.153, -0.058, 0, 0}, {0.850, 0.003, 0, 26.56}},
	ByBus:  {{19.43, -0.330, 0.001, 0}, {10.12, -0.077, 0, 0}, {-82.76, 1.902, -0.011, 1383}},
}

// afandizadeh returns g/km at a speed in km/h. Curves that dip below zero are held there.
func afandizadeh(m Mode, speed float64) (co, hc, nox float64) {
	v := min(max(speed, 5), 130)
	at := func(c [4]float64) float64 { return max(0, c[0]+c[1]*v+c[2]*v*v+c[3]/v) }
	return at(table5[m][0]), at(table5[m][1]), at(table5[m][2])
}

// PaperWeights are those of the paper's equation 40.
func PaperWeights() Amounts { return Amounts{CO: 0.19, VOC: 0.21, NOx: 0.6} }

// Weighted returns the paper's weighted sum of CO, HC and NOx in g/km, at a speed in km/h.
func Weighted(m Mode, speed float64) float64 {
	co, hc, nox := afandizadeh(m, speed)
	weights := PaperWeights()
	return weights[CO]*co + weights[VOC]*hc + weights[NOx]*nox
}

// sugawara returns the g/km of CO of Sugawara and Niemeier (2002), as in equation
// 1.1 of Rodríguez Román (2015). Its polynomial runs away above 70 mph, and is held there.
func sugawara(speed float64) float64 {
	const mile = 1.609344
	y := min(max(speed/mile, 2), 70) - 16
	return math.Exp(1.8+y*(-0.05627+y*(2.1e-3+y*(-7.6e-5+y*1.2e-6)))) / mile
}
