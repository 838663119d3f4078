package render

import (
	"image"
	"image/color"
	"image/draw"
	"math"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/clip"
	"github.com/paulmach/orb/project"
	"golang.org/x/image/vector"
)

// A surface draws within a rectangle of an image whose corner is the origin.
// Its methods take points on the ground or in units; those that say so, pixels.
type surface struct {
	img     *image.RGBA
	clip    image.Rectangle
	view    View
	fonts   *Fonts
	palette Palette
	// mask, while set, collects the coverage of strokes in place of their color.
	mask []uint8
}

func (s *surface) pixel(ground orb.Point) orb.Point { return s.scaled(s.view.Screen(ground)) }

func (s *surface) scaled(units orb.Point) orb.Point {
	return orb.Point{units[0] * s.view.Density, units[1] * s.view.Density}
}

// blend lays a color over an opaque pixel, with an opacity from 0 to 255.
func blend(pixel []uint8, c color.NRGBA, opacity uint32) {
	_ = pixel[2]
	rest := 255 - opacity
	pixel[0] = uint8((uint32(c.R)*opacity + uint32(pixel[0])*rest + 127) / 255)
	pixel[1] = uint8((uint32(c.G)*opacity + uint32(pixel[1])*rest + 127) / 255)
	pixel[2] = uint8((uint32(c.B)*opacity + uint32(pixel[2])*rest + 127) / 255)
}

func (s *surface) clear(c color.NRGBA) {
	draw.Draw(s.img, s.clip, image.NewUniform(c), image.Point{}, draw.Src)
}

func (s *surface) area(a Area) {
	if a.Shape.Bound().Intersects(s.view.Bound()) {
		s.fillPixels(project.MultiPolygon(a.Shape.Clone(), s.pixel), a.Fill)
	}
}

// fillPixels fills a shape given in pixels, and may change it.
func (s *surface) fillPixels(shape orb.MultiPolygon, c color.NRGBA) {
	shape = clip.MultiPolygon(orb.Bound{
		Min: orb.Point{float64(s.clip.Min.X), float64(s.clip.Min.Y)}, Max: orb.Point{float64(s.clip.Max.X), float64(s.clip.Max.Y)},
	}, shape)
	if len(shape) == 0 {
		return
	}
	box := s.box(shape.Bound().Pad(1))
	if box.Empty() {
		return
	}
	r := vector.NewRasterizer(box.Dx(), box.Dy())
	for _, polygon := range shape {
		for i, ring := range polygon {
			if len(ring) < 3 {
				continue
			}
			if (ring.Orientation() == orb.CCW) != (i == 0) {
				ring.Reverse() // a hole must wind against its outer ring
			}
			r.MoveTo(float32(ring[0][0])-float32(box.Min.X), float32(ring[0][1])-float32(box.Min.Y))
			for _, p := range ring[1:] {
				r.LineTo(float32(p[0])-float32(box.Min.X), float32(p[1])-float32(box.Min.Y))
			}
			r.ClosePath()
		}
	}
	coverage := image.NewAlpha(r.Bounds())
	r.DrawOp = draw.Src
	r.Draw(coverage, coverage.Rect, image.Opaque, image.Point{})
	s.tint(box, coverage.Pix, c)
}

// tint lays a color over a box, as far as each of its pixels is covered.
func (s *surface) tint(box image.Rectangle, coverage []uint8, c color.NRGBA) {
	for y := range box.Dy() {
		pixels := s.img.Pix[s.img.PixOffset(box.Min.X, box.Min.Y+y):]
		for x, covered := range coverage[y*box.Dx():][:box.Dx()] {
			if covered > 0 {
				blend(pixels[4*x:], c, uint32(covered)*uint32(c.A)/255)
			}
		}
	}
}

// box returns the pixels of the clip that a bound, in pixels, touches.
func (s *surface) box(b orb.Bound) image.Rectangle {
	const far = 1 << 24
	whole := func(v float64) int { return int(math.Floor(min(max(v, -far), far))) }
	return image.Rect(whole(b.Min[0]), whole(b.Min[1]), whole(b.Max[0])+1, whole(b.Max[1])+1).Intersect(s.clip)
}

func (s *surface) union(lines []Line, c color.NRGBA) {
	if len(lines) == 0 {
		return
	}
	s.mask = make([]uint8, s.clip.Dx()*s.clip.Dy())
	for i := range lines {
		s.line(&lines[i])
	}
	s.tint(s.clip, s.mask, c)
	s.mask = nil
}

