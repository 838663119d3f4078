// Package document lays out headings, paragraphs, tables and figures as one HTML file or as a PDF. All its texts
// are plain, and stay so. It knows nothing of studies.
package document

import "tollscape/ui/internal/render"

// Width is a figure's, in the renderer's units.
const Width = 770

// A Document is written from the top down.
type Document struct {
	Title, Subtitle string
	// Footer stands at the foot of each page.
	Footer string
	Blocks []Block
}

// A Block has the fields that its kind needs.
type Block struct {
	Kind Kind
	Text string
	// Items are a list's, or the lines of code.
	Items  []string
	Table  Table
	Figure *render.Sheet
}

// A Kind is a sort of block.
type Kind string

// The kinds. A Chapter starts a page, and a Notice is a paragraph that must not be missed.
const (
	Chapter   Kind = "chapter"
	Section   Kind = "section"
	Paragraph Kind = "paragraph"
	Notice    Kind = "notice"
	List      Kind = "list"
	Code      Kind = "code"
	Tabular   Kind = "table"
	Figure    Kind = "figure"
)

// A Table has its columns of words first, and then those of numbers.
type Table struct {
	Head  []string
	Words int
	Rows  [][]Cell
}

// A Cell that is alone in its row heads the rows below.
type Cell struct {
	Text string
	// Verdict is 1 for better and −1 for worse. Best marks the best of a row.
	Verdict int
	Best    bool
}

// Cells makes a row of plain ones.
func Cells(texts ...string) (row []Cell) {
	for _, text := range texts {
		row = append(row, Cell{Text: text})
	}
	return row
}

// Add adds a heading or a paragraph, unless it is empty.
func (d *Document) Add(kind Kind, text string) {
	if text != "" {
		d.Blocks = append(d.Blocks, Block{Kind: kind, Text: text})
	}
}

// AddItems adds a list or some code, unless it is empty.
func (d *Document) AddItems(kind Kind, items ...string) {
	if len(items) > 0 {
		d.Blocks = append(d.Blocks, Block{Kind: kind, Items: items})
	}
}

// AddTable adds one, unless it is empty.
func (d *Document) AddTable(t Table) {
	if len(t.Rows) > 0 {
		d.Blocks = append(d.Blocks, Block{Kind: Tabular, Table: t})
	}
}

// AddFigure adds a sheet that is Width wide, over its caption.
func (d *Document) AddFigure(sheet *render.Sheet, caption string) {
	d.Blocks = append(d.Blocks, Block{Kind: Figure, Figure: sheet, Text: caption})
}
