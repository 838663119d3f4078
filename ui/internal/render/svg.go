package render

import (
	"bytes"
	"encoding/base64"
	"fmt"
	"html"
	"image"
	"image/color"
	"image/png"
	"strings"

	"github.com/paulmach/orb"
)

// SVG returns the sheet as one element, of which a unit is so many millimeters. It has no ids, so several can share a page.
func (s *Sheet) SVG(millimeters float64) []byte {
	w := new(svg)
	w.printf(`<svg xmlns="http://www.w3.org/2000/svg" xmlns:xlink="http://www.w3.org/1999/xlink" role="img" width="%smm" height="%smm" viewBox="0 0 %s %s" `+
		`font-family="'Liberation Sans', Arial, Helvetica, sans-serif" stroke-linecap="round" stroke-linejoin="round" fill="none" fill-rule="evenodd">`+"\n<title>%s</title>\n",
		decimal(millimeters*s.Width), decimal(millimeters*s.Height), decimal(s.Width), decimal(s.Height), html.EscapeString(oneLine(s.Title)))
	s.trace(w)
	w.WriteString("</svg>\n")
	return w.Bytes()
}

type svg struct {
	bytes.Buffer
	inUnion bool
}

func (w *svg) printf(format string, args ...any) { fmt.Fprintf(&w.Buffer, format, args...) }

// Hex writes a color as the web does, without its opacity.
func Hex(c color.NRGBA) string { return fmt.Sprintf("#%02x%02x%02x", c.R, c.G, c.B) }

func paint(attribute string, c color.NRGBA) string {
	if c.A == 255 {
		return fmt.Sprintf(`%s="%s"`, attribute, Hex(c))
	}
	return fmt.Sprintf(`%s="%s" %[1]s-opacity="%[3]s"`, attribute, Hex(c), decimal(float64(c.A)/255))
}

func pathData(points []orb.Point) string {
	var text strings.Builder
	for i, p := range points {
		text.WriteString([]string{"M", " "}[min(i, 1)] + decimal(p[0]) + "," + decimal(p[1]))
	}
	return text.String()
}

func placed(b orb.Bound) string {
	return fmt.Sprintf(`x="%s" y="%s" width="%s" height="%s"`, decimal(b.Min[0]), decimal(b.Min[1]), decimal(b.Max[0]-b.Min[0]), decimal(b.Max[1]-b.Min[1]))
}

func (w *svg) polygons(shape orb.MultiPolygon, c color.NRGBA) {
	w.WriteString(`<path d="`)
	for _, polygon := range shape {
		for _, ring := range polygon {
			if len(ring) > 2 {
				w.WriteString(pathData(ring) + "Z")
			}
		}
	}
	w.printf("\" %s/>\n", paint("fill", c))
}

func (w *svg) polyline(path orb.LineString, width float64, c color.NRGBA) {
	if w.printf(`<path d="%s" stroke-width="%s"`, pathData(path), decimal(width)); !w.inUnion {
		w.WriteString(" " + paint("stroke", c))
	}
	w.WriteString("/>\n")
}

func (w *svg) union(c color.NRGBA, strokes func()) {
	w.printf("<g stroke=\"%s\" opacity=\"%s\">\n", Hex(c), decimal(float64(c.A)/255))
	w.inUnion = true
	strokes()
	w.inUnion = false
	w.WriteString("</g>\n")
}

func (w *svg) rounded(b orb.Bound, corner float64, c color.NRGBA) {
	w.printf("<rect %s rx=\"%s\" %s/>\n", placed(b), decimal(corner), paint("fill", c))
}

func (w *svg) write(fonts *Fonts, text string, at orb.Point, st Style, halo color.NRGBA) {
	w.printf(`<text x="%s" y="%s" font-size="%s" text-anchor="%s" %s`, decimal(at[0]), decimal(at[1]), decimal(st.Size), []string{"start", "middle", "end"}[int(2*st.Align)], paint("fill", st.Color))
	// A viewer that has only a wider font must not make the texts collide.
	if w.printf(` textLength="%s" lengthAdjust="spacingAndGlyphs"`, decimal(fonts.Measure(text, st))); st.Bold {
		w.WriteString(` font-weight="bold"`)
	}
	if halo.A > 0 {
		w.printf(` paint-order="stroke" stroke-width="%s" %s`, decimal(2*haloWidth*st.Size), paint("stroke", halo))
	}
	w.printf(">%s</text>\n", html.EscapeString(text))
}

func (w *svg) picture(b orb.Bound, img image.Image) {
	var encoded bytes.Buffer
	_ = png.Encode(&encoded, img) // a buffer takes every write
	w.printf("<image %s preserveAspectRatio=\"none\" xlink:href=\"data:image/png;base64,%s\"/>\n", placed(b), base64.StdEncoding.EncodeToString(encoded.Bytes()))
}

func (w *svg) within(b orb.Bound, draw func()) {
	w.printf("<svg %s overflow=\"hidden\">\n", placed(b))
	draw()
	w.WriteString("</svg>\n")
}
