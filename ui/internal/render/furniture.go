package render

import (
	"image"
	"image/draw"
	"math"
	"strconv"

	"github.com/paulmach/orb"
)

// A Legend explains a scale.
type Legend struct {
	// Title gives the quantity and its unit, and Note its period and basis.
	Title, Note string
	Scale       Scale
	// Ticks label the scale's stops.
	Ticks []string
	// Low and High, if set, say what the two ends mean.
	Low, High string
}

const margin = 12

func (s *surface) card(b orb.Bound) {
	x, y, width, height := b.Min[0], b.Min[1], b.Max[0]-b.Min[0], b.Max[1]-b.Min[1]
	s.rounded(x, y, width, height, 7, s.palette.Rule)
	s.rounded(x+1, y+1, width-2, height-2, 6, s.palette.Paper)
}

const legendPad = 14

func (s *surface) legendStyles() (title, note, tick style) {
	return style{size: 13, bold: true, color: s.palette.Ink}, style{size: 11.5, color: s.palette.Muted}, style{size: 11.5, align: 0.5, color: s.palette.Ink}
}

func (s *surface) legendBox(l *Legend) orb.Bound {
	title, note, tick := s.legendStyles()
	inner, height := max(240, s.measure(l.Title, title), s.measure(l.Note, note)), 90.0
	for _, text := range l.Ticks {
		inner = max(inner, (s.measure(text, tick)+8)*float64(len(l.Ticks)))
	}
	if l.Low != "" {
		height += 16
	}
	return orb.Bound{Min: orb.Point{margin, s.view.Height - margin - height}, Max: orb.Point{margin + inner + 2*legendPad, s.view.Height - margin}}
}

func (s *surface) legend(l *Legend) {
	const bar = 12.0
	title, note, tick := s.legendStyles()
	b := s.legendBox(l)
	x, y, inner := b.Min[0]+legendPad, b.Min[1], b.Max[0]-b.Min[0]-2*legendPad
	s.card(b)
	s.text(l.Title, x, y+23, title)
	s.text(l.Note, x, y+40, note)

	// The bar is inset so that the end ticks can stand under their stops.
	inset := max(s.measure(l.Ticks[0], tick), s.measure(l.Ticks[len(l.Ticks)-1], tick)) / 2
	left, length := x+inset, inner-2*inset
	s.rounded(x, y+49, inner, bar, 0, s.palette.Land)
	box := s.box(orb.Bound{Min: s.scaled(orb.Point{x, y + 49}), Max: s.scaled(orb.Point{x + inner - 0.5, y + 48.5 + bar})})
	for px := box.Min.X; px < box.Max.X; px++ {
		shade := l.Scale.Ramp[int(255*min(max((float64(px)/s.view.Density-left)/length, 0), 1))]
		for py := box.Min.Y; py < box.Max.Y; py++ {
			blend(s.img.Pix[s.img.PixOffset(px, py):], shade, uint32(shade.A))
		}
	}
	for i, text := range l.Ticks {
		at := left + length*float64(i)/float64(len(l.Ticks)-1)
		s.rounded(at-0.5, y+49+bar, 1, 3, 0, s.palette.Muted)
		s.text(text, at, y+78, tick)
	}
	if l.Low != "" {
		s.text(l.Low, x, y+95, style{size: 11.5, bold: true, color: s.palette.Accent})
		s.text(l.High, x+inner, y+95, style{size: 11.5, bold: true, align: 1, color: s.palette.Worse})
	}
}

// A KeyEntry says what a symbol stands for.
type KeyEntry struct {
	Mark Mark
	Text string
}

const keyRow, keySize = 20, 12

// keyBox is at the top left, unless that is covered or the legend's place is free.
func (s *surface) keyBox(o *Overlay) orb.Bound {
	entries, width := o.Key, 0.0
	for _, e := range entries {
		width = max(width, s.measure(e.Text, style{size: keySize}))
	}
	top, height := float64(margin), float64(keyRow*len(entries)+12)
	switch {
	case o.KeyInPlaceOfLegend, o.Headroom > 0 && o.Legend == nil:
		top = s.view.Height - margin - height
	case o.Headroom > 0:
		top = s.legendBox(o.Legend).Min[1] - 6 - height
	}
	return orb.Bound{Min: orb.Point{margin, top}, Max: orb.Point{margin + width + 44, top + height}}
}

