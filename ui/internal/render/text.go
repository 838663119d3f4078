package render

import (
	"image"
	"image/color"
	"math"
	"slices"
	"strings"

	"codeberg.org/go-fonts/liberation/liberationsansbold"
	"codeberg.org/go-fonts/liberation/liberationsansregular"
	"github.com/paulmach/orb"
	"golang.org/x/image/font"
	"golang.org/x/image/font/opentype"
	"golang.org/x/image/math/fixed"
)

// Fonts draws text, and remembers what it drew. It is not safe for concurrent use.
type Fonts struct {
	regular, bold *opentype.Font
	drawn         map[textKey]*drawnText
}

type textKey struct {
	text   string
	pixels float64
	bold   bool
}

// A drawnText's masks are placed about the start of its baseline.
type drawnText struct {
	width      float64
	mask, halo *image.Alpha
}

// NewFonts reads a regular and a bold TrueType font.
func NewFonts(regular, bold []byte) (*Fonts, error) {
	f := &Fonts{drawn: map[textKey]*drawnText{}}
	var err error
	if f.regular, err = opentype.Parse(regular); err == nil {
		f.bold, err = opentype.Parse(bold)
	}
	return f, err
}

// FigureFonts returns the fonts of exported figures.
func FigureFonts() (*Fonts, error) {
	return NewFonts(liberationsansregular.TTF, liberationsansbold.TTF)
}

func (f *Fonts) draw(key textKey) *drawnText {
	if t := f.drawn[key]; t != nil {
		return t
	}
	// Not every font has a minus sign, but all have a dash of its width.
	text := strings.ReplaceAll(key.text, "−", "–")
	typeface := f.regular
	if key.bold {
		typeface = f.bold
	}
	t := &drawnText{mask: new(image.Alpha)}
	if face, err := opentype.NewFace(typeface, &opentype.FaceOptions{Size: key.pixels, DPI: 72}); err == nil {
		face := unkerned{face}
		t.width = float64(font.MeasureString(face, text)) / 64
		margin := int(key.pixels/3) + 2
		t.mask = image.NewAlpha(image.Rect(-margin, -int(key.pixels)-margin, int(t.width)+margin, 2*margin))
		(&font.Drawer{Dst: t.mask, Src: image.Opaque, Face: face, Dot: fixed.P(0, 0)}).DrawString(text)
	}
	if len(f.drawn) > 2000 {
		clear(f.drawn)
	}
	f.drawn[key] = t
	return t
}

// unkerned leaves kerning out: the opentype package scales it wrongly, and
// letters would collide.
type unkerned struct{ font.Face }

func (unkerned) Kern(_, _ rune) fixed.Int26_6 { return 0 }

// haloOf thickens a mask by a radius.
func haloOf(mask *image.Alpha, radius float64) *image.Alpha {
	halo := image.NewAlpha(mask.Rect)
	const directions = 16
	for i := range directions {
		sin, cos := math.Sincos(2 * math.Pi * float64(i) / directions)
		shift := int(math.Round(radius*sin))*mask.Stride + int(math.Round(radius*cos))
		for j := max(0, -shift); j < min(len(mask.Pix), len(mask.Pix)-shift); j++ {
			halo.Pix[j+shift] = max(halo.Pix[j+shift], mask.Pix[j])
		}
	}
	return halo
}

// A style is how a text is set. Align is 0 for left, 0.5 for center, 1 for right.
type style struct {
	size, align float64
	bold, halo  bool
	color       color.NRGBA
}

func (s *surface) measure(text string, st style) float64 {
	return s.fonts.draw(textKey{text, st.size * s.view.Density, st.bold}).width / s.view.Density
}

// text sets a line on a baseline, in units.
func (s *surface) text(text string, x, y float64, st style) {
	t := s.fonts.draw(textKey{text, st.size * s.view.Density, st.bold})
	origin := image.Pt(int(math.Round(x*s.view.Density-st.align*t.width)), int(math.Round(y*s.view.Density)))
	if st.halo {
		if t.halo == nil {
			t.halo = haloOf(t.mask, 0.13*st.size*s.view.Density)
		}
		s.stencil(t.halo, origin, Faded(s.palette.Land, 0.85))
	}
	s.stencil(t.mask, origin, st.color)
}

func (s *surface) stencil(mask *image.Alpha, origin image.Point, c color.NRGBA) {
	box := mask.Rect.Add(origin).Intersect(s.clip)
	for y := box.Min.Y; y < box.Max.Y; y++ {
		s.tint(image.Rect(box.Min.X, y, box.Max.X, y+1), mask.Pix[mask.PixOffset(box.Min.X-origin.X, y-origin.Y):], c)
	}
}

// labels sets each label that is wholly in view, where it covers neither
// taken space, an earlier label nor a mark. It moves one a little to that end.
func (s *surface) labels(labels []Label, marks []Mark, taken []orb.Bound) {
	for _, l := range labels {
		at := s.view.Screen(l.At)
		if at[0] < 0 || at[1] < 0 || at[0] > s.view.Width || at[1] > s.view.Height {
			continue
		}
		st := style{size: l.Size, align: 0.5, bold: l.Bold, halo: true, color: l.Color}
		half := s.measure(l.Text, st) / 2
		for _, drop := range []float64{l.Drop, -l.Drop, l.Drop + l.Size, l.Drop - l.Size} {
			b := orb.Bound{Min: orb.Point{at[0] - half, at[1] + drop - l.Size/2}, Max: orb.Point{at[0] + half, at[1] + drop + l.Size/2}}
			if b.Min[0] < 2 || b.Min[1] < 2 || b.Max[0] > s.view.Width-2 || b.Max[1] > s.view.Height-2 ||
				slices.ContainsFunc(taken, b.Intersects) ||
				slices.ContainsFunc(marks, func(m Mark) bool { return b.Pad(m.Radius - 1).Contains(s.view.Screen(m.At)) }) {
				continue
			}
			taken = append(taken, b.Pad(l.Room+2))
			s.text(l.Text, at[0], at[1]+drop+0.35*l.Size, st)
			break
		}
	}
}
