package emission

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

// Weighted returns the paper's weighted sum of CO, HC and NOx (equation 40) in
// g/km, at a speed in km/h. Curves that dip below zero are held there.
func Weighted(m Mode, speed float64) float64 {
	v, total := min(max(speed, 5), 130), 0.0
	for i, weight := range [...]float64{0.19, 0.21, 0.6} {
		c := table5[m][i]
		total += weight * max(0, c[0]+c[1]*v+c[2]*v*v+c[3]/v)
	}
	return total
}
