package document

import (
	"fmt"
	"image/color"
	"io"
	"slices"

	"tollscape/ui/internal/render"
)

// The page is A4.
const (
	pageWidth, pageHeight = 900.0, 900.0 * 297 / 210
	millimeters           = 210 / pageWidth
	left, top, bottom     = (pageWidth - Width) / 2, 70.0, pageHeight - 84
	leading               = 1.42
)

var (
	ink   = render.Light
	body  = render.Style{Size: 15, Color: ink.Ink}
	small = render.Style{Size: 13, Color: ink.Muted}
)

// A flow fills pages from the top down.
type flow struct {
	fonts *render.Fonts
	pages []*render.Sheet
	page  *render.Sheet
	y     float64
}

// WritePDF writes pages of real text and vectors.
func (d *Document) WritePDF(w io.Writer) error {
	fonts, err := render.FigureFonts()
	if err != nil {
		return err
	}
	f := &flow{fonts: fonts}
	f.turn()
	f.text(d.Title, 0, render.Style{Size: 32, Bold: true, Color: ink.Ink})
	f.text(d.Subtitle, 0, render.Style{Size: 16, Color: ink.Muted})
	f.y += 14
	for i, b := range d.Blocks {
		if b.Kind == Section && i+1 < len(d.Blocks) {
			f.need(140 + f.heightOf(d.Blocks[i+1].Figure))
		}
		f.add(b)
	}
	for i, page := range f.pages {
		page.Title = d.Title
		page.Box(left, bottom+26, Width, 1, 0, ink.Rule)
		page.Fitted(d.Footer, left, bottom+46, Width-80, render.Style{Size: 11.5, Color: ink.Muted})
		page.Text(fmt.Sprintf("%d of %d", i+1, len(f.pages)), left+Width, bottom+46, render.Style{Size: 11.5, Align: 1, Color: ink.Muted})
	}
	return render.WritePDF(w, millimeters, f.pages...)
}

func (f *flow) heightOf(figure *render.Sheet) float64 {
	if figure == nil {
		return 0
	}
	return figure.Height - 40
}

func (f *flow) turn() {
	f.page, f.y = &render.Sheet{Width: pageWidth, Height: pageHeight, Palette: ink, Fonts: f.fonts}, top
	f.pages = append(f.pages, f.page)
}

// need turns the page unless it has so much room, and reports whether it did.
func (f *flow) need(height float64) bool {
	turned := f.y+height > bottom && f.y > top
	if turned {
		f.turn()
	}
	return turned
}

// text sets a paragraph that is indented on both sides.
func (f *flow) text(text string, indent float64, st render.Style) {
	for _, line := range f.fonts.Wrap(text, st, Width-2*indent) {
		f.need(leading * st.Size)
		f.page.Text(line, left+indent, f.y+st.Size, st)
		f.y += leading * st.Size
	}
}

func (f *flow) heightOfText(text string, indent float64, st render.Style) float64 {
	return leading * st.Size * float64(len(f.fonts.Wrap(text, st, Width-2*indent)))
}

func (f *flow) boxed(fill color.NRGBA, st render.Style, texts ...string) {
	const pad = 12
	height := 2*pad - 3.0
	for _, text := range texts {
		height += f.heightOfText(text, pad, st)
	}
	f.need(height)
	f.page.Box(left, f.y, Width, min(height, bottom-f.y), 6, fill)
	f.y += pad
	for _, text := range texts {
		f.text(text, pad, st)
	}
	f.y += pad
}

func (f *flow) add(b Block) {
	switch b.Kind {
	case Chapter:
		f.need(pageHeight)
		f.text(b.Text, 0, render.Style{Size: 25, Bold: true, Color: ink.Ink})
		f.page.Box(left, f.y+2, Width, 2, 0, ink.Accent)
		f.y += 8
	case Section:
		f.y += 12
		f.text(b.Text, 0, render.Style{Size: 18, Bold: true, Color: ink.Ink})
		f.y -= 6
	case Paragraph:
		f.text(b.Text, 0, body)
	case Notice:
		f.boxed(render.RGB(0xfff1da), body, b.Text)
	case Code:
		f.boxed(render.RGB(0xf3f5f8), render.Style{Size: 13, Color: ink.Ink}, b.Items...)
	case List:
		for _, item := range b.Items {
			f.need(min(f.heightOfText(item, 20, body), 100))
			f.page.Mark(left+7, f.y+10, render.Mark{Radius: 2.4, Fill: ink.Ink})
			f.text(item, 20, body)
			f.y += 3
		}
	case Figure:
		f.need(b.Figure.Height + 10 + f.heightOfText(b.Text, 0, small))
		f.page.Place(left, f.y+4, b.Figure)
		f.y += b.Figure.Height + 10
		f.text(b.Text, 0, small)
	case Tabular:
		f.table(b.Table)
	}
	f.y += 10
}

const cellPad = 7

// widths gives each column what its cells need, and takes any excess from the widest.
func (f *flow) widths(t Table, st render.Style) []float64 {
	widths, total := make([]float64, len(t.Head)), 0.0
	st.Bold = true
	for c, head := range t.Head {
		widths[c] = min(f.fonts.Measure(head, st), 110)
		for _, row := range t.Rows {
			if len(row) > 1 {
				widths[c] = max(widths[c], f.fonts.Measure(row[c].Text, st))
			}
		}
		widths[c] = min(widths[c]+2*cellPad+1, Width)
		total += widths[c]
	}
	for ; total > Width; total-- {
		widths[slices.Index(widths, slices.Max(widths))]--
	}
	for c := range widths {
		widths[c] *= Width / total
	}
	return widths
}

func (f *flow) table(t Table) {
	const size, line, mostLines = 12.5, 16.5, 8
	widths := f.widths(t, render.Style{Size: size})
	var row func(cells []Cell, head bool)
	row = func(cells []Cell, head bool) {
		own, lines, styles, count := widths, make([][]string, len(cells)), make([]render.Style, len(cells)), 1
		if len(cells) == 1 {
			own = []float64{Width}
		}
		for c, cell := range cells {
			styles[c] = render.Style{Size: size, Bold: head || cell.Best || len(cells) == 1, Color: []color.NRGBA{ink.Worse, ink.Ink, ink.Accent}[cell.Verdict+1]}
			lines[c] = f.fonts.Wrap(cell.Text, styles[c], own[c]-2*cellPad)
			count = min(max(count, len(lines[c])), mostLines)
		}
		height, kept := line*float64(count)+6, 0.0
		if head || len(cells) == 1 {
			kept = 3 * line
		}
		if f.need(height+kept) && !head {
			row(Cells(t.Head...), true)
		}
		x := left
		for c, cell := range cells {
			if cell.Best {
				f.page.Box(x, f.y, own[c], height, 0, render.RGB(0xe4edfc))
			}
			at := x + cellPad
			if c >= t.Words {
				at, styles[c].Align = x+own[c]-cellPad, 1
			}
			for i, text := range lines[c][:min(len(lines[c]), count)] {
				f.page.Text(text, at, f.y+15.5+line*float64(i), styles[c])
			}
			x += own[c]
		}
		f.y += height
		f.page.Box(left, f.y-0.5, Width, map[bool]float64{true: 1.2, false: 0.6}[head], 0, map[bool]color.NRGBA{true: ink.Ink, false: ink.Rule}[head])
	}
	row(Cells(t.Head...), true)
	for _, cells := range t.Rows {
		row(cells, false)
	}
}
