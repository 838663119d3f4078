package render

import (
	"image"
	"image/color"
	"math"
	"strconv"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/clip"
	"github.com/paulmach/orb/simplify"

	"tollscape/geo"
)

// A format is what SVG and PDF each write in their own way.
type format interface {
	polygons(shape orb.MultiPolygon, c color.NRGBA)
	polyline(path orb.LineString, width float64, c color.NRGBA)
	union(c color.NRGBA, strokes func())
	rounded(b orb.Bound, corner float64, c color.NRGBA)
	write(fonts *Fonts, text string, at orb.Point, st Style, halo color.NRGBA)
	picture(b orb.Bound, img image.Image)
	// within moves the origin to a box's corner, and keeps what is drawn inside it.
	within(b orb.Bound, draw func())
}

// A tracer is the pen of a format. It leaves out what is beyond its bound, or too fine to see.
type tracer struct {
	format
	bound orb.Bound
}

const finest = 0.08

func (t tracer) fill(shape orb.MultiPolygon, c color.NRGBA) {
	if shape = clip.MultiPolygon(t.bound.Pad(2), shape); len(shape) > 0 && c.A > 0 {
		t.polygons(simplify.DouglasPeucker(finest).MultiPolygon(shape), c)
	}
}

func (t tracer) stroke(path orb.LineString, width float64, c color.NRGBA) {
	for _, piece := range clip.LineString(t.bound.Pad(width), path) {
		t.polyline(simplify.DouglasPeucker(finest).LineString(piece), width, c)
	}
}

func (t tracer) symbol(at orb.Point, shape Shape, radius, inset float64, c color.NRGBA) {
	r := radius - inset
	if !t.bound.Pad(radius).Contains(at) || r <= 0 || c.A == 0 {
		return
	}
	// turned is a corner on the diagonals, which is there in each quarter.
	turned := func(corners ...orb.Point) {
		var ring orb.Ring
		for range 4 {
			for i, p := range corners {
				ring, corners[i] = append(ring, orb.Point{at[0] + (p[0]-p[1])/math.Sqrt2, at[1] + (p[0]+p[1])/math.Sqrt2}), orb.Point{-p[1], p[0]}
			}
		}
		t.polygons(orb.MultiPolygon{{append(ring, ring[0])}}, c)
	}
	switch arm, side := crossArm*radius-inset, radius/math.Sqrt2-inset; shape {
	case Square:
		t.rounded(at.Bound().Pad(r), 0, c)
	case Diamond:
		turned(orb.Point{side, side})
	case Cross:
		turned(orb.Point{r, -arm}, orb.Point{r, arm}, orb.Point{arm, arm})
	default:
		t.rounded(at.Bound().Pad(r), r, c)
	}
}

// heat is a picture with a pixel for each cell.
func (t tracer) heat(view View, positions *geo.Raster, ramp *Ramp) {
	img := image.NewPaletted(image.Rect(0, 0, positions.Cols, positions.Rows), nil)
	for _, c := range ramp {
		img.Palette = append(img.Palette, c)
	}
	for i, v := range positions.Values {
		img.Pix[img.PixOffset(i%positions.Cols, positions.Rows-1-i/positions.Cols)] = uint8(v + 0.5)
	}
	b := positions.Center(0).Bound().Extend(positions.Center(positions.Len() - 1)).Pad(positions.Cell / 2)
	t.picture(view.Screen(b.Min).Bound().Extend(view.Screen(b.Max)), img)
}

func (t tracer) bar(b orb.Bound, shades []color.NRGBA) {
	img := image.NewNRGBA(image.Rect(0, 0, len(shades), 1))
	for x, c := range shades {
		img.SetNRGBA(x, 0, c)
	}
	t.picture(b, img)
}

func (s *Sheet) trace(f format) {
	page := boxOf(0, 0, s.Width, s.Height)
	f.rounded(page, 0, s.Palette.Paper)
	for _, p := range s.parts {
		if p.draw != nil {
			p.draw(s.surface(tracer{f, page}, p), p.at)
			continue
		}
		f.within(boxOf(p.at[0], p.at[1], p.view.Width, p.view.Height), func() {
			box := boxOf(0, 0, p.view.Width, p.view.Height)
			out := s.surface(tracer{f, box}, p)
			if g := p.ground; g != nil && g.Tiles != nil {
				f.picture(box, DrawGround(p.view, &Ground{Land: g.Land, Under: g.Under, Heat: g.Heat, Scale: g.Scale, Tiles: g.Tiles, DarkTiles: g.DarkTiles}))
			} else if g != nil {
				f.rounded(box, 0, g.Land)
				out.under(g, g.positions())
			}
			if p.ground != nil {
				out.over(p.ground)
			}
			out.overlay(p.overlay)
		})
	}
}

// decimal writes a place or a size to a hundredth.
func decimal(v float64) string { return strconv.FormatFloat(math.Round(100*v)/100+0, 'f', -1, 64) }
