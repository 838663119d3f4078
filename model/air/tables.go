package air

import "math"

const (
	// marksPerOctave is two to the power of the mantissa bits that index a ruler.
	markBits       = 4
	marksPerOctave = 1 << markBits
	marks          = 32 * marksPerOctave // from nearest to a million km
)

// A ruler tabulates the logarithm of the distance downwind, and the crosswind
// spread there. The bits of a distance are its own index.
type ruler [marks + 1]struct{ logX, sigmaY float64 }

func newRuler(p *plume) *ruler {
	r := new(ruler)
	for i := range r {
		x := math.Ldexp(nearest*(1+float64(i%marksPerOctave)/marksPerOctave), i/marksPerOctave)
		r[i].logX, r[i].sigmaY = math.Log(x), p.sigmaY(x)
	}
	return r
}

func (r *ruler) at(x float64) (logX, sigmaY float64) {
	const shift, first = 52 - markBits, (1023 - 2) * marksPerOctave // nearest is 2⁻²
	bits := math.Float64bits(x)
	i, f := min(max(int(bits>>shift)-first, 0), marks-1), float64(int64(bits&(1<<shift-1)))/(1<<shift)
	a, b := &r[i], &r[i+1]
	return a.logX + f*(b.logX-a.logX), a.sigmaY + f*(b.sigmaY-a.sigmaY)
}

const (
	bellSteps = 256
	bellReach = 5
)

// A bellTable holds a function from 0 to bellReach, beyond which it is zero.
type bellTable [bellReach*bellSteps + 1]float64

var (
	bells = newBellTable(func(t float64) float64 { return math.Exp(-t * t) })
	tails = newBellTable(math.Erfc)
)

func newBellTable(f func(float64) float64) *bellTable {
	table := new(bellTable)
	for i := range table {
		table[i] = f(float64(i) / bellSteps)
	}
	return table
}

func (table *bellTable) at(t float64) float64 {
	if t >= bellReach {
		return 0
	}
	t *= bellSteps
	i := int(t)
	return table[i] + (t-float64(i))*(table[i+1]-table[i])
}

// bell returns exp(−t²), for t of zero or more.
func bell(t float64) float64 { return bells.at(t) }

// meanBell averages bell from a to b.
func meanBell(a, b float64) float64 {
	h := b - a
	if m := (a + b) / 2; h*h < 0.04 {
		return bell(m) * (1 + (2*m*m-1)*h*h/12)
	}
	return (tails.at(a) - tails.at(b)) * math.SqrtPi / (2 * h)
}
