package render

import "image/color"

// Bars is a chart of values that lie to the left and the right of zero.
type Bars struct {
	Title string
	Rows  []Bar
}

// A Bar runs from zero to its value. With Range set it runs from Low to High, and the value is a dot on it.
type Bar struct {
	Label, Text      string
	Value, Low, High float64
	Range            bool
	Color            color.NRGBA
}

// BarHeight is what a row of Bars, or their title, takes if there is room.
const BarHeight = 26

// AddTo implements Chart.
func (b Bars) AddTo(sheet *Sheet, x, y, width, height float64) {
	const pad = 10
	p := sheet.Palette
	if b.Title != "" {
		sheet.Fitted(b.Title, x, y+16, width, Style{Size: 13.5, Bold: true, Color: p.Ink})
		y, height = y+BarHeight, height-BarHeight
	}
	step := min(height/float64(max(len(b.Rows), 1)), 1.8*BarHeight)
	label := Style{Size: min(13, 0.8*step), Align: 1, Color: p.Ink}
	var labels, texts, low, high float64
	for _, row := range b.Rows {
		labels, texts = max(labels, sheet.Fonts.Measure(row.Label, label)), max(texts, sheet.Fonts.Measure(row.Text, label))
		low, high = min(low, row.Value, row.Low), max(high, row.Value, row.High)
	}
	labels = min(labels, 0.42*width)
	at := func(v float64) float64 {
		return x + labels + pad + (width-labels-texts-2*pad)*(v-low)/max(high-low, 1e-12)
	}
	sheet.Box(at(0)-0.5, y, 1, step*float64(len(b.Rows)), 0, p.Muted)
	for i, row := range b.Rows {
		middle, thick := y+step*(float64(i)+0.5), min(0.62*step, 22)
		sheet.Text(sheet.Fonts.Cut(row.Label, label, labels), x+labels, middle+0.35*label.Size, label)
		sheet.Text(row.Text, x+width, middle+0.35*label.Size, label)
		if row.Range {
			sheet.Box(at(row.Low), middle-thick/2, at(row.High)-at(row.Low), thick, 0, Faded(row.Color, 0.35))
			sheet.Mark(at(row.Value), middle, Mark{Radius: 6, Fill: row.Color, Edge: p.Paper})
		} else {
			sheet.Box(at(min(row.Value, 0)), middle-thick/2, at(max(row.Value, 0))-at(min(row.Value, 0)), thick, 0, row.Color)
		}
	}
}

// A Grid is charts side by side, row after row.
type Grid struct {
	Columns int
	Charts  []Chart
}

// AddTo implements Chart.
func (g Grid) AddTo(sheet *Sheet, x, y, width, height float64) {
	const gap = 18
	rows := (len(g.Charts) + g.Columns - 1) / g.Columns
	width, height = (width+gap)/float64(g.Columns), (height+gap)/float64(rows)
	for i, c := range g.Charts {
		c.AddTo(sheet, x+width*float64(i%g.Columns), y+height*float64(i/g.Columns), width-gap, height-gap)
	}
}
