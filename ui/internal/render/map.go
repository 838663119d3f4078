package render

import (
	"image"
	"image/color"
	"math"
	"runtime"
	"sync"

	"github.com/paulmach/orb"

	"tollscape/geo"
)

// A Palette colors what is not data.
type Palette struct {
	Dark                    bool
	Land, Water, Park, Road color.NRGBA
	Ink, Muted, Paper, Rule color.NRGBA
	Accent, Worse, Fault    color.NRGBA
	Candidate, Halo, Trace  color.NRGBA
	Queue                   color.NRGBA
}

// The palettes. Accent also stands for better.
var (
	Light = Palette{
		Land: RGB(0xf5f5f1), Water: RGB(0xcde1ee), Park: RGB(0xd9e9d0), Road: RGB(0x39404d),
		Ink: RGB(0x1f2733), Muted: RGB(0x636d7b), Paper: RGB(0xffffff), Rule: RGB(0xd8dde4),
		Accent: RGB(0x1a5fd6), Worse: RGB(0xbb5200), Fault: RGB(0xd11a2a),
		Candidate: RGB(0x00957a), Halo: RGB(0xb9d2fa), Trace: RGB(0x6a2c91), Queue: RGB(0x00857c),
	}
	Dark = Palette{
		Dark: true, Land: RGB(0x14171d), Water: RGB(0x1c3347), Park: RGB(0x1a2a20), Road: RGB(0xc3cad6),
		Ink: RGB(0xe9edf3), Muted: RGB(0x9aa4b2), Paper: RGB(0x242a33), Rule: RGB(0x3a424e),
		Accent: RGB(0x6ea8ff), Worse: RGB(0xffa04d), Fault: RGB(0xff6470),
		Candidate: RGB(0x3fd6b4), Halo: RGB(0x2c4a78), Trace: RGB(0xd6a8ff), Queue: RGB(0x35e0d0),
	}
)

// Ground is the costly part of a map, drawn in the order of its fields.
type Ground struct {
	Land  color.NRGBA
	Under []Area
	Heat  *geo.Raster
	Scale Scale
	// Tiles, of the view's size in pixels, shows through the heat. DarkTiles turns its light and dark around.
	Tiles     *image.NRGBA
	DarkTiles bool
	Over      []Area
	// Roads share one color, and do not darken where they overlap.
	Roads     []Line
	RoadColor color.NRGBA
	Lines     []Line
	Dots      []Mark
}

// Overlay is the part of a map that follows the pointer, drawn over the ground
// in the order of its fields.
type Overlay struct {
	Areas  []Area
	Lines  []Line
	Labels []Label
	Marks  []Mark
	Legend *Legend
	Key    []KeyEntry
	// KeyInPlaceOfLegend puts the key at the lower left, and leaves the legend out.
	KeyInPlaceOfLegend bool
	// Credit stands at the foot.
	Credit string
	// Headroom is the band at the top that labels keep out of.
	Headroom float64
	// ScaleBar and NorthArrow add those; Miles sets the bar's unit.
	ScaleBar, NorthArrow, Miles bool
}

// An Area is a filled shape.
type Area struct {
	Shape orb.MultiPolygon
	Fill  color.NRGBA
}

// A Line is a stroked path, which may be offset to its right.
type Line struct {
	Path          orb.LineString
	Width, Offset float64
	Color         color.NRGBA
}

// A Mark is a symbol at a point.
type Mark struct {
	At         orb.Point
	Shape      Shape
	Radius     float64
	Fill, Edge color.NRGBA
	// Letter is set on it, in the color of its edge, in an overlay.
	Letter string
}

// A Shape is the outline of a Mark.
type Shape int

// The shapes.
const (
	Circle Shape = iota
	Square
	Diamond
	Cross
)

// A Label is text at a point. One that would cover an earlier label is left out.
type Label struct {
	At    orb.Point
	Text  string
	Size  float64
	Bold  bool
	Color color.NRGBA
	// Drop moves the text down, clear of a mark.
	Drop float64
	// Room is the space that later labels must leave around it.
	Room float64
}

// DrawGround draws into a new image, on all cores.
func DrawGround(view View, g *Ground) *image.RGBA {
	img := image.NewRGBA(view.Pixels())
	positions := g.positions()
	bands, height := runtime.GOMAXPROCS(0), img.Rect.Dy()
	var group sync.WaitGroup
	for band := range bands {
		clip := image.Rect(0, height*band/bands, img.Rect.Dx(), height*(band+1)/bands)
		group.Go(func() {
			if !clip.Empty() {
				(&surface{img: img, clip: clip, view: view}).ground(g, positions)
			}
		})
	}
	group.Wait()
	return img
}

// positions returns the heat as places on its ramp, from 0 to 255.
func (g *Ground) positions() *geo.Raster {
	if g.Heat == nil {
		return nil
	}
	positions := geo.NewRaster(g.Heat.Grid)
	for i, v := range g.Heat.Values {
		positions.Values[i] = float32(255 * g.Scale.Position(float64(v)))
	}
	return positions
}

