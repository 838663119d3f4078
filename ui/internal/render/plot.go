package render

import (
	"math"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/project"
)

// A Plot is marks and lines on two axes. Their places are in the axes' own units, and those
// beyond the range are left out.
type Plot struct {
	Range          orb.Bound
	XLabel, YLabel string
	// Tick writes a value on an axis.
	Tick func(value float64, decimals int) string
	// XTick, if set, takes its place along x, where the ticks are then one of XSteps apart.
	XTick         func(float64) string
	XSteps        []float64
	Width, Height float64
	Shade         Area
	Lines         []Line
	Marks         []Mark
	Labels        []Label
}

// ticks returns the round values along an axis, and their texts.
func (p Plot) ticks(axis int) (values []float64, texts []string) {
	low, high := p.Range.Min[axis], p.Range.Max[axis]
	if axis == 0 && p.XTick != nil {
		step := p.XSteps[0]
		for _, wider := range p.XSteps {
			if (high-low)/step > (p.Width-60)/46 {
				step = wider
			}
		}
		for k := math.Ceil(low / step); k*step <= high; k++ {
			values, texts = append(values, k*step), append(texts, p.XTick(k*step))
		}
		return values, texts
	}
	step := roundDown((high - low) / [...]float64{2.2, min(3, p.Height/75)}[axis])
	for k := math.Ceil(low / step); k*step <= high && len(values) < 10; k++ {
		values, texts = append(values, k*step), append(texts, p.Tick(k*step, max(0, -int(math.Floor(math.Log10(step)+1e-9)))))
	}
	return values, texts
}

// area is where the data goes, with y upward.
func (p Plot) area() orb.Bound {
	_, texts := p.ticks(1)
	longest := 0
	for _, text := range texts {
		longest = max(longest, len([]rune(text)))
	}
	below := 42.0
	if p.XLabel == "" {
		below = 24
	}
	return orb.Bound{Min: orb.Point{12 + 6.2*float64(longest), below}, Max: orb.Point{p.Width - 12, p.Height - 26}}
}

func (p Plot) place(area orb.Bound, value orb.Point) (at orb.Point) {
	for k := range at {
		at[k] = area.Min[k] + (area.Max[k]-area.Min[k])*(value[k]-p.Range.Min[k])/(p.Range.Max[k]-p.Range.Min[k])
	}
	return at
}

// Screen returns where a value is drawn, from the top left.
func (p Plot) Screen(value orb.Point) orb.Point {
	at := p.place(p.area(), value)
	return orb.Point{at[0], p.Height - at[1]}
}

// Value is the inverse of Screen, held to the range.
func (p Plot) Value(at orb.Point) (value orb.Point) {
	area := p.area()
	for k, v := range [...]float64{at[0], p.Height - at[1]} {
		value[k] = p.Range.Min[k] + (p.Range.Max[k]-p.Range.Min[k])*min(max((v-area.Min[k])/(area.Max[k]-area.Min[k]), 0), 1)
	}
	return value
}

// AddTo implements Chart. It needs a range with a width and a height.
func (p Plot) AddTo(sheet *Sheet, x, y, width, height float64) {
	p.Width, p.Height = width, height
	palette := sheet.Palette
	area := p.area()
	o := Overlay{Labels: []Label{
		{At: orb.Point{p.Width / 2, 10}, Text: p.XLabel, Size: 11.5, Bold: true, Color: palette.Ink},
		{At: orb.Point{p.Width / 2, p.Height - 11}, Text: p.YLabel, Size: 11.5, Bold: true, Color: palette.Ink},
	}}
	for axis := range 2 {
		values, texts := p.ticks(axis)
		for i, value := range values {
			from, to := area.Min, area.Max
			from[axis] = p.place(area, orb.Point{value, value})[axis]
			to[axis] = from[axis]
			label := [...]orb.Point{{from[0], from[1] - 13.5}, {from[0] - 7 - 3.1*float64(len([]rune(texts[i]))), from[1]}}[axis]
			o.Lines, o.Labels = append(o.Lines, Line{Path: orb.LineString{from, to}, Width: 0.8, Color: palette.Rule}), append(o.Labels, Label{At: label, Text: texts[i], Size: 11, Color: palette.Muted})
		}
	}
	if shade := p.Shade; shade.Shape != nil {
		shade.Shape = project.MultiPolygon(shade.Shape.Clone(), func(value orb.Point) orb.Point { return p.place(area, value) })
		o.Areas = []Area{shade}
	}
	for _, line := range p.Lines {
		var path orb.LineString
		for _, value := range line.Path {
			at := p.place(area, value)
			path = append(path, orb.Point{min(max(at[0], area.Min[0]), area.Max[0]), min(max(at[1], area.Min[1]), area.Max[1])})
		}
		if line.Path = path; len(path) > 1 {
			o.Lines = append(o.Lines, line)
		}
	}
	for _, mark := range p.Marks {
		if p.Range.Contains(mark.At) {
			mark.At = p.place(area, mark.At)
			o.Marks = append(o.Marks, mark)
		}
	}
	for _, label := range p.Labels {
		if p.Range.Contains(label.At) {
			label.At = p.place(area, label.At)
			half := sheet.Fonts.Measure(label.Text, Style{Size: label.Size, Bold: label.Bold}) / 2
			label.At[0] = min(max(label.At[0], area.Min[0]+half+3), width-half-3)
			o.Labels = append(o.Labels, label)
		}
	}
	sheet.Map(x, y, View{Center: orb.Point{width / 2, height / 2}, Meters: 1, Width: width, Height: height}, nil, &o)
}
