// Package table reads CSV files as people and spreadsheets save them: with any
// common separator, a title above the header, blank rows, and numbers written
// with decimal commas or thousands separators. It knows no particular table.
package table

import (
	"bytes"
	"encoding/csv"
	"errors"
	"io"
	"slices"
	"strings"
	"unicode"

	"tollscape/geo/disk"
)

// A Column is found by any of its names. Letter case, spaces and punctuation
// do not count.
type Column struct {
	Names    []string
	Optional bool
}

// Required returns a column that a file must have.
func Required(names ...string) *Column { return &Column{Names: names} }

// Optional returns a column that a file may lack.
func Optional(names ...string) *Column { return &Column{Names: names, Optional: true} }

// A Table is the rows of a file, below its header.
type Table struct {
	Rows      []Row
	path      string
	separator rune
	header    []string
	index     map[*Column]int
	decimal   map[*Column]rune
}

// A Row is one line of a table.
type Row struct {
	table *Table
	line  int
	cells []string
}

// headerWithin is how many rows of titles and notes may precede the header.
const headerWithin = 30

// Read reads a table that has the given columns, and perhaps others.
func Read(path string, columns ...*Column) (*Table, error) {
	text, err := disk.ReadText(path)
	if err != nil {
		return nil, err
	}
	t := &Table{path: path, index: map[*Column]int{}}
	reader, err := t.findHeader(text, columns)
	if err != nil {
		return nil, err
	}
	reader.LazyQuotes = false
	for {
		cells, err := reader.Read()
		if errors.Is(err, io.EOF) {
			break
		}
		if parse := new(csv.ParseError); errors.As(err, &parse) {
			return nil, disk.Errorf(path, disk.Line(parse.StartLine), "a quotation mark is out of place, or the file is cut short")
		}
		line, _ := reader.FieldPos(0)
		if err := t.add(Row{table: t, line: line, cells: cells}); err != nil {
			return nil, err
		}
	}
	if len(t.Rows) == 0 {
		return nil, disk.Errorf(path, "", "the table has a header but no rows")
	}
	t.findDecimalMarks()
	return t, nil
}

func (t *Table) add(row Row) error {
	for i, cell := range row.cells {
		row.cells[i] = strings.TrimSpace(cell)
	}
	filled, wanted := width(row.cells), 0
	if filled == 0 || strings.HasPrefix(row.cells[0], "#") && filled == 1 || slices.Equal(row.cells, t.header) {
		return nil
	}
	for column, i := range t.index {
		if !column.Optional {
			wanted = max(wanted, i+1)
		}
	}
	switch {
	case filled > len(t.header):
		return row.Errorf("the row has %d values, but the header has %d: does a value contain the separator %q?", filled, len(t.header), t.separator)
	case len(row.cells) < wanted, len(row.cells) < width(t.header) && len(t.Rows) > 0 && len(t.Rows[0].cells) >= width(t.header) && t.lacksWanted(row):
		return row.Errorf("the row is cut short: it has %d of the header's %d values", len(row.cells), width(t.header))
	}
	t.Rows = append(t.Rows, row)
	return nil
}

// lacksWanted reports whether a short row may have ended within a column that is read.
func (t *Table) lacksWanted(row Row) bool {
	for _, i := range t.index {
		if i >= len(row.cells)-1 {
			return true
		}
	}
	return false
}

// width counts cells up to the last that is not empty.
func width(cells []string) int {
	n := len(cells)
	for n > 0 && cells[n-1] == "" {
		n--
	}
	return n
}

// findHeader returns a reader placed after the first row that has every
// required column.
func (t *Table) findHeader(text []byte, columns []*Column) (*csv.Reader, error) {
	var nearest struct {
		found, line int
		missing     *Column
	}
	for _, t.separator = range ",;\t|" {
		reader := csv.NewReader(bytes.NewReader(text))
		reader.Comma, reader.FieldsPerRecord, reader.LazyQuotes = t.separator, -1, true
		reader.TrimLeadingSpace = t.separator != '\t'
		for range headerWithin {
			cells, err := reader.Read()
			if err != nil {
				break
			}
			line, _ := reader.FieldPos(0)
			missing, twice := t.match(cells, columns)
			if missing == nil && twice != "" {
				return nil, disk.Errorf(t.path, disk.Line(line), "the header has two columns named %q", twice)
			}
			if missing == nil {
				return reader, nil
			}
			if nearest.missing == nil || len(t.index) > nearest.found {
				nearest.found, nearest.line, nearest.missing = len(t.index), line, missing
			}
		}
	}
	if nearest.missing == nil {
		return nil, disk.Errorf(t.path, "", "this is not a CSV table")
	}
	return nil, disk.Errorf(t.path, disk.Line(nearest.line), "the header has no column named %s", strings.Join(nearest.missing.Names, " or "))
}

func (t *Table) match(cells []string, columns []*Column) (missing *Column, twice string) {
	clear(t.index)
	t.header = cells
	keys := make([]string, len(cells))
	for i, cell := range cells {
		cells[i], keys[i] = strings.TrimSpace(cell), key(cell)
	}
	for _, column := range columns {
		for _, name := range column.Names {
			if i := slices.Index(keys, key(name)); i >= 0 {
				if t.index[column] = i; slices.Contains(keys[i+1:], keys[i]) {
					twice = cells[i]
				}
				break
			}
		}
		if !t.Has(column) && !column.Optional && missing == nil {
			missing = column
		}
	}
	return missing, twice
}

func key(name string) string {
	return strings.Map(func(r rune) rune {
		switch {
		case r == '²':
			return '2'
		case unicode.IsLetter(r) || unicode.IsDigit(r):
			return unicode.ToLower(r)
		}
		return -1
	}, name)
}

// Has reports whether the file has a column.
func (t *Table) Has(column *Column) bool {
	_, ok := t.index[column]
	return ok
}

// Heading returns which of its names the file gives a column.
func (t *Table) Heading(column *Column) string {
	if i, ok := t.index[column]; ok {
		for _, name := range column.Names {
			if key(name) == key(t.header[i]) {
				return name
			}
		}
	}
	return ""
}

// Text returns a cell; empty if the file lacks the column.
func (r Row) Text(column *Column) string {
	if i, ok := r.table.index[column]; ok && i < len(r.cells) {
		return r.cells[i]
	}
	return ""
}

// Place names the row's line.
func (r Row) Place() string { return disk.Line(r.line) }

// Errorf returns an error that names the file and the row's line.
func (r Row) Errorf(format string, args ...any) error {
	return disk.Errorf(r.table.path, r.Place(), format, args...)
}