func (s *surface) ground(g *Ground, positions *geo.Raster) {
	s.clear(g.Land)
	for _, a := range g.Under {
		s.area(a)
	}
	if positions != nil {
		s.heat(positions, g.Scale.Ramp)
	}
	if g.Tiles != nil {
		s.shade(g.Tiles, g.DarkTiles)
	}
	for _, a := range g.Over {
		s.area(a)
	}
	s.union(g.Roads, g.RoadColor)
	for i := range g.Lines {
		s.line(&g.Lines[i])
	}
	for _, m := range g.Dots {
		s.mark(m)
	}
}

// shade darkens the map where a basemap is dark, mostly in gray, so that the heat keeps its colors.
func (s *surface) shade(tiles *image.NRGBA, dark bool) {
	for i := s.clip.Min.Y * s.img.Stride; i < s.clip.Max.Y*s.img.Stride; i += 4 {
		tile, pixel := tiles.Pix[i:i+4], s.img.Pix[i:i+3]
		gray := (3*int(tile[0]) + 6*int(tile[1]) + int(tile[2])) / 10
		for c, value := range pixel {
			ink := max(0, 242-(2*gray+int(tile[c]))/3) * int(tile[3]) / 255 * 2 / 3
			if pixel[c] = uint8(int(value) * (255 - ink) / 255); dark {
				pixel[c] = value + uint8((255-int(value))*max(0, 242-gray)*int(tile[3])/(255*255*2))
			}
		}
	}
}

func (s *surface) heat(positions *geo.Raster, ramp *Ramp) {
	locate := func(x, y int) (col, row float64) {
		return positions.Locate(s.view.Ground(orb.Point{(float64(x) + 0.5) / s.view.Density, (float64(y) + 0.5) / s.view.Density}))
	}
	col0, _ := locate(0, 0)
	step := s.view.Meters / s.view.Density / positions.Cell
	line := make([]float32, positions.Cols)
	for y := s.clip.Min.Y; y < s.clip.Max.Y; y++ {
		_, row := locate(0, y)
		if row < 0 || row >= float64(positions.Rows-1) {
			continue
		}
		south, up := positions.Values[int(row)*positions.Cols:], float32(row-math.Floor(row))
		for c := range line {
			line[c] = south[c] + up*(south[c+positions.Cols]-south[c])
		}
		pixels := s.img.Pix[y*s.img.Stride:]
		for x := range s.clip.Max.X {
			col := col0 + float64(x)*step
			if c := int(col); col >= 0 && c+1 < len(line) {
				shade := ramp[uint8(line[c]+float32(col-float64(c))*(line[c+1]-line[c])+0.5)]
				blend(pixels[4*x:], shade, uint32(shade.A))
			}
		}
	}
}

// DrawOverlay draws over an image of the view.
func DrawOverlay(img *image.RGBA, view View, o *Overlay, palette Palette, fonts *Fonts) {
	s := &surface{img: img, clip: img.Rect, view: view, fonts: fonts, palette: palette}
	for _, a := range o.Areas {
		s.area(a)
	}
	for i := range o.Lines {
		s.line(&o.Lines[i])
	}
	legend := o.Legend != nil && !o.KeyInPlaceOfLegend
	taken := []orb.Bound{{Max: orb.Point{view.Width, o.Headroom}}}
	if legend {
		taken = append(taken, s.legendBox(o.Legend))
	}
	if o.ScaleBar {
		taken = append(taken, orb.Bound{Min: orb.Point{view.Width - 150, view.Height - 50}, Max: orb.Point{view.Width, view.Height}})
	}
	if len(o.Key) > 0 {
		taken = append(taken, s.keyBox(o))
	}
	s.labels(o.Labels, o.Marks, taken)
	for _, m := range o.Marks {
		s.mark(m)
	}
	if legend {
		s.legend(o.Legend)
	}
	s.key(o)
	if o.ScaleBar {
		s.scaleBar(o.Miles)
	}
	s.credit(o.Credit)
	if o.NorthArrow {
		s.northArrow()
	}
}

// Reframe returns a new image of a view, filled from an image of another. It
// stands in while the ground is drawn again, and fades toward the land by a
// share from 0 to 1.
func Reframe(img *image.RGBA, from, to View, land color.NRGBA, fade float64) *image.RGBA {
	out := image.NewRGBA(to.Pixels())
	if from == to && img != nil {
		copy(out.Pix, img.Pix)
	} else {
		(&surface{img: out, clip: out.Rect}).clear(land)
		if img != nil {
			resample(out, img, from, to)
		}
	}
	if opacity := uint32(255 * fade); opacity > 0 {
		for i := 0; i < len(out.Pix); i += 4 {
			blend(out.Pix[i:], land, opacity)
		}
	}
	return out
}

func resample(out, img *image.RGBA, from, to View) {
	corner := from.Screen(to.Ground(orb.Point{}))
	step := to.Meters / to.Density / (from.Meters / from.Density)
	source := func(axis, i int) int { return int(math.Floor(corner[axis]*from.Density + (float64(i)+0.5)*step)) }
	columns := make([]int, out.Rect.Dx())
	for x := range columns {
		columns[x] = source(0, x)
	}
	for y := range out.Rect.Dy() {
		if row := source(1, y); row >= 0 && row < img.Rect.Dy() {
			in, pixels := img.Pix[row*img.Stride:], out.Pix[y*out.Stride:]
			for x, column := range columns {
				if column >= 0 && column < img.Rect.Dx() {
					*(*[4]uint8)(pixels[4*x:]) = [4]uint8(in[4*column:])
				}
			}
		}
	}
}