func (s *surface) key(o *Overlay) {
	if len(o.Key) == 0 {
		return
	}
	box := s.keyBox(o)
	s.card(box)
	st := style{size: keySize, color: s.palette.Ink}
	for i, e := range o.Key {
		y := box.Min[1] + float64(16+keyRow*i)
		e.Mark.At = s.view.Ground(orb.Point{margin + 17, y})
		s.mark(e.Mark)
		s.text(e.Text, margin+31, y+4, st)
	}
}

// roundDown returns the largest of 1, 2, 5, 10, 20 and so on that is not above v.
func roundDown(v float64) float64 {
	power := math.Pow10(int(math.Floor(math.Log10(v) + 1e-9)))
	for _, digit := range []float64{5, 2} {
		if digit*power <= v*(1+1e-9) {
			return digit * power
		}
	}
	return power
}

func (s *surface) scaleBar(miles bool) {
	longest := 130 * s.view.Meters
	unit, name := 1000.0, " km"
	switch {
	case miles && longest >= 1609.344:
		unit, name = 1609.344, " mi"
	case miles:
		unit, name = 0.3048, " ft"
	case longest < 1000:
		unit, name = 1, " m"
	}
	count := roundDown(longest / unit)
	length := count * unit / s.view.Meters
	x, y := s.view.Width-margin-10-length, s.view.Height-margin-10
	s.rounded(x-10, y-24, length+20, 34, 6, Faded(s.palette.Paper, 0.82))
	s.rounded(x, y, length, 2, 0, s.palette.Ink)
	s.rounded(x, y-4, 1.5, 5, 0, s.palette.Ink)
	s.rounded(x+length-1.5, y-4, 1.5, 5, 0, s.palette.Ink)
	s.text(strconv.FormatFloat(count, 'f', -1, 64)+name, x+length/2, y-7, style{size: 12, align: 0.5, color: s.palette.Ink})
}

func (s *surface) credit(text string) {
	if text == "" {
		return
	}
	st := style{size: 10, align: 1, color: s.palette.Ink}
	width := s.measure(text, st) + 8
	s.rounded(s.view.Width-width, s.view.Height-margin, width, margin, 0, Faded(s.palette.Paper, 0.82))
	s.text(text, s.view.Width-4, s.view.Height-2.5, st)
}

func (s *surface) northArrow() {
	x, y := s.view.Width-margin-19, float64(margin)
	s.rounded(x-19, y, 38, 60, 6, Faded(s.palette.Paper, 0.82))
	s.text("N", x, y+18, style{size: 14, bold: true, align: 0.5, color: s.palette.Ink})
	tip, notch := s.scaled(orb.Point{x, y + 23}), s.scaled(orb.Point{x, y + 46})
	s.fillPixels(orb.MultiPolygon{{{tip, s.scaled(orb.Point{x - 9, y + 53}), notch, tip}}}, s.palette.Ink)
	s.fillPixels(orb.MultiPolygon{{{tip, s.scaled(orb.Point{x + 9, y + 53}), notch, tip}}}, s.palette.Muted)
}

// A Caption is the words around a figure's map.
type Caption struct {
	Title, Subtitle, Footer string
}

// The units that Frame adds above and below a map.
const (
	HeaderHeight = 68
	FooterHeight = 28
)

// Frame returns a page of the given size with a map under its title.
func Frame(size image.Point, density float64, mapImage *image.RGBA, c Caption, palette Palette, fonts *Fonts) *image.RGBA {
	page := image.NewRGBA(image.Rectangle{Max: size})
	width, height := float64(size.X)/density, float64(size.Y)/density
	s := &surface{img: page, clip: page.Rect, view: View{Density: density}, fonts: fonts, palette: palette}
	s.clear(palette.Paper)
	draw.Draw(page, mapImage.Rect.Add(image.Pt(0, int(math.Round(HeaderHeight*density)))), mapImage, image.Point{}, draw.Src)
	s.rounded(0, HeaderHeight-1, width, 1, 0, palette.Rule)
	s.rounded(0, height-FooterHeight, width, 1, 0, palette.Rule)
	fit := func(text string, y float64, st style) {
		st.size *= min(1, (width-32)/s.measure(text, st))
		s.text(text, 16, y, st)
	}
	fit(c.Title, 32, style{size: 22, bold: true, color: palette.Ink})
	fit(c.Subtitle, 54, style{size: 14, color: palette.Muted})
	fit(c.Footer, height-10, style{size: 11.5, color: palette.Muted})
	return page
}