func (s *surface) line(l *Line) {
	for i := 1; i < len(l.Path); i++ {
		a, b := s.pixel(l.Path[i-1]), s.pixel(l.Path[i])
		if l.Offset != 0 && a != b {
			k := l.Offset * s.view.Density / math.Hypot(b[0]-a[0], b[1]-a[1])
			dx, dy := k*(a[1]-b[1]), k*(b[0]-a[0])
			a, b = orb.Point{a[0] + dx, a[1] + dy}, orb.Point{b[0] + dx, b[1] + dy}
		}
		s.strokePixels(a, b, l.Width*s.view.Density, l.Color)
	}
}

// strokePixels draws a segment with round ends, shading each pixel by its
// distance from it. One thinner than a pixel is drawn fainter.
func (s *surface) strokePixels(a, b orb.Point, width float64, c color.NRGBA) {
	reach, strength := max(width, 1)/2+0.5, min(width, 1)
	box := s.box(a.Bound().Extend(b).Pad(reach))
	if box.Empty() {
		return
	}
	dx, dy := b[0]-a[0], b[1]-a[1]
	inverse := 1 / (dx*dx + dy*dy + 1e-12)
	slanted := math.Abs(dy) > 1e-3
	spread := reach / (math.Sqrt(inverse) * math.Abs(dy))
	for y := box.Min.Y; y < box.Max.Y; y++ {
		py := float64(y) + 0.5 - a[1]
		from, to := box.Min.X, box.Max.X
		if slanted {
			middle := a[0] + py*dx/dy
			from, to = int(max(float64(from), middle-spread)), int(min(float64(to), middle+spread+1))
		}
		for x := from; x < to; x++ {
			px := float64(x) + 0.5 - a[0]
			t := (px*dx + py*dy) * inverse
			if t < 0 {
				t = 0
			} else if t > 1 {
				t = 1
			}
			covered := reach - math.Sqrt((px-t*dx)*(px-t*dx)+(py-t*dy)*(py-t*dy))
			if covered <= 0 {
				continue
			} else if covered > 1 {
				covered = 1
			}
			if s.mask == nil {
				blend(s.img.Pix[y*s.img.Stride+4*x:], c, uint32(covered*strength*float64(c.A)))
			} else {
				m := &s.mask[(y-s.clip.Min.Y)*s.clip.Dx()+x-s.clip.Min.X]
				*m = max(*m, uint8(255*covered*strength))
			}
		}
	}
}

// shapePixels fills where a signed distance is below zero.
func (s *surface) shapePixels(b orb.Bound, c color.NRGBA, distance func(x, y float64) float64) {
	box, center := s.box(b.Pad(1)), b.Center()
	for y := box.Min.Y; y < box.Max.Y; y++ {
		for x := box.Min.X; x < box.Max.X; x++ {
			if covered := 0.5 - distance(math.Abs(float64(x)+0.5-center[0]), math.Abs(float64(y)+0.5-center[1])); covered > 0 {
				blend(s.img.Pix[y*s.img.Stride+4*x:], c, uint32(min(covered, 1)*float64(c.A)))
			}
		}
	}
}

func (s *surface) mark(m Mark) {
	const edge = 1.6
	at, r := s.pixel(m.At), m.Radius*s.view.Density
	inset := 0.0
	distance := func(x, y float64) float64 {
		switch m.Shape {
		case Square:
			return max(x, y) - r + inset
		case Diamond:
			return (x+y-r)/math.Sqrt2 + inset
		case Cross:
			return max(math.Abs(x-y)/math.Sqrt2-0.38*r, (x+y)/math.Sqrt2-r) + inset
		}
		return math.Sqrt(x*x+y*y) - r + inset
	}
	if m.Edge.A > 0 {
		s.shapePixels(at.Bound().Pad(r), m.Edge, distance)
		inset = edge * s.view.Density
	}
	s.shapePixels(at.Bound().Pad(r), m.Fill, distance)
	if center := s.view.Screen(m.At); m.Letter != "" && s.fonts != nil {
		s.text(m.Letter, center[0], center[1]+0.5*m.Radius, style{size: 1.4 * m.Radius, align: 0.5, bold: true, color: m.Edge})
	}
}

// rounded fills a rectangle, given in units, with round corners.
func (s *surface) rounded(x, y, width, height, corner float64, c color.NRGBA) {
	d := s.view.Density
	b := orb.Bound{Min: orb.Point{math.Round(x * d), math.Round(y * d)}, Max: orb.Point{math.Round((x + width) * d), math.Round((y + height) * d)}}
	halfX, halfY := (b.Max[0]-b.Min[0])/2, (b.Max[1]-b.Min[1])/2
	s.shapePixels(b, c, func(px, py float64) float64 {
		px, py = px-halfX+corner*d, py-halfY+corner*d
		if px > 0 && py > 0 {
			return math.Sqrt(px*px+py*py) - corner*d
		}
		return max(px, py) - corner*d
	})
}
