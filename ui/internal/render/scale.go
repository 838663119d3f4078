package render

import (
	"image/color"
	"math"
)

// A Ramp is a run of colors.
type Ramp [256]color.NRGBA

// RGB returns the opaque color written as 0xRRGGBB.
func RGB(hex uint32) color.NRGBA {
	return color.NRGBA{uint8(hex >> 16), uint8(hex >> 8), uint8(hex), 255}
}

// Faded returns a color with its opacity scaled.
func Faded(c color.NRGBA, opacity float64) color.NRGBA {
	c.A = uint8(float64(c.A)*opacity + 0.5)
	return c
}

// Sequential runs through colors given in order of lightness, placed so that
// lightness changes evenly: it then reads the same to a color-blind eye and in
// gray. Its low end fades out, to let the ground show.
func Sequential(colors ...uint32) *Ramp {
	var r Ramp
	run := inLab(colors)
	for i := range r {
		t := float64(i) / 255
		r[i] = Faded(evenly(run, t), min(1, t/0.14))
	}
	return &r
}

// Diverging joins two runs of colors, each given from the middle outward.
func Diverging(below, above []uint32) *Ramp {
	var r Ramp
	low, high := inLab(below), inLab(above)
	for i := range r {
		t, side := (float64(i)-127.5)/127.5, high
		if t < 0 {
			t, side = -t, low
		}
		r[i] = Faded(evenly(side, t), min(1, max(0, t-0.01)/0.16))
	}
	return &r
}

func inLab(colors []uint32) (run [][3]float64) {
	for _, c := range colors {
		run = append(run, toLab(RGB(c)))
	}
	return run
}

func evenly(colors [][3]float64, t float64) color.NRGBA {
	first, last := colors[0], colors[len(colors)-1]
	for i := 1; ; i++ {
		a, b := colors[i-1], colors[i]
		if u := (first[0] + t*(last[0]-first[0]) - a[0]) / (b[0] - a[0]); u <= 1 || i == len(colors)-1 {
			return fromLab([3]float64{a[0] + u*(b[0]-a[0]), a[1] + u*(b[1]-a[1]), a[2] + u*(b[2]-a[2])})
		}
	}
}

// toLab converts to Oklab (Ottosson, 2020).
func toLab(c color.NRGBA) [3]float64 {
	linear := func(v uint8) float64 {
		if v <= 10 {
			return float64(v) / 255 / 12.92
		}
		return math.Pow((float64(v)/255+0.055)/1.055, 2.4)
	}
	r, g, b := linear(c.R), linear(c.G), linear(c.B)
	l := math.Cbrt(0.412221*r + 0.536333*g + 0.051446*b)
	m := math.Cbrt(0.211903*r + 0.680700*g + 0.107397*b)
	s := math.Cbrt(0.088302*r + 0.281719*g + 0.629979*b)
	return [3]float64{0.210454*l + 0.793618*m - 0.004072*s, 1.977998*l - 2.428592*m + 0.450594*s, 0.025904*l + 0.782772*m - 0.808676*s}
}

func fromLab(c [3]float64) color.NRGBA {
	cube := func(v float64) float64 { return v * v * v }
	l := cube(c[0] + 0.396338*c[1] + 0.215804*c[2])
	m := cube(c[0] - 0.105561*c[1] - 0.063854*c[2])
	s := cube(c[0] - 0.089484*c[1] - 1.291486*c[2])
	encode := func(v float64) uint8 {
		if v = min(max(v, 0), 1); v <= 0.0031308 {
			return uint8(255*12.92*v + 0.5)
		}
		return uint8(255*(1.055*math.Pow(v, 1/2.4)-0.055) + 0.5)
	}
	return color.NRGBA{
		encode(4.076742*l - 3.307712*m + 0.230970*s), encode(-1.268438*l + 2.609757*m - 0.341319*s),
		encode(-0.004196*l - 0.703419*m + 1.707615*s), 255,
	}
}

// A Scale gives values their colors. Its stops, two or more, rise, and lie
// evenly along the ramp.
type Scale struct {
	Stops []float64
	Ramp  *Ramp
}

// Position returns where a value lies on the ramp, from 0 to 1.
func (s Scale) Position(v float64) float64 {
	if above := v > s.Stops[0]; !above {
		return 0
	}
	for i := 1; i < len(s.Stops); i++ {
		if v < s.Stops[i] {
			return (float64(i-1) + (v-s.Stops[i-1])/(s.Stops[i]-s.Stops[i-1])) / float64(len(s.Stops)-1)
		}
	}
	return 1
}

// Color returns a value's color.
func (s Scale) Color(v float64) color.NRGBA { return s.Ramp[int(255*s.Position(v)+0.5)] }
